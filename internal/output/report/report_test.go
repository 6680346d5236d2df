package report

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/output/planmap"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

const field = "version: 1\nfield: {kernel: exponential, variance: 1, length_scale: 5, noise_variance: 0.1}\n"

const triangle = field + `sites: [{id: base, x: 0, y: 0, sample: false}, {id: "</text><script>&", x: 3, y: 0, z: 2}, {id: b, x: 3, y: 4}]
robots: [{name: <b>rover, start: base, mass: 2, sample_mass: 1, max_samples_per_site: 2, energy_budget: 50}]`

// tour takes 2×3 + 4×4 + 5×5 = 47 of energy.
const tour = `{"version": 1, "routes": [{"stops": [{"site": "base"}, {"site": "</text><script>&", "samples": 2}, {"site": "b", "samples": 1}, {"site": "base"}]}]}`

func rescored(t *testing.T, missionText, planText string) (*mission.Mission, *plan.Plan) {
	t.Helper()
	m, err := mission.Parse([]byte(missionText), ".")
	if err != nil {
		t.Fatal(err)
	}
	given, err := plan.Parse("plan", []byte(planText))
	if err != nil {
		t.Fatal(err)
	}
	p, err := compile.Problem(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	return m, compile.Rescore(m, p, given)
}

func written(t *testing.T, format Format, m *mission.Mission, p *plan.Plan) string {
	t.Helper()
	var file strings.Builder
	if err := Write(t.Context(), &file, format, m, p); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing", part)
		}
	}
}

func TestPageGivesTheTrueFigures(t *testing.T) {
	m, p := rescored(t, triangle, tour)
	page := written(t, HTML, m, p)
	wantAll(t, page, "of 50 (94%)", "at 2 sites", "<td>22.00</td>", "Height along the route", "not proven optimal", "&lt;b&gt;rover")
	if strings.Contains(page, "Do not drive") || strings.Count(page, "<script") != 2 || strings.Contains(page, "<b>") {
		t.Error("the page has a false alarm, or a name as markup")
	}
	if outside := regexp.MustCompile(`https?:|src=|@import`).FindString(page); outside != "" {
		t.Errorf("the page refers to something outside it: %s", outside)
	}
}

func TestBrokenLimitIsPlainInEveryForm(t *testing.T) {
	m, p := rescored(t, strings.Replace(triangle, "budget: 50", "budget: 40", 1), strings.Replace(tour, "{", `{"status": "optimal", `, 1))
	page := written(t, HTML, m, p)
	wantAll(t, page, "Do not drive this plan: it is over the energy budget.", "over by 7", "Not valid")
	wantAll(t, written(t, SVG, m, p), "Do not drive this plan")
	if strings.Contains(page, "plan is optimal") {
		t.Error("the page repeats the plan's claim")
	}
}

func TestGuaranteeRoundsAgainstThePlan(t *testing.T) {
	m, p := rescored(t, triangle, tour)
	p.PriorVariance, p.PosteriorVariance, p.LowerBound, p.Gap = 4, 2, 1, 0.5
	wantAll(t, written(t, HTML, m, p), "≥ 66.66%", "at most 50% from optimal")
}

func TestPicturesAreWellFormed(t *testing.T) {
	m, p := rescored(t, triangle, tour)
	var texts []string
	for decoder := xml.NewDecoder(strings.NewReader(written(t, SVG, m, p))); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
	for _, want := range []string{"</text><script>&", "2", "Start and end", "Load, 0 to 3", "Expected error"} {
		if !slices.Contains(texts, want) {
			t.Errorf("the SVG has no text %q", want)
		}
	}
	if size, err := png.DecodeConfig(strings.NewReader(written(t, PNG, m, p))); err != nil || size.Width < 2000 {
		t.Errorf("the PNG is %d wide: %v", size.Width, err)
	}
}

func TestTeamIsListed(t *testing.T) {
	m, p := rescored(t, field+`hand_overs: true
sites: [{id: truck, x: 0, y: 0, unload: true, sample: false}, {id: meet, x: 60, y: 0}, {id: far, x: 60, y: 80}]
robots:
  - {name: mule, start: truck, mass: 5, sample_mass: 1, max_samples_per_site: 1, energy_budget: 1000, speed: 2}
  - {name: scout, start: truck, mass: 1, sample_mass: 1, max_samples_per_site: 2, energy_budget: 1000, speed: 1}`,
		`{"version": 1, "routes": [
		{"robot": "mule", "stops": [{"site": "truck"}, {"site": "meet", "collect": [{"robot": "scout", "samples": 2}]}, {"site": "truck"}]},
		{"robot": "scout", "stops": [{"site": "truck"}, {"site": "far", "samples": 2}, {"site": "meet", "leave": [{"robot": "mule", "samples": 2}]}, {"site": "truck"}]}]}`)
	wantAll(t, written(t, HTML, m, p), "leave 2 for mule", "wait 0:02:30, collect 2 from scout", "unload 2", "Hand-over", "Unloading",
		`<rect class="wait" x="12.50%" y="7" width="62.50%"`)
}

