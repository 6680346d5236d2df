package teamexact

import (
	"context"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/convex"
)

// field is the objective over a few sites, as a convex function of each site's precision.
type field struct {
	prior     *convex.Prior
	posterior convex.Posterior
	slots     []int16
	cost      int // the work of one call of varianceAt
}

// newField returns a field without a prior if ctx ends first.
func newField(ctx context.Context, p *problem.Problem, sites []int) field {
	n := len(sites)
	slots, most := make([]int16, n), make([]int16, n)
	for slot, site := range sites {
		slots[slot], most[slot] = int16(slot), int16(p.Room[site])
	}
	cost := 40 + n*n*(6+min(n, p.Objective.Targets())/4)*len(p.Objective)
	return field{prior: convex.NewConcavePrior(ctx, p.Objective, sites, most), slots: slots, cost: cost}
}

func (f *field) precision(site, count int) float64 { return f.prior.Levels[site][count] }

// varianceAt returns the objective at the given precisions. It only adds samples, which loses no digits.
func (f *field) varianceAt(precisions []float64) float64 {
	f.posterior.Reset(f.prior, f.slots)
	f.posterior.Update(func(u convex.Update) {
		for slot, precision := range precisions {
			if precision > 0 {
				u.Shift(slot, precision)
			}
		}
	})
	return f.posterior.Variance
}

// tangent fills slopes and returns height such that, at all precisions w, the variance is at least height - slopes·w.
func (f *field) tangent(at, slopes []float64) (height float64) {
	height = f.varianceAt(at)
	for slot, precision := range at {
		slopes[slot] = f.posterior.Slopes[slot]
		height += slopes[slot] * precision
	}
	return height
}
