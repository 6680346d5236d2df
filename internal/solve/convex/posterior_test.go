package convex

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
)

// wholePrior returns the prior at all of a problem's sites, for three samples each, and their slots.
func wholePrior(t *testing.T, p *problem.Problem) (*Prior, []int16) {
	t.Helper()
	sites, slots := make([]int, p.Sites()), make([]int16, p.Sites())
	for v := range sites {
		sites[v], slots[v] = v, int16(v)
	}
	return NewPrior(t.Context(), p.Objective, sites, slices.Repeat([]int16{3}, len(sites))), slots
}

// recount gives a random site a random count, in q and in counts.
func recount(q *Posterior, prior *Prior, counts []int, random *rand.Rand) {
	slot, count := random.IntN(len(q.Sites)), random.IntN(4)
	v := q.Sites[slot]
	q.Update(func(u Update) { u.Shift(slot, prior.Levels[v][count]-prior.Levels[v][counts[v]]) })
	counts[v] = count
}

// The updates, the diagonal and the folded targets must all leave the variance of whole counts as the evaluator has it.
// Only repeats with several fields may get a lower one.
func TestUpdatesAgreeWithTheEvaluator(t *testing.T) {
	withDiagonal := 0
	for seed := range uint64(300) {
		n := 3 + int(seed%30)
		p, random := testkit.Mix(testkit.Random(seed, n, false), seed, testkit.FieldKeys), rand.New(rand.NewPCG(seed, 3))
		prior, slots := wholePrior(t, p)
		if prior.Fragile {
			continue
		}
		if prior.Levels[0][2] < 1.9*prior.Levels[0][1] {
			withDiagonal++
		}
		q, counts := &Posterior{}, make([]int, n)
		q.Reset(prior, slots)
		for step := range 80 {
			recount(q, prior, counts, random)
			if want := p.Objective.Posterior(counts); q.Variance-want > 1e-10*prior.Variance ||
				want-q.Variance > 1e-10*prior.Variance && (len(p.Objective) == 1 || slices.Max(counts) <= 1) {
				t.Fatalf("seed %d step %d: variance %v, want %v", seed, step, q.Variance, want)
			}
			if step%20 == 19 {
				q.keepOnly(slots[len(q.Sites)/3 : len(q.Sites)])
				child := &Posterior{}
				child.Follow(q)
				q = child
			}
		}
	}
	if withDiagonal < 20 {
		t.Errorf("only %d fields had a diagonal", withDiagonal)
	}
}

// Followers write into their ancestors' memory, so each must leave what its parent and siblings read as it was.
func TestFollowersLeaveTheirParentsWhole(t *testing.T) {
	const n = 70
	for seed := range uint64(20) {
		p, random := testkit.Random(seed, n, false), rand.New(rand.NewPCG(seed, 5))
		prior, slots := wholePrior(t, p)
		if prior.Fragile {
			continue
		}
		levels := make([]Posterior, 7)
		var dive func(depth int, counts []int)
		dive = func(depth int, counts []int) {
			q := &levels[depth]
			for range random.IntN(5 * len(q.Sites)) {
				recount(q, prior, counts, random)
			}
			if want := p.Objective.Posterior(counts); math.Abs(q.Variance-want) > 1e-8*prior.Variance {
				t.Fatalf("seed %d depth %d: variance %v, want %v", seed, depth, q.Variance, want)
			}
			q.keepOnly(slots[random.IntN(3*len(q.Sites)/4+1):len(q.Sites)])
			for child := 0; child < 2 && depth+1 < len(levels); child++ {
				levels[depth+1].Follow(q)
				dive(depth+1, slices.Clone(counts))
			}
		}
		for range 2 {
			levels[0].Reset(prior, slots)
			dive(0, make([]int, n))
		}
	}
}

func TestBalanceIsTheBestPointOfACurve(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for range 500 {
		nugget, own, slope := random.Float64(), random.Float64(), random.Float64()
		curve, charge := Curve{}, Charge{Fixed: random.Float64() / 5, PerSample: random.Float64() / 10}
		for count := range 4 {
			curve = append(curve, float64(count)/(0.5+float64(count)*nugget))
		}
		net := func(precision float64) float64 {
			return slope*precision/(1+precision*own) - curve.At(precision, charge).Under(charge)
		}
		best := curve.Balance(0, slope, own, charge)
		for share := 0.0; share <= 1; share += 0.01 {
			if other := share * curve[3]; net(other) > net(best)+1e-12 {
				t.Fatalf("%+v: %v gains %v, more than the %v of %v", curve, other, net(other), net(best), best)
			}
		}
	}
}