func TestEachFieldAndTripIsShown(t *testing.T) {
	m, p := rescored(t, `version: 1
fields:
  - {name: <i>zinc, unit: mg/kg, kernel: exponential, variance: 4, length_scale: 5, noise_variance: 0.1}
  - {name: lead, kernel: exponential, variance: 1, length_scale: 5, noise_variance: 0.1, observations: {transform: log, points: [{x: 9, y: 9, value: 2}]}}
max_samples: 2
sites: [{id: base, x: 0, y: 0, sample: false}, {id: a, x: 3, y: 0, must_sample: true}, {id: b, x: 0, y: 4}]
robots: [{name: boat, start: base, mass: 1, sample_mass: 0, energy_budget: 1 kJ, joules_per_kg_m: 1, trips: 3, speed: 1, idle_power: 10W}]`,
		`{"version": 1, "routes": [
		{"robot": "boat", "trip": 1, "stops": [{"site": "base"}, {"site": "a", "samples": 1}, {"site": "base"}]},
		{"robot": "boat", "trip": 2, "stops": [{"site": "base"}, {"site": "b", "samples": 1}, {"site": "base"}]}]}`)
	page := written(t, HTML, m, p)
	wantAll(t, page, "Typical error of &lt;i&gt;zinc", "down from 2 mg/kg", "a factor, down from ×", "What the samples teach about lead", `class="field field-1"`,
		"Route of boat, trip 2", "<strong>0.088 kJ</strong> of 1 kJ", "0.08 kJ goes on idle power", "dark: idle power",
		"The number of samples (max_samples) holds the plan back.", "Must be sampled", planmap.RouteColour(1))
	if strings.Contains(page, "<i>") {
		t.Error("a field's name is markup")
	}
	wantAll(t, written(t, SVG, m, p), "Expected error of lead (factor)", "boat, trip 2")
}

func TestEnergyStepsUpAtAStop(t *testing.T) {
	m, p := rescored(t, strings.Replace(triangle, "budget: 50", "budget: 500, speed: 1, idle_power: 2, sample_time: 10, sample_energy: 1", 1), tour)
	route := (&View{Mission: m, Plan: p}).Routes()[0]
	// The first leg takes 2×3 to move and 2×3 to idle, and each of its two samples 1 + 2×10.
	if arriving, leaving := route.onArrival(1), route.Stops[1].Energy; math.Abs(arriving-(6+2*route.Stops[1].Arrive)) > 1e-9 || math.Abs(leaving-arriving-42) > 1e-9 {
		t.Errorf("%g on arriving and %g on leaving", arriving, leaving)
	}
}

func TestOddMissionsDraw(t *testing.T) {
	const robot = "\nrobots: [{start: a, mass: 1, sample_mass: 0, max_samples_per_site: 1, energy_budget: 0}]"
	const stay, visit = `[{"site": "a", "samples": 1}]`, `[{"site": "a"}, {"site": "b", "samples": 1}, {"site": "a"}]`
	for name, c := range map[string]struct{ sites, stops string }{
		"one site":       {"[{id: a, x: 5, y: 5}]", stay},
		"coincident":     {"[{id: a, x: 5, y: 5}, {id: b, x: 5, y: 5}]", visit},
		"in a line":      {"[{id: a, x: 0, y: 5}, {id: b, x: 9, y: 5}]", visit},
		"tiny":           {"[{id: a, x: 1e7, y: 0}, {id: b, x: 1e7, y: 1e-9}]", visit},
		"all but one":    {"[{id: a, x: 0, y: 0}, {id: b, x: 1e-320, y: 0}]", visit},
		"huge":           {"[{id: a, x: -1e12, y: 0}, {id: b, x: 1e12, y: 1, z: 1e12}]", visit},
		"no stops":       {"[{id: a, x: 0, y: 0}]", "[]"},
		"weightless aim": {"[{id: a, x: 0, y: 0}]\ntargets: [{x: 1, y: 1, weight: 0}]", stay},
	} {
		m, p := rescored(t, field+"sites: "+c.sites+robot, `{"version": 1, "routes": [{"stops": `+c.stops+`}]}`)
		page := written(t, HTML, m, p)
		page, _, _ = strings.Cut(page, "<script>")
		if bad := regexp.MustCompile(`.{0,40}(NaN|Inf\b|ZgotmplZ).{0,20}`).FindString(page + written(t, SVG, m, p)); bad != "" {
			t.Errorf("%s: %s", name, bad)
		}
	}
}

func TestHeightFollowsALegsBends(t *testing.T) {
	got := heights([]plan.Stop{{Z: 1}, {Z: 2, Length: 8, Line: [][3]float64{{0, 0, 1}, {3, 0, 9}, {3, 1, 2}}}})
	if want := []geo.Point{{X: 0, Y: 1}, {X: 0, Y: 1}, {X: 6, Y: 9}, {X: 8, Y: 2}}; !slices.Equal(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
}

func TestTenThousandSitesStayUnderFiveMegabytes(t *testing.T) {
	m, p := rescored(t, triangle, tour)
	p.Routes[0].Stops = nil
	for i := range 10_000 {
		site := mission.Site{ID: "site-" + strconv.Itoa(i), X: float64(i%100) + math.Sin(float64(i))/3, Y: float64(i/100) + math.Cos(float64(i))/3}
		m.Sites = append(m.Sites, site)
		if i%10 == 0 {
			p.Routes[0].Stops = append(p.Routes[0].Stops, plan.Stop{Site: site.ID, X: site.X, Y: site.Y, Samples: 1, Load: float64(i), Length: float64(i)})
		}
	}
	var page bytes.Buffer
	if err := Write(t.Context(), &page, HTML, m, p); err != nil || page.Len() > 5e6 {
		t.Errorf("%d bytes, %v", page.Len(), err)
	}
}

func TestFormatOf(t *testing.T) {
	for path, want := range map[string]Format{"a.html": HTML, "a.HTM": HTML, "/dev/stdout": HTML, "x.y/a.SVG": SVG, "a.png": PNG, "a.pdf": "", "plan.json": ""} {
		if got, err := FormatOf(path); got != want || (err == nil) != (want != "") {
			t.Errorf("%s: %q, %v", path, got, err)
		}
	}
}
