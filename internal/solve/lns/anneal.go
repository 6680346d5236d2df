package lns

import "math"

const (
	// Drift pays on plans of at least leastDriftStops, given at least leastDriftSteps for each.
	leastDriftStops, leastDriftSteps = 30, 10
	// movesPerStep is the number of drift's moves that take about as long as one step, and count as one.
	movesPerStep = 85
	// batch is the number of steps between looks at the clock.
	batch = 16
)

// anneal cools the present plan until the run's progress reaches until: by drift at first, and then by steps.
func (w *Worker) anneal(start heat, until float64) {
	style, from, stops := &w.search.style, w.clock.progress(), w.stops()
	share, hot := 0.0, start.hot
	if !w.search.gappy && stops >= leastDriftStops && (until-from)*w.expectedSteps() >= float64(leastDriftSteps*stops) {
		share, hot = start.driftShare, style.afterDrift
		w.cool(from+share*(until-from), span{start.driftHot, style.driftCold}, span{0, share}, func(steps int64, temperature float64) {
			if w.drift(int(steps)*movesPerStep, temperature); w.feasible() {
				w.noteBest()
			}
		})
	}
	if !w.focus.ready || !w.fit() && (!w.best.exists() || !w.enter(&w.best)) {
		return
	}
	w.cool(until, span{hot, style.cold}, span{share, 1}, func(steps int64, temperature float64) {
		for range steps {
			w.step(temperature)
		}
	})
}

// span is the first and the last value of a setting.
type span struct{ first, last float64 }

// cool does work at a falling temperature, and with an ever finer focus, until the run's progress reaches until.
func (w *Worker) cool(until float64, temperature, fineness span, work func(steps int64, temperature float64)) {
	from := w.clock.progress()
	for now, batches := from, 0; now < until; now, batches = w.clock.progress(), batches+1 {
		cooled := (now - from) / (until - from)
		if batches%256 == 255 || w.focus.steps <= 0 {
			w.publish(false)
			w.keepTime(&w.best)
		}
		if w.focus.ready && w.focus.steps <= 0 {
			w.refocus(w.reduction(), fineness.first+(fineness.last-fineness.first)*cooled)
			batches = 0
		}
		if !w.focus.ready {
			return
		}
		if batches%4 == 0 {
			w.reprice()
		}
		steps := int64(batch)
		if total := w.clock.effort.Steps; total > 0 {
			steps = min(steps, total-w.clock.steps, 1+total/batch)
		}
		work(steps, temperature.first*math.Pow(temperature.last/temperature.first, cooled))
		w.clock.steps += steps
		w.focus.steps -= batch
	}
}
