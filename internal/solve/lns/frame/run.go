package frame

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
	w.Clock = Clock{ctx: ctx, effort: effort, began: time.Now(), grace: w.Grace, reserve: w.Clock.reserve}
	if w.nextOffer = 0; store != w.incumbent {
		w.incumbent, w.offered = store, math.Inf(-1)
	}
	defer w.offerLast()
	if adopted, ok := w.adopt(); ok {
		w.Record, w.offered = adopted, adopted.Reduction
	}
	if !w.begun || !w.Record.Exists() {
		w.firstPlan()
	}
	if w.begun = true; !w.Record.Exists() {
		return
	}
	if w.Clock.grace = 0; effort.Steps == 0 || effort.Steps > 1000 {
		w.offer(true)
	}
	w.tournament()
	w.lifetime += w.Clock.Steps
}

// firstPlan makes a plan worth driving, even if the run has no time left. The incumbent may be one without any samples.
func (w *Worker) firstPlan() {
	for tries := 0; !w.start(false, tries > 0); tries++ {
		if w.Clock.Steps++; w.Record.Exists() || tries >= firstTries && w.Clock.Progress() >= 1 {
			break
		}
	}
	w.keepRecord()
	clock := w.Clock
	anneal := func(steps int64) {
		if w.Clock.Steps, w.Clock.effort.Steps = 0, steps; steps > 0 && w.Record.Exists() && !w.Clock.Over() && w.Enter(&w.Record) {
			w.annealer.Anneal(!w.complete(&w.Record), 1)
			w.keepRecord()
			w.lifetime += steps
		}
	}
	for round := 0; round < completingRounds && !w.complete(&w.Record); round++ {
		anneal(completingSteps)
	}
	anneal(int64(min(w.params.FirstStepsPerStop*w.Record.stops(), w.params.FirstSteps)))
	w.Clock.Steps, w.Clock.effort = clock.Steps, clock.effort
}

// start makes a new plan the present one and the best of a new annealing, and reports whether it could.
func (w *Worker) start(variety, shuffle bool) bool {
	bare, allowed := w.barePlan()
	if w.Best.Reduction = math.Inf(-1); !allowed {
		return false
	}
	if w.loadByAnyWay(&bare); !w.annealer.Start(shuffle) {
		return false
	}
	// Should the time run out, the bare plan is better than none.
	w.save(&w.Best)
	w.Best.Reduction = -w.penalty * float64(w.missing)
	// One window may hold fewer sites than the budget pays for.
	for reduction, stops := w.Best.Reduction, 0; w.refocus(reduction, everywhere); reduction = w.Reduction() {
		w.save(&w.Best)
		if w.annealer.Construct(variety && stops == 0); !w.Windowed() {
			break
		}
		w.life = 0
		added := w.Stops() - stops
		if stops += added; added < w.params.FirstSites/3 {
			break
		}
		w.reserveTime(&w.Best)
	}
	return true
}

// tournament is successive halving. It anneals several plans, then the better ones among them again for longer
// and from cooler, and so on down to one.
func (w *Worker) tournament() {
	steps, stops := w.ExpectedSteps(), float64(w.Record.stops())
	// A record that has had little work, beside what is to come, is not worth staying close to.
	fresh := 8*float64(w.lifetime) < steps
	perStart := w.params.StepsPerStart * stops * (stops + 30)
	if w.Windowed() {
		perStart *= max(1, stops/float64(2*w.params.WindowStops)) // a window sees only so much of a long route
	}
	// More effort buys mostly more starts, and partly longer annealings.
	count, rounds := int(min(max(math.Pow(steps/perStart, 0.85), 1), mostStarts)), 1
	for left := count; left > 1; left = (left + culling - 1) / culling {
		rounds++
	}
	plans, from := make([]Plan, count), 0.0
	plans[0] = w.Record.Clone()
	defer func() { w.Elite = nil }()
	for round := range rounds {
		to := float64(round+2) / float64(rounds+1) // the first round has two shares
		for i := range plans {
			until, now := min(from+(to-from)*float64(i+1)/float64(len(plans)), 1), w.Clock.Progress()
			if now >= 1 {
				return
			}
			if now < until && w.Enter(&plans[i]) {
				w.annealer.Anneal(!plans[i].Exists() || round == 0 && fresh, until)
				plans[i] = w.Best.Clone()
				w.offer(false)
			}
		}
		if from, count = to, (count+culling-1)/culling; round < rounds-1 {
			plans = w.survivors(plans, count, rounds-1-round <= closingRounds)
		}
		if round == 0 && rounds > 2 && w.params.Mirrors {
			plans = w.withMirrors(plans)
		}
	}
}

