package crs

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
)

// hideGrids leaves PROJ its database and nothing else.
func hideGrids(t *testing.T) {
	t.Helper()
	testkit.Tool(t, "projinfo")
	paths, _ := runPROJ("projinfo", nil, "--searchpaths")
	alone := t.TempDir()
	for path := range strings.Lines(paths) {
		database := filepath.Join(strings.TrimSpace(path), "proj.db")
		if _, err := os.Stat(database); err == nil && os.Symlink(database, filepath.Join(alone, "proj.db")) == nil {
			for _, name := range []string{"PROJ_DATA", "PROJ_LIB", "XDG_DATA_HOME"} {
				t.Setenv(name, alone)
			}
			t.Setenv("PROJ_NETWORK", "OFF")
			return
		}
	}
	t.Skip("skipped: PROJ's database was not found")
}

// needTablesPROJ skips where the installed PROJ has another version of EPSG's data than the table.
func needTablesPROJ(t *testing.T) {
	t.Helper()
	hideGrids(t)
	banner, _ := exec.CommandContext(t.Context(), testkit.Tool(t, "cs2cs")).CombinedOutput()
	version := regexp.MustCompile(`\d+\.\d+\.\d+`).Find(banner)
	if head, _, _ := strings.Cut(tableText, "\n"); !strings.Contains(head, fmt.Sprintf("PROJ %s.", version)) {
		t.Skipf("skipped: the table was not made from PROJ %s", version)
	}
}

type listed struct {
	*System
	fields []string
}

// sampleOfTable returns the first built-in system of each method and axis order, and each nth of the
// rest. With LIPP_TEST_SCALE it returns all.
func sampleOfTable(nth int) (sample []listed) {
	seen := map[string]bool{}
	for _, kind := range []string{"P", "E", "G"} {
		for i, code := range tableCodes(kind, "") {
			s, fields := fromKnownCode(map[bool]string{true: "ESRI", false: "EPSG"}[kind == "E"], code), row(kind, code)
			if !s.IsBuiltIn() || !strings.HasSuffix(s.definition, fmt.Sprint(":", code)) {
				continue
			}
			if kind == "E" && s.parameters.axes == westSouth {
				continue // ESRI states these by a negative scale, which PROJ refuses
			}
			sort := fmt.Sprint(s.parameters.method, fields[2], s.meridian != 0 && s.parameters.method == lambertConic)
			hard := slices.Contains([]int{4120, 4805, 5169}, code) // their shifts begin with an offset
			if hard || !seen[sort] || i%nth == 0 || os.Getenv("LIPP_TEST_SCALE") != "" {
				sample, seen[sort] = append(sample, listed{s, fields}), true
			}
		}
	}
	return sample
}

// places returns nine points spread over the area of use.
func (l listed) places() (places []geo.Point) {
	use := tableArea(l.fields[1])
	if p := l.parameters; use == world && slices.Contains([]method{transverseMercator, cassini, polyconic}, p.method) {
		use = area{p.lon0 - 3, -60, p.lon0 + 3, 60} // no area is stated, and these methods do not span the world
	}
	for _, east := range []float64{0.071, 0.503, 0.937} {
		for _, north := range []float64{0.067, 0.497, 0.929} {
			places = append(places, geo.Point{X: math.Remainder(use.west+east*use.width(), 360), Y: use.south + north*(use.north-use.south)})
		}
	}
	return places
}

// inOrder swaps a point between lipp's order and the authority's.
func (l listed) inOrder(p geo.Point) geo.Point {
	if l.fields[2] == "ne" {
		return geo.Point{X: p.Y, Y: p.X}
	}
	return p
}

