// Package convex treats sample counts as real numbers. The variance is convex in them,
// so its tangent at any point is a lower bound. docs/bounds.md gives the argument.
package convex

import (
	"context"
	"math"
	"time"

	"github.com/lipp-planner/lipp/internal/problem/objective"
)

// Prior is the objective at a list of sites, which it numbers from 0, before any sample.
type Prior struct {
	Variance float64
	// Levels holds the precision that each number of samples gives at each site, in units of the first sample's.
	// All fields share it.
	Levels [][]float64
	// Fragile is set when the noise is so small that taking a sample back loses digits.
	// Noiseless is set when it is so small that a sliver of a sample tells everything, and multipliers bound nothing.
	Fragile, Noiseless bool

	fields []fieldPrior
}

// fieldPrior is one field, with each site's value scaled so that one sample there has the error variance 1.
type fieldPrior struct {
	variance   float64
	covariance []float64   // among the sites, less the diagonal
	targets    [][]float64 // see objective.TargetRows

	noise    float64
	diagonal []float64
}

// Ratios of a site's variance to the error variance of its samples.
const fragileRatio, noiselessRatio = 1e3, 1e7

// NewPrior returns the objective at the given sites, which take up to most samples each. It returns nil if ctx ends first.
//
// To get past a singular covariance it may borrow a little from the noise. A later sample at a site then adds a hair more than an earlier one.
func NewPrior(ctx context.Context, sum objective.Sum, sites []int, most []int16) *Prior {
	return newPrior(ctx, sum, sites, most, 1e-3)
}

// NewConcavePrior is NewPrior for bounds that need each sample at a site to add no more than the last.
func NewConcavePrior(ctx context.Context, sum objective.Sum, sites []int, most []int16) *Prior {
	return newPrior(ctx, sum, sites, most, 0)
}

func newPrior(ctx context.Context, sum objective.Sum, sites []int, most []int16, borrowed float64) *Prior {
	n := len(sites)
	p := &Prior{Variance: sum.Prior(), Levels: make([][]float64, n)}
	for _, field := range sum {
		f := fieldPrior{variance: objective.Prior(field), targets: objective.TargetRows(ctx, field, sites), noise: field.ErrorVariance(1)}
		if ctx.Err() != nil {
			return nil
		}
		f.covariance = objective.SiteMatrix(field, sites)
		for v := range n {
			if most[v] == 0 {
				f.isolate(v, n, field.Structure().Kernel.Variance)
			}
		}
		f.diagonal = diagonal(ctx, field, sites, most, f.covariance, borrowed)
		p.fields = append(p.fields, f)
	}
	for v := range n {
		p.addSite(v, int(most[v]))
	}
	return p
}

// NodeTime returns about how long a branch and bound takes for one node, by the sizes alone.
func (p *Prior) NodeTime() time.Duration {
	n := len(p.Levels)
	return time.Duration(1000 + 200*n + n*n*len(p.fields[0].targets)*len(p.fields)/20)
}

// isolate makes a site that takes no samples independent of the others, so that it does not limit their diagonal.
func (f *fieldPrior) isolate(v, n int, variance float64) {
	for u := range n {
		f.covariance[u*n+v], f.covariance[v*n+u] = 0, 0
	}
	f.covariance[v*n+v] = variance
}

// addSite sets a site's levels, and scales each field there.
//
// With the diagonal D a field's precision is count / (noise + count × D), so fields have levels in proportion if they
// have the same D / noise. Each lowers its D to the least such ratio, which changes no plan's variance. A field that would
// lose most of its D keeps it instead. The shared levels then overstate what it gains from repeats, which is still a bound.
func (p *Prior) addSite(v, most int) {
	n, ratio := len(p.Levels), math.Inf(1)
	for _, f := range p.fields {
		ratio = min(ratio, f.diagonal[v]/f.noise)
	}
	p.Levels[v] = make([]float64, most+1)
	for count := 1; count <= most; count++ {
		p.Levels[v][count] = float64(count) * (1 + ratio) / (1 + float64(count)*ratio)
	}
	for _, f := range p.fields {
		own := f.diagonal[v]
		if most > 1 && 2*f.noise*(1+ratio) >= f.noise+own {
			own = ratio * f.noise
		}
		// The sites before v are scaled already, and those after it will be, so each entry gets both of its factors.
		f.covariance[v*n+v] -= own
		scale := 1 / math.Sqrt(f.noise+own)
		for u := range n {
			f.covariance[u*n+v] *= scale
			f.covariance[v*n+u] *= scale
		}
		for _, row := range f.targets {
			row[v] *= scale
		}
		signal := f.covariance[v*n+v]
		p.Fragile = p.Fragile || signal*p.Levels[v][most] > fragileRatio
		p.Noiseless = p.Noiseless || most > 0 && signal > noiselessRatio
	}
}
