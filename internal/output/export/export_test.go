package export

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/read/feature"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

const field = "field: {kernel: exponential, variance: 1, length_scale: 100, noise_variance: 0.1}\n"

// The pond lies between the base and the site with the awkward name.
const (
	pondMission = "version: 1\ncrs: EPSG:32611\nkeep_out: pond.csv\n" + field + `
sites:
  - {id: base, x: 493000, y: 5180000}
  - {id: "=<b>&é", x: 493200, y: 5180000}
  - {id: "12", x: 493200, y: 5180200, taken: 1}
robots:
  - {name: rover, vehicle: rover, start: base, mass: 1, sample_mass: 0.1, max_samples_per_site: 3, energy_budget: 5000, speed: 2, sample_time: 20.2}
`
	pondPlan = `routes: [{stops: [{site: base}, {site: "=<b>&é", samples: 2}, {site: "12", samples: 1}, {site: base}]}]`
	pond     = "x,y\n493080,5179950\n493120,5179950\n493120,5180030\n493080,5180030\n"
)

// planned is a mission with a rescored plan.
type planned struct {
	*testing.T
	mission *mission.Mission
	plan    *plan.Plan
	folder  string
}

// load takes the files that the mission names as pairs of a name and a content.
func load(t *testing.T, missionText, planText string, files ...string) planned {
	t.Helper()
	p := planned{T: t, folder: t.TempDir()}
	for pair := range slices.Chunk(append(files, "pond.csv", pond), 2) {
		p.save(pair[0], []byte(pair[1]))
	}
	var err error
	if p.mission, err = mission.Parse([]byte(missionText), p.folder); err != nil {
		t.Fatal(err)
	}
	given, err := plan.Parse("plan.yaml", []byte(planText))
	if err != nil {
		t.Fatal(err)
	}
	numbers, err := compile.Problem(t.Context(), p.mission)
	if err != nil {
		t.Fatal(err)
	}
	p.plan = compile.Rescore(p.mission, numbers, given)
	return p
}

func (p planned) save(name string, data []byte) string {
	path := filepath.Join(p.folder, name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		p.Fatal(err)
	}
	return path
}

func (p planned) try(name string, options Options) ([]File, []string, error) {
	format, err := Choose(name, "")
	if err != nil {
		return nil, nil, err
	}
	return format.Files(p.mission, p.plan, options)
}

func (p planned) export(name string, options Options) []byte {
	p.Helper()
	files, _, err := p.try(name, options)
	if err != nil || len(files) != 1 {
		p.Fatalf("%s: %d files, %v", name, len(files), err)
	}
	return files[0].Data
}

// waypoint is a row of a waypoint list, with its place on the mission's plane.
type waypoint struct {
	command, hold int
	mission.Point
	altitude float64
}

// waypoints reads the places of the list less its home row, and checks that the QGroundControl file says the same.
func (p planned) waypoints(options Options) []waypoint {
	p.Helper()
	var qgc struct {
		Mission struct {
			Items []struct {
				Command, Frame, DoJumpID int
				Params                   []*float64
			}
		}
	}
	lines := strings.Split(strings.TrimSuffix(string(p.export("wpl", options)), "\n"), "\n")
	if err := json.Unmarshal(p.export("qgc", options), &qgc); err != nil || lines[0] != "QGC WPL 110" || len(qgc.Mission.Items) != len(lines)-2 {
		p.Fatalf("%d items for %q: %v", len(qgc.Mission.Items), lines, err)
	}
	var waypoints []waypoint
	for i, it := range qgc.Mission.Items {
		var row []float64
		for text := range strings.SplitSeq(lines[i+2], "\t") {
			value, _ := strconv.ParseFloat(text, 64)
			row = append(row, value)
		}
		want := []float64{float64(i + 1), 0, float64(it.Frame), float64(it.Command)}
		for _, param := range it.Params {
			want = append(want, *cmp.Or(param, new(math.NaN())))
		}
		if it.DoJumpID != i+1 || fmt.Sprint(row) != fmt.Sprint(append(want, 1)) {
			p.Fatalf("the list has %v where the plan has %v", row, want)
		}
		if it.Frame != frameAboveHome {
			continue
		}
		// An autopilot keeps seven decimals.
		at, err := p.mission.FromLonLat([]mission.Point{{X: round(row[9], 7), Y: round(row[8], 7)}})
		if err != nil {
			p.Fatal(err)
		}
		waypoints = append(waypoints, waypoint{it.Command, int(row[4]), at[0], row[10]})
	}
	return waypoints
}

func holds(waypoints []waypoint) string {
	var seconds []int
	for _, w := range waypoints {
		seconds = append(seconds, w.hold)
	}
	return fmt.Sprint(seconds)
}

