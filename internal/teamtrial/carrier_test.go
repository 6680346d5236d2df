package teamtrial

import (
	"testing"

	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
)

func TestHandOversLowerTheCarrierExamplesVariance(t *testing.T) {
	m, err := mission.Load("../../examples/carrier.yaml")
	if err != nil {
		t.Fatal(err)
	}
	with := planned(t, compiled(t, m), solve.Options{Work: 10_000, Method: solve.Heuristic})
	m.HandOvers = false
	without := planned(t, compiled(t, m), solve.Options{Work: 1_000_000})
	t.Logf("variance %.4g with hand-overs, %.4g without", with.Variance, without.Variance)
	if !without.Proven || with.Variance > 0.75*without.Variance {
		t.Errorf("hand-overs leave %v; the best plan without them leaves %v (proven: %t)", with.Variance, without.Variance, without.Proven)
	}
}
