package bound

import (
	"context"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/convex"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
)

// dense solves the relaxation by coordinate descent on the whole posterior.
type dense struct {
	prior      *convex.Prior
	posterior  convex.Posterior
	slots      []int16
	precisions []float64
	multiplier float64
	sweepsLeft int
}

func raiseDense(ctx context.Context, s *survey, store *incumbent.Store) {
	prior := convex.NewPrior(ctx, s.problem.Objective, s.sites, s.most)
	if prior == nil {
		return
	}
	d := &dense{prior: prior}
	for slot, levels := range prior.Levels {
		d.slots, d.precisions = append(d.slots, int16(slot)), append(d.precisions, levels[len(levels)-1])
	}
	if !d.rebuild(ctx) {
		return
	}
	if store.Raise(d.posterior.Variance); prior.Noiseless {
		return
	}
	for _, kind := range s.limits() {
		// A sweep costs about sites³. This allows a few tenths of a second.
		sites := len(s.sites)
		d.multiplier, d.sweepsLeft = 0, max(12, 2e9/(sites*sites*sites+1e5))
		score := func(shape profile) (float64, bool) {
			bound := d.solve(ctx, s.budget(kind, shape))
			store.Raise(bound)
			return bound, kind == problem.RuleEnergy && d.sweepsLeft > 0 && ctx.Err() == nil
		}
		tune(score)
	}
}

// rebuild makes the posterior afresh, which sheds the rounding of samples taken back. It reports whether it finished.
func (d *dense) rebuild(ctx context.Context) bool {
	d.posterior.Reset(d.prior, d.slots)
	for slot, precision := range d.precisions {
		if ctx.Err() != nil {
			return false
		}
		if precision > 0 {
			d.posterior.Shift(slot, precision)
		}
	}
	return true
}

func (d *dense) curve(b budget, slot int) convex.Curve {
	t := b.charges[slot]
	return convex.Curve{Levels: d.prior.Levels[slot], Charge: convex.Charge{Fixed: d.multiplier * t.Fixed, PerSample: d.multiplier * t.PerSample}}
}

// solve returns a bound under one budget.
func (d *dense) solve(ctx context.Context, b budget) float64 {
	const mostSweeps, closeEnough = 15, 2e-4
	q, best := &d.posterior, 0.0
	if d.multiplier == 0 {
		for slot, precision := range d.precisions {
			d.multiplier += q.Slopes[slot] * precision / (b.spare + 1e-100)
		}
	}
	var multipliers convex.MultiplierSearch
	for range min(mostSweeps, d.sweepsLeft) {
		d.sweepsLeft--
		var demand convex.Demand
		tolerance := closeEnough * q.Variance / float64(len(d.slots))
		for slot := range d.precisions {
			if ctx.Err() != nil {
				return best
			}
			var use convex.Use
			d.precisions[slot], use = q.Settle(slot, d.curve(b, slot), d.precisions[slot], tolerance)
			demand.Add(use, b.charges[slot], q.Own(slot))
		}
		if d.prior.Fragile && !d.rebuild(ctx) {
			return best
		}
		bound := q.Variance - d.multiplier*b.spare
		for slot, precision := range d.precisions {
			bound += q.Slopes[slot]*precision - max(0, d.curve(b, slot).Gain(q.Slopes[slot]))
		}
		if bound > best {
			best = bound
		}
		if q.Variance+d.multiplier*max(0, demand.Used-b.spare)*2-best < 3*closeEnough*q.Variance {
			break
		}
		d.multiplier = multipliers.Next(d.multiplier, demand, b.spare)
	}
	return best
}
