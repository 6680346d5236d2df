package teamexact

import "slices"

// applyLimits narrows a node's room to what the survey's limits leave beside the samples that it needs.
// It reports whether those samples themselves keep the limits.
func (c *combiner) applyLimits(n *node) bool {
	spare := c.sampleLimit - sum(n.need)
	for site, need := range n.need {
		if n.room[site] = min(n.room[site], need+spare); need > 0 && c.tooClose != nil {
			for _, other := range c.tooClose[site] {
				n.room[other] = 0
			}
		}
	}
	return spare >= 0
}

// withinLimits reports whether the node's highest counts keep the survey's limits, so that none of its choices can break them.
func (c *combiner) withinLimits() bool {
	for site := range c.tooClose {
		if c.crowded(site) {
			return false
		}
	}
	return sum(c.high) <= c.sampleLimit
}

func (c *combiner) crowded(site int) bool {
	return c.high[site] > 0 && slices.ContainsFunc(c.tooClose[site], func(other int16) bool { return c.high[other] > 0 })
}

// boundByCount raises the node's bound by tangents that know the number of samples and forget the routes. It reports whether
// the node may still beat the cutoff, and the site whose count to split. The point moves by Frank and Wolfe's method.
func (c *combiner) boundByCount(n *node) (site int, promising bool) {
	const rounds = 6
	spare, open := c.sampleLimit-sum(n.need), sum(c.high)-sum(n.need)
	point, counts := c.share, slices.Clone(n.need)
	for v, need := range n.need {
		low := c.field.precision(v, need)
		point[v] = low + (c.top[v]-low)*min(1, float64(spare)/float64(open))
	}
	for round := 0; round < rounds && spare < open && !c.field.prior.Noiseless; round++ {
		bound := c.field.tangent(point, c.slope)
		c.work.spend(c.field.cost)
		// Levels are concave, so adding the best sample each time gains the most on the tangent.
		copy(counts, n.need)
		for range spare {
			counts[c.steepest(counts, func(int) bool { return true })]++
		}
		for v, count := range counts {
			bound -= c.slope[v] * c.field.precision(v, count)
			point[v] += (c.field.precision(v, count) - point[v]) / float64(3+round)
		}
		if n.bound = max(n.bound, bound); n.bound >= c.cutoff() {
			return 0, false
		}
	}
	return c.steepest(n.need, func(v int) bool { return spare < open || c.crowded(v) }), true
}

// steepest returns the wanted site at which one sample more than counts gains the most on the last tangent.
func (c *combiner) steepest(counts []int, wanted func(site int) bool) int {
	site, most := -1, 0.0
	for v, count := range counts {
		if count < c.high[v] && wanted(v) {
			if gain := c.slope[v] * (c.field.precision(v, count+1) - c.field.precision(v, count)); site < 0 || gain > most {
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
