package gp_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem/objective"
)

func scattered(random *rand.Rand, count int) (places []geo.Point, values []float64) {
	for range count {
		p := geo.Point{X: random.Float64(), Y: random.Float64()}
		places, values = append(places, p), append(values, 3+math.Sin(5*p.X)*p.Y)
	}
	return places, values
}

func krige(tb testing.TB, evidence gp.Evidence, places []geo.Point, values []float64) *gp.Kriging {
	tb.Helper()
	evidence.Measured, _ = gp.Pool(places, values)
	kriging, err := gp.Krige(tb.Context(), evidence)
	if err != nil {
		tb.Fatal(err)
	}
	return kriging
}

// textbook solves the kriging equations, with a row for every sample and Lagrange's multiplier for an unknown mean.
func textbook(t *testing.T, e gp.Evidence, places []geo.Point, values []float64, at geo.Point) (mean, variance float64) {
	t.Helper()
	n := len(places)
	system, right := mat.NewDense(n+1, n+1, nil), mat.NewVecDense(n+1, nil)
	for i, p := range places {
		for j, q := range places {
			system.Set(i, j, e.Kernel.At(p.Distance(q)))
		}
		system.Set(i, i, e.Kernel.Variance+e.Noise)
		right.SetVec(i, e.Kernel.At(p.Distance(at)))
		if e.Mean == nil {
			system.Set(i, n, 1)
			system.Set(n, i, 1)
		}
	}
	if right.SetVec(n, 1); e.Mean != nil {
		system.Set(n, n, 1)
		right.SetVec(n, 0)
		mean = *e.Mean
	}
	var weights mat.VecDense
	if err := weights.SolveVec(system, right); err != nil {
		t.Fatal(err)
	}
	offset := mean
	for i, value := range values {
		mean += weights.AtVec(i) * (value - offset)
	}
	return mean, e.Kernel.Variance - mat.Dot(&weights, right)
}

func TestKrigingSolvesTheTextbookEquations(t *testing.T) {
	// The sizes lie around the edges of panels, batches and stretches.
	for i, count := range []int{1, 2, 23, 24, 25, 49, 97, 130, 409, 563} {
		random := rand.New(rand.NewPCG(uint64(i), 1))
		evidence := gp.Evidence{Kernel: gp.Kernel{Shape: gp.Shape(i % 5), Variance: 2, Length: 0.2}, Noise: 0.03}
		if i%3 == 0 {
			evidence.Mean = new(2.5)
		}
		places, values := scattered(random, count)
		places, values = append(places, places[0]), append(values, values[0]+0.3)
		targets, _ := scattered(random, 50)
		targets[0] = places[0]
		means, variances, _ := krige(t, evidence, places, values).Predict(t.Context(), targets)
		for _, target := range []int{0, 49} {
			if mean, variance := textbook(t, evidence, places, values, targets[target]); math.Abs(mean-means[target])+math.Abs(variance-variances[target]) > 1e-9 {
				t.Errorf("%d samples: got %v ± %v, want %v ± %v", count, means[target], variances[target], mean, variance)
			}
		}
	}
}

func TestLeaveOutEqualsKrigingWithoutTheSpot(t *testing.T) {
	places, values := scattered(rand.New(rand.NewPCG(1, 2)), 110)
	for _, mean := range []*float64{nil, new(3.0)} {
		evidence := gp.Evidence{Kernel: gp.Kernel{Shape: gp.Matern32, Variance: 1, Length: 0.3}, Noise: 0.02, Mean: mean}
		means, variances, _ := krige(t, evidence, places, values).LeaveOut(t.Context())
		for _, i := range []int{0, 47, 48, 109} {
			mean, variance := textbook(t, evidence, slices.Delete(slices.Clone(places), i, i+1), slices.Delete(slices.Clone(values), i, i+1), places[i])
			if math.Abs(mean-means[i])+math.Abs(variance-variances[i]) > 1e-9 {
				t.Errorf("spot %d: got %v ± %v, want %v ± %v", i, means[i], variances[i], mean, variance)
			}
		}
	}
}

func TestConditionedModelCountsEverySample(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 3))
	places, values := scattered(random, 30)
	sites, _ := scattered(random, 3)
	targets := []geo.Point{sites[1], {X: 1.5, Y: 1.5}}
	for _, mean := range []*float64{nil, new(3.0)} {
		evidence := gp.Evidence{Kernel: gp.Kernel{Shape: gp.Exponential, Variance: 1, Length: 0.4}, Noise: 0.1, Mean: mean, Pending: []gp.Spot{{Point: sites[0], Count: 2}}}
		kriging, model := krige(t, evidence, places, values), gp.NewModel(evidence.Kernel, evidence.Noise, sites, targets, []float64{1, 1})
		if err := kriging.Condition(t.Context(), model); err != nil {
			t.Fatal(err)
		}
		means, _, _ := kriging.Predict(t.Context(), targets)
		for i, got := range objective.Variances(model, []int{1, 0, 2}) {
			_, variance := textbook(t, evidence, append(slices.Clone(places), sites[0], sites[0], sites[0], sites[2], sites[2]), nil, targets[i])
			mean, _ := textbook(t, evidence, places, values, targets[i])
			if math.Abs(got-variance)+math.Abs(means[i]-mean) > 1e-10 {
				t.Errorf("target %d: got %v ± %v, want %v ± %v", i, means[i], got, mean, variance)
			}
		}
	}
}

func TestKrigingWithoutNoiseInterpolates(t *testing.T) {
	places, values := scattered(rand.New(rand.NewPCG(1, 4)), 600)
	places, values = append(places, places[0], geo.Point{X: places[1].X + 1e-9, Y: places[1].Y}), append(values, values[0], values[1])
	for i := range places {
		places[i] = geo.Point{X: 5e6 + 100*places[i].X, Y: 7e6 + 100*places[i].Y}
	}
	for shape := range gp.ShapeNames {
		kriging := krige(t, gp.Evidence{Kernel: gp.Kernel{Shape: gp.Shape(shape), Variance: 1, Length: 50}}, places, values)
		means, variances, _ := kriging.Predict(t.Context(), places)
		for i, value := range values {
			if exact := math.Abs(means[i]-value) < 1e-5 && variances[i] >= 0 && variances[i] < 1e-8; !exact {
				t.Fatalf("%s: sample %d is %v, predicted as %v ± %v", gp.Shape(shape), i, value, means[i], variances[i])
			}
		}
	}
}

func TestKrigingStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	spots, _ := gp.Pool(scattered(rand.New(rand.NewPCG(1, 5)), 100))
	if _, err := gp.Krige(ctx, gp.Evidence{Kernel: gp.Kernel{Variance: 1, Length: 1}, Measured: spots}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkKriging5000(b *testing.B) {
	places, values := scattered(rand.New(rand.NewPCG(1, 6)), 5000)
	evidence := gp.Evidence{Kernel: gp.Kernel{Shape: gp.Matern32, Variance: 1, Length: 0.1}, Noise: 0.05}
	var kriging *gp.Kriging
	b.Run("factorise", func(b *testing.B) {
		for b.Loop() {
			kriging = krige(b, evidence, places, values)
		}
	})
	b.Run("predict1000", func(b *testing.B) {
		for b.Loop() {
			if _, _, err := kriging.Predict(b.Context(), places[:1000]); err != nil {
				b.Fatal(err)
			}
		}
	})
}
