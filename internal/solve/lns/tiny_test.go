package lns

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/solve/ways"
	"github.com/lipp-planner/lipp/internal/travel"
)

// solved runs one worker by steps, and fails the test if its own best plan is not valid.
func solved(tb testing.TB, p *problem.Problem, seed uint64, steps int64) *incumbent.Store {
	tb.Helper()
	store, w := incumbent.New(p), New(tb.Context(), p, ways.New(tb.Context(), p)).Worker(seed)
	w.Run(tb.Context(), store, Effort{Steps: steps})
	if w.record.reduction >= 0 {
		if evaluation := p.Trace(w.solution(&w.record)); !evaluation.Valid() {
			tb.Fatalf("seed %d: the plan is invalid: %v", seed, evaluation.Breaches)
		}
	}
	return store
}

// randomTeam returns a problem with so many unlike robots.
func randomTeam(seed uint64, sites, robots int, strict bool) *problem.Problem {
	p, random := testkit.Random(seed, sites, strict), rand.New(rand.NewPCG(seed, 99))
	places := make([]travel.Place, sites)
	for i, at := range p.Places {
		places[i] = travel.Place{X: at.X, Y: at.Y, Z: random.Float64() / 2}
	}
	for len(p.Robots) < robots {
		robot := testkit.RandomRobot(random, places, 1+random.IntN(p.Robots[0].MaxSamples))
		robot.Energy *= 0.7
		if strict || random.IntN(2) == 0 {
			robot.Start, robot.End = random.IntN(sites), random.IntN(sites)
		}
		p.Robots = append(p.Robots, robot)
	}
	return p
}

func wantOptima(t *testing.T, seeds int, build func(seed uint64) (p *problem.Problem, least float64)) {
	t.Helper()
	missed, solvable := 0, 0
	for seed := range uint64(seeds) {
		p, least := build(seed)
		store := solved(t, p, seed, 1000)
		if got := store.Variance(); got > least*(1+1e-6)+1e-9*store.Prior() {
			t.Logf("seed %d: variance %g, the optimum is %g", seed, got, least)
			missed++
		}
		if !math.IsInf(least, 1) {
			solvable++
		}
	}
	if t.Logf("missed %d of %d", missed, solvable); missed > solvable/100 || solvable < seeds/10 {
		t.Errorf("missed the optimum of %d in %d problems that have one", missed, solvable)
	}
}

var tinySeeds = flag.Int("tiny", 100, "how many tiny problems of each sort to compare with exhaustive search")

func TestFindsTheOptimumOfTinyProblems(t *testing.T) {
	for rules, strict := range map[string]bool{"free": false, "strict": true} {
		t.Run(rules, func(t *testing.T) {
			wantOptima(t, *tinySeeds, func(seed uint64) (*problem.Problem, float64) {
				p := testkit.Random(seed, 2+int(seed%5), strict)
				_, least := testkit.Exhaustive(p)
				return p, least
			})
		})
		t.Run(rules+" with all keys", func(t *testing.T) {
			wantOptima(t, *tinySeeds, func(seed uint64) (*problem.Problem, float64) {
				p := testkit.Mix(testkit.Random(seed, 3+int(seed%4), strict), seed, testkit.AllKeys)
				_, least := testkit.Exhaustive(p)
				return p, least
			})
		})
		t.Run(rules+" pair", func(t *testing.T) {
			wantOptima(t, *tinySeeds, func(seed uint64) (*problem.Problem, float64) {
				p := randomTeam(seed, 3+int(seed%3), 2, strict)
				if seed%5 == 0 {
					testkit.WithTrips(p, 2)
				}
				if seed%4 > 0 {
					testkit.Mix(p, seed, testkit.AllKeys)
				}
				_, least := testkit.ExhaustiveTeam(p)
				return p, least
			})
		})
	}
}
