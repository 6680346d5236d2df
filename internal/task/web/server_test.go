package web

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/output/export"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// hostile would run if it were ever taken as markup.
const hostile = `<script>window.ran=1</script><img src=x onerror="window.ran=1">`

const meadowFile = `version: 1
field: {kernel: matern52, variance: 1, length_scale: 25, noise_variance: 0.3}
sites:
  - {id: base, x: 10, y: 10, sample: false}
  - {id: <script>, x: 35, y: 12, z: 1}
  - {id: '` + hostile + `', x: 15, y: 40}
  - {id: knoll, x: 45, y: 42, z: 4}
  - {id: ditch, x: 75, y: 20}
  - {id: ridge, x: 80, y: 60}
robots:
  - {name: '</select>` + hostile + `', start: base, mass: 10, sample_mass: 1, max_samples_per_site: 3, energy_budget: 1700}
`

func meadow(tb testing.TB) *mission.Mission {
	tb.Helper()
	m, err := mission.Parse([]byte(meadowFile), ".")
	must(tb, err)
	return m
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func compiled(tb testing.TB, m *mission.Mission) *problem.Problem {
	tb.Helper()
	p, err := compile.Problem(tb.Context(), m)
	must(tb, err)
	return p
}

func solved(tb testing.TB, m *mission.Mission, options solve.Options) *plan.Plan {
	tb.Helper()
	p := compiled(tb, m)
	result, err := solve.Run(tb.Context(), p, options)
	must(tb, err)
	made, _ := compile.Plan(m, p, result)
	return made
}

// serve runs a server for the length of a test, and returns its address.
func serve(tb testing.TB, m *mission.Mission, options Options) string {
	tb.Helper()
	server, err := New(tb.Context(), m, compiled(tb, m), options)
	must(tb, err)
	listener, err := Listen(tb.Context(), 0)
	must(tb, err)
	ended := make(chan error)
	go func() { ended <- server.Serve(tb.Context(), listener) }()
	tb.Cleanup(func() { must(tb, <-ended) })
	return "http://" + listener.Addr().String()
}

func open(ctx context.Context, t *testing.T, method, url, body string, headers ...string) *http.Response {
	t.Helper()
	request, err := http.NewRequestWithContext(ctx, method, url, strings.NewReader(body))
	must(t, err)
	request.Header.Set("Content-Type", "application/json")
	for pair := range slices.Chunk(headers, 2) {
		if request.Header.Set(pair[0], pair[1]); pair[0] == "Host" {
			request.Host = pair[1]
		}
	}
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	return response
}

func ask(t *testing.T, method, url, body string, headers ...string) (int, []byte) {
	t.Helper()
	response := open(t.Context(), t, method, url, body, headers...)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	must(t, err)
	return response.StatusCode, answer
}

func lastLine(answer []byte) []byte {
	answer = bytes.TrimSpace(answer)
	return answer[bytes.LastIndexByte(answer, '\n')+1:]
}

func planned(t *testing.T, address, body string) update {
	t.Helper()
	status, answer := ask(t, http.MethodPost, address+"/api/plans", body)
	var last update
	if must(t, json.Unmarshal(lastLine(answer), &last)); status != http.StatusOK || !last.Done {
		t.Fatalf("%d: %.300s", status, lastLine(answer))
	}
	return last
}

// checked does what lipp check does, and wants the plan's figures and its claim to stand.
func checked(t *testing.T, missionFile, planFile []byte) (*mission.Mission, *plan.Plan) {
	t.Helper()
	m, err := mission.Parse(missionFile, t.TempDir())
	must(t, err)
	given, err := plan.Parse("plan", planFile)
	must(t, err)
	rescored := compile.Rescore(m, compiled(t, m), given)
	if !rescored.Valid() || rescored.Status != given.Status {
		t.Errorf("the plan is %s: %v %v", rescored.Status, rescored.Breaches, rescored.Warnings)
	}
	return m, rescored
}

func fetch(t *testing.T, address string, id int, format string) []byte {
	t.Helper()
	status, file := ask(t, http.MethodGet, fmt.Sprintf("%s/api/plans/%d/%s", address, id, format), "")
	if status != http.StatusOK || len(file) == 0 {
		t.Fatalf("%s: %d %s", format, status, file)
	}
	return file
}

func TestChangesGiveThePlanOfTheChangedMission(t *testing.T) {
	for name, edit := range map[string]func(*mission.Mission){
		"free":   func(*mission.Mission) {},
		"strict": func(m *mission.Mission) { m.Rules, m.Robots[0].MaxPayload = mission.Strict, new(4.0) },
		"ground": func(m *mission.Mission) {
			m.KeepOut = []mission.Polygon{{{{X: 20, Y: 5}, {X: 25, Y: 5}, {X: 25, Y: 30}, {X: 20, Y: 30}}}}
			m.Observations = []mission.Observation{{X: 70, Y: 50, Value: 1}, {X: 30, Y: 30, Value: 2}}
		},
		"trips under load": func(m *mission.Mission) {
			m.Robots[0].Trips, m.Robots[0].LoadExponent, m.Robots[0].EnergyBudget = 2, 1.5, 900
		},
		"team": func(m *mission.Mission) {
			m.Robots = append(m.Robots, mission.Robot{Name: "mule", Start: "ridge", Mass: 1, SampleMass: 1, MaxSamplesPerSite: 1, EnergyBudget: 20})
		},
	} {
		t.Run(name, func(t *testing.T) {
			m := meadow(t)
			m.Robots[0].Name = "rover"
			edit(m)
			before, err := m.Marshal()
			must(t, err)
			address := serve(t, m, Options{})
			first := planned(t, address, "{}").Plan
			for _, body := range []string{
				`{"robots": {"rover": {"energy_budget": 3000, "max_payload": null}}}`,
				`{"robots": {"rover": {"sample_mass": 4, "max_payload": 9}}}`,
				`{"robots": {"rover": {"start": {"x": 60, "y": 30}}}}`,
				`{"robots": {"rover": {"start": {"x": 60, "y": 30}}}, "off": ["ditch"]}`,
				`{"robots": {"rover": {"start": "ditch"}}}`,
				`{"max_samples": 1, "min_spacing": 5}`,
				`{"must_sample": ["ditch"], "min_spacing": 45, "robots": {"rover": {"energy_budget": 2000}}}`,
				`{"off": ["<script>", "knoll", "knoll", "base"]}`,
			} {
				last := planned(t, address, body)
				changed, got := checked(t, fetch(t, address, last.ID, "mission"), fetch(t, address, last.ID, "plan"))
				want := solved(t, changed, solve.Options{})
				if math.Abs(got.PosteriorVariance-want.PosteriorVariance) > 1e-7 || got.Routes[0].Energy == first.Routes[0].Energy {
					t.Errorf("%s: variance %g, want %g; energy %g, which was %g",
						body, got.PosteriorVariance, want.PosteriorVariance, got.Routes[0].Energy, first.Routes[0].Energy)
				}
				if math.Abs(got.PriorVariance-first.PriorVariance) > 1e-9 {
					t.Errorf("%s: the targets changed", body)
				}
			}
			if after, _ := m.Marshal(); !bytes.Equal(before, after) {
				t.Error("the server changed its own mission")
			}
		})
	}
}

func TestEveryDownloadOfTheExamples(t *testing.T) {
	for name, unavailable := range map[string]bool{"first.yaml": true, "lake/mission.yaml": false} {
		m, err := mission.Load("../../../examples/" + name)
		must(t, err)
		address := serve(t, m, Options{Search: solve.Options{Work: 50}})
		last := planned(t, address, "{}")
		checked(t, fetch(t, address, last.ID, "mission"), fetch(t, address, last.ID, "plan"))
		_, answer := ask(t, http.MethodGet, address+"/api/mission", "")
		var described description
		must(t, json.Unmarshal(answer, &described))
		for _, exported := range export.Names() {
			if !slices.ContainsFunc(described.Formats, func(f format) bool { return f.Name == exported }) {
				t.Errorf("%s is not offered", exported)
			}
		}
		for _, f := range described.Formats {
			if f.Name == "qgc" && (f.Unavailable != "") != unavailable {
				t.Errorf("%s: a vehicle file is unavailable: %q", name, f.Unavailable)
			}
			if f.Unavailable == "" {
				fetch(t, address, last.ID, f.Name)
			} else if status, _ := ask(t, http.MethodGet, fmt.Sprintf("%s/api/plans/%d/%s", address, last.ID, f.Name), ""); status != http.StatusBadRequest {
				t.Errorf("%s as %s: status %d", name, f.Name, status)
			}
		}
	}
}

func TestEachTripDownloadsAndAnUnsafeFileDoesNot(t *testing.T) {
	const head = `version: 1
crs: EPSG:32631
field: {kernel: exponential, variance: 1, length_scale: 50, noise_variance: 0.1}
sites: [{id: pad, x: 500000, y: 5000000, sample: false}, {id: east, x: 500100, y: 5000000}, {id: west, x: 499900, y: 5000000}]
robots:
`
	const copter = "  - {name: %s, vehicle: copter, start: pad, mass: 1, sample_mass: 0, energy_budget: 250, speed: 5, sample_time: 5, trips: %d}\n"
	downloads := func(robots string) string {
		m, err := mission.Parse([]byte(head+robots), ".")
		must(t, err)
		address := serve(t, m, Options{})
		return fmt.Sprintf("%s/api/plans/%d/", address, planned(t, address, "{}").ID)
	}
	trips, team := downloads(fmt.Sprintf(copter, "kite", 2)), downloads(fmt.Sprintf(copter, "kite", 1)+fmt.Sprintf(copter, "hawk", 1))
	for _, c := range []struct {
		url    string
		status int
		says   string
	}{
		{trips + "wpl", 200, "route-trip2.waypoints"}, {trips + "wpl?robot=kite&trip=2", 200, "QGC WPL"},
		{trips + "wpl?trip=3", 400, "no trip 3"}, {trips + "wpl?trip=x", 400, "cannot read"},
		{team + "wpl", 422, `"status":"unsafe"`}, {team + "wpl?robot=kite", 422, "--in-turn"}, {team + "wpl?robot=kite&in_turn=true", 200, "QGC WPL"},
	} {
		if status, answer := ask(t, http.MethodGet, c.url, ""); status != c.status || !bytes.Contains(answer, []byte(c.says)) {
			t.Errorf("%s: %d %.300q", c.url, status, answer)
		}
	}
}

func TestBaselinesComeWithTheirTrueEnergy(t *testing.T) {
	last := planned(t, serve(t, meadow(t), Options{}), `{"baselines": true, "html": true}`)
	if len(last.Baselines) != 2 || !last.Baselines[0].Plan.OverBudget || !strings.Contains(string(last.HTML["comparison"]), "over the energy budget") {
		t.Errorf("%+v, %s", last.Baselines, last.HTML["comparison"])
	}
}

func TestRequestsAreChecked(t *testing.T) {
	m := meadow(t)
	m.Robots[0].Name, m.Robots[0].End = "rover", "ridge"
	address := serve(t, m, Options{})
	planned(t, address, "{}")
	const get, post = http.MethodGet, http.MethodPost
	for _, c := range []struct {
		method, path, body string
		headers            []string
		status             int
		says               string
	}{
		{get, "/", "", []string{"Host", "localhost:9"}, 200, "<!doctype html>"},
		{get, "/", "", []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "document"}, 200, "<!doctype html>"},
		{get, "/api/mission", "", []string{"Origin", address}, 200, `"energy_budget":1700`},
		{get, "/", "", []string{"Host", "other.invalid"}, 403, "Host"},
		{get, "/", "", []string{"Host", "localhost.other.invalid"}, 403, "Host"},
		{post, "/api/plans", "{}", []string{"Origin", "http://other.invalid"}, 403, "other sites"},
		{post, "/api/plans", "{}", []string{"Origin", "null"}, 403, "other sites"},
		{post, "/api/plans", "{}", []string{"Origin", "http://127.0.0.1:9"}, 403, "other sites"},
		{get, "/api/plans/1/plan", "", []string{"Sec-Fetch-Site", "same-site"}, 403, "other sites"},
		{post, "/api/plans", "{}", []string{"Content-Type", "text/plain"}, 415, "application/json"},
		{post, "/api/plans", "{}" + strings.Repeat(" ", mostBodyBytes), nil, 413, "1 MiB"},
		{post, "/api/plans", `{"sites": "sites.csv"}`, nil, 400, "unknown field"},
		{post, "/api/plans", `{} {}`, nil, 400, "follows"},
		{post, "/api/plans", `{"off": ["nowhere"]}`, nil, 400, "unknown site"},
		{post, "/api/plans", `{"must_sample": ["nowhere"]}`, nil, 400, "unknown site"},
		{post, "/api/plans", `{"must_sample": ["knoll"], "off": ["knoll"]}`, nil, 400, "must be sampled"},
		{post, "/api/plans", `{"must_sample": ["knoll", "ditch"], "max_samples": 1}`, nil, 200, `"status":"infeasible"`},
		{post, "/api/plans", `{"max_samples": 1.5}`, nil, 400, "cannot read"},
		{post, "/api/plans", `{"min_spacing": -1}`, nil, 400, "negative"},
		{post, "/api/plans", `{"precision": -1}`, nil, 400, "negative"},
		{post, "/api/plans", `{"precision": 0.01}`, nil, 200, "no plan brings the typical error below"},
		{post, "/api/plans", `{"precision": 0.95}`, nil, 200, `"limited_by":"precision"`},
		{post, "/api/plans", `{"robots": {"other": {}}}`, nil, 400, "unknown robot"},
		{post, "/api/plans", `{"robots": {"rover": {"start": "nowhere"}}}`, nil, 400, "unknown site"},
		{post, "/api/plans", `{"robots": {"rover": {"start": {"x": 1}}}}`, nil, 400, "a start is"},
		{post, "/api/plans", `{"robots": {"rover": {"sample_mass": -1}}}`, nil, 400, "negative"},
		{post, "/api/plans", `{"robots": {"rover": {"energy_budget": 1}}}`, nil, 200, `"status":"infeasible"`},
		{get, "/api/plans", "", nil, 405, ""},
		{get, "/api/plans/99/plan", "", nil, 404, "plan again"},
		{get, "/api/plans/1/..%2Fserver.go", "", nil, 404, "no such format"},
		{get, "/server.go", "", nil, 404, ""},
		{get, "/page/live.html", "", nil, 404, ""},
	} {
		if status, answer := ask(t, c.method, address+c.path, c.body, c.headers...); status != c.status || !bytes.Contains(answer, []byte(c.says)) {
			t.Errorf("%s %s %.50s %v: %d %.200s", c.method, c.path, c.body, c.headers, status, answer)
		}
	}
	response := open(t.Context(), t, get, address, "")
	defer response.Body.Close()
	if got := response.Header.Get("Content-Security-Policy"); !strings.HasPrefix(got, "default-src 'none'") || strings.Contains(got, "unsafe") {
		t.Errorf("the policy is %q", got)
	}
	if !strings.HasPrefix(address, "http://127.0.0.1:") {
		t.Errorf("the server listens at %s", address)
	}
}

