package solve

import (
	"context"
	"errors"
	"math"
	"sync"
	"time"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/bound"
	"github.com/lipp-planner/lipp/internal/solve/exact"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/solve/sets"
	"github.com/lipp-planner/lipp/internal/solve/ways"
)

// run is one search of one problem.
type run struct {
	problem *problem.Problem
	options Options
	store   *incumbent.Store
	// goal, unless it is 0, ends the run once a solution reaches it or the bound is above it.
	goal  float64
	began time.Time
	used  int64 // the steps of work of a repeatable run
	stop  context.CancelFunc

	// The searches are prepared when first needed: small missions are often proven without the heuristic.
	// Each exact one is nil if the problem is not for it.
	routeSearch func() *exact.Search
	setSearch   func() *sets.Search
	improvers   func() func(seed uint64) improver
	ways        ways.Set // nil until the improvers are prepared
	relaxed     sync.Once

	requiredChecked sync.Once
	whyInfeasible   string
}

// solve searches until a limit of the options or the end of ctx.
func (r *run) solve(ctx context.Context) (Result, error) {
	searching, stop := context.WithCancel(ctx)
	if !r.options.Deadline.IsZero() {
		stop()
		searching, stop = context.WithDeadline(ctx, r.options.Deadline)
	}
	defer stop()
	r.began, r.stop = time.Now(), stop
	if err := r.begin(searching); err != nil {
		return Result{}, err
	}
	r.search(searching)
	result := r.result()
	switch {
	case result.Solution == nil && result.Proven:
		if r.checkRequired(ctx); r.whyInfeasible == "" {
			r.whyInfeasible = conflictOfLimits(r.problem)
		}
		return Result{}, &Infeasible{Reason: r.whyInfeasible}
	case result.Solution == nil:
		return Result{}, ErrNoPlan
	case result.Proven:
		result.Stopped = ByProof
	case r.closeEnough():
		result.Stopped = ByGap
	default:
		result.Stopped = r.limitReached(ctx)
	}
	return r.withoutRepeats(result), nil
}

// limitReached says what has ended a run that had more to do.
func (r *run) limitReached(ctx context.Context) Reason {
	switch {
	case errors.Is(ctx.Err(), context.Canceled):
		return ByInterrupt
	case r.options.Work > 0 && (r.options.Deadline.IsZero() || time.Now().Before(r.options.Deadline)):
		return ByWork
	}
	return ByTime
}

// begin puts the given solutions, and the barest one, in the store.
func (r *run) begin(ctx context.Context) error {
	if reason := contradiction(r.problem); reason != "" {
		return &Infeasible{Reason: reason}
	}
	// Even with no time left, a moment is spent on having some plan to return.
	graceful, release := withGrace(ctx, func(error) time.Duration { return 100 * time.Millisecond })
	defer release()
	bare, err := bareRoutes(graceful, r.problem)
	for _, start := range r.options.Starts {
		if len(start) == len(r.problem.Robots) {
			r.store.Offer(start)
		}
	}
	if bare != nil {
		r.store.Offer(bare)
	}
	return err
}

// withGrace returns a context that outlives ctx by a time that depends on why ctx ended.
func withGrace(ctx context.Context, grace func(error) time.Duration) (graceful context.Context, release func()) {
	graceful, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(grace(ctx.Err()), cancel) })
	return graceful, func() { stop(); cancel() }
}

func (r *run) search(ctx context.Context) {
	r.improvers = sync.OnceValue(func() func(uint64) improver { return r.newImprovers(ctx) })
	// A hair less than the gap, so that rounding never leaves the reported one above it.
	gap := r.options.Gap * (1 - 1e-9)
	r.setSearch = sync.OnceValue(func() *sets.Search { return sets.New(ctx, r.problem, r.store, gap) })
	r.routeSearch = sync.OnceValue(func() *exact.Search {
		if r.options.Method == Heuristic {
			return nil
		}
		return exact.New(ctx, r.problem, r.store, gap)
	})
	if r.options.Progress != nil || r.mayEndEarly() && !r.repeatable() {
		defer r.watch(ctx)()
	}
	if r.repeatable() {
		r.takeTurns(ctx)
	} else {
		r.runInParallel(ctx)
	}
}

func (r *run) repeatable() bool {
	return r.options.Work > 0 || r.options.Threads == 1 && r.options.Deadline.IsZero()
}

// watch reports progress, and stops a parallel run that has come within the gap. The function that it returns ends it.
func (r *run) watch(ctx context.Context) func() {
	const interval = 20 * time.Millisecond
	ctx, cancel := context.WithCancel(ctx)
	var watcher sync.WaitGroup
	watcher.Go(func() {
		ticker := time.NewTicker(interval)
		defer ticker.Stop()
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
			}
			if now := r.result(); now.Solution != nil && r.options.Progress != nil {
				r.options.Progress(now)
			}
			if !r.repeatable() && r.closeEnough() {
				r.stop()
			}
		}
	})
	return func() {
		cancel()
		watcher.Wait()
	}
}

// mayEndEarly reports whether less than a proof can end the run.
func (r *run) mayEndEarly() bool { return r.options.Gap > 0 || r.goal > 0 }

// closeEnough reports whether the best solution is proven, or proven to be within the gap, or the goal is settled.
func (r *run) closeEnough() bool {
	variance := r.store.Variance()
	if r.goal > 0 && !math.IsInf(variance, 1) && (variance <= r.goal || r.store.Bound() > r.goal) {
		return true
	}
	return r.store.Proven() || !math.IsInf(variance, 1) && r.store.Bound() >= variance*(1-r.options.Gap)
}

// over reports whether the run has ended, and ends it if there is nothing left to do.
func (r *run) over(ctx context.Context) bool {
	if r.closeEnough() {
		r.stop()
	}
	return ctx.Err() != nil
}

// relax raises the bound without searching, the first time that it is called.
func (r *run) relax(ctx context.Context) {
	r.relaxed.Do(func() { bound.Run(ctx, r.problem, r.store) })
}

func (r *run) result() Result {
	result := Result{Proven: r.store.Proven(), Bound: r.store.Bound()}
	result.Solution, result.Variance = r.store.Best()
	result.Bound = min(result.Bound, result.Variance)
	return result
}

// withoutRepeats spares the robots a second sample at a site when there is no noise for it to average out.
func (r *run) withoutRepeats(result Result) Result {
	if !r.problem.Objective.Noiseless() {
		return result
	}
	lighter := result.Solution.Clone()
	for _, route := range lighter {
		for i := range route {
			route[i].Samples = min(route[i].Samples, 1)
		}
	}
	if evaluation := r.problem.Evaluate(lighter); evaluation.Valid() && evaluation.Variance <= result.Variance+1e-11*r.store.Prior() {
		result.Solution, result.Variance = lighter, evaluation.Variance
	}
	return result
}
