package solve

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve/bound"
	"github.com/lipp-planner/lipp/internal/solve/exact"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/solve/sets"
	"github.com/lipp-planner/lipp/internal/travel"
)

// counted returns a survey of sites scattered over the unit square, with 100 targets and energy to spare.
func counted(sites, samples, fields int) *problem.Problem {
	random, p := rand.New(rand.NewPCG(1, uint64(sites))), testkit.Grid(10)
	targets, places := p.Places, make([]travel.Place, sites)
	p.Places, p.Names, p.Room, p.MaxSamples = nil, make([]string, sites), slices.Repeat([]int{1}, sites), &samples
	for v := range places {
		places[v] = travel.Place{X: random.Float64(), Y: random.Float64()}
		p.Places = append(p.Places, geo.Point{X: places[v].X, Y: places[v].Y})
	}
	weights := p.Objective[0].TargetWeights()
	p.Objective, p.Robots[0].Network, p.Robots[0].Energy = objective.Sum{}, travel.NewOpen(places, 0), 1000
	for field := range fields {
		kernel := gp.Kernel{Shape: gp.Exponential, Variance: 1, Length: 0.2 + 0.05*float64(field)}
		p.Objective = append(p.Objective, gp.NewModel(kernel, 0.15, p.Places, targets, weights))
	}
	return p
}

// BenchmarkCountedProof plans a number of samples on all cores, for at most a minute.
func BenchmarkCountedProof(b *testing.B) {
	for _, size := range [][2]int{{14, 10}, {30, 8}, {40, 10}, {60, 12}} {
		b.Run(fmt.Sprintf("%d of %d", size[1], size[0]), func(b *testing.B) {
			for b.Loop() {
				result, err := Run(b.Context(), counted(size[0], size[1], 1), Options{Deadline: time.Now().Add(time.Minute)})
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(100*(1-result.Bound/result.Variance), "%gap")
			}
		})
	}
}

// BenchmarkNodes times 1,000 nodes of each search on one thread, at ten times the sites and with three fields.
func BenchmarkNodes(b *testing.B) {
	const nodes = 1000
	for _, size := range [][2]int{{25, 1}, {250, 1}, {25, 3}, {250, 3}} {
		p := counted(size[0], 10, size[1])
		good, err := Run(b.Context(), p, Options{Method: Heuristic, Work: 1000})
		if err != nil {
			b.Fatal(err)
		}
		for _, search := range []string{"routes", "sets"} {
			b.Run(fmt.Sprintf("%s/%d sites/%d fields", search, size[0], size[1]), func(b *testing.B) {
				explored := int64(0)
				for b.Loop() {
					store := incumbent.New(p)
					store.Offer(good.Solution)
					if routes := exact.New(b.Context(), p, store, 0).Worker(); search == "routes" {
						explored += routes.Run(b.Context(), nodes)
					} else {
						explored += sets.New(b.Context(), p, store, 0).Worker(routes.Route).Run(b.Context(), nodes)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(explored), "µs/node")
			})
		}
	}
}

// BenchmarkCountedBound times the bound without a search, for 20 samples, and gives it as a share of a good plan's variance.
func BenchmarkCountedBound(b *testing.B) {
	for _, sites := range []int{40, 400, 4000} {
		b.Run(fmt.Sprint(sites, " sites"), func(b *testing.B) {
			p := counted(sites, 20, 1)
			good, err := Run(b.Context(), p, Options{Method: Heuristic, Work: 1000})
			if err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				store := incumbent.New(p)
				bound.Run(b.Context(), p, store)
				b.ReportMetric(store.Bound()/good.Variance, "share")
			}
		})
	}
}

// BenchmarkPrecision seeks the fewest samples that take 40% off the variance, with a fixed amount of work.
func BenchmarkPrecision(b *testing.B) {
	for _, sites := range []int{30, 300, 3000} {
		b.Run(fmt.Sprint(sites, " sites"), func(b *testing.B) {
			p := counted(sites, math.MaxInt32, 1)
			for b.Loop() {
				result, err := Run(b.Context(), p, Options{Precision: 0.6 * p.Objective.Prior(), Work: 20_000})
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(result.Solution.Samples()), "samples")
				b.ReportMetric(float64(result.FewestSamples), "proven-fewest")
			}
		})
	}
}
