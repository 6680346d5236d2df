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
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/travel"
)

func TestEveryMethodAgreesWithExhaustiveSearch(t *testing.T) {
	for seed := range uint64(testkit.Seeds(400)) {
		p := testkit.Random(seed, 1+int(seed%6), seed/6%2 == 0)
		best, optimum := testkit.Exhaustive(p)
		for _, options := range []Options{{}, {Method: Exact, Threads: 1}, {Method: Heuristic, Work: 50}} {
			result, err := Run(t.Context(), p, options)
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

// survey returns a round trip over a square of side² sites, too long to prove.
func survey(side int) *problem.Problem {
	p := &problem.Problem{}
	var places []travel.Place
	var points []geo.Point
	var weights []float64
	for i := range side * side {
		point := geo.Point{X: float64(i%side) / float64(side), Y: float64(i/side)/float64(side) + math.Sin(float64(i))/100}
		places, points, weights = append(places, travel.Place{X: point.X, Y: point.Y}), append(points, point), append(weights, 1)
		p.Names, p.Room = append(p.Names, "s"), append(p.Room, 2)
	}
	p.Places, p.Objective = points, objective.Sum{gp.NewModel(gp.Kernel{Shape: gp.Matern32, Variance: 1, Length: 0.15}, 0.1, points, points, weights)}
	none := math.Inf(1)
	p.Robots = []problem.Robot{{Network: travel.NewOpen(places, 0), Mass: 1, SampleMass: 0.03, MaxSamples: 2, Energy: 7, Distance: none, Payload: none, Time: none}}
	return p
}

func TestWorkAndSeedGiveTheSamePlanOnAnyThreads(t *testing.T) {
	for _, side := range []int{7, 26} {
		var first Result
		for threads := range 2 {
			result, err := Run(t.Context(), survey(side), Options{Work: 400, Seed: 5, Threads: threads + 1})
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
		p := survey(9)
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
		p := survey(2)
		leg := travel.Leg{Cost: 1.2, Length: 1}
		p.Robots[0].Network, p.Robots[0].End = travel.NewGraph([][]travel.Arc{{{To: 1, Leg: leg}}, {{To: 2, Leg: leg}}, nil, nil}), 2
		change(p, &p.Robots[0])
		if _, err := Run(t.Context(), p, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestWithoutNoiseOneSampleASiteIsEnough(t *testing.T) {
	p := survey(2)
	p.Objective = objective.Sum{gp.NewModel(p.Model().Kernel, 0, p.Places, p.Model().Targets, p.Model().Weights)}
	result, err := Run(t.Context(), p, Options{})
	if counts := result.Solution.Counts(4); err != nil || !result.Proven || !reflect.DeepEqual(counts, []int{1, 1, 1, 1}) {
		t.Errorf("got counts %v, %v", counts, err)
	}
}
