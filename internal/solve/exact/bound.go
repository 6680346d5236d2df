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
}

func newRelaxation(in *instance, l *usage) relaxation {
	sites := in.origin + 1
	return relaxation{
		in: in, usage: l, slot: make([]int16, sites), best: make([]float64, sites),
		shares: make([]float64, sites), sums: make([]float64, sites+1), hull: make([]int32, sites+1),
	}
}

// raise lifts the node's bound, and reports whether it is still below cutoff.
func (r *relaxation) raise(cutoff float64) bool {
	n, prior := r.n, r.in.prior
	if !prior.Fragile && (n.energyMultiplier != 0 || n.countMultiplier != 0) {
		r.q.Clamp(prior, n.sites)
		r.noteSlots()
		return r.improve(cutoff)
	}
	r.q.Fill(prior, n.sites)
	if n.bound = max(n.bound, r.q.Variance); n.bound >= cutoff {
		return false
	}
	if r.noteSlots(); prior.Noiseless {
		r.setCharges()
		r.tangent()
		return true
	}
	r.seedMultipliers()
	return r.improve(cutoff)
}

func (r *relaxation) noteSlots() {
	for slot, v := range r.q.Sites {
		r.slot[v] = int16(slot)
	}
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

// seedMultipliers gives each limit that may bind a first multiplier: what all open samples gain, spread over what is spare.
func (r *relaxation) seedMultipliers() {
	n := r.n
	if n.energyMultiplier > 0 || n.countMultiplier > 0 {
		return
	}
	gain, count := 1e-100, 0
	for slot, v := range r.q.Sites {
		gain += r.q.Slopes[slot] * n.sites[v].Precision
		count += int(n.sites[v].High)
	}
	if r.usage.spareEnergy > 0 {
		n.energyMultiplier = gain / r.usage.spareEnergy
	}
	if count > r.in.carried || r.in.robot.SampleTime > 0 && !math.IsInf(r.in.time, 1) {
		n.countMultiplier = gain / float64(r.usage.spareCount+1)
	}
}

// inVariance turns a charge in energy into one in variance, and adds that for each sample's place aboard.
func (n *node) inVariance(charge convex.Charge) convex.Charge {
	return convex.Charge{Fixed: n.energyMultiplier * charge.Fixed, PerSample: n.energyMultiplier*charge.PerSample + n.countMultiplier}
}

// gain returns the most that a site's further samples gain on the tangent, beyond a charge in energy.
func (r *relaxation) gain(v int16, charge convex.Charge) float64 {
	return r.in.prior.Curve(v, r.n.sites[v]).Gain(r.slope(v), r.n.inVariance(charge))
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
		if state := &n.sites[v]; state.Open() {
			curve, slope := r.in.prior.Curve(v, *state), r.q.Slopes[slot]
			if gain := curve.Gain(slope, n.inVariance(n.charges[v])); gain > 0 {
				r.best[v] = gain
			}
			value += slope*(state.Precision-curve[0]) - r.best[v]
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
			if state := &r.n.sites[v]; state.Open() {
				var use convex.Use
				state.Precision, use = u.Settle(slot, r.in.prior.Curve(v, *state), r.n.inVariance(r.n.charges[v]), state.Precision, tolerance)
				energy.Add(use, r.n.charges[v], r.q.Own(slot))
				count.Add(use, convex.Charge{PerSample: 1}, r.q.Own(slot))
			}
		}
	})
	if r.in.prior.Fragile {
		r.q.Rebuild(r.in.prior, r.n.sites)
		r.noteSlots()
	}
	return energy, count
}
