package lipp

import (
	"context"
	"errors"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Check rescores a plan from its sites, samples and hand-overs alone. It returns a plan with the true figures,
// whose Breaches list every rule that the given one breaks and every figure that it reports wrongly.
//
// Check runs no search. The status and the bound are the given plan's, unless something speaks against them.
func Check(ctx context.Context, m *mission.Mission, given *plan.Plan) (*plan.Plan, error) {
	m, p, err := compileFor(ctx, m, given)
	if err != nil {
		return nil, err
	}
	return compile.Rescore(m, p, given), nil
}

// Rescore is [Check] for a plan that must be the mission's own. If the mission lacks one of its sites or robots,
// that is a [*mission.Error] whose Place is "routes".
func Rescore(ctx context.Context, m *mission.Mission, given *plan.Plan) (*plan.Plan, error) {
	_, rescored, err := rescoreOwn(ctx, m, given)
	return rescored, err
}

// rescoreOwn is Rescore that also returns the mission on the plan's plane.
func rescoreOwn(ctx context.Context, m *mission.Mission, given *plan.Plan) (*mission.Mission, *plan.Plan, error) {
	m, p, err := compileFor(ctx, m, given)
	if err != nil {
		return nil, nil, err
	}
	if _, err := compile.Solution(p, given); err != nil {
		if bad, ok := errors.AsType[*fault.Error](err); ok {
			bad.Place = "routes"
		}
		return nil, nil, err
	}
	return m, compile.Rescore(m, p, given), nil
}

// compileFor returns the mission on the plane of a saved plan, and its problem.
func compileFor(ctx context.Context, m *mission.Mission, given *plan.Plan) (*mission.Mission, *problem.Problem, error) {
	if given == nil {
		return nil, nil, fault.New("", "the plan is nil")
	}
	m = compile.MissionOf(m, given)
	p, err := compileValid(ctx, m)
	return m, p, err
}

// warningsOf returns a rescored plan's warnings, and one for each breach.
func warningsOf(rescored *plan.Plan) []string {
	warnings := slices.Clone(rescored.Warnings)
	for _, breach := range rescored.Breaches {
		warnings = append(warnings, "the plan fails its check: "+breach.String())
	}
	return warnings
}
