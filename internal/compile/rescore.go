package compile

import (
	"fmt"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Rescore returns the given plan with every figure recomputed, and with all that is wrong with it in Breaches.
func Rescore(m *mission.Mission, p *problem.Problem, given *plan.Plan) *plan.Plan {
	solution, strangers := knownStops(m, given)
	rescored, _ := Plan(m, p, solve.Result{Solution: solution, Bound: given.LowerBound, Proven: given.Status == plan.Optimal, Stopped: solve.Reason(given.Stopped)})
	rescored.Method = given.Method
	rescored.Breaches = append(strangers, rescored.Breaches...)
	return rescored
}

func breach(robot string, rule problem.Rule, format string, args ...any) plan.Breach {
	return plan.Breach{Robot: robot, Rule: string(rule), Message: fmt.Sprintf(format, args...)}
}
