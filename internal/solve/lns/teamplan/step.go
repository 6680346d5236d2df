package teamplan

import (
	"math"

	"github.com/lipp-planner/lipp/internal/solve/lns/frame"
)

// Anneal implements frame.Annealer.
func (w *Worker) Anneal(fresh bool, until float64) {
	cooling := frame.Span{First: settings.warm, Last: settings.cold}
	if w.credit = settings.credit * (0.5 + w.Unit()); fresh {
		cooling.First = settings.hot
	}
	w.fillEverywhere()
	w.Cool(until, cooling, frame.Span{Last: 0.6}, func(steps int, temperature float64, moved bool) {
		if moved {
			w.fillEverywhere()
		}
		for range steps {
			w.recreate(temperature)
			for range min(w.Stops()/settings.visitsPerReorder, settings.mostReorders) {
				w.reorder(temperature)
			}
		}
	})
}

// recreate changes the plan, trims and refills it, and keeps the result by the rule of annealing.
func (w *Worker) recreate(temperature float64) {
	w.begin()
	threshold := w.Threshold(temperature)
	w.mutate()
	// Filling past the budgets and then trimming trades poor samples elsewhere for good ones here.
	overfill := w.Chance(settings.overfilling)
	if overfill {
		visits := settings.overfill * w.Unit()
		w.allow(visits)
		w.Overfill(max(1, int(visits)))
	} else {
		w.TrimCount()
	}
	valid := w.settle() && w.trim()
	if valid {
		w.refill(overfill)
	}
	if overfill {
		if w.allow(0); valid {
			valid = w.drive() && w.trim() && (!w.TrimCount() || w.settle() && w.trim())
		}
		if valid && w.appraise() > threshold-settings.hopeless*w.Worth {
			w.Banned = -1
			w.fill(w.credit * w.Unit())
		}
	}
	w.finish(valid && w.Allowed() && w.Accept(w.appraise(), threshold))
}

// allow lets the changed routes use so many visits' worth of budget more than they have.
func (w *Worker) allow(visits float64) {
	for k := range w.routes {
		if r := &w.routes[k]; r.changed {
			r.allow(visits / float64(len(r.visits)+2))
		}
	}
}

// refill tries replacements for what was taken out, and more samples along the changed routes.
func (w *Worker) refill(overfill bool) {
	w.WantReplacements()
	for k := range w.routes {
		for r, tries := &w.routes[k], settings.sitesAround; r.changed && tries > 0; tries-- {
			w.Want(r.visits[w.Below(len(r.visits))].Site)
		}
	}
	floor := 0.0
	if overfill || w.Chance(settings.choosy) {
		floor = 2 * w.credit * w.Unit()
	}
	w.fill(floor)
}

// reorder tries another order of one route's visits, which costs no work on the posterior.
func (w *Worker) reorder(temperature float64) {
	w.rearrange(w.anyVisit())
	w.finish(w.settle() && w.Feasible() && w.Accept(w.appraise(), w.Threshold(temperature)))
}

// appraise returns the present plan's value. Budget to spare counts, up to a few stops' worth,
// so that savings in one place can add up to a sample in another.
func (w *Worker) appraise() float64 {
	value := w.Reduction()
	for i := range w.routes {
		r := &w.routes[i]
		spare := worthOf(r.limit.Energy-r.used.Energy, r.price.Energy) + worthOf(r.limit.Distance-r.used.Distance, r.price.Distance) +
			worthOf(r.limit.Time-r.used.Time, r.price.Time)
		most := settings.creditStops * w.Worth
		value += w.credit * spare * most / (spare + most)
	}
	return value
}

func worthOf(amount, price float64) float64 {
	if price == 0 {
		return 0 // the amount may be infinite
	}
	return amount * price
}

// Reprice implements frame.Annealer.
func (w *Worker) Reprice() {
	w.drive()
	for k, yield := range w.Yields() {
		w.price(&w.routes[k], yield.PerStop*float64(yield.Sampling))
	}
	w.drive()
	w.Value = w.appraise()
}

// price shares a route's worth out among its limits. The tighter a limit, the more it gets.
func (w *Worker) price(r *route, worth float64) {
	trips, full := 0.0, 0.0
	for i := range r.visits {
		if load := r.figures[i].load; load > 0 && (i == r.last() || w.drops(&r.visits[i+1])) {
			trips++
			full += load + r.SampleMass/2
		}
	}
	used, limit := r.used, r.limit
	used.Load, limit.Load = full, limit.Load*max(trips, 1)
	tightness := func(used, limit float64) float64 {
		if limit == 0 || math.IsInf(limit, 1) {
			return 0
		}
		return (0.02 + math.Pow(min(used/limit, 1), 6)) * (0.5 + w.Unit())
	}
	tight := used.Each(limit, tightness)
	share, samples := w.CountUsed()
	count := tightness(share*samples, samples)
	sum := max(tight.Sum()+count, 0.3)
	worth, r.perSample = max(worth, w.Worth*float64(r.last())/2)/sum, w.Worth*count/sum/2
	r.price, r.stale = tight.Each(limit, func(tight, limit float64) float64 { return worth * tight / (limit + 1e-100) }), true
}
