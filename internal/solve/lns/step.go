package lns

// anneal cools the present plan until the run's progress reaches until. A fresh plan starts hotter.
// A long one is cooled by Metropolis moves at first, and then by steps.
func (w *Worker) anneal(fresh bool, until float64) {
	p, from, stops := w.params, w.clock.progress(), w.stops()
	start, share := p.reheat, 0.0
	if fresh {
		start = p.fresh
	}
	if w.carrying && !w.sparse && stops >= p.metropolisStops && (until-from)*w.expectedSteps() >= float64(p.metropolisSteps*stops) {
		share, start.hot = start.metropolisShare, p.afterMetropolis
		w.cool(from+share*(until-from), span{start.metropolisHot, p.metropolisCold}, span{0, share}, w.metropolis)
	}
	if w.tracking && (w.fit() || w.best.exists() && w.enter(&w.best)) {
		w.cool(until, span{start.hot, p.cold}, span{share, 1}, func(steps int, temperature float64) {
			for range steps {
				w.step(temperature)
				for range min(w.stops()/p.stopsPerTurn, p.mostTurns) {
					w.turnAcrossTrips(temperature)
				}
			}
		})
	}
}

// fit trims the present plan to its limits, and reports whether it could.
func (w *Worker) fit() bool {
	w.begin()
	w.noise = 0
	for _, r := range w.routes {
		w.trim(r)
	}
	if w.finish(true); w.feasible() {
		w.noteBest()
	}
	return w.feasible()
}

// step ruins and recreates the plan, and keeps the result by the rule of annealing.
func (w *Worker) step(temperature float64) {
	w.begin()
	p, threshold, overfill, floor := w.params, w.threshold(temperature), 0.0, 0.0
	if w.noise = p.noise * w.unit(); w.chance(p.overfilling) {
		overfill = p.overfill * w.unit()
	}
	if overfill > 0 || w.chance(p.choosy) {
		floor = p.floor * w.unit()
	}
	w.allow(overfill)
	w.ruin()
	w.finish(w.recreate(floor, threshold) && w.accept(w.appraise(), threshold))
}

// recreate repairs a ruined plan and reports whether it is within the limits. It gives up on a plan that is far below threshold.
func (w *Worker) recreate(floor, threshold float64) bool {
	if !w.settle() {
		return false
	}
	if w.sparse {
		w.widen(w.anyRoute(), w.below(3))
	}
	w.fill(floor, 1)
	if w.estimate() < threshold-w.params.hopelessFilled*w.worth {
		return false
	}
	again := w.reorder()
	if w.estimate() < threshold-w.params.hopelessOrdered*w.worth {
		return false
	}
	for _, r := range w.routes {
		if !r.fits() {
			if again = true; !w.trim(r) {
				return false
			}
		}
	}
	if again = w.trimCount() || again; (again || floor > 0 && w.estimate() > w.best.reduction) && w.estimate() > threshold {
		w.allow(0)
		w.holes, w.banned = min(len(w.changes)/2, 2), -1
		if w.estimate() > w.best.reduction {
			floor = 0
		}
		w.fill(floor, 0)
	}
	return (w.carrying || w.settle()) && w.feasible()
}

// threshold draws the value that the next plan must reach to be kept, by the rule of simulated annealing.
func (w *Worker) threshold(temperature float64) float64 {
	return w.value - temperature*w.worth*w.exponential()
}

// accept judges the feasible plan on trial by its value, and reports whether to keep it.
func (w *Worker) accept(value, threshold float64) bool {
	if w.noteBest(); value >= threshold {
		w.value = value
	}
	return value >= threshold
}