// scatter returns a mission that no search can prove, unless its budget is made tiny.
func scatter(tb testing.TB, sites int) *mission.Mission {
	tb.Helper()
	m := meadow(tb)
	m.Robots[0].Name, m.Robots[0].EnergyBudget, m.Field.LengthScale = "rover", 20_000, 6
	for i := range sites {
		_, x := math.Modf(float64(i) * math.Phi)
		m.Sites = append(m.Sites, mission.Site{ID: fmt.Sprint(i), X: 100 * x, Y: 100 * float64(i) / float64(sites)})
	}
	return m
}

func TestANewRequestCancelsTheRunningSearch(t *testing.T) {
	address := serve(t, scatter(t, 200), Options{Search: solve.Options{Threads: 1}})
	endless := open(t.Context(), t, http.MethodPost, address+"/api/plans", "{}")
	defer endless.Body.Close()
	if last := planned(t, address, `{"robots": {"rover": {"energy_budget": 0}}}`); last.Plan.Status != plan.Optimal {
		t.Errorf("the new search ended as %s", last.Plan.Status)
	}
	answer, err := io.ReadAll(endless.Body)
	must(t, err)
	if !bytes.Contains(answer, []byte(`"done":false`)) || !bytes.Contains(lastLine(answer), []byte("took over")) {
		t.Errorf("the old search ended with %.200s", lastLine(answer))
	}
}

