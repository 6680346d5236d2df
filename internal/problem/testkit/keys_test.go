package testkit

import (
	"math"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem"
)

func TestBothExhaustiveSearchesAndTheEvaluatorAgreeOnAllKeys(t *testing.T) {
	solved := 0
	for seed := range uint64(Seeds(200)) {
		p := Mix(Random(seed, 4, seed%3 == 0), seed, AllKeys)
		alone, least := Exhaustive(p)
		_, asTeam := ExhaustiveTeam(p)
		if !Same(p, least, asTeam) {
			t.Fatalf("seed %d: %v for one robot, %v for a team of one", seed, least, asTeam)
		}
		if alone != nil {
			solved++
		}
		for _, route := range Routes(p, 0) {
			solution := problem.Solution{route}
			if traced := p.Trace(solution); traced.Valid() != Allowed(p, solution.Counts(p.Sites())) {
				t.Fatalf("seed %d: %v has the breaches %v", seed, route, traced.Breaches)
			}
		}
	}
	if solved < Seeds(200)/3 {
		t.Errorf("only %d problems have a solution", solved)
	}
}

func TestExhaustiveTeamsAreValidWithAllKeys(t *testing.T) {
	for seed := range uint64(Seeds(150)) {
		p := Mix(RandomTeam(seed, Team{Sites: 3, Robots: 2, Strict: seed%4 == 0, Unload: seed%3 == 0, HandOvers: seed%2 == 1}), seed, AllKeys)
		if best, least := ExhaustiveTeam(p); best != nil {
			if got := p.Evaluate(best); !got.Valid() || math.Abs(got.Variance-least) > 1e-9*p.Objective.Prior() {
				t.Fatalf("seed %d: variance %v, not %v, with the breaches %v", seed, got.Variance, least, got.Breaches)
			}
		}
	}
}
