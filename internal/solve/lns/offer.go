package lns

import (
	"math"
	"time"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
)

const (
	// nanosecondsPerStep is a rough figure that lets offers be spaced out without a look at the clock.
	nanosecondsPerStep = 20_000
	// Between offers, a worker anneals for offerPause times as long as one takes.
	offerPause = 20
	// longestWait is the most that a last offer may take once the run is interrupted.
	longestWait = 25 * time.Millisecond
)

// offers is a worker's dealings with the incumbent.
type offers struct {
	incumbent *incumbent.Store
	// offered is the reduction of the plan that was last offered. The next offer waits for the step nextOffer.
	offered   float64
	nextOffer int64
	// perOfferCost is the time that the last offer took for each unit of offerCost.
	perOfferCost float64
	seen         *problem.Route // in the solution that adopt last looked at
}

// keepRecord makes the best plan of the present annealing the record, if it is better.
func (w *Worker) keepRecord() {
	if w.best.reduction > w.record.reduction {
		w.record = w.best.clone()
	}
}

// offerCost returns about how many steps the evaluator's rescoring of a plan takes as long as.
func (w *Worker) offerCost(p *plan) float64 {
	stops, perCovariance := float64(p.stops()), 0.0
	for _, field := range w.problem.Objective {
		if perCovariance += 20 + stops/16; field.Structure().SitesKnown != nil {
			perCovariance += float64(len(field.Structure().SitesKnown[0].Explained)) / 4
		}
	}
	return stops * (stops/2 + float64(w.problem.Objective.Targets())) * perCovariance / nanosecondsPerStep
}

// offer gives the incumbent the record if it is news. Unless it is urgent, it waits until that is a small share of the work.
func (w *Worker) offer(urgent bool) {
	w.keepRecord()
	if !w.complete(&w.record) || w.record.reduction <= w.offered || !urgent && w.clock.steps < w.nextOffer {
		return
	}
	w.offered = w.record.reduction
	if !w.rough() && w.incumbent.Prior()*(1-1e-9)-w.record.reduction > w.incumbent.Variance() {
		return
	}
	began := time.Now()
	w.incumbent.Offer(w.simplest(&w.record))
	cost := w.offerCost(&w.record)
	w.perOfferCost = float64(time.Since(began)) / cost
	w.reserveTime(&w.record)
	w.nextOffer = w.clock.steps + int64(offerPause*cost)
}

// reserveTime keeps back enough time to offer a plan like this one.
func (w *Worker) reserveTime(p *plan) {
	w.clock.reserve = time.Duration(1.25 * w.perOfferCost * w.offerCost(p))
}

// offerLast offers the record, unless the run is cut short, there is an incumbent, and the caller would be kept waiting.
func (w *Worker) offerLast() {
	if w.clock.reserve < longestWait || w.clock.ctx.Err() == nil || w.clock.late() || math.IsInf(w.incumbent.Variance(), 1) {
		w.offer(true)
	}
}

// rough reports whether the worker's reductions are too far from the evaluator's to be compared with the incumbent's.
func (w *Worker) rough() bool { return w.fields.Rough() || w.partial }

// adopt returns the incumbent as a plan, if it is better than the worker's record and the worker can follow it.
// It changes the present plan.
func (w *Worker) adopt() (plan, bool) {
	solution, variance := w.incumbent.Best()
	reduction := w.incumbent.Prior() - variance
	if solution == nil || &solution[0] == w.seen || !w.rough() && reduction <= w.record.reduction+1e-9*w.incumbent.Prior() {
		return plan{}, false
	}
	w.seen = &solution[0]
	adopted := w.planOf(solution)
	if adopted.reduction = reduction; !w.loadByAnyWay(&adopted) || w.fields.Rough() && !w.refocus(reduction, 0) {
		return plan{}, false
	}
	if w.fields.Rough() {
		adopted.reduction = w.reduction()
	}
	return adopted, adopted.reduction > w.record.reduction
}
