package teamexact

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/gp"
	"github.com/lipp-planner/lipp/internal/vec"
	"gonum.org/v1/gonum/mat"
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

func newField(model *gp.Model, sites []int) *field {
	n, rank := len(sites), min(len(sites), len(model.Targets))
	f := &field{
		sites: n, rank: rank, prior: model.Prior(), noise: model.Noise, shared: matrix(n, n), own: make([]float64, n),
		signal: matrix(n, len(model.Targets)), factor: matrix(n, n), solved: matrix(n, rank), scratch: make([]float64, n+rank),
	}
	for i, u := range sites {
		for j, v := range sites {
			f.shared[i][j] = model.SiteSite(u, v)
		}
		for t, weight := range model.Weights {
			f.signal[i][t] = model.SiteTarget(u, t) * math.Sqrt(weight)
		}
	}
	if rank < len(model.Targets) {
		f.signal = narrow(f.signal)
	}
	f.splitDiagonal()
	return f
}

// narrow returns a square matrix whose rows have the same products with each other, by Gram and Schmidt's method.
func narrow(rows [][]float64) [][]float64 {
	square := matrix(len(rows), len(rows))
	for j, pivot := range rows {
		norm := math.Sqrt(vec.Dot(pivot, pivot))
		if norm < 1e-140 {
			continue
		}
		square[j][j] = norm
		for i := j + 1; i < len(rows); i++ {
			square[i][j] = vec.Dot(rows[i], pivot) / norm
			vec.AddScaled(rows[i], -square[i][j]/norm, pivot)
		}
	}
	return square
}

// splitDiagonal moves to own the largest multiple of each site's variance given all others that leaves shared
// positive semidefinite.
func (f *field) splitDiagonal() {
	n, largest := f.sites, 0.0
	if n == 0 {
		return
	}
	padded := mat.NewSymDense(n, nil)
	for i, row := range f.shared {
		largest = max(largest, row[i])
	}
	pad := 1e-9 * largest
	for i, row := range f.shared {
		for j := range i {
			padded.SetSym(i, j, row[j])
		}
		padded.SetSym(i, i, row[i]+pad)
	}
	var factor mat.Cholesky
	var inverse mat.SymDense
	if !factor.Factorize(padded) || factor.InverseTo(&inverse) != nil {
		return
	}
	scaled := mat.NewSymDense(n, nil)
	for i, row := range f.shared {
		for j := range i + 1 {
			scaled.SetSym(i, j, row[j]*math.Sqrt(inverse.At(i, i)*inverse.At(j, j)))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(scaled, false) {
		return
	}
	// Both margins keep rounding from making shared indefinite.
	multiple := max(0, 0.99*eigen.Values(nil)[0]-1e-4)
	for i := range n {
		f.own[i] = multiple / inverse.At(i, i)
		f.shared[i][i] -= f.own[i]
	}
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
			row[j] = (f.shared[v][u] - vec.Dot(f.factor[j][:j], row)) / f.factor[j][j]
			vec.AddScaled(solved, -row[j], f.solved[j])
		}
		row[i] = math.Sqrt(max(0, f.shared[v][v]-vec.Dot(row[:i], row)) + 1/w)
		scale(solved, 1/row[i])
		variance -= vec.Dot(solved, solved)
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
			vec.AddScaled(f.solved[j], -f.factor[i][j], f.solved[i])
		}
	}
	height = f.prior
	residual, i := f.scratch[:f.rank], 0
	for v := range price {
		copy(residual, f.signal[v])
		for j, u := range f.active {
			vec.AddScaled(residual, -f.shared[v][u], f.solved[j])
		}
		price[v] = vec.Dot(residual, residual)
		if i < len(f.active) && f.active[i] == v {
			z := f.solved[i]
			const rounding = 1e-14
			height -= vec.Dot(z, f.signal[v]) - vec.Dot(z, residual) + rounding*f.shared[v][v]*vec.Dot(z, z)
			i++
		}
	}
	return height
}
