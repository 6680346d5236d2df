package lns

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/lipp-planner/lipp/internal/solve/incumbent"
)

// Run anneals for the given effort, and offers the store its first plan, its best, and some between.
// By steps and on a store of its own, it does the same every time.
func (w *Worker) Run(ctx context.Context, store *incumbent.Store, effort Effort) {
	w.clock = clock{ctx: ctx, effort: effort, began: time.Now(), grace: w.firstPlanGrace, reserve: w.clock.reserve}
	if store != w.incumbent {
		w.incumbent, w.offered = store, math.Inf(-1)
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

const (
	// cull is the factor by which the field of entrants shrinks from round to round.
	cull = 3
	// mostEntrants and mostDonors bound the plans that are kept.
	mostEntrants, mostDonors = 2048, 12
	// closingRounds is the number of last rounds that take in the store's best plan. Earlier ones keep workers apart.
	closingRounds = 2
)

// compete anneals several plans, then the better ones among them again for longer and from cooler, and so on down to one.
func (w *Worker) compete() {
	steps, stops := w.expectedSteps(), float64(w.record.stops())
	// A record that has had little work, beside what is to come, is not worth staying close to.
	fresh := 8*float64(w.lifetime) < steps
	perEntrant := w.search.style.effort * stops * (stops + 30)
	if w.search.whole == nil {
		perEntrant *= max(1, stops/(2*windowStops)) // a window sees only so much of a long route
	}
	// More effort buys mostly more entrants, and partly longer annealings.
	entrants := int(min(max(math.Pow(steps/perEntrant, 0.85), 1), mostEntrants))
	rounds := 1
	for left := entrants; left > 1; left = (left + cull - 1) / cull {
		rounds++
	}
	field := make([]plan, entrants)
	field[0].copyFrom(&w.record)
	defer func() { w.donors = nil }()
	from := 0.0
	for round := range rounds {
		to := float64(round+2) / float64(rounds+1) // the first round has two shares
		for i := range field {
			until, now := min(from+(to-from)*float64(i+1)/float64(len(field)), 1), w.clock.progress()
			if now >= 1 {
				return
			}
			start := w.search.style.soften
			if !field[i].exists() || round == 0 && fresh {
				start = w.search.style.melt
			}
			if now < until && w.enter(&field[i]) {
				w.anneal(start, until)
				field[i].copyFrom(&w.best)
				w.publish(false)
			}
		}
		if from, entrants = to, (entrants+cull-1)/cull; round < rounds-1 {
			field = w.survivors(field, entrants, rounds-1-round <= closingRounds)
		}
		if round == 0 && rounds > 2 {
			field = w.withMirrors(field)
		}
	}
}

func (w *Worker) expectedSteps() float64 { return w.clock.expectedSteps(w.search.style.stepsPerSecond) }

// survivors returns so many of the best plans, perhaps with the store's, and makes a few more than that the donors.
func (w *Worker) survivors(field []plan, count int, share bool) []plan {
	if w.publish(share); share {
		if adopted, ok := w.adopt(); ok {
			field = append(field, adopted)
		}
	}
	field = ranked(field)
	// A window would lack most of a donor's sites.
	if w.search.whole != nil {
		w.donors = make([]plan, min(len(field), mostDonors))
		for i := range w.donors {
			w.donors[i].copyFrom(&field[i])
		}
	}
	return field[:min(len(field), count)]
}

// ranked returns the plans that exist and differ, the best first.
func ranked(plans []plan) []plan {
	plans = slices.DeleteFunc(plans, func(p plan) bool { return !p.exists() })
	slices.SortStableFunc(plans, func(a, b plan) int { return cmp.Compare(b.reduction, a.reduction) })
	return slices.CompactFunc(plans, func(a, b plan) bool { return math.Abs(a.reduction-b.reduction) <= 1e-10*a.reduction })
}

// withMirrors adds the better plans with a loaded round trip driven the other way, since annealing seldom turns one round.
func (w *Worker) withMirrors(plans []plan) []plan {
	if w.search.gappy {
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
	if !w.joined() || !w.refocus(p.reduction, 0) {
		return false
	}
	if w.best.reduction = math.Inf(-1); w.feasible() {
		w.store(&w.best)
	}
	return true
}

// joined reports whether a way leads from each stop to the next.
func (w *Worker) joined() bool {
	return !slices.ContainsFunc(w.routes, func(r route) bool { return math.IsInf(r.used.distance, 1) })
}
