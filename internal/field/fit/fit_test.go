package fit

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
)

// simulate draws samples of a field with mean 10 over a square of side 1,000.
func simulate(tb testing.TB, seed uint64, count int, kernel gp.Kernel, noise float64) (places []geo.Point, values []float64) {
	tb.Helper()
	random, factor := rand.New(rand.NewPCG(seed, 1)), linalg.NewTriangle(count)
	var draws []float64
	for i, row := range factor {
		places, draws = append(places, geo.Point{X: 1000 * random.Float64(), Y: 1000 * random.Float64()}), append(draws, random.NormFloat64())
		for j := range row {
			row[j] = kernel.At(places[i].Distance(places[j]))
		}
		row[i] += noise
	}
	if err := factor.Factorise(tb.Context(), 0); err != nil {
		tb.Fatal(err)
	}
	for _, row := range factor {
		values = append(values, 10+linalg.Dot(row, draws))
	}
	return places, values
}

func fitted(tb testing.TB, places []geo.Point, values []float64, shapes ...gp.Shape) *Result {
	tb.Helper()
	result, err := Field(tb.Context(), places, values, shapes...)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// density is the log-likelihood from its definition, with a row for every sample.
func density(c Candidate, places []geo.Point, values []float64) float64 {
	covariance := mat.NewSymDense(len(places), nil)
	for i, p := range places {
		for j, q := range places[:i] {
			covariance.SetSym(i, j, c.Kernel.At(p.Distance(q)))
		}
		covariance.SetSym(i, i, c.Kernel.Variance+c.Noise)
	}
	normal, _ := distmv.NewNormal(slices.Repeat([]float64{c.Mean}, len(places)), covariance, nil)
	return normal.LogProb(values)
}

func withRepeats(tb testing.TB) ([]geo.Point, []float64) {
	tb.Helper()
	places, values := simulate(tb, 1, 70, gp.Kernel{Shape: gp.Matern32, Variance: 4, Length: 150}, 0.3)
	return append(places, places[0], places[0], places[5]), append(values, values[0]+0.7, values[0]-0.4, values[5]+0.9)
}

func TestFitIsAPeakOfTheTrueLikelihood(t *testing.T) {
	places, values := withRepeats(t)
	for _, c := range fitted(t, places, values).Candidates {
		if want := density(c, places, values); math.Abs(c.LogLikelihood-want) > 1e-8 {
			t.Errorf("%s: log-likelihood %v, want %v", c.Kernel.Shape, c.LogLikelihood, want)
		}
		for i := range 8 {
			moved := c
			*[]*float64{&moved.Kernel.Variance, &moved.Kernel.Length, &moved.Noise, &moved.Mean}[i/2] *= 0.97 + 0.06*float64(i%2)
			if density(moved, places, values) > c.LogLikelihood+1e-4 {
				t.Errorf("%+v is likelier than %+v", moved, c)
			}
		}
	}
}

func TestLeaveOneOutLeavesOutOneSample(t *testing.T) {
	places, values := withRepeats(t)
	result := fitted(t, places, values, gp.Matern32)
	var squares, scores float64
	for i, value := range values {
		others, _ := gp.Pool(slices.Delete(slices.Clone(places), i, i+1), slices.Delete(slices.Clone(values), i, i+1))
		kriging, _ := gp.Krige(t.Context(), gp.Evidence{Kernel: result.Kernel, Noise: result.Noise, Measured: others})
		means, variances, _ := kriging.Predict(t.Context(), places[i:i+1])
		square := (value - means[0]) * (value - means[0]) / float64(len(values))
		squares, scores = squares+square, scores+square/(variances[0]+result.Noise)
	}
	if math.Abs(result.LeaveOneOut-math.Sqrt(squares))+math.Abs(result.Calibration-scores) > 1e-9 {
		t.Errorf("got %v and %v, want %v and %v", result.LeaveOneOut, result.Calibration, math.Sqrt(squares), scores)
	}
}

func TestApproximateFitIsNearlyAsLikelyAsTheExactOne(t *testing.T) {
	for _, shape := range []gp.Shape{gp.SquaredExponential, gp.Exponential} {
		places, values := simulate(t, 2, 700, gp.Kernel{Shape: shape, Variance: 4, Length: 70}, 0.3)
		result := fitted(t, places, values, gp.SquaredExponential, gp.Exponential)
		data, _ := newSurvey(places, values)
		exact := data.maximise(t.Context(), []group{newGroup(nil, data.spots)}, shape)
		data.restoreScale(&exact)
		loss := exact.LogLikelihood - density(result.Candidate, places, values)
		if !result.Approximate || result.Kernel.Shape != shape || loss > 0.3 || math.Abs(result.Kernel.Length/70-1) > 0.35 || result.Warnings != nil {
			t.Errorf("got %+v, %v below %+v, warnings %q", result.Candidate, loss, exact, result.Warnings)
		}
	}
}

func TestFitIgnoresOriginAndUnit(t *testing.T) {
	places, values := withRepeats(t)
	plain := fitted(t, places, values)
	for i, p := range places {
		places[i], values[i] = geo.Point{X: p.X + 5e6, Y: p.Y + 7e6}, 1e-6*values[i]+1
	}
	moved := fitted(t, places, values)
	if math.Abs(moved.Kernel.Length/plain.Kernel.Length-1)+math.Abs(1e12*moved.Noise/plain.Noise-1) > 1e-3 {
		t.Errorf("got %+v, want %+v", moved.Candidate, plain.Candidate)
	}
}

func TestWarnings(t *testing.T) {
	places, values := simulate(t, 3, 120, gp.Kernel{Shape: gp.Matern32, Variance: 2, Length: 200}, 0.05)
	_, noise := simulate(t, 4, 120, gp.Kernel{Length: 1}, 1)
	var skewed, trend []float64
	for i, value := range values {
		skewed, trend = append(skewed, math.Exp(value)), append(trend, places[i].X+noise[i])
	}
	for want, result := range map[string]*Result{
		"too few":            fitted(t, places[:3], values[:3]),
		"no spatial pattern": fitted(t, places, noise),
		"log transform":      fitted(t, places, skewed),
		"a trend":            fitted(t, places, trend),
		"count once":         fitted(t, append(places[:120:120], places[0]), append(values[:120:120], values[0])),
	} {
		if !strings.Contains(strings.Join(result.Warnings, "\n"), want) {
			t.Errorf("no %q in %q", want, result.Warnings)
		}
	}
	if warnings := fitted(t, places, values).Warnings; warnings != nil {
		t.Errorf("sound data get %q", warnings)
	}
}

func TestRefusals(t *testing.T) {
	three := []geo.Point{{X: 0}, {X: 1}, {X: 2}}
	for want, test := range map[string]struct {
		places []geo.Point
		values []float64
	}{
		"too few samples": {nil, nil},
		"at one spot":     {make([]geo.Point, 3), []float64{1, 2, 3}},
		"only 2 places":   {[]geo.Point{{}, {}, {X: 1}}, []float64{1, 2, 3}},
		"are equal":       {three, []float64{0.1, 0.1, 0.1}},
		"too large":       {three, []float64{1, 2, 1e300}},
	} {
		_, err := Field(t.Context(), test.places, test.values)
		if bad, ok := errors.AsType[*fault.Error](err); !ok || !strings.Contains(bad.Message, want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkFit5000(b *testing.B) {
	places, values := simulate(b, 1, 5000, gp.Kernel{Shape: gp.Matern32, Variance: 4, Length: 60}, 0.3)
	for b.Loop() {
		result := fitted(b, places, values)
		b.ReportMetric(result.Kernel.Length, "length")
		b.ReportMetric(result.Noise, "noise")
	}
}
