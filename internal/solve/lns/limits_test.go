package lns

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/solve/tidy"
	"github.com/lipp-planner/lipp/internal/solve/ways"
)

// The budget is what a tidied tour of the required sites needs, so that there is no room for a poor one.
func TestFindsAPlanWhenRequiredSitesTakeUpTheBudget(t *testing.T) {
	for _, c := range []struct{ sites, required, robots int }{{60, 12, 1}, {150, 40, 1}, {900, 60, 1}, {150, 36, 3}} {
		p := kinds[0].problem(c.sites)
		p.Required, p.Robots[0].Energy = make([]bool, c.sites), math.Inf(1)
		var team []problem.Robot
		for robot := range c.robots {
			route := problem.Route{{}}
			for site := 1 + robot; site <= c.required; site += c.robots {
				route = append(route, problem.Stop{Site: site, Samples: 1})
			}
			tour := tidy.Solution(p, problem.Solution{append(route, problem.Stop{})}, tidy.Options{})
			team = append(team, p.Robots[0])
			team[robot].Energy = 1.01 * p.Trace(tour).Final(0).Energy
		}
		for site := range c.required {
			p.Required[site+1] = true
		}
		if p.Robots = team; math.IsInf(solved(t, p, 1, 0).Variance(), 1) {
			t.Errorf("no first plan for %+v", c)
		}
	}
}

// With energy to spare only the set of sites matters, so the best of all sets is the optimum.
func TestChoosesTheBestSetWhenTheCountBinds(t *testing.T) {
	const sites, count = 26, 4
	for seed := range uint64(6) {
		p := kinds[0].problem(sites + int(seed))
		model(p).Kernel.Length, p.MaxSamples, p.MinSpacing = 0.25, new(count), 0.3*float64(seed%2)
		p.Room, p.Robots[0].Energy = slices.Repeat([]int{1}, p.Sites()), []float64{1e3, math.Inf(1)}[seed/3]
		if seed%3 == 0 {
			testkit.WithTrips(p, 3)
		}
		least, counts := math.Inf(1), make([]int, p.Sites())
		var choose func(from, left int)
		choose = func(from, left int) {
			if left == 0 && testkit.Allowed(p, counts) {
				least = min(least, p.Objective.Posterior(counts))
			}
			for site := from; site < len(counts) && left > 0; site++ {
				counts[site] = 1
				choose(site+1, left-1)
				counts[site] = 0
			}
		}
		if choose(0, count); !testkit.Same(p, solved(t, p, seed, 500).Variance(), least) {
			t.Errorf("seed %d: the plan leaves %v, the best set %v", seed, solved(t, p, seed, 500).Variance(), least)
		}
	}
}

func TestAFirstPlanIsWorthDriving(t *testing.T) {
	ended, cancel := context.WithTimeout(t.Context(), -time.Second)
	defer cancel()
	for _, k := range kinds {
		p := k.problem(200)
		p.Robots[0].Energy /= 2
		first, w := incumbent.New(p), New(ended, p, ways.New(t.Context(), p)).Worker(1)
		w.Run(ended, first, Effort{Steps: 1 << 40})
		if share := (first.Prior() - first.Variance()) / (first.Prior() - solved(t, p, 2, 1000).Variance()); !(share >= 0.8) {
			t.Errorf("%s: the first plan has %.0f%% of a later one's reduction", k.name, 100*share)
		}
	}
}

// BenchmarkFields times a step with one field and with three.
func BenchmarkFields(b *testing.B) {
	for _, sites := range []int{150, 2000} {
		for _, name := range []string{"level", "threeFields"} {
			b.Run(fmt.Sprintf("sites=%d/%s", sites, name), func(b *testing.B) {
				const steps = 5000
				p := kinds[slices.IndexFunc(kinds, func(k kind) bool { return k.name == name })].problem(sites)
				w, store := started(b, p), incumbent.New(p)
				for b.Loop() {
					w.Run(b.Context(), store, Effort{Steps: steps})
				}
				b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*steps), "µs/step")
			})
		}
	}
}
