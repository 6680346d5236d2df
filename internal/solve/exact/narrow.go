package exact

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/solve/convex"
)

// narrow drops the counts and insertions that by themselves would lift the present tangent bound to cutoff.
// It records in losses, by candidate, how far each remaining insertion lifts it.
func (r *relaxation) narrow(cutoff float64, losses []float64) []float64 {
	n, room := r.n, cutoff-r.value
	for _, v := range n.route {
		state := &n.sites[v]
		if !state.Open() {
			continue
		}
		levels, slope, perSample, base := r.in.prior.Levels[v], r.slope(v), n.inVariance(n.charges[v]).PerSample, state.Low
		loss := func(count int16) float64 {
			return r.best[v] - slope*(levels[count]-levels[base]) + perSample*float64(count-base)
		}
		for state.Open() && loss(state.High) >= room {
			state.High--
		}
		for state.Open() && loss(state.Low) >= room {
			state.Low++
		}
	}
	losses = slices.Grow(losses[:0], len(n.candidates))[:len(n.candidates)]
	kept, begin := 0, 0
	for index := range r.usage.gaps {
		end := int(n.gapEnd[index])
		gap, sides := &r.usage.gaps[index], sidesOf(n.candidates[begin:end])
		repaid := r.insertionLosses(gap, sides[0], losses[begin:]) + r.insertionLosses(gap, sides[1], losses[begin+len(sides[0]):])
		for i := begin; i < end; i++ {
			if losses[i] = max(losses[i], n.energyMultiplier*gap.detour(n.candidates[i])-repaid); losses[i] < room {
				n.candidates[kept], losses[kept] = n.candidates[i], losses[i]
				kept++
			}
		}
		begin, n.gapEnd[index] = end, int32(kept)
	}
	n.candidates = n.candidates[:kept]
	return losses[:kept]
}

// insertionLosses sets how far the bound rises when each candidate of one side must be inserted in the gap.
// The side then pays that candidate's detour or a larger one, and is repaid only by what the candidates
// within that detour gain beyond the best that the bound already grants them. It returns what all of them repay.
func (r *relaxation) insertionLosses(gap *gapUse, candidates []candidate, losses []float64) (repaid float64) {
	n, balances := r.n, r.shares
	for i, c := range candidates {
		beyond := 0.0
		if n.sites[c.site].High > 0 {
			beyond = r.gain(c.site, convex.Charge{PerSample: gap.sampleEnergy(r.in, c)}) - r.best[c.site]
		}
		repaid += max(0, beyond)
		losses[i], balances[i] = max(0, -beyond), n.energyMultiplier*gap.sideDetour(c)-repaid
	}
	least := math.Inf(1)
	for i := len(candidates) - 1; i >= 0; i-- {
		least = min(least, balances[i])
		losses[i] += max(0, least)
	}
	return repaid
}
