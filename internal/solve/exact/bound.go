package exact

import (
	"math"

	"github.com/lipp-planner/lipp/internal/solve/convex"
)

// relaxation bounds a node. Counts become real numbers, the limits get multipliers, and the variance is replaced
// by its tangent. Any point and any multipliers give a valid bound; a few rounds of coordinate descent make them good ones.
type relaxation struct {
	in    *instance
	n     *node
	usage *usage
	q     *convex.Posterior

	slot []int16 // by site
	// best is, by site, the most that its samples can gain on the tangent beyond their charge.
	best []float64
	// value is the bound that the tangent, the charges and the multipliers give now.
	value float64

	shares, sums []float64 // scratch, by candidate of one gap
	hull         []int32
	sites        []int16
}

func newRelaxation(in *instance, l *usage) relaxation {
	sites := in.origin + 1
	return relaxation{
		in: in, usage: l, slot: make([]int16, sites), best: make([]float64, sites), sites: make([]int16, sites),
		shares: make([]float64, sites), sums: make([]float64, sites+1), hull: make([]int32, sites+1),
	}
}

// raise lifts the node's bound, and reports whether it is still below cutoff.
func (r *relaxation) raise(cutoff float64) bool {
	if n := r.n; r.in.prior.Fragile || n.energyMultiplier == 0 && n.countMultiplier == 0 {
		if r.fill(); n.bound >= cutoff {
			return false
		}
		if r.in.prior.Noiseless {
			r.setCharges()
			r.tangent()
			return true
		}
		r.seedMultipliers()
	} else {
		r.clamp()
	}
	return r.improve(cutoff)
}

const (
	mostRounds = 5
	// sloppiness is the share of the way to the cutoff that may be lost by leaving sites unsettled.
	sloppiness = 0.8
)

// improve alternates between charges, precisions and multipliers while that may yet lift the bound to cutoff.
func (r *relaxation) improve(cutoff float64) bool {
	n, spareEnergy, spareCount := r.n, r.usage.spareEnergy, float64(r.usage.spareCount)
	var energySearch, countSearch convex.MultiplierSearch
	for round := 1; ; round++ {
		r.setCharges()
		if r.tangent(); n.bound >= cutoff {
			return false
		}
		energy, count := r.descend(sloppiness * min(cutoff-r.value, r.q.Variance) / float64(len(r.q.Sites)+1))
		if r.tangent(); n.bound >= cutoff {
			return false
		}
		over := energy.Used - spareEnergy
		hope := r.q.Variance + n.energyMultiplier*max(0, over) + n.countMultiplier*max(0, count.Used-spareCount)
		balanced := over < 0.03*spareEnergy && count.Used < 1.03*spareCount+1
		if round == mostRounds || balanced && hope < cutoff {
			return true
		}
		n.energyMultiplier = energySearch.Next(n.energyMultiplier, energy, spareEnergy)
		n.countMultiplier = countSearch.Next(n.countMultiplier, count, spareCount)
		if over > 0 && cutoff < r.in.prior.Variance {
			// An ancestor with energy to spare may have let the multiplier fall far below any that could prune.
			n.energyMultiplier = max(n.energyMultiplier, 15*(cutoff-hope)*over/(energy.Used*energy.Used))
		}
	}
}

// rebuild makes q the posterior of a node from the prior. It only adds samples, which loses no digits.
func (r *relaxation) rebuild(q *convex.Posterior, n *node) {
	sites := r.sites[:0]
	for v, state := range n.sites[:r.in.origin] {
		if state.high > 0 || state.precision > 0 {
			sites = append(sites, int16(v))
		}
	}
	q.Reset(r.in.prior, sites)
	q.Update(func(u convex.Update) {
		for slot, v := range sites {
			r.slot[v] = int16(slot)
			if precision := n.sites[v].precision; precision > 0 {
				u.Shift(slot, precision)
			}
		}
	})
}

