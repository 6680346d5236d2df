package heuristic

import (
	"math"
	"time"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/search"
)

// publisher is a worker's dealings with the board.
type publisher struct {
	board *search.Board
	// offered is the reduction of the plan that was last offered. The next offer waits for the step nextOffer.
	offered   float64
	nextOffer int64
	solution  problem.Solution
}

// keepRecord makes the best plan of the present annealing the record, if it is better.
func (w *Worker) keepRecord() {
	if w.best.reduction > w.record.reduction {
		w.record.copyFrom(&w.best)
	}
}

// offerCost returns about how many steps the board's rescoring of a plan takes as long as.
func (w *Worker) offerCost(p *plan) float64 {
	stops := 0.0
	for i := range p.paths {
		stops += float64(len(p.paths[i].site))
	}
	field := w.search.problem.Field
	perCovariance := 20.0
	if field.SitesKnown != nil {
		perCovariance += float64(len(field.SitesKnown[0].Explained)) / 4
	}
	return stops * (stops/2 + float64(len(field.Targets))) * (perCovariance + stops/8) / 10_000
}

// publish offers the record to the board if it is news. Unless it is urgent, it waits until that is a small share of the work.
func (w *Worker) publish(urgent bool) {
	const patience = 40
	w.keepRecord()
	if w.record.reduction <= w.offered || !urgent && w.clock.steps < w.nextOffer {
		return
	}
	w.offered = w.record.reduction
	// The tracker's figure is not exact, so the board is left to judge a near thing.
	if w.board.Prior()-w.record.reduction > w.board.Variance()+w.doubt() {
		return
	}
	began := time.Now()
	w.board.Offer(w.spell(&w.record))
	w.clock.reserve = time.Since(began) * 5 / 4
	w.nextOffer = w.clock.steps + int64(patience*w.offerCost(&w.record))
}

// doubt returns how far the worker's figure for a reduction may be from the evaluator's.
func (w *Worker) doubt() float64 {
	if w.search.whole == nil || w.search.field.Rough() {
		return 0.01 * w.board.Prior()
	}
	return 0
}

// spell writes a plan out with every site that it touches. The result lasts until the next call.
func (w *Worker) spell(p *plan) problem.Solution {
	w.solution = resize(w.solution, len(p.paths))
	for robot := range p.paths {
		from, ways := &p.paths[robot], w.routes[robot].allWays[p.paths[robot].haste]
		route := append(w.solution[robot][:0], problem.Stop{Site: int(from.site[0]), Samples: int(from.count[0])})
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

// adopt returns the board's best solution as a plan, if it is better than the worker's record and the worker can follow it.
// It changes the present plan.
func (w *Worker) adopt() (plan, bool) {
	solution, variance := w.board.Best()
	reduction := w.board.Prior() - variance
	if solution == nil || reduction <= w.record.reduction+1e-9*math.Abs(reduction) {
		return plan{}, false
	}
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
	return adopted, w.feasible()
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
