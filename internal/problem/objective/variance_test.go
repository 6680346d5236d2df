package objective

import (
	"math"
	"testing"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
)

func TestTwoSitesCanGainMoreTogetherThanApart(t *testing.T) {
	m := gp.NewModel(gp.Kernel{Shape: gp.SquaredExponential, Variance: 1, Length: 1}, 0.001, []geo.Point{{X: 1, Y: 0}, {X: 1.2, Y: 0}}, []geo.Point{{}}, []float64{1})
	for counts, want := range map[[2]int]float64{{1, 0}: 0.368, {0, 1}: 0.237, {1, 1}: 0.647} {
		if gain := 1 - Posterior(m, counts[:]); math.Abs(gain-want) > 5e-4 {
			t.Errorf("%v gains %v, want %v", counts, gain, want)
		}
	}
}

func TestCoincidentSitesWithoutNoiseFarFromTheOrigin(t *testing.T) {
	here := geo.Point{X: 4e6, Y: 5e6}
	m := gp.NewModel(gp.Kernel{Shape: gp.Exponential, Variance: 3, Length: 10}, 0, []geo.Point{here, here}, []geo.Point{here, {X: 4e6 + 10, Y: 5e6}}, []float64{1, 2})
	if got, want := Posterior(m, []int{2, 1}), 2*3*(1-math.Exp(-2)); math.Abs(got-want) > 1e-10 {
		t.Errorf("got %v, want %v", got, want)
	}
}