// askGIE converts each system's places from WGS 84, and lipp's results back. PROJ's gie calls the same
// function as cs2cs, but takes any number of systems in one run. It prints a result that it does not expect.
// An infinite time says that a point has no date.
func askGIE(t *testing.T, systems []listed) []geo.Point {
	t.Helper()
	var script strings.Builder
	lines, questions := 1, map[int]int{} // by the line that gie names
	ask := func(direction string, p geo.Point) {
		fmt.Fprintf(&script, "direction %s\naccept %.11f %.11f 0 1e999\nexpect 0.123 0.123 0 0\n", direction, p.X, p.Y)
		lines += 3
		next := len(questions)
		questions[lines] = next
	}
	for _, l := range systems {
		fmt.Fprintf(&script, "crs_src EPSG:4326\ncrs_dst %s\n", l.definition)
		lines += 2
		for _, place := range l.places() {
			ours := []geo.Point{place}
			if l.fromLonLat(ours) != nil {
				ours[0] = geo.Point{}
			}
			ask("forward", geo.Point{X: place.Y, Y: place.X})
			ask("inverse", l.inOrder(ours[0]))
		}
	}
	path := filepath.Join(t.TempDir(), "table.gie")
	if err := os.WriteFile(path, []byte("<gie>\n"+script.String()+"</gie>\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	output, _ := exec.CommandContext(t.Context(), testkit.Tool(t, "gie"), path).Output() // it fails by design
	answers := slices.Repeat([]geo.Point{{X: math.NaN(), Y: math.NaN()}}, len(questions))
	for _, failure := range strings.Split(string(output), "FAILURE in table.gie(")[1:] {
		line, _, _ := strings.Cut(failure, ")")
		if _, got, found := strings.Cut(failure, "got:"); found {
			answer := &answers[questions[whole(line)]]
			_, _ = fmt.Sscan(got, &answer.X, &answer.Y)
		}
	}
	return answers
}

// withEachShift returns s once for each shift of its datum, held everywhere, and once with none.
func withEachShift(s *System) []*System {
	each := []*System{s.unshifted()}
	if s.datum != nil {
		for _, one := range s.datum.shifts {
			copied := *s
			copied.datum = &datum{shifts: []shift{one}, covered: true}
			each = append(each, &copied)
		}
	}
	return each
}

// TestTableMatchesPROJ asks for 1 cm both ways, or 10 cm through a shift.
// Where PROJ takes another of the datum's shifts, which it
// does near the edge of a shift's area, that shift must agree to 10 cm, and such points must be rare.
func TestTableMatchesPROJ(t *testing.T) {
	needTablesPROJ(t)
	systems := sampleOfTable(150)
	answers := askGIE(t, systems)
	t.Setenv("PATH", "")
	var worst float64
	var otherShift [2]int
	points := len(answers) / 2
	for _, l := range systems {
		for _, place := range l.places() {
			there, back := l.inOrder(answers[0]), geo.Point{X: answers[1].Y, Y: answers[1].X}
			answers = answers[2:]
			start := []geo.Point{place}
			if err := l.fromLonLat(start); err != nil {
				t.Errorf("%s: %v", l, err)
				continue
			}
			errors := func(s *System) (off [2]float64) {
				forward, inverse := []geo.Point{place}, slices.Clone(start)
				if s.fromLonLat(forward) != nil || s.toLonLat(inverse) != nil {
					return [2]float64{math.NaN(), math.NaN()}
				}
				if off[0] = apart(forward[0], there) * s.unit; s.geographic {
					off[0] = wgs84.distance(forward[0], there)
				}
				off[1] = wgs84.distance(inverse[0], back)
				return off
			}
			for way, off := range errors(l.System) {
				switch {
				case off <= 0.01:
					worst = max(worst, off)
				case off <= 0.1 && !l.datum.isNull():
					t.Logf("%s at %.3f, way %d: the shift agrees to %.3f m", l, place, way, off)
				case slices.ContainsFunc(withEachShift(l.System), func(s *System) bool { return errors(s)[way] <= 0.1 }):
					otherShift[way]++
					t.Logf("%s at %.3f, way %d: PROJ takes another shift, %.2f m away", l, place, way, off)
				default:
					t.Errorf("%s (%s) at %.3f, way %d: %.3f m from PROJ", l, l.parameters.method, place, way, off)
				}
			}
		}
	}
	t.Logf("%d systems, %d points: at most %.4f m off, but for another shift at %d from WGS 84 and %d to it", len(systems), points, worst, otherShift[0], otherShift[1])
	if otherShift[0]+otherShift[1] > points/50 {
		t.Error("PROJ takes another shift too often")
	}
}

func TestShareOfSystemsBuiltIn(t *testing.T) {
	testkit.Tool(t, "projinfo")
	list, err := runPROJ("projinfo", nil, "--list-crs", "projected", "--authority", "EPSG")
	if err != nil {
		t.Skip("skipped: this projinfo lists no systems")
	}
	all, builtIn := 0, 0
	for line := range strings.Lines(list) {
		if _, code, ok := splitCode(strings.Fields(line + " -")[0]); ok {
			if all++; fromEPSG(code).IsBuiltIn() {
				builtIn++
			}
		}
	}
	if t.Logf("%d of %d current projected systems are built in", builtIn, all); builtIn == 0 || builtIn < all*7/10 {
		t.Fail() // a newer PROJ lists more than the table has, so this is short of the table's own share
	}
}

// TestDialects reads systems as PROJ spells them in each dialect, with their codes hidden.
func TestDialects(t *testing.T) {
	needTablesPROJ(t)
	systems := sampleOfTable(400)
	for i, l := range systems {
		if len(systems) > 500 && i%15 != 0 { // each costs a run of projinfo
			continue
		}
		output, _ := exec.CommandContext(t.Context(), "projinfo", "--single-line", "-o", "PROJ,WKT1:GDAL,WKT1:ESRI,WKT2:2015,WKT2:2019", l.definition).Output()
		spellings := []string{l.wkt1()}
		for line := range strings.Lines(strings.NewReplacer(`"EPSG"`, `"X"`, `"ESRI"`, `"X"`).Replace(string(output))) {
			if strings.Contains(line, "]") || strings.HasPrefix(line, "+proj") {
				spellings = append(spellings, line)
			}
		}
		if len(spellings) < 3 {
			t.Errorf("%s: projinfo gave %s", l, output)
		}
		for _, text := range spellings {
			got, err := Parse(text)
			if err != nil || !got.IsBuiltIn() {
				t.Errorf("%s is not built in as %s: %v", l, text, err)
				continue
			}
			if l.parameters.axes == southWest && got.parameters.axes == eastNorth && !strings.Contains(text, "AXIS") {
				continue // PROJ leaves these axes out of the older dialects
			}
			place := l.places()[4]
			off := apart(got.forward()(place), l.forward()(place)) * l.unit
			if named := text[0] != '+'; !(off < 0.005) || named && !got.datum.same(l.datum) {
				t.Errorf("%s is %.3f m off, on the datum %v, as %s", l, off, got.datum, text)
			}
		}
	}
}

// TestWKTThatIsWrittenReadsInPROJ checks the definitions that go into GeoTIFFs and saved missions.
func TestWKTThatIsWrittenReadsInPROJ(t *testing.T) {
	needTablesPROJ(t)
	seen := map[string]bool{}
	for _, l := range sampleOfTable(math.MaxInt) {
		sort := fmt.Sprint(l.parameters.method, l.parameters.axes, l.meridian != 0)
		if seen[sort] || l.geographic {
			continue
		}
		seen[sort] = true
		g := globe{shape: l.shape, meridian: l.meridian, datum: &datum{name: "unknown"}}
		g, _ = g.withShift([]float64{100, -50, 20, 0.5, -1, 2, 3})
		s, place := g.system(l.parameters, l.unit), l.places()[4]
		output, err := runPROJ("cs2cs", fmt.Appendf(nil, "%.11f %.11f\n", place.Y, place.X), "-f", "%.4f", "EPSG:4326", "+to", s.Definition())
		var theirs geo.Point
		_, _ = fmt.Sscan(output, &theirs.X, &theirs.Y)
		if ours := converted(t, WGS84(), s, place)[0]; err != nil || !(apart(ours, theirs) < 0.01) {
			t.Errorf("%s gives %.3f, and in PROJ %.3f, %v", s.Definition(), ours, theirs, err)
		}
	}
}
