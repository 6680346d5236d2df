package baseline

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/internal/travel"
)

var oneThread = solve.Options{Threads: 1}

func near(p *problem.Problem, a, b float64) bool { return math.Abs(a-b) <= 1e-7*p.Objective.Prior() }

func final(p *problem.Problem, route problem.Route) problem.Totals {
	return p.Trace(problem.Solution{route}).Final(0)
}

func TestWithoutSampleMassCIPPIsLIPP(t *testing.T) {
	for seed := range uint64(300) {
		p := testkit.Random(seed, 2+int(seed%5), seed%2 == 0)
		robot := &p.Robots[0]
		robot.SampleMass, robot.SampleEnergy, robot.SampleTime, robot.Distance = 0, 0, 0, math.Inf(1)
		_, want := testkit.Exhaustive(p)
		got, err := CIPP(t.Context(), p, Options{}, oneThread)
		if math.IsInf(want, 1) != (err != nil) || err == nil && (!got.Proven || !near(p, got.Variance, want)) {
			t.Fatalf("seed %d: got %+v, %v, want the variance %g", seed, got, err, want)
		}
	}
}

func TestClaimsHoldInTheRealProblem(t *testing.T) {
	overBudget := 0
	for seed := range uint64(400) {
		p := testkit.Mix(testkit.Random(seed, 1+int(seed%6), seed/6%2 == 0), seed, testkit.FieldKeys|testkit.VehicleKeys)
		_, best := testkit.Exhaustive(p)
		options := Options{Samples: 1 + int(seed/12)%p.Robots[0].MaxSamples, WithinBudget: seed%5 < 2}
		for name, run := range map[string]func() (Result, error){
			"C-IPP":  func() (Result, error) { return CIPP(t.Context(), p, options, oneThread) },
			"greedy": func() (Result, error) { return Greedy(t.Context(), p, options, oneThread) },
		} {
			got, err := run()
			if _, impossible := errors.AsType[*solve.Infeasible](err); impossible && math.IsInf(best, 1) || errors.Is(err, ErrNoRoute) {
				continue
			} else if err != nil {
				t.Fatalf("seed %d, %s: %v", seed, name, err)
			}
			if got.Bound > best && !near(p, got.Bound, best) || got.Proven && !near(p, got.Variance, best) {
				t.Errorf("seed %d, %s: got %+v, and the optimum is %g", seed, name, got, best)
			}
			for _, breach := range p.Trace(got.Solution).Breaches {
				load := breach.Rule == problem.RuleEnergy || breach.Rule == problem.RulePayload
				if load && !options.WithinBudget {
					overBudget++
				} else if breach.Rule != problem.RuleStrict || name != "greedy" {
					t.Errorf("seed %d, %s: %s", seed, name, breach.Message)
				}
			}
			if !problem.Within(final(p, got.Solution[0]).Distance, got.Distance) {
				t.Errorf("seed %d, %s: the route is longer than %g", seed, name, got.Distance)
			}
		}
	}
	if overBudget == 0 {
		t.Error("no baseline went over budget")
	}
}

// orders calls visit with every order of the stops after the first so many.
func orders(stops []problem.Stop, fixed int, visit func()) {
	if fixed >= len(stops) {
		visit()
	}
	for i := fixed; i < len(stops); i++ {
		stops[fixed], stops[i] = stops[i], stops[fixed]
		orders(stops, fixed+1, visit)
		stops[fixed], stops[i] = stops[i], stops[fixed]
	}
}

func TestTidyGivesTheLeastEnergyWhicheverOrderItMeets(t *testing.T) {
	tried := 0
	for seed := range uint64(120) {
		p := testkit.Random(seed, 5, seed%2 == 0)
		robot := &p.Robots[0]
		robot.Energy, robot.Distance, robot.Time = 3*robot.Energy, math.Inf(1), math.Inf(1)
		best, variance := testkit.Exhaustive(p)
		if best == nil || len(best[0]) < 4 || len(best[0]) > 7 {
			continue
		}
		tidy, route := Tidy(p, best[0]), slices.Clone(best[0])
		if evaluation := p.Evaluate(problem.Solution{tidy}); !evaluation.Valid() || !near(p, evaluation.Variance, variance) {
			t.Fatalf("seed %d: %v became %v", seed, route, tidy)
		}
		orders(route[1:len(route)-1], 0, func() {
			if !p.Trace(problem.Solution{route}).Valid() {
				return
			}
			tried++
			least := final(p, tidy).Energy
			if final(p, route).Energy < least*(1-1e-8) || math.Abs(final(p, Tidy(p, route)).Energy-least) > 1e-8*least {
				t.Fatalf("seed %d: %v needs %g, and %v needs %g", seed, tidy, least, route, final(p, route).Energy)
			}
		})
	}
	if tried < 150 {
		t.Errorf("only %d orders were tried", tried)
	}
}

