package solve_test

import (
	"errors"
	"flag"
	"math"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve"
)

var seeds = flag.Uint64("seeds", 12, "how many tiny problems of each kind to try")

// tinyWork is some tens of milliseconds.
const tinyWork = 12_000

// tally counts problems. Those that are too large for exhaustive search are only checked for a valid plan.
type tally struct{ unknown, impossible, solvable, helped, optimal, proven int }

func TestTinyTeamsAgainstExhaustiveSearch(t *testing.T) {
	solvable, optimal := 0, 0
	for _, kind := range []struct {
		name string
		testkit.Team
	}{
		{"two", testkit.Team{Sites: 5, Robots: 2}},
		{"three", testkit.Team{Sites: 4, Robots: 3}},
		{"one unloading", testkit.Team{Sites: 6, Robots: 1, Unload: true}},
		{"two unloading", testkit.Team{Sites: 4, Robots: 2, Unload: true}},
		{"two handing over", testkit.Team{Sites: 4, Robots: 2, HandOvers: true}},
		{"three handing over", testkit.Team{Sites: 3, Robots: 3, HandOvers: true}},
		{"two with both", testkit.Team{Sites: 4, Robots: 2, Unload: true, HandOvers: true}},
	} {
		t.Run(kind.name, func(t *testing.T) {
			var count tally
			for seed := range *seeds {
				kind.Strict = seed%3 == 0
				p := testkit.RandomTeam(seed, kind.Team)
				if seed%2 == 1 {
					testkit.Mix(p, seed, testkit.AllKeys)
				}
				count.try(t, seed, p)
			}
			t.Logf("%+v", count)
			solvable, optimal = solvable+count.solvable, optimal+count.optimal
		})
	}
	if float64(optimal) < 0.98*float64(solvable) {
		t.Errorf("the heuristic found %d of %d optima", optimal, solvable)
	}
}

func (count *tally) try(t *testing.T, seed uint64, p *problem.Problem) {
	t.Helper()
	_, optimum := testkit.ExhaustiveTeam(p)
	heuristic, auto := run(t, seed, p, solve.Heuristic, optimum), run(t, seed, p, solve.Auto, optimum)
	switch {
	case math.IsNaN(optimum):
		count.unknown++
		return
	case math.IsInf(optimum, 1):
		count.impossible++
		return
	}
	if count.solvable++; heuristic.Solution != nil && heuristic.Variance <= optimum+tolerance(p) {
		count.optimal++
	} else {
		t.Logf("seed %d: the heuristic leaves %v, the optimum %v", seed, heuristic.Variance, optimum)
	}
	if auto.Proven {
		count.proven++
	} else if !p.HandOvers {
		t.Errorf("seed %d: no proof", seed)
	}
	if !p.Carrying() {
		plain := *p
		if plain.HandOvers = false; !p.HandOvers {
			plain.Unload = nil
		}
		if _, without := testkit.ExhaustiveTeam(&plain); without > optimum+tolerance(p) {
			count.helped++
		}
	}
}

func tolerance(p *problem.Problem) float64 { return 1e-7 * p.Objective.Prior() }

// run plans, and fails the test for an invalid plan or a false claim. No comparison with a NaN optimum fails.
func run(t *testing.T, seed uint64, p *problem.Problem, method solve.Method, optimum float64) solve.Result {
	t.Helper()
	result, err := solve.Run(t.Context(), p, solve.Options{Method: method, Work: tinyWork, Seed: seed})
	if _, infeasible := errors.AsType[*solve.Infeasible](err); infeasible && optimum < math.Inf(1) {
		t.Errorf("seed %d, %s: %v, but a plan leaves %v", seed, method, err, optimum)
	} else if err != nil && !infeasible && !errors.Is(err, solve.ErrNoPlan) {
		t.Errorf("seed %d, %s: %v", seed, method, err)
	}
	if err != nil {
		return result
	}
	if evaluation := p.Evaluate(result.Solution); !evaluation.Valid() || evaluation.Variance != result.Variance {
		t.Errorf("seed %d, %s: variance %v reported as %v, breaches %v", seed, method, evaluation.Variance, result.Variance, evaluation.Breaches)
	}
	if result.Variance < optimum-tolerance(p) {
		t.Errorf("seed %d, %s: variance %v beats exhaustive search's %v", seed, method, result.Variance, optimum)
	}
	if result.Bound > optimum+tolerance(p) || result.Proven && result.Variance > optimum+tolerance(p) {
		t.Errorf("seed %d, %s: bound %v and proven %t, but the optimum is %v", seed, method, result.Bound, result.Proven, optimum)
	}
	return result
}
