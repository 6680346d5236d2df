package miqp

import (
	"math"
	"strconv"

	"github.com/lipp-planner/lipp/internal/base/linalg"
)

// addObjective adds (24) and (25): the error of a linear estimate at each target, whose least value is the posterior variance.
func (m *Model) addObjective() {
	field, sampled := m.problem.Model(), m.sampled()
	var factor [][]float64
	moved := 0.0
	if !m.options.PrintedObjective {
		// K(V,V) is singular for coincident sites. Moving some noise onto its diagonal mends that and
		// changes no value, since A(t,v)² is the sum of A(t,v,c)² once a level is chosen.
		moved = field.Noise / float64(2*max(1, m.robot.MaxSamples))
		factor = m.cholesky(sampled, moved)
	}
	constant := 0.0
	for t, weight := range field.Weights {
		if weight == 0 {
			continue
		}
		estimator := m.addEstimator(t, sampled, moved)
		if m.options.PrintedObjective {
			m.addProducts(t, sampled, estimator)
			constant += weight * field.TargetVariance(t)
		} else {
			constant += weight * m.addSquares(t, sampled, estimator, factor)
		}
	}
	m.linear = append(m.linear, term{constant, m.one})
}

func targetLabel(t int) string { return "t" + strconv.Itoa(t+1) }

// addEstimator adds (24) and the noise terms of (25), less moved, and returns A(t,v) for each sampled vertex.
func (m *Model) addEstimator(t int, sampled []*vertex, moved float64) []int {
	field, target := m.problem.Model(), targetLabel(t)
	estimator := make([]int, len(sampled))
	for i, v := range sampled {
		most := m.mostWeight(t, v.most)
		estimator[i] = m.add(name("A", target, v.label), continuous, -most, most)
		split := []term{{1, estimator[i]}}
		for level, z := range v.levels {
			samples, most := strconv.Itoa(level+1), m.mostWeight(t, level+1)
			part := m.add(name("A", target, v.label, samples), continuous, -most, most)
			m.require(name("link_above", target, v.label, samples), atMost, 0, term{1, part}, term{-most, z})
			m.require(name("link_below", target, v.label, samples), atLeast, 0, term{1, part}, term{most, z})
			m.quadratic = append(m.quadratic, product{field.Weights[t] * (field.Noise/float64(level+1) - moved), part, part})
			split = append(split, term{-1, part})
		}
		m.require(name("split", target, v.label), equal, 0, split...)
	}
	return estimator
}

// mostWeight returns Amax: no best estimate at target t weighs the mean of so many samples more.
func (m *Model) mostWeight(t, samples int) float64 {
	return math.Sqrt(m.problem.Model().TargetVariance(t)*float64(samples)/m.problem.Model().Noise) / 2
}

// addProducts adds AᵀK(V,V)A - 2K(t,V)A, term by term.
func (m *Model) addProducts(t int, sampled []*vertex, estimator []int) {
	field := m.problem.Model()
	weight := field.Weights[t]
	for i, u := range sampled {
		if covariance := field.SiteTarget(u.site, t); covariance != 0 {
			m.linear = append(m.linear, term{-2 * weight * covariance, estimator[i]})
		}
		m.quadratic = append(m.quadratic, product{weight * max(0, field.SiteSite(u.site, u.site)), estimator[i], estimator[i]})
		for j := i + 1; j < len(sampled); j++ {
			if covariance := field.SiteSite(u.site, sampled[j].site); covariance != 0 {
				m.quadratic = append(m.quadratic, product{2 * weight * covariance, estimator[i], estimator[j]})
			}
		}
	}
}

// addSquares adds the same as |w|², where w = FᵀA - F⁻¹K(V,t) and F is the factor, and returns the variance that is left over.
// The rows are in units of the kernel's deviation, so that a solver's tolerances mean the same on any scale.
func (m *Model) addSquares(t int, sampled []*vertex, estimator []int, factor [][]float64) float64 {
	field, target := m.problem.Model(), targetLabel(t)
	deviation, shift := math.Sqrt(field.Kernel.Variance), make([]float64, len(sampled))
	for i, v := range sampled {
		shift[i] = (field.SiteTarget(v.site, t) - linalg.Dot(factor[i][:i], shift)) / factor[i][i]
		residual := m.addFree(name("w", target, v.label))
		terms := []term{{-1, residual}}
		for j := i; j < len(sampled); j++ {
			terms = append(terms, term{factor[j][i] / deviation, estimator[j]})
		}
		m.require(name("residual", target, v.label), equal, shift[i]/deviation, terms...)
		m.quadratic = append(m.quadratic, product{field.Weights[t] * field.Kernel.Variance, residual, residual})
	}
	return field.TargetVariance(t) - linalg.Dot(shift, shift)
}

// cholesky returns the rows of the lower factor of K(V,V) with diagonal added.
func (m *Model) cholesky(sampled []*vertex, diagonal float64) [][]float64 {
	field, factor := m.problem.Model(), make([][]float64, len(sampled))
	for i, v := range sampled {
		row := make([]float64, i+1)
		for j := range i {
			row[j] = (field.SiteSite(v.site, sampled[j].site) - linalg.Dot(factor[j][:j], row)) / factor[j][j]
		}
		row[i] = math.Sqrt(max(0, field.SiteSite(v.site, v.site)-linalg.Dot(row[:i], row)) + diagonal)
		factor[i] = row
	}
	return factor
}
