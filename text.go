package lipp

import (
	"io"

	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// WritePlan writes for people a plan that [Solve] or [Replan] made: its stops, what it gains, and what is proven about it.
func WritePlan(w io.Writer, m *mission.Mission, made *plan.Plan) error {
	return readable.Plan(w, m, made)
}

// WriteCheck writes for people what [Check] returned: the plan's true figures, and all that is wrong with it.
func WriteCheck(w io.Writer, m *mission.Mission, rescored *plan.Plan) error {
	return readable.Check(w, m, rescored)
}
