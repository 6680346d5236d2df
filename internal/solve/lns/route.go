package lns

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
)

// route is one robot's part of the present plan, with the running totals that price a change to it in O(1).
type route struct {
	*problem.Robot
	index int
	// ways is the one of the robot's oracles that joins the visits.
	oracles []*travel.Oracle
	ways    *travel.Oracle
	exits   [][]int32 // by site, once asked for
	// first is the first stop that may take samples. If the robot keeps them, the start does so only under strict rules.
	first int
	// carrying says that the robot keeps its samples to its end, loaded that they weigh something,
	// timed that length matters, and plain that only cost does.
	carrying, loaded, timed, plain bool
	baseMass                       float64

	// changed says that the path is on trial. kept is the one from before, whose first so many visits are the same.
	path
	kept    path
	changed bool
	same    int
	// at holds the last stop at each site or -1, own the samples there, and samples their sum.
	at, own []int32
	samples int32
	totals  []totals // by stop
	used    usage

	budget
	schedule
}

// totals holds sums from a route's start to a stop: the cost and, only if the route is loaded, the energy of driving
// and the mass on leaving.
type totals struct{ driven, spent, mass float64 }

func newRoute(p *problem.Problem, index int, oracles []*travel.Oracle) *route {
	r := &route{Robot: &p.Robots[index], index: index, oracles: oracles, carrying: p.Carrying(), budget: newBudget(&p.Robots[index])}
	if r.carrying && (!p.Strict || r.Start == r.End) {
		r.first = 1
	}
	timeMatters := func(robot problem.Robot) bool { return !math.IsInf(robot.Time, 1) || robot.IdlePower > 0 }
	r.timed = r.Pace > 0 && (timeMatters(*r.Robot) || p.HandOvers && slices.ContainsFunc(p.Robots, timeMatters))
	r.loaded, r.baseMass = r.SampleMass > 0 || !r.carrying, r.Mass+r.StartLoad()
	r.plain = !r.loaded && r.SampleEnergy == 0 && !timeMatters(*r.Robot) && p.MaxSamples == nil
	r.aboard = make(cargo, len(p.Robots))
	r.at, r.own = slices.Repeat([]int32{-1}, p.Sites()), make([]int32, p.Sites())
	return r
}

func (r *route) last() int            { return len(r.visits) - 1 }
func (r *route) inner(stop int) bool  { return stop > 0 && stop < r.last() }
func (r *route) site(stop int) int32  { return r.visits[stop].site }
func (r *route) count(stop int) int32 { return r.visits[stop].samples }

// leg returns the cost from a stop to the next.
func (r *route) leg(stop int) float64 { return r.visits[stop+1].cost }

// joined reports whether a way leads from each stop to the next.
func (r *route) joined() bool { return r.used.distance <= math.MaxFloat64 }

// fits reports whether the route can be driven within its limits.
func (r *route) fits() bool { return r.used.within(r.limit) && r.joined() }

// add changes the samples at a stop.
func (r *route) add(stop int, samples int32) {
	r.visits[stop].samples += samples
	r.own[r.site(stop)] += samples
	r.samples += samples
	r.total(stop)
}

// insert adds a stop after the given one.
func (r *route) insert(after int, site, count int32) {
	r.splice(after+1, after+1, visit{site: site, samples: count})
}

// move changes the order of the stops.
func (r *route) move(m move) {
	apply(r.visits, m)
	r.relink(min(m.from, m.after+1), max(m.to, m.after)+1)
}

// splice replaces the stops from one up to, but without, another.
func (r *route) splice(from, to int, visits ...visit) {
	for stop := from; stop < to; stop++ {
		v := &r.visits[stop]
		r.at[v.site], r.own[v.site], r.samples = -1, r.own[v.site]-v.samples, r.samples-v.samples
	}
	for i := range visits {
		r.own[visits[i].site] += visits[i].samples
		r.samples += visits[i].samples
	}
	r.visits = slices.Replace(r.visits, from, to, visits...)
	r.relink(from, from+len(visits))
}

// relink looks up the legs that have changed among those that lead to the stops from one to another.
func (r *route) relink(from, to int) {
	r.ways = r.oracles[r.way]
	for stop := max(from, 1); stop <= min(to, r.last()); stop++ {
		if v, before := &r.visits[stop], r.site(stop-1); v.linked != 1+before {
			v.linked, v.cost, v.length = 1+before, r.ways.Cost(before, v.site), r.length(before, v.site)
		}
	}
	r.total(from)
}

// total brings the running totals up to date from a stop on. If robots drop samples, it leaves most of that to drive.
func (r *route) total(from int) {
	r.totals, r.changed, r.same = resize(r.totals, len(r.visits)), true, min(r.same, from)
	r.totals[0] = totals{mass: r.baseMass + r.SampleMass*float64(r.count(0))}
	if r.first == 0 {
		r.at[r.Start] = 0
	}
	if from = max(from, 1); !r.carrying {
		from, r.stale, r.figures = 1, true, resize(r.figures, len(r.visits))
	}
	visits, sums, sum, at := r.visits[from:], r.totals[from:len(r.visits)], r.totals[from-1], r.at
	for i := range visits {
		sum.driven += visits[i].cost
		sums[i].driven, at[visits[i].site] = sum.driven, int32(from+i)
	}
	if r.used.distance = sum.driven; !r.carrying {
		return
	}
	if r.loaded {
		for i := range visits {
			sum.spent += visits[i].cost * sum.mass
			sum.mass += r.SampleMass * float64(visits[i].samples)
			sums[i].spent, sums[i].mass = sum.spent, sum.mass
		}
	} else {
		sum.spent = sum.driven * r.baseMass
	}
	samples, length := float64(r.samples), 0.0
	for stop := 1; stop < len(r.visits) && r.timed; stop++ {
		length += r.visits[stop].length
	}
	r.used.time, r.used.load = samples*r.SampleTime+r.Pace*length, (samples+float64(r.Aboard))*r.SampleMass
	r.used.energy = sum.spent + (samples*r.SampleEnergy + r.IdlePower*r.used.time)
}

// resize returns a slice of the given length, which begins like s and has its memory if that is large enough.
func resize[T any](s []T, length int) []T { return slices.Grow(s, max(0, length-len(s)))[:length] }
