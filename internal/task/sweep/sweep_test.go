package sweep

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// axisOf gives a problem the little of a mission that a sweep reads. Each robot keeps a reserve.
func axisOf(p *problem.Problem, quantity string) *Axis {
	const reserve = 0.25
	m := &mission.Mission{}
	most := 0
	for _, r := range p.Robots {
		most = max(most, r.MaxSamples)
		m.Robots = append(m.Robots, mission.Robot{
			Name: r.Name, Start: p.Names[r.Start], End: p.Names[r.End], Mass: r.Mass, SampleMass: r.SampleMass, MaxSamplesPerSite: r.MaxSamples,
			EnergyBudget: r.Energy + reserve, Reserve: reserve, DistanceBudget: finite(r.Distance), MaxPayload: finite(r.Payload),
			SampleEnergy: r.SampleEnergy, Speed: 1, Aboard: r.Aboard,
		})
	}
	for i, name := range p.Names {
		m.Sites = append(m.Sites, mission.Site{ID: name, X: p.Places[i].X, Y: p.Places[i].Y, Taken: most - p.Room[i]})
	}
	if p.Strict {
		m.Rules = mission.Strict
	}
	axis, _ := NewAxis(m, quantity, "")
	return axis
}

func finite(limit float64) *float64 {
	if math.IsInf(limit, 1) {
		return nil
	}
	return &limit
}

func optimum(axis *Axis, p *problem.Problem, value float64) float64 {
	_, varied, impossible := axis.vary(p, value)
	if impossible != nil {
		return math.Inf(1)
	}
	_, variance := testkit.Exhaustive(varied)
	return variance
}

