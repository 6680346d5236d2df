package export

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/output/export/preflight"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/mission"
)

// This test has its own map, geometry and autopilot, and takes nothing from the writer or the check.

const east, north, cell, columns, rows = 500_000, 5_000_000, 10, 41, 31

type vector [3]float64

func (a vector) towards(b vector, share float64) vector {
	return vector{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1]), a[2] + share*(b[2]-a[2])}
}

func (a vector) across(b vector) float64 { return math.Hypot(a[0]-b[0], a[1]-b[1]) }

// points returns a line's points, at most step apart on the plane.
func points(line []vector, step float64) []vector {
	all := line[:1:1]
	for i, b := range line[1:] {
		for k, parts := 1.0, math.Ceil(line[i].across(b)/step+1e-9); k <= parts; k++ {
			all = append(all, line[i].towards(b, k/parts))
		}
	}
	return all
}

// depth returns how far inside a ring p is, which is negative outside.
func depth(p vector, ring []vector) float64 {
	sign, least := -1.0, math.Inf(1)
	for i, a := range ring {
		b := ring[(i+1)%len(ring)]
		if (a[1] > p[1]) != (b[1] > p[1]) && p[0] < a[0]+(p[1]-a[1])*(b[0]-a[0])/(b[1]-a[1]) {
			sign = -sign
		}
		share := ((p[0]-a[0])*(b[0]-a[0]) + (p[1]-a[1])*(b[1]-a[1])) / math.Pow(a.across(b), 2)
		least = min(least, p.across(a.towards(b, max(0, min(1, share)))))
	}
	return sign * least
}

// landscape is a random mission, in metres from its south-western cell.
type landscape struct {
	heights   [rows][columns]float64
	area      []vector
	zones     [][]vector
	clearance float64
	sites     []vector
}

func (l *landscape) ground(p vector) float64 {
	x, y := p[0]/cell, p[1]/cell
	at := func(x, y float64) float64 {
		return l.heights[max(0, min(rows-1, int(y)))][max(0, min(columns-1, int(x)))]
	}
	sum, weights := 0*at(math.Round(x), math.Round(y)), 0.0
	for _, corner := range [][2]float64{{0, 0}, {0, 1}, {1, 0}, {1, 1}} {
		column, row := math.Floor(x)+corner[0], math.Floor(y)+corner[1]
		if weight := (1 - math.Abs(x-column)) * (1 - math.Abs(y-row)); !math.IsNaN(at(column, row)) {
			sum, weights = sum+weight*at(column, row), weights+weight
		}
	}
	return sum / weights
}

func (l *landscape) room(p vector) float64 {
	room := depth(p, l.area)
	for _, zone := range l.zones {
		room = min(room, -depth(p, zone))
	}
	return room
}

func randomLandscape(random *rand.Rand) *landscape {
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	blob := func(x, y, wide, high float64, corners int, dent float64) (ring []vector) {
		for i := range corners {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(corners))
			size := between(1-dent, 1)
			ring = append(ring, vector{x + size*wide*cos, y + size*high*sin})
		}
		return ring
	}
	l := &landscape{clearance: testkit.Pick(random, 0, 0, 2, 5.0), area: blob(200, 150, 195, 145, 12, 0.4)}
	if random.IntN(5) == 0 {
		l.area = blob(200, 150, 195, 145, 150, 0.03)
	}
	for range random.IntN(5) {
		l.zones = append(l.zones, blob(between(80, 320), between(70, 230), between(5, 30), between(5, 30), testkit.Pick(random, 3, 4, 7, 40), 0.2))
	}
	level, tilt, hills, ridge, crest := between(-80, 2000), between(-0.4, 0.4), between(0, 40), random.IntN(columns), between(0, 90)
	for row := range rows {
		for column := range columns {
			height := level + tilt*cell*float64(column) + hills*math.Sin(float64(column)/4)*math.Cos(float64(row)/3) + between(0, 2)
			if column == ridge || random.IntN(200) == 0 {
				height += crest
			}
			l.heights[row][column] = math.Round(height*4) / 4
		}
	}
	for range testkit.Pick(random, 0, 0, 1, 2) {
		column, row := random.IntN(columns-3), random.IntN(rows-3)
		for i := range 1 + random.IntN(9) {
			l.heights[row+i/3][column+i%3] = math.NaN()
		}
	}
	for len(l.sites) < 9 {
		if p := (vector{between(0, 400), between(0, 300)}); l.room(p) > 1.05*l.clearance+0.01 {
			l.sites = append(l.sites, p)
		}
	}
	return l
}

