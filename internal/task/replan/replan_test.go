package replan_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem/compile"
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
		if len(m.Robots) > 1 {
			m.Rules = mission.Free // Strict rules close a sampled site to teammates too.
		}
		first := bestPlan(t, m)
		var report replan.Report
		for _, route := range first.Routes {
			report.After = append(report.After, route.Robot+"="+route.Stops[random.IntN(max(1, len(route.Stops)-1))].Site+"@1")
		}
		rest, err := replan.Rest(m, first, report)
		if err != nil {
			t.Fatal(seed, err)
		}
		if second := bestPlan(t, rest); math.Abs(second.PosteriorVariance-first.PosteriorVariance) > 1e-7 {
			t.Errorf("seed %d, %s after %v: variance %v, first %v", seed, m.Rules, report.After, second.PosteriorVariance, first.PosteriorVariance)
		}
	}
}

func TestReportedFiguresReplaceThePlanned(t *testing.T) {
	m := randomMission(rand.New(rand.NewPCG(1, 1)), 1)
	m.Robots[0].Joules = 3600
	rest, err := replan.Rest(m, nil, replan.Report{
		At: []string{"x=0.5,y=0.25"}, Energy: []string{"r0=2Wh"}, Reserve: []string{"10%"}, Time: []string{"1 min"}, Distance: []string{"50cm"},
		Taken: []string{"s1=2", "s2=1"},
	})
	if err != nil {
		t.Fatal(err)
	}
	robot := rest.Robots[0]
	got := fmt.Sprintf("%s %s %d %g %.2f %g %g %d %+v", robot.Start, robot.End, robot.Aboard, robot.EnergyBudget, robot.Reserve,
		*robot.TimeBudget, *robot.DistanceBudget, rest.Sites[1].Taken, rest.Sites[6])
	if want := "here s0 3 2 0.30 60 0.5 2 {ID:here X:0.5 Y:0.25 Z:0 NoSampling:true Unload:false Taken:0}"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if m.Robots[0].Start != "s0" || m.Sites[1].Taken != 0 {
		t.Error("the original mission has changed")
	}
}

func TestWhatIsUnsaidIsAskedFor(t *testing.T) {
	m := randomMission(rand.New(rand.NewPCG(1, 1)), 2)
	at, energy := []string{"r0=s2", "r1=s3"}, []string{"r0=1", "r1=50%"}
	for want, report := range map[string]replan.Report{
		"which robot":            {At: []string{"s2"}},
		"where is r0":            {},
		"how much energy has r0": {At: at},
		"--distance-left r0":     {At: at, Energy: energy},
		"--aboard r0":            {At: at, Energy: energy, Taken: []string{"s2=1"}},
		"has no unit":            {At: at, Energy: []string{"r0=3Wh"}},
		"finite amount":          {At: at, Energy: []string{"r0=-1"}},
		"name the coordinates":   {At: []string{"r0=1,2"}},
		"no coordinate system":   {At: []string{"r0=lon=1,lat=2"}},
		"unknown site":           {Taken: []string{"moon=1"}},
		"needs the plan":         {After: at},
		"no robot":               {Without: []string{"r0", "r1"}},
	} {
		if _, err := replan.Rest(m, nil, report); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
