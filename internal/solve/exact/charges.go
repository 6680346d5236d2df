package exact

import (
	"math"

	"github.com/lipp-planner/lipp/internal/solve/convex"
)

// setCharges spreads energy over the sites, so that the sum over the sites of any plan is no more than the plan uses.
//
// A sample costs its mass times the way still to go. A gap also costs at least the largest detour on each side of the
// candidates that it takes in. That is shared out: the shares of a side's nearest candidates, however many,
// add up to no more than the detour of the farthest of them.
func (r *relaxation) setCharges() {
	in, n := r.in, r.n
	for _, v := range r.q.Sites {
		if n.maySample(v) {
			// A gap in which a site gains less than it keeps anyway need not waste a share on it.
			r.best[v] = 0.3 * max(0, r.gain(v, n.charges[v]))
			// For now the charge holds the least cost, over the gaps, of one sample and of the most.
			n.charges[v] = convex.Charge{Fixed: math.Inf(1), PerSample: math.Inf(1)}
		}
	}
	for index := range r.usage.gaps {
		for _, side := range sidesOf(n.gap(index)) {
			r.chargeSide(&r.usage.gaps[index], side)
		}
	}
	for _, v := range r.q.Sites {
		if n.maySample(v) {
			n.charges[v] = convex.Chord(n.charges[v].Fixed, n.charges[v].PerSample, int(n.sites[v].High))
		}
	}
	for position, v := range n.route {
		n.charges[v] = convex.Charge{PerSample: r.usage.stopSampleEnergy(in, position)}
	}
}

func (r *relaxation) chargeSide(gap *gapUse, candidates []candidate) {
	for i, share := range r.shareDetours(gap, candidates) {
		v := candidates[i].site
		charge, perSample := &r.n.charges[v], gap.sampleEnergy(r.in, candidates[i])
		if one := share + perSample; one < charge.Fixed {
			charge.Fixed = one
		}
		if all := share + perSample*float64(r.n.sites[v].High); all < charge.PerSample {
			charge.PerSample = all
		}
	}
}

// shareDetours returns each candidate's share of the gap's detour, as near to its weight's proportion as the rule allows.
// The rates are the slopes of the lower convex hull of detour against summed weight.
func (r *relaxation) shareDetours(gap *gapUse, candidates []candidate) []float64 {
	shares, sums := r.shares[:len(candidates)], r.sums
	if r.n.energyMultiplier == 0 || len(candidates) == 0 {
		clear(shares)
		return shares
	}
	height := func(point int32) float64 {
		if point == 0 {
			return 0
		}
		return gap.sideDetour(candidates[point-1])
	}
	hull := r.hull[:1] // its first point is always 0, before any candidate
	for i, c := range candidates {
		shares[i] = r.weight(gap, c)
		sums[i+1] = sums[i] + shares[i]
		if shares[i] == 0 {
			continue
		}
		point := int32(i + 1)
		for ; len(hull) > 1; hull = hull[:len(hull)-1] {
			a, b := hull[len(hull)-2], hull[len(hull)-1]
			if (height(b)-height(a))*(sums[point]-sums[b]) < (height(point)-height(b))*(sums[b]-sums[a]) {
				break
			}
		}
		hull = append(hull, point)
	}
	for k, b := range hull[1:] {
		a, total := hull[k], 0.0
		for _, weight := range shares[a:b] {
			total += weight
		}
		rate := (height(b) - height(a)) / total
		for i := a; i < b; i++ {
			shares[i] *= rate
		}
	}
	return shares
}

// weight says how much a candidate should be charged in a gap: what it would gain there without a detour,
// and more so when the relaxed solution uses it. Weights only steer the shares, which are valid whatever they are.
func (r *relaxation) weight(gap *gapUse, c candidate) float64 {
	state := &r.n.sites[c.site]
	if state.High == 0 {
		return 0
	}
	if gain := r.gain(c.site, convex.Charge{PerSample: gap.sampleEnergy(r.in, c)}) - r.best[c.site]; gain > 1e-150 {
		return gain * (0.5 + state.Precision/r.in.prior.Levels[c.site][state.High])
	}
	return 0
}
