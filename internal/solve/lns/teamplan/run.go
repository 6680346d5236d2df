package teamplan

import (
	"context"
	"math"
	"time"

	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/solve/lns"
)

const (
	// Temperatures are in stops' worth. An annealing of the record starts warm, and any other hot.
	hotStart, warmStart, cold = 0.3, 0.15, 0.01
	// stepsPerPair × visits² is the length of an annealing of a small plan.
	stepsPerPair = 30
	// stepsPerFocus is how long the focus stays in one place.
	stepsPerFocus = 1000
)

// run is the state of one call of Run.
type run struct {
	done      <-chan struct{}
	incumbent *incumbent.Store
	effort    lns.Effort
	began     time.Time
	steps     int64
	// reserve is the time that is kept back for the last offer. slowness is what an offer took for its offerCost.
	reserve  time.Duration
	slowness float64

	// record is the best plan so far. offered is the reduction last offered, and the next offer waits for step nextOffer.
	record    plan
	offered   float64
	nextOffer int64
}

// over reports whether the run must end now, whatever steps are left.
func (r *run) over() bool {
	select {
	case <-r.done:
		return true
	default:
		return !r.effort.Deadline.IsZero() && time.Until(r.effort.Deadline) <= r.reserve
	}
}

// spent returns the share of the effort that is gone.
func (r *run) spent() float64 {
	if r.over() || r.effort == (lns.Effort{}) {
		return 1
	}
	if r.effort.Steps > 0 {
		return float64(r.steps) / float64(r.effort.Steps)
	}
	return time.Since(r.began).Seconds() / (r.effort.Deadline.Sub(r.began) - r.reserve).Seconds()
}

// Run anneals for the given effort, from the store's best solution if it has one, and offers the store what it finds.
// By steps and on a store of its own, it does the same every time.
func (w *Worker) Run(ctx context.Context, store *incumbent.Store, effort lns.Effort) {
	if store != w.incumbent {
		w.run = run{incumbent: store, offered: math.Inf(-1), slowness: 1}
	}
	w.done, w.effort, w.began, w.steps, w.nextOffer = ctx.Done(), effort, time.Now(), 0, 0
	defer w.publish(true)
	for w.adopt(); !w.record.exists(); {
		if w.findValid() {
			w.store(&w.record)
			w.record.reduction = 0
			w.publish(true)
		} else if w.spent() >= 1 {
			return
		}
	}
	// Small problems have time for many annealings, most from new plans. The last one starts from the best.
	for span, first := 0.0, true; first || w.spent() < 1; first = false {
		before := w.spent()
		hot := hotStart
		if first || before+2*span > 1 || w.chance(0.3) || !w.findValid() {
			w.adopt()
			if w.load(&w.record); !first {
				hot = warmStart
			}
		}
		if !w.refocus(w.record.reduction) {
			return
		}
		w.credit = 0.5 * (0.5 + w.random.Float64())
		w.reprice()
		w.construct()
		w.publish(first)
		w.anneal(hot)
		span = w.spent() - before
	}
}

// anneal cools from a temperature, in stops' worth, for as many steps as the plan's size calls for or the effort allows.
func (w *Worker) anneal(hot float64) {
	const batch = 16
	from, firstStep := w.spent(), w.steps
	for batches, size := 1, 0.0; ; batches++ {
		size = max(size, float64(w.visits()))
		cooled := max((w.spent()-from)/(1-from), float64(w.steps-firstStep)/(stepsPerPair*size*size*max(1, size/20)))
		if !(cooled < 1) {
			return
		}
		temperature := hot * math.Pow(cold/hot, cooled)
		for range batch {
			w.recreate(temperature)
			for range int(min(size/8, 4)) {
				w.reorder(temperature)
			}
		}
		w.steps += batch
		w.reserve = time.Duration(1.5 * w.slowness * w.offerCost())
		if w.whole == nil && batches%(stepsPerFocus/batch) == 0 {
			if !w.refocus(w.reduction()) {
				return
			}
			w.reprice()
			w.construct()
		} else if batches%4 == 0 {
			w.reprice()
		}
		if batches%64 == 0 {
			w.publish(false)
		}
	}
}

// publish offers the record to the store if it is news. Unless that is urgent, it waits until rescoring is a small share of the work.
func (w *Worker) publish(urgent bool) {
	if !w.record.exists() || w.record.reduction <= w.offered || !urgent && w.steps < w.nextOffer {
		return
	}
	w.offered = w.record.reduction
	// The tracker's figure is not exact, so the store is left to judge a near thing.
	if w.incumbent.Prior()*0.99-w.record.reduction > w.incumbent.Variance() {
		return
	}
	began, cost := time.Now(), w.offerCost()
	if w.editor == nil {
		w.editor = w.Worker(0)
	}
	w.incumbent.Offer(w.editor.simplest(&w.record))
	if cost > float64(time.Millisecond) {
		w.slowness = float64(time.Since(began)) / cost
	}
	w.nextOffer = w.steps + int64(cost/4000)
}

// offerCost returns about how many nanoseconds the store takes to rescore the record.
func (w *Worker) offerCost() float64 {
	field, stops, perCovariance := w.problem.Model(), 0.0, 20.0
	for _, visits := range w.record.visits {
		stops += float64(len(visits))
	}
	if field.SitesKnown != nil {
		perCovariance += float64(len(field.SitesKnown[0].Explained)) / 4
	}
	return stops * (stops/2 + float64(len(field.Targets))) * (perCovariance + stops/8)
}
