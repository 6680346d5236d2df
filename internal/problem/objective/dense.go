package objective

import (
	"context"
	"math"

	"github.com/lipp-planner/lipp/internal/base/linalg"
)

// SiteMatrix returns the covariance among the given sites, row by row.
func SiteMatrix(field Field, sites []int) []float64 {
	n := len(sites)
	matrix := make([]float64, n*n)
	for i, u := range sites {
		for j, v := range sites[:i+1] {
			matrix[i*n+j] = field.SiteSite(u, v)
			matrix[j*n+i] = matrix[i*n+j]
		}
	}
	return matrix
}

// TargetRows returns rows R, each with an entry for every given site, such that RᵀR = K(V,T) M K(T,V).
// That product is all that the variance reduction depends on, so many targets fold into at most one row a site.
// It stops early, with rows that mean nothing, when ctx ends.
func TargetRows(ctx context.Context, field Field, sites []int) [][]float64 {
	n, weights := len(sites), field.TargetWeights()
	var rows [][]float64
	fill := func(row []float64, t int) []float64 {
		scale := math.Sqrt(weights[t])
		for i, v := range sites {
			row[i] = scale * field.SiteTarget(v, t)
		}
		return row
	}
	if len(weights) <= n {
		for t := 0; t < len(weights) && ctx.Err() == nil; t++ {
			rows = append(rows, fill(make([]float64, n), t))
		}
		return rows
	}
	for range n {
		rows = append(rows, make([]float64, n))
	}
	// Reflections fold a block of targets at a time into a triangle. Forming the product instead would square its rounding.
	const block = 64
	columns, row := make([]float64, n*block), make([]float64, n)
	for first := 0; first < len(weights) && ctx.Err() == nil; first += block {
		clear(columns)
		for t := first; t < min(first+block, len(weights)); t++ {
			for i, entry := range fill(row, t) {
				columns[i*block+t-first] = entry
			}
		}
		for i, top := range rows {
			reflect(top[i:], columns[i*block:], block)
		}
	}
	return rows
}

// reflect applies to the row top, and the columns of the given height below it,
// the Householder reflection that empties the first column.
func reflect(top, columns []float64, height int) {
	first := columns[:height]
	below := linalg.Dot(first, first)
	if below < 1e-280 {
		return
	}
	norm := math.Copysign(math.Sqrt(top[0]*top[0]+below), top[0])
	head := top[0] + norm
	top[0] = -norm
	for j := 1; j < len(top); j++ {
		column := columns[j*height:][:height]
		factor := (head*top[j] + linalg.Dot(first, column)) / (norm * head)
		top[j] -= factor * head
		linalg.AddScaled(column, -factor, first)
	}
}
