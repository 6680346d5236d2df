package exact

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/solve/teamexact"
)

// runnerUp returns the best solution that is not optimal. With it in the store, every rule prunes as hard as it ever can.
func runnerUp(p *problem.Problem) (second problem.Solution, optimum float64) {
	optimum = math.Inf(1)
	routes := slices.DeleteFunc(testkit.Routes(p, 0), func(route problem.Route) bool {
		return !p.Trace(problem.Solution{route}).Valid()
	})
	variances := make([]float64, len(routes))
	for i, route := range routes {
		variances[i] = p.Objective.Posterior(problem.Solution{route}.Counts(p.Sites()))
		optimum = min(optimum, variances[i])
	}
	next := math.Inf(1)
	for i, variance := range variances {
		if !testkit.AtMost(p, variance, optimum) && variance < next {
			second, next = problem.Solution{routes[i]}, variance
		}
	}
	return second, optimum
}

func TestFindsTheOptimumOfExhaustiveSearch(t *testing.T) {
	for seed := range uint64(testkit.Seeds(600)) {
		p := testkit.Mix(testkit.Random(seed, 1+int(seed%6), seed/6%2 == 0), seed, testkit.AllKeys)
		second, optimum := runnerUp(p)
		for _, start := range []problem.Solution{nil, second} {
			store := incumbent.New(p)
			if start != nil {
				store.Offer(start)
			}
			s, bound := New(t.Context(), p, store, 0), 0.0
			// Short runs send most nodes through the queue, and show the bound on the way.
			for worker := s.Worker(); worker.Run(t.Context(), 1+int64(seed%5*seed%40)) > 0; bound = store.Bound() {
				if !testkit.AtMost(p, store.Bound(), optimum) || !testkit.AtMost(p, bound, store.Bound()) {
					t.Fatalf("seed %d: the bound goes from %v to %v, the optimum is %v", seed, bound, store.Bound(), optimum)
				}
			}
			if !store.Proven() || !testkit.Same(p, store.Variance(), optimum) {
				t.Errorf("seed %d: variance %v, proven %v; exhaustive search finds %v", seed, store.Variance(), store.Proven(), optimum)
			}
		}
	}
}

// The team search is a dynamic programme that shares no bound with this one, and reaches sizes that exhaustive search does not.
func TestWorkersTogetherAgreeWithTheTeamSearch(t *testing.T) {
	compared := 0
	for seed := range uint64(testkit.Seeds(150)) {
		p := testkit.Mix(testkit.Random(seed, 9+int(seed%4), seed%2 == 0), seed, testkit.AllKeys)
		other := incumbent.New(p)
		if !teamexact.Run(t.Context(), p, other, 3e7) || !other.Proven() {
			continue
		}
		compared++
		store := incumbent.New(p)
		s := New(t.Context(), p, store, 0)
		var workers sync.WaitGroup
		for range 3 {
			workers.Go(func() { s.Worker().Run(t.Context(), math.MaxInt64) })
		}
		if workers.Wait(); !store.Proven() || !testkit.Same(p, store.Variance(), other.Variance()) {
			t.Errorf("seed %d: variance %v, proven %v; the team search finds %v", seed, store.Variance(), store.Proven(), other.Variance())
		}
	}
	if compared < 75 {
		t.Errorf("only %d problems were compared", compared)
	}
}

func TestAGapIsKeptAndNeverPassedOffAsAProof(t *testing.T) {
	const gap = 0.1
	short := 0
	for seed := range uint64(200) {
		p := testkit.Random(seed, 6, seed%2 == 0)
		second, optimum := runnerUp(p)
		if second == nil {
			continue
		}
		store := incumbent.New(p)
		store.Offer(second)
		New(t.Context(), p, store, gap).Worker().Run(t.Context(), math.MaxInt64)
		if !testkit.AtMost(p, store.Bound(), optimum) || !testkit.AtMost(p, store.Variance()*(1-gap), store.Bound()) {
			t.Errorf("seed %d: bound %v, variance %v, optimum %v", seed, store.Bound(), store.Variance(), optimum)
		}
		if !testkit.Same(p, store.Variance(), optimum) {
			short++
		}
	}
	if short == 0 {
		t.Error("no search stopped short of the optimum, so the gap was not put to the test")
	}
}

// A search under a lower cutoff claims only that no plan is below it.
func TestNoCeilingHidesAPlanBelowIt(t *testing.T) {
	for seed := range uint64(testkit.Seeds(200)) {
		p := testkit.Mix(testkit.Random(seed, 5, seed%2 == 0), seed, testkit.AllKeys)
		_, optimum := testkit.Exhaustive(p)
		store := incumbent.NewBelow(p, optimum*(1+1e-6)+1e-8*p.Objective.Prior())
		if New(t.Context(), p, store, 0).Worker().Run(t.Context(), math.MaxInt64); !testkit.Same(p, store.Variance(), optimum) {
			t.Errorf("seed %d: variance %v; exhaustive search finds %v", seed, store.Variance(), optimum)
		}
	}
}

func TestRouteDecidesEverySetOfCounts(t *testing.T) {
	outcomes := map[bool]int{}
	for seed := range uint64(testkit.Seeds(200)) {
		p := testkit.Mix(testkit.Random(seed, 2+int(seed%4), seed/4%2 == 0), seed, testkit.AllKeys)
		possible, random := map[string]bool{}, rand.New(rand.NewPCG(seed, 9))
		for _, route := range testkit.Routes(p, 0) {
			possible[fmt.Sprint(problem.Solution{route}.Counts(p.Sites()))] = p.Trace(problem.Solution{route}).Valid()
		}
		worker, counts := New(t.Context(), p, incumbent.New(p), 0).Worker(), make([]int, p.Sites())
		for range 30 {
			for site := range counts {
				counts[site] = random.IntN(p.Room[site] + 1)
			}
			solution, decided := worker.Route(t.Context(), counts)
			if outcomes[solution != nil]++; !decided || (solution != nil) != possible[fmt.Sprint(counts)] ||
				solution != nil && (!p.Trace(solution).Valid() || !slices.Equal(solution.Counts(p.Sites()), counts)) {
				t.Fatalf("seed %d: for %v it gives %v, decided %v", seed, counts, solution, decided)
			}
		}
	}
	if outcomes[true] < 300 || outcomes[false] < 300 {
		t.Errorf("the outcomes are too one-sided: %v", outcomes)
	}
}
