package testkit

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
)

const (
	mostTeamSites  = 8
	mostTeamRobots = 3
	mostLying      = 16
	mostPlays      = 100_000
	anyRobot       = -1
)

// ExhaustiveTeam returns the best solution of a problem of up to 8 sites and 3 robots and its variance, or nil and +Inf.
// It gives up with NaN when there are too many plays, as some problems with hand-overs have from 4 sites on.
// It plays out every walk of every robot edge by edge, with every
// choice of samples to take, leave and collect, and shares no code with the evaluator or the searches.
//
// One robot moves at a time, and the turn passes when it has left samples or finished. Every plan without a circular
// wait can be played in that way, by following the order in which its samples are left.
func ExhaustiveTeam(p *problem.Problem) (problem.Solution, float64) {
	g := game{problem: p, seen: map[position][]*play{}, variances: map[[mostTeamSites]int8]float64{}, least: math.Inf(1)}
	var carried problem.Solution
	if p.HandOvers {
		without := *p
		without.HandOvers = false
		carried, g.least = ExhaustiveTeam(&without)
	}
	start := &play{}
	start.turn = anyRobot
	for i, robot := range p.Robots {
		start.robots[i].cargo[i] = int8(robot.Aboard)
		g.timed = g.timed || !math.IsInf(robot.Time, 1) || robot.IdlePower > 0
		g.cheapest = append(g.cheapest, travel.Cheapest(robot.Network))
	}
	g.queue = append(g.queue, start)
	for played := 0; len(g.queue) > 0; played, g.queue = played+1, g.queue[1:] {
		if played+len(g.queue) > mostPlays {
			return nil, math.NaN()
		}
		now := g.queue[0]
		if now.beaten || g.hopeless(now) {
			continue
		}
		for robot := range p.Robots {
			if !now.robots[robot].done && (now.turn == anyRobot || now.turn == robot) {
				g.move(now, robot)
			}
		}
	}
	if g.best == nil {
		return carried, g.least
	}
	return g.best.solution(len(p.Robots)), g.least
}

// position is all that a play's future depends on, beside what the robots have used.
type position struct {
	turn   int
	counts [mostTeamSites]int8
	robots [mostTeamRobots]player
	lying  [mostLying]lying // sorted
	lie    int
}

type player struct {
	started, done, mustMove bool
	site                    int8
	visited                 uint8 // under strict rules only
	taken                   [mostTeamSites]int8
	cargo                   [mostTeamRobots]int8
}

// lying is one sample that waits at a site.
type lying struct{ site, giver, owner int8 }

// play is the game so far. Its last move was mover's, who collected, and then made stop unless it finished.
type play struct {
	position
	energy, distance, time [mostTeamRobots]float64
	left                   []leaving // one for each lying sample
	beaten                 bool

	before    *play
	mover     int
	collected []leaving
	stop      problem.Stop
}

// leaving says when a sample was left, and at which move.
type leaving struct {
	lying
	time float64
	move *play
}

type game struct {
	problem   *problem.Problem
	cheapest  []*travel.Table
	timed     bool
	seen      map[position][]*play
	variances map[[mostTeamSites]int8]float64
	queue     []*play
	best      *play
	least     float64
}

func (g *game) move(before *play, robot int) {
	p, r := g.problem, &g.problem.Robots[robot]
	now := *before
	now.before, now.mover, now.collected = before, robot, nil
	if before.robots[robot].started {
		g.collect(now, 0)
		return
	}
	now.robots[robot].started = true
	g.arrive(now, r.Start, p.Strict)
	if p.Strict && r.Start == r.End {
		now.robots[robot].mustMove = true
		g.arrive(now, r.Start, false)
	}
}

// collect tries taking and not taking each lying sample from the given one on.
func (g *game) collect(now play, from int) {
	me := &now.robots[now.mover]
	for i := from; i < len(now.left); i++ {
		if sample := now.left[i]; sample.site == me.site && int(sample.giver) != now.mover {
			with := now
			with.left = slices.Delete(slices.Clone(now.left), i, i+1)
			with.collected = append(slices.Clip(now.collected), sample)
			with.robots[now.mover].cargo[sample.owner]++
			with.time[now.mover] = max(now.time[now.mover], sample.time-g.problem.Robots[now.mover].Delay)
			g.collect(with, i)
		}
	}
	g.depart(now)
}

