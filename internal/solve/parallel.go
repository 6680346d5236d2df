package solve

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/lns"
	"github.com/lipp-planner/lipp/internal/solve/teamexact"
)

// runInParallel runs the searches on all threads, and shares out the time by the clock.
func (r *run) runInParallel(ctx context.Context) {
	leader := &thread{provers: provers{run: r}}
	if leader.proveQuickly(ctx, loneNodes); r.closeEnough() {
		return
	}
	var others sync.WaitGroup
	for index := 1; index < r.options.Threads; index++ {
		others.Go(func() {
			r.routeSearch() // while the leader prepares the heuristic
			(&thread{provers: provers{run: r}, index: index}).search(ctx)
		})
	}
	if leader.proveQuickly(ctx, quickNodes-loneNodes); r.closeEnough() {
		r.stop()
	} else {
		leader.search(ctx)
	}
	others.Wait()
}

// thread is one goroutine of a run. The first one also does what is done only once.
type thread struct {
	provers
	index    int
	improver improver
}

const (
	shortestSlice = 2 * time.Millisecond
	// loneNodes is the part of quickNodes that passes before other threads are worth waking.
	loneNodes = 150
)

func (r *thread) search(ctx context.Context) {
	r.improver = r.improvers()(r.options.Seed<<10 + uint64(r.index))
	r.improver.Run(ctx, r.store, lns.Effort{Steps: min(warmUpSteps, int64(10_000/r.problem.Sites()))})
	if r.over(ctx) {
		return
	}
	r.checkRequired(ctx)
	if r.alternate(ctx); r.index == 0 && !r.over(ctx) {
		r.bound(ctx)
	}
	for !r.over(ctx) {
		// Without a deadline, or if the run may end early, the annealings grow. Otherwise one takes all the time.
		slice := r.timeSlice(2)
		if !r.mayEndEarly() && !r.options.Deadline.IsZero() {
			slice = time.Until(r.options.Deadline)
		}
		r.improve(ctx, slice)
	}
}

// bound does what can be done for the bound of a problem that no search which can be paused suits.
func (r *thread) bound(ctx context.Context) {
	r.relaxBriefly(ctx)
	if !r.teamProofs() || r.over(ctx) {
		return
	}
	// The team search cannot be paused, and says what it has proven only when it ends.
	work := int64(0)
	if !r.options.Deadline.IsZero() && r.options.Method != Exact {
		share := 0.7
		if r.options.Threads == 1 {
			share = 0.5
		}
		work = max(1, int64(share*float64(time.Until(r.options.Deadline))))
	}
	teamexact.Run(ctx, r.problem, r.store, work)
}

// relaxBriefly spends at most a quarter of one thread's time on the relaxation.
func (r *thread) relaxBriefly(ctx context.Context) {
	if !r.options.Deadline.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(r.options.Deadline)/4)
		defer cancel()
	}
	r.relax(ctx)
}

// alternate gives time slices of growing length to the heuristic and to the exact searches, for as long as one of those suits.
// They get most of each slice if a proof is likely.
func (r *thread) alternate(ctx context.Context) {
	for before := math.Inf(1); !r.over(ctx); {
		chosen := r.choose()
		if len(chosen) == 0 {
			return
		}
		best, variance := r.store.Best()
		growth, heuristicShare, improving := 0.5, 0.06, variance < before*(1-1e-4)
		switch likely := r.proofIsLikely(best); {
		case r.options.Method == Exact:
			heuristicShare = 0
		case !likely && improving:
			growth, heuristicShare = 1.5, 0.85
		case !likely:
			growth, heuristicShare = 1.5, 0.7
		case improving || time.Since(r.began) < 20*shortestSlice:
			heuristicShare = 0.3
		}
		if before = variance; r.index == 0 && time.Since(r.began) > 20*shortestSlice && (heuristicShare > 0.5 || r.problem.Sites() > sitesForBoth && r.problem.Objective.Targets() > sitesForBoth) {
			r.relaxBriefly(ctx)
		}
		slice := r.timeSlice(growth)
		forHeuristic := time.Duration(heuristicShare * float64(slice))
		for _, prover := range chosen {
			proving, cancel := context.WithTimeout(ctx, (slice-forHeuristic)/time.Duration(len(chosen)))
			prover.Run(proving, math.MaxInt64)
			cancel()
		}
		if forHeuristic > 0 && !r.over(ctx) {
			r.improve(ctx, forHeuristic)
		}
	}
}

// proofIsLikely goes by the best route's sampling stops, since the search's tree is about that deep.
// The gap alone would mislead: on light missions it stays wide until just before the proof.
func (r *thread) proofIsLikely(best problem.Solution) bool {
	const fewStops, someStops, manyStops, fewTargets = 20, 30, 50, 10
	stops := 0
	for _, stop := range slices.Concat(best...) {
		stops += min(stop.Samples, 1)
	}
	// With few targets only a few of the stops matter, and the bounds settle the others.
	return stops <= fewStops || r.problem.Sites() <= someStops || stops <= manyStops && r.problem.Objective.Targets() <= fewTargets
}

// timeSlice returns the given multiple of the time so far, or all that is left if little would remain after it.
func (r *thread) timeSlice(growth float64) time.Duration {
	slice := max(shortestSlice, time.Duration(growth*float64(time.Since(r.began))))
	if left := time.Until(r.options.Deadline); !r.options.Deadline.IsZero() && left < 2*slice {
		return left
	}
	return slice
}

func (r *thread) improve(ctx context.Context, slice time.Duration) {
	until := time.Now().Add(slice)
	r.improver.Run(ctx, r.store, lns.Effort{Deadline: until})
	if !r.options.Deadline.IsZero() && r.options.Deadline.Sub(until) < shortestSlice && time.Until(until) < 50*shortestSlice {
		r.stop() // too little is left for another annealing
	}
}