// along calls visit at many points of the way, with the altitude there.
func along(waypoints []waypoint, visit func(mission.Point, float64)) {
	for i, b := range waypoints[1:] {
		a := waypoints[i]
		for step := range 1001 {
			at := between(place{geo.Point{X: a.X, Y: a.Y}, a.altitude}, place{geo.Point{X: b.X, Y: b.Y}, b.altitude}, float64(step)/1000)
			visit(at.Point, at.z)
		}
	}
}

func TestVehicleGoesRoundThePondAndHolds(t *testing.T) {
	p := load(t, pondMission, pondPlan)
	waypoints := p.waypoints(Options{})
	if got := holds(waypoints); got != "[0 0 0 41 21 0]" {
		t.Errorf("the holds are %s", got)
	}
	if got := holds(p.waypoints(Options{Hold: 20000 * time.Second})); got != "[0 0 0 32767 7233 20000 0]" {
		t.Errorf("long holds are %s", got)
	}
	along(waypoints, func(at mission.Point, _ float64) {
		if at.X >= 493080 && at.X <= 493120 && at.Y >= 5179950 && at.Y <= 5180030 {
			t.Fatalf("the vehicle is in the pond at %v", at)
		}
	})
	for i, want := range map[int]mission.Point{0: {X: 493000, Y: 5180000}, 1: {X: 493080, Y: 5180030}, 3: {X: 493200, Y: 5180000}, 5: {X: 493000, Y: 5180000}} {
		if got := waypoints[i]; got.command != commandWaypoint || math.Hypot(got.X-want.X, got.Y-want.Y) > 0.05 {
			t.Errorf("waypoint %d is %+v, want it at %v", i, got, want)
		}
	}
}

func TestCopterClearsTheRidge(t *testing.T) {
	ridge := "ncols 9 nrows 3 xllcorner 492950 yllcorner 5179925 cellsize 50\n" + strings.Repeat("500 500 500 580 620 540 500 470 470\n", 3)
	p := load(t, "version: 1\ncrs: EPSG:32611\nterrain: {elevation: ridge.asc}\n"+field+`
sites: [{id: a, x: 492975, y: 5180000}, {id: b, x: 493375, y: 5180000}]
robots: [{vehicle: copter, start: a, end: b, mass: 1, sample_mass: 0.1, max_samples_per_site: 1, energy_budget: 5000}]`,
		`routes: [{stops: [{site: a}, {site: b, samples: 1}]}]`, "ridge.asc", ridge)
	waypoints := p.waypoints(Options{Altitude: 24})
	last := len(waypoints) - 1
	if waypoints[0].command != commandTakeOff || waypoints[last].command != commandLand || waypoints[last-1].hold != defaultHold || last > 12 {
		t.Fatalf("got %+v", waypoints)
	}
	along(waypoints[:last], func(at mission.Point, altitude float64) {
		if above := 500 + altitude - p.mission.Terrain.Elevation.Height(at); !(math.Abs(above-24) <= 4.1) {
			t.Fatalf("the copter is %v m above the ground at %v", above, at)
		}
	})
}

const (
	relayMission = "version: 1\ncrs: EPSG:32611\nhand_overs: true\n" + field + `
sites:
  - {id: base, x: 493000, y: 5180000, unload: true}
  - {id: mid, x: 493100, y: 5180000}
  - {id: far, x: 493200, y: 5180000}
robots:
  - {name: Scout, vehicle: boat, start: base, mass: 1, sample_mass: 1, max_samples_per_site: 2, energy_budget: 5000, speed: 10}
  - {name: ../mule, start: base, mass: 1, sample_mass: 1, max_samples_per_site: 2, energy_budget: 5000, speed: 10}
`
	relayPlan = `routes:
  - stops: [{site: base}, {site: far, samples: 2}, {site: mid, leave: [{robot: ../mule, samples: 2}]}, {site: base}]
  - stops: [{site: base}, {site: mid, collect: [{robot: Scout, samples: 2}]}, {site: base}]`
)

func TestTeamWaitsForHandOvers(t *testing.T) {
	p := load(t, relayMission, relayPlan)
	// The plan has the mule wait 20 s. With the scout's holds, the samples are there at 20 + 20 + 10 + 10 s.
	if scout, mule := holds(p.waypoints(Options{Robot: "Scout"})), holds(p.waypoints(Options{Robot: "../mule"})); scout != "[0 20 10 0]" || mule != "[0 50 10]" {
		t.Errorf("the scout holds %s and the mule %s", scout, mule)
	}
	format, _ := Choose("qgc", "")
	var data bytes.Buffer
	files, _, err := p.try("qgc", Options{})
	if err != nil {
		t.Fatal(err)
	}
	extension, err := format.Bundle(&data, files)
	if err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(data.Bytes()), int64(data.Len()))
	if err != nil || extension != "-qgc.zip" || archive.File[0].Name != "route-Scout.plan" || archive.File[1].Name != "route-___mule.plan" {
		t.Errorf("got %s, %v", extension, err)
	}
	if sheet := string(p.export("csv", Options{})); !strings.Contains(sheet, "leave 2 for ../mule") || !strings.Contains(sheet, "unload 2") {
		t.Errorf("the sheet is\n%s", sheet)
	}
}