func (g *game) depart(now play) {
	p, robot := g.problem, now.mover
	r, me := &p.Robots[robot], &now.robots[robot]
	if p.Unload != nil && p.Unload[me.site] {
		me.cargo = [mostTeamRobots]int8{}
	}
	load := 0.0
	for owner, other := range p.Robots {
		load += float64(me.cargo[owner]) * other.SampleMass
	}
	// A play's energy leaves out the idle power, which follows from its time.
	if !problem.Within(load, r.Payload) || !problem.Within(now.time[robot], r.Time) ||
		!problem.Within(now.energy[robot]+r.IdlePower*now.time[robot], r.Energy) {
		return
	}
	if int(me.site) == r.End && !me.mustMove {
		finished := now
		finished.robots[robot], finished.turn = player{done: true}, anyRobot
		finished.energy[robot], finished.distance[robot], finished.time[robot] = 0, 0, 0
		g.keep(&finished)
	}
	me.mustMove = false
	travel.EachArc(r.Network, int(me.site), func(arc travel.Arc) {
		next := now
		next.energy[robot] += arc.Cost * (r.Mass + load)
		if !math.IsInf(r.Distance, 1) {
			next.distance[robot] += arc.Cost
		}
		if g.timed {
			next.time[robot] += arc.Length * r.Pace
		}
		g.arrive(next, arc.To, p.Strict)
	})
}

func (g *game) arrive(now play, site int, strict bool) {
	p, robot := g.problem, now.mover
	r, me := &p.Robots[robot], &now.robots[robot]
	strict = strict && (p.Unload == nil || !p.Unload[site])
	if strict {
		if me.visited&(1<<site) != 0 {
			return
		}
		me.visited |= 1 << site
	}
	me.site, now.stop = int8(site), problem.Stop{Site: site}
	most := p.MostSamples(robot, site)
	for int(now.counts[site]) <= p.Room[site] && int(me.taken[site]) <= most && g.reaches(&now, robot, site, 0) {
		if now.stop.Samples > 0 || !strict || most == 0 {
			now.turn = robot
			g.leave(now, 0)
		}
		now.stop.Samples++
		now.counts[site]++
		if most < p.Room[site] {
			me.taken[site]++
		}
		me.cargo[robot]++
		now.energy[robot] += r.SampleEnergy
		if g.timed {
			now.time[robot] += r.SampleTime
		}
	}
}

// leave tries leaving every number of the samples of each owner from the given one on.
func (g *game) leave(now play, from int) {
	me, teammates, clock := now.robots[now.mover], 0, now.time[now.mover]+g.problem.Robots[now.mover].Delay
	for robot := range g.problem.Robots {
		if robot != now.mover && !now.robots[robot].done {
			teammates++
		}
	}
	for owner := from; owner < mostTeamRobots && g.problem.HandOvers && teammates > 0; owner++ {
		if me.cargo[owner] > 0 {
			without := now
			without.turn = anyRobot
			without.robots[now.mover].cargo[owner]--
			without.left = append(slices.Clip(now.left), leaving{lying: lying{me.site, int8(now.mover), int8(owner)}, time: clock})
			g.leave(without, owner)
		}
	}
	g.keep(&now)
}

