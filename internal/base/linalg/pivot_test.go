package linalg

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func uniform(random *rand.Rand, length int) []float64 {
	values := make([]float64, length)
	for i := range values {
		values[i] = 2*random.Float64() - 1
	}
	return values
}

func wantAlike(t *testing.T, name string, got, want []float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= 1e-13*max(1, math.Abs(want[i]))) {
			t.Fatalf("%s of %d: entry %d is %v, the portable form gives %v", name, len(want), i, got[i], want[i])
		}
	}
}

func randomTerms(random *rand.Rand, rows, width int) []Term {
	terms := make([]Term, rows)
	for i, row := range random.Perm(rows) {
		terms[i] = Term{2 * width * row, random.Float64(), random.Float64(), random.Float64()}
	}
	return terms
}

func TestPairedRowsMatchThePortableForms(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for width := PairLanes; width <= 5*PairLanes; width += PairLanes {
		for rows := range 6 {
			src, log, terms := uniform(random, 2*width), uniform(random, 2*width*rows), randomTerms(random, rows, width)
			got, want := make([]float64, 2*width), make([]float64, 2*width)
			eliminatePortable(want, src, log, terms)
			Eliminate(got, src, log, terms)
			wantAlike(t, "Eliminate", got, want)
			Eliminate(src, src, log, terms)
			wantAlike(t, "Eliminate in place", src, want)

			gotDiagonals := uniform(random, 2*width)
			wantDiagonals := slices.Clone(gotDiagonals)
			Pivot(got, gotDiagonals, 0.7, -0.3)
			pivotPortable(want, wantDiagonals, 0.7, -0.3)
			wantAlike(t, "Pivot", slices.Concat(got, gotDiagonals), slices.Concat(want, wantDiagonals))
		}
	}
}

func TestDotsMatchesThePortableForm(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for width := 4; width <= 132; width += 4 {
		x, y := uniform(random, 3*width), uniform(random, 4*width)
		var got, want [12]float64
		Dots(&got, x, y, width)
		for i := range want {
			want[i] = dotPortable(x[i/4*width:][:width], y[i%4*width:])
		}
		wantAlike(t, "Dots", got[:], want[:])
	}
}

func TestFirstBelowFindsEachPlace(t *testing.T) {
	for length := range 36 {
		for place := range length + 1 {
			x, y := slices.Repeat([]float64{1}, length), slices.Repeat([]float64{3}, length)
			for i := place; i < length; i += 2 {
				y[i] = math.Inf(1)
			}
			if got, portable := FirstBelow(y, 2, x), firstBelowPortable(y, 2, x); got != place || portable != place {
				t.Fatalf("length %d: found %d, and %d by the portable form, want %d", length, got, portable, place)
			}
		}
	}
}

func TestCorrelateMatchesThePortableForm(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for _, curve := range []Curve{
		{PerDistance: 9, Most: 12, E2: -0.5},
		{PerDistance: 60, Most: 75, P1: 1, P2: 1.0 / 3, E1: -1},
		{PerDistance: 1, Most: 1, P1: -1.5, P3: 0.5},
	} {
		for length := 1; length < 200; length++ {
			x, y, scale := uniform(random, length), uniform(random, length), uniform(random, length)
			got, want := make([]float64, length), make([]float64, length)
			Correlate(got, x, y, scale, &curve, x[0], y[0])
			correlatePortable(want, x, y, scale, &curve, x[0], y[0])
			wantAlike(t, "Correlate", got, want)
		}
	}
}

func BenchmarkPoolKernels(b *testing.B) {
	const width, rows = 128, 12
	random := rand.New(rand.NewPCG(7, 8))
	src, dst, log, terms := uniform(random, 2*width), make([]float64, 2*width), uniform(random, 2*width*rows), randomTerms(random, rows, width)
	curve, tile := &Curve{PerDistance: 10, Most: 75, P1: 1, E1: -1}, new([12]float64)
	for _, kernel := range []struct {
		name string
		run  func()
	}{
		{"Eliminate", func() { Eliminate(dst, src, log, terms) }},
		{"Eliminate/portable", func() { eliminatePortable(dst, src, log, terms) }},
		{"Pivot", func() { Pivot(dst, log, 0, 0) }},
		{"Pivot/portable", func() { pivotPortable(dst, log[:2*width], 0, 0) }},
		{"Dots", func() { Dots(tile, log, log, width) }},
		{"Correlate", func() { Correlate(dst, src, log, src, curve, 0, 0) }},
		{"Correlate/portable", func() { correlatePortable(dst, src, log, src, curve, 0, 0) }},
		{"FirstBelow", func() { FirstBelow(src, 1, src) }},
		{"FirstBelow/portable", func() { firstBelowPortable(src, 1, src) }},
	} {
		b.Run(kernel.name, func(b *testing.B) {
			for b.Loop() {
				kernel.run()
			}
		})
	}
}
