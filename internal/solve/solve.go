// Package solve runs the searches together on a problem, and decides when to stop.
package solve

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"time"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
)

// Method chooses the searches that run.
type Method string

// The methods of this package.
const (
	Auto      Method = "auto"
	Exact     Method = "exact"
	Heuristic Method = "heuristic"
)

// Options steer a run. With the zero value it runs Auto on all cores until it has a proof.
type Options struct {
	Method Method
	// Deadline ends the run, unless it is zero.
	Deadline time.Time
	// Work ends the run after so many steps, unless it is 0, and makes it repeatable, for which it keeps to one thread.
	// A run on one thread without a deadline is repeatable too.
	Work int64
	// Gap ends the run once the plan is proven to be within this share of the optimum.
	Gap     float64
	Seed    uint64
	Threads int
	// Precision, unless it is 0, is a wanted value of the objective. The run then seeks the fewest samples that reach it,
	// and the least variance with so many.
	Precision float64
	// Starts are solutions to begin from. Invalid ones are passed over.
	Starts []problem.Solution
	// Progress, if set, is called now and then, never twice at once.
	Progress func(Result)
}

// Reason says why a run ended.
type Reason string

// The reasons for which a run ends.
const (
	ByProof     Reason = "proof"
	ByGap       Reason = "gap"
	ByTime      Reason = "time"
	ByWork      Reason = "work"
	ByInterrupt Reason = "interrupt"
	// Done is for methods that simply finish, such as the greedy baseline.
	Done Reason = "done"
)

// Result is the best solution with what is known about it.
type Result struct {
	Solution problem.Solution
	// Variance is the evaluator's. No solution goes below Bound.
	Variance, Bound float64
	Proven          bool
	// FewestSamples is, with Options.Precision, a number of samples below which no solution reaches it.
	// Bound then holds for the solutions with no more samples than this one, and Proven also says that none has fewer.
	FewestSamples int
	Stopped       Reason // empty while the run goes on
}

// Infeasible is the error for a problem that is proven to have no solution.
type Infeasible struct {
	Reason string
	// Wanted is Options.Precision if that is what cannot be reached, and Least then a variance that no solution goes below.
	Wanted, Least float64
}

func (e *Infeasible) Error() string { return "no plan exists: " + e.Reason }

// ErrNoPlan means that the run ended with neither a solution nor a proof that none exists.
var ErrNoPlan = errors.New("the search ended before it found a plan")

// Run searches until a limit of options or the end of ctx, and returns the best solution so far.
func Run(ctx context.Context, p *problem.Problem, options Options) (Result, error) {
	if deadline, set := ctx.Deadline(); set && (options.Deadline.IsZero() || deadline.Before(options.Deadline)) {
		options.Deadline = deadline
	}
	options.Threads = min(cmp.Or(options.Threads, math.MaxInt), runtime.GOMAXPROCS(0))
	search := runOnLegs
	if OnCoarseLegs(p) {
		search = runOnCoarseLegs
	}
	result, err := search(ctx, p, options)
	return result, Confirmed(ctx, p, options, err)
}

// runOnLegs is Run for the problem's legs as they are.
func runOnLegs(ctx context.Context, p *problem.Problem, options Options) (Result, error) {
	if options.Precision > 0 {
		return runToPrecision(ctx, p, options)
	}
	r := &run{problem: p, options: options, store: incumbent.New(p)}
	result, err := r.solve(ctx)
	if err != nil {
		return Result{}, err
	}
	return r.tidied(result), nil
}
