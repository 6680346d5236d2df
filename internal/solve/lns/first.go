package lns

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo/kdtree"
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
		if !r.feasible() && (!w.search.problem.Strict || !w.strictWay(r, shuffle)) {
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
	return w.connect(r, 0, perLength, perStop, noise) && r.feasible()
}

// connect puts stops on the lightest way of single legs from a stop to the next, if there is one. The tracker is not told.
// A leg weighs its cost, perLength × its length and perStop for a sample, less a random share of up to noise.
func (w *Worker) connect(r *route, after int, perLength, perStop, noise float64) bool {
	from, to := r.site[after], r.site[after+1]
	w.frontier.Start(len(r.at), from)
	for at, more := w.frontier.Next(); more && at != to; at, more = w.frontier.Next() {
		if !r.Network.Listed() && len(r.at) > mostInOnePool && w.clock.ctx.Err() != nil {
			return false
		}
		travel.EachArc(r.Network, int(at), func(arc travel.Arc) {
			next := int32(arc.To)
			weight := w.frontier.Weight(at) + (arc.Cost+perLength*arc.Length+perStop*float64(w.least(next)))*(1-noise*w.random.unit())
			if (next == to || r.at[next] < 0 && w.roomFor(r, next, 0) >= w.least(next)) && w.frontier.Improves(next, weight) {
				w.frontier.Reach(next, at, weight, weight)
			}
		})
	}
	if w.frontier.Improves(to, 0) {
		return false
	}
	w.way = w.frontier.AppendWay(w.way[:0], to)
	for i, site := range w.way[:max(len(w.way)-1, 0)] {
		w.pass(r, after+i, site)
	}
	return true
}

// pass adds a stop with the fewest samples. The tracker is not told.
func (w *Worker) pass(r *route, after int, site int32) {
	r.insert(after, site, w.least(site))
	w.room[site] -= w.least(site)
	w.owner[site] = r.index
}

// spreadOut leads a bare route on a large, sparse graph through places near targets, as far apart as the budget allows.
// Steps alone would spend the budget on the sites nearest to the bare route.
func (w *Worker) spreadOut(r *route) {
	const mostFailures, mostCorners = 8, 32
	field := w.search.problem.Model()
	corners := []int32{r.site[0], r.site[r.last()]}
	var kept path
	var buffer [1]kdtree.Found
	for failures := 0; failures < mostFailures && len(corners) < mostCorners && len(field.Targets) > 0 && !w.clock.over(); {
		corner, farthest := int32(-1), 0.0
		for range 1 + (mostFailures-failures)/2 {
			site := w.search.tree().Nearest(buffer[:], field.Targets[w.random.below(len(field.Targets))])[0].Index
			apart := math.Inf(1)
			for _, stop := range r.site {
				apart = min(apart, field.Sites[site].Distance(field.Sites[stop]))
			}
			if apart > farthest && w.roomFor(r, site, 0) >= w.least(site) {
				corner, farthest = site, apart
			}
		}
		if corner < 0 {
			failures++
			continue
		}
		after := w.nearestLeg(corners, corner, 0, len(corners)-1)
		from, to := 0, int(r.at[corners[after+1]])
		if after > 0 {
			from = int(r.at[corners[after]])
		}
		perStop := r.sample(r.used.distance/2+farthest).energy / r.baseMass
		kept.copyFrom(&r.path)
		w.release(r, from+1, to, 1)
		r.cut(from+1, to)
		w.pass(r, from, corner)
		if w.connect(r, from+1, 0, perStop, 0) && w.connect(r, from, 0, perStop, 0) && r.feasible() {
			corners = slices.Insert(corners, after+1, corner)
			continue
		}
		w.release(r, 1, r.last(), 1)
		r.setPath(&kept)
		w.release(r, 1, r.last(), -1)
		failures++
	}
	w.own(r)
	r.changed = false
}

// release gives back the room that some stops take up or, with a sign of -1, takes it again.
func (w *Worker) release(r *route, from, to int, sign int32) {
	for stop := from; stop < to; stop++ {
		w.room[r.site[stop]] += sign * r.count[stop]
	}
}
