package incumbent

import (
	"math"
	"slices"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
)

// round returns a round trip from site 0 that takes one sample at each of the given sites.
func round(sites ...int) problem.Solution {
	route := problem.Route{{}}
	for _, site := range sites {
		route = append(route, problem.Stop{Site: site, Samples: 1})
	}
	return problem.Solution{append(route, problem.Stop{})}
}

func TestKeepsTheLeastVarianceAndThenTheLeastEnergy(t *testing.T) {
	store := New(testkit.Grid(3))
	for _, c := range []struct {
		what     string
		solution problem.Solution
		kept     bool
	}{
		{"the first", round(1), true},
		{"less variance", round(1, 8, 2, 7), true},
		{"more variance for less energy", round(1, 2), false},
		{"the same samples for less energy", round(1, 2, 8, 7), true},
		{"the same samples for more energy", round(8, 1, 7, 2), false},
		{"the same again", round(1, 2, 8, 7), false},
		{"too many at one site", round(1, 2, 4, 4, 4, 8, 7), false},
	} {
		kept := store.Offer(c.solution)
		if best, _ := store.Best(); kept != c.kept || kept && !slices.Equal(best[0], c.solution[0]) {
			t.Errorf("%s: kept is %v, and the best is %v", c.what, kept, best)
		}
	}
}

func TestAProofNeedsTheBoundToMeetTheCutoff(t *testing.T) {
	p := testkit.Grid(3)
	store := New(p)
	if store.Raise(1); store.Proven() {
		t.Error("a finite bound proves that there is no solution")
	}
	store.Offer(round(4))
	variance := store.Variance()
	if store.Raise(variance * (1 - 1e-8)); store.Proven() {
		t.Error("a bound that is 1e-8 short is a proof")
	}
	if store.Raise(0); store.Bound() != variance*(1-1e-8) {
		t.Error("the bound fell")
	}
	if store.Raise(math.Inf(1)); !store.Proven() || store.Bound() != variance {
		t.Errorf("the bound is %v after a whole search, want %v", store.Bound(), variance)
	}

	store = NewBelow(p, variance/2)
	store.Offer(round(4))
	if store.Raise(math.Inf(1)); !store.Proven() || store.Bound() != variance/2 {
		t.Errorf("the bound is %v after a search below %v", store.Bound(), variance/2)
	}
}
