package tidy

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/heap"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
)

const (
	// mostWork ends the search for an exact order. A unit is one pair of tasks looked at, or some nanoseconds.
	mostWork = 100_000_000
	// easyWork is what the search may take before the bound by q-paths is worth preparing.
	easyWork = 100_000
	// workPerLabel is what making a label counts for.
	workPerLabel = 200
	// mostWaypoints is the most sites without a task that the search may pass on purpose. With longRoute, they fit a set.
	mostWaypoints = 14
)

// set holds nodes as bits.
type set uint64

func (s set) has(node int) bool { return s>>node&1 == 1 }

// link is one way from a node to another. Its oracle is nil for the single leg.
type link struct {
	travel.Leg
	oracle *travel.Oracle
}

// label is one way of doing some of the tasks.
type label struct {
	progress
	state
	previous *label
	oracle   *travel.Oracle
	beaten   bool
}

type state struct {
	done set
	node int
}

// ordering finds a route's exact order by dynamic programming over the sets of tasks done (Held and Karp's method),
// as label setting with an A* bound. A set of tasks fixes the load, so load costs the search nothing.
type ordering struct {
	*route
	// nodes holds the tasks that must be done, then the end, the start and the waypoints.
	nodes []task
	end   int
	links [][][]link
	bound *bound

	kept map[state][]*label
	// open holds labels by an energy that no whole route that begins so goes below.
	open heap.Min[*label]
	work int
}

// bestOrder returns the route of least energy that does the tasks within the limits. It returns nil if none goes below
// the given energy, or if finding out is too much work.
func (r *route) bestOrder(energy float64) problem.Route {
	o := &ordering{route: r, kept: map[state][]*label{}}
	o.listNodes()
	o.listLinks()
	o.bound = newBound(o)
	first, _ := r.perform(progress{load: r.StartLoad()}, &r.tasks[0])
	o.open.Push(0, &label{progress: first, state: state{node: o.end + 1}})
	for easy := true; len(o.open) > 0 && o.work < mostWork; {
		if easy && o.work > easyWork {
			easy, o.bound.walks = false, newQPaths(o.bound, energy)
		}
		_, from := o.open.Pop()
		if from.node == o.end {
			return o.stopsOf(from)
		}
		for to := range o.nodes {
			if !from.beaten && o.mayFollow(from.state, to) {
				o.extend(from, to, energy*clearlyLess)
			}
		}
	}
	return nil
}

func (o *ordering) listNodes() {
	p, last := o.team.problem, len(o.tasks)-1
	var waypoints []int
	for _, one := range o.tasks[1:last] {
		if one.Samples > 0 {
			o.nodes = append(o.nodes, one)
		} else if !slices.Contains(waypoints, one.Site) {
			waypoints = append(waypoints, one.Site)
		}
	}
	o.end, o.nodes = len(o.nodes), append(o.nodes, o.tasks[last], o.tasks[0])
	// The oracles know the cheapest ways and a few quicker ones. On a small network the search tries all the others.
	anyWay := !p.Strict && len(o.team.ways[o.index]) > 1 && p.Sites() <= mostWaypoints
	for site := 0; site < p.Sites() && len(waypoints) < mostWaypoints; site++ {
		shortCut := p.Strict && !o.Network.Direct() && p.LeastSamplesOf(o.index, site) == 0 &&
			!slices.ContainsFunc(o.nodes, func(one task) bool { return one.Site == site })
		if (anyWay || shortCut || p.Unloads(site)) && !slices.Contains(waypoints, site) {
			waypoints = append(waypoints, site)
		}
	}
	for _, site := range waypoints[:min(len(waypoints), mostWaypoints)] {
		o.nodes = append(o.nodes, task{Stop: problem.Stop{Site: site}})
	}
}

func (o *ordering) listLinks() {
	oracles := o.team.ways[o.index]
	o.links = make([][][]link, len(o.nodes))
	for i, from := range o.nodes {
		o.links[i] = make([][]link, len(o.nodes))
		for j, to := range o.nodes {
			add := func(way link) {
				asGood := func(other link) bool { return other.Cost <= way.Cost && other.Length <= way.Length }
				if !math.IsInf(way.Cost, 1) && !slices.ContainsFunc(o.links[i][j], asGood) {
					o.links[i][j] = append(o.links[i][j], way)
				}
			}
			a, b := int32(from.Site), int32(to.Site)
			for _, oracle := range oracles {
				add(link{travel.Leg{Cost: oracle.Cost(a, b), Length: oracle.Length(a, b)}, oracle})
			}
			if len(oracles) > 1 && a != b {
				if leg, joined := o.Network.Leg(from.Site, to.Site); joined {
					add(link{Leg: leg})
				}
			}
		}
	}
}

func (o *ordering) mayFollow(from state, to int) bool {
	if all := set(1)<<o.end - 1; to == o.end {
		return from.done&all == all
	}
	return to != from.node && to != o.end+1 && !from.done.has(to)
}

// extend keeps each way on from a label to a node that could lead below the given energy, unless another beats it.
func (o *ordering) extend(from *label, to int, energy float64) {
	p, next := o.team.problem, state{from.done, to}
	if to < o.end || p.Strict && !p.Unloads(o.nodes[to].Site) {
		next.done |= 1 << to
	}
	for _, way := range o.links[from.node][to] {
		now, fits := o.perform(o.travel(from.progress, way.Leg), &o.nodes[to])
		if o.work++; !fits || now.energy >= energy {
			continue
		}
		atLeast := now.energy
		if to != o.end {
			atLeast += o.bound.toFinish(next, now.load, energy-now.energy)
		}
		if !(atLeast < energy) {
			continue
		}
		rivals := o.kept[next]
		if slices.ContainsFunc(rivals, func(rival *label) bool { return o.covers(rival.progress, now) }) {
			continue
		}
		for _, rival := range rivals {
			rival.beaten = o.covers(now, rival.progress)
		}
		made := &label{progress: now, state: next, previous: from, oracle: way.oracle}
		o.kept[next] = append(slices.DeleteFunc(rivals, func(rival *label) bool { return rival.beaten }), made)
		o.open.Push(atLeast, made)
		o.work += workPerLabel
	}
}

// covers reports whether whatever can follow b can follow a, for no more energy.
func (o *ordering) covers(a, b progress) bool {
	return a.energy <= b.energy && a.load*clearlyLess <= b.load &&
		(a.distance <= b.distance || math.IsInf(o.Distance, 1)) && (a.time <= b.time || math.IsInf(o.Time, 1))
}

func (o *ordering) stopsOf(l *label) problem.Route {
	if l.previous == nil {
		return problem.Route{o.nodes[l.node].Stop}
	}
	return extend(o.stopsOf(l.previous), l.oracle, o.nodes[l.node].Stop)
}
