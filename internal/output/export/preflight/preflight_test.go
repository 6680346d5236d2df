package preflight

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

const east, north = 500_000, 5_000_000

// row is a command as a test writes it, with its place in metres from (east, north).
type row struct {
	command        int
	first, second  float64
	x, y, altitude float64
}

// scene is a safe flight from a base to a well and back, which each test spoils in one way. The ground is level at 100 m,
// but for a ridge 20 m high at x = 100, a void at (50, 80) and a pond north of the way.
type scene struct {
	Vehicle
	rows    []row
	fence   [][4]float64 // west, south, east and north; the first keeps the vehicle in
	heading any
}

func testMission(tb testing.TB) *mission.Mission {
	tb.Helper()
	m, err := mission.Parse(fmt.Appendf(nil, `
crs: EPSG:32632
field: {kernel: exponential, variance: 1, length_scale: 50, noise_variance: 0.1}
sites: [{id: base, x: %[1]d010, y: %[2]d050}, {id: well, x: %[1]d190, y: %[2]d050}]
area: [[[%[1]d000, %[2]d000], [%[1]d200, %[2]d000], [%[1]d200, %[2]d100], [%[1]d000, %[2]d100]]]
keep_out: [[[%[1]d140, %[2]d055], [%[1]d160, %[2]d055], [%[1]d160, %[2]d070], [%[1]d140, %[2]d070]]]
robots: [{vehicle: copter, start: base, mass: 1, sample_mass: 0, energy_budget: 1000, speed: 4, clearance: 2}]`, east/1000, north/1000), ".")
	if err != nil {
		tb.Fatal(err)
	}
	grid := &mission.Elevation{Origin: mission.Point{X: east, Y: north}, StepX: 10, StepY: 10, Columns: 21, Rows: 11, Heights: slices.Repeat([]float32{100}, 21*11)}
	for row := range grid.Rows {
		grid.Heights[row*grid.Columns+10] = 120
	}
	grid.Heights[8*grid.Columns+5], m.Terrain.Elevation = float32(math.NaN()), grid
	return m
}

func newScene(m *mission.Mission) *scene {
	base, well := plan.Stop{Site: "base", X: east + 10, Y: north + 50}, plan.Stop{Site: "well", X: east + 190, Y: north + 50, Samples: 1}
	return &scene{
		Vehicle: Vehicle{Name: "one", Robot: new(m.Robots[0]), Stops: []plan.Stop{base, well, base}, Home: m.Sites[0], Height: 30, SampleHeight: 2, SampleTime: 10},
		rows: []row{
			{navTakeOff, 0, 0, 10, 50, 46}, {doChangeSpeed, 1, 4, 0, 0, 0}, {navWaypoint, 0, 0, 190, 50, 46}, {navWaypoint, 10, 0, 190, 50, 2},
			{navWaypoint, 0, 0, 190, 50, 46}, {navWaypoint, 0, 0, 10, 50, 46}, {navLand, 0, 0, 10, 50, 0},
		},
		fence: [][4]float64{{0, 0, 200, 100}, {140, 55, 160, 70}},
	}
}

// detour takes the way out over a place.
func (s *scene) detour(x, y float64) {
	s.rows = slices.Insert(s.rows, 2, row{navWaypoint, 0, 0, x, y, 46})
}

