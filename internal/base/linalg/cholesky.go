package linalg

import (
	"context"
	"errors"
	"math"

	"github.com/lipp-planner/lipp/internal/base/parallel"
)

// Triangle is the lower half of a symmetric matrix, or its Cholesky factor. Row i has i+1 entries.
// Its methods give the same bits on any number of cores.
type Triangle [][]float64

// ErrSingular means that rounding has left a matrix without a Cholesky factor.
var ErrSingular = errors.New("the covariance matrix is singular")

const (
	// panel is the number of columns eliminated at once: whole tiles, and few enough to leave little to plain substitution.
	panel = 24
	// Batch is the number of rows in one job.
	Batch = 48
	// stretch is the length of the pieces of rows that stay in the fastest cache.
	stretch = 512
)

// NewTriangle returns a zero Triangle of so many rows.
func NewTriangle(rows int) Triangle {
	// Rows begin on cache lines, so that no vector load straddles two.
	padded := func(entries int) int { return (entries + 7) &^ 7 }
	size := 0
	for i := range rows {
		size += padded(i + 1)
	}
	t, store := make(Triangle, rows), make([]float64, size)
	for i := range t {
		t[i], store = store[:i+1:i+1], store[padded(i+1):]
	}
	return t
}

// Factorise replaces the matrix with its Cholesky factor. It fails if a squared pivot is below least.
func (t Triangle) Factorise(ctx context.Context, least float64) error {
	// Below this many rows a panel is done before another core has woken.
	const worthSharing = 400
	for first := 0; first < len(t); first += panel {
		last := min(first+panel, len(t))
		t.subtractEarlier(t[first:last], 0, first)
		for i := first; i < last; i++ {
			row := t[i]
			t.substitute(t[i:i+1], first, i)
			pivot := row[i] - Dot(row[first:i], row[first:i])
			if pivot < least || math.IsNaN(pivot) {
				return ErrSingular
			}
			row[i] = math.Sqrt(pivot)
		}
		eliminate := func(rows [][]float64, _ int) {
			t.subtractEarlier(rows, 0, first)
			t.substitute(rows, first, last)
		}
		if len(t) < worthSharing {
			eliminate(t[last:], 0)
		} else if err := InBatches(ctx, t[last:], eliminate); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// InBatches shares rows among the cores, and tells job where each Batch begins.
func InBatches(ctx context.Context, rows [][]float64, job func(rows [][]float64, offset int)) error {
	return parallel.For(ctx, (len(rows)+Batch-1)/Batch, func(i int) {
		job(rows[i*Batch:min((i+1)*Batch, len(rows))], i*Batch)
	})
}

// Extend returns the factor of a matrix with one more row, which it takes over. Noise is added on the diagonal.
// What the earlier rows leave of the diagonal is held at 0 or more, so it cannot fail while noise is positive.
func (t Triangle) Extend(row []float64, noise float64) Triangle {
	last := len(t)
	t.Solve(row[:last])
	row[last] = math.Sqrt(max(0, row[last]-Dot(row[:last], row)) + noise)
	return append(t, row)
}

// Solve replaces b with the x for which factor × x = b. Leading zeros of b stay zero, and cost nothing.
func (t Triangle) Solve(b []float64) {
	first := 0
	for first < len(b) && b[first] == 0 {
		first++
	}
	for i := first; i < len(b); i++ {
		row := t[i]
		b[i] = (b[i] - Dot(row[first:i], b[first:])) / row[i]
	}
}

// SolveBoth replaces b with the x for which matrix × x = b, where t is the matrix's factor.
func (t Triangle) SolveBoth(b []float64) {
	t.Solve(b)
	t.SolveTransposed(b)
}

// SolveRows is Solve for many rows.
func (t Triangle) SolveRows(rows [][]float64) { t.solveRows(rows, 0) }

// solveRows is SolveRows for rows that are zero before the index begin, a multiple of panel.
func (t Triangle) solveRows(rows [][]float64, begin int) {
	for first := begin; first < len(t); first += panel {
		t.subtractEarlier(rows, begin, first)
		t.substitute(rows, first, min(first+panel, len(t)))
	}
}

// SolveTransposed replaces b with the x for which factorᵀ × x = b.
func (t Triangle) SolveTransposed(b []float64) {
	for i := len(b) - 1; i >= 0; i-- {
		b[i] /= t[i][i]
		AddScaled(b, -b[i], t[i][:i])
	}
}

// subtractEarlier takes from the rows' entries in the panel at first what the columns from begin up to first explain.
func (t Triangle) subtractEarlier(rows [][]float64, begin, first int) {
	columns := t[first:min(first+panel, len(t))]
	var dots [12]float64
	var x [4][]float64
	var y [3][]float64
	for ; begin < first; begin += stretch {
		end := min(begin+stretch, first)
		for i := 0; i < len(rows); i += len(x) {
			// A tile at the edge repeats its last row or column.
			for k := range x {
				x[k] = rows[min(i+k, len(rows)-1)]
			}
			for j := 0; j < len(columns); j += len(y) {
				for k := range y {
					y[k] = columns[min(j+k, len(columns)-1)]
				}
				DotTile(&dots, &x, &y, begin, end)
				for k, row := range x[:min(len(x), len(rows)-i)] {
					for c := range min(len(y), len(row)-first-j) {
						row[first+j+c] -= dots[4*c+k]
					}
				}
			}
		}
	}
}

// substitute finishes the rows' entries from first up to last. Rows are the inner loop, since they do not wait on each other.
func (t Triangle) substitute(rows [][]float64, first, last int) {
	for j := first; j < last; j++ {
		pivots, inverse := t[j][first:j], 1/t[j][j]
		for _, row := range rows {
			row[j] = (row[j] - Dot(pivots, row[first:])) * inverse
		}
	}
}

// InverseDiagonal returns the diagonal of the inverse of the matrix whose factor t is.
func (t Triangle) InverseDiagonal(ctx context.Context) ([]float64, error) {
	diagonal := make([]float64, len(t))
	err := parallel.ForWith(ctx, (len(t)+Batch-1)/Batch, func() func(int) {
		scratch := NewRows(Batch, len(t))
		return func(job int) {
			offset := job * Batch
			rows := scratch[:min(Batch, len(t)-offset)]
			for i, row := range rows {
				clear(row)
				row[offset+i] = 1
			}
			t.solveRows(rows, offset)
			for i, row := range rows {
				diagonal[offset+i] = Dot(row, row)
			}
		}
	})
	return diagonal, err
}

// NewRows returns so many zero rows, which begin on cache lines.
func NewRows(count, length int) [][]float64 {
	stride := (length + 7) &^ 7
	rows, store := make([][]float64, count), make([]float64, count*stride)
	for i := range rows {
		rows[i] = store[i*stride:][:length:length]
	}
	return rows
}
