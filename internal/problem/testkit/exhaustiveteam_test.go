package testkit

import (
	"testing"
)

func TestExhaustiveSearchesAgreeOnOneRobot(t *testing.T) {
	for seed := range uint64(200) {
		p := Random(seed, 4, seed%2 == 0)
		_, want := Exhaustive(p)
		if _, got := ExhaustiveTeam(p); got != want {
			t.Errorf("seed %d: the team search finds %v, the search for one robot %v", seed, got, want)
		}
	}
}

// The evaluator and exhaustive search state the model independently, so each checks the other.
func TestEvaluatorAcceptsExhaustiveTeams(t *testing.T) {
	for _, kind := range []Team{
		{Sites: 5, Robots: 1, Unload: true},
		{Sites: 4, Robots: 2, Unload: true},
		{Sites: 3, Robots: 2, HandOvers: true},
		{Sites: 3, Robots: 2, Unload: true, HandOvers: true},
	} {
		helped := 0
		for seed := range uint64(45) {
			kind.Strict = seed%3 == 0
			p := RandomTeam(seed, kind)
			solution, variance := ExhaustiveTeam(p)
			if solution == nil {
				continue
			}
			if evaluation := p.Evaluate(solution); !evaluation.Valid() || evaluation.Variance != variance {
				t.Errorf("%+v, seed %d: variance %v against %v, breaches %v", kind, seed, evaluation.Variance, variance, evaluation.Breaches)
			}
			if p.HandOvers {
				p.HandOvers = false
			} else {
				p.Unload = nil
			}
			if _, without := ExhaustiveTeam(p); variance < without {
				helped++
			}
		}
		if helped == 0 {
			t.Errorf("%+v: unloading or hand-overs never lowered the variance", kind)
		}
	}
}