func run(t *testing.T, axis *Axis, p *problem.Problem, options Options) *Result {
	t.Helper()
	options.Search.Threads = 1
	result, err := Run(t.Context(), axis, p, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestCurveAgreesWithExhaustiveSearch(t *testing.T) {
	for seed := range uint64(160) {
		p := testkit.Random(seed, 5, seed%2 == 0)
		axis := axisOf(p, Keys()[seed/2%8])
		values := []float64{0, 0.5, 1, 2, 4}
		if axis.counts() {
			values = []float64{1, 2, 3}
		}
		// A looser limit then makes each leg dearer.
		if seed/16%2 == 1 {
			axis.mission.Robots[0].LoadExponent = 2
			p, _ = compile.Varied(axis.mission, p)
		}
		// With next to no work allowed, the searches are poor, and their claims must hold all the same.
		for _, work := range []int64{0, 1} {
			for i, point := range run(t, axis, p, Options{Values: values, Search: solve.Options{Work: work}}).Points {
				best, slack := optimum(axis, p, values[i]), 1e-7*p.Objective.Prior()
				switch {
				case point.Status == Unknown && work > 0:
				case (point.Figures == nil) != math.IsInf(best, 1):
					t.Errorf("seed %d at %g: %s, but the optimum is %g", seed, values[i], point.Status, best)
				case point.Figures == nil:
				case !point.Plan.Valid() || point.LowerBound > best+slack || point.Status == plan.Optimal && point.PosteriorVariance > best+slack:
					t.Errorf("seed %d at %g: %s with %+v, but the optimum is %g", seed, values[i], point.Status, *point.Figures, best)
				case work == 0 && point.Status != plan.Optimal:
					t.Errorf("seed %d at %g: no proof", seed, values[i])
				}
			}
		}
	}
}

func TestCurveNeverGoesTheWrongWay(t *testing.T) {
	for seed := range uint64(8) {
		p := testkit.Random(seed, 16, seed%2 == 0)
		axis := axisOf(p, []string{Budget, Mass}[seed/2%2])
		values, _ := axis.Values("1..3", 12)
		points := run(t, axis, p, Options{Values: values, Search: solve.Options{Work: 20, Seed: seed}}).Points
		if axis.key == Mass {
			slices.Reverse(points)
		}
		for i := 1; i < len(points); i++ {
			tight, loose := points[i-1], points[i]
			if tight.Figures != nil && (loose.Figures == nil || loose.PosteriorVariance > tight.PosteriorVariance) {
				t.Errorf("seed %d: %g is worse than %g", seed, loose.Value, tight.Value)
			}
		}
	}
}

// The searches could find these by themselves, so the sharing is tested on trials that are made up.
func TestTrialsShareTheirPlansAndBounds(t *testing.T) {
	axis, p := parsed(t, plain, Budget, "")
	stay, visit := problem.Solution{{{Site: 0}}}, problem.Solution{{{Site: 0}, {Site: 1, Samples: 1}, {Site: 0}}} // needs 2 + 2.5
	s := &sweeper{axis: axis, problem: p, trials: []trial{
		{value: 4, Result: solve.Result{Solution: stay, Variance: 2, Bound: 0.2}},
		{value: 5, Result: solve.Result{Solution: stay, Variance: 2}},
		{value: 8, Result: solve.Result{Solution: visit, Variance: 1, Bound: 1, Proven: true}},
		{value: 9, Result: solve.Result{Solution: stay, Variance: 2, Bound: 0.5}},
	}}
	for value, want := range map[float64]string{4: "2 1 false", 5: "1 1 true", 8: "1 1 true", 9: "1 0.5 false"} {
		if known := s.known(value); fmt.Sprint(known.Variance, known.Bound, known.Proven) != want {
			t.Errorf("at %g: %+v, want %s", value, known.Result, want)
		}
	}
}

func TestLeastBudgetAgreesWithExhaustiveSearch(t *testing.T) {
	seen := map[plan.Status]int{}
	for seed := range uint64(90) {
		p := testkit.Random(seed, 5, seed%2 == 0)
		axis, work := axisOf(p, Budget), int64(seed%5/4)
		wanted := &Wanted{Value: []float64{30, 70, 95}[seed%3], Share: true}
		least := run(t, axis, p, Options{Values: []float64{axis.own()}, Wanted: wanted, Search: solve.Options{Work: work}}).Least
		reaches := func(budget float64) bool { return problem.Within(optimum(axis, p, budget), least.WantedVariance) }
		switch seen[least.Status]++; {
		case least.Status == plan.Infeasible && reaches(1e6):
			t.Errorf("seed %d: out of reach, but a large budget reaches it", seed)
		case least.TooLittle > 0 && reaches(least.TooLittle):
			t.Errorf("seed %d: %g is not too little", seed, least.TooLittle)
		case least.Value != nil && (!least.Plan.Valid() || !problem.Within(least.Plan.PosteriorVariance, least.WantedVariance) || !reaches(*least.Value)):
			t.Errorf("seed %d: %g does not reach it", seed, *least.Value)
		case least.Status == plan.Optimal && reaches(*least.Value*(1-2*resolution)):
			t.Errorf("seed %d: %g is not least", seed, *least.Value)
		case work == 0 && least.Status != plan.Optimal && least.Status != plan.Infeasible:
			t.Errorf("seed %d: %s, although every search ran to its proof", seed, least.Status)
		}
	}
	if seen[plan.Optimal] < 15 || seen[plan.Infeasible] < 15 {
		t.Errorf("too few cases of a kind: %v", seen)
	}
}

const (
	sites = `version: 1
field: {kernel: exponential, variance: 1, length_scale: 1, noise_variance: 0.1}
sites: [{id: a, x: 0, y: 0, sample: false}, {id: b, x: 1, y: 0}, {id: c, x: -3, y: 0}]
robots:
`
	rover    = "  - {name: rover, start: a, mass: 2, sample_mass: 0.5, max_samples_per_site: 1, energy_budget: 10}\n"
	plain    = sites + rover
	physical = sites + "  - {start: a, mass: 2 kg, sample_mass: 0.5 kg, max_samples_per_site: 1, energy_budget: 10 Wh, joules_per_kg_m: 2}\n"
	team     = plain + "  - {name: mule, start: a, mass: 1, sample_mass: 1, max_samples_per_site: 1, energy_budget: 6}\n"
)

func parsed(tb testing.TB, text string, quantity string, robot string) (*Axis, *problem.Problem) {
	tb.Helper()
	m, err := mission.Parse([]byte(text), ".")
	if err != nil {
		tb.Fatal(err)
	}
	p, err := compile.Problem(tb.Context(), m)
	if err != nil {
		tb.Fatal(err)
	}
	axis, err := NewAxis(m, quantity, robot)
	if err != nil {
		tb.Fatal(err)
	}
	return axis, p
}

func TestLeastBudgetOfATeam(t *testing.T) {
	// Both sites must be sampled. The rover needs 4.5 for b and 13.5 for c, the mule 3 and 9.
	for robot, want := range map[string]float64{"": 135, "rover": 13.5, "mule": 9} {
		axis, p := parsed(t, team, Budget, robot)
		least := run(t, axis, p, Options{Values: []float64{axis.own()}, Wanted: &Wanted{Value: 0.2}}).Least
		if least.Value == nil || *least.Value != want || least.Status != plan.Optimal {
			t.Errorf("robot %q: %+v, want %g", robot, least, want)
		}
	}
}

func TestLeastBudgetOfACopterWithTrips(t *testing.T) {
	axis, p := parsed(t, sites+`  - {start: a, vehicle: copter, mass: 2, sample_mass: 0.5, energy_budget: 90, speed: 1, trips: 2, load_exponent: 1.5,
     flight: {height: 3, sample_height: 1, climb_speed: 1, descent_speed: 1}}`, Budget, "")
	result := run(t, axis, p, Options{Values: []float64{1, axis.own()}, Wanted: &Wanted{Value: 0.2}})
	least := result.Least
	if result.Points[0].Status != plan.Infeasible || least.Status != plan.Optimal || len(least.Plan.Routes) != 2 {
		t.Fatalf("%+v, %+v", result.Points[0], least)
	}
	if dearest := max(least.Plan.Routes[0].Energy, least.Plan.Routes[1].Energy); math.Abs(dearest-*least.Value) > 1e-9 {
		t.Errorf("the least budget is %g, but the dearer trip takes %g", *least.Value, dearest)
	}
}

func TestValues(t *testing.T) {
	for _, c := range []struct {
		mission    string
		quantity   string
		text, want string
	}{
		{plain, Budget, "1..2", "[1 1.5 2]"}, {plain, Budget, " 5, 1 ,5", "[1 5]"}, {plain, Budget, "50..150%", "[5 10 15]"},
		{plain, Budget, "3..1e1", "[3 6.5 10]"}, {plain, Mass, "0.1..0.5", "[0.1 0.3 0.5]"}, {plain, Budget, "2,50%", "[0.2 5]"},
		{physical, Budget, "1..3 Wh", "[1800 3600 5400]"}, {physical, Budget, "7.2kJ,100%", "[3600 18000]"}, {physical, Mass, "100,200g", "[0.1 0.2]"},
		{team, Budget, "50%..150%", "[0.5 1 1.5]"}, {team, Samples, "1..4", "[1 3 4]"}, {plain, "max_samples_per_site", "25%..200%", "[1 2]"},
		{physical, "distance_budget", "1,2km", "[1000 2000]"}, {plain, Samples, "50%", "no max_samples"}, {plain, Samples, "2.5", "whole number"},
		{plain, "time_budget", "1h", "speed"},
		{physical, Budget, "100..400", "has no unit"}, {plain, Budget, "3Wh", "has a unit"}, {team, Mass, "1,2", "--robot"},
		{plain, Budget, "-1..2", "cannot read"}, {plain, Budget, "1...5", "cannot read"}, {plain, Budget, "1,,2", "cannot read"},
		{plain, Budget, "NaN", "cannot read"}, {plain, Budget, "inf", "cannot read"}, {physical, Budget, "3kg", "cannot read"},
		{plain, Budget, strings.Repeat("1,", MostValues) + "1", "too many"},
	} {
		axis, _ := parsed(t, c.mission, c.quantity, "")
		values, err := axis.Values(c.text, 3)
		if got := fmt.Sprint(values, err); !strings.Contains(got, c.want) {
			t.Errorf("%.20q: %s, want %s", c.text, got, c.want)
		}
	}
}

func TestBudgetsRoundSoThatTheyStayTrue(t *testing.T) {
	axis, _ := parsed(t, physical, Budget, "")
	r := &Result{axis: axis}
	if got := r.rounded(123.45001, math.Ceil) + ", " + r.rounded(0.3, math.Ceil) + ", " + r.rounded(123.45999, math.Floor); got != "123.46 Wh, 0.3 Wh, 123.45 Wh" {
		t.Error(got)
	}
}

func FuzzValues(f *testing.F) {
	for _, text := range []string{"1..3Wh", "50%,1e2%", "0,2kJ"} {
		f.Add(text, 4)
	}
	axis, _ := parsed(f, physical, Budget, "")
	f.Fuzz(func(t *testing.T, text string, steps int) {
		values, err := axis.Values(text, steps)
		if err == nil && (len(values) == 0 || len(values) > MostValues || !slices.IsSorted(values) || !(values[0] >= 0) || math.IsInf(slices.Max(values), 1)) {
			t.Errorf("%q gives %v", text, values)
		}
	})
}