func TestFileNamesDiffer(t *testing.T) {
	var routes []*route
	for _, name := range []string{"a/b", "A b", "a_b-2"} {
		routes = append(routes, &route{Route: &readable.Route{Route: &plan.Route{Robot: name}}})
	}
	files := make([]File, len(routes))
	if nameFiles(files, routes); fmt.Sprint(files) != "[{-a_b []} {-A_b-2 []} {-a_b-2-3 []}]" {
		t.Errorf("got %v", files)
	}
}

func TestOnlyMapsShowABrokenPlan(t *testing.T) {
	over := load(t, strings.Replace(pondMission, "energy_budget: 5000", "energy_budget: 500", 1), pondPlan)
	stale := load(t, pondMission, strings.Replace(pondPlan, "{stops:", "{energy: 1, stops:", 1))
	for _, format := range Formats() {
		files, _, err := over.try(format.Name, Options{})
		if format.ForVehicle != (err != nil) || format.Name != "csv" && err == nil && !bytes.Contains(files[0].Data, []byte("energy_budget")) {
			t.Errorf("%s: got %v", format.Name, err)
		}
		if _, _, err := stale.try(format.Name, Options{}); err != nil || stale.plan.Valid() {
			t.Errorf("%s with a false figure: %v", format.Name, err)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	p := load(t, pondMission, pondPlan)
	var labels []string
	for line := range strings.Lines(string(p.export("csv", Options{}))) {
		cells := strings.Split(line, ",")
		labels = append(labels, cells[0]+" "+cells[2]+" "+cells[4])
	}
	if got := strings.Join(labels, "|"); got != "\ufefflabel stop x|'=<b>&é-s1 2 493200|'=<b>&é-s2 2 493200|12-s2 3 493200" {
		t.Errorf("the sheet has %q", got)
	}
	var kml struct {
		Names        []string `xml:"Document>Folder>Placemark>name"`
		Descriptions []string `xml:"Document>Folder>Placemark>description"`
	}
	if err := xml.Unmarshal(p.export("kml", Options{}), &kml); err != nil || kml.Names[2] != "=<b>&é" || strings.Contains(kml.Descriptions[2], "<b>") {
		t.Errorf("got %+v, %v", kml, err)
	}
}

func twoSites(t *testing.T, system, a, b string) planned {
	t.Helper()
	return load(t, "version: 1\n"+system+"\n"+field+"sites: [{id: a, "+a+"}, {id: b, "+b+`}]
robots: [{start: a, end: b, mass: 1, sample_mass: 0, max_samples_per_site: 1, energy_budget: 1e7}]`, `routes: [{stops: [{site: a}, {site: b, samples: 1}]}]`)
}

func TestGeoJSONSaysWhereItIs(t *testing.T) {
	t.Setenv("PATH", "")
	for system, c := range map[string]struct {
		a, b     string
		want     geo.Point
		warnings int
	}{
		"":           {"x: 0, y: 0", "x: 3000, y: 4000", geo.Point{X: 3000, Y: 4000}, 1},
		"moon":       {"lon: -30, lat: 20", "lon: -20, lat: 25", geo.Point{X: -20, Y: 25}, 0},
		"EPSG:8857":  {"x: 10000, y: 6023000", "x: 11000, y: 6023000", geo.Point{X: 11000, Y: 6023000}, 1}, // with no PROJ to convert it
		"EPSG:32631": {"x: 500100, y: 0", "x: 500000, y: 0", geo.Point{X: 3}, 0},
	} {
		key, want := "", (*crs.System)(nil)
		if system != "" {
			key = "crs: " + system
			want, _ = crs.Parse(strings.Replace(system, "32631", "4326", 1))
		}
		p := twoSites(t, key, c.a, c.b)
		files, warnings, err := p.try("geojson", Options{})
		if err != nil {
			t.Fatal(err)
		}
		points, err := feature.ReadPoints(p.save("route.geojson", files[0].Data), feature.Options{})
		if err != nil || points.XY[1] != c.want || !points.CRS.Equal(want) || len(warnings) != c.warnings {
			t.Errorf("%q: got %+v with %q, %v", system, points, warnings, err)
		}
	}
	if _, _, err := twoSites(t, "", "x: 0, y: 0", "x: 1, y: 1").try("gpx", Options{}); err == nil || !strings.Contains(err.Error(), "no coordinate system") {
		t.Errorf("GPX of plain x and y gave %v", err)
	}
}

func TestLineIsCutAtTheAntimeridian(t *testing.T) {
	text := string(twoSites(t, "", "lon: 179.99, lat: -17", "lon: -179.99, lat: -17.02").export("geojson", Options{}))
	if want := `[[[179.99,-17],[180,-17.01]],[[-180,-17.01],[-179.99,-17.02]]]`; !strings.Contains(text, want) {
		t.Errorf("got %s", text)
	}
}