// keep queues a play unless another in the same position has used no more of anything.
func (g *game) keep(now *play) {
	if g.hopeless(now) {
		return
	}
	now.left = slices.Clone(now.left)
	slices.SortStableFunc(now.left, func(a, b leaving) int {
		return cmp.Or(cmp.Compare(a.site, b.site), cmp.Compare(a.giver, b.giver), cmp.Compare(a.owner, b.owner))
	})
	now.lying, now.lie = [mostLying]lying{}, len(now.left)
	for i := range now.left {
		now.lying[i] = now.left[i].lying
		now.left[i].move = cmp.Or(now.left[i].move, now)
	}
	rivals := g.seen[now.position]
	if slices.ContainsFunc(rivals, func(rival *play) bool { return rival.beats(now) }) {
		return
	}
	g.seen[now.position] = append(slices.DeleteFunc(rivals, func(rival *play) bool {
		rival.beaten = now.beats(rival)
		return rival.beaten
	}), now)
	g.queue = append(g.queue, now)
	playing := slices.ContainsFunc(now.robots[:len(g.problem.Robots)], func(robot player) bool { return !robot.done })
	if !playing && now.lie == 0 && Allowed(g.problem, g.wide(now.counts)) && g.variance(now.counts) < g.least {
		g.best, g.least = now, g.variance(now.counts)
	}
}

func (g *game) wide(counts [mostTeamSites]int8) []int {
	wide := make([]int, g.problem.Sites())
	for site := range wide {
		wide[site] = int(counts[site])
	}
	return wide
}

func (g *game) variance(counts [mostTeamSites]int8) float64 {
	variance, known := g.variances[counts]
	if !known {
		variance = g.problem.Objective.Posterior(g.wide(counts))
		g.variances[counts] = variance
	}
	return variance
}

// reaches reports whether a robot, were it empty, could still take so many samples at a site and get to its end.
func (g *game) reaches(now *play, robot, site int, samples float64) bool {
	r, me, table := &g.problem.Robots[robot], &now.robots[robot], g.cheapest[robot]
	from := r.Start
	if me.started {
		from = int(me.site)
	}
	cost := (table.Cost[from*table.Sites+site] + table.Cost[site*table.Sites+r.End]) * (1 - 1e-12)
	return !me.done && !math.IsInf(cost, 1) && problem.Within(now.energy[robot]+r.IdlePower*now.time[robot]+cost*r.Mass+samples*r.SampleEnergy, r.Energy) &&
		problem.Within(now.distance[robot]+cost, r.Distance) && problem.Within(now.time[robot], r.Time)
}

// hopeless reports whether a lying sample is out of reach, or filling every site in reach would not beat the best play.
func (g *game) hopeless(now *play) bool {
	anyone := func(but, site int, samples float64) bool {
		for robot := range g.problem.Robots {
			if robot != but && g.reaches(now, robot, site, samples) {
				return true
			}
		}
		return false
	}
	full := now.counts
	for site, room := range g.problem.Room {
		if anyone(anyRobot, site, 1) {
			full[site] = int8(room)
		}
	}
	return g.variance(full) >= g.least ||
		slices.ContainsFunc(now.left, func(sample leaving) bool { return !anyone(int(sample.giver), int(sample.site), 0) })
}

func (a *play) beats(b *play) bool {
	for i := range mostTeamRobots {
		if a.energy[i] > b.energy[i] || a.distance[i] > b.distance[i] || a.time[i] > b.time[i] {
			return false
		}
	}
	for i := range a.left {
		if a.left[i].time > b.left[i].time {
			return false
		}
	}
	return true
}

func (a *play) solution(robots int) problem.Solution {
	var moves []*play
	for move := a; move.before != nil; move = move.before {
		moves = append(moves, move)
	}
	solution, stopOf := make(problem.Solution, robots), map[*play]int{}
	for _, move := range slices.Backward(moves) {
		route := solution[move.mover]
		for _, sample := range move.collected {
			given, taken := &solution[sample.giver][stopOf[sample.move]], &route[len(route)-1]
			given.Transfers = given.Transfers.With(problem.Transfer{Partner: move.mover, Owner: int(sample.owner), Samples: 1})
			taken.Transfers = taken.Transfers.With(problem.Transfer{Collect: true, Partner: int(sample.giver), Owner: int(sample.owner), Samples: 1})
		}
		if !move.robots[move.mover].done {
			stopOf[move], solution[move.mover] = len(route), append(route, move.stop)
		}
	}
	return solution
}
