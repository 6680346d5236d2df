package export

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
)

// local turns each "@x,y" into coordinates in UTM.
func local(text string) string {
	parts := strings.Split(text, "@")
	for i, part := range parts[1:] {
		var x, y float64
		end := strings.IndexAny(part, " ]}")
		fmt.Sscanf(part[:end], "%g,%g", &x, &y) //nolint:errcheck // The texts are the tests' own.
		layout := "x: %v, y: %v"
		if strings.HasSuffix(parts[i], "[") {
			layout = "%v, %v"
		}
		parts[i+1] = fmt.Sprintf(layout, fmt.Sprintf("%.3f", east+x), fmt.Sprintf("%.3f", north+y)) + part[end:]
	}
	return "crs: EPSG:32632\n" + field + strings.Join(parts, "")
}

const (
	usual     = "start: base, mass: 5, sample_mass: 0.1, max_payload: 1, speed: 4, sample_time: 12"
	outAndIn  = "routes: [{stops: [{site: base}, {site: well, samples: 1}, {site: base}]}]"
	twoPlaces = "sites: [{id: base, @20,50}, {id: well, @380,50}]\n"
)

// fenceOf returns the polygons of an exported file on the plane, with the file's warnings.
func (p planned) fenceOf(options Options) (rings [][]geo.Point, warnings string) {
	p.Helper()
	files, all, err := p.try("qgc", options)
	if err != nil {
		p.Fatal(err)
	}
	for _, ring := range (&landscape{}).fly(p, files[0].Data, false, 1).fence {
		var corners []geo.Point
		for _, corner := range ring {
			corners = append(corners, geo.Point{X: corner[0], Y: corner[1]})
		}
		rings = append(rings, corners)
	}
	return rings, strings.Join(all, "\n")
}

func TestFenceTakesInTheRoad(t *testing.T) {
	p := load(t, local(twoPlaces+`
area: [[[@0,0], [@100,0], [@100,100], [@0,100]], [[@300,0], [@400,0], [@400,100], [@300,100]], [[@0,200], [@50,200], [@50,250]]]
roads: [[[@100,50], [@200,120], [@300,50]]]
robots: [{vehicle: rover, clearance: 2, energy_budget: 1e6, `+usual+"}]"), outAndIn)
	rings, warnings := p.fenceOf(Options{})
	inside := geo.NewRegion([]geo.Polygon{rings[:1]})
	for at, want := range map[geo.Point]bool{{X: 1, Y: 1}: true, {X: 399, Y: 99}: true, {X: 200, Y: 122}: true, {X: 200, Y: 50}: false, {X: 40, Y: 210}: false} {
		if inside.Contains(at) != want {
			t.Errorf("%v is on the wrong side of %v", at, rings)
		}
	}
	if len(rings) != 1 || warnings != "" {
		t.Errorf("got %d polygons and %q", len(rings), warnings)
	}
}

func TestFenceFitsTheAutopilot(t *testing.T) {
	p := load(t, local(twoPlaces+"robots: [{vehicle: rover, energy_budget: 1e6, "+usual+"}]"), outAndIn)
	circle := func(x, y, radius float64, corners int) mission.Polygon {
		ring := make([]geo.Point, corners)
		for i := range ring {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(corners))
			ring[i] = geo.Point{X: east + x + radius*cos, Y: north + y + radius*sin}
		}
		return mission.Polygon{ring}
	}
	p.mission.Area = []mission.Polygon{circle(200, 50, 183, 3000)}
	for i := range 30 {
		p.mission.KeepOut = append(p.mission.KeepOut, circle(100+7*float64(i), 60+3*float64(i), 2, 12))
	}
	rings, warnings := p.fenceOf(Options{Autopilot: PX4})
	if corners := len(slices.Concat(rings...)); corners != 64 || rings[1][0].Distance(geo.Point{X: 100, Y: 60}) > 2.1 || !strings.Contains(warnings, "no room for 20 of the zones") {
		t.Errorf("got %d corners in %v, and %q", corners, rings, warnings)
	}
	if rings, warnings := p.fenceOf(Options{FenceCorners: 600}); len(rings) != 31 || warnings != "" {
		t.Errorf("with room for all, got %d polygons and %q", len(rings), warnings)
	}
}

func TestFenceEndsAtAZoneThatSurroundsTheRoute(t *testing.T) {
	p := load(t, local(twoPlaces+`
keep_out: [{corners: [[@-500,-500], [@900,-500], [@900,900], [@-500,900]], holes: [[[@0,20], [@400,20], [@400,80], [@0,80]]]}]
robots: [{vehicle: rover, energy_budget: 1e6, `+usual+"}]"), outAndIn)
	if rings, _ := p.fenceOf(Options{}); len(rings) != 1 || geo.Bounds(rings[0]).Size().Distance(geo.Point{X: 400, Y: 60}) > 0.05 {
		t.Errorf("got %v", rings)
	}
}

func TestSpeedOverTheGroundFollowsTheFlow(t *testing.T) {
	p := load(t, local(twoPlaces+"flow: {east: 1.5, north: 0}\nrobots: [{vehicle: boat, energy_budget: 1e6, "+usual+"}]"), outAndIn)
	var file struct {
		Mission struct {
			Items []struct {
				Command int
				Params  []float64
			}
		}
	}
	if err := json.Unmarshal(p.export("qgc", Options{}), &file); err != nil {
		t.Fatal(err)
	}
	var speeds []float64
	for _, item := range file.Mission.Items {
		if item.Command == commandSpeed {
			speeds = append(speeds, item.Params[1])
		}
	}
	if !slices.Equal(speeds, []float64{5.5, 2.5}) {
		t.Errorf("the speeds are %v", speeds)
	}
}

