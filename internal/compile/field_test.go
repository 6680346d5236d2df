package compile

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
)

// textbookKriging solves the bordered system of universal kriging, with a row for each single sample.
// It knows the covariates x and y, and a class that is 1 east of x = 50.
func textbookKriging(f *mission.NamedField, samples []mission.Observation, target geo.Point) (mean, variance float64) {
	kernel := gp.Kernel{Shape: gp.Exponential, Variance: f.Variance, Length: f.LengthScale}
	covariance := func(a, b geo.Point) float64 {
		sin, cos := math.Sincos(f.Anisotropy.Angle * math.Pi / 180)
		east, north := a.X-b.X, a.Y-b.Y
		sum := kernel.At(math.Hypot(east*sin+north*cos, (east*cos-north*sin)/f.Anisotropy.Ratio))
		if class := (*f.Trend)[1]; (a.X > 50) == (b.X > 50) {
			sum += class.PriorSD * class.PriorSD
		}
		return sum
	}
	n := len(samples)
	system, side := mat.NewDense(n+2, n+2, nil), mat.NewVecDense(n+2, nil)
	for i, a := range samples {
		here := geo.Point{X: a.X, Y: a.Y}
		for j, b := range samples {
			entry := covariance(here, geo.Point{X: b.X, Y: b.Y})
			if a.X == b.X && a.Y == b.Y {
				entry += f.Nugget
			}
			if i == j {
				entry += f.NoiseVariance
			}
			system.Set(i, j, entry)
		}
		for k, function := range []float64{1, a.Y} {
			system.Set(i, n+k, function)
			system.Set(n+k, i, function)
		}
		side.SetVec(i, covariance(here, target))
	}
	side.SetVec(n, 1)
	side.SetVec(n+1, target.Y)
	var weights mat.VecDense
	if err := weights.SolveVec(system, side); err != nil {
		panic(err)
	}
	for i, sample := range samples {
		mean += weights.AtVec(i) * sample.Value
	}
	return mean, covariance(target, target) - mat.Dot(&weights, side)
}

func randomFieldMission(random *rand.Rand) *mission.Mission {
	m := &mission.Mission{}
	east := mission.Covariate{Name: "east", Classes: true, Labels: []string{"no", "yes"}, PriorSD: 0.7, Values: map[geo.Point]float64{}}
	place := func() (x, y float64) {
		x, y = 100*random.Float64(), 100*random.Float64()
		east.Values[geo.Point{X: x, Y: y}] = math.Floor(x / 50)
		return x, y
	}
	for range 5 {
		x, y := place()
		m.Sites = append(m.Sites, mission.Site{X: x, Y: y, Taken: random.IntN(2)})
		x, y = place()
		m.Targets = append(m.Targets, mission.Target{X: x, Y: y, Weight: random.Float64()})
	}
	// A site, a target and an observation share one spot.
	shared := m.Sites[0]
	m.Targets[0].X, m.Targets[0].Y = shared.X, shared.Y
	for range 2 {
		f := mission.NamedField{Observations: []mission.Observation{{X: shared.X, Y: shared.Y, Value: 1}}, Field: mission.Field{
			Kernel: "exponential", Variance: 1 + random.Float64(), LengthScale: 40, NoiseVariance: 0.1, Nugget: random.Float64(),
			Anisotropy: &mission.Anisotropy{Angle: 180 * random.Float64(), Ratio: 0.4}, Trend: &mission.Trend{{Name: "y"}, east},
		}}
		for range 4 {
			x, y := place()
			f.Observations = append(f.Observations, mission.Observation{X: x, Y: y, Value: random.NormFloat64()})
		}
		m.Fields = append(m.Fields, f)
	}
	return m
}

func TestObjectiveAndPredictionsAreTextbookKriging(t *testing.T) {
	near := func(what string, got, want float64) {
		if !(math.Abs(got-want) <= 1e-9) {
			t.Errorf("%s is %v, want %v", what, got, want)
		}
	}
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 1))
		m := randomFieldMission(random)
		var sites []geo.Point
		var planned []int
		for _, site := range m.Sites {
			sites, planned = append(sites, geo.Point{X: site.X, Y: site.Y}), append(planned, random.IntN(3))
		}
		targets, weights := Targets(m)
		want := 0.0
		for _, f := range m.AllFields() {
			samples := f.Observations
			for v, site := range m.Sites {
				for range site.Taken + planned[v] {
					samples = append(samples, mission.Observation{X: site.X, Y: site.Y})
				}
			}
			kriging, err := Kriging(t.Context(), m, &f, planned)
			if err != nil {
				t.Fatal(err)
			}
			means, variances, _ := kriging.Predict(t.Context(), targets)
			for i, target := range targets {
				mean, _ := textbookKriging(&f, f.Observations, target)
				_, variance := textbookKriging(&f, samples, target)
				near("a mean", means[i], mean)
				near("a variance", variances[i], variance)
				want += weights[i] * variance / f.Variance
			}
		}
		sum, err := objectiveOf(t.Context(), m, sites)
		if err != nil {
			t.Fatal(err)
		}
		near("the objective", sum.Posterior(planned), want)
	}
}

func TestTrendWithoutObservationsRewardsItsExtremes(t *testing.T) {
	m := &mission.Mission{
		Targets: []mission.Target{{X: -100, Y: 500, Weight: 1}, {X: 100, Y: 500, Weight: 1}},
		Field:   mission.Field{Kernel: "spherical", Variance: 1, LengthScale: 10, Trend: &mission.Trend{{Name: "x", PriorSD: 0.01}}},
	}
	sum, err := objectiveOf(t.Context(), m, []geo.Point{{X: 0}, {X: 100}})
	if err != nil {
		t.Fatal(err)
	}
	// Each target has the field's 1 and the trend's 1. A sample at x = 100 halves the latter.
	if middle, edge := sum.Posterior([]int{1, 0}), sum.Posterior([]int{0, 1}); math.Abs(middle-4) > 1e-9 || math.Abs(edge-3) > 1e-9 {
		t.Errorf("a sample in the middle leaves %v and one at the edge %v, want 4 and 3", middle, edge)
	}
	(*m.Field.Trend)[0].PriorSD = 0
	if _, err := objectiveOf(t.Context(), m, nil); err == nil {
		t.Error("a trend with neither observations nor a prior was accepted")
	}
}

func TestThresholdWeightsUndecidedTargets(t *testing.T) {
	m := &mission.Mission{
		Targets:      []mission.Target{{X: 0, Weight: 2}, {X: 50, Weight: 2}},
		Observations: []mission.Observation{{X: 0, Value: 0}, {X: 100, Value: math.Log(100)}}, Transform: "log",
		Field: mission.Field{Kernel: "exponential", Variance: 1, LengthScale: 50, NoiseVariance: 0.01, Threshold: new(10.0)},
	}
	sum, err := objectiveOf(t.Context(), m, nil)
	if err != nil {
		t.Fatal(err)
	}
	if weights := sum[0].TargetWeights(); weights[0] != 0.002 || math.Abs(weights[1]-2) > 1e-12 {
		t.Errorf("the weights are %v, want 0.002 for the clean target and 2 for the one halfway", weights)
	}
}
