package sets_test

import (
	"cmp"
	"context"
	"math"
	"slices"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve/exact"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/solve/sets"
)

type rated struct {
	solution problem.Solution
	variance float64
}

// everyPlan returns a valid solution for each possible set of samples, the best first.
func everyPlan(p *problem.Problem) (plans []rated) {
	for _, route := range testkit.Routes(p, 0) {
		if evaluation := p.Evaluate(problem.Solution{route}); evaluation.Valid() {
			plans = append(plans, rated{problem.Solution{route}, evaluation.Variance})
		}
	}
	slices.SortFunc(plans, func(a, b rated) int { return cmp.Compare(a.variance, b.variance) })
	return plans
}

func TestFindsTheOptimumOfExhaustiveSearch(t *testing.T) {
	unrouted := 0
	for seed := range uint64(testkit.Seeds(400)) {
		p := testkit.Mix(testkit.Random(seed, 1+int(seed%6), seed/6%4 == 0), seed, testkit.AllKeys)
		plans, optimum := everyPlan(p), math.Inf(1)
		store := incumbent.New(p)
		if len(plans) > 0 {
			optimum = plans[0].variance
		}
		// With the second-best plan to beat, every rule prunes as hard as it ever can.
		if second := slices.IndexFunc(plans, func(plan rated) bool { return !testkit.Same(p, plan.variance, optimum) }); second > 0 && seed%5 > 0 {
			store.Offer(plans[second].solution)
		}
		s := sets.New(t.Context(), p, store, 0)
		for worker := s.Worker(exact.New(t.Context(), p, store, 0).Worker().Route); worker.Run(t.Context(), 1+int64(seed%5*seed%40)) > 0; {
			if !testkit.AtMost(p, store.Bound(), optimum) {
				t.Fatalf("seed %d: the bound is %v, the optimum %v", seed, store.Bound(), optimum)
			}
		}
		if !store.Proven() || !testkit.Same(p, store.Variance(), optimum) {
			t.Errorf("seed %d: variance %v, proven %v; exhaustive search finds %v", seed, store.Variance(), store.Proven(), optimum)
		}
		if ruledOut, _ := s.Unrouted(); ruledOut > 0 {
			unrouted++
		}
	}
	if unrouted < 25 {
		t.Errorf("only %d problems had a set without a route", unrouted)
	}
}

func TestASetThatIsNotRoutedStandsInTheWayOfAProof(t *testing.T) {
	p := testkit.Grid(3)
	p.MaxSamples, p.Robots[0].MaxSamples = new(3), 1
	plans, store := everyPlan(p), incumbent.New(p)
	store.Offer(plans[20].solution)
	clueless := func(context.Context, []int) (problem.Solution, bool) { return nil, false }
	sets.New(t.Context(), p, store, 0).Worker(clueless).Run(t.Context(), math.MaxInt64)
	if store.Proven() || !testkit.Same(p, store.Bound(), plans[0].variance) {
		t.Errorf("the bound is %v and proven is %v; the optimum is %v", store.Bound(), store.Proven(), plans[0].variance)
	}
}

func TestAnInterruptedRouterIsAskedAgain(t *testing.T) {
	p := testkit.Grid(3)
	p.MaxSamples, p.Robots[0].MaxSamples = new(2), 1
	store, calls := incumbent.New(p), 0
	route := exact.New(t.Context(), p, store, 0).Worker().Route
	var interrupt context.CancelFunc
	s := sets.New(t.Context(), p, store, 0)
	worker := s.Worker(func(ctx context.Context, counts []int) (problem.Solution, bool) {
		if calls++; calls%2 == 1 {
			interrupt()
		}
		return route(ctx, counts)
	})
	for !s.Finished() {
		var ctx context.Context
		ctx, interrupt = context.WithCancel(t.Context())
		worker.Run(ctx, math.MaxInt64)
		interrupt()
	}
	if _, optimum := testkit.Exhaustive(p); calls < 2 || !store.Proven() || !testkit.Same(p, store.Variance(), optimum) {
		t.Errorf("after %d calls the variance is %v and proven is %v; the optimum is %v", calls, store.Variance(), store.Proven(), optimum)
	}
}

// At the sizes of exhaustive search over routes, the search can simply try all sets. Here its relaxation has work to do.
func TestAgreesWithTryingEverySetAtLargerSizes(t *testing.T) {
	const sites, samples = 25, 4
	for seed := range uint64(testkit.Seeds(12)) {
		p := testkit.Mix(testkit.Random(seed, sites, false), seed, testkit.FieldKeys)
		p.Robots, p.MaxSamples, p.MinSpacing = testkit.Grid(1).Robots, new(samples), 0.2*float64(seed%2)
		p.Robots[0].Network, p.Robots[0].Energy, p.Robots[0].MaxSamples = testkit.Grid(5).Robots[0].Network, 100, 1
		optimum, counts := math.Inf(1), make([]int, sites)
		var add func(from int, chosen []int)
		add = func(from int, chosen []int) {
			optimum = min(optimum, p.Objective.Posterior(counts))
			for v := from; v < sites && len(chosen) < samples; v++ {
				if p.Room[v] > 0 && !slices.ContainsFunc(chosen, func(u int) bool { return p.TooClose(u, v) }) {
					counts[v] = 1
					add(v+1, append(chosen, v))
					counts[v] = 0
				}
			}
		}
		add(0, nil)
		store := incumbent.New(p)
		sets.New(t.Context(), p, store, 0).Worker(exact.New(t.Context(), p, store, 0).Worker().Route).Run(t.Context(), math.MaxInt64)
		if !store.Proven() || !testkit.Same(p, store.Variance(), optimum) {
			t.Errorf("seed %d: variance %v, proven %v; trying every set gives %v", seed, store.Variance(), store.Proven(), optimum)
		}
	}
}
