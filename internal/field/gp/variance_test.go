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

func TestTwoSitesCanGainMoreTogetherThanApart(t *testing.T) {
	m := NewModel(Kernel{SquaredExponential, 1, 1}, 0.001, []Point{{1, 0}, {1.2, 0}}, []Point{{}}, []float64{1})
	for counts, want := range map[[2]int]float64{{1, 0}: 0.368, {0, 1}: 0.237, {1, 1}: 0.647} {
		if gain := 1 - m.Posterior(counts[:]); math.Abs(gain-want) > 5e-4 {
			t.Errorf("%v gains %v, want %v", counts, gain, want)
		}
	}
}

func TestCoincidentSitesWithoutNoiseFarFromTheOrigin(t *testing.T) {
	here := Point{4e6, 5e6}
	m := NewModel(Kernel{Exponential, 3, 10}, 0, []Point{here, here}, []Point{here, {4e6 + 10, 5e6}}, []float64{1, 2})
	if got, want := m.Posterior([]int{2, 1}), 2*3*(1-math.Exp(-2)); math.Abs(got-want) > 1e-10 {
		t.Errorf("got %v, want %v", got, want)
	}
}
