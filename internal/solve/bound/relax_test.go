package bound

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
)

func TestEveryRouteKeepsEveryBudget(t *testing.T) {
	tight := 0
	for seed := range uint64(testkit.Seeds(300)) {
		p := testkit.Mix(testkit.Random(seed, 2+int(seed%5), seed%2 == 0), seed, testkit.AllKeys)
		random := rand.New(rand.NewPCG(seed, 2))
		s, routes := newSurvey(t.Context(), p), testkit.Routes(p, 0)
		if seed%3 == 0 {
			s.members[0].costs = s.roughSpacings(p.Robots[0].Network)
		}
		budgets := map[problem.Rule]budget{problem.RuleTotal: s.countBudget()}
		for _, kind := range s.limits() {
			budgets[kind] = s.budget(kind, profile{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()})
		}
		for kind, b := range budgets {
			for _, route := range routes {
				if !p.Trace(problem.Solution{route}).Valid() {
					continue
				}
				counts, used := problem.Solution{route}.Counts(p.Sites()), 0.0
				for i, site := range s.Sites {
					if counts[site] > 0 {
						used += b.charges[i].Fixed + b.charges[i].PerSample*float64(counts[site])
					}
				}
				if !(used <= b.spare*(1+1e-12)) {
					t.Fatalf("seed %d: by %s the route %v uses %v of %v", seed, kind, route, used, b.spare)
				}
				if used > 0.8*b.spare {
					tight++
				}
			}
		}
	}
	if tight < 100 {
		t.Errorf("only %d routes came near a budget", tight)
	}
}

func checkBounds(t *testing.T, seed uint64, p *problem.Problem, optimum float64, radial bool) (share float64) {
	t.Helper()
	store := incumbent.New(p)
	if s := newSurvey(t.Context(), p); radial && len(s.Sites) > 0 && !slices.Contains(s.Most, 0) {
		raiseRadial(t.Context(), s, store)
	} else {
		Run(t.Context(), p, store)
	}
	if !testkit.AtMost(p, store.Bound(), optimum) {
		t.Errorf("seed %d: the bound is %v, the optimum %v", seed, store.Bound(), optimum)
	}
	return store.Bound() / optimum
}

func TestBoundsStayBelowTheOptimum(t *testing.T) {
	for _, c := range []struct {
		name           string
		seeds          int
		radial         bool
		leastMeanShare float64
	}{{"dense", 400, false, 0.8}, {"radial", 40, true, 0.2}} {
		t.Run(c.name, func(t *testing.T) {
			sum, count := 0.0, 0.0
			for seed := range uint64(testkit.Seeds(c.seeds)) {
				p := testkit.Mix(testkit.Random(seed, 2+int(seed%5), seed%2 == 0), seed, testkit.AllKeys)
				if solution, optimum := testkit.Exhaustive(p); solution != nil && optimum > 0 {
					sum, count = sum+checkBounds(t, seed, p, optimum, c.radial), count+1
				}
			}
			if !(sum/count > c.leastMeanShare) {
				t.Errorf("the bound is only %.2f of the optimum on average", sum/count)
			}
		})
	}
}

func TestBoundsHoldForTeamsThatUnloadAndHandOver(t *testing.T) {
	checked := 0
	for seed := range uint64(testkit.Seeds(120)) {
		p := testkit.RandomTeam(seed, testkit.Team{Sites: 4, Robots: 2, Strict: seed%2 == 0, Unload: seed%3 == 1, HandOvers: seed%6 == 2})
		testkit.Mix(p, seed, testkit.AllKeys)
		if _, optimum := testkit.ExhaustiveTeam(p); !math.IsNaN(optimum) && !math.IsInf(optimum, 1) {
			checkBounds(t, seed, p, optimum, false)
			checked++
		}
	}
	if checked < 40 {
		t.Errorf("only %d teams were checked", checked)
	}
}

// The margin that is taken off the radial bound must dwarf the error of the test functions' integrals.
func TestTestFunctionsAreExactWellWithinTheMargin(t *testing.T) {
	for shape := range gp.ShapeNames {
		kernel := gp.Kernel{Shape: gp.Shape(shape), Variance: 2, Length: 3}
		for level := range testLevels {
			density := testDensity(kernel, level)
			p, fine := newTestFunction(kernel, density, 1e-4), fittedRings(kernel, density, testAngles)
			fine.cosines = halfRing(8 * testAngles)
			if norm := fine.squaredNorm(); math.Abs(norm/p.norm-1) > integrationMargin/5 || math.Abs(fine.at(0)/p.peak-1) > integrationMargin/10 {
				t.Errorf("%v level %d: norm %v and peak %v, or %v and %v with finer steps", kernel.Shape, level, p.norm, p.peak, norm, fine.at(0))
			}
			for distance := 1e-3; distance < 30; distance *= 1.07 {
				if h := fine.at(distance); h*h > (p.above(distance)+p.tail)*(1+integrationMargin/5) {
					t.Errorf("%v level %d: h² at %v is %v, above the table's %v", kernel.Shape, level, distance, h*h, p.above(distance)+p.tail)
				}
			}
		}
	}
}

func TestTheSpectrumTightensACountOfSamplesWithLittleNoise(t *testing.T) {
	p := testkit.Grid(6)
	p.Objective = objective.Sum{gp.NewModel(gp.Kernel{Shape: gp.Matern52, Variance: 1, Length: 0.25}, 0.01, p.Places, p.Places, p.Objective[0].TargetWeights())}
	p.MaxSamples = new(2)
	optimum := math.Inf(1)
	for pair := range 36 * 36 {
		solution := problem.Solution{{{Site: pair / 36, Samples: 1}, {Site: pair % 36, Samples: 1}}}
		optimum = min(optimum, p.Objective.Posterior(solution.Counts(36)))
	}
	s := newSurvey(t.Context(), p)
	d := newDense(t.Context(), s)
	d.sweepsLeft = mostSweeps
	plain, _ := d.solve(t.Context(), s.budget(problem.RuleEnergy, profile{}))
	if share := checkBounds(t, 0, p, optimum, false); 1-share > (1-plain/optimum)/2 {
		t.Errorf("the bound is %.2f of the optimum, and %.2f without the spectrum", share, plain/optimum)
	}
}
