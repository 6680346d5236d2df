package exact

import "math"

// relaxation bounds a node. Counts become real numbers, the limits get prices, and the variance, which is convex
// in the sites' precisions, is replaced by its tangent. Any point and any prices give a valid bound;
// a few rounds of coordinate descent make them good ones.
type relaxation struct {
	in     *instance
	n      *node
	ledger *ledger
	q      *posterior

	slot    []int16 // by site
	tariffs []tariff
	// best is, by site, the most that its samples can gain on the tangent beyond their price.
	best []float64
	// value is the bound that the tangent, the tariffs and the prices give now.
	value float64

	shares  []float64 // by candidate
	weights []float64
	hull    []int32
	Shifts  int64
	Rounds  int64
}

// tariff is energy that a site's samples use at the least, such that the tariffs of all sites add up to no more
// than a plan uses. Samples above the site's low count cost fixed, once, plus each a price.
type tariff struct{ fixed, price float64 }

// raise lifts the node's bound, and reports whether it is still below cutoff.
func (r *relaxation) raise(cutoff float64) bool {
	n := r.n
	for slot, v := range r.q.sites {
		r.slot[v] = int16(slot)
	}
	if r.in.fragile || n.energyPrice == 0 && n.countPrice == 0 {
		if !r.fill(cutoff) {
			return false
		}
		if r.in.noiseless {
			n.energyPrice, n.countPrice = 0, 0
			r.setTariffs()
			r.tangent()
			return true
		}
		r.seedPrices()
	} else {
		r.clamp()
	}
	for round := 0; ; round++ {
		r.Rounds++
		r.setTariffs()
		if r.tangent(); n.bound >= cutoff {
			return false
		}
		energy, count := r.descend(kTol * min(cutoff-r.value, r.q.variance) / float64(len(r.q.sites)+1))
		if r.in.fragile {
			r.refresh()
		}
		if r.tangent(); n.bound >= cutoff {
			return false
		}
		hope := r.q.variance + n.energyPrice*max(0, energy-r.ledger.spareEnergy) + n.countPrice*max(0, count-float64(r.ledger.spareCount))
		if round+1 >= kRounds || round+1 >= kMin && hope+kGiveUp*(hope-r.value) < cutoff {
			return true
		}
		n.energyPrice = repriced(n.energyPrice, energy, r.ledger.spareEnergy)
		n.countPrice = repriced(n.countPrice, count, float64(r.ledger.spareCount))
	}
}

// repriced moves a price towards the one at which the relaxed solution uses just what is spare.
func repriced(price, used, spare float64) float64 {
	if price == 0 {
		return 0
	}
	return max(1e-100, price*math.Pow(min(max(used/(spare+1e-300), 0.4), 2.5), kStep))
}

func (r *relaxation) refresh() {
	r.q.rebuild(r.in, r.n)
	for slot, v := range r.q.sites {
		r.slot[v] = int16(slot)
	}
}

// fill puts every site at its most samples, which is a bound by itself, and reports whether that is below cutoff.
func (r *relaxation) fill(cutoff float64) bool {
	for v := range r.n.sites[:r.in.origin] {
		r.n.sites[v].precision = r.in.precision[v][r.n.sites[v].high]
	}
	r.refresh()
	r.n.bound = max(r.n.bound, r.q.variance)
	return r.n.bound < cutoff
}

// seedPrices gives each limit that may bind a first price: what all open samples gain, spread over what is spare.
func (r *relaxation) seedPrices() {
	n := r.n
	if n.energyPrice > 0 || n.countPrice > 0 {
		return
	}
	gain, count := 1e-100, 0
	for slot, v := range r.q.sites {
		gain += r.q.leverage[slot] * n.sites[v].precision
		count += int(n.sites[v].high)
	}
	if r.ledger.spareEnergy > 0 {
		n.energyPrice = gain / r.ledger.spareEnergy
	}
	if count > r.in.carried || r.in.robot.SampleTime > 0 && !math.IsInf(r.in.time, 1) {
		n.countPrice = gain / float64(r.ledger.spareCount+1)
	}
}

// clamp brings the relaxed point back within the node's ranges.
func (r *relaxation) clamp() {
	for slot, v := range r.q.sites {
		state, levels := &r.n.sites[v], r.in.precision[v]
		r.moveTo(slot, state, min(max(state.precision, levels[state.low]), levels[state.high]))
	}
}

func (r *relaxation) moveTo(slot int, state *siteState, precision float64) {
	if precision != state.precision {
		r.q.shift(slot, precision-state.precision)
		state.precision = precision
		r.Shifts++
	}
}

// charges returns a site's tariff in variance.
func (r *relaxation) charges(v int16) (fixed, price float64) {
	return r.n.energyPrice * r.tariffs[v].fixed, r.n.energyPrice*r.tariffs[v].price + r.n.countPrice
}

// bestGain returns the most that samples above low, up to high, gain on a tangent of the given slope beyond their price.
// At least one is taken.
func bestGain(levels []float64, low, high int16, slope, price float64) float64 {
	best, paid := math.Inf(-1), 0.0
	for _, level := range levels[low+1 : high+1] {
		paid += price
		if gain := slope*level - paid; gain > best {
			best = gain
		}
	}
	return best - slope*levels[low]
}

// tangent sets value and best, and lifts the node's bound to value.
func (r *relaxation) tangent() {
	n := r.n
	value := r.q.variance - n.countPrice*float64(r.ledger.spareCount)
	if n.energyPrice > 0 {
		value -= n.energyPrice * r.ledger.spareEnergy
	}
	for slot, v := range r.q.sites {
		state, levels, slope := &n.sites[v], r.in.precision[v], r.q.leverage[slot]
		fixed, price := r.charges(v)
		r.best[v] = 0
		if gain := bestGain(levels, state.low, state.high, slope, price) - fixed; gain > 0 {
			r.best[v] = gain
		}
		value += slope*(state.precision-levels[state.low]) - r.best[v]
	}
	r.value = value
	if value > n.bound {
		n.bound = value
	}
}

// descend moves each site's precision to its best value given the others, unless that matters less than tolerance.
// It returns the energy and the samples that the relaxed solution then uses.
func (r *relaxation) descend(tolerance float64) (energy, count float64) {
	for slot, v := range r.q.sites {
		state := &r.n.sites[v]
		if state.low == state.high {
			continue
		}
		fixed, price := r.charges(v)
		curve := newCostCurve(r.in.precision[v][state.low:state.high+1], fixed, price)
		slope := r.q.leverage[slot]
		visit, samples := curve.use(state.precision)
		have := slope*(state.precision-curve.levels[0]) - visit*fixed - samples*price
		if max(0, bestGain(curve.levels, 0, state.high-state.low, slope, price)-fixed)-have > tolerance {
			r.moveTo(slot, state, curve.balance(state.precision, slope, r.q.own(slot)))
			visit, samples = curve.use(state.precision)
		}
		energy += visit*r.tariffs[v].fixed + samples*r.tariffs[v].price
		count += samples
	}
	return energy, count
}
