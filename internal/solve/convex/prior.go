// Package convex treats sample counts as real numbers. The variance is convex in them,
// so its tangent at any point is a lower bound. docs/bounds.md gives the argument.
package convex

import (
	"context"
	"slices"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/problem/objective"
)

// Prior is the field at a list of sites, which it numbers from 0, before any sample.
type Prior struct {
	Variance float64
	// Levels holds the precision that each number of samples gives at each site: 1 / (noise / samples + nugget).
	Levels [][]float64
	// Fragile is set when the noise is so small that taking a sample back loses digits.
	// Noiseless is set when it is so small that a sliver of a sample tells everything, and prices bound nothing.
	Fragile, Noiseless bool

	covariance []float64   // among the sites, less their nuggets
	targets    [][]float64 // see gp.TargetRows
}

// mostForDiagonal is the most sites at which nuggets are found in milliseconds.
const mostForDiagonal = 300

// NewPrior returns the field at the given sites, which take up to most samples each. It returns nil if ctx ends first.
func NewPrior(ctx context.Context, field *gp.Model, sites []int, most []int16) *Prior {
	n := len(sites)
	p := &Prior{Variance: objective.Prior(field), targets: objective.TargetRows(ctx, field, sites), Levels: make([][]float64, n)}
	if ctx.Err() != nil {
		return nil
	}
	p.covariance = objective.SiteMatrix(field, sites)
	samples, largest := float64(slices.Max(append([]int16{1}, most...))), 0.0
	for v := range n {
		largest = max(largest, p.covariance[v*n+v])
	}
	p.Fragile, p.Noiseless = largest*samples > 1e3*field.Noise, largest > 1e7*field.Noise
	nuggets := make([]float64, n)
	if !p.Noiseless && n <= mostForDiagonal {
		nuggets = Diagonal(p.covariance, n, field.Noise, 1e-3*field.Noise/samples)
	}
	for v, nugget := range nuggets {
		p.covariance[v*n+v] -= nugget
		p.Levels[v] = make([]float64, most[v]+1)
		for count := range p.Levels[v] {
			p.Levels[v][count] = float64(count) / (field.Noise + float64(count)*nugget)
		}
	}
	return p
}
