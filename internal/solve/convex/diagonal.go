package convex

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/linalg"
)

// Diagonal returns a large diagonal D that leaves covariance - D positive definite, for an n × n covariance.
//
// Counting D as noise that every sample at a site shares changes no plan's variance. But it makes
// the first sample worth more than the later ones, which tightens a convex relaxation.
// No entry is below -jitter. The result is all zeros when no such diagonal is found. It costs O(n³).
func Diagonal(covariance []float64, n int, noise, jitter float64) []float64 {
	diagonal := make([]float64, n)
	for v := range diagonal {
		diagonal[v] = -jitter
	}
	inverse := shiftedInverse(covariance, diagonal)
	if inverse == nil {
		return make([]float64, n)
	}
	// No diagonal can exceed its site's variance given all the others. Among crowded sites that is next to nothing.
	possible := 0.0
	for v := range n {
		possible += min(noise, 1/inverse[v*n+v])
	}
	if possible < 0.1*noise*float64(n) {
		return make([]float64, n)
	}
	// Coordinate ascent on Σ log(noise + D) + barrier × log det(covariance - D), under a falling barrier.
	pivot := make([]float64, n)
	for _, barrier := range []float64{3, 1, 0.5, 0.3, 0.2, 0.1, 0.05} {
		for v := range n {
			own := inverse[v*n+v]
			step := max((1/own-barrier*(noise+diagonal[v]))/(1+barrier), -jitter-diagonal[v])
			diagonal[v] += step
			copy(pivot, inverse[v*n:][:n])
			for u, entry := range pivot {
				linalg.AddScaled(inverse[u*n:], entry*step/(1-step*own), pivot)
			}
		}
	}
	for v := range diagonal {
		diagonal[v] = max(-jitter, 0.999*diagonal[v]-jitter)
	}
	if shiftedInverse(covariance, diagonal) == nil {
		clear(diagonal)
	}
	return diagonal
}

// shiftedInverse returns the inverse of matrix - diagonal, or nil unless that is positive definite.
// It is Gauss-Jordan elimination, whose pivots are those of Cholesky's method.
func shiftedInverse(matrix, diagonal []float64) []float64 {
	n := len(diagonal)
	inverse := slices.Clone(matrix)
	for v, entry := range diagonal {
		inverse[v*n+v] -= entry
	}
	for v := range n {
		row := inverse[v*n:][:n]
		pivot := row[v]
		if pivot <= 0 || math.IsNaN(pivot) {
			return nil
		}
		row[v] = 1
		for i := range row {
			row[i] /= pivot
		}
		for u := range n {
			if factor := inverse[u*n+v]; u != v {
				inverse[u*n+v] = 0
				linalg.AddScaled(inverse[u*n:], -factor, row)
			}
		}
	}
	return inverse
}
