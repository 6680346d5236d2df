package lipp

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/paper/baseline"
	"github.com/lipp-planner/lipp/internal/paper/miqp"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// startPassedOver begins the warning of an Options.Start that breaks a limit.
const startPassedOver = "the plan to start from was passed over: "

// planAware runs a method that counts the load, and lets no plan through that the evaluator rejects.
func planAware(ctx context.Context, m *mission.Mission, p *problem.Problem, options *Options, search solve.Options) (*plan.Plan, error) {
	run := solve.Run
	if options.Method == MIQP {
		run = miqp.Solve
	}
	late := !search.Deadline.IsZero() && time.Now().After(search.Deadline)
	var warnings []string
	if options.Start != nil {
		start, err := compile.Solution(p, options.Start)
		if err != nil {
			return nil, err
		}
		if traced := p.Trace(start); !traced.Valid() {
			warnings = append(warnings, startPassedOver+traced.Breaches[0].Message)
		}
		search.Starts = append(search.Starts, start)
	}
	search.Precision = compile.VarianceFor(m, options.Precision)
	result, err := run(ctx, p, search)
	if err != nil {
		return nil, compile.WordPrecision(m, err)
	}
	made, _ := compile.Plan(m, p, result)
	made.Warnings = append(made.Warnings, warnings...)
	compile.NotePrecision(made, options.Precision, result)
	if !made.Valid() {
		return nil, fmt.Errorf("a bug in lipp: the method %s found a plan that breaks a rule (%s)", options.Method, made.Breaches[0])
	}
	if late && made.Status != plan.Optimal {
		made.Warnings = append(made.Warnings, "loading and preparing the mission used up the time limit; give a longer one for a better plan")
	}
	return made, nil
}

// planBaseline runs a method that ignores the load. It solves another problem, so its plan is never called optimal.
func planBaseline(ctx context.Context, m *mission.Mission, p *problem.Problem, options *Options, search solve.Options) (*plan.Plan, error) {
	run := baseline.CIPP
	if options.Method == Greedy {
		run = baseline.Greedy
	}
	result, err := run(ctx, p, baseline.Options(options.Baseline), search)
	if err != nil {
		return nil, err
	}
	result.Proven = false
	if result.Stopped == solve.ByProof {
		result.Stopped = solve.Done
	}
	made, _ := compile.Plan(m, p, result.Result)
	made.Baseline = &plan.Baseline{Samples: cmp.Or(options.Baseline.Samples, p.Robots[0].MaxSamples)}
	if !math.IsInf(result.Distance, 1) {
		made.Baseline.Distance = result.Distance
	}
	return made, nil
}
