package bound

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
)

const (
	// testLevels test functions suit densities of samples that rise by the factor testRatio.
	testLevels, testRatio = 9, 2.5
	// integrationMargin is taken off the bound for the test functions' numerical integrals, whose error is far smaller.
	integrationMargin = 0.02
	radialRounds      = 12
)

// radial bounds each target with a test function. It needs no matrix: a round costs the pairs of a target and a site near it.
type radial struct {
	field  *gp.Model
	most   []int16
	strips *strips
	// counts holds the relaxed samples at each site of the survey, and then those at each earlier spot.
	counts        []float64
	testFunctions [testLevels]*testFunction
	levels        []int // by target
	near          []neighbour
}

// tangent is a linear bound: the variance is at least 2 × peaks - norms - Σ slopes × samples.
type tangent struct {
	peaks, norms float64
	slopes       []float64
}

func raiseRadial(ctx context.Context, s *survey, store *incumbent.Store) {
	field := s.problem.Model()
	var points []geo.Point
	r := &radial{field: field, most: s.most, levels: make([]int, len(field.Targets))}
	for _, site := range s.sites {
		points, r.counts = append(points, field.Sites[site]), append(r.counts, 0)
	}
	for _, spot := range field.Earlier {
		points, r.counts = append(points, spot.Point), append(r.counts, float64(spot.Count))
	}
	r.strips = newStrips(points)
	for t := range r.levels {
		r.levels[t] = testLevels / 2
	}
	// Rounds are costly, so they go to the budget that allows the fewest samples.
	even := slices.Repeat([]float64{1}, len(s.sites))
	tightest, least := budget{}, math.Inf(1)
	for _, kind := range s.limits() {
		shape := tune(func(shape profile) (float64, bool) {
			return -r.mostGain(s.budget(kind, shape), even), kind == problem.RuleEnergy && ctx.Err() == nil
		})
		if b := s.budget(kind, shape); r.mostGain(b, even) < least {
			tightest, least = b, r.mostGain(b, even)
		}
	}
	if tightest.charges == nil {
		return
	}
	copy(r.counts, even)
	r.spend(tightest)
	for round := range radialRounds {
		t, finished := r.tangent(ctx, round)
		if !finished {
			return
		}
		// Scaling all test functions together costs nothing, and makes the most of the tangent.
		store.Raise((1 - integrationMargin) * t.peaks * t.peaks / (t.norms + r.mostGain(tightest, t.slopes)))
		for i := range r.most {
			r.counts[i] *= math.Pow(t.slopes[i]/(r.sampleCost(tightest, i)+1e-100)+1e-100, 0.7)
		}
		r.spend(tightest)
	}
}

// sampleCost returns what each sample at a site uses at the least.
func (r *radial) sampleCost(b budget, i int) float64 {
	return b.charges[i].PerSample + b.charges[i].Fixed/float64(r.most[i])
}

// spend scales the counts, up to the most at each site, so that they just use the budget.
func (r *radial) spend(b budget) {
	largest := slices.Max(r.counts[:len(r.most)])
	scaled := func(i int, factor float64) float64 { return min(float64(r.most[i]), (r.counts[i]/largest+1e-9)*factor) }
	low, high := 1e-12, 1e12
	for range 20 {
		middle, used := math.Sqrt(low*high), 0.0
		for i := range r.most {
			used += scaled(i, middle) * r.sampleCost(b, i)
		}
		if used > b.spare {
			high = middle
		} else {
			low = middle
		}
	}
	for i := range r.most {
		r.counts[i] = scaled(i, low)
	}
}

// mostGain returns the most that Σ slopes × samples can be within the budget: a fractional knapsack.
func (r *radial) mostGain(b budget, slopes []float64) float64 {
	type item struct{ rate, gain, cost float64 }
	items := make([]item, len(r.most))
	for i, most := range r.most {
		cost := r.sampleCost(b, i)
		items[i] = item{slopes[i] / (cost + 1e-300), slopes[i] * float64(most), cost * float64(most)}
	}
	slices.SortFunc(items, func(a, b item) int { return cmp.Compare(b.rate, a.rate) })
	gain, spare := 0.0, b.spare
	for _, item := range items {
		if item.cost > spare {
			return gain + item.gain*spare/item.cost
		}
		gain, spare = gain+item.gain, spare-item.cost
	}
	return gain
}

// testDensity rises from one that leaves a target most of its variance to one that leaves it a small share.
func testDensity(kernel gp.Kernel, level int) float64 {
	return 0.4 * math.Pow(testRatio, float64(level)) / (kernel.Variance * kernel.Length * kernel.Length)
}

func (r *radial) testFunction(level int) *testFunction {
	if r.testFunctions[level] == nil {
		kernel := r.field.Kernel
		r.testFunctions[level] = newTestFunction(kernel, testDensity(kernel, level), min(1e-3, max(1e-5, 0.05/float64(len(r.levels)))))
	}
	return r.testFunctions[level]
}

// tangent gives each target the better of its test function and the next wider or narrower one, and sums their bounds at the present counts.
func (r *radial) tangent(ctx context.Context, round int) (t tangent, finished bool) {
	t.slopes = make([]float64, len(r.counts))
	total, everywhere := 0.0, 0.0
	for _, count := range r.counts {
		total += count
	}
	known := func(p *testFunction) float64 {
		sum := p.tail * total
		for _, n := range r.near {
			sum += r.counts[n.index] * p.above(n.distance)
		}
		return p.norm + sum/r.field.Noise
	}
	for target, place := range r.field.Targets {
		if ctx.Err() != nil {
			return t, false
		}
		other := min(max(r.levels[target]+1-round%2*2, 0), testLevels-1)
		p, rival := r.testFunction(r.levels[target]), r.testFunction(other)
		r.near = r.strips.appendWithin(r.near[:0], place, max(p.radius, rival.radius))
		scale := p.peak / known(p)
		if rivalScale := rival.peak / known(rival); rivalScale*rival.peak > scale*p.peak {
			p, scale, r.levels[target] = rival, rivalScale, other
		}
		weight := r.field.Weights[target] * scale
		t.peaks, t.norms = t.peaks+weight*p.peak, t.norms+weight*scale*p.norm
		weight *= scale / r.field.Noise
		everywhere += weight * p.tail
		for _, n := range r.near {
			t.slopes[n.index] += weight * p.above(n.distance)
		}
	}
	for i := range t.slopes {
		if t.slopes[i] += everywhere; i >= len(r.most) {
			t.norms += t.slopes[i] * r.counts[i]
		}
	}
	return t, true
}
