package lipp_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// scattered returns a round trip over seeded sites and targets in a square of 1 km, with a field of the given length.
func scattered(seed uint64, sites, targets int, length, budget float64) *mission.Mission {
	random := rand.New(rand.NewPCG(seed, uint64(sites)))
	m := &mission.Mission{
		Field:  mission.Field{Kernel: "matern32", Variance: 1, LengthScale: length, NoiseVariance: 0.1},
		Robots: []mission.Robot{{Start: "0", Mass: 40, SampleMass: 1, MaxSamplesPerSite: 2, EnergyBudget: budget}},
	}
	for i := range sites {
		m.Sites = append(m.Sites, mission.Site{ID: strconv.Itoa(i), X: 1000 * random.Float64(), Y: 1000 * random.Float64()})
	}
	for range targets {
		m.Targets = append(m.Targets, mission.Target{X: 1000 * random.Float64(), Y: 1000 * random.Float64(), Weight: 1})
	}
	return m
}

// BenchmarkProofs times proofs on 20 seeded missions of each kind, with 10 s allowed for each.
func BenchmarkProofs(b *testing.B) {
	scenario := func(sites int, density, sampleMass float64, rules mission.Rules) func(int) *mission.Mission {
		return func(number int) *mission.Mission {
			m := lipp.Scenario{Number: number, Sites: sites, Density: density}.Mission(sampleMass, 2)
			m.Rules = rules
			return m
		}
	}
	for _, kind := range []struct {
		name    string
		mission func(number int) *mission.Mission
	}{
		{"paper30", scenario(30, 0.15, 0.001, mission.Strict)},
		{"light100", scenario(100, 1, 0.001, mission.Free)},
		{"heavy100", scenario(100, 1, 0.5, mission.Free)},
		{"counted30", func(number int) *mission.Mission {
			m := scattered(uint64(number), 30, 100, 150, 1e7)
			m.MaxSamples, m.Robots[0].MaxSamplesPerSite = new(12), 1
			return m
		}},
	} {
		b.Run(kind.name, func(b *testing.B) {
			var times []float64
			proven := 0
			for b.Loop() {
				for number := 1; number <= 20; number++ {
					m, began := kind.mission(number), time.Now()
					made, err := lipp.Solve(b.Context(), m, lipp.Options{TimeLimit: 10 * time.Second})
					if err != nil {
						b.Fatal(err)
					}
					if times = append(times, time.Since(began).Seconds()*1000); made.Status == plan.Optimal {
						proven++
					}
				}
			}
			slices.Sort(times)
			b.ReportMetric(100*float64(proven)/float64(len(times)), "%proven")
			b.ReportMetric(times[len(times)/2], "median-ms")
			b.ReportMetric(times[len(times)-1], "worst-ms")
		})
	}
}

// BenchmarkLarge reports how good a plan is after 1 s and after 10 s.
func BenchmarkLarge(b *testing.B) {
	for _, sites := range []int{1000, 10000} {
		for _, limit := range []time.Duration{time.Second, 10 * time.Second} {
			b.Run(fmt.Sprintf("%d/%s", sites, limit), func(b *testing.B) {
				m := scattered(1, sites, 1000, 100, 400_000)
				for b.Loop() {
					made, err := lipp.Solve(b.Context(), m, lipp.Options{TimeLimit: limit})
					if err != nil {
						b.Fatal(err)
					}
					b.ReportMetric(100*(1-made.PosteriorVariance/made.PriorVariance), "%reduction")
					b.ReportMetric(100*made.Gap, "%gap")
					b.ReportMetric(100*made.SureShare(), "%sure")
				}
			})
		}
	}
}
