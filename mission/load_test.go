package mission

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem/testkit"
)

func mustLoad(tb testing.TB, path string) *Mission {
	tb.Helper()
	m, err := Load(path)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

// loadText saves a mission beside files, which alternate between name and content, and loads it.
func loadText(tb testing.TB, text string, files ...string) (*Mission, error) {
	tb.Helper()
	dir := tb.TempDir()
	files = append([]string{"m.yaml", text}, files...)
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o600); err != nil {
			tb.Fatal(err)
		}
	}
	return Load(filepath.Join(dir, "m.yaml"))
}

// mustLoadText also checks that the mission survives Marshal, and that the schema accepts it.
func mustLoadText(t *testing.T, text string, files ...string) *Mission {
	t.Helper()
	m, err := loadText(t, text, files...)
	if err != nil {
		t.Fatal(err)
	}
	checkRoundTrip(t, m)
	if err := schemaVerdict(t, []byte(text)); err != nil {
		t.Error(err)
	}
	return m
}

// checkRoundTrip loads what Marshal writes from another folder, and wants the same mission.
func checkRoundTrip(t *testing.T, m *Mission) []byte {
	t.Helper()
	data, err := m.Marshal()
	if err != nil {
		t.Fatal(err)
	}
	back, err := Parse(data, os.TempDir())
	if err != nil {
		t.Fatalf("%v\n%.2000s", err, data)
	}
	if !reflect.DeepEqual(numbers(m), numbers(back)) || m.CRS() != back.CRS() || m.PlaneCRS() != back.PlaneCRS() {
		t.Errorf("the mission changed on its way through\n%.2000s", data)
	}
	return data
}

// numbers returns what DeepEqual can compare of a mission: a checksum stands in for heights, which may be NaN.
func numbers(m *Mission) Mission {
	plain := *m
	plain.Files, plain.Warnings, plain.own, plain.plane = nil, nil, nil, nil
	plain.origin, plain.tie.Warning = origin{}, ""
	forgetCovariateFiles(&plain)
	if grid := m.Terrain.Elevation; grid != nil {
		plain.Terrain.Elevation = &Elevation{source: elevationSource{rasterSource: rasterSource{checksum: checksum(grid.onPlane())}}}
	}
	return plain
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	var bad *Error
	if !errors.As(err, &bad) {
		t.Fatalf("got %v, want an Error with %q", err, parts)
	}
	for _, part := range parts {
		if !strings.Contains(bad.Error(), part) {
			t.Errorf("got %q, want %q in it", bad.Error(), part)
		}
	}
}

func wantWarning(t *testing.T, m *Mission, part string) {
	t.Helper()
	if !slices.ContainsFunc(m.Warnings, func(warning string) bool { return strings.Contains(warning, part) }) {
		t.Errorf("got the warnings %q, want %q among them", m.Warnings, part)
	}
}

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if near := math.Abs(got-want) <= tolerance; !near {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

const (
	anyField = "field: {kernel: exponential, variance: 1, length_scale: 30, noise_variance: 0.1}\n"
	twoSites = "sites: [{id: a, x: 0, y: 0}, {id: b, x: 10, y: 0}]\n"
)

func robotAt(start string) string {
	return "robots: [{start: " + start + ", mass: 1, sample_mass: 1, energy_budget: 100, rolling_resistance: 0.1}]\n"
}

func TestReferenceMissionsLoadAndRoundTrip(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(testkit.Shared(t, "missions"), "*", "*.json"))
	if err != nil || len(paths) == 0 {
		t.Fatal("no missions found", err)
	}
	for _, path := range paths {
		checkRoundTrip(t, mustLoad(t, path))
	}
}