// The plan needs 720 m × 5.05 kg, and 12 + 20 + 12 + 28 × (1/2.5 + 1/1.5) s of about 22 a second: some 5,300.
func TestFlagsMustFitTheBattery(t *testing.T) {
	p := load(t, local(twoPlaces+"robots: [{vehicle: copter, energy_budget: 6400, reserve: 1000, flight: {height: 30, sample_height: 2}, "+usual+"}]"), outAndIn)
	var altitudes []float64
	for _, w := range p.waypoints(Options{}) {
		altitudes = append(altitudes, w.altitude)
	}
	if !slices.Equal(altitudes, []float64{30, 30, 30, 2, 30, 30, 0}) {
		t.Errorf("by default the altitudes are %v", altitudes)
	}
	for _, c := range []struct {
		Options
		warns, refuses bool
	}{{Options{}, false, false}, {Options{Sampler: "servo:9:1900:1100"}, false, false}, {Options{Altitude: 20}, false, false},
		{Options{Altitude: 40}, true, false}, {Options{Hold: 40 * time.Second}, true, false}, {Options{Altitude: 60}, false, true}} {
		_, warnings, err := p.try("wpl", c.Options)
		if strings.Contains(fmt.Sprint(warnings), "from its reserve") != c.warns || strings.Contains(fmt.Sprint(err), "of an energy_budget of") != c.refuses {
			t.Errorf("%+v: got %q, %v", c.Options, warnings, err)
		}
	}
}

func TestCopterWithoutAMapKeepsAboveTheSites(t *testing.T) {
	const robots = "robots: [{vehicle: copter, energy_budget: 1e6, " + usual + "}]"
	p := load(t, local("sites: [{id: base, z: 200, @20,50}, {id: well, z: 210, @380,50}, {id: mast, z: 260, @100,51}]\n"+robots), outAndIn)
	along(p.waypoints(Options{})[:5], func(at mission.Point, altitude float64) {
		if math.Abs(at.X-east-100) < 0.2 && altitude < 89 {
			t.Fatalf("it passes the mast at %v m", altitude)
		}
	})
	p = load(t, local("sites: [{id: base, z: 200, @20,50}, {id: well, @380,50}]\n"+robots), outAndIn)
	saved, err := p.mission.Marshal()
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range []planned{p, load(t, string(saved), outAndIn)} {
		if _, _, err := p.try("wpl", Options{}); err == nil || !strings.Contains(err.Error(), "height is unknown at well") {
			t.Errorf("a site without a z gives %v", err)
		}
	}
}

func TestCrossingCoptersGetLayers(t *testing.T) {
	team := func(y int) planned {
		return load(t, local(fmt.Sprintf(`sites: [{id: base, @0,0}, {id: well, @200,100}, {id: shed, @0,100}, {id: spring, @200,%d}]
robots: [&a {name: a, vehicle: copter, energy_budget: 1e6, %s}, {<<: *a, name: b, start: shed}]`, y, usual)),
			"routes: [{stops: [{site: base}, {site: well, samples: 1}, {site: base}]}, {stops: [{site: shed}, {site: spring, samples: 1}, {site: shed}]}]")
	}
	for y, want := range map[int]float64{0: 40, 200: 30} {
		if a, b := team(y).waypoints(Options{Robot: "a"}), team(y).waypoints(Options{Robot: "b"}); a[0].altitude != 30 || b[0].altitude != want {
			t.Errorf("with the spring at %d they fly at %v and %v m", y, a[0].altitude, b[0].altitude)
		}
	}
}

func TestCarriedSamplesAreNoRobot(t *testing.T) {
	p := load(t, local(twoPlaces+`hand_overs: true
robots:
  - &mule {name: mule, energy_budget: 1e6, `+usual+`}
  - {<<: *mule, name: cart}
  - {name: load of mule, start: base, mass: 1, sample_mass: 0.3, aboard: 3, max_payload: 0, energy_budget: 0, under_way: {pile: true, carrier: mule}}`), `routes:
  - stops: [{site: base, collect: [{robot: load of mule, samples: 2}]}]
  - stops: [{site: base, collect: [{robot: load of mule, samples: 1}]}]
  - stops: [{site: base, leave: [{robot: mule, samples: 2}, {robot: cart, samples: 1}]}]`)
	for _, format := range Formats() {
		files, _, err := p.try(format.Name, Options{})
		if err != nil || len(files) > 2 || strings.Contains(fmt.Sprintf("%s", files), "load of") {
			t.Errorf("%s: got %s, %v", format.Name, files, err)
		}
	}
	if sheet := string(p.export("csv", Options{})); !strings.Contains(sheet, "leave 1 for cart") || !strings.Contains(sheet, "collect 1 from mule") || strings.Contains(sheet, "collect 2") {
		t.Errorf("the sheet is\n%s", sheet)
	}
}

func TestRoverThatHasStrayedIntoAZoneGetsOut(t *testing.T) {
	p := load(t, local(twoPlaces+`keep_out: [[[@0,0], [@20.3,0], [@20.3,100], [@0,100]]]
robots: [{vehicle: rover, end: well, clearance: 2, energy_budget: 1e6, `+usual+"}]"), "routes: [{stops: [{site: base}, {site: well, samples: 1}]}]")
	if rings, warnings := p.fenceOf(Options{}); len(rings) != 2 || !strings.Contains(warnings, "at base") {
		t.Errorf("got %v and %q", rings, warnings)
	}
}
