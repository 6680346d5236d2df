package bound

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/objective"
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
	// counts holds the relaxed precision at each site of the survey, in units of a first sample's, and most the highest.
	counts, most []float64
	fields       []*radialField
}

// radialField is one field's part. It lies in the field's own plane, where the kernel is the same in all directions.
type radialField struct {
	objective.Field
	// firstError is the error variance of a first sample about the smooth field.
	firstError float64
	tree       *kdtree.Tree
	// counts is the relaxed precision at each site of the survey, and then that at each earlier spot.
	counts    []float64
	functions [testLevels]*testFunction
	levels    []int // by target
	near      []kdtree.Found
}

// precision returns what so many samples at one spot tell of the smooth field, in units of the first.
func (f *radialField) precision(count int) float64 {
	return f.firstError / (f.Structure().Nugget + f.ErrorVariance(count))
}

func newRadialField(field objective.Field, sites []int) *radialField {
	structure := field.Structure()
	f := &radialField{Field: field, firstError: structure.Nugget + field.ErrorVariance(1), counts: make([]float64, len(sites))}
	var points []geo.Point
	for _, site := range sites {
		points = append(points, structure.Sites[site])
	}
	for _, spot := range structure.Earlier {
		points, f.counts = append(points, spot.Point), append(f.counts, f.precision(spot.Count))
	}
	f.tree, f.levels = kdtree.New(points, nil), slices.Repeat([]int{testLevels / 2}, len(structure.Targets))
	return f
}

// tangent is a linear bound: the variance is at least 2 × peaks - norms - Σ slopes × samples.
type tangent struct {
	peaks, norms float64
	slopes       []float64
}

func raiseRadial(ctx context.Context, s *survey, store *incumbent.Store) {
	r := &radial{counts: make([]float64, len(s.Sites)), most: make([]float64, len(s.Sites))}
	for _, field := range s.problem.Objective {
		f := newRadialField(field, s.Sites)
		for i, most := range s.Most {
			r.most[i] = max(r.most[i], f.precision(int(most)))
		}
		r.fields = append(r.fields, f)
	}
	// Rounds are costly, so they go to the budget that allows the fewest samples.
	even, tightest := slices.Repeat([]float64{1}, len(s.Sites)), s.countBudget()
	for _, kind := range s.limits() {
		shape := tune(func(shape profile) (float64, bool) {
			return -r.mostGain(s.budget(kind, shape), even), kind == problem.RuleEnergy && ctx.Err() == nil
		})
		if b := s.budget(kind, shape); r.mostGain(b, even) < r.mostGain(tightest, even) {
			tightest = b
		}
	}
	copy(r.counts, even)
	r.spend(tightest)
	for round := range radialRounds {
		t := tangent{slopes: make([]float64, len(r.counts))}
		for _, f := range r.fields {
			if copy(f.counts, r.counts); !f.addTangent(ctx, round, &t) {
				return
			}
		}
		// Scaling all test functions together costs nothing, and makes the most of the tangent.
		store.Raise((1 - integrationMargin) * t.peaks * t.peaks / (t.norms + r.mostGain(tightest, t.slopes)))
		for i := range r.most {
			r.counts[i] *= math.Pow(t.slopes[i]/(r.unitCost(tightest, i)+1e-100)+1e-100, 0.7)
		}
		r.spend(tightest)
	}
}

// unitCost returns what each unit of precision at a site uses at the least.
func (r *radial) unitCost(b budget, i int) float64 {
	return b.charges[i].PerSample + b.charges[i].Fixed/r.most[i]
}

// spend scales the counts, up to the most at each site, so that they just use the budget.
func (r *radial) spend(b budget) {
	largest := slices.Max(r.counts)
	scaled := func(i int, factor float64) float64 { return min(r.most[i], (r.counts[i]/largest+1e-9)*factor) }
	low, high := 1e-12, 1e12
	for range 20 {
		middle, used := math.Sqrt(low*high), 0.0
		for i := range r.most {
			used += scaled(i, middle) * r.unitCost(b, i)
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
		cost := r.unitCost(b, i)
		items[i] = item{slopes[i] / (cost + 1e-300), slopes[i] * most, cost * most}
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

func (f *radialField) function(level int) *testFunction {
	if f.functions[level] == nil {
		kernel := f.Structure().Kernel
		f.functions[level] = newTestFunction(kernel, testDensity(kernel, level), min(1e-3, max(1e-5, 0.05/float64(len(f.levels)))))
	}
	return f.functions[level]
}

// addTangent gives each target the better of its test function and the next wider or narrower one,
// and adds their bounds at the present counts to t. It reports whether it finished.
func (f *radialField) addTangent(ctx context.Context, round int, t *tangent) bool {
	slopes, total, everywhere := make([]float64, len(f.counts)), 0.0, 0.0
	for _, count := range f.counts {
		total += count
	}
	known := func(h *testFunction) float64 {
		sum := h.tail * total
		for _, n := range f.near {
			sum += f.counts[n.Index] * h.above(n.Far)
		}
		return h.norm + sum/f.firstError
	}
	for target, place := range f.Structure().Targets {
		if ctx.Err() != nil {
			return false
		}
		other := min(max(f.levels[target]+1-round%2*2, 0), testLevels-1)
		h, rival := f.function(f.levels[target]), f.function(other)
		f.near = f.tree.AppendWithin(f.near[:0], place, max(h.radius, rival.radius))
		scale := h.peak / known(h)
		if rivalScale := rival.peak / known(rival); rivalScale*rival.peak > scale*h.peak {
			h, scale, f.levels[target] = rival, rivalScale, other
		}
		weight := f.TargetWeights()[target] * scale
		t.peaks, t.norms = t.peaks+weight*h.peak, t.norms+weight*scale*h.norm
		weight *= scale / f.firstError
		everywhere += weight * h.tail
		for _, n := range f.near {
			slopes[n.Index] += weight * h.above(n.Far)
		}
	}
	for i, slope := range slopes {
		if i < len(t.slopes) {
			t.slopes[i] += slope + everywhere
		} else {
			t.norms += (slope + everywhere) * f.counts[i]
		}
	}
	return true
}
