package lns

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/lipp-planner/lipp/internal/solve/incumbent"
)

const (
	// A run makes at least firstTries tries at a valid plan.
	firstTries = 16
	// A first plan that lacks a required site is annealed up to completingRounds times, for completingSteps.
	completingRounds, completingSteps = 4, 1500
	// culling is the factor by which the tournament shrinks from round to round.
	culling = 3
	// mostStarts and mostElite bound the plans that are kept.
	mostStarts, mostElite = 2048, 12
	// closingRounds is the number of last rounds that take in the incumbent. Earlier ones keep workers apart.
	closingRounds = 2
	// batch is the number of steps between looks at the clock. Prices and offers wait for so many batches.
	batch, batchesPerPrice, batchesPerOffer = 16, 4, 256
)

// Run anneals for the given effort, and offers the store its first plan, its best, and some between.
// By steps and with a store of its own, it does the same every time.
func (w *Worker) Run(ctx context.Context, store *incumbent.Store, effort Effort) {
	w.clock = clock{ctx: ctx, effort: effort, began: time.Now(), grace: w.grace, reserve: w.clock.reserve}
	if w.nextOffer = 0; store != w.incumbent {
		w.incumbent, w.offered = store, math.Inf(-1)
	}
	defer w.offerLast()
	if adopted, ok := w.adopt(); ok {
		w.record, w.offered = adopted, adopted.reduction
	}
	if !w.begun || !w.record.exists() {
		w.firstPlan()
	}
	if w.begun = true; !w.record.exists() {
		return
	}
	if w.clock.grace = 0; effort.Steps == 0 || effort.Steps > 1000 {
		w.offer(true)
	}
	w.tournament()
	w.lifetime += w.clock.steps
}

// firstPlan makes a plan worth driving, even if the run has no time left. The incumbent may be one without any samples.
func (w *Worker) firstPlan() {
	for tries := 0; !w.start(false, tries > 0); tries++ {
		if w.clock.steps++; w.record.exists() || tries >= firstTries && w.clock.progress() >= 1 {
			break
		}
	}
	w.keepRecord()
	clock := w.clock
	anneal := func(steps int64) {
		if w.clock.steps, w.clock.effort.Steps = 0, steps; steps > 0 && w.record.exists() && !w.clock.over() && w.enter(&w.record) {
			w.anneal(!w.complete(&w.record), 1)
			w.keepRecord()
			w.lifetime += steps
		}
	}
	for round := 0; round < completingRounds && !w.complete(&w.record); round++ {
		anneal(completingSteps)
	}
	anneal(int64(min(w.params.firstStepsPerStop*w.record.stops(), w.params.firstSteps)))
	w.clock.steps, w.clock.effort = clock.steps, clock.effort
}

// start makes a new plan the present one and the best of a new annealing, and reports whether it could.
func (w *Worker) start(variety, shuffle bool) bool {
	bare, allowed := w.barePlan()
	if w.best.reduction = math.Inf(-1); !allowed {
		return false
	}
	if w.loadByAnyWay(&bare); !w.makeValid(shuffle) {
		return false
	}
	// Should the time run out, the bare plan is better than none.
	w.save(&w.best)
	w.best.reduction = -w.penalty * float64(w.missing)
	// One window may hold fewer sites than the budget pays for.
	for reduction, stops := w.best.reduction, 0; w.refocus(reduction, everywhere); reduction = w.reduction() {
		w.save(&w.best)
		if w.construct(variety && stops == 0); !w.windowed() {
			break
		}
		w.life = 0
		added := w.stops() - stops
		if stops += added; added < w.params.firstSites/3 {
			break
		}
		w.reserveTime(&w.best)
	}
	return true
}

