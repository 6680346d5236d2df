package teamexact

import "slices"

// applyLimits narrows a node's room to what the survey's limits leave beside the samples that it needs.
// It reports whether those samples themselves keep the limits.
func (s *search) applyLimits(n *node) bool {
	spare := s.problem.SampleLimit() - sum(n.need)
	for site, need := range n.need {
		if n.room[site] = min(n.room[site], need+spare); need > 0 && s.tooClose != nil {
			for _, other := range s.tooClose[site] {
				n.room[other] = 0
			}
		}
	}
	return spare >= 0
}

// withinLimits reports whether the node's highest counts keep the survey's limits, so that none of its choices can break them.
func (s *search) withinLimits() bool {
	for site := range s.tooClose {
		if s.crowded(site) {
			return false
		}
	}
	return sum(s.high) <= s.problem.SampleLimit()
}

func (s *search) crowded(site int) bool {
	return s.high[site] > 0 && slices.ContainsFunc(s.tooClose[site], func(other int16) bool { return s.high[other] > 0 })
}

// boundByCount raises the node's bound by tangents that know the number of samples and forget the routes. It reports whether
// the node may still beat the cutoff, and the site whose count to split. The point moves by Frank and Wolfe's method.
func (s *search) boundByCount(n *node) (site int, promising bool) {
	const rounds = 6
	spare, open := s.problem.SampleLimit()-sum(n.need), sum(s.high)-sum(n.need)
	point, counts := s.share, slices.Clone(n.need)
	for v, need := range n.need {
		low := s.precision(v, need)
		point[v] = low + (s.top[v]-low)*min(1, float64(spare)/float64(open))
	}
	for round := 0; round < rounds && spare < open && !s.prior.Noiseless; round++ {
		bound := s.tangent(point, s.slope)
		s.work.spend(s.cost)
		// Levels are concave, so adding the best sample each time gains the most on the tangent.
		copy(counts, n.need)
		for range spare {
			counts[s.steepest(counts, func(int) bool { return true })]++
		}
		for v, count := range counts {
			bound -= s.slope[v] * s.precision(v, count)
			point[v] += (s.precision(v, count) - point[v]) / float64(3+round)
		}
		if n.bound = max(n.bound, bound); n.bound >= s.cutoff() {
			return 0, false
		}
	}
	return s.steepest(n.need, func(v int) bool { return spare < open || s.crowded(v) }), true
}

// steepest returns the wanted site at which one sample more than counts gains the most on the last tangent.
func (s *search) steepest(counts []int, wanted func(site int) bool) int {
	site, most := -1, 0.0
	for v, count := range counts {
		if count < s.high[v] && wanted(v) {
			if gain := s.slope[v] * (s.precision(v, count+1) - s.precision(v, count)); site < 0 || gain > most {
				site, most = v, gain
			}
		}
	}
	return site
}

func sum(counts []int) (total int) {
	for _, count := range counts {
		total += count
	}
	return total
}
