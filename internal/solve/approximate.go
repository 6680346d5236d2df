package solve

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/bound"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/travel"
)

// Unproven is the error for a problem that has no solution on the legs that were found, though the ground may
// allow cheaper ones. It is an ErrNoPlan.
type Unproven struct{ Reason string }

func (e *Unproven) Error() string {
	return "no plan was found, though other lines over the ground may allow one: " + e.Reason
}

func (*Unproven) Unwrap() error { return ErrNoPlan }

// optimistic returns the problem on legs that no line over the ground beats, or nil if its own legs are such.
func optimistic(p *problem.Problem) *problem.Problem {
	relaxed, differs, networks := *p, false, map[travel.Network]travel.Network{}
	relaxed.Robots = slices.Clone(p.Robots)
	for i, robot := range p.Robots {
		if approximate, ok := robot.Network.(travel.Approximate); ok && networks[robot.Network] == nil {
			networks[robot.Network] = approximate.Optimistic()
		}
		if network := networks[robot.Network]; network != nil {
			relaxed.Robots[i].Network, differs = network, true
		}
	}
	if !differs {
		return nil
	}
	return &relaxed
}

// Confirmed returns err, unless that is an [Infeasible] which rests on legs that need not be the cheapest.
// That stands only if a short search finds the optimistic legs infeasible too, and otherwise becomes [Unproven].
func Confirmed(ctx context.Context, p *problem.Problem, options Options, err error) error {
	const work, longest = 5000, 5 * time.Second
	infeasible, ok := errors.AsType[*Infeasible](err)
	if !ok {
		return err
	}
	relaxed := optimistic(p)
	if relaxed == nil {
		return err
	}
	short := Options{Work: work, Threads: 1, Precision: options.Precision, Deadline: time.Now().Add(longest)}
	if short.Precision == 0 {
		short.Gap = 1 // Any solution settles it.
	}
	_, again := runOnLegs(ctx, relaxed, short)
	if _, proven := errors.AsType[*Infeasible](again); proven {
		return err
	}
	return &Unproven{infeasible.Reason}
}

// OnCoarseLegs reports whether a robot's legs were found in a hurry.
func OnCoarseLegs(p *problem.Problem) bool {
	return slices.ContainsFunc(p.Robots, func(robot problem.Robot) bool {
		approximate, ok := robot.Network.(travel.Approximate)
		return ok && approximate.Coarse()
	})
}

// runOnCoarseLegs is runOnLegs with a bound that holds for any legs. What the search itself proves holds only for the coarse ones.
func runOnCoarseLegs(ctx context.Context, p *problem.Problem, options Options) (Result, error) {
	const boundShare = 8 // of the time that is left, one part in so many
	deadline := options.Deadline
	if !deadline.IsZero() {
		options.Deadline = deadline.Add(-max(0, time.Until(deadline)/boundShare))
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline)
		defer cancel()
	}
	if report := options.Progress; report != nil {
		options.Progress = func(now Result) { report(Result{Solution: now.Solution, Variance: now.Variance}) }
	}
	options.Gap = 0
	result, err := runOnLegs(ctx, p, options)
	if err != nil {
		return result, err
	}
	relaxed := optimistic(p)
	store := incumbent.New(relaxed)
	store.Offer(result.Solution)
	bound.Run(ctx, relaxed, store)
	if result.Bound, result.Proven, result.FewestSamples = min(store.Bound(), result.Variance), false, 0; result.Stopped == ByProof {
		result.Stopped = ByTime
	}
	return result, nil
}
