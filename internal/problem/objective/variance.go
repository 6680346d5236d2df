package objective

import "github.com/lipp-planner/lipp/internal/base/linalg"

// Prior returns one field's weighted variance before any sample.
func Prior(field Field) float64 {
	total := 0.0
	for t, weight := range field.TargetWeights() {
		total += weight * field.TargetVariance(t)
	}
	return total
}

// Posterior returns one field's weighted variance after counts[v] samples at each site v.
func Posterior(field Field, counts []int) float64 {
	return linalg.Dot(field.TargetWeights(), Variances(field, counts))
}

// Variances returns each target's unweighted variance after counts[v] samples at each site v.
// It factorises afresh, and so shares no rounding with the searches' updates.
// With k sampled sites it costs O(k³ + k² × targets).
func Variances(field Field, counts []int) []float64 {
	var sampled []int
	var factor linalg.Triangle
	for v, count := range counts {
		if count <= 0 {
			continue
		}
		sampled = append(sampled, v)
		row := make([]float64, len(sampled))
		for j, u := range sampled {
			row[j] = field.SiteSite(v, u)
		}
		factor = factor.Extend(row, field.ErrorVariance(count))
	}
	variances, column := make([]float64, len(field.TargetWeights())), make([]float64, len(sampled))
	for t := range variances {
		for i, v := range sampled {
			column[i] = field.SiteTarget(v, t)
		}
		factor.Solve(column)
		variances[t] = max(0, field.TargetVariance(t)-linalg.Dot(column, column))
	}
	return variances
}
