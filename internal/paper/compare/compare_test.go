package compare

import (
	"math"
	"slices"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/internal/travel"
)

// twoWays has the routes 0-1-3 and 0-2-3 with the given costs, and all masses 1.
func twoWays(costs [4]float64) (p *problem.Problem, by1, by2 problem.Route) {
	arc := func(to, cost int) travel.Arc { return travel.Arc{To: to, Leg: travel.Leg{Cost: costs[cost]}} }
	p = &problem.Problem{Strict: true, Room: []int{1, 1, 1, 1}, Names: make([]string, 4), Robots: []problem.Robot{{
		Network: travel.NewGraph([][]travel.Arc{{arc(1, 0), arc(2, 2)}, {arc(3, 1)}, {arc(3, 3)}, nil}),
		End:     3, Mass: 1, SampleMass: 1, MaxSamples: 1,
	}}}
	by := func(site int) problem.Route {
		return problem.Route{{Site: 0, Samples: 1}, {Site: site, Samples: 1}, {Site: 3, Samples: 1}}
	}
	return p, by(1), by(2)
}

func TestThePapersBoundNeedsEqualLegs(t *testing.T) {
	p, classical, lipp := twoWays([4]float64{0.01, 0.99, 1.4, 0.01})
	got := MeasurePathLength(p, lipp, classical)
	if math.Abs(got.Ratio-1.41) > 1e-12 || got.Paper != (Bound{Value: 1}) || got.General != (Bound{1.5, true, true}) {
		t.Errorf("with unequal legs: %+v", got)
	}
	p, classical, lipp = twoWays([4]float64{1, 1, 0.9, 0.9})
	if got = MeasurePathLength(p, lipp, classical); got.Paper != (Bound{1, true, true}) {
		t.Errorf("with equal legs: %+v", got)
	}
	if got = MeasurePathLength(p, classical, lipp); got.NoMoreEnergy || got.Paper.Applies || got.General.Applies {
		t.Errorf("with more energy: %+v", got)
	}
}

func TestBoundsHoldWhereTheyApplyAndNoValidPlanBeatsLIPP(t *testing.T) {
	applied := 0
	for seed := range uint64(150) {
		p := testkit.Random(seed, 1+int(seed%6), seed%4 > 0)
		c, err := Run(t.Context(), p, Options{Search: solve.Options{Threads: 1}})
		if _, best := testkit.Exhaustive(p); math.IsInf(best, 1) != (err != nil) {
			t.Fatalf("seed %d: %v, and the optimum is %g", seed, err, best)
		} else if err != nil {
			continue
		}
		for _, row := range c.Rows {
			if row.Figures != nil && (row.WithinBudget && !row.FitsEnergy || len(row.Breaks) == 0 && row.Variance < c.Rows[0].Variance-1e-7*c.PriorVariance) {
				t.Errorf("seed %d: %s has %+v", seed, row.Title(), row.Figures)
			}
		}
		if length := c.PathLength; length != nil && length.General.Applies {
			if applied++; !length.General.Met || length.Paper.Applies && !length.Paper.Met {
				t.Errorf("seed %d: %+v", seed, length)
			}
		}
	}
	if applied < 15 {
		t.Errorf("the bound applied only %d times", applied)
	}
}

func TestSampleCounts(t *testing.T) {
	for most, want := range map[int][]int{1: {1}, 2: {1, 2}, 3: {1, 2, 3}, 4: {1, 2, 3, 4}, 20: {1, 2, 11, 20}} {
		if got := sampleCounts(nil, most); !slices.Equal(got, want) {
			t.Errorf("up to %d: got %v, want %v", most, got, want)
		}
	}
}
