// Package lipp plans routes for robots that collect physical samples, and proves how good the plans are.
//
// Load a mission with package mission, then call [Solve]. [Check] rescores any plan.
package lipp

import (
	"context"
	"time"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Solve plans a mission.
func Solve(ctx context.Context, m *mission.Mission, options Options) (*plan.Plan, error) {
	search := solve.Options{Method: solve.Method(options.Method), Work: options.Work, Gap: options.Gap, Seed: options.Seed, Threads: options.Threads}
	if options.TimeLimit > 0 {
		search.Deadline = time.Now().Add(options.TimeLimit)
	}
	p, err := compile.Problem(ctx, m)
	if err != nil {
		return nil, err
	}
	result, err := solve.Run(ctx, p, search)
	if err != nil {
		return nil, err
	}
	made, _ := compile.Plan(m, p, result)
	return made, nil
}

// Check returns the given plan with every figure recomputed, and with all that is wrong with it in Breaches.
func Check(ctx context.Context, m *mission.Mission, given *plan.Plan) (*plan.Plan, error) {
	p, err := compile.Problem(ctx, m)
	if err != nil {
		return nil, err
	}
	return compile.Rescore(m, p, given), nil
}