// field returns a round trip from the first place, on level ground, with a target at each place.
func field(energy float64, places ...travel.Place) *problem.Problem {
	p := &problem.Problem{Room: slices.Repeat([]int{2}, len(places)), Names: make([]string, len(places))}
	var points []geo.Point
	for _, place := range places {
		points = append(points, geo.Point{X: place.X, Y: place.Y})
	}
	p.Places, p.Objective = points, objective.Sum{gp.NewModel(gp.Kernel{Shape: gp.Spherical, Variance: 1, Length: 0.5}, 1, points, points, slices.Repeat([]float64{1}, len(places)))}
	p.Robots = []problem.Robot{{
		Network: travel.NewOpen(places, 0), Mass: 1, SampleMass: 1, MaxSamples: 2,
		Energy: energy, Distance: math.Inf(1), Payload: math.Inf(1), Time: math.Inf(1),
	}}
	return p
}

func TestARoundTripGoesTheLighterWayAndIsCutShortToFit(t *testing.T) {
	// Round the triangle is 12. With 2 samples a site, going out along the side of 4 needs 4 + 15 + 15, and the other way 3 + 15 + 20.
	p := field(16, travel.Place{}, travel.Place{X: 3}, travel.Place{Y: 4})
	p.Objective[0].(*gp.Model).Weights[2] = 2
	for options, want := range map[Options]float64{{}: 34, {Samples: 1}: 4 + 10 + 9, {WithinBudget: true}: 4 + 12} {
		got, err := CIPP(t.Context(), p, options, oneThread)
		if err != nil || math.Abs(final(p, got.Solution[0]).Energy-want) > 1e-9 {
			t.Errorf("%+v gives %v, %v, want the energy %g", options, got.Solution, err, want)
		}
	}
}

func TestGreedyTakesTheBestRateAtEachStep(t *testing.T) {
	steps := 0
	for seed := range uint64(150) {
		p := testkit.Mix(testkit.Random(seed, 8, false), seed, testkit.FieldKeys)
		robot := &p.Robots[0]
		robot.Time = math.Inf(1)
		got, err := Greedy(t.Context(), p, Options{}, oneThread)
		if err != nil || p.Objective.Noiseless() {
			continue
		}
		ways, counts, here, left := travel.Cheapest(robot.Network), make([]int, 8), robot.Start, got.Distance
		if robot.Start != robot.End {
			counts[here] = p.Room[here]
		}
		rate := func(site int) float64 {
			cost, with := ways.Cost[here*8+site], slices.Clone(counts)
			if with[site] = p.Room[site]; counts[site] > 0 || site == robot.End || cost+ways.Cost[site*8+robot.End] > left {
				return 0
			}
			return (p.Objective.Posterior(counts) - p.Objective.Posterior(with)) / max(cost, 1e-3)
		}
		for _, stop := range got.Solution[0][1:] {
			if stop.Samples == 0 || stop.Site == robot.End {
				continue
			}
			for site := range 8 {
				if ways.Cost[here*8+stop.Site] > 1e-3 && rate(site) > rate(stop.Site)+1e-8*p.Objective.Prior() {
					t.Fatalf("seed %d: from %d it goes to %d, but %d is better", seed, here, stop.Site, site)
				}
			}
			left -= ways.Cost[here*8+stop.Site]
			here, counts[stop.Site], steps = stop.Site, stop.Samples, steps+1
		}
		for site := range 8 {
			if rate(site) > 1e-8*p.Objective.Prior() {
				t.Fatalf("seed %d: it stops at %d, with %d in reach", seed, here, site)
			}
		}
	}
	if steps < 200 {
		t.Errorf("only %d steps were checked", steps)
	}
}

func TestRefusals(t *testing.T) {
	alone, team := field(1, travel.Place{}), field(1, travel.Place{})
	team.Robots = append(team.Robots, team.Robots[0])
	for p, options := range map[*problem.Problem]Options{team: {}, alone: {Samples: 3}, alone.Alone(alone.Robots[0]): {Distance: math.NaN()}} {
		_, classical := CIPP(t.Context(), p, options, oneThread)
		_, greedy := Greedy(t.Context(), p, options, oneThread)
		for _, err := range []error{classical, greedy} {
			if _, refused := errors.AsType[*fault.Error](err); !refused {
				t.Errorf("%+v with %d robots gives %v", options, len(p.Robots), err)
			}
		}
	}
}

func TestTheLimitsOfASurveyAreRefusedByName(t *testing.T) {
	for key, set := range map[string]func(*problem.Problem){
		"max_samples": func(p *problem.Problem) { p.MaxSamples = new(1) },
		"must_sample": func(p *problem.Problem) { p.Required = []bool{true} },
		"min_spacing": func(p *problem.Problem) { p.MinSpacing = 1 },
	} {
		p := field(1, travel.Place{})
		set(p)
		if err := (Options{}).Check(p); err == nil || !strings.Contains(err.Error(), key) {
			t.Errorf("%s gives %v", key, err)
		}
	}
}