// survivors returns so many of the best plans that differ, perhaps with the incumbent, and makes a few the elite.
func (w *Worker) survivors(plans []Plan, count int, share bool) []Plan {
	if w.offer(share); share {
		if adopted, ok := w.adopt(); ok {
			plans = append(plans, adopted)
		}
	}
	plans = slices.DeleteFunc(plans, func(p Plan) bool { return !p.Exists() })
	slices.SortStableFunc(plans, func(a, b Plan) int { return cmp.Compare(b.Reduction, a.Reduction) })
	plans = slices.CompactFunc(plans, func(a, b Plan) bool { return math.Abs(a.Reduction-b.Reduction) <= 1e-10*math.Abs(a.Reduction) })
	if !w.Windowed() { // a window would lack most of their sites
		w.Elite = slices.Clone(plans[:min(len(plans), mostElite)])
	}
	return plans[:min(len(plans), count)]
}

// withMirrors adds the better plans with a loaded round trip driven the other way.
func (w *Worker) withMirrors(plans []Plan) []Plan {
	for i := range (len(plans) + 1) / 2 {
		route := w.Below(len(w.Problem.Robots))
		if robot := &w.Problem.Robots[route]; robot.SampleMass > 0 && robot.Start == robot.End {
			mirror := plans[i].Clone()
			slices.Reverse(mirror.Routes[route][1 : len(mirror.Routes[route])-1])
			plans = append(plans, mirror)
		}
	}
	return plans
}

// Enter makes a plan the present one, or a new plan if it does not exist, and reports whether it could.
func (w *Worker) Enter(p *Plan) bool {
	if !p.Exists() {
		if w.Clock.Steps += 4; w.start(true, true) {
			return true
		}
		p = &w.Record
	}
	if !w.load(p) || !w.refocus(p.Reduction, 0) {
		return false
	}
	if w.Best.Reduction = math.Inf(-1); w.Feasible() {
		w.save(&w.Best)
	}
	return true
}

// Span is the first and the last value of a setting.
type Span struct{ First, Last float64 }

// Cool does work at a falling temperature, and with an ever finer focus, until the run's progress reaches until.
// work is told when the window has moved.
func (w *Worker) Cool(until float64, temperature, fineness Span, work func(steps int, temperature float64, moved bool)) {
	from := w.Clock.Progress()
	for now, batches := from, 0; now < until && w.Tracking; now, batches = w.Clock.Progress(), batches+1 {
		cooled, moved := (now-from)/(until-from), w.life <= 0
		if batches%batchesPerOffer == batchesPerOffer-1 || moved {
			w.offer(false)
			w.reserveTime(&w.Best)
		}
		if moved {
			if batches = 0; !w.refocus(w.Reduction(), fineness.First+(fineness.Last-fineness.First)*cooled) {
				return
			}
		}
		if batches%batchesPerPrice == 0 {
			w.annealer.Reprice()
		}
		steps := int64(batch)
		if total := w.Clock.effort.Steps; total > 0 {
			steps = min(steps, total-w.Clock.Steps, 1+total/batch)
		}
		work(int(steps), temperature.First*math.Pow(temperature.Last/temperature.First, cooled), moved)
		w.Clock.Steps += steps
		w.life -= batch
	}
}