// The file is a saved sample of format version 1. Every later release must read it to these numbers.
func TestVersion1StillLoads(t *testing.T) {
	joules := 9.80665 * 0.1 / 0.5
	got := numbers(mustLoad(t, "testdata/version1.yaml"))
	want := Mission{
		Rules: Strict, HandOvers: true, Transform: "log10",
		Sites: []Site{
			{ID: "base", Z: 2, NoSampling: true, Unload: true}, {ID: "a", X: 40, Y: 30, Taken: 1}, {ID: "3", X: 80, Y: 10, Unload: true},
			{ID: "end", X: 5, Y: 5, NoSampling: true},
		},
		Edges:        []Edge{{"base", "a", new(55.0)}, {"a", "end", nil}},
		Targets:      []Target{{50, 50, 2}, {25, 25, 1}, {75, 25, 1}},
		Field:        Field{Kernel: "spherical", Variance: 0.59, LengthScale: 900, NoiseVariance: 0.05, Mean: new(5.89)},
		Observations: []Observation{{10, 20, 2}},
		Terrain:      Terrain{Alpha: 0.05},
		Area:         []Polygon{{{{X: 0, Y: 0}, {X: 100, Y: 0}, {X: 100, Y: 50}, {X: 0, Y: 50}}}},
		KeepOut:      []Polygon{{{{X: 60, Y: 40}, {X: 70, Y: 40}, {X: 70, Y: 45}}}},
		Robots: []Robot{
			{Name: "plain", Start: "base", Mass: 1, SampleMass: 0.5, MaxSamplesPerSite: 3, EnergyBudget: 200, DistanceBudget: new(150.0), MaxPayload: new(4.0)},
			{
				Name: "real", Vehicle: "rover", Start: "base", End: "end", Mass: 40, SampleMass: 0.5, MaxSamplesPerSite: 1, Aboard: 2,
				EnergyBudget: 300 * 3600 / joules, Reserve: 60 * 3600 / joules, SampleEnergy: 3600 / joules,
				TimeBudget: new(21600.0), Speed: 1.5, SampleTime: 120, Alpha: new(0.1), RollingResistance: 0.1, Joules: joules, Units: Units{Time: "h"},
			},
		},
	}
	for i, robot := range got.Robots {
		wanted := &want.Robots[i]
		for _, pair := range [][2]*float64{
			{&wanted.Joules, &robot.Joules}, {&wanted.EnergyBudget, &robot.EnergyBudget},
			{&wanted.Reserve, &robot.Reserve}, {&wanted.SampleEnergy, &robot.SampleEnergy},
		} {
			wantNear(t, "an energy", *pair[1], *pair[0], 1e-12**pair[0])
			*pair[0] = *pair[1]
		}
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestIDsStayText(t *testing.T) {
	want := []string{"1", "007", "1.10", "no", "1e3", "0x1F", "true", "2024-01-02", "<b>é"}
	for _, text := range []string{
		"sites: [{id: " + strings.Join(want, ", x: 0, y: 0}, {id: ") + ", x: 0, y: 0}]\n" + anyField + robotAt("007"),
		`{"field": {"kernel": "spherical", "variance": 1, "length_scale": 1, "noise_variance": 0}, "sites": [` +
			`{"id": 1, "x": 0, "y": 0}, {"id": "007", "x": 0, "y": 0}, {"id": 1.10, "x": 0, "y": 0}, {"id": "no", "x": 0, "y": 0},` +
			`{"id": 1e3, "x": 0, "y": 0}, {"id": "0x1F", "x": 0, "y": 0}, {"id": true, "x": 0, "y": 0}, {"id": "2024-01-02", "x": 0, "y": 0},` +
			`{"id": "\u003cb>\u00e9", "x": 0, "y": 0}], "robots": [{"start": "007", "mass": 1, "sample_mass": 0, "energy_budget": 1}]}`,
	} {
		m := mustLoadText(t, text)
		for i, site := range m.Sites {
			if site.ID != want[i] {
				t.Errorf("got the id %q, want %q", site.ID, want[i])
			}
		}
	}
}

const sound = `version: 1
rules: free
sites:
  - {id: base, x: 0, y: 0}
  - {id: well, x: 4, y: 3}
edges:
  - {from: base, to: well, cost: 5}
targets:
  - {x: 1, y: 1, weight: 2}
field: {kernel: matern32, variance: 1, length_scale: 2, noise_variance: 0.05}
robots:
  - name: rover
    start: base
    mass: 10
    sample_mass: 0.5
    max_samples_per_site: 3
    energy_budget: 200
`

func TestBadInputNamesLineAndHint(t *testing.T) {
	for _, c := range []struct {
		old, bad string
		line     int
		want     []string
		// inJSON says that JSON can hold the same fault, and inSchema that the schema sees it.
		inJSON, inSchema bool
	}{
		{"energy_budget", "energy_budgt", 17, []string{"robots[0]", `did you mean "energy_budget"`}, true, true},
		{"targets", "tragets", 8, []string{`did you mean "targets"`}, true, true},
		{"rules: free", "colour: red", 2, []string{"the keys here are"}, true, true},
		{"rules: free", "rules: strikt", 2, []string{`did you mean "strict"`}, true, true},
		{"version: 1", "version: 2\nwings: 4", 1, []string{"newer", "upgrade"}, true, true},
		{"id: well", "id: base", 5, []string{"sites[1].id", "duplicate id"}, true, false},
		{"to: well", "to: wel", 7, []string{"edges[0].to", `did you mean "well"`}, true, false},
		{"start: base", "start: home", 13, []string{"unknown site", `"base", "well"`}, true, false},
		{"mass: 10", "mass: -10", 14, []string{"robots[0].mass", "above 0"}, true, true},
		{"cost: 5", "cost: -5", 7, []string{"negative"}, true, true},
		{"weight: 2", "weight: -2", 9, []string{"targets[0].weight", "negative"}, true, true},
		{"x: 4", "x: 1e200", 5, []string{"too large"}, true, false},
		{"length_scale: 2", "length_scale: 1e-200", 10, []string{"too small"}, true, false},
		{"x: 4, ", "", 5, []string{"needs x and y"}, true, true},
		{"site: 3", "site: 2.5", 16, []string{"whole number"}, true, true},
		{"site: 3", "site: 1000", 16, []string{"from 1 to 100"}, true, true},
		{"matern32", "matern", 10, []string{`did you mean "matern32"`}, true, true},
		{"    energy_budget: 200\n", "", 12, []string{`"energy_budget" is missing`}, true, true},
		{"mass: 10", "mass: 10 km", 14, []string{"not a unit of mass", "kg"}, true, false},
		{"200", "20 Ah", 17, []string{"voltage"}, true, false},
		{"200", "-3 Wh", 17, []string{"negative"}, true, true},
		{"200", "200\n    reserve: 5 Wh", 18, []string{"energy_budget has none"}, true, false},
		{"200", "200 Wh\n    reserve: 0.2", 18, []string{"needs a unit", "20%"}, true, false},
		{"200", "200\n    reserve: 300", 18, []string{"more than"}, true, false},
		{"200", "200\n    time_budget: 2 h", 18, []string{"speed"}, true, false},
		{"200", "200\n    max_slope: 0", 18, []string{"above 0"}, true, false},
		{"200", "200 Wh\n    efficiency: 70", 18, []string{"70%"}, true, false},
		{"rules: free", "unload: [wel]", 2, []string{`did you mean "well"`}, true, false},
		{"rules: free", "crs: EPSG", 2, []string{"crs"}, true, false},
		{"rules: free", "area: gone.kml", 2, []string{"no file", "relative to the mission"}, true, false},
		{"x: 4", "x: .nan", 5, []string{"finite"}, false, false},
		{"200", ".inf", 17, []string{"finite"}, false, false},
		{"x: 4", "x: 1e999", 5, []string{"finite"}, false, false},
		{"x: 4", "x: 4,5", 5, []string{"decimal point"}, false, false},
		{"x: 4", "x:4", 5, []string{"space after the colon"}, false, false},
		{"mass: 10", "mass: 10\n    mass: 20", 15, []string{"twice", "line 14"}, false, false},
		{"    mass: 10", "\tmass: 10", 14, []string{"not valid YAML"}, false, false},
		{"rules: free", "---\nrules: free", 2, []string{"second YAML document"}, false, false},
	} {
		t.Run(c.bad, func(t *testing.T) {
			text := strings.Replace(sound, c.old, c.bad, 1)
			_, err := loadText(t, text)
			wantError(t, err, append(c.want, fmt.Sprintf("m.yaml:%d:", c.line), "hint: ")...)
			if c.inJSON {
				_, err = Parse(asJSON(t, []byte(text)), t.TempDir())
				wantError(t, err, append(c.want, "mission:")...)
			}
			if c.inSchema && schemaVerdict(t, []byte(text)) == nil {
				t.Error("the schema accepts it")
			}
		})
	}
}

func TestValidateServesMissionsBuiltInGo(t *testing.T) {
	for want, spoil := range map[string]func(*Mission){
		"sites[1].y: must be a finite":  func(m *Mission) { m.Sites[1].Y = math.NaN() },
		"robots[0].energy_budget: must": func(m *Mission) { m.Robots[0].EnergyBudget = math.Inf(1) },
		"robots[1].name: duplicate":     func(m *Mission) { m.Robots = append(m.Robots, m.Robots[0]) },
		"the mission has no robots":     func(m *Mission) { m.Robots = nil },
		"200001 sites are too many":     func(m *Mission) { m.Sites = make([]Site, maxSites+1) },
		"control character":             func(m *Mission) { m.Sites[1].ID = "a\x1b[2J" },
		"area[0]: an outline needs":     func(m *Mission) { m.Area = []Polygon{{{{X: 0, Y: 0}, {X: 1, Y: 1}}}} },
		"3 heights do not fill 2 column": func(m *Mission) {
			m.Terrain.Elevation = &Elevation{StepX: 1, StepY: 1, Columns: 2, Rows: 2, Heights: make([]float32, 3)}
		},
	} {
		m := mustLoadText(t, sound)
		if err := m.Validate(); err != nil {
			t.Fatal(err)
		}
		spoil(m)
		wantError(t, m.Validate(), want)
	}
}

func TestLikelySlipsAreWarnedOf(t *testing.T) {
	for want, keys := range map[string]string{
		"rules on line 1 has no value": "rules:\n" + twoSites,
		"look like degrees":            "sites: [{id: a, x: 5.74, y: 50.97}, {x: 5.75, y: 50.98}]\n",
		"in a keep-out zone: \"b\"":    twoSites + "keep_out: [[9, -1], [11, -1], [10, 1]]\n",
		"too far to say anything":      twoSites + "observations: [{x: 9000, y: 0, value: 1}]\n",
	} {
		m, err := loadText(t, keys+anyField+robotAt("a"))
		if err != nil {
			t.Fatal(err)
		}
		wantWarning(t, m, want)
	}
}

func TestLimitsAreRefused(t *testing.T) {
	_, err := Parse([]byte(`{"field": {"kernel": "spherical", "variance": 1, "length_scale": 1, "noise_variance": 0}, "sites": [`+
		strings.Repeat("{},", maxSites)+"{}]}"), "")
	wantError(t, err, "the limit is 200000")
	_, err = loadText(t, anyField+"area: [[0, 0], [1e6, 0], [0, 1e6]]\nsites: {spacing: 0.001}\n"+robotAt("g1"))
	wantError(t, err, "m.yaml:3", "too many sites")
	_, err = loadText(t, anyField+twoSites+"robots: ["+strings.Repeat("{}, ", maxRobots+1)+"]")
	wantError(t, err, "65 robots")
}

func TestPredictingNeedsNoSitesOrRobots(t *testing.T) {
	text := []byte(anyField + "targets: [{x: 1, y: 2}]\n")
	if _, err := ParseField(text, ""); err != nil {
		t.Error(err)
	}
	_, err := Parse(text, "")
	wantError(t, err, "no sites")
}

func TestEnergyGoesThroughGravityResistanceAndEfficiency(t *testing.T) {
	for _, c := range []struct {
		top, robot string
		joules     float64
	}{
		{"", "rolling_resistance: 0.2, efficiency: 50%", 9.80665 * 0.4},
		{"gravity: mars\n", "rolling_resistance: 0.2, efficiency: 0.5", 3.71 * 0.4},
		{"gravity: 1.35 m/s2\n", "rolling_resistance: 0.2, efficiency: 0.5", 1.35 * 0.4},
		{"crs: moon\n", "rolling_resistance: 0.2, efficiency: 0.5", 1.62 * 0.4},
		{"", "vehicle: lunar_rover, rolling_resistance: 0.2, efficiency: 0.5", 1.62 * 0.4},
		{"", "joules_per_kg_m: 19", 19},
		{"", "name: vague", 9.80665 * 0.1 / 0.7},
	} {
		m := mustLoadText(t, c.top+anyField+twoSites+"robots: [{start: a, mass: 40 kg, sample_mass: 400 g, energy_budget: 0.3 kWh, reserve: 10%, "+c.robot+"}]")
		robot := m.Robots[0]
		wantNear(t, c.robot, robot.Joules, c.joules, 1e-12)
		wantNear(t, "the usable energy in Wh", (robot.EnergyBudget-robot.Reserve)*robot.Joules/3600, 270, 1e-9)
		wantNear(t, "the sample's mass", robot.SampleMass, 0.4, 1e-15)
		if robot.Name == "vague" {
			wantWarning(t, m, "0.7 is assumed")
		}
	}
}

func TestRobotsShareFiguresThroughMergeKeys(t *testing.T) {
	m := mustLoadText(t, anyField+twoSites+`robots:
  - &scout {name: one, start: {x: 1, y: 1}, mass: 5, sample_mass: 1, energy_budget: 50}
  - {<<: *scout, name: two, mass: 7}
`)
	if two := m.Robots[1]; two.Name != "two" || two.Mass != 7 || two.EnergyBudget != 50 || two.Start != "start" || len(m.Sites) != 3 {
		t.Errorf("got %+v at %+v", two, m.Sites)
	}
}

func FuzzParse(f *testing.F) {
	sample, err := os.ReadFile("testdata/version1.yaml")
	if err != nil {
		f.Fatal(err)
	}
	written, err := mustLoad(f, "testdata/version1.yaml").Marshal()
	if err != nil {
		f.Fatal(err)
	}
	f.Add(sample)
	f.Add(written)
	f.Add([]byte(anyField + "area: [{lon: 5, lat: 50}, {lon: 5.01, lat: 50}, {lon: 5, lat: 50.01}]\nsites: {count: 9}\n" + robotAt("{lon: 5, lat: 50}")))
	f.Add([]byte(anyField + twoSites + robotAt("a") + "terrain: {elevation: {origin: [0, 0], step: [9, 9], columns: 2, rows: 1, heights: [1, null]}}"))
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, data []byte) {
		if strings.ContainsAny(string(data), `/\`) && string(data) != string(sample) {
			t.Skip("it could name a file outside the test's folder")
		}
		m, err := Parse(data, dir)
		if err != nil {
			wantError(t, err)
			return
		}
		checkRoundTrip(t, m)
	})
}

// generated returns a JSON mission with so many sites, and with every edge between them if dense.
func generated(b *testing.B, sites int, dense bool) []byte {
	b.Helper()
	m := mustLoad(b, "../examples/first.yaml")
	for i := len(m.Sites); i < sites; i++ {
		m.Sites = append(m.Sites, Site{ID: fmt.Sprint("n", i), X: float64(i%97) / 7.5, Y: float64(i%89) / 8})
	}
	for i := 0; dense && i < sites*sites; i++ {
		m.Edges = append(m.Edges, Edge{m.Sites[i/sites].ID, m.Sites[i%sites].ID, new(float64(i % 9973))})
	}
	data, err := m.Marshal()
	if err != nil {
		b.Fatal(err)
	}
	return data
}

func BenchmarkParse(b *testing.B) {
	for _, c := range []struct {
		name  string
		sites int
		dense bool
	}{
		{"JSON/30sites900edges", 30, true}, {"JSON/10000sites", 10_000, false}, {"JSON/million_edges", 1000, true},
		{"YAML/10000sites", 10_000, false}, {"YAML/100000sites", 100_000, false},
	} {
		b.Run(c.name, func(b *testing.B) {
			data := generated(b, c.sites, c.dense)
			if strings.HasPrefix(c.name, "YAML") {
				block := strings.NewReplacer(",\n    {", "\n- {", "[\n    {", "\n- {", "\n  ],\n  ", "\n", ",\n  ", "\n", "{\n  ", "", "\n  ]\n}", "")
				data = []byte(block.Replace(string(data)))
			}
			b.SetBytes(int64(len(data)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Parse(data, ""); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
