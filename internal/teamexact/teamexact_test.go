package teamexact

import (
	"flag"
	"math"
	"testing"

	"github.com/lipp-planner/lipp/internal/search"
	"github.com/lipp-planner/lipp/internal/testkit"
)

var seeds = flag.Uint64("seeds", 60, "how many problems of each kind to try")

func near(a, b, prior float64) bool { return a == b || math.Abs(a-b) <= 1e-7*prior }

func TestProvesWhatExhaustiveSearchFinds(t *testing.T) {
	for _, kind := range []testkit.Team{
		{Sites: 5, Robots: 1},
		{Sites: 5, Robots: 1, Unload: true},
		{Sites: 5, Robots: 2},
		{Sites: 4, Robots: 2, Unload: true},
		{Sites: 4, Robots: 3},
		{Sites: 3, Robots: 3, Unload: true},
	} {
		for seed := range *seeds {
			kind.Strict = seed%2 == 0
			p := testkit.RandomTeam(seed, kind)
			_, want := testkit.ExhaustiveTeam(p)
			if math.IsNaN(want) {
				continue
			}
			board := search.NewBoard(p)
			if !Run(t.Context(), p, board, 0) || !board.Proven() || !near(board.Variance(), want, board.Prior()) {
				t.Errorf("%+v, seed %d: variance %v and bound %v, want a proof of %v", kind, seed, board.Variance(), board.Bound(), want)
			}
			for work := int64(2000); work < 200_000; work *= 2 {
				board = search.NewBoard(p)
				if Run(t.Context(), p, board, work); board.Bound() > want+1e-7*board.Prior() {
					t.Errorf("%+v, seed %d: after %d units the bound is %v, above the optimum %v", kind, seed, work, board.Bound(), want)
				}
			}
		}
	}
}

func TestBoundsHandOvers(t *testing.T) {
	proofs := 0
	for seed := range *seeds / 2 {
		p := testkit.RandomTeam(seed, testkit.Team{Sites: 3, Robots: 2, Strict: seed%2 == 0, Unload: seed%3 == 0, HandOvers: true})
		_, want := testkit.ExhaustiveTeam(p)
		board := search.NewBoard(p)
		if Run(t.Context(), p, board, 0); board.Bound() > want+1e-7*board.Prior() {
			t.Errorf("seed %d: the bound %v is above the optimum %v", seed, board.Bound(), want)
		}
		if board.Proven() {
			proofs++
		}
	}
	if proofs == 0 {
		t.Error("no problem was proven, so the bound is empty")
	}
}
