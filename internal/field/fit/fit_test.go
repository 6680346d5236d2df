package fit

import (
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/field/evidence"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
)

func scatter(random *rand.Rand, count int) (places []geo.Point) {
	for range count {
		places = append(places, geo.Point{X: 1000 * random.Float64(), Y: 1000 * random.Float64()})
	}
	return places
}

// draw returns one sample at each place of a field with mean 10.
func draw(tb testing.TB, random *rand.Rand, places []geo.Point, kernel gp.Kernel, noise float64) (values []float64) {
	tb.Helper()
	factor := linalg.NewTriangle(len(places))
	var shocks []float64
	for i, row := range factor {
		for j := range row {
			row[j] = kernel.At(places[i].Distance(places[j]))
		}
		row[i] += noise
		shocks = append(shocks, random.NormFloat64())
	}
	if err := factor.Factorise(tb.Context(), 0); err != nil {
		tb.Fatal(err)
	}
	for _, row := range factor {
		values = append(values, 10+linalg.Dot(row, shocks))
	}
	return values
}

// simulate draws samples at random over a square of side 1,000.
func simulate(tb testing.TB, seed uint64, count int, kernel gp.Kernel, noise float64) (places []geo.Point, values []float64) {
	tb.Helper()
	random := rand.New(rand.NewPCG(seed, 1))
	places = scatter(random, count)
	return places, draw(tb, random, places, kernel, noise)
}

func observed(places []geo.Point, values []float64) (field mission.NamedField) {
	for i, p := range places {
		field.Observations = append(field.Observations, mission.Observation{X: p.X, Y: p.Y, Value: values[i]})
	}
	return field
}

