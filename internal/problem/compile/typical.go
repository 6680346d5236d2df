package compile

import (
	"math"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// TotalWeight returns the sum of the targets' weights: a variance of the objective is so many times a typical error's square.
func TotalWeight(m *mission.Mission) float64 {
	_, weights := Targets(m)
	total := 0.0
	for _, weight := range weights {
		total += weight
	}
	return total
}

func setTypicalErrors(m *mission.Mission, _ *problem.Problem, _ problem.Solution, made *plan.Plan) {
	if total := TotalWeight(m); total > 0 {
		made.PriorTypicalError, made.TypicalError = math.Sqrt(made.PriorVariance/total), math.Sqrt(made.PosteriorVariance/total)
	}
}
