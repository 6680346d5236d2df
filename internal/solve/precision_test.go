package solve

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
)

func TestPrecisionTakesTheFewestSamplesOfExhaustiveSearch(t *testing.T) {
	outcomes := map[bool]int{}
	for seed := range uint64(testkit.Seeds(250)) {
		p := testkit.Mix(testkit.Random(seed, 2+int(seed%4), seed%5 == 0), seed, testkit.AllKeys)
		least, variances := map[int]float64{}, []float64{} // least is by the number of samples
		for _, route := range testkit.Routes(p, 0) {
			if evaluation, count := p.Evaluate(problem.Solution{route}), (problem.Solution{route}).Samples(); evaluation.Valid() {
				if old, known := least[count]; !known || evaluation.Variance < old {
					least[count] = evaluation.Variance
				}
				variances = append(variances, evaluation.Variance)
			}
		}
		if len(variances) == 0 {
			continue
		}
		random := rand.New(rand.NewPCG(seed, 7))
		wanted, fewest := testkit.Pick(random, variances...)*testkit.Pick(random, 1.0001, 1.0001, 0.7)+1e-6*p.Objective.Prior(), math.MaxInt
		for count, variance := range least {
			if variance <= wanted {
				fewest = min(fewest, count)
			}
		}
		result, err := Run(t.Context(), p, Options{Precision: wanted, Threads: 1 + int(seed%2)})
		infeasible, is := errors.AsType[*Infeasible](err)
		switch outcomes[is]++; {
		case is != (fewest == math.MaxInt), is && (infeasible.Wanted != wanted || infeasible.Least <= wanted):
			t.Errorf("seed %d: got %+v, where %d samples reach %v", seed, err, fewest, wanted)
		case is:
		case !result.Proven || result.FewestSamples != fewest || result.Solution.Samples() != fewest || !testkit.Same(p, result.Variance, least[fewest]):
			t.Errorf("seed %d: got %+v, %v; %d samples reach %v", seed, result, err, fewest, least[fewest])
		}
	}
	if outcomes[true] < 15 || outcomes[false] < 100 {
		t.Errorf("the outcomes are too one-sided: %v", outcomes)
	}
}

func TestPrecisionClaimsNoMoreThanIsKnown(t *testing.T) {
	p := testkit.Grid(12)
	best, err := Run(t.Context(), p, Options{Work: 1000})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		share   float64
		reached bool
	}{{1.6, true}, {0.85, false}} {
		wanted := c.share * best.Variance
		result, err := Run(t.Context(), p, Options{Precision: wanted, Work: 1500})
		count := result.Solution.Samples()
		if err != nil || result.Proven || result.Stopped != ByWork || (result.Variance <= wanted) != c.reached ||
			c.reached && (count >= best.Solution.Samples() || result.FewestSamples > count) {
			t.Errorf("for %v: got %d samples, %+v, %v", wanted, count, result, err)
		}
	}
}
