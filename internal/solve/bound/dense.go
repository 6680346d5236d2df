package bound

import (
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/convex"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
)

// dense solves the relaxation by coordinate descent on the whole posterior, under one budget and the limit on samples.
type dense struct {
	prior     *convex.Prior
	posterior convex.Posterior
	ranges    []convex.Range
	count     budget
	// The Lagrange multipliers of the budget in hand, and of the count.
	multipliers [2]float64
	sweepsLeft  int
	countBinds  bool // the last relaxed solution took about all the samples that it may
}

const mostSweeps, closeEnough = 30, 2e-4

// newDense returns the relaxation with every site at its most samples, or nil if ctx ends first.
func newDense(ctx context.Context, s *survey) *dense {
	d := &dense{prior: convex.NewPrior(ctx, s.problem.Objective, s.Sites, s.Most), count: s.countBudget()}
	if d.prior == nil {
		return nil
	}
	for v, most := range s.Most {
		d.ranges = append(d.ranges, convex.Range{Low: s.Least[v], High: most})
	}
	d.posterior.Fill(d.prior, d.ranges)
	return d
}

func raiseDense(ctx context.Context, s *survey, store *incumbent.Store) {
	d := newDense(ctx, s)
	if d == nil {
		return
	}
	if len(s.problem.Objective) > 1 && ctx.Err() == nil {
		// The fields' shared levels may credit repeats with too much, so everything in reach is also taken from the evaluator.
		counts := make([]int, s.problem.Sites())
		for v, site := range s.Sites {
			counts[site] = int(s.Most[v])
		}
		store.Raise(s.problem.Objective.Posterior(counts))
	}
	if store.Raise(d.posterior.Variance); d.prior.Noiseless {
		return
	}
	for _, kind := range s.limits() {
		// A sweep costs about sites³. This allows a few tenths of a second.
		sites := len(s.Sites)
		d.multipliers, d.sweepsLeft = [2]float64{}, max(15, 2e9/(sites*sites*sites+1e5))
		tune(func(shape profile) (float64, bool) {
			bound, binds := d.solve(ctx, s.budget(kind, shape))
			store.Raise(bound)
			return bound, kind == problem.RuleEnergy && binds && d.sweepsLeft > 0 && ctx.Err() == nil
		})
	}
	if d.countBinds && min(len(s.Sites), s.problem.Objective.Targets()) <= mostForSpectrum && !store.Proven() {
		d.raiseBySpectrum(ctx, s, store)
	}
}

// mostForSpectrum is the largest matrix whose eigenvectors are found in a few tenths of a second. That cannot be interrupted.
const mostForSpectrum = 400

// raiseBySpectrum tries more and more patterns for each sample, while that helps.
func (d *dense) raiseBySpectrum(ctx context.Context, s *survey, store *incumbent.Store) {
	spectrum, b, best := convex.NewSpectrum(ctx, d.prior), s.budget(problem.RuleEnergy, profile{}), math.Inf(-1)
	for keep := s.Total + s.Total/4 + 1; spectrum != nil && keep < spectrum.Patterns() && ctx.Err() == nil; keep += keep/3 + 1 {
		var credit float64
		d.prior, credit = spectrum.Truncated(keep)
		d.posterior.Rebuild(d.prior, d.ranges)
		d.multipliers, d.sweepsLeft = [2]float64{}, mostSweeps
		bound, _ := d.solve(ctx, b)
		if bound -= credit * float64(s.Total); bound <= best {
			return
		}
		store.Raise(bound)
		best = bound
	}
}

// beyondLeast returns the budget that is left for the samples above each site's fewest.
func (d *dense) beyondLeast(b budget) budget {
	left := budget{slices.Clone(b.charges), b.spare}
	for v, r := range d.ranges {
		if r.Low > 0 {
			left.spare -= convex.Use{Visit: 1, Samples: float64(r.Low)}.Under(b.charges[v])
			left.charges[v].Fixed = 0
		}
	}
	left.spare = max(0, left.spare)
	return left
}

// charge returns what a site's samples cost in variance, under the multipliers.
func (d *dense) charge(budgets *[2]budget, v int) (charge convex.Charge) {
	for i, multiplier := range d.multipliers {
		charge.Fixed += multiplier * budgets[i].charges[v].Fixed
		charge.PerSample += multiplier * budgets[i].charges[v].PerSample
	}
	return charge
}

// solve returns a bound under one budget, and whether the relaxed solution comes near to using it up.
func (d *dense) solve(ctx context.Context, b budget) (best float64, binds bool) {
	q, budgets := &d.posterior, [2]budget{d.beyondLeast(b), d.beyondLeast(d.count)}
	if d.multipliers == [2]float64{} {
		d.seedMultipliers(&budgets)
	}
	var searches [2]convex.MultiplierSearch
	for range min(mostSweeps, d.sweepsLeft) {
		d.sweepsLeft--
		var demands [2]convex.Demand
		tolerance := closeEnough * q.Variance / float64(len(d.ranges))
		q.Update(func(u convex.Update) {
			for v := range d.ranges {
				if r := &d.ranges[v]; r.Open() && ctx.Err() == nil {
					var use convex.Use
					r.Precision, use = u.Settle(v, d.prior.Curve(int16(v), *r), d.charge(&budgets, v), r.Precision, tolerance)
					for i := range demands {
						demands[i].Add(use, budgets[i].charges[v], q.Own(v))
					}
				}
			}
		})
		if d.prior.Fragile {
			q.Rebuild(d.prior, d.ranges)
		}
		best, binds = max(best, d.tangent(&budgets)), demands[0].Used > 0.7*budgets[0].spare
		d.countBinds = demands[1].Used > 0.9*budgets[1].spare
		hope := q.Variance
		for i, demand := range demands {
			hope += 2 * d.multipliers[i] * max(0, demand.Used-budgets[i].spare)
			d.multipliers[i] = searches[i].Next(d.multipliers[i], demand, budgets[i].spare)
		}
		if hope-best < 3*closeEnough*q.Variance || ctx.Err() != nil {
			break
		}
	}
	return best, binds
}

// seedMultipliers spreads what all samples gain over each budget that the sites could exceed. The tighter one gets most.
func (d *dense) seedMultipliers(budgets *[2]budget) {
	gain, overuse := 0.0, [2]float64{}
	for v, r := range d.ranges {
		gain += d.posterior.Slopes[v] * r.Precision
		for i, b := range budgets {
			overuse[i] += convex.Use{Visit: 1, Samples: float64(r.High - r.Low)}.Under(b.charges[v]) / (b.spare + 1e-9)
		}
	}
	for i, b := range budgets {
		if overuse[i] > 1 {
			d.multipliers[i] = gain / (b.spare + 1e-9) * math.Pow(overuse[i]/max(overuse[0], overuse[1]), 4)
		}
	}
}

func (d *dense) tangent(budgets *[2]budget) float64 {
	q := &d.posterior
	bound := q.Variance - d.multipliers[0]*budgets[0].spare - d.multipliers[1]*budgets[1].spare
	for v, r := range d.ranges {
		curve := d.prior.Curve(int16(v), r)
		bound += q.Slopes[v]*(r.Precision-curve[0]) - max(0, curve.Gain(q.Slopes[v], d.charge(budgets, v)))
	}
	return bound
}
