package exact

import "slices"

// splitter divides a gap's candidates into those left and right of it. A way that takes in a candidate on each side
// is about as long as their two detours together, so each side can share out a detour of its own.
type splitter struct {
	sides [2][]candidate
	cuts  [2][]float64 // the share of each candidate's detour that does not add up with the other side's
}

// split reorders the candidates of the node's new gaps by side, where that pays.
// Under strict rules they stay in the order of via, which crossing relies on.
func (s *splitter) split(in *instance, n *node, l *usage) {
	if !in.problem.Strict {
		for index := n.newGaps[0]; index < n.newGaps[1]; index++ {
			gap := &l.gaps[index]
			s.splitGap(in, n.route[index], n.route[index+1], n.gap(index), gap.cost, gap.cost+l.spareEnergy/gap.mass)
		}
	}
	n.newGaps = [2]int{}
}

// splitGap takes candidates by rising via, for a gap that costs direct without them and may cost at most longest.
func (s *splitter) splitGap(in *instance, from, to int16, candidates []candidate, direct, longest float64) {
	places := in.problem.Places
	a, b := places[in.global[from]], places[in.global[to]]
	s.sides[0], s.sides[1] = s.sides[0][:0], s.sides[1][:0]
	for _, c := range candidates {
		if p := places[in.global[c.site]]; (b.X-a.X)*(p.Y-a.Y) > (b.Y-a.Y)*(p.X-a.X) {
			c.side = 1
		}
		s.sides[c.side] = append(s.sides[c.side], c)
	}
	if len(s.sides[0]) == 0 || len(s.sides[1]) == 0 {
		return
	}
	s.measureCuts(in, direct, longest)
	whole, kept := 0.0, 0.0
	for side, cuts := range s.cuts {
		for i, cut := range cuts {
			c := &s.sides[side][i]
			c.shared = direct + (c.via-direct)*(1-cut)
			whole, kept = whole+c.via-direct, kept+c.shared-direct
		}
	}
	// With half of each detour kept, two sides charge what one does.
	if kept < 0.6*whole {
		return
	}
	candidates = candidates[:0]
	for _, side := range s.sides {
		begin := len(candidates)
		for _, c := range side {
			candidates = insertSorted(candidates, begin, c)
		}
	}
}

// measureCuts checks every pair across the gap against the costs themselves, so the geometry is only a guide.
// Where a way through both is shorter than the sum of their detours, both are cut by the share that is missing.
func (s *splitter) measureCuts(in *instance, direct, longest float64) {
	for side, candidates := range s.sides {
		s.cuts[side] = slices.Grow(s.cuts[side][:0], len(candidates))[:len(candidates)]
		clear(s.cuts[side])
	}
	for i, u := range s.sides[0] {
		leaving, arriving := in.cost[int(u.site)*in.stride:][:in.stride], in.costTo[int(u.site)*in.stride:][:in.stride]
		for j, v := range s.sides[1] {
			both := u.via - u.onward + leaving[v.site] + v.onward
			if reversed := v.via - v.onward + arriving[v.site] + u.onward; reversed < both {
				both = reversed
			}
			sum := u.via + v.via - 2*direct
			if missing := sum - (both - direct); missing > 0 && sum > 0 && both <= longest {
				cut := missing / sum
				if cut > s.cuts[0][i] {
					s.cuts[0][i] = cut
				}
				if cut > s.cuts[1][j] {
					s.cuts[1][j] = cut
				}
			}
		}
	}
}

// sidesOf returns the two runs of a gap's candidates. The second is empty if the gap is not split.
func sidesOf(candidates []candidate) [2][]candidate {
	first := len(candidates)
	for first > 0 && candidates[first-1].side == 1 {
		first--
	}
	return [2][]candidate{candidates[:first], candidates[first:]}
}