func (s *scene) write(tb testing.TB, m *mission.Mission) []byte {
	tb.Helper()
	type object = map[string]any
	latLon := func(x, y float64) [2]float64 {
		degrees, err := m.ToLonLat([]mission.Point{{X: east + x, Y: north + y}})
		if err != nil {
			tb.Fatal(err)
		}
		return [2]float64{degrees[0].Y, degrees[0].X}
	}
	var items, polygons []object
	for i, r := range s.rows {
		frame, params := frameMission, []any{r.first, r.second, 0, 0, 0, 0, 0}
		if at := latLon(r.x, r.y); r.command < doChangeSpeed {
			frame, params = frameRelative, []any{r.first, 0, 0, s.heading, at[0], at[1], r.altitude}
		}
		items = append(items, object{"type": "SimpleItem", "doJumpId": i + 1, "autoContinue": true, "command": r.command, "frame": frame, "params": params})
	}
	for i, b := range s.fence {
		corners := [][2]float64{latLon(b[0], b[1]), latLon(b[2], b[1]), latLon(b[2], b[3]), latLon(b[0], b[3])}
		polygons = append(polygons, object{"version": 1, "inclusion": i == 0, "polygon": corners})
	}
	data, err := json.Marshal(object{"fileType": "Plan", "mission": object{"items": items}, "geoFence": object{"polygons": polygons}})
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func (s *scene) check(t *testing.T, m *mission.Mission) (*Track, error) {
	t.Helper()
	s.File = s.write(t, m)
	return NewGround(m).Check(s.Vehicle)
}

func TestEachDangerIsFound(t *testing.T) {
	m := testMission(t)
	if track, err := newScene(m).check(t, m); err != nil || track.Warnings != nil {
		t.Fatalf("the safe flight gives %v, %+v", err, track)
	}
	asRover := func(s *scene) { s.Robot.Vehicle, s.rows = "rover", s.rows[1:6] }
	for _, c := range []struct {
		want  string
		spoil func(*scene)
	}{
		{"it is 24.5 m above the ground, and must keep 25.0 m", func(s *scene) { s.rows[2].altitude = 43 }},
		{"it is 1.5 m above the ground, and must keep 2.0 m", func(s *scene) { s.rows[3].altitude = 1.5 }},
		{"it is 2.0 m above the ground, and must keep 25.0 m", func(s *scene) { s.rows = slices.Delete(s.rows, 2, 3) }},
		{"it is 2.0 m above the ground, and must keep 25.0 m", func(s *scene) { s.rows[4].altitude = 0 }}, // which ArduPilot reads as "stay"
		{"has no height for the ground under it", func(s *scene) { s.detour(46, 76) }},
		{"has no height for shed, where it is armed", func(s *scene) { s.Home = mission.Site{ID: "shed", X: east - 50, Y: north} }},
		{"must take off first", func(s *scene) { s.Airborne = true }},
		{"land last", func(s *scene) { s.rows = s.rows[:6] }},
		{"enters a keep-out zone", func(s *scene) { s.detour(150, 60) }},
		{"it is 1.00 m from a keep-out zone", func(s *scene) {
			s.rows = slices.Insert(s.rows, 2, row{navWaypoint, 0, 0, 130, 54, 46}, row{navWaypoint, 0, 0, 170, 54, 46})
		}},
		{"m from the area's edge", func(s *scene) { s.detour(120, 1) }},
		{"leaves the area", func(s *scene) { s.detour(120, -3) }},
		{"crosses its fence", func(s *scene) { s.fence[1][1] = 49 }},
		{"wrong side of its fence", func(s *scene) { s.fence[0][0] = 195 }},
		{"without a fence", func(s *scene) { s.fence = nil }},
		{"fixes the heading", func(s *scene) { s.heading = 0 }},
		{"before its speed is set", func(s *scene) { s.rows = slices.Delete(s.rows, 1, 2) }},
		{"it holds 9 s of 10 s", func(s *scene) { s.rows[3].first = 9 }},
		{"not a whole number of seconds", func(s *scene) { s.rows[3].first = 10.5 }},
		{"it holds 0 s of 10 s", func(s *scene) { asRover(s); s.PX4 = true }},
		{"does not come to stop 2", func(s *scene) { s.Stops[1].Y-- }},
		{"sets the sampler 0 times", func(s *scene) { s.Sampler = true }},
		{"before the vehicle has stopped", func(s *scene) { s.rows = slices.Insert(s.rows, 3, row{doSetServo, 9, 1900, 0, 0, 0}) }},
		{"no time to move", func(s *scene) { s.rows = slices.Insert(s.rows, 4, row{doSetServo, 9, 1900, 0, 0, 0}) }},
		{"not one for this vehicle under PX4", func(s *scene) { s.PX4, s.rows[1].command = true, doSetServo }},
		{"PX4 would take for the speed", func(s *scene) { s.PX4, s.rows[1].first = true, 2 }},
		{"no autopilot stores more", func(s *scene) { s.rows = slices.Repeat(s.rows[1:2], 33_000) }},
	} {
		s := newScene(m)
		c.spoil(s)
		if _, err := s.check(t, m); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestRoadsAndGatesLeadOutside(t *testing.T) {
	m := testMission(t)
	m.Terrain.Elevation, m.Sites[0].Z, m.Sites[1].Z = nil, 0, 0
	s := newScene(m)
	s.fence[0][1] = -30
	s.rows = slices.Insert(s.rows, 2, row{navWaypoint, 0, 0, 40, 5, 46}, row{navWaypoint, 0, 0, 40, -20, 46}, row{navWaypoint, 0, 0, 60, 5, 46})
	if _, err := s.check(t, m); err == nil {
		t.Error("the vehicle may leave the area with no road")
	}
	m.Roads = [][]mission.Point{{{X: east + 40, Y: north - 0.5}, {X: east + 40, Y: north - 20}, {X: east + 56, Y: north}}}
	if _, err := s.check(t, m); err != nil {
		t.Error(err)
	}
	m.Roads, m.Sites = nil, append(m.Sites, mission.Site{ID: "truck", X: east + 40, Y: north - 20, Unload: true})
	if _, err := s.check(t, m); err != nil {
		t.Error(err)
	}
}

func TestMeetingAllowsForTiming(t *testing.T) {
	m := testMission(t)
	m.Area, m.KeepOut = nil, nil
	one, err := newScene(m).check(t, m)
	if err != nil {
		t.Fatal(err)
	}
	// The other copter waits in the south, and then crosses the first one's way at x = 150.
	crossing := func(altitude, wait float64) *Track {
		s := newScene(m)
		s.Stops = []plan.Stop{{Site: "south", X: east + 150, Y: north + 10}, {Site: "north", X: east + 150, Y: north + 90}}
		s.rows = []row{{navTakeOff, 0, 0, 150, 10, altitude}, {navWaypoint, wait, 0, 150, 10, altitude}, s.rows[1], {navWaypoint, 0, 0, 150, 90, altitude}, {navLand, 0, 0, 150, 90, 0}}
		s.fence = s.fence[:1]
		track, err := s.check(t, m)
		if err != nil {
			t.Fatal(err)
		}
		return track
	}
	for _, c := range []struct {
		altitude, wait float64
		anyTime, meet  bool
	}{{46, 25, false, true}, {46, 0, false, true}, {50, 25, false, true}, {52, 25, true, false}, {46, 1000, false, false}, {46, 1000, true, true}} {
		other := crossing(c.altitude, c.wait)
		if (Meeting(one, other, 5, c.anyTime) != "") != c.meet || (Meeting(other, one, 5, c.anyTime) != "") != c.meet {
			t.Errorf("%+v is not so", c)
		}
	}
}

func FuzzParse(f *testing.F) {
	m := testMission(f)
	f.Add(newScene(m).write(f, m))
	f.Add([]byte("QGC WPL 110\n0\t1\t0\t16\t0\t0\t0\t0\t45\t9\t0\t1\n1\t0\t3\t16\t5\t0\t0\tNaN\t45\t9\t30\t1\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := parse(data)
		if err != nil {
			return
		}
		for _, p := range file.places() {
			if math.IsNaN(p.X + p.Y) {
				t.Errorf("%v is taken for a place", p)
			}
		}
	})
}
