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

// Options steer [Solve].
type Options struct {
	// TimeLimit ends the search.
	TimeLimit time.Duration
}

// Solve plans a mission.
func Solve(ctx context.Context, m *mission.Mission, options Options) (*plan.Plan, error) {
	deadline := time.Now().Add(options.TimeLimit)
	p, err := compile.Problem(ctx, m)
	if err != nil {
		return nil, err
	}
	result, err := solve.Run(ctx, p, solve.Options{Deadline: deadline})
	if err != nil {
		return nil, err
	}
	made, _ := compile.Plan(m, p, result)
	return made, nil
}
