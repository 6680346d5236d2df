package lns

import (
	"math"

	"github.com/lipp-planner/lipp/internal/solve/lns/gain"
)

// samples is what the whole team takes in the present plan.
type samples struct {
	// counts holds the samples at each site, and room how many more the team may take there.
	counts []int32
	room   []int64
	// tracking says that gains are known. They are not from loading a plan until its focus is chosen.
	tracking bool
	tracker  gain.Tracker
	// unseen is the reduction that comes from samples far outside the focus.
	unseen  float64
	journal []taking // what is on trial
}

type taking struct{ site, samples int32 }

// count starts again from a plan's samples.
func (w *Worker) count(p *plan) {
	w.tracking, w.journal = false, w.journal[:0]
	for site, room := range w.problem.Room {
		w.counts[site], w.room[site] = 0, int64(min(room, w.mostUseful))
	}
	w.resetSurvey()
	for _, route := range p.routes {
		for _, v := range route.visits {
			w.book(v.site, v.samples)
		}
	}
}

func (w *Worker) book(site, samples int32) {
	before := w.counts[site]
	w.counts[site], w.room[site], w.left = before+samples, w.room[site]-int64(samples), w.left-int64(samples)
	if w.penalty > 0 || w.problem.MinSpacing > 0 {
		if sign := min(before+samples, 1) - min(before, 1); sign != 0 {
			w.noteSampled(site, int(sign))
		}
	}
}

// take puts so many more samples at a site on trial, or fewer.
func (w *Worker) take(site, samples int32) {
	w.book(site, samples)
	if w.journal = append(w.journal, taking{site, samples}); w.tracking {
		w.tracker.Add(site, samples)
	}
}

// reduction returns how far the present plan lowers the objective, less the penalty for required sites that it lacks.
func (w *Worker) reduction() float64 {
	return w.unseen + w.tracker.Reduction() - w.penalty*float64(w.missing)
}

// gain returns what so many more samples at an open site would add to the reduction. It is negative for fewer.
func (w *Worker) gain(site, samples int32) float64 {
	gain := w.tracker.Gain(site, samples)
	if w.penalty > 0 && w.problem.Required[site] {
		gain += w.penalty * float64(min(w.counts[site]+samples, 1)-min(w.counts[site], 1))
	}
	return gain
}

// roomAt returns how many more samples the team may take at a site.
func (w *Worker) roomAt(site int32) int32 { return int32(max(0, min(w.room[site], w.left))) }

// roomFor returns how many more samples a route may take at a site.
func (w *Worker) roomFor(r *route, site int32) int32 {
	return min(w.roomAt(site), int32(min(w.problem.MostSamples(r.index, int(site)), math.MaxInt32))-r.own[site])
}

// least returns the fewest samples that the rules allow a route at a site that it passes.
func (w *Worker) least(r *route, site int32) int32 {
	if !w.problem.Strict {
		return 0
	}
	return int32(w.problem.LeastSamplesOf(r.index, int(site)))
}

// leastAt is least for a stop that exists. A round trip samples its base on return.
func (w *Worker) leastAt(r *route, stop int) int32 {
	if stop == 0 && r.Start == r.End {
		return 0
	}
	return w.least(r, r.site(stop))
}

// takesStop reports whether a site could take a new stop. Under strict rules one without any room can be a short cut.
func (w *Worker) takesStop(site int32) bool {
	p := w.problem
	if w.counts[site] > 0 && len(p.Robots) == 1 && p.Unload == nil {
		return false
	}
	return w.roomAt(site) > 0 || p.Strict && p.Room[site] == 0
}
