package replan_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/internal/task/replan"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

func randomMission(random *rand.Rand, robots int) *mission.Mission {
	m := &mission.Mission{
		Rules: []mission.Rules{mission.Free, mission.Strict}[random.IntN(2)],
		Field: mission.Field{Kernel: "matern32", Variance: 1, LengthScale: 0.3, NoiseVariance: 0.3},
	}
	for i := range 6 {
		m.Sites = append(m.Sites, mission.Site{ID: fmt.Sprint("s", i), X: random.Float64(), Y: random.Float64()})
	}
	for i := range robots {
		m.Robots = append(m.Robots, mission.Robot{
			Name: fmt.Sprint("r", i), Start: m.Sites[i].ID, Mass: 1, SampleMass: 0.2, MaxSamplesPerSite: 2, EnergyBudget: 3 / float64(robots),
			Reserve: 0.2, MaxPayload: new(1.4), DistanceBudget: new(2.0), TimeBudget: new(2.6), Speed: 1, SampleTime: 0.1,
		})
	}
	return m
}

func bestPlan(t *testing.T, m *mission.Mission) *plan.Plan {
	t.Helper()
	p, err := compile.Problem(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	best, _ := testkit.ExhaustiveTeam(p)
	if best == nil {
		t.Fatal("exhaustive search found no plan")
	}
	made, _ := compile.Plan(m, p, solve.Result{Solution: best})
	return made
}

// The rest of a best plan is a best plan of the rest, so replanning on the way must find the same variance.
func TestReplanningOnScheduleFindsTheSameVariance(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 1))
		m := randomMission(random, 1+int(seed%3)/2)
		first := bestPlan(t, m)
		var report replan.Report
		for _, route := range first.Routes {
			report.Robots = append(report.Robots, replan.State{Robot: route.Robot, After: route.Stops[random.IntN(max(1, len(route.Stops)-1))].Site + "@1"})
		}
		rest, _, err := replan.Rest(m, first, report)
		if err != nil {
			t.Fatal(seed, err)
		}
		if second := bestPlan(t, rest); math.Abs(second.PosteriorVariance-first.PosteriorVariance) > 1e-7 {
			t.Errorf("seed %d, %s after %v: variance %v, first %v", seed, m.Rules, report.Robots, second.PosteriorVariance, first.PosteriorVariance)
		}
	}
}

func TestReportedFiguresReplaceThePlanned(t *testing.T) {
	m := randomMission(rand.New(rand.NewPCG(1, 1)), 1)
	m.Robots[0].Joules = 3600
	rest, _, err := replan.Rest(m, nil, replan.Report{
		Robots: []replan.State{{At: "x=0.5,y=0.25", EnergyLeft: "2Wh", Reserve: "10%", TimeLeft: "1 min", DistanceLeft: "50cm"}},
		Taken:  map[string]int{"s1": 2, "s2": 1},
	})
	if err != nil {
		t.Fatal(err)
	}
	robot := rest.Robots[0]
	here := rest.Sites[6]
	got := fmt.Sprintf("%s %s %d %g %.2f %g %g %d %g %g %v", robot.Start, robot.End, robot.Aboard, robot.EnergyBudget, robot.Reserve,
		*robot.TimeBudget, *robot.DistanceBudget, rest.Sites[1].Taken, here.X, here.Y, here.NoSampling)
	if want := "here s0 3 2 0.30 60 0.5 2 0.5 0.25 true"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if m.Robots[0].Start != "s0" || m.Sites[1].Taken != 0 {
		t.Error("the original mission has changed")
	}
}

func TestWhatIsUnsaidIsAskedFor(t *testing.T) {
	m := randomMission(rand.New(rand.NewPCG(1, 1)), 2)
	first := func(state replan.State) replan.Report {
		state.Robot = "r0"
		return replan.Report{Robots: []replan.State{state}}
	}
	for want, report := range map[string]replan.Report{
		"unknown robot":          {Robots: []replan.State{{At: "s2"}}},
		"where is r0":            {},
		"how much energy has r0": first(replan.State{At: "s2"}),
		"--distance-left r0":     first(replan.State{At: "s2", EnergyLeft: "1"}),
		"--aboard r0":            {Taken: map[string]int{"s2": 1}},
		"has no unit":            first(replan.State{At: "s2", EnergyLeft: "3Wh"}),
		"finite amount":          first(replan.State{At: "s2", EnergyLeft: "-1"}),
		"name the coordinates":   first(replan.State{At: "1,2"}),
		"no coordinate system":   first(replan.State{At: "lon=1,lat=2"}),
		"unknown site":           {Taken: map[string]int{"moon": 1}},
		"needs the plan":         first(replan.State{After: "s2"}),
		"no robot":               {Robots: []replan.State{{Robot: "r0", Out: true}, {Robot: "r1", Out: true}}},
	} {
		if _, _, err := replan.Rest(m, nil, report); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// A value changes what is predicted, and no variance, whatever the field's nugget and trend.
func TestMeasuredSamplesCountOnce(t *testing.T) {
	m := randomMission(rand.New(rand.NewPCG(2, 1)), 1)
	field := m.Field
	field.Mean, field.Nugget = new(0.0), 0.2
	trending := field
	trending.Mean, trending.Trend = nil, &mission.Trend{{Name: "x", PriorSD: 1}}
	m.Field, m.Fields = mission.Field{}, []mission.NamedField{{Name: "zinc", Field: field, Transform: "log10"}, {Name: "pH", Field: trending, Observations: []mission.Observation{{Value: 7}}}}
	report := replan.Report{
		Robots: []replan.State{{At: "s1", EnergyLeft: "90%", TimeLeft: "3", DistanceLeft: "3"}}, Taken: map[string]int{"s1": 2},
	}
	without, _, err := replan.Rest(m, nil, report)
	if err != nil {
		t.Fatal(err)
	}
	report.Measured = []replan.Measurement{{Site: "s1", Values: []float64{100, 6.5}}}
	with, _, err := replan.Rest(m, nil, report)
	if err != nil {
		t.Fatal(err)
	}
	saved, err := with.Marshal()
	if err == nil {
		with, err = mission.Parse(saved, ".")
	}
	if err != nil || with.Fields[0].Observations[0].Value != 2 || with.Fields[1].Observations[1].Value != 6.5 || m.Fields[0].Observations != nil {
		t.Fatalf("got %s, %v", saved, err)
	}
	if a, b := bestPlan(t, without), bestPlan(t, with); math.Abs(a.PosteriorVariance-b.PosteriorVariance)+math.Abs(a.PriorVariance-b.PriorVariance) > 1e-8 {
		t.Errorf("the variance goes from %v to %v, and with a value from %v to %v", a.PriorVariance, a.PosteriorVariance, b.PriorVariance, b.PosteriorVariance)
	}
	for want, measured := range map[string]replan.Measurement{
		"more results": {Site: "s2", Values: []float64{1, 1}}, "has 2 fields": {Site: "s1", Values: []float64{1}}, "cannot use 0": {Site: "s1", Values: []float64{0, 1}},
	} {
		report.Measured = []replan.Measurement{measured}
		if _, _, err := replan.Rest(m, nil, report); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
