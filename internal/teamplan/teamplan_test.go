package teamplan

import (
	"flag"
	"math"
	"testing"

	"github.com/lipp-planner/lipp/internal/heuristic"
	"github.com/lipp-planner/lipp/internal/search"
	"github.com/lipp-planner/lipp/internal/testkit"
)

var seeds = flag.Uint64("seeds", 8, "how many problems of each kind to try")

func TestTiny(t *testing.T) {
	for _, kind := range []testkit.Team{
		{Sites: 6, Robots: 1, Unload: true},
		{Sites: 4, Robots: 2, Unload: true},
		{Sites: 3, Robots: 2, HandOvers: true},
		{Sites: 4, Robots: 2, HandOvers: true},
		{Sites: 3, Robots: 3, Unload: true, HandOvers: true},
	} {
		solvable, optimal := 0, 0
		for seed := range *seeds {
			kind.Strict = seed%3 == 0
			p := testkit.RandomTeam(seed, kind)
			_, want := testkit.ExhaustiveTeam(p)
			board := search.NewBoard(p)
			New(t.Context(), p).Worker(seed).Run(t.Context(), board, heuristic.Effort{Steps: 5000})
			if math.IsNaN(want) || math.IsInf(want, 1) {
				continue
			}
			if solvable++; board.Variance() <= want+1e-6*board.Prior() {
				optimal++
			} else {
				t.Log(kind, seed, board.Variance(), want)
			}
		}
		t.Log(kind, optimal, solvable)
	}
}