func (l *landscape) load(t *testing.T, random *rand.Rand) planned {
	t.Helper()
	var grid, routes strings.Builder
	fmt.Fprintf(&grid, "ncols %d\nnrows %d\nxllcenter %d\nyllcenter %d\ncellsize %d\nNODATA_value -9999\n", columns, rows, east, north, cell)
	for _, row := range slices.Backward(l.heights[:]) {
		grid.WriteString(strings.NewReplacer("NaN", "-9999", "[", "", "]", "\n").Replace(fmt.Sprint(row)))
	}
	type object = map[string]any
	placed := func(rings ...[]vector) (list [][][2]float64) {
		for _, ring := range rings {
			var corners [][2]float64
			for _, p := range ring {
				corners = append(corners, [2]float64{east + p[0], north + p[1]})
			}
			list = append(list, corners)
		}
		return list
	}
	var sites, robots []object
	for i, p := range l.sites {
		sites = append(sites, object{"id": fmt.Sprint("s", i), "x": east + p[0], "y": north + p[1]})
	}
	vehicle, pays := testkit.Pick(random, "copter", "copter", "copter", "boat"), random.IntN(3) == 0
	for i := range testkit.Pick(random, 1, 1, 2, 2, 3) {
		base := 3 * i * min(1, random.IntN(8)) // now and then a teammate's
		robot := object{
			"vehicle": vehicle, "start": fmt.Sprint("s", base), "mass": 5, "sample_mass": 0.1, "max_payload": 1, "energy_budget": 1e7,
			"max_samples_per_site": 2, "speed": 4, "sample_time": 12, "clearance": l.clearance,
		}
		if pays && vehicle == "copter" {
			robot["flight"] = object{"height": 30}
		}
		robots = append(robots, robot)
		fmt.Fprintf(&routes, "- stops: [{site: s%d}, {site: s%d, samples: 2}, {site: s%d, samples: 1}, {site: s%[1]d}]\n", base, 3*i+1, 3*i+2)
	}
	document := object{
		"crs": "EPSG:32632", "sites": sites, "robots": robots, "area": placed(l.area), "terrain": object{"elevation": "map.asc"},
		"field": object{"kernel": "matern32", "variance": 1, "length_scale": 30, "noise_variance": 0.1},
	}
	if l.zones != nil {
		document["keep_out"] = placed(l.zones...)
	}
	text, err := json.Marshal(document)
	if err != nil {
		t.Fatal(err)
	}
	return load(t, string(text), "routes:\n"+routes.String(), "map.asc", grid.String())
}

// flight is where a file takes a vehicle, and when.
type flight struct {
	path  []vector
	times []float64
	fence [][]vector
}

func (f *flight) at(time float64) vector {
	k, _ := slices.BinarySearch(f.times, time)
	if k == 0 || k == len(f.times) {
		return f.path[min(k, len(f.path)-1)]
	}
	return f.path[k-1].towards(f.path[k], (time-f.times[k-1])/(f.times[k]-f.times[k-1]))
}

