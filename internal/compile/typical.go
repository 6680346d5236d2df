package compile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// TotalWeight returns the sum of the targets' weights: a variance of the objective is so many times a typical error's square.
// Thresholds make the sum differ between fields, and it is then their weighted average.
func TotalWeight(m *mission.Mission) float64 {
	fields := m.AllFields()
	if !slices.ContainsFunc(fields, func(f mission.NamedField) bool { return f.Threshold != nil }) {
		_, weights := Targets(m)
		return floats.Sum(weights)
	}
	var total, shares float64
	for _, field := range fields {
		weights, _ := targetWeights(context.Background(), m, &field) // Problem has reported any failure.
		total, shares = total+field.Weight*floats.Sum(weights), shares+field.Weight
	}
	return total / shares
}

func setTypicalErrors(m *mission.Mission, p *problem.Problem, solution problem.Solution, made *plan.Plan) {
	if total := TotalWeight(m); total > 0 {
		made.PriorTypicalError, made.TypicalError = math.Sqrt(made.PriorVariance/total), math.Sqrt(made.PosteriorVariance/total)
	}
	for i, field := range m.AllFields()[:len(m.Fields)] {
		prior, posterior := objective.Prior(p.Objective[i]), objective.Posterior(p.Objective[i], solution.Counts(len(m.Sites)))
		own := plan.Field{Name: field.Name, PriorVariance: prior / field.Weight, PosteriorVariance: posterior / field.Weight}
		if total := floats.Sum(p.Objective[i].TargetWeights()); total > 0 {
			own.PriorTypicalError, own.TypicalError = math.Sqrt(prior/total), math.Sqrt(posterior/total)
		}
		made.Fields = append(made.Fields, own)
	}
}

// VarianceFor returns the value of the objective at which a plan has the given typical error.
func VarianceFor(m *mission.Mission, typicalError float64) float64 {
	if typicalError == 0 {
		return 0
	}
	return max(typicalError*typicalError*TotalWeight(m), math.SmallestNonzeroFloat64)
}

// WordPrecision restates, as typical errors, a search's proof that a precision is out of reach. Other errors pass.
func WordPrecision(m *mission.Mission, err error) error {
	infeasible, is := errors.AsType[*solve.Infeasible](err)
	if !is || infeasible.Wanted == 0 {
		return err
	}
	total := TotalWeight(m)
	return &solve.Infeasible{Reason: fmt.Sprintf("within the limits no plan brings the typical error below %s, and %s was asked for",
		format.NumberDown(math.Sqrt(infeasible.Least/total)), format.Number(math.Sqrt(infeasible.Wanted/total)))}
}

// NotePrecision records in a plan the typical error that was asked for, if any, and warns where it was not reached.
func NotePrecision(made *plan.Plan, precision float64, result solve.Result) {
	if precision == 0 {
		return
	}
	made.Survey = cmp.Or(made.Survey, &plan.Survey{})
	made.Survey.Precision, made.Survey.FewestSamples = precision, result.FewestSamples
	if problem.Within(made.TypicalError, precision) {
		made.LimitedBy = "precision"
	} else {
		made.Warnings = append(made.Warnings, fmt.Sprintf("the precision of %s was not reached: this plan leaves %s, and the search ended "+
			"before it could tell whether any does better; give it more time, or raise the limits", format.Number(precision), format.Number(made.TypicalError)))
	}
	if len(made.Fields) > 1 {
		made.Warnings = append(made.Warnings, "with several fields the precision is for the typical error of their weighted sum, not for any one field's")
	}
}
