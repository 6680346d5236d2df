package teamexact

import (
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/solve/convex"
)

// field is the objective over a few sites, as a convex function of each site's precision.
//
// The sites' covariance is split into a shared part and a diagonal, own, that joins the noise. With c samples
// a site's precision is 1 / (own + noise/c), which is concave in c. So tangents in precision know that a first
// sample is worth far more than a second, and that a fraction of a sample is worth only that fraction.
type field struct {
	sites, rank  int
	prior, noise float64
	shared       [][]float64
	own          []float64
	// signal has a row for each site, such that signal × signalᵀ = K(V,T) × weights × K(T,V).
	signal [][]float64

	active         []int
	factor, solved [][]float64
	scratch        []float64
}

func matrix(rows, columns int) [][]float64 {
	cells, m := make([]float64, rows*columns), make([][]float64, rows)
	for i := range m {
		m[i] = cells[i*columns:][:columns:columns]
	}
	return m
}

// newField returns a field that means nothing if ctx ends first.
func newField(ctx context.Context, model *gp.Model, sites []int) *field {
	covariance, targets := objective.SiteMatrix(model, sites), objective.TargetRows(ctx, model, sites)
	n, rank := len(sites), len(targets)
	f := &field{
		sites: n, rank: rank, prior: objective.Prior(model), noise: model.Noise, shared: matrix(n, n), own: convex.Nuggets(covariance, n, model.Noise, 0),
		signal: matrix(n, rank), factor: matrix(n, n), solved: matrix(n, rank), scratch: make([]float64, n+rank),
	}
	for v := range n {
		copy(f.shared[v], covariance[v*n:])
		f.shared[v][v] -= f.own[v]
		for t, row := range targets {
			f.signal[v][t] = row[v]
		}
	}
	return f
}

func (f *field) precision(site, count int) float64 {
	return float64(count) / (float64(count)*f.own[site] + f.noise)
}

// cost is the work of one call of variance or tangent.
func (f *field) cost() int { return 40 + f.sites*f.sites*(6+f.rank/4) }

// variance returns the objective at the given precisions.
func (f *field) variance(precision []float64) float64 {
	f.active = f.active[:0]
	variance := f.prior
	for v, w := range precision {
		if w <= 0 {
			continue
		}
		i := len(f.active)
		row, solved := f.factor[i], f.solved[i]
		copy(solved, f.signal[v])
		for j, u := range f.active {
			row[j] = (f.shared[v][u] - linalg.Dot(f.factor[j][:j], row)) / f.factor[j][j]
			linalg.AddScaled(solved, -row[j], f.solved[j])
		}
		row[i] = math.Sqrt(max(0, f.shared[v][v]-linalg.Dot(row[:i], row)) + 1/w)
		scale(solved, 1/row[i])
		variance -= linalg.Dot(solved, solved)
		f.active = append(f.active, v)
	}
	return variance
}

func scale(x []float64, by float64) {
	for i := range x {
		x[i] *= by
	}
}

// tangent fills price and returns height such that, at every precision w, the variance is at least height - price·w.
// The plane touches where variance was last called. It comes from weak duality, so it is valid
// however inexact the solve: for any Z, the reduction is at most Zᵀ shared Z + Σ w |signal - shared Z|².
func (f *field) tangent(price []float64) (height float64) {
	for i := range slices.Backward(f.active) {
		scale(f.solved[i], 1/f.factor[i][i])
		for j := range i {
			linalg.AddScaled(f.solved[j], -f.factor[i][j], f.solved[i])
		}
	}
	height = f.prior
	residual, i := f.scratch[:f.rank], 0
	for v := range price {
		copy(residual, f.signal[v])
		for j, u := range f.active {
			linalg.AddScaled(residual, -f.shared[v][u], f.solved[j])
		}
		price[v] = linalg.Dot(residual, residual)
		if i < len(f.active) && f.active[i] == v {
			z := f.solved[i]
			const rounding = 1e-14
			height -= linalg.Dot(z, f.signal[v]) - linalg.Dot(z, residual) + rounding*f.shared[v][v]*linalg.Dot(z, z)
			i++
		}
	}
	return height
}