func (l *landscape) fly(p planned, data []byte, px4 bool, climbSpeed float64) *flight {
	var file struct {
		Mission struct {
			Items []struct {
				Command int
				Params  [7]float64
			}
		}
		GeoFence struct {
			Polygons []struct{ Polygon [][2]float64 }
		}
	}
	if err := json.Unmarshal(data, &file); err != nil {
		p.Fatal(err)
	}
	place := func(lat, lon float64) vector {
		at, err := p.mission.FromLonLat([]mission.Point{{X: math.Round(lon*1e7) / 1e7, Y: math.Round(lat*1e7) / 1e7}})
		if err != nil {
			p.Fatal(err)
		}
		return vector{at[0].X - east, at[0].Y - north}
	}
	f, flies := &flight{times: []float64{0}}, file.Mission.Items[0].Command == 22
	start := place(file.Mission.Items[0].Params[4], file.Mission.Items[0].Params[5])
	if flies {
		start[2] = l.ground(start)
	}
	f.path = []vector{start}
	for _, item := range file.Mission.Items {
		if item.Command > 22 {
			continue
		}
		now, to := f.path[len(f.path)-1], place(item.Params[4], item.Params[5])
		switch to[2] = start[2] + item.Params[6]; {
		case item.Command == 21:
			to[2] = l.ground(to)
		case item.Params[6] == 0 && !px4:
			to[2] = now[2]
		}
		arrival := f.times[len(f.times)-1] + max(now.across(to)/4, math.Abs(to[2]-now[2])/climbSpeed)
		f.path, f.times = append(f.path, to, to), append(f.times, arrival, arrival+item.Params[0])
	}
	for _, polygon := range file.GeoFence.Polygons {
		var ring []vector
		for _, corner := range polygon.Polygon {
			ring = append(ring, place(corner[0], corner[1]))
		}
		f.fence = append(f.fence, ring)
	}
	return f
}

// danger returns what is not safe about the flights, or "".
func (l *landscape) danger(flights []*flight, flies bool, options Options) string {
	for i, f := range flights {
		if danger := l.dangerAlone(f, flies, options); danger != "" {
			return danger
		}
		if corners := len(slices.Concat(f.fence...)); corners > 70 {
			return fmt.Sprintf("its fence has %d corners", corners)
		}
		for _, other := range flights[i+1:] {
			for time := 0.0; flies && time < max(slices.Max(f.times), slices.Max(other.times)); time += 0.1 {
				if a, b := f.at(time), other.at(time); math.Hypot(a.across(b), a[2]-b[2]) < 4.9 {
					return fmt.Sprintf("two copters meet at %v", a)
				}
			}
		}
	}
	return ""
}

func (l *landscape) dangerAlone(f *flight, flies bool, options Options) string {
	for k, to := range f.path[1:] {
		from := f.path[k]
		if above := to[2] - l.ground(to); flies && k < len(f.path)-3 && !(above > cmp.Or(options.SampleHeight, options.Altitude*5/6)-0.15) {
			return fmt.Sprintf("it is %.2f m above the ground at %v", above, to)
		}
		if from.across(to) == 0 {
			continue
		}
		for n, p := range points([]vector{from, to}, 0.05) {
			if above := p[2] - l.ground(p); flies && !(above >= options.Altitude*5/6 && above <= 120) {
				return fmt.Sprintf("it flies %.2f m above the ground at %v", above, p)
			}
			if n%10 != 0 {
				continue
			}
			if room := l.room(p); room < l.clearance-0.02 {
				return fmt.Sprintf("it has %.3f m of room at %v", room, p)
			}
			for n, ring := range f.fence {
				if (depth(p, ring) > 0) != (n == 0) {
					return fmt.Sprintf("it breaks its fence at %v", p)
				}
			}
		}
	}
	return ""
}

