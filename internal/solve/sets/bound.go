package sets

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/solve/convex"
)

// relaxation bounds a node by a tangent of the variance. On the tangent the best set takes the samples that gain most.
// Any point gives a valid bound, and a few sweeps of coordinate descent make it a good one.
type relaxation struct {
	*convex.Prior
	n     *node
	q     *convex.Posterior
	spare int

	// value is the bound of the last tangent. On it the worst sample that is taken gains lastIn, and the best that is not firstOut.
	value, lastIn, firstOut float64

	gains       []float64 // scratch
	completions convex.Completions
}

const (
	mostSweeps = 6
	// mostToTry sets take about as long to try one by one as a few nodes take to bound.
	mostToTry = 6000
	// sloppiness is the share of the way to the cutoff that may be lost by leaving sites unsettled.
	sloppiness = 0.5
)

// raise lifts the node's bound, and reports whether it is still below cutoff.
func (r *relaxation) raise(cutoff float64) bool {
	n := r.n
	if r.Fragile || n.multiplier == 0 {
		r.q.Fill(r.Prior, n.sites)
		n.bound = max(n.bound, r.q.Variance)
	} else {
		r.q.Clamp(r.Prior, n.sites)
	}
	var search convex.MultiplierSearch
	for sweep := 0; ; sweep++ {
		if r.tangent(); n.bound >= cutoff || sweep == mostSweeps || r.Noiseless {
			return n.bound < cutoff
		}
		if n.multiplier == 0 {
			n.multiplier = r.lastIn + 1e-100
		}
		demand := r.descend(sloppiness * min(cutoff-r.value, r.q.Variance) / float64(len(r.q.Sites)+1))
		excess := demand.Used - float64(r.spare)
		if hope := r.q.Variance + n.multiplier*excess; math.Abs(excess) < 0.15 && hope < cutoff {
			sweep = mostSweeps - 1
		}
		n.multiplier = search.Next(n.multiplier, demand, float64(r.spare))
	}
}

// gain returns what the sample after so many gains at a slot, on the tangent.
func (r *relaxation) gain(slot int, count int16) float64 {
	levels := r.Levels[r.q.Sites[slot]]
	return r.q.Slopes[slot] * (levels[count+1] - levels[count])
}

// tangent sets value, lastIn and firstOut, and lifts the node's bound to value.
func (r *relaxation) tangent() {
	r.value, r.gains = r.q.Variance, r.gains[:0]
	for slot, v := range r.q.Sites {
		site := r.n.sites[v]
		r.value += r.q.Slopes[slot] * (site.Precision - r.Levels[v][site.Low])
		for count := site.Low; count < site.High; count++ {
			r.gains = append(r.gains, r.gain(slot, count))
		}
	}
	slices.Sort(r.gains)
	left := max(0, len(r.gains)-r.spare)
	for _, gain := range r.gains[left:] {
		r.value -= gain
	}
	if r.lastIn, r.firstOut = 0, 0; left > 0 {
		r.lastIn, r.firstOut = r.gains[left], r.gains[left-1]
	}
	if r.value > r.n.bound && !r.Noiseless {
		r.n.bound = r.value
	}
}

// descend settles each site in turn, and returns the samples that the relaxed solution then uses.
func (r *relaxation) descend(tolerance float64) (demand convex.Demand) {
	r.q.Update(func(u convex.Update) {
		for slot, v := range r.q.Sites {
			if site := &r.n.sites[v]; site.Open() {
				var use convex.Use
				site.Precision, use = u.Settle(slot, r.Curve(v, *site), convex.Charge{PerSample: r.n.multiplier}, site.Precision, tolerance)
				demand.Add(use, convex.Charge{PerSample: 1}, r.q.Own(slot))
			}
		}
	})
	if r.Fragile {
		r.q.Rebuild(r.Prior, r.n.sites)
	}
	return demand
}

// forced returns the bounds of the node's sets that have, and that lack, the sample after so many at a slot.
// On the tangent it replaces the worst sample that is taken, or is replaced by the best that is not.
func (r *relaxation) forced(slot int, count int16) (with, without float64) {
	if r.Noiseless {
		return 0, 0
	}
	gain := r.gain(slot, count)
	return r.value + max(0, r.lastIn-gain), r.value + max(0, gain-r.firstOut)
}

// branch drops the counts that by themselves lift the bound to cutoff, and returns splits whose children cover the sets that are left.
func (r *relaxation) branch(cutoff float64) []split {
	chosen, at, highest := -1, int16(0), -1.0
	for slot, v := range r.q.Sites {
		site := &r.n.sites[v]
		for ; site.Open(); site.High-- {
			if with, _ := r.forced(slot, site.High-1); with < cutoff {
				break
			}
		}
		for ; site.Open(); site.Low++ {
			if _, without := r.forced(slot, site.Low); without < cutoff {
				break
			}
		}
		if !site.Open() {
			continue
		}
		count, down, up := r.Between(v, *site)
		if score := r.score(slot, down, up); score > highest || chosen < 0 {
			chosen, at, highest = slot, count, score
		}
	}
	if chosen < 0 {
		return []split{{site: -1}}
	}
	with, without := r.forced(chosen, at)
	return []split{{r.q.Sites[chosen], at, true, with}, {r.q.Sites[chosen], at, false, without}}
}

// exhausted reports whether the node has few enough sets to try them all, and none of them is below cutoff.
func (r *relaxation) exhausted(total int, cutoff float64) bool {
	spare, open := total, 0
	for _, site := range r.n.sites {
		spare, open = spare-int(site.Low), open+int(site.High-site.Low)
	}
	// Choosing most of the samples takes more steps than there are sets, so those count as if half were chosen.
	sets := 1.0
	for i := range min(spare, open/2) {
		sets *= float64(open-i) / float64(i+1)
	}
	return spare >= 0 && sets <= mostToTry && !r.Fragile && !r.completions.AnyBelow(r.q, r.Prior, r.n.sites, spare, cutoff)
}

// score estimates the product of what the two children add to the variance, where a slot's precision must go down or up by so much.
func (r *relaxation) score(slot int, down, up float64) float64 {
	slope, own := r.q.Slopes[slot], r.q.Own(slot)
	fall := slope * own * down * down / max(1e-9, 1-down*own)
	rise := slope * own * up * up / (1 + up*own)
	return fall * rise
}
