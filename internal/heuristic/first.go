package heuristic

import (
	"math"

	"github.com/lipp-planner/lipp/internal/travel"
)

// barePlan makes the present plan one that only takes each robot to its end, and reports whether it is within the limits.
// Under strict rules that is hard in general, so each try with shuffle is different.
func (w *Worker) barePlan(shuffle bool) bool {
	bare := &w.best
	bare.reduction = math.Inf(-1)
	for i := range w.routes {
		r, p := &w.routes[i], &bare.paths[i]
		p.site, p.haste = append(p.site[:0], int32(r.Start), int32(r.End)), 0
		p.count = append(p.count[:0], w.least(p.site[0])*int32(1-r.first), w.least(p.site[1]))
		if max(p.count[0], p.count[1]) > int32(r.MaxSamples) {
			return false
		}
	}
	w.load(bare)
	lead := w.random.below(len(w.routes))
	for i := range w.routes {
		r := &w.routes[(lead+i)%len(w.routes)]
		if w.room[r.Start] < 0 || w.room[r.End] < 0 {
			return false
		}
		for !r.feasible() && r.haste+1 < len(r.allWays) {
			r.setHaste(r.haste + 1)
		}
		if !r.feasible() && !(w.search.problem.Strict && w.strictWay(r, shuffle)) {
			return false
		}
		r.changed = false
	}
	return true
}

// setHaste joins the stops by another of the robot's kinds of way.
func (r *route) setHaste(haste int) {
	r.save()
	r.haste, r.ways = haste, r.allWays[haste]
	r.relink(0, r.last())
}

// strictWay fills a route of two stops with a cheap way between them, and reports whether that is within the limits.
func (w *Worker) strictWay(r *route, shuffle bool) bool {
	from, to := r.site[0], r.site[1]
	if from == to || r.Network.Direct() {
		return false
	}
	// Which limit binds is unknown, so tries differ in what length and a stop count for, beside cost.
	perLength, perStop, noise := 0.0, 0.0, 0.0
	if shuffle {
		odds := func() float64 { return math.Exp(12*w.random.unit() - 8) }
		perStop, noise = odds()*min(r.limit.energy/r.baseMass, r.limit.distance, math.MaxFloat32)/10, w.random.unit()
		if r.timed {
			perLength = 10 * odds()
		}
	}
	w.frontier.Start(len(r.at), from)
	for at, more := w.frontier.Next(); more && at != to; at, more = w.frontier.Next() {
		if !r.Network.Listed() && len(r.at) > mostInOnePool && w.clock.ctx.Err() != nil {
			return false
		}
		travel.EachArc(r.Network, int(at), func(arc travel.Arc) {
			next := int32(arc.To)
			weight := w.frontier.Weight(at) + (arc.Cost+perLength*arc.Length+perStop*float64(w.least(next)))*(1-noise*w.random.unit())
			if (next == to || w.roomFor(r, next, 0) >= w.least(next)) && w.frontier.Improves(next, weight) {
				w.frontier.Reach(next, at, weight, weight)
			}
		})
	}
	if w.frontier.Improves(to, 0) {
		return false
	}
	w.way = w.frontier.AppendWay(w.way[:0], to)
	for i, site := range w.way[:len(w.way)-1] {
		r.insert(i, site, w.least(site))
		w.room[site] -= w.least(site)
		w.owner[site] = r.index
	}
	return r.feasible()
}
