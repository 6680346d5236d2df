package exact

import (
	"cmp"
	"math"
	"slices"
)

// branch appends moves whose children cover all of the node's plans, the most promising first.
// It appends none when the node is a single plan.
func (w *Worker) branch(moves []move) []move {
	r, n := &w.relaxation, w.relaxation.n
	site := w.mostFractionalCandidate()
	required := w.farthestRequired()
	if required >= 0 {
		site = required
	} else if site < 0 || n.sites[site].Precision == 0 {
		if stop, count, fractional := w.mostFractionalStop(); stop >= 0 && (fractional || site < 0) {
			return append(moves, move{kind: above, site: stop, value: count}, move{kind: atMost, site: stop, value: count})
		}
	}
	if site < 0 {
		return moves
	}
	for index, begin := 0, 0; index < len(n.gapEnd); index++ {
		for ; begin < int(n.gapEnd[index]); begin++ {
			if n.candidates[begin].site == site {
				moves = append(moves, move{kind: insert, site: site, value: int16(index), bound: r.value + w.losses[begin]})
			}
		}
	}
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.bound, b.bound) })
	if required >= 0 {
		return moves
	}
	without := move{kind: exclude, site: site, bound: r.value}
	if n.sites[site].High > 0 {
		without.bound += r.best[site]
	}
	return append(moves, without)
}

// noteDetours sets each site's cheapest detour, which is +Inf unless it is a candidate.
func (w *Worker) noteDetours(n *node) {
	for v := range w.cheapest {
		w.cheapest[v] = math.Inf(1)
	}
	for index := range w.usage.gaps {
		gap := &w.usage.gaps[index]
		for _, c := range n.gap(index) {
			w.cheapest[c.site] = min(w.cheapest[c.site], max(0, gap.detour(c)))
		}
	}
}

// farthestRequired returns the required site that is no stop yet and has the largest detour, or -1.
func (w *Worker) farthestRequired() int16 {
	chosen := int16(-1)
	for _, v := range w.in.required {
		if w.relaxation.n.roles[v] != placed && (chosen < 0 || w.cheapest[v] > w.cheapest[chosen]) {
			chosen = v
		}
	}
	return chosen
}

// mostFractionalCandidate returns the site whose insertion and whose exclusion promise to lift the bound most, or -1.
func (w *Worker) mostFractionalCandidate() int16 {
	in, r, n := w.in, &w.relaxation, w.relaxation.n
	w.noteDetours(n)
	chosen, highest := int16(-1), -1.0
	for v, energy := range w.cheapest {
		if math.IsInf(energy, 1) {
			if n.roles[v] != placed {
				n.sites[v].High = 0 // narrowing took its last gap
			}
			continue
		}
		score := 0.0
		if state := &n.sites[v]; state.Precision > 0 && state.High > 0 {
			slot := int(r.slot[v])
			rise := state.Precision * r.q.Slopes[slot] / max(1e-12, 1-state.Precision*r.q.Own(slot))
			// Far sites come first, since they fix the route's shape and use up what is spare.
			far := energy + 0.1*w.usage.spareEnergy + 1e-50
			score = rise * far * far * far
		}
		if score > highest || chosen < 0 {
			chosen, highest = int16(v), score
		}
	}
	if chosen >= 0 && n.sites[chosen].Precision == 0 {
		// The relaxed solution wants no more sites. What is left to settle is how to cross the gaps that lack a leg.
		for index, gap := range w.usage.gaps {
			if candidates := n.gap(index); len(candidates) > 0 && in.between(in.legs, gap.from, gap.to) > gap.cost {
				return candidates[0].site
			}
		}
	}
	return chosen
}

// mostFractionalStop returns the stop with an open range whose relaxed count is farthest from a whole number, in variance,
// and the count to split it at; or -1. It is fractional if the relaxed count is not whole.
func (w *Worker) mostFractionalStop() (stop, count int16, fractional bool) {
	r, n := &w.relaxation, w.relaxation.n
	stop, highest := -1, 0.0
	for _, v := range n.route {
		if !n.sites[v].Open() {
			continue
		}
		below, down, up := w.in.prior.Between(v, n.sites[v])
		if score := r.slope(v) * min(down, up); score > highest || stop < 0 {
			stop, count, highest = v, below, score
		}
	}
	return stop, count, highest > 0
}