func fitted(tb testing.TB, field mission.NamedField, options Options) *Result {
	tb.Helper()
	result, err := Field(tb.Context(), &mission.Mission{}, field, options)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

func covariateOf(name string, places []geo.Point, values []float64) mission.Covariate {
	c := mission.Covariate{Name: name, Values: map[geo.Point]float64{}}
	for i, p := range places {
		c.Values[p] = values[i]
	}
	return c
}

var (
	soil       = gp.Kernel{Shape: gp.Matern32, Variance: 4, Length: 150}
	onlyMatern = Options{Kernels: []string{"matern32"}}
)

// restricted is the restricted log-likelihood from its definition, at the likeliest multiple of the field's variances.
func restricted(field mission.NamedField) float64 {
	known, places, n := evidence.Of(&field, nil), field.ObservedPlaces(), len(field.Observations)
	covariance, ones, values := mat.NewSymDense(n, nil), mat.NewVecDense(n, slices.Repeat([]float64{1}, n)), mat.NewVecDense(n, nil)
	stretched := known.Anisotropy.Stretch(places)
	for i, p := range stretched {
		for j, q := range stretched[:i+1] {
			covariance.SetSym(i, j, known.Kernel.At(p.Distance(q)))
		}
		covariance.SetSym(i, i, field.Variance+field.Nugget)
		values.SetVec(i, field.Observations[i].Value)
	}
	for _, c := range known.Trend {
		at := c.At(places)
		for i, a := range at {
			for j, b := range at[:i+1] {
				if c.Classes == 0 {
					covariance.SetSym(i, j, covariance.At(i, j)+c.PriorSD*c.PriorSD*a*b)
				} else if a == b {
					covariance.SetSym(i, j, covariance.At(i, j)+c.PriorSD*c.PriorSD)
				}
			}
		}
	}
	var factor mat.Cholesky
	var byOnes, byValues mat.VecDense
	if !factor.Factorize(covariance) || factor.SolveVecTo(&byOnes, ones) != nil || factor.SolveVecTo(&byValues, values) != nil {
		return math.NaN()
	}
	precision, freedom := mat.Dot(ones, &byOnes), float64(n-1)
	squares := mat.Dot(values, &byValues) - mat.Dot(values, &byOnes)*mat.Dot(values, &byOnes)/precision
	return -(factor.LogDet() + math.Log(precision) + freedom*(math.Log(2*math.Pi*squares/freedom)+1)) / 2
}

func withTrend(tb testing.TB, count int) mission.NamedField {
	tb.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	places := scatter(random, count)
	values := draw(tb, random, places, gp.Kernel{Shape: gp.Exponential, Variance: 0.2, Length: 150}, 0.05)
	wet, idle, classes := draw(tb, random, places, soil, 1), draw(tb, random, places, soil, 1), make([]float64, count)
	for i := range values {
		classes[i] = float64(i % 2)
		values[i] += max(wet[i], 10) + 3*classes[i]
	}
	field, kind := observed(places, values), covariateOf("soil", places, classes)
	kind.Classes, kind.Labels = true, []string{"clay", "sand", "unsampled"}
	field.Trend = &mission.Trend{covariateOf("wet", places, wet), covariateOf("idle", places, idle), kind}
	return field
}

func TestLikelihoodAndLeaveOneOutAreThoseOfTheReportedField(t *testing.T) {
	field := withTrend(t, 50)
	for _, c := range fitted(t, field, Options{}).Kernels {
		field.Field = c.Field
		squares := 0.0
		for i, left := range field.Observations {
			others := field
			others.Observations = slices.Delete(slices.Clone(field.Observations), i, i+1)
			kriging, _ := gp.Krige(t.Context(), evidence.Of(&others, nil))
			means, _, _ := kriging.Predict(t.Context(), []geo.Point{{X: left.X, Y: left.Y}})
			squares += (left.Value - means[0]) * (left.Value - means[0]) / 50
		}
		if want := restricted(field); !(math.Abs(c.LogLikelihood-want)+math.Abs(*c.LeaveOneOut-math.Sqrt(squares)) < 1e-7) {
			t.Errorf("%s: got %v and %v, want %v and %v", c.Field.Kernel, c.LogLikelihood, *c.LeaveOneOut, want, math.Sqrt(squares))
		}
	}
}

func TestLatticeAgreesWithAFineGrid(t *testing.T) {
	field := observed(simulate(t, 5, 25, soil, 0.5))
	data, _ := newSurvey(&field, nil)
	p := data.newLikelihood(t.Context(), gp.Exponential).climb(axes{})
	p.integrate(true)
	const step = 0.15
	var grid []point
	for length := math.Log(data.spacing / 4); length < math.Log(3*data.extent); length += step {
		for odds := leastLogOdds; odds < mostLogOdds; odds += step {
			grid = append(grid, p.at(parameters{logLength: length, logOdds: odds}))
		}
	}
	mass := floats.LogSumExp(each(grid, func(at point) float64 { return at.logPosterior })) + 2*math.Log(step)
	if centre, _ := moments(grid, func(at point) float64 { return at.logLength }); math.Abs(p.logMass-mass) > 0.05 || math.Abs(p.centre.logLength-centre) > 0.05 {
		t.Errorf("the lattice has the log mass %v and the centre %v, the grid %v and %v", p.logMass, p.centre.logLength, mass, centre)
	}
}

func TestTrendFindsSlopesBendsAndClasses(t *testing.T) {
	result := fitted(t, withTrend(t, 100), Options{})
	wet, idle, clay, sand, unsampled := result.Effects[0], result.Effects[1], result.Effects[2], result.Effects[3], result.Effects[4]
	trend := *result.Field.Trend
	if math.Abs(wet.Estimate-wet.Bend) > 0.35 || math.Abs(wet.Estimate+wet.Bend-1) > 0.35 || math.Abs(idle.Estimate) > 0.08 ||
		math.Abs(sand.Estimate-clay.Estimate-3) > 0.3 || unsampled.Estimate != 0 || trend[1].PriorSD > trend[0].PriorSD/3 {
		t.Errorf("the effects are %+v, with the priors %v and %v", result.Effects, trend[0].PriorSD, trend[1].PriorSD)
	}
}

func TestAnisotropyIsFoundOnlyWhereItIs(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 1))
	for _, angle := range []float64{5, 60, 135} {
		places := scatter(random, 120)
		field := observed(places, draw(t, random, gp.Anisotropy{Angle: angle, Ratio: 0.25}.Stretch(places), gp.Kernel{Shape: gp.Matern32, Variance: 4, Length: 300}, 0.1))
		found := fitted(t, field, onlyMatern).Field
		if axes := found.Anisotropy; axes == nil || math.Abs(math.Remainder(axes.Angle-angle, 180)) > 15 || axes.Ratio > 0.45 || math.Abs(math.Log(found.LengthScale/300)) > 0.6 {
			t.Errorf("at %v° the fit is %+v with %+v", angle, found, axes)
		}
		if fitted(t, field, Options{Kernels: onlyMatern.Kernels, Isotropic: true}).Field.Anisotropy != nil {
			t.Error("Isotropic was ignored")
		}
	}
	for seed := range uint64(15) {
		if axes := fitted(t, observed(simulate(t, seed, 60, soil, 0.3)), onlyMatern).Field.Anisotropy; axes != nil {
			t.Errorf("seed %d: an isotropic field gets %+v", seed, axes)
		}
	}
}

