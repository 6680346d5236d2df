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
	mostLabels     = 100_000
	anyRobot       = -1
)

// ExhaustiveTeam returns the best solution of a problem of up to 8 sites and 3 robots and its variance, or nil and +Inf.
// It gives up with NaN when there are too many labels, as some problems with hand-overs have from 4 sites on.
// It follows every walk of every robot edge by edge, with every
// choice of samples to take, leave and collect, and shares no code with the evaluator or the searches.
//
// One robot moves at a time, and the turn passes when it has left samples or finished. Every plan without a circular
// wait can be built in that way, by following the order in which its samples are left.
func ExhaustiveTeam(p *problem.Problem) (problem.Solution, float64) {
	s := teamSearch{problem: p, seen: map[teamState][]*label{}, variances: map[[mostTeamSites]int8]float64{}, least: math.Inf(1)}
	var carried problem.Solution
	if p.HandOvers {
		without := *p
		without.HandOvers = false
		carried, s.least = ExhaustiveTeam(&without)
	}
	start := &label{}
	start.turn = anyRobot
	for i, robot := range p.Robots {
		start.robots[i].cargo[i] = int8(robot.Aboard)
		s.timed = s.timed || !math.IsInf(robot.Time, 1) || robot.IdlePower > 0
		s.cheapest = append(s.cheapest, travel.Cheapest(robot.Network))
	}
	s.queue = append(s.queue, start)
	for expanded := 0; len(s.queue) > 0; expanded, s.queue = expanded+1, s.queue[1:] {
		if expanded+len(s.queue) > mostLabels {
			return nil, math.NaN()
		}
		now := s.queue[0]
		if now.beaten || s.hopeless(now) {
			continue
		}
		for robot := range p.Robots {
			if !now.robots[robot].done && (now.turn == anyRobot || now.turn == robot) {
				s.move(now, robot)
			}
		}
	}
	if s.best == nil {
		return carried, s.least
	}
	return s.best.solution(len(p.Robots)), s.least
}

// teamState is all that a label's future depends on, beside what the robots have used.
type teamState struct {
	turn   int
	counts [mostTeamSites]int8
	robots [mostTeamRobots]robotState
	lying  [mostLying]lying // sorted
	lie    int
}

type robotState struct {
	started, done, mustMove bool
	site                    int8
	visited                 uint8 // under strict rules only
	taken                   [mostTeamSites]int8
	cargo                   [mostTeamRobots]int8
}

// lying is one sample that waits at a site.
type lying struct{ site, giver, owner int8 }

// label is a partial solution. Its last move was mover's, who collected, and then made stop unless it finished.
type label struct {
	teamState
	energy, distance, time [mostTeamRobots]float64
	left                   []leaving // one for each lying sample
	beaten                 bool

	before    *label
	mover     int
	collected []leaving
	stop      problem.Stop
}

// leaving says when a sample was left, and at which move.
type leaving struct {
	lying
	time float64
	move *label
}

type teamSearch struct {
	problem   *problem.Problem
	cheapest  []*travel.Table
	timed     bool
	seen      map[teamState][]*label
	variances map[[mostTeamSites]int8]float64
	queue     []*label
	best      *label
	least     float64
}

func (s *teamSearch) move(before *label, robot int) {
	p, r := s.problem, &s.problem.Robots[robot]
	now := *before
	now.before, now.mover, now.collected = before, robot, nil
	if before.robots[robot].started {
		s.collect(now, 0)
		return
	}
	now.robots[robot].started = true
	s.arrive(now, r.Start, p.Strict)
	if p.Strict && r.Start == r.End {
		now.robots[robot].mustMove = true
		s.arrive(now, r.Start, false)
	}
}

// collect tries taking and not taking each lying sample from the given one on.
func (s *teamSearch) collect(now label, from int) {
	me := &now.robots[now.mover]
	for i := from; i < len(now.left); i++ {
		if sample := now.left[i]; sample.site == me.site && int(sample.giver) != now.mover {
			with := now
			with.left = slices.Delete(slices.Clone(now.left), i, i+1)
			with.collected = append(slices.Clip(now.collected), sample)
			with.robots[now.mover].cargo[sample.owner]++
			with.time[now.mover] = max(now.time[now.mover], sample.time-s.problem.Robots[now.mover].Delay)
			s.collect(with, i)
		}
	}
	s.depart(now)
}

func (s *teamSearch) depart(now label) {
	p, robot := s.problem, now.mover
	r, me := &p.Robots[robot], &now.robots[robot]
	if p.Unload != nil && p.Unload[me.site] {
		me.cargo = [mostTeamRobots]int8{}
	}
	load := 0.0
	for owner, other := range p.Robots {
		load += float64(me.cargo[owner]) * other.SampleMass
	}
	// A label's energy leaves out the idle power, which follows from its time.
	if !problem.Within(load, r.Payload) || !problem.Within(now.time[robot], r.Time) ||
		!problem.Within(now.energy[robot]+r.IdlePower*now.time[robot], r.Energy) {
		return
	}
	if int(me.site) == r.End && !me.mustMove {
		finished := now
		finished.robots[robot], finished.turn = robotState{done: true}, anyRobot
		finished.energy[robot], finished.distance[robot], finished.time[robot] = 0, 0, 0
		s.keep(&finished)
	}
	me.mustMove = false
	travel.EachArc(r.Network, int(me.site), func(arc travel.Arc) {
		next := now
		next.energy[robot] += arc.Cost * (r.Mass + load)
		if !math.IsInf(r.Distance, 1) {
			next.distance[robot] += arc.Cost
		}
		if s.timed {
			next.time[robot] += arc.Length * r.Pace
		}
		s.arrive(next, arc.To, p.Strict)
	})
}

