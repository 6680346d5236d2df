package frame

import (
	"math"

	"github.com/lipp-planner/lipp/internal/solve/lns/gain"
)

// samples is what the whole team takes in the present plan.
type samples struct {
	// Counts holds the samples at each site, and room how many more the team may take there.
	Counts []int32
	room   []int64
	// Tracking says that gains are known. They are not from loading a plan until its focus is chosen.
	Tracking bool
	tracker  gain.Tracker
	// unseen is the reduction that comes from samples far outside the focus.
	unseen  float64
	journal []taking // what is on trial
}

type taking struct{ site, samples int32 }

// count starts again from a plan's samples.
func (w *Worker) count(p *Plan) {
	w.Tracking, w.journal = false, w.journal[:0]
	for site, room := range w.Problem.Room {
		w.Counts[site], w.room[site] = 0, int64(min(room, w.mostUseful))
	}
	w.resetSurvey()
	for _, visits := range p.Routes {
		for _, v := range visits {
			w.book(v.Site, v.Samples)
		}
	}
}

func (w *Worker) book(site, samples int32) {
	before := w.Counts[site]
	w.Counts[site], w.room[site], w.left = before+samples, w.room[site]-int64(samples), w.left-int64(samples)
	if w.penalty > 0 || w.Problem.MinSpacing > 0 {
		if sign := min(before+samples, 1) - min(before, 1); sign != 0 {
			w.noteSampled(site, int(sign))
		}
	}
}

// Take puts so many more samples at a site on trial, or fewer.
func (w *Worker) Take(site, samples int32) {
	w.book(site, samples)
	if w.journal = append(w.journal, taking{site, samples}); w.Tracking {
		w.tracker.Add(site, samples)
	}
}

// KeepSamples keeps the samples on trial.
func (w *Worker) KeepSamples() {
	if w.Tracking && len(w.journal) > 0 {
		w.tracker.Commit()
	}
	w.journal = w.journal[:0]
}

// UndoSamples undoes the samples on trial.
func (w *Worker) UndoSamples() {
	if w.Tracking && len(w.journal) > 0 {
		w.tracker.Rollback()
	}
	for _, t := range w.journal {
		w.book(t.site, -t.samples)
	}
	w.journal = w.journal[:0]
}

// Reduction returns how far the present plan lowers the objective, less the penalty for required sites that it lacks.
func (w *Worker) Reduction() float64 {
	return w.unseen + w.tracker.Reduction() - w.penalty*float64(w.missing)
}

// Gain returns what so many more samples at an open site would add to the reduction. It is negative for fewer.
func (w *Worker) Gain(site, samples int32) float64 {
	gain := w.tracker.Gain(site, samples)
	if w.penalty > 0 && w.Problem.Required[site] {
		gain += w.penalty * float64(min(w.Counts[site]+samples, 1)-min(w.Counts[site], 1))
	}
	return gain
}

// Room returns how many more samples the team may take at a site.
func (w *Worker) Room(site int32) int32 { return int32(max(0, min(w.room[site], w.left))) }

// RoomFor returns how many more samples a route that has so many from a site may take there.
func (w *Worker) RoomFor(route int, site, has int32) int32 {
	return min(w.Room(site), int32(min(w.Problem.MostSamples(route, int(site)), math.MaxInt32))-has)
}

// Least returns the fewest samples that the rules allow a route at a stop.
func (w *Worker) Least(route int, site int32) int32 {
	if !w.Problem.Strict {
		return 0
	}
	return int32(w.Problem.LeastSamplesOf(route, int(site)))
}

// TakesStop reports whether a site could take a new stop. Under strict rules one without any Room can be a short cut.
func (w *Worker) TakesStop(site int32) bool {
	p := w.Problem
	if w.Counts[site] > 0 && len(p.Robots) == 1 && p.Unload == nil {
		return false
	}
	return w.Room(site) > 0 || p.Strict && p.Room[site] == 0
}
