package exact_test

import (
	"math"
	"testing"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/paper/study"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/internal/solve/exact"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/mission"
)

// BenchmarkProof times the proof alone, on one thread, given the optimal plan.
func BenchmarkProof(b *testing.B) {
	for _, kind := range []struct {
		name                        string
		sites                       int
		density, sampleMass, energy float64
	}{
		{"sparse30", 30, 0.15, 0.001, 2},
		{"sparse100", 100, 0.15, 0.1, 2.5},
		{"full40-heavy", 40, 1, 0.1, 3},
		{"full100-light", 100, 1, 0.001, 2},
	} {
		b.Run(kind.name, func(b *testing.B) {
			m := study.Scenario{Seed: 1, Number: 1, Sites: kind.sites, Density: kind.density}.Mission(kind.sampleMass, kind.energy)
			if kind.density == 1 {
				m.Rules, m.Edges = mission.Free, nil
			}
			p, err := compile.Problem(b.Context(), m)
			if err != nil {
				b.Fatal(err)
			}
			best, err := solve.Run(b.Context(), p, solve.Options{})
			if err != nil {
				b.Fatal(err)
			}
			b.ReportAllocs()
			nodes := int64(0)
			for b.Loop() {
				store := incumbent.New(p)
				store.Offer(best.Solution)
				nodes = exact.New(b.Context(), p, store, 0).Worker().Run(b.Context(), math.MaxInt64)
			}
			b.ReportMetric(float64(nodes), "nodes/op")
		})
	}
}
