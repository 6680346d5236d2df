package miqp

import (
	"math"
	"strconv"

	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/problem/objective"
)

// addObjective adds (24) and (25): the error of a linear estimate at each target, whose least value is the posterior variance.
func (m *Model) addObjective() {
	constant := 0.0
	for index, field := range m.problem.Objective {
		e := &estimators{Model: m, field: field, sampled: m.sampled()}
		if !m.options.PrintedObjective {
			e.factorise()
		}
		for t, weight := range field.TargetWeights() {
			if weight == 0 {
				continue
			}
			target := targetLabel(index, t)
			estimator := e.addEstimator(t, target)
			if m.options.PrintedObjective {
				e.addProducts(t, estimator)
				constant += weight * field.TargetVariance(t)
			} else {
				constant += weight * e.addSquares(t, target, estimator)
			}
		}
	}
	m.linear = append(m.linear, term{constant, m.one})
}

// targetLabel names a target t1, t2 and so on, and t1f2 for the second field.
func targetLabel(field, t int) string {
	if field > 0 {
		return targetLabel(0, t) + "f" + strconv.Itoa(field+1)
	}
	return "t" + strconv.Itoa(t+1)
}

// estimators adds one field's part of the objective.
type estimators struct {
	*Model
	field   objective.Field
	sampled []*vertex
	// factor is that of K(V,V) with the noise moved added to its diagonal.
	factor linalg.Triangle
	moved  float64
}

// factorise moves some noise onto the diagonal of K(V,V), which is singular for coincident sites.
// That changes no value, since A(t,v)² is the sum of A(t,v,c)² once a level is chosen.
func (e *estimators) factorise() {
	e.moved = e.field.ErrorVariance(2 * max(1, e.robot.MaxSamples))
	for i, v := range e.sampled {
		row := make([]float64, i+1)
		for j := range row {
			row[j] = e.field.SiteSite(v.site, e.sampled[j].site)
		}
		e.factor = e.factor.Extend(row, e.moved)
	}
}

// addEstimator adds (24) and the noise terms of (25), less moved, and returns A(t,v) for each sampled vertex.
func (e *estimators) addEstimator(t int, target string) []int {
	estimator, weight := make([]int, len(e.sampled)), e.field.TargetWeights()[t]
	for i, v := range e.sampled {
		most := e.mostWeight(t, v.most)
		estimator[i] = e.add(name("A", target, v.label), continuous, -most, most)
		split := []term{{1, estimator[i]}}
		for level, z := range v.levels {
			samples, most := strconv.Itoa(level+1), e.mostWeight(t, level+1)
			part := e.add(name("A", target, v.label, samples), continuous, -most, most)
			e.require(name("link_above", target, v.label, samples), atMost, 0, term{1, part}, term{-most, z})
			e.require(name("link_below", target, v.label, samples), atLeast, 0, term{1, part}, term{most, z})
			e.quadratic = append(e.quadratic, product{weight * (e.field.ErrorVariance(level+1) - e.moved), part, part})
			split = append(split, term{-1, part})
		}
		e.require(name("split", target, v.label), equal, 0, split...)
	}
	return estimator
}

// mostWeight returns Amax: no best estimate at target t weighs the mean of so many samples more.
func (e *estimators) mostWeight(t, samples int) float64 {
	return math.Sqrt(e.field.TargetVariance(t)/e.field.ErrorVariance(samples)) / 2
}

// addProducts adds AᵀK(V,V)A - 2K(t,V)A, term by term.
func (e *estimators) addProducts(t int, estimator []int) {
	weight := e.field.TargetWeights()[t]
	for i, u := range e.sampled {
		if covariance := e.field.SiteTarget(u.site, t); covariance != 0 {
			e.linear = append(e.linear, term{-2 * weight * covariance, estimator[i]})
		}
		e.quadratic = append(e.quadratic, product{weight * max(0, e.field.SiteSite(u.site, u.site)), estimator[i], estimator[i]})
		for j := i + 1; j < len(e.sampled); j++ {
			if covariance := e.field.SiteSite(u.site, e.sampled[j].site); covariance != 0 {
				e.quadratic = append(e.quadratic, product{2 * weight * covariance, estimator[i], estimator[j]})
			}
		}
	}
}

// addSquares adds the same as |w|², where w = FᵀA - F⁻¹K(V,t) and F is the factor, and returns the variance that is left over.
// The rows are in units of the kernel's deviation, so that a solver's tolerances mean the same on any scale.
func (e *estimators) addSquares(t int, target string, estimator []int) float64 {
	variance, shift := e.field.Structure().Kernel.Variance, make([]float64, len(e.sampled))
	for i, v := range e.sampled {
		shift[i] = e.field.SiteTarget(v.site, t)
	}
	e.factor.Solve(shift)
	deviation := math.Sqrt(variance)
	for i, v := range e.sampled {
		residual := e.addFree(name("w", target, v.label))
		terms := []term{{-1, residual}}
		for j := i; j < len(e.sampled); j++ {
			terms = append(terms, term{e.factor[j][i] / deviation, estimator[j]})
		}
		e.require(name("residual", target, v.label), equal, shift[i]/deviation, terms...)
		e.quadratic = append(e.quadratic, product{e.field.TargetWeights()[t] * variance, residual, residual})
	}
	return e.field.TargetVariance(t) - linalg.Dot(shift, shift)
}