func TestSearchEndsWhenItsClientLeaves(t *testing.T) {
	m := scatter(t, 200)
	server, err := New(t.Context(), m, compiled(t, m), Options{Search: solve.Options{Threads: 1}})
	must(t, err)
	running := httptest.NewServer(server.Handler())
	defer running.Close()
	must(t, open(t.Context(), t, http.MethodPost, running.URL+"/api/plans", "{}").Body.Close())
	release, err := hold(t.Context(), server.turn)
	must(t, err)
	defer release()
	if len(server.recent) != 1 {
		t.Errorf("%d plans are kept to start from", len(server.recent))
	}
}

func TestRefit(t *testing.T) {
	p := &problem.Problem{Room: []int{0, 2, 0, 1, 0}}
	for _, c := range []struct {
		start, end    int
		earlier, want problem.Route
	}{
		{0, 0, problem.Route{{}}, problem.Route{{}}},
		{0, 0, problem.Route{{}, {Site: 1, Samples: 2}, {Site: 2, Samples: 1}, {}}, problem.Route{{}, {Site: 1, Samples: 2}, {Site: 2}, {}}},
		{4, 4, problem.Route{{}, {Site: 1, Samples: 2}, {}}, problem.Route{{Site: 4}, {Site: 1, Samples: 2}, {Site: 4}}},
		{0, 3, problem.Route{{Site: 5}, {Site: 3, Samples: 1}}, problem.Route{{}, {Site: 3, Samples: 1}}},
		{1, 0, problem.Route{{Site: 1, Samples: 1}, {}}, problem.Route{{Site: 1, Samples: 1}, {}}},
	} {
		p.Robots = []problem.Robot{{Start: c.start, End: c.end}}
		if got := refit(problem.Solution{c.earlier}, p)[0]; !slices.Equal(got, c.want) {
			t.Errorf("%v becomes %v, want %v", c.earlier, got, c.want)
		}
	}
}

func FuzzRequest(f *testing.F) {
	f.Add(`{"robots": {"r": {"energy_budget": 900, "sample_mass": 2, "max_payload": null, "start": {"x": 1, "y": 2}}}, "off": ["knoll"]}`)
	f.Add(`{"max_samples": 3, "min_spacing": 20, "must_sample": ["knoll"], "precision": 0.9}`)
	f.Add(`{"robots": {"r": {"start": "ditch", "max_payload": 1}}, "baselines": true}`)
	m := meadow(f)
	m.Robots[0].Name = "r"
	server, err := New(f.Context(), m, compiled(f, m), Options{Search: solve.Options{Work: 100, Threads: 1}})
	must(f, err)
	routes := server.Handler()
	f.Fuzz(func(t *testing.T, body string) {
		request, answer := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "http://localhost/api/plans", strings.NewReader(body)), httptest.NewRecorder()
		request.Header.Set("Content-Type", "application/json")
		routes.ServeHTTP(answer, request)
		if answer.Code >= http.StatusInternalServerError || !json.Valid(lastLine(answer.Body.Bytes())) {
			t.Errorf("%d %s", answer.Code, answer.Body)
		}
	})
}
