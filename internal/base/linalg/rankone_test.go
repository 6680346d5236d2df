package linalg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// rowKernels gives each kernel on rows twice: as it is chosen at run time, and in its portable form.
// Each works on a row and a matrix of rows as wide, and leaves its result in one of them.
var rowKernels = []struct {
	name             string
	chosen, portable func(row, matrix, factors []float64)
}{
	{"Dot", func(r, m, _ []float64) { r[0] = Dot(r[1:], m) }, func(r, m, _ []float64) { r[0] = dotPortable(r[1:], m) }},
	{"AddScaled", func(r, m, _ []float64) { AddScaled(m, 1e-3, r[1:]) }, func(r, m, _ []float64) { addScaledPortable(m, 1e-3, r[1:]) }},
	{"RankOne", func(r, m, _ []float64) { RankOne(m, 2, 1e-9, r) }, func(r, m, _ []float64) { rankOnePortable(m, 2, 1e-9, r) }},
	{"AddRows", AddRows, addRowsPortable},
	{"ColumnSquares", func(r, m, _ []float64) { ColumnSquares(r, m) }, func(r, m, _ []float64) { columnSquaresPortable(r, m) }},
}

func normalNumbers(count int) []float64 {
	random, numbers := rand.New(rand.NewPCG(uint64(count), 7)), make([]float64, count)
	for i := range numbers {
		numbers[i] = random.NormFloat64()
	}
	return numbers
}

func TestRowKernelsMatchTheirPortableForms(t *testing.T) {
	for _, kernel := range rowKernels {
		for width := Lanes; width <= 100; width += Lanes {
			for _, rows := range []int{1, 2, 7} {
				// One buffer, with room between the parts, shows any write outside them.
				before := normalNumbers(width*(rows+1) + 16)
				got, want := slices.Clone(before), slices.Clone(before)
				kernel.chosen(got[:width], got[width+8:][:rows*width], normalNumbers(rows))
				kernel.portable(want[:width], want[width+8:][:rows*width], normalNumbers(rows))
				if slices.Equal(want, before) || !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-13 }) {
					t.Errorf("%s differs on %d rows of %d", kernel.name, rows, width)
				}
			}
		}
	}
}

func BenchmarkRowKernels(b *testing.B) {
	const width, rows = 64, 24
	for _, kernel := range rowKernels {
		for i, form := range []func(row, matrix, factors []float64){kernel.chosen, kernel.portable} {
			b.Run(fmt.Sprint(kernel.name, "/", []string{"chosen", "portable"}[i]), func(b *testing.B) {
				row, matrix, factors := normalNumbers(width), normalNumbers(width*rows), normalNumbers(rows)
				for b.Loop() {
					form(row, matrix, factors)
				}
			})
		}
	}
}
