package lns

import (
	"math"
	"time"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
)

// nanosecondsPerStep is a rough figure that lets offers be spaced out without a look at the clock.
const nanosecondsPerStep = 20_000

// publisher is a worker's dealings with the store.
type publisher struct {
	incumbent *incumbent.Store
	// offered is the reduction of the plan that was last offered. The next offer waits for the step nextOffer.
	offered   float64
	nextOffer int64
	// perOfferCost is the time that the last offer took for each unit of offerCost.
	perOfferCost float64
	solution     problem.Solution
	seen         *problem.Route // in the store's solution that adopt last looked at
}

// keepRecord makes the best plan of the present annealing the record, if it is better.
func (w *Worker) keepRecord() {
	if w.best.reduction > w.record.reduction {
		w.record.copyFrom(&w.best)
	}
}

// offerCost returns about how many steps the store's rescoring of a plan takes as long as.
func (w *Worker) offerCost(p *plan) float64 {
	stops, field := float64(p.stops()), w.search.problem.Model()
	perCovariance := 20.0
	if field.SitesKnown != nil {
		perCovariance += float64(len(field.SitesKnown[0].Explained)) / 4
	}
	return stops * (stops/2 + float64(len(field.Targets))) * (perCovariance + stops/16) / nanosecondsPerStep
}

// publish offers the record to the store if it is news. Unless it is urgent, it waits until that is a small share of the work.
func (w *Worker) publish(urgent bool) {
	const patience = 20
	w.keepRecord()
	if w.record.reduction <= w.offered || !urgent && w.clock.steps < w.nextOffer {
		return
	}
	w.offered = w.record.reduction
	if !w.rough() && w.incumbent.Prior()*(1-1e-9)-w.record.reduction > w.incumbent.Variance() {
		return
	}
	began := time.Now()
	w.incumbent.Offer(w.spell(&w.record))
	cost := w.offerCost(&w.record)
	w.perOfferCost = float64(time.Since(began)) / cost
	w.keepTime(&w.record)
	w.nextOffer = w.clock.steps + int64(patience*cost)
}

// keepTime keeps back enough time to offer a plan like this one.
func (w *Worker) keepTime(p *plan) {
	w.clock.reserve = time.Duration(1.25 * w.perOfferCost * w.offerCost(p))
}

// publishLast offers the record, unless the run is cut short, the store has a plan, and the caller would be kept waiting.
func (w *Worker) publishLast() {
	const longestWait = 25 * time.Millisecond
	if w.clock.reserve < longestWait || w.clock.ctx.Err() == nil || w.clock.late() || math.IsInf(w.incumbent.Variance(), 1) {
		w.publish(true)
	}
}

// rough reports whether the worker's reductions are too far from the evaluator's to be compared with the store's.
func (w *Worker) rough() bool { return w.search.field.Rough() || w.focus.partial }

// spell writes a plan out with every site that it touches. The result lasts until the next call.
func (w *Worker) spell(p *plan) problem.Solution {
	w.solution = resize(w.solution, len(p.paths))
	for robot := range p.paths {
		from, ways := &p.paths[robot], w.routes[robot].allWays[p.paths[robot].haste]
		route := w.solution[robot][:0]
		route = append(route, problem.Stop{Site: int(from.site[0]), Samples: int(from.count[0])})
		for stop := 1; stop < len(from.site); stop++ {
			w.way = ways.AppendWay(w.way[:0], from.site[stop-1], from.site[stop])
			for _, site := range w.way {
				route = append(route, problem.Stop{Site: int(site)})
			}
			route[len(route)-1].Samples += int(from.count[stop])
		}
		w.solution[robot] = route
	}
	return w.solution
}

// adopt returns the store's best solution as a plan, if it is better than the worker's record and the worker can follow it.
// It changes the present plan.
func (w *Worker) adopt() (plan, bool) {
	solution, variance := w.incumbent.Best()
	reduction := w.incumbent.Prior() - variance
	if solution == nil || &solution[0] == w.seen || !w.rough() && reduction <= w.record.reduction+1e-9*w.incumbent.Prior() {
		return plan{}, false
	}
	w.seen = &solution[0]
	adopted := plan{make([]path, len(solution)), reduction}
	for robot, stops := range solution {
		adopted.paths[robot] = w.abridge(&w.routes[robot], stops)
	}
	w.load(&adopted)
	for i := range w.routes {
		r := &w.routes[i]
		for !r.feasible() && r.haste+1 < len(r.allWays) {
			r.setHaste(r.haste + 1)
		}
		adopted.paths[i].haste = r.haste
	}
	if !w.feasible() {
		return plan{}, false
	}
	if w.search.field.Rough() {
		if !w.refocus(reduction, 0) {
			return plan{}, false
		}
		adopted.reduction = w.reduction()
	}
	return adopted, adopted.reduction > w.record.reduction
}

// abridge turns a valid route into a path. Under free rules a site's samples all move to its last visit, which never costs more.
func (w *Worker) abridge(r *route, stops problem.Route) path {
	p := path{site: []int32{int32(r.Start)}, count: []int32{0}}
	samples, lastVisit := map[int]int{}, map[int]int{}
	for i, stop := range stops {
		samples[stop.Site] += stop.Samples
		lastVisit[stop.Site] = i
	}
	for i, stop := range stops {
		count := int32(samples[stop.Site])
		switch {
		case i == 0 && r.first == 0:
			p.count[0] = count
		case i == len(stops)-1 || lastVisit[stop.Site] == i && (count > 0 || w.search.problem.Strict):
			p.site, p.count = append(p.site, int32(stop.Site)), append(p.count, count)
		}
	}
	return p
}
