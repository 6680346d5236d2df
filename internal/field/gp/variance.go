package gp

import (
	"math"

	"github.com/lipp-planner/lipp/internal/base/linalg"
)

// Posterior returns the objective, (2) in the paper, after counts[v] samples at each site v.
func (m *Model) Posterior(counts []int) float64 {
	return linalg.Dot(m.Weights, m.Variances(counts))
}

// Variances returns each target's unweighted variance after counts[v] samples at each site v.
// It factorises afresh, and so shares no rounding with the searches' updates.
// With k sampled sites it costs O(k³ + k² × targets).
func (m *Model) Variances(counts []int) []float64 {
	var sampled []int
	for v, count := range counts {
		if count > 0 {
			sampled = append(sampled, v)
		}
	}
	factor := make([][]float64, len(sampled))
	for i, v := range sampled {
		row := make([]float64, i+1)
		for j := range i {
			row[j] = m.SiteSite(v, sampled[j])
		}
		forward(factor[:i], row)
		unexplained := max(0, m.SiteSite(v, v)-linalg.Dot(row[:i], row))
		row[i] = math.Sqrt(unexplained + m.Noise/float64(counts[v]))
		factor[i] = row
	}
	variances, column := make([]float64, len(m.Targets)), make([]float64, len(sampled))
	for t := range variances {
		for i, v := range sampled {
			column[i] = m.SiteTarget(v, t)
		}
		forward(factor, column)
		variances[t] = max(0, m.TargetVariance(t)-linalg.Dot(column, column))
	}
	return variances
}

// forward solves lower × x = b in place of b. Leading zeros of b stay zero, and cost nothing.
func forward(lower [][]float64, b []float64) {
	first := 0
	for first < len(lower) && b[first] == 0 {
		first++
	}
	for i := first; i < len(lower); i++ {
		row := lower[i]
		b[i] = (b[i] - linalg.Dot(row[first:i], b[first:])) / row[i]
	}
}