func TestNoiseIsToldFromNuggetOnlyByRepeatsOrByTheUser(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	places := scatter(random, 150)
	spots := draw(t, random, places, soil, 1)
	sampled := func(repeats int, sd float64) mission.NamedField {
		field := observed(slices.Concat(places, places[:repeats]), slices.Concat(spots, spots[:repeats]))
		for i := range field.Observations {
			field.Observations[i].Value += sd * random.NormFloat64()
		}
		return field
	}
	for name, c := range map[string]struct {
		field         mission.NamedField
		given         *float64
		source        string
		nugget, noise float64
	}{
		"single samples":        {sampled(0, 0.7), nil, NoiseUnknown, 1.5, 0},
		"a given error":         {sampled(0, 0.7), new(0.7), NoiseGiven, 1, 0.49},
		"repeats":               {sampled(80, 0.7), nil, NoiseFromRepeats, 1, 0.49},
		"laboratory duplicates": {sampled(8, 0.01), nil, NoiseFromRepeats, 1, 1e-4},
		"copies":                {sampled(20, 0), nil, NoiseUnknown, 1, 0},
	} {
		result := fitted(t, c.field, Options{Kernels: onlyMatern.Kernels, SamplingError: c.given})
		if f := result.Field; result.NoiseSource != c.source || math.Abs(f.Nugget-c.nugget) > 0.45 || math.Abs(f.NoiseVariance-c.noise) > 0.7*c.noise {
			t.Errorf("%s: the nugget is %v and the noise %v (%s), want about %v and %v", name, f.Nugget, f.NoiseVariance, result.NoiseSource, c.nugget, c.noise)
		}
	}
}

func TestManySamplesOverrideThePriors(t *testing.T) {
	for _, truth := range []gp.Kernel{{Shape: gp.SquaredExponential, Variance: 4, Length: 45}, {Shape: gp.Exponential, Variance: 4, Length: 70}} {
		field := observed(simulate(t, 2, 700, truth, 0.05))
		result := fitted(t, field, Options{Kernels: []string{"squared_exponential", "exponential"}, Isotropic: true})
		field.Field = result.Field
		reached := restricted(field)
		field.Field = mission.Field{Kernel: truth.Shape.String(), Variance: truth.Variance, LengthScale: truth.Length, Nugget: 0.05}
		if !result.Approximate || result.Field.Kernel != field.Kernel || reached < restricted(field)-0.5 || result.Warnings != nil {
			t.Errorf("got %+v at %v, against the truth's %v; warnings %q", result.Field, reached, restricted(field), result.Warnings)
		}
	}
}

func TestFitIgnoresOriginAndUnit(t *testing.T) {
	places, values := simulate(t, 1, 70, soil, 0.3)
	plain := fitted(t, observed(places, values), Options{}).Field
	for i, p := range places {
		places[i], values[i] = geo.Point{X: 3*p.X + 5e6, Y: 3*p.Y + 7e6}, 1e-6*values[i]+1
	}
	moved := fitted(t, observed(places, values), Options{}).Field
	if math.Abs(moved.LengthScale/plain.LengthScale-3)+math.Abs(1e12*moved.Nugget/plain.Nugget-1) > 1e-3 {
		t.Errorf("got %+v, want %+v", moved, plain)
	}
}

