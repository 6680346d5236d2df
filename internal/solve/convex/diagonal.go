package convex

import (
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem/objective"
)

// mostForDiagonal is the most sites at which a large diagonal is found in milliseconds.
const mostForDiagonal = 300

// diagonal returns a large diagonal D that leaves the sites' covariance, less D, positive definite; or zeros.
// An entry may be negative by the share borrowed of the least error variance.
//
// Counting D as noise that every sample at a site shares changes no plan's variance. But it makes
// the first sample worth more than the later ones, which tightens a convex relaxation.
func diagonal(ctx context.Context, field objective.Field, sites []int, most []int16, covariance []float64, borrowed float64) []float64 {
	n, noise := len(sites), field.ErrorVariance(1)
	result, rest := unsharedNuggets(field, sites, most), slices.Clone(covariance)
	if slices.Max(append(result, 0)) > 0 && factorLess(ctx, covariance, result, 1e-6*field.Structure().Nugget) == nil {
		clear(result)
	}
	largest := 0.0
	for v, nugget := range result {
		rest[v*n+v] -= nugget
		if most[v] > 0 {
			largest = max(largest, rest[v*n+v]/(noise+nugget))
		}
	}
	// With next to no noise, rounding could pass a matrix that is not positive definite.
	if n == 0 || n > mostForDiagonal || largest > noiselessRatio {
		return result
	}
	jitter := borrowed * noise / float64(max(1, slices.Max(most)))
	linalg.AddScaled(result, 1, largeDiagonal(ctx, rest, n, noise+slices.Max(result), jitter))
	return result
}

// unsharedNuggets returns nearly the whole nugget for each site that shares its spot with no other and with no observation.
func unsharedNuggets(field objective.Field, sites []int, most []int16) []float64 {
	structure, sharing := field.Structure(), map[geo.Point]int{}
	for _, spot := range structure.Earlier {
		sharing[spot.Point]++
	}
	for v, site := range sites {
		sharing[structure.Sites[site]] += min(1, int(most[v]))
	}
	nuggets := make([]float64, len(sites))
	for v, site := range sites {
		if most[v] > 0 && sharing[structure.Sites[site]] == 1 {
			nuggets[v] = 0.999 * structure.Nugget
		}
	}
	return nuggets
}

// factorLess returns the Cholesky factor of matrix - diagonal + jitter, or nil unless that is positive definite.
func factorLess(ctx context.Context, matrix, diagonal []float64, jitter float64) linalg.Triangle {
	lower := linalg.NewTriangle(len(diagonal))
	for v, row := range lower {
		copy(row, matrix[v*len(diagonal):])
		row[v] += jitter - diagonal[v]
	}
	if lower.Factorise(ctx, math.SmallestNonzeroFloat64) != nil {
		return nil
	}
	return lower
}

// largeDiagonal searches for the diagonal of an n × n covariance, in O(n³). No entry is below -jitter.
func largeDiagonal(ctx context.Context, covariance []float64, n int, noise, jitter float64) []float64 {
	diagonal := slices.Repeat([]float64{-jitter}, n)
	factor := factorLess(ctx, covariance, diagonal, 0)
	if factor == nil {
		return make([]float64, n)
	}
	// No entry can exceed its site's variance given all the others. Among crowded sites that is next to nothing.
	inverse, possible := make([]float64, n*n), 0.0
	for v := range n {
		inverse[v*n+v] = 1
		factor.SolveBoth(inverse[v*n:][:n])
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
	if factorLess(ctx, covariance, diagonal, 0) == nil {
		clear(diagonal)
	}
	return diagonal
}
