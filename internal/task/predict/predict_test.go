package predict

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/field/fit"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/read/table"
	"github.com/lipp-planner/lipp/mission"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func fieldOf(t *testing.T, dir, text string) *Predictor {
	t.Helper()
	return must(New(t.Context(), must(mission.ParseField([]byte(text), dir)), Options{}))
}

func TestMeuseMatchesGstat(t *testing.T) {
	dir, worst := testkit.Shared(t, "data/meuse"), 0.0
	for name, kernel := range map[string]string{
		"exp":   "exponential, length_scale: 300",
		"sph":   "spherical, length_scale: 897",
		"gau":   fmt.Sprint("squared_exponential, length_scale: ", 400/math.Sqrt2),
		"mat15": fmt.Sprint("matern32, length_scale: ", 200*math.Sqrt(3)),
	} {
		file := "meuse_krige_" + name + ".csv"
		want := must(table.Read(dir+"/"+file, table.Options{}))
		for method, mean := range map[string]string{"sk": ", mean: 5.885775852175", "ok": ""} {
			got := must(fieldOf(t, dir, "observations: {file: meuse.csv, value: zinc, transform: log}\ntargets: "+file+
				"\nfield: {variance: 0.59, noise_variance: 0.05, kernel: "+kernel+mean+"}").AtTargets(t.Context())).Fields[0]
			if len(got.Predictions) != len(want.Rows) {
				t.Fatalf("%d predictions, want %d", len(got.Predictions), len(want.Rows))
			}
			for row, p := range got.Predictions {
				for column, value := range map[string]float64{"x": p.X, "y": p.Y, method + "_pred": p.Mean, method + "_var": p.Variance} {
					worst = max(worst, math.Abs(value-must(want.Required(row, want.Find(column)))))
				}
			}
		}
	}
	if t.Logf("the largest difference is %.2g", worst); worst > 1e-9 || math.IsNaN(worst) {
		t.Fail()
	}
}

func TestMeuseFitMatchesGstat(t *testing.T) {
	dir := testkit.Shared(t, "data/meuse")
	m := must(mission.LoadSurvey(mission.Survey{File: dir + "/meuse.csv", Value: "zinc", Transform: "log"}))
	result := must(fit.Field(t.Context(), m, m.AllFields()[0], fit.Options{}))
	if *result.LeaveOneOut > 0.39 || result.Warnings != nil {
		t.Errorf("the leave-one-out error is %v, with warnings %q", *result.LeaveOneOut, result.Warnings)
	}
	withTrend := must(mission.LoadSurveys([]mission.Survey{{File: dir + "/meuse.csv", Value: "zinc", Transform: "log"}}, mission.Trend{{Name: "dist"}}))
	if lower := must(fit.Field(t.Context(), withTrend, withTrend.AllFields()[0], fit.Options{})); *lower.LeaveOneOut >= *result.LeaveOneOut {
		t.Errorf("the trend on dist leaves an error of %v, against %v without", *lower.LeaveOneOut, *result.LeaveOneOut)
	}
	result = must(fit.Field(t.Context(), m, m.AllFields()[0], fit.Options{Isotropic: true}))
	want := must(table.Read(dir+"/meuse_sample_variogram.csv", table.Options{}))
	for row := range want.Rows {
		bin := result.Variogram[row]
		for column, value := range []float64{float64(bin.Pairs), bin.Distance, bin.Semivariance} {
			if reference := must(want.Required(row, column)); math.Abs(value/reference-1) > 0.005 {
				t.Errorf("bin %d has %v, want %v", row, value, reference)
			}
		}
	}
}

const oneSample = `
field: {kernel: exponential, variance: 1, length_scale: 50, noise_variance: 1, mean: 0}
observations: [{x: 500010, y: 4000020, value: 4}]
crs: EPSG:32611
`