// condense lets the posterior forget the sites whose count is settled.
func (r *relaxation) condense() {
	open := r.sites[:0]
	for slot, v := range r.q.Sites {
		if state := &r.n.sites[v]; state.low < state.high || state.precision != r.in.prior.Levels[v][state.low] {
			open = append(open, int16(slot))
		}
	}
	r.q.Condense(open)
}

// fill puts every site at its most samples, which is a bound by itself.
func (r *relaxation) fill() {
	for v, levels := range r.in.prior.Levels {
		r.n.sites[v].precision = levels[r.n.sites[v].high]
	}
	r.rebuild(r.q, r.n)
	r.n.bound = max(r.n.bound, r.q.Variance)
}

// seedMultipliers gives each limit that may bind a first multiplier: what all open samples gain, spread over what is spare.
func (r *relaxation) seedMultipliers() {
	n := r.n
	if n.energyMultiplier > 0 || n.countMultiplier > 0 {
		return
	}
	gain, count := 1e-100, 0
	for slot, v := range r.q.Sites {
		gain += r.q.Slopes[slot] * n.sites[v].precision
		count += int(n.sites[v].high)
	}
	if r.usage.spareEnergy > 0 {
		n.energyMultiplier = gain / r.usage.spareEnergy
	}
	if count > r.in.carried || r.in.robot.SampleTime > 0 && !math.IsInf(r.in.time, 1) {
		n.countMultiplier = gain / float64(r.usage.spareCount+1)
	}
}

// clamp brings the parent's relaxed point back within the node's ranges.
func (r *relaxation) clamp() {
	r.q.Update(func(u convex.Update) {
		for slot, v := range r.q.Sites {
			r.slot[v] = int16(slot)
			state, levels := &r.n.sites[v], r.in.prior.Levels[v]
			precision := state.precision
			switch {
			case precision < levels[state.low]:
				precision = levels[state.low]
			case precision > levels[state.high]:
				precision = levels[state.high]
			default:
				continue
			}
			u.Shift(slot, precision-state.precision)
			state.precision = precision
		}
	})
}

// curve returns what a site offers under a charge in energy.
func (r *relaxation) curve(v int16, charge convex.Charge) convex.Curve {
	n, state := r.n, &r.n.sites[v]
	return convex.Curve{
		Levels: r.in.prior.Levels[v][state.low : state.high+1],
		Charge: convex.Charge{Fixed: n.energyMultiplier * charge.Fixed, PerSample: n.energyMultiplier*charge.PerSample + n.countMultiplier},
	}
}

func (r *relaxation) slope(v int16) float64 { return r.q.Slopes[r.slot[v]] }

// tangent sets value and best, and lifts the node's bound to value.
func (r *relaxation) tangent() {
	n := r.n
	value := r.q.Variance - n.countMultiplier*float64(r.usage.spareCount)
	if n.energyMultiplier > 0 {
		value -= n.energyMultiplier * r.usage.spareEnergy
	}
	for slot, v := range r.q.Sites {
		r.best[v] = 0
		if state := &n.sites[v]; state.low < state.high {
			curve, slope := r.curve(v, state.charge), r.q.Slopes[slot]
			if gain := curve.Gain(slope); gain > 0 {
				r.best[v] = gain
			}
			value += slope*(state.precision-curve.Levels[0]) - r.best[v]
		}
	}
	if r.value = value; value > n.bound {
		n.bound = value
	}
}

// descend settles each site in turn, and returns the energy and the samples that the relaxed solution then uses.
func (r *relaxation) descend(tolerance float64) (energy, count convex.Demand) {
	r.q.Update(func(u convex.Update) {
		for slot, v := range r.q.Sites {
			if state := &r.n.sites[v]; state.low < state.high {
				var use convex.Use
				state.precision, use = u.Settle(slot, r.curve(v, state.charge), state.precision, tolerance)
				energy.Add(use, state.charge, r.q.Own(slot))
				count.Add(use, convex.Charge{PerSample: 1}, r.q.Own(slot))
			}
		}
	})
	if r.in.prior.Fragile {
		r.rebuild(r.q, r.n)
	}
	return energy, count
}
