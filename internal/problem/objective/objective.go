// Package objective is what a plan minimises: the weighted variance that its samples leave at the targets.
// The searches, the bounds and the evaluator see the field only through this package.
package objective

import "github.com/lipp-planner/lipp/internal/field/gp"

// Field is one measured quantity before the plan's samples. Sites and targets are indices. It is safe for concurrent use.
//
// A nugget, anisotropy, a trend and earlier observations all lie within the covariances.
type Field interface {
	SiteSite(u, v int) float64
	SiteTarget(v, t int) float64
	TargetVariance(t int) float64
	// TargetWeights holds each target's weight, times that of the field among several.
	TargetWeights() []float64
	// ErrorVariance is that of the mean of count samples at a site. Their errors are independent,
	// so each sample adds the same precision, 1 / ErrorVariance(1).
	ErrorVariance(count int) float64
	// Structure is for code that computes covariances in bulk, or bounds them by distance.
	Structure() *gp.Covariance
}

// Sum is the objective: each sample is analysed for all of its fields, and their weighted variances add up.
// The fields have the same sites and targets.
type Sum []Field

// Targets returns the number of targets.
func (s Sum) Targets() int { return len(s[0].TargetWeights()) }

// Prior returns the objective before any sample.
func (s Sum) Prior() float64 {
	total := 0.0
	for _, field := range s {
		total += Prior(field)
	}
	return total
}

// Posterior returns the objective, (2) in the paper, after counts[v] samples at each site v.
func (s Sum) Posterior(counts []int) float64 {
	total := 0.0
	for _, field := range s {
		total += Posterior(field, counts)
	}
	return total
}

// Noiseless reports whether one sample tells all that a site can.
func (s Sum) Noiseless() bool {
	for _, field := range s {
		if field.ErrorVariance(1) > gp.LeastNoise*field.Structure().Kernel.Variance {
			return false
		}
	}
	return true
}
