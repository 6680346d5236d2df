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
	defer w.publishLast()
	if adopted, ok := w.adopt(); ok {
		w.record, w.offered = adopted, adopted.reduction
	}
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
	w.compete()
	w.lifetime += w.clock.steps
}

// start makes a new plan the present one and the best of a new annealing, and reports whether it could.
func (w *Worker) start(variety, shuffle bool) bool {
	if !w.barePlan(shuffle) {
		return false
	}
	for i := range w.routes {
		if r := &w.routes[i]; w.search.gappy && w.search.whole == nil && r.Network.Listed() {
			w.spreadOut(r)
		}
	}
	// Should the time run out, the bare plan is better than none.
	for i := range w.routes {
		w.best.paths[i].copyFrom(&w.routes[i].path)
	}
	w.best.reduction = 0
	// One survey may hold fewer sites than the budget pays for.
	for reduction, stops := 0.0, 0; w.refocus(reduction, survey); reduction = w.reduction() {
		w.store(&w.best)
		w.construct(variety && stops == 0)
		if w.search.whole != nil {
			break
		}
		w.focus.steps = 0
		added := w.stops() - stops
		if stops += added; added < surveySites/3 {
			break
		}
		w.keepTime(&w.best)
	}
	return true
}

// compete anneals several plans, then the better ones among them again for longer and from cooler, and so on down to one.
func (w *Worker) compete() {
	t := &w.search.tune
	// A record that has had little work, beside what is to come, is not worth staying close to.
	fresh := 8*float64(w.lifetime) < w.clock.expectedSteps(t[37])
	stops := 0.0
	for i := range w.record.paths {
		stops += float64(len(w.record.paths[i].site))
	}
	const mostEntrants = 2048
	entrants := int(min(max(math.Pow(w.clock.expectedSteps(t[37])/(t[25]*stops*(stops+t[26])), t[33]), 1), mostEntrants))
	cull := int(t[27])
	rounds := 1
	for left := entrants; left > 1; left = (left + cull - 1) / cull {
		rounds++
	}
	field := make([]plan, entrants)
	field[0].copyFrom(&w.record)
	defer func() { w.donors = nil }()
	from := 0.0
	for round := range rounds {
		to := (t[38] + float64(round)) / (t[38] + float64(rounds-1))
		for i := range field {
			until := min(from+(to-from)*float64(i+1)/float64(len(field)), 1)
			now := w.clock.progress()
			if now >= 1 {
				return
			}
			raw := !field[i].exists() || round == 0 && fresh
			if now < until && w.enter(&field[i]) {
				w.anneal(raw, until)
				field[i].copyFrom(&w.best)
				w.publish(false)
			}
		}
		if from = to; round == rounds-1 {
			return
		}
		if w.publish(rounds-round <= 3); rounds-round <= 3 {
			if adopted, ok := w.adopt(); ok {
				field = append(field, adopted)
			}
		}
		field = ranked(field)
		if w.search.whole != nil {
			w.donors = w.donors[:0]
			for i := range min(len(field), int(t[57])) {
				w.donors = append(w.donors, plan{})
				w.donors[i].copyFrom(&field[i])
			}
		}
		entrants = (entrants + cull - 1) / cull
		field = field[:min(len(field), entrants)]
		if round == 0 && t[58] > 0 {
			field = w.withMirrors(field, rounds == 2)
		}
	}
}

// ranked returns the plans that exist and differ, the best first.
func ranked(plans []plan) []plan {
	plans = slices.DeleteFunc(plans, func(p plan) bool { return !p.exists() })
	slices.SortStableFunc(plans, func(a, b plan) int { return cmp.Compare(b.reduction, a.reduction) })
	return slices.CompactFunc(plans, func(a, b plan) bool { return math.Abs(a.reduction-b.reduction) <= 1e-10*a.reduction })
}

// withMirrors adds the better plans with a loaded round trip driven the other way, since annealing seldom turns one round.
func (w *Worker) withMirrors(plans []plan, final bool) []plan {
	if final || w.search.gappy {
		return plans
	}
	for i := range (len(plans) + 1) / 2 {
		if r := &w.routes[w.random.below(len(w.routes))]; r.loaded && r.Start == r.End {
			var mirror plan
			mirror.copyFrom(&plans[i])
			p := &mirror.paths[r.index]
			slices.Reverse(p.site[1 : len(p.site)-1])
			slices.Reverse(p.count[1 : len(p.count)-1])
			plans = append(plans, mirror)
		}
	}
	return plans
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
	if !(w.routesExist() && w.refocus(p.reduction, 0)) {
		return false
	}
	if w.best.reduction = math.Inf(-1); w.feasible() {
		w.store(&w.best)
	}
	return true
}

