package linalg

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestDotTileMatchesThePortableDot(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var rows [7][]float64
	for i := range rows {
		for range 40 {
			rows[i] = append(rows[i], random.NormFloat64())
		}
	}
	x, y := (*[4][]float64)(rows[:4]), (*[3][]float64)(rows[4:])
	for end := 3; end <= 40; end++ {
		var dots [12]float64
		DotTile(&dots, x, y, 3, end)
		for i, got := range dots {
			if want := dotPortable(x[i%4][3:end], y[i/4][3:end]); math.Abs(got-want) > 1e-12 {
				t.Fatalf("product %d up to %d is %v, want %v", i, end, got, want)
			}
		}
	}
}
