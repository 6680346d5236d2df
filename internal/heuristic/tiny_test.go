package heuristic

import (
	"math"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/search"
	"github.com/lipp-planner/lipp/internal/testkit"
)

// solved runs one worker by steps, and fails the test if its own best plan is not valid.
func solved(tb testing.TB, p *problem.Problem, seed uint64, steps int64) *search.Board {
	tb.Helper()
	board, w := search.NewBoard(p), New(tb.Context(), p).Worker(seed)
	w.Run(tb.Context(), board, Effort{Steps: steps})
	if w.record.exists() {
		if evaluation := p.Trace(w.spell(&w.record)); !evaluation.Valid() {
			tb.Fatalf("seed %d: the plan is invalid: %v", seed, evaluation.Breaches)
		}
	}
	return board
}

func TestFindsTheOptimumOfTinyProblems(t *testing.T) {
	const seeds = 200
	for _, strict := range []bool{false, true} {
		missed := 0
		for seed := range uint64(seeds) {
			p := testkit.Random(seed, 2+int(seed%5), strict)
			_, least := testkit.Exhaustive(p)
			board := solved(t, p, seed, 2000)
			if got := board.Variance(); got > least*(1+1e-6)+1e-9*board.Prior() {
				t.Logf("strict %v, seed %d: variance %g, the optimum is %g", strict, seed, got, least)
				missed++
			} else if math.IsInf(least, 1) && !math.IsInf(got, 1) {
				t.Errorf("strict %v, seed %d: found a plan where none exists", strict, seed)
			}
		}
		if missed > seeds/100 {
			t.Errorf("strict %v: missed the optimum of %d in %d", strict, missed, seeds)
		}
	}
}