func TestMapPutsValuesWhereTheyBelong(t *testing.T) {
	const corner = "targets: [{x: 500010, y: 4000020}, {x: 500020, y: 4000020}, {x: 500010, y: 4000040}, {x: 500040, y: 4000040}]"
	const scattered = "targets: [{x: 500000, y: 4000000}, {x: 500100, y: 4000033}, {x: 500047, y: 4000071}, {x: 500013, y: 4000100}]"
	for _, test := range []struct {
		targets               string
		size                  float64
		width, height, filled int
	}{{corner, 0, 4, 2, 4}, {corner, 5, 6, 4, 24}, {scattered, 0, 200, 200, 40_000}} {
		made := must(fieldOf(t, "", oneSample+test.targets).Map(t.Context(), test.size))
		filled := 0
		for i, mean := range made.Bands[0].Values {
			if math.IsNaN(mean) {
				continue
			}
			at := made.grid.Centre(i%made.grid.Width, i/made.grid.Width)
			correlation := math.Exp(-math.Hypot(at.X-500010, at.Y-4000020) / 50)
			if filled++; math.Abs(mean-2*correlation)+math.Abs(made.Bands[1].Values[i]-1+correlation*correlation/2) > 1e-9 {
				t.Fatalf("the cell at %v has the mean %v", at, mean)
			}
		}
		if made.grid.Width != test.width || made.grid.Height != test.height || filled != test.filled || !made.grid.CRS.Equal(must(crs.Parse("EPSG:32611"))) {
			t.Errorf("got %+v with %d values, want %+v", made.grid, filled, test)
		}
	}
}

func TestMapLeavesOutWhatIsNotArea(t *testing.T) {
	m := must(mission.ParseField([]byte(oneSample+"targets: [{x: 500000, y: 4000000}]"), ""))
	m.Area = []mission.Polygon{{{{X: 0, Y: 0}, {X: 30, Y: 0}, {X: 30, Y: 30}, {X: 0, Y: 30}}, {{X: 20, Y: 20}, {X: 20, Y: 10}, {X: 10, Y: 10}, {X: 10, Y: 20}}}}
	made := must(must(New(t.Context(), m, Options{})).Map(t.Context(), 10))
	for i, value := range made.Bands[0].Values {
		if inHole := i == 4; math.IsNaN(value) != inHole {
			t.Errorf("cell %d is %v", i, value)
		}
	}
}

func TestMedianUndoesEachTransform(t *testing.T) {
	for _, transform := range []string{"log", "log10", "log1p", "sqrt"} {
		got := must(fieldOf(t, "", `field: {kernel: spherical, variance: 1, length_scale: 5, noise_variance: 0}
targets: [{lon: 5.74, lat: 50.97}]
observations: {points: [{lon: 5.74, lat: 50.97, value: 7}, {lon: 5.75, lat: 50.97, value: 9}], transform: `+transform+"}").AtTargets(t.Context())).Fields[0]
		if p := got.Predictions[0]; math.Abs(*p.Median-7) > 1e-9 || p.X != 5.74 || p.Y != 50.97 || BackTransform(transform) == "" {
			t.Errorf("%s: got %+v with the median %v", transform, p, *p.Median)
		}
	}
}

func TestMeuseMatchesGstatWithAnisotropyTrendAndNugget(t *testing.T) {
	dir := testkit.Shared(t, "data/meuse")
	for name, field := range map[string]string{
		"aniso":  "exponential, variance: 0.59, length_scale: 450, noise_variance: 0.05, anisotropy: {angle: 30, ratio: 0.5}",
		"trend":  "exponential, variance: 0.2, length_scale: 300, noise_variance: 0.05, trend: [dist]",
		"nugget": "spherical, variance: 0.59, length_scale: 897, noise_variance: 0.02, nugget: 0.04",
	} {
		file := "meuse_krige_" + name + ".csv"
		m := must(mission.ParseField([]byte("observations: {file: meuse.csv, value: zinc, transform: log}\ntargets: "+file+"\nfield: {kernel: "+field+"}"), dir))
		// The reference for the nugget repeats every fifth sample a quarter higher, and every tenth a tenth lower.
		for i, o := range m.Observations {
			for every, factor := range map[int]float64{5: 1.25, 10: 0.9} {
				if name == "nugget" && i%every == 0 {
					m.Observations = append(m.Observations, mission.Observation{X: o.X, Y: o.Y, Value: o.Value + math.Log(factor)})
				}
			}
		}
		want := must(table.Read(dir+"/"+file, table.Options{}))
		got := must(must(New(t.Context(), m, Options{})).AtTargets(t.Context())).Fields[0].Predictions
		for row := range want.Rows {
			mean, variance := must(want.Required(row, want.Find("mean"))), must(want.Required(row, want.Find("variance")))
			if !(math.Abs(got[row].Mean-mean)+math.Abs(got[row].Variance-variance) < 1e-9) {
				t.Fatalf("%s: got %+v, want the mean %v and the variance %v", name, got[row], mean, variance)
			}
		}
	}
}