func (w *Worker) routesExist() bool {
	return !slices.ContainsFunc(w.routes, func(r route) bool { return math.IsInf(r.used.distance, 1) })
}

// anneal cools the present plan until the run's progress reaches until: by drift at first, and then by steps.
// A raw plan starts hotter.
func (w *Worker) anneal(raw bool, until float64) {
	t := &w.search.tune
	w.credit = t[31]
	melt, hot := t[54], t[29]
	if raw {
		melt, hot = t[51], t[28]
	}
	from, share := w.clock.progress(), t[39]
	if !raw {
		share = t[59]
	}
	if (until-from)*w.clock.expectedSteps(t[37]) < t[60]*float64(w.stops()) || w.search.gappy || w.stops() < int(t[61]) {
		share = 0
	}
	if share > 0 {
		hot = t[53]
		w.cool(from+share*(until-from), melt, t[52], 0, share, func(steps int64, temperature float64) {
			if w.drift(int(float64(steps)*t[50]), temperature); w.feasible() {
				w.noteBest()
			}
		})
	}
	if !w.fit() {
		if !w.best.exists() || !w.enter(&w.best) {
			return
		}
	}
	w.cool(until, hot, t[30], share, 1, func(steps int64, temperature float64) {
		for range steps {
			w.step(temperature)
		}
	})
}

// cool does work at temperatures that fall from hot to cold, until the run's progress reaches until.
func (w *Worker) cool(until, hot, cold, coarse, fine float64, work func(steps int64, temperature float64)) {
	const batch = 16
	from := w.clock.progress()
	for now, batches := from, 0; now < until; now, batches = w.clock.progress(), batches+1 {
		cooled := (now - from) / (until - from)
		if w.focus.steps <= 0 {
			w.publish(false)
			w.keepTime(&w.best)
			if !w.refocus(w.reduction(), coarse+(fine-coarse)*cooled) {
				return
			}
			w.reprice()
		} else if batches%4 == 0 {
			w.reprice()
			if batches%256 == 252 {
				w.publish(false)
			}
		}
		steps := int64(batch)
		if total := w.clock.effort.Steps; total > 0 {
			steps = min(steps, total-w.clock.steps, 1+total/16)
		}
		work(steps, hot*math.Pow(cold/hot, cooled))
		w.clock.steps += steps
		w.focus.steps -= batch
	}
}

var tune = [64]float64{
	0: 0.3, 1: 0.1, 2: 0.1, 3: 0.1, 4: 0.35, 5: 10, 6: 4, 7: 0.07, 8: 3, 9: 16, 10: 112, 11: 32, 12: 1.5, 13: 0.2, 14: 2, 15: 0.35, 16: 0.7, 17: 4.5, 18: 0.8, 19: 0.3, 20: 1, 21: 2, 22: 0.5, 23: 0.22, 24: 2, 25: 0.2, 26: 30, 27: 3, 28: 0.5, 29: 0.15, 30: 0.008, 31: 0.45, 32: 5, 33: 0.85, 34: 300000, 35: 0.5, 36: 0.3, 37: 35000, 38: 2, 39: 0.6, 40: 1.3, 41: 1.7, 42: 1, 43: 0.6, 44: 10, 45: 0.007, 46: 0.15, 47: 8, 48: 0.5, 49: 4, 50: 80, 51: 0.38, 52: 0.013, 53: 0.025, 54: 0.1, 55: 0.1, 56: 40, 57: 12, 58: 1, 59: 0.45, 60: 10, 61: 30,
}
var tuneApart = [64]float64{
	0: 0.3, 1: 0.12, 2: 0.1, 3: 0.1, 4: 0.45, 5: 10, 6: 2, 7: 0.07, 8: 3, 9: 45, 10: 112, 11: 32, 12: 1.5, 13: 0.2, 14: 3, 15: 0.4, 16: 0.7, 17: 6, 18: 1.6, 19: 0.3, 20: 1, 21: 2, 22: 0.3, 23: 0.3, 24: 2, 25: 0.08, 26: 30, 27: 3, 28: 5, 29: 1.5, 30: 0.1, 31: 0.6, 32: 5, 33: 0.85, 34: 200000, 35: 0.5, 36: 0.3, 37: 100000, 38: 2, 39: 0.4, 40: 1.5, 41: 2, 42: 1e-09, 43: 0.3, 44: 3, 45: 0.01, 46: 0.15, 47: 8, 48: 0.6, 49: 4, 50: 100, 51: 2.5, 52: 0.2, 53: 0.35, 54: 0.6, 55: 0.4, 56: 40, 57: 12, 58: 1, 59: 0.2, 60: 10, 61: 30,
}
