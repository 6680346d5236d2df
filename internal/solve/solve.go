// Package solve runs the searches together on a problem, and decides when to stop.
package solve

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"github.com/lipp-planner/lipp/internal/exact"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/search"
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
	// Work ends the run after so many steps, unless it is 0, and makes it repeatable.
	// A run on one thread without a deadline is repeatable too.
	Work int64
	// Gap ends the run once the plan is proven to be within this share of the optimum.
	Gap     float64
	Seed    uint64
	Threads int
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
	Stopped         Reason // empty while the run goes on
}

// Infeasible is the error for a problem that is proven to have no solution.
type Infeasible struct{ Reason string }

func (e *Infeasible) Error() string { return "no plan exists: " + e.Reason }

// ErrNoPlan means that the run ended with neither a solution nor a proof that none exists.
var ErrNoPlan = errors.New("the search ended before it found a plan")

// Run searches until a limit of options or the end of ctx, and returns the best solution so far.
func Run(ctx context.Context, p *problem.Problem, options Options) (Result, error) {
	if !options.Deadline.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, options.Deadline)
		defer cancel()
	}
	board := search.NewBoard(p)
	bare, err := bareRoutes(context.WithoutCancel(ctx), p)
	if err != nil {
		return Result{}, err
	}
	for _, start := range append(options.Starts, bare) {
		if len(start) == len(p.Robots) {
			board.Offer(start)
		}
	}
	if prover := exact.New(p, board, options.Gap); prover != nil {
		prover.Worker().Run(ctx, cmp.Or(options.Work, math.MaxInt64))
	}
	result := Result{Bound: board.Bound(), Proven: board.Proven(), Stopped: ByTime}
	if result.Solution, result.Variance = board.Best(); result.Solution == nil {
		return Result{}, ErrNoPlan
	}
	if result.Proven {
		result.Stopped = ByProof
	}
	return result, nil
}