// reason returns the kind of a refusal, or "" if the plan does not bear it out.
func (l *landscape) reason(p planned, refusal error, options Options) string {
	if !p.plan.Valid() && strings.Contains(refusal.Error(), "no edge leads") {
		return "the plan has a leg that does not exist"
	}
	failure, unsafe := errors.AsType[*preflight.Failure](refusal)
	if !unsafe {
		return ""
	}
	var ways, columns [][]vector // where each copter flies, and where it goes up and down
	for _, route := range p.plan.Routes {
		var line, own []vector
		for k, stop := range route.Stops {
			for _, bend := range stop.Line {
				line = append(line, vector{bend[0] - east, bend[1] - north})
			}
			if line = append(line, vector{stop.X - east, stop.Y - north}); k == 0 || options.SampleHeight > 0 {
				own = append(own, line[len(line)-1])
			}
		}
		ways, columns = append(ways, points(line, 0.01)), append(columns, own)
	}
	for i, way := range ways {
		if strings.Contains(failure.Problem, "has no height") && failure.Vehicle == p.plan.Routes[i].Robot &&
			slices.ContainsFunc(way, func(p vector) bool { return math.IsNaN(l.ground(p)) }) {
			return "unknown ground"
		}
		for _, column := range slices.Concat(slices.Concat(columns[:i]...), slices.Concat(columns[i+1:]...)) {
			if strings.Contains(failure.Problem, "may come within") && slices.ContainsFunc(way, func(p vector) bool { return p.across(column) < 5.2 }) {
				return "a copter's way passes where another goes up or down"
			}
		}
	}
	// Heights above the ground do not part two copters where the ground itself rises by as much within their reach.
	var lon, lat float64
	if _, err := fmt.Sscanf(failure.Problem[strings.LastIndexByte(failure.Problem, '(')+1:], "lon %g, lat %g", &lon, &lat); err != nil {
		return ""
	}
	named, _ := p.mission.FromLonLat([]mission.Point{{X: lon, Y: lat}})
	at, passing, relief := vector{named[0].X - east, named[0].Y - north}, 0, 0.0
	for _, way := range ways {
		near := slices.DeleteFunc(way, func(p vector) bool { return p.across(at) > 5.3 })
		for _, p := range near {
			relief = max(relief, math.Abs(l.ground(p)-l.ground(at)))
		}
		passing += min(1, len(near))
	}
	if strings.Contains(failure.Problem, "may come within") && passing > 1 && relief > 5 {
		return "two copters' ways meet on a cliff"
	}
	return ""
}

// With LIPP_TEST_SCALE=40 this makes 1,000 exports.
func TestRandomExportsAreSafeOrRefused(t *testing.T) {
	outcomes := map[string]int{}
	for seed := range uint64(testkit.Seeds(25)) {
		random := rand.New(rand.NewPCG(seed, 13))
		l := randomLandscape(random)
		p := l.load(t, random)
		options := Options{
			Altitude: testkit.Pick(random, 10, 30, 30, 60.0), SampleHeight: testkit.Pick(random, 0, 0, 2.0),
			Autopilot: testkit.Pick(random, ArduPilot, PX4), Sampler: testkit.Pick(random, "", "servo:1:1900:1100"),
		}
		files, _, err := p.try("qgc", options)
		if err != nil {
			reason := l.reason(p, err, options)
			if outcomes[reason]++; reason == "" {
				t.Errorf("seed %d is refused for no true reason: %v", seed, err)
			}
			continue
		}
		var flights []*flight
		climbSpeed := testkit.Pick(random, 1.5, 2.5, 4)
		for _, file := range files {
			flights = append(flights, l.fly(p, file.Data, options.Autopilot == PX4, climbSpeed))
		}
		if danger := l.danger(flights, p.mission.Robots[0].Vehicle == "copter", options); danger != "" {
			t.Errorf("seed %d, %+v: %s", seed, options, danger)
		}
		outcomes["written"]++
	}
	if t.Log(outcomes); outcomes["written"] < testkit.Seeds(12) || outcomes["unknown ground"] == 0 {
		t.Error("the missions are too hard or too easy to test much")
	}
}