func (s *teamSearch) arrive(now label, site int, strict bool) {
	p, robot := s.problem, now.mover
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
	for int(now.counts[site]) <= p.Room[site] && int(me.taken[site]) <= most && s.reaches(&now, robot, site, 0) {
		if now.stop.Samples > 0 || !strict || most == 0 {
			now.turn = robot
			s.leave(now, 0)
		}
		now.stop.Samples++
		now.counts[site]++
		if most < p.Room[site] {
			me.taken[site]++
		}
		me.cargo[robot]++
		now.energy[robot] += r.SampleEnergy
		if s.timed {
			now.time[robot] += r.SampleTime
		}
	}
}

// leave tries leaving every number of the samples of each owner from the given one on.
func (s *teamSearch) leave(now label, from int) {
	me, teammates, clock := now.robots[now.mover], 0, now.time[now.mover]+s.problem.Robots[now.mover].Delay
	for robot := range s.problem.Robots {
		if robot != now.mover && !now.robots[robot].done {
			teammates++
		}
	}
	for owner := from; owner < mostTeamRobots && s.problem.HandOvers && teammates > 0; owner++ {
		if me.cargo[owner] > 0 {
			without := now
			without.turn = anyRobot
			without.robots[now.mover].cargo[owner]--
			without.left = append(slices.Clip(now.left), leaving{lying: lying{me.site, int8(now.mover), int8(owner)}, time: clock})
			s.leave(without, owner)
		}
	}
	s.keep(&now)
}

// keep queues a label unless another in the same teamState has used no more of anything.
func (s *teamSearch) keep(now *label) {
	if s.hopeless(now) {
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
	rivals := s.seen[now.teamState]
	if slices.ContainsFunc(rivals, func(rival *label) bool { return rival.beats(now) }) {
		return
	}
	s.seen[now.teamState] = append(slices.DeleteFunc(rivals, func(rival *label) bool {
		rival.beaten = now.beats(rival)
		return rival.beaten
	}), now)
	s.queue = append(s.queue, now)
	underWay := slices.ContainsFunc(now.robots[:len(s.problem.Robots)], func(robot robotState) bool { return !robot.done })
	if !underWay && now.lie == 0 && Allowed(s.problem, s.wide(now.counts)) && s.variance(now.counts) < s.least {
		s.best, s.least = now, s.variance(now.counts)
	}
}

func (s *teamSearch) wide(counts [mostTeamSites]int8) []int {
	wide := make([]int, s.problem.Sites())
	for site := range wide {
		wide[site] = int(counts[site])
	}
	return wide
}

func (s *teamSearch) variance(counts [mostTeamSites]int8) float64 {
	variance, known := s.variances[counts]
	if !known {
		variance = s.problem.Objective.Posterior(s.wide(counts))
		s.variances[counts] = variance
	}
	return variance
}

// reaches reports whether a robot, were it empty, could still take so many samples at a site and get to its end.
func (s *teamSearch) reaches(now *label, robot, site int, samples float64) bool {
	r, me, table := &s.problem.Robots[robot], &now.robots[robot], s.cheapest[robot]
	from := r.Start
	if me.started {
		from = int(me.site)
	}
	cost := (table.Cost[from*table.Sites+site] + table.Cost[site*table.Sites+r.End]) * (1 - 1e-12)
	return !me.done && !math.IsInf(cost, 1) && problem.Within(now.energy[robot]+r.IdlePower*now.time[robot]+cost*r.Mass+samples*r.SampleEnergy, r.Energy) &&
		problem.Within(now.distance[robot]+cost, r.Distance) && problem.Within(now.time[robot], r.Time)
}

// hopeless reports whether a lying sample is out of reach, or filling every site in reach would not beat the best solution.
func (s *teamSearch) hopeless(now *label) bool {
	anyone := func(but, site int, samples float64) bool {
		for robot := range s.problem.Robots {
			if robot != but && s.reaches(now, robot, site, samples) {
				return true
			}
		}
		return false
	}
	full := now.counts
	for site, room := range s.problem.Room {
		if anyone(anyRobot, site, 1) {
			full[site] = int8(room)
		}
	}
	return s.variance(full) >= s.least ||
		slices.ContainsFunc(now.left, func(sample leaving) bool { return !anyone(int(sample.giver), int(sample.site), 0) })
}

func (a *label) beats(b *label) bool {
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

func (a *label) solution(robots int) problem.Solution {
	var moves []*label
	for move := a; move.before != nil; move = move.before {
		moves = append(moves, move)
	}
	solution, stopOf := make(problem.Solution, robots), map[*label]int{}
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
