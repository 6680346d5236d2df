package teamexact

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/travel"
)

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
		for seed := range uint64(testkit.Seeds(60)) {
			kind.Strict = seed%2 == 0
			p := testkit.RandomTeam(seed, kind)
			if seed%5 == 4 {
				testkit.WithTrips(p, kind.Robots)
			}
			testkit.Mix(p, seed, testkit.AllKeys)
			_, want := testkit.ExhaustiveTeam(p)
			if math.IsNaN(want) {
				continue
			}
			store := incumbent.New(p)
			if !Run(t.Context(), p, store, 0) || !store.Proven() || !near(store.Variance(), want, store.Prior()) {
				t.Errorf("%+v, seed %d: variance %v and bound %v, want a proof of %v", kind, seed, store.Variance(), store.Bound(), want)
			}
			for work := int64(2000); work < 200_000; work *= 2 {
				store = incumbent.New(p)
				if Run(t.Context(), p, store, work); store.Bound() > want+1e-7*store.Prior() {
					t.Errorf("%+v, seed %d: after %d units the bound is %v, above the optimum %v", kind, seed, work, store.Bound(), want)
				}
			}
		}
	}
}

func TestBoundsHandOvers(t *testing.T) {
	proofs := 0
	for seed := range uint64(testkit.Seeds(60)) / 2 {
		p := testkit.RandomTeam(seed, testkit.Team{Sites: 3, Robots: 2, Strict: seed%2 == 0, Unload: seed%3 == 0, HandOvers: true})
		testkit.Mix(p, seed, testkit.AllKeys)
		_, want := testkit.ExhaustiveTeam(p)
		store := incumbent.New(p)
		if Run(t.Context(), p, store, 0); store.Bound() > want+1e-7*store.Prior() {
			t.Errorf("seed %d: the bound %v is above the optimum %v", seed, store.Bound(), want)
		}
		if store.Proven() {
			proofs++
		}
	}
	if proofs == 0 {
		t.Error("no problem was proven, so the bound is empty")
	}
}

func TestARobotWithNothingToAddStaysAtItsStart(t *testing.T) {
	p := square(1, 5, 2, 0.1, 100, false)
	store := incumbent.New(p)
	Run(t.Context(), p, store, 0)
	if best, _ := store.Best(); len(best[0]) != 6 || len(best[1]) != 1 {
		t.Errorf("one robot can take every sample in one round, but the routes are %v", best)
	}
}

// square returns sites and 40 targets in a unit square, with robots at one base that differ in sample mass and budget.
func square(seed uint64, sites, robots int, sampleMass, energy float64, unload bool) *problem.Problem {
	random := rand.New(rand.NewPCG(seed, 1))
	p := &problem.Problem{Names: make([]string, sites), Room: slices.Repeat([]int{3}, sites)}
	points, places := make([]geo.Point, sites+40), make([]travel.Place, sites+40)
	for i := range points {
		points[i] = geo.Point{X: random.Float64(), Y: random.Float64()}
		places[i] = travel.Place{X: points[i].X, Y: points[i].Y}
	}
	p.Places, p.Objective = points[:sites], objective.Sum{gp.NewModel(gp.Kernel{Variance: 1, Length: 0.2}, 0.05, points[:sites], points[sites:], slices.Repeat([]float64{1}, 40))}
	network, none := travel.NewOpen(places[:sites], 0), math.Inf(1)
	for i := range robots {
		p.Robots = append(p.Robots, problem.Robot{
			Network: network, Mass: 1, SampleMass: sampleMass * (1 + 0.3*float64(i)), MaxSamples: 3,
			Energy: energy * (1 + 0.1*float64(i)), Distance: none, Payload: none, Time: none,
		})
	}
	if unload {
		p.Unload = make([]bool, sites)
		p.Unload[0] = true
	}
	return p
}

// BenchmarkProof proves three problems of each kind from nothing, and reports the mean time for one.
func BenchmarkProof(b *testing.B) {
	const problems = 3
	for _, kind := range []struct {
		name               string
		sites, robots      int
		sampleMass, energy float64
		unload             bool
	}{
		{"2 on 15, heavy", 15, 2, 0.5, 3.5, false},
		{"2 on 15, light", 15, 2, 0.01, 1.5, false},
		{"3 on 15", 15, 3, 0.5, 3.5, false},
		{"4 on 20", 20, 4, 0.5, 2.5, false},
		{"3 on 15, unloading", 15, 3, 1, 4, true},
		{"1 on 12, unloading", 12, 1, 1, 6, true},
	} {
		b.Run(kind.name, func(b *testing.B) {
			for b.Loop() {
				for seed := range uint64(problems) {
					p := square(seed, kind.sites, kind.robots, kind.sampleMass, kind.energy, kind.unload)
					store := incumbent.New(p)
					if Run(b.Context(), p, store, 0); !store.Proven() {
						b.Errorf("seed %d is not proven", seed)
					}
				}
			}
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N*problems), "s/proof")
		})
	}
}
