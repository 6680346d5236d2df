package draft

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
)

const square = "wkt\n\"POLYGON ((0 0,400 0,400 300,0 300,0 0))\"\n"

// inFolder moves to a new folder with the files, given as names and contents in turn.
func inFolder(t *testing.T, files ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for file := range slices.Chunk(files, 2) {
		if err := os.WriteFile(file[0], []byte(file[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func mustWrite(t *testing.T, request Request) *Result {
	t.Helper()
	result, err := Write(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func wantSaid(t *testing.T, said []string, part string) {
	t.Helper()
	if !strings.Contains(strings.Join(said, "\n"), part) {
		t.Errorf("%q lacks %q", said, part)
	}
}

// cores returns samples in the square: a wave of the given length, and a second value that follows clay.
func cores(seed uint64, count int, wave float64, header string) string {
	random, text := rand.New(rand.NewPCG(seed, 1)), header+"\n"
	for range count {
		x, y := 400*random.Float64(), 300*random.Float64()
		clay := 20 + 10*math.Sin(x/90)
		text += fmt.Sprintf("%.1f,%.1f,%.3f,%.3f,%.1f\n", x, y, 9+math.Sin(x/wave)*math.Cos(y/wave)+0.1*random.NormFloat64(), clay/5+0.2*random.NormFloat64(), clay)
	}
	return text
}

func TestEachValueIsFittedToTheFilesThatHaveIt(t *testing.T) {
	inFolder(t, "area.csv", square, "a.csv", cores(1, 40, 60, "x,y,zinc,ph,clay"), "b.csv", cores(2, 30, 60, "x,y,zinc,other,clay"))
	result := mustWrite(t, Request{Files: []string{"area.csv", "a.csv", "b.csv"}, Values: []Value{{Column: "zinc", Transform: "log"}, {Column: "ph"}}})
	var got []string
	for _, f := range result.Mission.Fields {
		got = append(got, fmt.Sprint(f.Name, " ", len(f.Observations), " ", f.Transform))
	}
	if !slices.Equal(got, []string{"zinc 70 log", "ph 40 "}) {
		t.Errorf("got the fields %q", got)
	}
}

func TestRepeatsCountOnlyWithAKnownSamplingError(t *testing.T) {
	inFolder(t, "area.csv", square, "a.csv", cores(1, 40, 60, "x,y,zinc,ph,clay"))
	for sd, want := range map[*float64]int{nil: 1, new(0.05): 3} {
		m := mustWrite(t, Request{Files: []string{"area.csv", "a.csv"}, Values: []Value{{Column: "zinc", SamplingError: sd}}}).Mission
		if got := m.Robots[0].MaxSamplesPerSite; got != want || (m.Field.NoiseVariance > 0) != (sd != nil) {
			t.Errorf("%d samples a site and the noise %g, want %d samples", got, m.Field.NoiseVariance, want)
		}
	}
}

func TestCovariatesReachTheSites(t *testing.T) {
	inFolder(t, "area.csv", square, "a.csv", cores(1, 40, 60, "x,y,zinc,ph,clay"), "scan.csv", cores(3, 200, 60, "x,y,u,v,clay"),
		"dem.asc", "ncols 2 nrows 2 xllcorner 0 yllcorner -50 cellsize 200 5 7 6 9",
		"soils.csv", "type,wkt\nsand,\"POLYGON ((0 0,200 0,200 300,0 300,0 0))\"\nloam,\"POLYGON ((200 0,400 0,400 300,200 300,200 0))\"")
	if err := os.Mkdir("out", 0o700); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ trend, more, file, said string }{
		{"clay", "", "../a.csv", "that is rough"},
		{"clay", "scan.csv", "../scan.csv", "nearest point of scan.csv"},
		{"elevation", "dem.asc", "", ""},
		{"dem.asc", "dem.asc", "../dem.asc", "taken as the elevation"},
		{"soils.csv:type", "", "../soils.csv", ""},
	} {
		result := mustWrite(t, Request{
			Files: strings.Fields("area.csv a.csv " + c.more), Values: []Value{{Column: "ph"}}, Trend: mission.Trend{mission.ParseCovariate(c.trend)}, Folder: "out",
		})
		covariate := result.Mission.Field.Trend.Covariates()[0]
		if values := covariate.At(sitePoints(result.Mission.Sites)); covariate.File != c.file || !(slices.Min(values) < slices.Max(values)) {
			t.Errorf("%s comes from %q, and runs from %g to %g", c.trend, covariate.File, slices.Min(values), slices.Max(values))
		}
		wantSaid(t, slices.Concat(result.Notes, result.Warnings), c.said)
	}
}

func TestTargetsKeepOffTheSitesAndFollowTheDetail(t *testing.T) {
	inFolder(t, "area.csv", square, "smooth.csv", cores(1, 60, 90, "x,y,zinc,ph,clay"), "rough.csv", cores(1, 250, 12, "x,y,zinc,ph,clay"))
	var counts []int
	for _, file := range []string{"smooth.csv", "rough.csv"} {
		m := mustWrite(t, Request{Files: []string{"area.csv", file}, Values: []Value{{Column: "zinc"}}}).Mission
		for _, target := range targetPoints(m) {
			if slices.ContainsFunc(m.Sites, func(site mission.Site) bool { return placeOf(site).Distance(target) < 2 }) {
				t.Fatalf("the target %v lies on a site", target)
			}
		}
		counts = append(counts, len(m.Targets))
	}
	if counts[1] < 3*counts[0] {
		t.Errorf("a smooth field has %d targets, and a rough one only %d", counts[0], counts[1])
	}
}

func TestFewSitesLeaveTheTargetsAndTheGuessAsTheyAre(t *testing.T) {
	inFolder(t, "area.csv", square)
	m := mustWrite(t, Request{Area: "area.csv", Spacing: "2km"}).Mission
	if len(m.Targets) < 130 || m.Field.LengthScale != 60 {
		t.Errorf("got %d targets and the length %g, for a diagonal of 500", len(m.Targets), m.Field.LengthScale)
	}
}

func TestSitesKeepTheClearance(t *testing.T) {
	inFolder(t, "area.csv", square, "plot.csv", "wkt\n\"POLYGON ((0 0,8 0,8 6,0 6,0 0))\"", "wells.csv", "id,x,y\nedge,1,50\nmiddle,200,150")
	for _, vehicle := range Vehicles {
		for _, area := range []string{"area.csv", "plot.csv"} {
			result := mustWrite(t, Request{Area: area, Vehicle: vehicle})
			m := result.Mission
			edges, clearance := geo.NewSegmentTree(geo.Sides(m.Area...)), m.Robots[0].Clearance
			if slices.ContainsFunc(m.Sites, func(site mission.Site) bool { return edges.Distance(placeOf(site)) <= clearance }) || len(m.Sites) < 50 {
				t.Errorf("%s in %s: of %d sites, some are within %g m of the edge", vehicle, area, len(m.Sites), clearance)
			}
			if lowered := strings.Contains(fmt.Sprint(result.Warnings), "too tight"); lowered != (area == "plot.csv" && vehicle != "person") {
				t.Errorf("%s in %s: got the warnings %q", vehicle, area, result.Warnings)
			}
		}
	}
	wantSaid(t, mustWrite(t, Request{Files: []string{"area.csv", "wells.csv"}}).Warnings, `1 site near an edge: "edge"`)
}

func TestAWalkJoinsSeparateParcelsAndAVehicleIsWarned(t *testing.T) {
	inFolder(t, "area.csv", square+"\"POLYGON ((450 0,460 0,460 10,450 10,450 0))\"\n\"POLYGON ((0 300,90 300,90 380,0 380,0 300))\"")
	walk := mustWrite(t, Request{Area: "area.csv", MaxSamples: 40}).Mission
	if robot := walk.Robots[0]; robot.Vehicle != "person" || robot.MaxPayload != nil || robot.TimeBudget != nil || len(walk.Roads) != 1 {
		t.Errorf("got %+v and the roads %v", robot, walk.Roads)
	}
	rover := mustWrite(t, Request{Area: "area.csv", MaxSamples: 40, Robot: map[string]string{"energy_budget": "1kWh"}})
	wantSaid(t, rover.Warnings, "2 separate parcels")
	wantSaid(t, rover.Warnings, "carries 30 samples a trip, so it cannot take 40; give --trips 2")
}

func TestNoBoundaryIsSaid(t *testing.T) {
	inFolder(t, "dem.asc", "ncols 2 nrows 2 xllcorner 0 yllcorner 0 cellsize 200 5 7 6 9")
	wantSaid(t, mustWrite(t, Request{Files: []string{"dem.asc"}}).Warnings, "fill the whole elevation map")
}

func TestAStraySampleDoesNotStretchTheGrids(t *testing.T) {
	inFolder(t, "a.csv", cores(1, 30, 60, "x,y,zinc,ph,clay")+"25000,100,9,4,20\n")
	result := mustWrite(t, Request{Files: []string{"a.csv"}, Values: []Value{{Column: "zinc"}}})
	wantSaid(t, result.Warnings, "less 1 place")
	if box := extent(result.Mission); box.Max.X > 400 || box.Size().X < 300 {
		t.Errorf("the targets cover %v", box)
	}
}

func TestBadRequestsAreRefused(t *testing.T) {
	inFolder(t, "area.csv", square, "a.csv", cores(1, 20, 60, "x,y,zinc,ph,clay"), "b.csv", "x,y,lead\n1,2,3")
	zinc := []Value{{Column: "zinc"}}
	for want, request := range map[string]Request{
		`did you mean "ph"`:  {Files: []string{"a.csv"}, Values: []Value{{Column: "zinc"}, {Column: "phh"}}},
		"given twice":        {Files: []string{"a.csv"}, Values: slices.Concat(zinc, zinc)},
		"b.csv":              {Observations: []string{"a.csv", "b.csv"}, Values: zinc},
		"need a file":        {Area: "area.csv", Values: zinc},
		`"silt"`:             {Files: []string{"area.csv", "a.csv"}, Values: zinc, Trend: mission.Trend{{Name: "silt"}}},
		"--start: ":          {Area: "area.csv", Start: "10,20"},
		"--must-sample: ":    {Area: "area.csv", MustSample: []string{"10,20"}},
		`unknown site "oak"`: {Area: "area.csv", MustSample: []string{"g1,oak"}},
		"is no flow":         {Flow: "from=270"},
		`no key "colour"`:    {Robot: map[string]string{"colour": "red"}},
		"--trips: ":          {Robot: map[string]string{"trips": "many"}},
		"--spacing: ":        {Spacing: "-3"},
		"no typical error":   {Precision: math.NaN()},
	} {
		if _, err := Write(t.Context(), request); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestParseFlow(t *testing.T) {
	for text, want := range map[string]string{
		"from=270,speed=3":       "{east: 3 m/s, north: 0 m/s}",
		"speed=36 km/h, from=0":  "{east: 0 m/s, north: -10 m/s}",
		"north=-0.5":             "{east: 0 m/s, north: -0.5 m/s}",
		"east=1,speed=2":         "",
		"east=1,east=2":          "",
		"from=90,speed=-1":       "",
		"east=NaN":               "",
		"from=1,speed=1,north=1": "",
	} {
		if got, err := parseFlow(text); got != want || (err != nil) != (want == "") {
			t.Errorf("%s gives %q and %v, want %q", text, got, err, want)
		}
	}
}

func FuzzParseFlow(f *testing.F) {
	f.Add("from=270,speed=3kn")
	f.Add("east=1e20,north=-2")
	f.Fuzz(func(t *testing.T, text string) {
		if flow, _ := parseFlow(text); strings.Contains(flow, "NaN") || strings.Contains(flow, "Inf") {
			t.Errorf("%q gives %s", text, flow)
		}
	})
}

func TestManualGivesThePresets(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/init.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range presets {
		line := strings.Join(strings.Fields("| `"+row.key+"` | "+strings.Join(row.values[:], " | ")+" |"), " ")
		if row.values != [5]string{} && !strings.Contains(string(manual), line) {
			t.Errorf("docs/init.md lacks %s", line)
		}
	}
}
