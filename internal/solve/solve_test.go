package solve

import (
	"context"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/travel"
)

func TestEveryMethodAgreesWithExhaustiveSearch(t *testing.T) {
	for seed := range uint64(testkit.Seeds(400)) {
		p := testkit.Mix(testkit.Random(seed, 1+int(seed%6), seed/6%2 == 0), seed, testkit.AllKeys)
		best, optimum := testkit.Exhaustive(p)
		for _, options := range []Options{{}, {Method: Exact, Threads: 1}, {Method: Heuristic, Work: 50}} {
			result, err := Run(t.Context(), p, options)
			if options.Method == Heuristic && errors.Is(err, ErrNoPlan) {
				continue
			}
			if _, infeasible := errors.AsType[*Infeasible](err); infeasible != (best == nil) {
				t.Fatalf("seed %d, %+v: got %v, exhaustive search finds %v", seed, options, err, optimum)
			} else if infeasible {
				continue
			}
			evaluation := p.Evaluate(result.Solution)
			if err != nil || !evaluation.Valid() || evaluation.Variance != result.Variance || !testkit.AtMost(p, result.Bound, optimum) {
				t.Fatalf("seed %d, %+v: got %+v, %v; the optimum is %v", seed, options, result, err, optimum)
			}
			if result.Proven && !testkit.Same(p, result.Variance, optimum) || !result.Proven && options.Method != Heuristic {
				t.Errorf("seed %d, %+v: got %+v, the optimum is %v", seed, options, result, optimum)
			}
		}
	}
}

func TestWorkAndSeedGiveTheSamePlanOnAnyThreads(t *testing.T) {
	for _, side := range []int{7, 26} {
		var first Result
		for threads := range 2 {
			result, err := Run(t.Context(), testkit.Grid(side), Options{Work: 400, Seed: 5, Threads: threads + 1})
			if err != nil || result.Stopped != ByWork || result.Bound <= 0 {
				t.Fatalf("side %d: got %+v, %v", side, result, err)
			}
			if threads == 0 {
				first = result
			} else if !reflect.DeepEqual(result, first) {
				t.Errorf("side %d: one run gave %+v, another %+v", side, first, result)
			}
		}
	}
}

func TestEachWayToStopKeepsAPlan(t *testing.T) {
	interrupted, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	for want, c := range map[Reason]struct {
		ctx     context.Context //nolint:containedctx // a table of arguments
		options Options
	}{
		ByTime:      {t.Context(), Options{Deadline: time.Now()}},
		ByGap:       {t.Context(), Options{Gap: 0.9}},
		ByInterrupt: {interrupted, Options{Progress: func(Result) { interrupt() }}},
	} {
		p := testkit.Grid(9)
		result, err := Run(c.ctx, p, c.options)
		if err != nil || result.Stopped != want || result.Proven || !p.Evaluate(result.Solution).Valid() {
			t.Errorf("got %+v, %v; want a valid plan stopped by %s", result, err, want)
		}
	}
}