// A fit often gives a nugget and no noise. The nugget must then stand in for the noise, or no multiplier bounds anything.
func TestANuggetWithoutNoiseLeavesAUsableRelaxation(t *testing.T) {
	for _, side := range []int{5, 18} {
		p := testkit.Grid(side)
		field := p.Objective[0].Structure()
		model := gp.NewModel(field.Kernel, 0, p.Places, p.Places, p.Objective[0].TargetWeights())
		model.Nugget = 0.2
		spots := []gp.Spot{{Point: p.Places[3], Count: 1}, {Point: geo.Point{X: 0.33, Y: 0.71}, Count: 1}}
		kriging, err := gp.Krige(t.Context(), gp.Evidence{Kernel: model.Kernel, Nugget: model.Nugget, Noise: model.Noise, Measured: spots})
		if err != nil || kriging.Condition(t.Context(), model) != nil {
			t.Fatal("the field cannot be conditioned", err)
		}
		p.Objective = objective.Sum{model}
		prior, slots := wholePrior(t, p)
		if prior.Fragile || prior.Noiseless {
			t.Fatalf("side %d: fragile %v, noiseless %v", side, prior.Fragile, prior.Noiseless)
		}
		q, counts, random := &Posterior{}, make([]int, p.Sites()), rand.New(rand.NewPCG(1, 1))
		q.Reset(prior, slots)
		for range 100 {
			recount(q, prior, counts, random)
		}
		if want := p.Objective.Posterior(counts); math.Abs(q.Variance-want) > 1e-11*prior.Variance {
			t.Errorf("side %d: variance %v, want %v", side, q.Variance, want)
		}
	}
}

func TestATruncatedPriorWithItsCreditIsBelowEveryPlan(t *testing.T) {
	closest := 0
	for seed := range uint64(testkit.Seeds(300)) {
		p, random := testkit.Mix(testkit.Random(seed, 3+int(seed%12), false), seed, testkit.FieldKeys), rand.New(rand.NewPCG(seed, 6))
		prior, _ := wholePrior(t, p)
		spectrum := NewSpectrum(t.Context(), prior)
		for try := 0; spectrum != nil && try < 20; try++ {
			truncated, credit := spectrum.Truncated(random.IntN(spectrum.Patterns()))
			counts, ranges, samples := make([]int, p.Sites()), make([]Range, p.Sites()), 0
			for range 1 + random.IntN(3) {
				v := random.IntN(p.Sites())
				counts[v], samples = counts[v]+1, samples+1
				ranges[v].Precision = prior.Levels[v][counts[v]]
			}
			var q Posterior
			q.Rebuild(truncated, ranges)
			bound, variance := q.Variance-credit*float64(samples), p.Objective.Posterior(counts)
			if !testkit.AtMost(p, bound, variance) {
				t.Fatalf("seed %d: the bound for %v is %v, its variance %v", seed, counts, bound, variance)
			}
			if q.Variance > variance && bound > 0.95*variance {
				closest++
			}
		}
	}
	if closest < 100 {
		t.Errorf("only %d bounds needed their credit and came close", closest)
	}
}

func TestCompletionsFindTheLeastVarianceOfAllSets(t *testing.T) {
	const n = 6
	checked := 0
	for seed := range uint64(testkit.Seeds(200)) {
		p, random := testkit.Mix(testkit.Random(seed, n, false), seed, testkit.FieldKeys), rand.New(rand.NewPCG(seed, 8))
		prior := NewConcavePrior(t.Context(), p.Objective, []int{0, 1, 2, 3, 4, 5}, slices.Repeat([]int16{3}, n))
		for _, levels := range prior.Levels {
			if levels[2] > 2*levels[1] {
				t.Fatalf("seed %d: the levels %v are not concave", seed, levels)
			}
		}
		if prior.Fragile {
			continue
		}
		ranges, counts, spare := make([]Range, n), make([]int, n), random.IntN(6)
		for v := range ranges {
			counts[v] = random.IntN(3) / 2
			ranges[v] = Range{Precision: random.Float64(), Low: int16(counts[v]), High: int16(counts[v] + random.IntN(3))}
		}
		var leastFrom func(v, spare int) float64
		leastFrom = func(v, spare int) float64 {
			if v == n {
				return p.Objective.Posterior(counts)
			}
			least := math.Inf(1)
			for more := 0; more <= min(spare, int(ranges[v].High-ranges[v].Low)); more++ {
				counts[v] = int(ranges[v].Low) + more
				least = min(least, leastFrom(v+1, spare-more))
			}
			return least
		}
		var q Posterior
		var completions Completions
		q.Rebuild(prior, ranges)
		least, margin := leastFrom(0, spare), 1e-10*prior.Variance
		if checked++; !completions.AnyBelow(&q, prior, ranges, spare, least+margin) {
			t.Errorf("seed %d: the set that leaves %v is missed", seed, least)
		}
		if len(p.Objective) == 1 && completions.AnyBelow(&q, prior, ranges, spare, least-margin) {
			t.Errorf("seed %d: a set is said to leave less than %v", seed, least)
		}
	}
	if checked < 80 {
		t.Errorf("only %d problems were checked", checked)
	}
}