func TestMapCoversEveryPartOfTheArea(t *testing.T) {
	// The second parcel is far narrower than a cell, and holds no centre of one.
	const area = "area: [[[0, 0], [420, 0], [420, 320], [0, 320]], [[501, 0], [503, 0], [503, 700], [501, 700]]]\n"
	const field = "field: {kernel: exponential, variance: 1, length_scale: 50, noise_variance: 1, mean: 0}\n"
	for _, size := range []float64{0, 70} {
		made := must(fieldOf(t, "", area+field+"targets: {spacing: 50}").Map(t.Context(), size))
		for probe, inside := range map[geo.Point]bool{{X: 1, Y: 1}: true, {X: 419, Y: 319}: true, {X: 502, Y: 699}: true, {X: 502, Y: 1}: true, {X: 100, Y: 600}: false} {
			x, y := (probe.X-made.grid.Transform[0])/made.grid.Transform[1], (probe.Y-made.grid.Transform[3])/made.grid.Transform[5]
			if x < 0 || y < 0 || int(x) >= made.Columns || int(y) >= made.Rows || math.IsNaN(made.Bands[0].Values[int(y)*made.Columns+int(x)]) == inside {
				t.Errorf("with cells of %v the map is wrong at %v", size, probe)
			}
		}
	}
}

func TestIntervalAndProbabilityAreOnTheMeasuredScale(t *testing.T) {
	m := must(mission.ParseField([]byte(`field: {kernel: spherical, variance: 1, length_scale: 5, noise_variance: 0, mean: 2}
targets: [{x: 100, y: 0}]
observations: {points: [{x: 0, y: 0, value: 7}], transform: log10}`), ""))
	p := must(must(New(t.Context(), m, Options{Level: 0.6826894921370859, Thresholds: map[string]float64{"": 1000}})).AtTargets(t.Context())).Fields[0].Predictions[0]
	if math.Abs(p.Lower-10)+math.Abs(p.Upper-1000)+math.Abs(*p.Probability-0.15865525393145707) > 1e-9 {
		t.Errorf("got %v to %v and the probability %v, want one standard deviation each way", p.Lower, p.Upper, *p.Probability)
	}
}

func TestNegativePredictionsAreWarnedOfUnlessSomeObservationIs(t *testing.T) {
	for low, want := range map[string]string{"0.5": "transform log", "0": "transform sqrt", "-0.5": ""} {
		got := must(fieldOf(t, "", `field: {kernel: squared_exponential, variance: 300, length_scale: 12, noise_variance: 1}
targets: [{x: 15, y: 0}]
observations: [{x: 0, y: 0, value: 90}, {x: 10, y: 0, value: 0.5}, {x: 20, y: 0, value: `+low+"}]").AtTargets(t.Context()))
		if got.Fields[0].Predictions[0].Mean >= 0 || len(got.Warnings) != min(1, len(want)) || !strings.HasSuffix(strings.Join(got.Warnings, ""), want) {
			t.Errorf("with %s the prediction is %+v and the warnings are %q", low, got.Fields[0].Predictions[0], got.Warnings)
		}
	}
}
