package lipp_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

func survey(sites int, seed uint64) *mission.Mission {
	m := &mission.Mission{
		Field:  mission.Field{Kernel: "matern32", Variance: 1, LengthScale: 0.1, NoiseVariance: 0.1},
		Robots: []mission.Robot{{Name: "rover", Start: "s0", Mass: 1, SampleMass: 0.02, MaxSamplesPerSite: 3, EnergyBudget: 5}},
	}
	random := rand.New(rand.NewPCG(seed, 0))
	for i := range sites {
		m.Sites = append(m.Sites, mission.Site{ID: fmt.Sprint("s", i), X: random.Float64(), Y: random.Float64()})
	}
	return m
}

func solve(t *testing.T, m *mission.Mission, options lipp.Options) *plan.Plan {
	t.Helper()
	made, err := lipp.Solve(t.Context(), m, options)
	if err != nil {
		t.Fatal(err)
	}
	return made
}

func check(t *testing.T, m *mission.Mission, given *plan.Plan) *plan.Plan {
	t.Helper()
	checked, err := lipp.Check(t.Context(), m, given)
	if err != nil {
		t.Fatal(err)
	}
	return checked
}

func TestBadInput(t *testing.T) {
	negativeMass := crossing(10)
	negativeMass.Robots[0].Mass = -1
	for name, test := range map[string]struct {
		mission *mission.Mission
		options lipp.Options
	}{
		"no mission":           {nil, lipp.Options{}},
		"empty mission":        {&mission.Mission{}, lipp.Options{}},
		"negative mass":        {negativeMass, lipp.Options{}},
		"unknown method":       {crossing(10), lipp.Options{Method: "best"}},
		"gap of NaN":           {crossing(10), lipp.Options{Gap: math.NaN()}},
		"negative time":        {crossing(10), lipp.Options{TimeLimit: -1}},
		"samples for a search": {crossing(10), lipp.Options{Baseline: lipp.Baseline{Samples: 1}}},
		"negative distance":    {crossing(10), lipp.Options{Method: lipp.CIPP, Baseline: lipp.Baseline{Distance: -1}}},
	} {
		_, err := lipp.Solve(t.Context(), test.mission, test.options)
		if _, ok := errors.AsType[*mission.Error](err); !ok {
			t.Errorf("%s: got %v, want a *mission.Error", name, err)
		}
	}
}

func TestSavedPlanChecksAsItself(t *testing.T) {
	for seed := range uint64(6) {
		m := survey(7, seed)
		m.Rules, m.Robots[0].EnergyBudget = []mission.Rules{mission.Free, mission.Strict}[seed%2], 2
		made := solve(t, m, lipp.Options{})
		var file bytes.Buffer
		if err := made.Write(&file); err != nil {
			t.Fatal(err)
		}
		read, err := plan.Parse("plan.json", file.Bytes())
		if err != nil {
			t.Fatal(err)
		}
		if checked := check(t, m, read); !reflect.DeepEqual(checked, made) {
			t.Errorf("seed %d: checked as\n%+v\nbut made as\n%+v", seed, checked, made)
		}
	}
}

func TestCheckRefutesClaims(t *testing.T) {
	m := crossing(10)
	for want, tamper := range map[string]func(*plan.Plan){
		"posterior_variance is given":  func(p *plan.Plan) { p.Routes[0].Stops[2].Samples-- },
		"prior_variance is given":      func(p *plan.Plan) { p.PriorVariance *= 1.00001 },
		"distance is given as 5":       func(p *plan.Plan) { p.Routes[0].Distance = 5 },
		"stop 2 (reeds), load":         func(p *plan.Plan) { p.Routes[0].Stops[1].Load = 2 },
		"this very plan reaches":       func(p *plan.Plan) { p.LowerBound *= 1.1 },
		"optimal, but lower_bound":     func(p *plan.Plan) { p.LowerBound /= 2 },
		"optimal, but gap is 0.1":      func(p *plan.Plan) { p.Gap = 0.1 },
		"gap is given as 0.1":          func(p *plan.Plan) { p.Status, p.LowerBound, p.Gap = plan.Feasible, p.LowerBound/2, 0.1 },
		"optimal, but the plan breaks": func(p *plan.Plan) { p.Routes[0].Stops[1].Samples++ },
		`did you mean "reeds"`:         func(p *plan.Plan) { p.Routes[0].Stops[1].Site = "reed" },
		"the route has no stops":       func(p *plan.Plan) { p.Routes = nil },
		"-1 is no number of samples":   func(p *plan.Plan) { p.Routes[0].Stops[1].Samples = -1 },
	} {
		given := solve(t, m, lipp.Options{})
		tamper(given)
		checked := check(t, m, given)
		if !strings.Contains(fmt.Sprint(checked.Breaches), want) || checked.Status == plan.Optimal || checked.LowerBound != 0 {
			t.Errorf("want %q, got %s with bound %g and %v", want, checked.Status, checked.LowerBound, checked.Breaches)
		}
	}
}

// The figures are those of the reference's C-IPP on the paper's Figure 2.
func TestBaselineOnFigure2(t *testing.T) {
	m, err := mission.Load(testkit.Shared(t, "missions/figure2.json"))
	if err != nil {
		t.Fatal(err)
	}
	made := solve(t, m, lipp.Options{Method: lipp.CIPP, Baseline: lipp.Baseline{Distance: 1.75}})
	if math.Abs(made.PosteriorVariance-1.2904) > 1e-4 || math.Abs(made.Routes[0].Energy-19.955) > 1e-3 || !made.OverBudget {
		t.Errorf("variance %g, energy %g, over budget %t", made.PosteriorVariance, made.Routes[0].Energy, made.OverBudget)
	}
}
