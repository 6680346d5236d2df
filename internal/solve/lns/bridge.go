package lns

import (
	"math"
	"slices"
)

// closeGaps puts new stops wherever a route lacks an edge, as it may under strict rules, and reports whether it could.
func (w *Worker) closeGaps() bool {
	for i := range w.routes {
		r := &w.routes[i]
		if r.joined() {
			continue
		} else if !w.Problem.Strict {
			return false
		}
		gaps := make([]int32, 0, 8)
		for stop, leg := range r.leg {
			if math.IsInf(leg, 1) {
				r.leg[stop], gaps = 0, append(gaps, r.site[stop+1])
			}
		}
		if r.total(0); w.Chance(0.5) {
			slices.Reverse(gaps)
		}
		for _, site := range gaps {
			if after := int(r.at[site]) - 1; !w.bridge(r, after, math.Inf(-1)) && !w.longBridge(r, after) {
				return false
			}
		}
	}
	return true
}

// mayPass reports whether a route may take a new stop at a site on the way to another.
func (w *Worker) mayPass(r *route, site int32) bool {
	return r.at[site] < 0 && w.Changeable(site) && site != w.Banned && w.RoomFor(r.index, site, 0) >= w.Least(r.index, site)
}

// bridge replaces the leg that leaves a stop by the best way through one or two new stops,
// if its gain less its cost is above floor.
func (w *Worker) bridge(r *route, after int, floor float64) bool {
	const mostTried = 24
	from, to := r.site[after], r.site[after+1]
	mass, each := r.massAt(after), r.sample(r.toGo(after+1))
	perCost := r.price * r.weight.Dot(r.driving(1, 1, mass)) * 1.5 * w.Unit()
	perStop := r.price * r.sampleShare(each)
	spare := r.leg[after] + min((r.allowed.Energy-r.used.Energy-each.Energy)/mass, r.allowed.Distance-r.used.Distance)
	gain := func(site int32) float64 { return w.Gain(site, min(2, w.RoomFor(r.index, site, 0))) }
	way := [2]int32{-1, -1}
	consider := func(first, second int32, cost, gain float64) {
		score := gain*w.Bias() - perCost*(cost-r.leg[after]) - perStop
		if cost > spare {
			score -= r.price * (1 + (cost-spare)*r.weight.Energy*mass)
		}
		if score > floor {
			floor, way = score, [2]int32{first, second}
		}
	}
	exits := w.Exits(r.index, from)
	for _, first := range exits {
		if !w.mayPass(r, first) || len(exits) > mostTried && w.Below(len(exits)) >= mostTried {
			continue
		}
		there, firstGain := r.ways.Cost(from, first), gain(first)
		if cost := there + r.ways.Cost(first, to); cost <= math.MaxFloat64 {
			consider(first, -1, cost, firstGain)
		}
		if there > spare {
			continue
		}
		for _, second := range w.Exits(r.index, first) {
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
			w.insert(r, after+i, site, w.Least(r.index, site))
		}
	}
	return way[0] >= 0
}

// longBridge replaces the leg that leaves a stop by a cheap way through any number of new stops.
func (w *Worker) longBridge(r *route, after int) bool {
	const overrun = 0.1 // the share of the budget that trimming may be left to win back
	spare := r.allowed.Plus(overrun, r.limit).Plus(-1, r.used)
	return w.connect(r, after, min(spare.Energy/r.massAt(after), spare.Distance), func(from, to int32) float64 {
		return r.ways.Cost(from, to) * w.Bias()
	})
}

// connect puts stops on the lightest way of single legs from a stop to the next, if that weighs no more than most.
func (w *Worker) connect(r *route, after int, most float64, weigh func(from, to int32) float64) bool {
	end := r.site[after+1]
	between, found := w.Connect(r.index, r.site[after], end, most, func(from, to int32) float64 {
		if to != end && !w.mayPass(r, to) {
			return math.Inf(1)
		}
		return weigh(from, to)
	})
	for i, site := range between {
		w.insert(r, after+i, site, w.Least(r.index, site))
	}
	return found
}

// widen bridges legs that need no bridge, for as long as that pays. On a sparse graph few sites fit in alone.
func (w *Worker) widen(r *route, tries int) {
	for ; tries > 0; tries-- {
		if after := w.Below(r.last()); w.Open[r.site[after]] {
			w.bridge(r, after, 0)
		}
	}
}
