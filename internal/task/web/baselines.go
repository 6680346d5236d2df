package web

import (
	"context"
	"math"
	"time"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/paper/baseline"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// baselineTime bounds each baseline, so that they leave the cores to the plan.
const baselineTime = 2 * time.Second

type baselinePlan struct {
	Method string     `json:"method"`
	Plan   *plan.Plan `json:"plan,omitempty"`
	// Reason says why there is no plan.
	Reason string `json:"reason,omitempty"`
	name   string
}

func planBaselines(ctx context.Context, m *mission.Mission, p *problem.Problem, seed uint64) []baselinePlan {
	planWith := func(method, name string, run func(context.Context, *problem.Problem, baseline.Options, solve.Options) (baseline.Result, error)) baselinePlan {
		result, err := run(ctx, p, baseline.Options{}, solve.Options{Seed: seed, Threads: 1, Deadline: time.Now().Add(baselineTime)})
		if err != nil {
			return baselinePlan{Method: method, Reason: err.Error(), name: name}
		}
		made, _ := compile.Plan(m, p, solve.Result{Solution: result.Solution, Stopped: solve.Done})
		made.Method, made.Baseline = method, &plan.Baseline{Samples: p.Robots[0].MaxSamples}
		if !math.IsInf(result.Distance, 1) {
			made.Baseline.Distance = result.Distance
		}
		return baselinePlan{Method: method, Plan: made, name: name}
	}
	return []baselinePlan{planWith("cipp", "C-IPP", baseline.CIPP), planWith("greedy", "Greedy", baseline.Greedy)}
}

// compared is a row of the table that sets the baselines beside the plan.
type compared struct {
	Name, Error, Energy string
	// Fault says why a baseline's plan cannot be driven, or why it has none.
	Fault string
	Over  bool
}

func comparison(m *mission.Mission, u *update) []compared {
	if u.Baselines == nil {
		return nil
	}
	var rows []compared
	for _, b := range append([]baselinePlan{{name: "lipp", Plan: u.Plan}}, u.Baselines...) {
		row := compared{Name: b.name, Error: "–", Energy: "–", Fault: b.Reason}
		if p := b.Plan; p != nil {
			route := &p.Routes[0]
			row.Error, row.Energy = readable.Overall(m).Text(p.TypicalError), readable.UnitsOf(m, 0, route).Energy.Text(route.Energy)
			if row.Over = p.OverBudget; row.Over {
				row.Fault = "over the energy budget"
			} else if !p.Valid() {
				row.Fault = p.Breaches[0].Message
			}
		}
		rows = append(rows, row)
	}
	return rows
}