// tournament is successive halving. It anneals several plans, then the better ones among them again for longer
// and from cooler, and so on down to one.
func (w *Worker) tournament() {
	steps, stops := w.expectedSteps(), float64(w.record.stops())
	// A record that has had little work, beside what is to come, is not worth staying close to.
	fresh := 8*float64(w.lifetime) < steps
	perStart := w.params.stepsPerStart * stops * (stops + 30)
	if w.windowed() {
		perStart *= max(1, stops/float64(2*w.params.windowStops)) // a window sees only so much of a long route
	}
	// More effort buys mostly more starts, and partly longer annealings.
	count, rounds := int(min(max(math.Pow(steps/perStart, 0.85), 1), mostStarts)), 1
	for left := count; left > 1; left = (left + culling - 1) / culling {
		rounds++
	}
	plans, from := make([]plan, count), 0.0
	plans[0] = w.record.clone()
	defer func() { w.elite = nil }()
	for round := range rounds {
		to := float64(round+2) / float64(rounds+1) // the first round has two shares
		for i := range plans {
			until, now := min(from+(to-from)*float64(i+1)/float64(len(plans)), 1), w.clock.progress()
			if now >= 1 {
				return
			}
			if now < until && w.enter(&plans[i]) {
				w.anneal(!plans[i].exists() || round == 0 && fresh, until)
				plans[i] = w.best.clone()
				w.offer(false)
			}
		}
		if from, count = to, (count+culling-1)/culling; round < rounds-1 {
			plans = w.survivors(plans, count, rounds-1-round <= closingRounds)
		}
		if round == 0 && rounds > 2 && w.params.mirrors {
			plans = w.withMirrors(plans)
		}
	}
}

// survivors returns so many of the best plans that differ, perhaps with the incumbent, and makes a few the elite.
func (w *Worker) survivors(plans []plan, count int, share bool) []plan {
	if w.offer(share); share {
		if adopted, ok := w.adopt(); ok {
			plans = append(plans, adopted)
		}
	}
	plans = slices.DeleteFunc(plans, func(p plan) bool { return !p.exists() })
	slices.SortStableFunc(plans, func(a, b plan) int { return cmp.Compare(b.reduction, a.reduction) })
	plans = slices.CompactFunc(plans, func(a, b plan) bool { return math.Abs(a.reduction-b.reduction) <= 1e-10*math.Abs(a.reduction) })
	if !w.windowed() { // a window would lack most of their sites
		w.elite = slices.Clone(plans[:min(len(plans), mostElite)])
	}
	return plans[:min(len(plans), count)]
}

// withMirrors adds the better plans with a loaded round trip driven the other way.
func (w *Worker) withMirrors(plans []plan) []plan {
	for i := range (len(plans) + 1) / 2 {
		route := w.below(len(w.problem.Robots))
		if robot := &w.problem.Robots[route]; robot.SampleMass > 0 && robot.Start == robot.End {
			mirror := plans[i].clone()
			visits := mirror.routes[route].visits
			slices.Reverse(visits[1 : len(visits)-1])
			plans = append(plans, mirror)
		}
	}
	return plans
}

// enter makes a plan the present one, or a new plan if it does not exist, and reports whether it could.
func (w *Worker) enter(p *plan) bool {
	if !p.exists() {
		if w.clock.steps += 4; w.start(true, true) {
			return true
		}
		p = &w.record
	}
	if !w.load(p) || !w.refocus(p.reduction, 0) {
		return false
	}
	if w.best.reduction = math.Inf(-1); w.feasible() {
		w.save(&w.best)
	}
	return true
}

// span is the first and the last value of a setting.
type span struct{ first, last float64 }

// cool does work at a falling temperature, and with an ever finer focus, until the run's progress reaches until.
func (w *Worker) cool(until float64, temperature, fineness span, work func(steps int, temperature float64)) {
	from := w.clock.progress()
	for now, batches := from, 0; now < until && w.tracking; now, batches = w.clock.progress(), batches+1 {
		cooled, moved := (now-from)/(until-from), w.life <= 0
		if batches%batchesPerOffer == batchesPerOffer-1 || moved {
			w.offer(false)
			w.reserveTime(&w.best)
		}
		if moved {
			if batches = 0; !w.refocus(w.reduction(), fineness.first+(fineness.last-fineness.first)*cooled) {
				return
			}
		}
		if batches%batchesPerPrice == 0 {
			w.reprice()
		}
		steps := int64(batch)
		if total := w.clock.effort.Steps; total > 0 {
			steps = min(steps, total-w.clock.steps, 1+total/batch)
		}
		work(int(steps), temperature.first*math.Pow(temperature.last/temperature.first, cooled))
		w.clock.steps += steps
		w.life -= batch
	}
}
