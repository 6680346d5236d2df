package solve

import (
	"context"
	"math"
	"sync"
	"time"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/bound"
	"github.com/lipp-planner/lipp/internal/solve/exact"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/solve/ways"
)

// run is one call of Run.
type run struct {
	problem *problem.Problem
	options Options
	store   *incumbent.Store
	began   time.Time
	stop    context.CancelFunc

	// The searches are prepared when first needed: small missions are often proven without the heuristic.
	prover    func() *exact.Search // gives nil if the problem is not for it
	improvers func() func(seed uint64) improver
	ways      ways.Set // nil until the improvers are prepared
	relaxed   sync.Once
}

// begin puts the given solutions, and the barest one, in the store.
func (r *run) begin(ctx context.Context) error {
	// Even with no time left, a moment is spent on having some plan to return.
	const grace = 100 * time.Millisecond
	graceful, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })()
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

func (r *run) search(ctx context.Context) {
	r.improvers = sync.OnceValue(func() func(uint64) improver { return r.newImprovers(ctx) })
	r.prover = sync.OnceValue(func() *exact.Search {
		if r.options.Method == Heuristic {
			return nil
		}
		// A hair less than the gap, so that rounding never leaves the reported one above it.
		return exact.New(ctx, r.problem, r.store, r.options.Gap*(1-1e-9))
	})
	if r.options.Progress != nil || r.options.Gap > 0 && !r.repeatable() {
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

// closeEnough reports whether the best solution is proven, or proven to be within the gap.
func (r *run) closeEnough() bool {
	variance := r.store.Variance()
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
