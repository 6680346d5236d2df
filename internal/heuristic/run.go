package heuristic

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/lipp-planner/lipp/internal/search"
)

// Run anneals for the given effort, and offers the board its first plan, its best, and some between.
// By steps and on a board of its own, it does the same every time.
func (w *Worker) Run(ctx context.Context, board *search.Board, effort Effort) {
	const firstPlanGrace = 10 * time.Millisecond
	w.clock = clock{ctx: ctx, effort: effort, began: time.Now(), grace: firstPlanGrace, reserve: w.clock.reserve}
	if board != w.board {
		w.board, w.offered = board, math.Inf(-1)
	}
	w.nextOffer = 0
	defer w.publish(true)
	if adopted, ok := w.adopt(); ok {
		w.record, w.offered = adopted, adopted.reduction
	}
	fresh := !w.record.exists()
	for tries := 0; !w.record.exists(); tries++ {
		if w.start(false, tries > 0) {
			w.keepRecord()
		} else if w.clock.steps++; tries >= 16 && w.clock.progress() >= 1 {
			return
		}
	}
	w.clock.grace = 0
	if effort.Steps == 0 || effort.Steps > 1000 {
		w.publish(true)
	}
	w.compete(fresh)
}

// start makes a new plan the present one and the best of a new annealing, and reports whether it could.
func (w *Worker) start(variety, shuffle bool) bool {
	if !w.barePlan(shuffle) {
		return false
	}
	// Should the time run out, the bare plan is better than none.
	for i := range w.routes {
		w.best.paths[i].copyFrom(&w.routes[i].path)
	}
	w.best.reduction = 0
	if w.refocus(0, survey) {
		w.store(&w.best)
		w.construct(variety)
		if w.search.whole == nil {
			w.focus.steps = 0
		}
	}
	return true
}

// compete anneals several plans, then the better ones among them again for longer and from cooler, and so on down to one.
func (w *Worker) compete(fresh bool) {
	stops := 0
	for i := range w.record.paths {
		stops += len(w.record.paths[i].site)
	}
	perEntrant := w.search.tune[25] * math.Pow(float64(stops), w.search.tune[26])
	if w.search.whole == nil {
		perEntrant *= w.search.tune[33]
	}
	entrants := int(min(max(w.clock.expectedSteps()/perEntrant, 1), 4096))
	rounds := 1
	for left := entrants; left > 1; left = (left + int(w.search.tune[27]) - 1) / int(w.search.tune[27]) {
		rounds++
	}
	field := make([]plan, entrants)
	field[0].copyFrom(&w.record)
	for round := 0; round < rounds; round++ {
		hot := w.search.tune[28]
		if round > 0 || !fresh && entrants == 1 {
			hot = w.search.tune[29]
		}
		for i := range field {
			until := (float64(round) + float64(i+1)/float64(len(field))) / float64(rounds)
			if now := w.clock.progress(); now >= 1 {
				return
			} else if now < until && w.enter(&field[i]) {
				w.anneal(hot, w.search.tune[30], until, round == 0 && fresh)
				w.rebudget(1)
				field[i].copyFrom(&w.best)
				w.publish(false)
			}
		}
		field = slices.DeleteFunc(field, func(p plan) bool { return !p.exists() })
		slices.SortStableFunc(field, func(a, b plan) int { return cmp.Compare(b.reduction, a.reduction) })
		field = slices.CompactFunc(field, func(a, b plan) bool {
			return a.reduction-b.reduction < 1e-9*a.reduction && b.reduction-a.reduction < 1e-9*a.reduction
		})
		field = field[:min(len(field), (entrants+int(w.search.tune[27])-1)/int(w.search.tune[27]))]
		entrants = (entrants + int(w.search.tune[27]) - 1) / int(w.search.tune[27])
		if round == rounds-2 {
			if adopted, ok := w.adopt(); ok {
				field[0] = adopted
			}
		}
	}
}

// enter makes a plan the present one, or a new plan if it does not exist.
func (w *Worker) enter(p *plan) bool {
	if !p.exists() {
		w.clock.steps += 4
		if w.start(true, true) {
			return true
		}
		p = &w.record
	}
	w.load(p)
	if !w.refocus(p.reduction, 0) {
		return false
	}
	w.store(&w.best)
	return true
}

// anneal steps from one temperature down to another, until the run's progress reaches until.
func (w *Worker) anneal(hot, cold, until float64, fresh bool) {
	from := w.clock.progress()
	w.credit = w.search.tune[31]
	batch := 16
	for now, batches := from, 0; now < until; now, batches = w.clock.progress(), batches+1 {
		cooled := (now - from) / (until - from)
		if w.focus.steps <= 0 {
			w.publish(false)
			if !w.refocus(w.reduction(), cooled) {
				return
			}
			w.reprice()
		} else if batches%4 == 0 {
			w.reprice()
			if batches%256 == 255 {
				w.publish(false)
			}
		}
		if fresh && w.search.tune[37] != 0 {
			w.rebudget(1 + w.search.tune[37]*max(0, 1-cooled/w.search.tune[38]))
		}
		steps := int64(batch)
		if total := w.clock.effort.Steps; total > 0 {
			steps = min(steps, total-w.clock.steps, 1+total/16)
		}
		temperature := hot * math.Pow(cold/hot, cooled)
		for range steps {
			w.step(temperature)
		}
		w.clock.steps += steps
		w.focus.steps -= batch
	}
}

var tune = [64]float64{
	0: 0.3, 1: 0.12, 2: 0.1, 3: 0.1, 4: 0.45, 5: 10, 6: 4, 7: 0.07, 8: 3, 9: 16,
	10: 112, 11: 32, 12: 2, 13: 0.2, 14: 2, 15: 0.6, 16: 0.6, 17: 3.5, 18: 1.1, 19: 0.3,
	20: 1, 21: 2, 22: 0.3, 23: 0.4, 24: 2, 25: 30, 26: 2, 27: 3, 28: 0.7, 29: 0.2,
	30: 0.01, 31: 0.6, 32: 20, 33: 1, 34: 2e5, 35: 0.5, 36: 0.3, 37: 0, 38: 0.5,
}
var tuneApart = [64]float64{28: 5, 29: 1.5, 30: 0.1, 9: 50, 7: 0.1, 8: 4, 14: 3, 18: 1.6, 23: 0.3, 6: 2, 15: 0.4, 37: 0.4, 20: 2, 25: 2}