func TestWarnings(t *testing.T) {
	places, values := simulate(t, 3, 120, gp.Kernel{Shape: gp.Matern32, Variance: 2, Length: 200}, 0.05)
	_, noise := simulate(t, 4, 120, gp.Kernel{Length: 1}, 1)
	var skewed, trend []float64
	for i, value := range values {
		skewed, trend = append(skewed, math.Exp(value)), append(trend, places[i].X+noise[i])
	}
	for want, field := range map[string]mission.NamedField{
		"too few":            observed(places[:3], values[:3]),
		"no spatial pattern": observed(places, noise),
		"log transform":      observed(places, skewed),
		"a trend":            observed(places, trend),
	} {
		if warnings := fitted(t, field, Options{}).Warnings; !strings.Contains(strings.Join(warnings, "\n"), want) {
			t.Errorf("no %q in %q", want, warnings)
		}
	}
	if warnings := fitted(t, observed(places, values), Options{}).Warnings; warnings != nil {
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
		_, err := Field(t.Context(), &mission.Mission{}, observed(test.places, test.values), Options{})
		if bad, ok := errors.AsType[*fault.Error](err); !ok || !strings.Contains(bad.Message, want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkFit5000(b *testing.B) {
	field := observed(simulate(b, 1, 5000, gp.Kernel{Shape: gp.Matern32, Variance: 4, Length: 60}, 0.3))
	for b.Loop() {
		result := fitted(b, field, Options{})
		b.ReportMetric(result.Field.LengthScale, "length")
		b.ReportMetric(result.Field.Nugget, "nugget")
	}
}

func TestKeysLoadBackAsTheSameField(t *testing.T) {
	dir := t.TempDir()
	const points = "east,north,year,a: b\n0,0,2024,1\n90,90,2024,3\n1,1,2020,99\n"
	if err := os.WriteFile(filepath.Join(dir, "my #1.csv"), []byte(points), 0o600); err != nil {
		t.Fatal(err)
	}
	want := mission.Field{
		Kernel: "matern32", Variance: 1.5e-9, LengthScale: 12340, Nugget: 0.25, Threshold: new(7.125), Anisotropy: &mission.Anisotropy{Angle: 30, Ratio: 0.5},
		Trend: &mission.Trend{{
			Name: "null", File: "my #1.csv", Value: "a: b", X: "east", Y: "north", Where: map[string]string{"year": "> 2022"},
			PriorSD: 2, Bend: &mission.Bend{At: 100000.25, Width: 0.5, PriorSD: 3},
		}},
	}
	m, err := mission.ParseField([]byte("targets: [{x: 1, y: 1}]\nobservations: [{x: 5, y: 5, value: 1}]\nfield: {"+strings.Join(Keys(want), ", ")+"}"), dir)
	if err != nil {
		t.Fatal(err)
	}
	got, _ := json.Marshal(m.Field)
	if wanted, _ := json.Marshal(want); string(got) != string(wanted) {
		t.Errorf("got %s, want %s", got, wanted)
	}
}

func TestStandardErrorsOfTwoClassesAreHalfThatOfTheirDifference(t *testing.T) {
	// Pure noise of variance 1, 100 places a class and an effect too large to shrink: the difference has the error √0.02.
	places, values := simulate(t, 4, 200, gp.Kernel{Length: 1}, 1)
	classes := make([]float64, len(places))
	for i := range values {
		classes[i] = float64(i % 2)
		values[i] += 5 * classes[i]
	}
	field, kind := observed(places, values), covariateOf("soil", places, classes)
	kind.Classes, kind.Labels = true, []string{"clay", "sand"}
	field.Trend = &mission.Trend{kind}
	for _, effect := range fitted(t, field, Options{Kernels: onlyMatern.Kernels, Isotropic: true}).Effects {
		if math.Abs(effect.StandardError/(math.Sqrt(0.02)/2)-1) > 0.15 {
			t.Errorf("got %+v", effect)
		}
	}
}
