package reach_test

import (
	"math"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/reach"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
)

func TestNoRouteTakesMoreThanIsInReach(t *testing.T) {
	limited := 0
	for seed := range uint64(testkit.Seeds(300)) {
		p := testkit.Random(seed, 2+int(seed%4), seed%2 == 0)
		costs := reach.Of(p, &p.Robots[0])
		for _, route := range testkit.Routes(p, 0) {
			for site, count := range (problem.Solution{route}).Counts(p.Sites()) {
				most := costs.MostSamples(&p.Robots[0], site, p.MostSamples(0, site))
				if count > max(most, 0) {
					t.Fatalf("seed %d: %v takes %d samples at site %d, where %d are in reach", seed, route, count, site, most)
				}
				if most < p.MostSamples(0, site) {
					limited++
				}
			}
		}
	}
	if limited < 100 {
		t.Errorf("the reach limited a site only %d times", limited)
	}
}

func TestConnectFindsAWayToTheEndIfThereIsOne(t *testing.T) {
	for seed := range uint64(testkit.Seeds(400)) {
		p := testkit.Random(seed, 2+int(seed%4), seed%2 == 0)
		p.MaxSamples, p.Required, p.MinSpacing = nil, nil, 0
		least := math.Inf(1)
		for _, route := range testkit.Routes(p, 0) {
			least = min(least, p.Trace(problem.Solution{route}).Final(0).Energy)
		}
		route, err := reach.Connect(t.Context(), p, &p.Robots[0], []problem.Stop{{Site: p.Robots[0].End}})
		if err != nil || (route == nil) != math.IsInf(least, 1) {
			t.Fatalf("seed %d: got %v, %v; exhaustive search needs the energy %v", seed, route, err, least)
		}
		if route == nil {
			continue
		}
		if trace := p.Trace(problem.Solution{route}); !trace.Valid() || !problem.Within(trace.Final(0).Energy, least) {
			t.Errorf("seed %d: %v needs %v and breaks %v; %v would do", seed, route, trace.Final(0).Energy, trace.Breaches, least)
		}
	}
}

func TestFitting(t *testing.T) {
	for _, c := range []struct {
		space, size float64
		want        int
	}{{-1, 1, -1}, {0, 0, 5}, {2.5, 1, 2}, {9, 1, 5}, {math.Inf(1), 1, 5}} {
		if got := reach.Fitting(c.space, c.size, 5); got != c.want {
			t.Errorf("%d of size %v fit in %v, want %d", got, c.size, c.space, c.want)
		}
	}
}
