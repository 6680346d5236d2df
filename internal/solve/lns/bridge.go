package lns

import (
	"math"
	"slices"
)

// closeGaps puts new stops wherever a route lacks an edge, as it may under strict rules, and reports whether it could.
func (w *Worker) closeGaps() bool {
	for _, r := range w.routes {
		if r.joined() {
			continue
		} else if !w.problem.Strict {
			return false
		}
		gaps := make([]int, 0, 8)
		for stop := range r.last() {
			if v := &r.visits[stop+1]; math.IsInf(v.cost, 1) {
				v.cost, v.length, gaps = 0, 0, append(gaps, stop)
			}
		}
		r.total(0)
		backward, stops := w.chance(0.5), len(r.visits)
		if backward {
			slices.Reverse(gaps)
		}
		for _, after := range gaps {
			if !backward {
				after += len(r.visits) - stops
			}
			if !w.drive() || !w.closeGap(r, after) {
				return false
			}
		}
	}
	return true
}

func (w *Worker) closeGap(r *route, after int) bool {
	const overrun = 0.1 // the share of the budget that trimming may be left to win back
	if !w.tracking {
		return w.connectAnyhow(r, after, true)
	}
	spare := r.allowed.plus(overrun, r.limit).plus(-1, r.used)
	return w.bridge(r, after, math.Inf(-1)) || w.connect(r, after, min(spare.energy/r.massAt(after), spare.distance), func(from, to int32) float64 {
		return r.ways.Cost(from, to) * w.bias()
	})
}

// bridge replaces the leg that leaves a stop by the best way through one or two new stops,
// if its gain less its cost is above floor.
func (w *Worker) bridge(r *route, after int, floor float64) bool {
	const mostTried = 24
	from, to := r.site(after), r.site(after+1)
	mass, each := r.massAt(after), r.sample(r.toGo(after+1))
	perCost := r.price * r.weight.dot(r.driving(1, 1, mass)) * 1.5 * w.unit()
	perStop := r.price * r.sampleShare(each, after+1)
	spare := r.leg(after) + min((r.allowed.energy-r.used.energy-each.energy)/mass, r.allowed.distance-r.used.distance)
	gain := func(site int32) float64 {
		if !w.isOpen[site] {
			return 0
		}
		return w.gain(site, min(2, w.roomFor(r, site)))
	}
	way := [2]int32{-1, -1}
	consider := func(first, second int32, cost, gain float64) {
		score := gain*w.bias() - perCost*(cost-r.leg(after)) - perStop
		if cost > spare {
			score -= r.price * (1 + (cost-spare)*r.weight.energy*mass)
		}
		if score > floor {
			floor, way = score, [2]int32{first, second}
		}
	}
	exits := w.exits(r, from)
	for _, first := range exits {
		if !w.mayPass(r, first) || len(exits) > mostTried && w.below(len(exits)) >= mostTried {
			continue
		}
		there, firstGain := r.ways.Cost(from, first), gain(first)
		if cost := there + r.ways.Cost(first, to); cost <= math.MaxFloat64 {
			consider(first, -1, cost, firstGain)
		}
		if there > spare {
			continue
		}
		for _, second := range w.exits(r, first) {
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
			w.pass(r, after+i, site)
		}
	}
	return way[0] >= 0
}

// connect puts stops on the lightest way of single legs from a stop to the next, if that weighs no more than most.
// It is Dijkstra's search.
func (w *Worker) connect(r *route, after int, most float64, weigh func(from, to int32) float64) bool {
	f, end := &w.frontier, r.site(after+1)
	f.Start(len(w.room), r.site(after))
	for at, more := f.Next(); more; at, more = f.Next() {
		if at == end {
			w.way = f.AppendWay(w.way[:0], end)
			for i := range len(w.way) - 1 {
				w.pass(r, after+i, w.way[i])
			}
			return true
		}
		exits := w.exits(r, at)
		if len(exits) > mostInOnePool(w.problem) && w.clock.over() {
			break
		}
		for _, next := range exits {
			if !f.Improves(next, f.Weight(at)) || next != end && !w.mayPass(r, next) {
				continue
			}
			if weight := f.Weight(at) + weigh(at, next); weight <= min(most, math.MaxFloat64) && f.Improves(next, weight) {
				f.Reach(next, at, weight, weight)
			}
		}
	}
	return false
}

// connectAnyhow is connect for a plan without prices. Which limit binds is unknown, so with shuffle,
// tries differ in what length and a stop count for, beside cost.
func (w *Worker) connectAnyhow(r *route, after int, shuffle bool) bool {
	perLength, perStop := 0.0, 0.0
	if w.noise = 0; shuffle {
		odds := func() float64 { return math.Exp(12*w.unit() - 8) }
		perStop, perLength, w.noise = odds()*min(r.limit.energy/r.baseMass, r.limit.distance, math.MaxFloat32)/10, 10*odds(), w.unit()
	}
	return r.site(after) != r.site(after+1) && !r.Network.Direct() && w.connect(r, after, math.Inf(1), func(from, to int32) float64 {
		return (r.ways.Cost(from, to) + perLength*r.length(from, to) + perStop*float64(w.least(r, to))) * w.bias()
	})
}

// exits returns the sites to which a route's robot may try an edge from a site.
func (w *Worker) exits(r *route, site int32) []int32 {
	switch {
	case !r.Network.Listed() && w.tracking:
		return w.sitesNear(site)
	case !r.Network.Listed():
		return w.useful
	case r.exits == nil:
		r.exits = make([][]int32, len(w.room))
	}
	if r.exits[site] == nil {
		for _, arc := range r.Network.Arcs(int(site)) {
			r.exits[site] = append(r.exits[site], int32(arc.To))
		}
	}
	return r.exits[site]
}

// widen bridges legs that need no bridge, for as long as that pays. On a sparse graph few sites fit in alone.
func (w *Worker) widen(r *route, tries int) {
	for ; tries > 0; tries-- {
		if after := w.below(r.last()); w.isOpen[r.site(after)] {
			w.bridge(r, after, 0)
			w.drive()
		}
	}
}
