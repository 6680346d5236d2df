// Package lipp plans routes for robots that collect physical samples, and proves how good the plans are.
//
// Load a mission with package mission, or build one in code, then call [Solve]. [Check] rescores any plan.
// Bad input of any kind gives a [*mission.Error].
package lipp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// InfeasibleError is the error for a mission that is proven to have no plan. Its field Reason says why.
type InfeasibleError = solve.Infeasible

// ErrNoPlan means that a search ended with neither a plan nor a proof that none exists.
var ErrNoPlan = solve.ErrNoPlan

// Solve plans a mission. It returns at a proof, at a limit of options or when ctx ends, with the best plan so far.
// The end of ctx is an error only if there is no plan yet.
//
// Each plan is rescored from the definitions before it is returned. Only one made by a baseline can break
// a limit of the mission, which its Breaches then say.
func Solve(ctx context.Context, m *mission.Mission, options Options) (*plan.Plan, error) {
	options.Method = cmp.Or(options.Method, Auto)
	if err := options.validate(); err != nil {
		return nil, err
	}
	search := options.search()
	var legsDue time.Time
	if options.Work == 0 && options.Method != MIQP && !options.Method.isBaseline() {
		legsDue = search.Deadline
	}
	p, err := compileBy(ctx, m, legsDue)
	if err != nil {
		return nil, err
	}
	if options.Progress != nil {
		search.Progress = progressOf(m, options.Progress)
	}
	if options.Start != nil {
		p = compile.WithLinesOf(m, p, options.Start)
	}
	run := planAware
	if options.Method.isBaseline() {
		run = planBaseline
	}
	made, err := run(ctx, m, p, &options, search)
	if options.Method == MIQP || options.Method.isBaseline() {
		err = solve.Confirmed(ctx, p, search, err)
	}
	if errors.Is(err, ErrNoPlan) && ctx.Err() != nil {
		return nil, fmt.Errorf("%w: %w", err, ctx.Err())
	} else if err != nil {
		return nil, err
	}
	made.Method = string(options.Method)
	made.Warnings = append(made.Warnings, compile.Unreachable(p)...)
	if solve.OnCoarseLegs(p) {
		made.Warnings = append(made.Warnings, "to keep the time limit, the lines over the map are coarse; a longer limit gives cheaper lines and a tighter bound")
	}
	return made, nil
}

func compileValid(ctx context.Context, m *mission.Mission) (*problem.Problem, error) {
	return compileBy(ctx, m, time.Time{})
}

func compileBy(ctx context.Context, m *mission.Mission, deadline time.Time) (*problem.Problem, error) {
	if m == nil {
		return nil, fault.New("", "the mission is nil")
	}
	if err := m.Validate(); err != nil {
		return nil, err
	}
	return compile.ProblemBy(ctx, m, deadline)
}
