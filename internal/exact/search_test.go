package exact

import (
	"math"
	"testing"

	"github.com/lipp-planner/lipp/internal/search"
	"github.com/lipp-planner/lipp/internal/testkit"
)

func TestFindsTheOptimumOfExhaustiveSearch(t *testing.T) {
	for seed := range uint64(600) {
		p := testkit.Random(seed, 1+int(seed%7), seed%2 == 0)
		_, want := testkit.Exhaustive(p)
		board := search.NewBoard(p)
		New(t.Context(), p, board, 0).Worker().Run(t.Context(), math.MaxInt64)
		if got := board.Variance(); !board.Proven() || got != want && !(math.Abs(got-want) <= 1e-8*want+1e-10*board.Prior()) {
			t.Errorf("seed %d: variance %v, proven %v; exhaustive search finds %v", seed, got, board.Proven(), want)
		}
	}
}
