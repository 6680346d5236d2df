package gp

import (
	"math"
	"testing"
)

func TestKernelsAtHalfALength(t *testing.T) {
	for shape, want := range []float64{0.8824969025845955, 0.6065306597126334, 0.7848876539574506, 0.8286491424181253, 0.3125} {
		if got := (Kernel{Shape(shape), 2, 4}).At(2); math.Abs(got-2*want) > 1e-12 {
			t.Errorf("%v: got %v, want %v", Shape(shape), got, 2*want)
		}
	}
}
