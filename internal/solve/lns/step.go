package lns

import "github.com/lipp-planner/lipp/internal/solve/lns/frame"

// Anneal implements frame.Annealer. A long plan is cooled by Metropolis moves at first, and then by steps.
func (w *Worker) Anneal(fresh bool, until float64) {
	p, from, stops := w.params, w.Clock.Progress(), w.Stops()
	start, share := p.reheat, 0.0
	if fresh {
		start = p.fresh
	}
	if !w.Sparse && stops >= p.metropolisStops && (until-from)*w.ExpectedSteps() >= float64(p.metropolisSteps*stops) {
		share, start.hot = start.metropolisShare, p.afterMetropolis
		w.Cool(from+share*(until-from), frame.Span{First: start.metropolisHot, Last: p.metropolisCold}, frame.Span{Last: share}, w.metropolis)
	}
	if w.Tracking && (w.fit() || w.Best.Exists() && w.Enter(&w.Best)) {
		w.Cool(until, frame.Span{First: start.hot, Last: p.cold}, frame.Span{First: share, Last: 1}, func(steps int, temperature float64, _ bool) {
			for range steps {
				w.step(temperature)
			}
		})
	}
}

// fit trims the present plan to its limits, and reports whether it could.
func (w *Worker) fit() bool {
	w.begin()
	w.Noise = 0
	for i := range w.routes {
		w.trim(&w.routes[i])
	}
	if w.finish(true); w.Feasible() {
		w.NoteBest()
	}
	return w.Feasible()
}

// allow lets the routes use so many stops' worth of budget more than they have.
func (w *Worker) allow(stops float64) {
	w.Overfill(int(stops))
	for i := range w.routes {
		r := &w.routes[i]
		r.allowed = r.limit.Times(1 + stops/float64(len(r.site)+2))
	}
}

// step ruins and recreates the plan, and keeps the result by the rule of annealing.
func (w *Worker) step(temperature float64) {
	w.begin()
	p, threshold, overfill, floor := w.params, w.Threshold(temperature), 0.0, 0.0
	if w.Noise = p.noise * w.Unit(); w.Chance(p.overfilling) {
		overfill = p.overfill * w.Unit()
	}
	if overfill > 0 || w.Chance(p.choosy) {
		floor = p.floor * w.Unit()
	}
	w.allow(overfill)
	w.ruin()
	w.finish(w.recreate(floor, threshold) && w.Accept(w.appraise(), threshold))
}

// recreate repairs a ruined plan and reports whether it is within the limits. It gives up on a plan that is far below threshold.
func (w *Worker) recreate(floor, threshold float64) bool {
	if !w.closeGaps() {
		return false
	}
	if w.Sparse {
		w.widen(w.anyRoute(), w.Below(3))
	}
	w.fill(floor, 1)
	if w.estimate() < threshold-w.params.hopelessFilled*w.Worth {
		return false
	}
	again := w.reorder()
	if w.estimate() < threshold-w.params.hopelessOrdered*w.Worth {
		return false
	}
	for i := range w.routes {
		if r := &w.routes[i]; !r.feasible() {
			if again = true; !w.trim(r) {
				return false
			}
		}
	}
	if again = w.TrimCount() || again; (again || floor > 0 && w.estimate() > w.Best.Reduction) && w.estimate() > threshold {
		w.allow(0)
		w.holes, w.Banned = min(len(w.changes)/2, 2), -1
		if w.estimate() > w.Best.Reduction {
			floor = 0
		}
		w.fill(floor, 0)
	}
	return w.Feasible()
}

// estimate guesses the reduction once the routes use exactly their budgets, on the hopeful side.
func (w *Worker) estimate() float64 {
	estimate := w.Reduction()
	for i := range w.routes {
		r := &w.routes[i]
		if spare := r.spare(); spare > 0 {
			estimate += r.price * spare
		} else {
			estimate += r.price * spare / 4
		}
	}
	return estimate
}

// appraise returns the present plan's value. Budget to spare counts, for less the more there is,
// so that savings in one place can add up to a stop in another.
func (w *Worker) appraise() float64 {
	value := w.Reduction()
	for i := range w.routes {
		r := &w.routes[i]
		spare, scale := r.spare(), 2/float64(len(r.site)+2)
		value += r.price / 2 * spare * scale / (spare + scale)
	}
	return value
}

// Reprice implements frame.Annealer. A route's budget is worth about what its stops give.
func (w *Worker) Reprice() {
	const nudge = 0.3
	total := 0.0
	for i, yield := range w.Yields() {
		r := &w.routes[i]
		price := yield.PerStop * float64(r.last())
		if w.Narrowed() && r.price > 0 {
			// A window shows only a part of the route, so it only nudges the price.
			price = r.price + (price-r.price)*nudge*float64(yield.Seen)/float64(len(r.site))
		}
		r.price = max(price, w.Worth)
		total += r.price
	}
	count, limit := w.CountUsed()
	for i := range w.routes {
		r := &w.routes[i]
		r.weigh(count, total/r.price/limit) // a sample has one price on all routes
		r.perDetour = r.price * (r.weight.Energy*r.baseMass + r.weight.Distance)
	}
	w.Value = w.appraise()
}
