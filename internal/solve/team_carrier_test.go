package solve_test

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
	without := planned(t, compiled(t, m), solve.Options{Work: 5000})
	if with.Variance > 0.75*without.Bound {
		t.Errorf("hand-overs leave %v, and the bound on all plans without them is %v", with.Variance, without.Bound)
	}
}
