package lns

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/travel"
)

// bridging is the working memory for joining stops under strict rules, where an edge may be missing.
type bridging struct {
	frontier travel.Frontier
	way      []int32
	gaps     []int32
	// holes counts the legs, first among the seams, that ruin has opened.
	holes int
}

// mend puts new stops wherever a route lacks an edge, and reports whether it could.
func (w *Worker) mend(r *route) bool {
	if r.used.distance <= math.MaxFloat64 {
		return true
	}
	if !w.search.problem.Strict {
		return false
	}
	w.gaps = w.gaps[:0]
	for i, leg := range r.leg {
		if math.IsInf(leg, 1) {
			r.leg[i], w.gaps = 0, append(w.gaps, r.site[i+1])
		}
	}
	r.total(0)
	if w.random.chance(0.5) {
		slices.Reverse(w.gaps)
	}
	for _, site := range w.gaps {
		if after := int(r.at[site]) - 1; !w.bridge(r, after, math.Inf(-1)) && !w.longBridge(r, after) {
			return false
		}
	}
	return true
}

// mayPass reports whether a route may take a new stop at a site on the way to another.
func (w *Worker) mayPass(r *route, site int32) bool {
	return r.at[site] < 0 && w.focus.open[site] && site != w.banned && w.roomFor(r, site, 0) >= w.least(site)
}

// exitsOf returns the sites to which an edge may lead from a site.
func (w *Worker) exitsOf(r *route, site int32) []int32 {
	if !r.Network.Listed() {
		return w.near(site)
	}
	if r.exits == nil {
		r.exits = make([][]int32, len(r.at))
	}
	if r.exits[site] == nil {
		arcs := r.Network.Arcs(int(site))
		r.exits[site] = make([]int32, len(arcs))
		for i, arc := range arcs {
			r.exits[site][i] = int32(arc.To)
		}
	}
	return r.exits[site]
}

// bridge replaces the leg that leaves a stop by the best way through one or two new stops,
// if its gain less its cost is above floor.
func (w *Worker) bridge(r *route, after int, floor float64) bool {
	const mostTried = 24
	from, to := r.site[after], r.site[after+1]
	mass, each := r.massAt(after), r.sample(r.toGo(after+1))
	perCost := r.price * (r.weight.energy*mass + r.weight.distance + r.weight.time*r.Pace) * 1.5 * w.random.unit()
	perStop := r.price * r.weight.dot(each)
	spare := r.leg[after] + min((r.allowed.energy-r.used.energy-each.energy)/mass, r.allowed.distance-r.used.distance)
	gain := func(site int32) float64 { return w.tracker.Gain(site, min(2, w.roomFor(r, site, 0))) }
	way := [2]int32{-1, -1}
	consider := func(first, second int32, cost, gain float64) {
		score := gain*w.bias() - perCost*(cost-r.leg[after]) - perStop
		if cost > spare {
			score -= r.price * (1 + (cost-spare)*r.weight.energy*mass)
		}
		if score > floor {
			floor, way = score, [2]int32{first, second}
		}
	}
	exits := w.exitsOf(r, from)
	for _, first := range exits {
		if !w.mayPass(r, first) || len(exits) > mostTried && w.random.below(len(exits)) >= mostTried {
			continue
		}
		there, firstGain := r.ways.Cost(from, first), gain(first)
		if cost := there + r.ways.Cost(first, to); cost <= math.MaxFloat64 {
			consider(first, -1, cost, firstGain)
		}
		if there > spare {
			continue
		}
		for _, second := range w.exitsOf(r, first) {
			if onward := r.ways.Cost(second, to); onward <= spare-there && second != first && w.mayPass(r, second) {
				if cost := there + r.ways.Cost(first, second) + onward; cost <= math.MaxFloat64 {
					secondGain := gain(second)
					consider(first, second, cost, max(firstGain, secondGain)+0.7*min(firstGain, secondGain)-perStop)
				}
			}
		}
	}
	for i, site := range way {
		if site >= 0 {
			w.insert(r, after+i, site, w.least(site))
		}
	}
	return way[0] >= 0
}

// longBridge replaces the leg that leaves a stop by a cheap way through any number of new stops.
func (w *Worker) longBridge(r *route, after int) bool {
	from, to := r.site[after], r.site[after+1]
	spare := min((r.allowed.energy-r.used.energy)/r.massAt(after), r.allowed.distance-r.used.distance)
	spare += 0.1 * min(r.limit.energy/r.massAt(after), r.limit.distance)
	w.frontier.Start(len(r.at), from)
	for at, more := w.frontier.Next(); more; at, more = w.frontier.Next() {
		if at == to {
			w.way = w.frontier.AppendWay(w.way[:0], to)
			for i, site := range w.way[:len(w.way)-1] {
				w.insert(r, after+i, site, w.least(site))
			}
			return true
		}
		for _, next := range w.exitsOf(r, at) {
			if next != to && !w.mayPass(r, next) {
				continue
			}
			if weight := w.frontier.Weight(at) + r.ways.Cost(at, next)*w.bias(); weight <= spare && w.frontier.Improves(next, weight) {
				w.frontier.Reach(next, at, weight, weight)
			}
		}
	}
	return false
}

// widen bridges legs that need no bridge, for as long as that pays. On a sparse graph few sites fit in alone.
func (w *Worker) widen(r *route, tries int) {
	for ; tries > 0; tries-- {
		if after := w.random.below(r.last()); w.focus.open[r.site[after]] {
			w.bridge(r, after, 0)
		}
	}
}