func TestImpossibleMissionsSayWhy(t *testing.T) {
	for want, change := range map[string]func(*problem.Problem, *problem.Robot){
		"the cheapest way to the end needs 2.4, the budget is 2":       func(_ *problem.Problem, r *problem.Robot) { r.Energy = 2 },
		"the cheapest way to the end needs 2.4, the budget is 2.39999": func(_ *problem.Problem, r *problem.Robot) { r.Energy = 2.39999 },
		"has the distance 2.4, the distance budget is 1":               func(_ *problem.Problem, r *problem.Robot) { r.Distance = 1 },
		"weigh 0.09, the payload is 0.05":                              func(p *problem.Problem, r *problem.Robot) { p.Strict, r.Payload = true, 0.05 },
		"no way to the end fits the time budget of 1 s":                func(_ *problem.Problem, r *problem.Robot) { r.Pace, r.Time = 1, 1 },
		"no way leads from the start":                                  func(_ *problem.Problem, r *problem.Robot) { r.End = 3 },
	} {
		p := testkit.Grid(2)
		leg := travel.Leg{Cost: 1.2, Length: 1}
		p.Robots[0].Network, p.Robots[0].End = travel.NewGraph([][]travel.Arc{{{To: 1, Leg: leg}}, {{To: 2, Leg: leg}}, nil, nil}), 2
		change(p, &p.Robots[0])
		if _, err := Run(t.Context(), p, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestWithoutNoiseOneSampleASiteIsEnough(t *testing.T) {
	p := testkit.Grid(2)
	field := p.Objective[0]
	p.Objective = objective.Sum{gp.NewModel(field.Structure().Kernel, 0, p.Places, p.Places, field.TargetWeights())}
	result, err := Run(t.Context(), p, Options{})
	if counts := result.Solution.Counts(4); err != nil || !result.Proven || !reflect.DeepEqual(counts, []int{1, 1, 1, 1}) {
		t.Errorf("got counts %v, %v", counts, err)
	}
}

func TestLimitsThatContradictEachOtherSayWhy(t *testing.T) {
	for want, change := range map[string]func(*problem.Problem, *problem.Robot){
		"3 sites must be sampled, and max_samples allows 2":         func(p *problem.Problem, _ *problem.Robot) { p.MaxSamples = new(2) },
		"s18 and s19 must both be sampled":                          func(p *problem.Problem, _ *problem.Robot) { p.MinSpacing = 0.06 },
		"s19 must be sampled, and no robot may take a sample there": func(p *problem.Problem, _ *problem.Robot) { p.Room[19] = 0 },
		"s380 must be sampled, but the cheapest way there and on to the end needs 1.9": func(p *problem.Problem, r *problem.Robot) {
			p.Required[18], p.Required[19], r.Energy = false, false, 1.5
		},
		"s19 must be sampled, but no way there and on to the end fits the time budget": func(_ *problem.Problem, r *problem.Robot) { r.Pace, r.Time = 1, 1.85 },
		"no route within the limits takes in all 3":                                    func(_ *problem.Problem, r *problem.Robot) { r.Energy = 3 },
	} {
		p := testkit.Grid(20)
		p.Required = make([]bool, p.Sites())
		p.Required[18], p.Required[19], p.Required[380] = true, true, true
		change(p, &p.Robots[0])
		_, err := Run(t.Context(), p, Options{Work: 100})
		if _, infeasible := errors.AsType[*Infeasible](err); !infeasible || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTeamsAgreeWithExhaustiveSearch(t *testing.T) {
	for seed := range uint64(testkit.Seeds(150)) {
		p := testkit.RandomTeam(seed, testkit.Team{Sites: 4, Robots: 2, Strict: seed%4 == 0, Unload: seed%5 == 0})
		if seed%3 == 0 {
			testkit.WithTrips(p, 2)
		}
		_, optimum := testkit.ExhaustiveTeam(testkit.Mix(p, seed, testkit.AllKeys))
		if math.IsNaN(optimum) {
			continue
		}
		result, err := Run(t.Context(), p, Options{Threads: 1 + int(seed%2)})
		if _, infeasible := errors.AsType[*Infeasible](err); infeasible != math.IsInf(optimum, 1) ||
			!infeasible && !(result.Proven && testkit.Same(p, result.Variance, optimum)) {
			t.Errorf("seed %d: got %+v, %v; the optimum is %v", seed, result, err, optimum)
		}
	}
}

// Orders cannot matter here, and a search that branches on them needs far more work.
func TestACountWithEnergyToSpareIsProvenWithLittleWork(t *testing.T) {
	for _, trips := range []int{1, 3} {
		p := testkit.WithTrips(testkit.Grid(4), trips)
		p.MaxSamples = new(10)
		for i := range p.Robots {
			p.Robots[i].Energy = 20
		}
		if result, err := Run(t.Context(), p, Options{Work: 20_000}); err != nil || !result.Proven {
			t.Errorf("%d trips: got %+v, %v", trips, result, err)
		}
	}
}
