package teamexact

import (
	"math"
	"math/bits"
	"slices"
)

// column is a spot as the team sees it: a site of the field, and one robot's bits there.
type column struct {
	site int
	mask pattern
	once bool
}

// combiner chooses one pattern for each robot, by branch and bound on the robots' lists of patterns.
type combiner struct {
	field       *field
	sampleLimit int
	tooClose    [][]int16 // by site; nil without a least spacing
	columns     [][]column
	work        *workLimit
	// cutoff returns the variance to beat. found is given each choice that beats it.
	cutoff func() float64
	found  func(choice []pattern, counts []int)

	// What follows describes the node in hand. All of a robot's patterns have the bits of sure, and some those of maybe.
	sure, maybe          []pattern
	low, high, visitors  []int
	lowPrecision, top    []float64
	slope, share, vertex []float64
	worth                [][patternBits]float64
	best                 []float64
}

// node is a set of choices: any pattern from each list. Samples can always be left out of a choice,
// and the node keeps between need and room of them at each site.
type node struct {
	lists      [][]pattern
	need, room []int
	// twin gives robots the same number while they are interchangeable.
	twin []int
	// point is where the last tangent touched. It may exceed a site's room.
	point []float64
	bound float64
}

func (n *node) clone() *node {
	return &node{slices.Clone(n.lists), slices.Clone(n.need), slices.Clone(n.room), slices.Clone(n.twin), slices.Clone(n.point), n.bound}
}

func newCombiner(f *field, columns [][]column, work *workLimit) *combiner {
	robots := len(columns)
	counts, reals := func() []int { return make([]int, len(f.slots)) }, func() []float64 { return make([]float64, len(f.slots)) }
	return &combiner{
		field: f, columns: columns, work: work,
		sure: make([]pattern, robots), maybe: make([]pattern, robots), low: counts(), high: counts(), visitors: counts(),
		lowPrecision: reals(), top: reals(), slope: reals(), share: reals(), vertex: reals(),
		worth: make([][patternBits]float64, robots), best: make([]float64, robots),
	}
}

// search explores a node, and returns a lower bound on what it had to leave unexplored; +Inf for nothing.
func (c *combiner) search(n *node) float64 {
	for {
		if !c.work.spend(200) {
			return n.bound
		}
		if !c.measure(n) {
			return math.Inf(1)
		}
		full := c.field.variance(c.top)
		c.work.spend(c.field.cost)
		if n.bound = max(n.bound, full); n.bound >= c.cutoff() {
			return math.Inf(1)
		}
		if c.withinLimits() && slices.Equal(c.low, c.high) && c.contested(n) < 0 {
			choice := make([]pattern, len(n.lists))
			for robot, list := range n.lists {
				choice[robot] = list[0]
			}
			c.found(choice, c.high)
			return math.Inf(1)
		}
		before := size(n.lists)
		if !c.tighten(n) || size(n.lists) < before && !c.measure(n) {
			return math.Inf(1)
		}
		if !c.withinLimits() {
			site, promising := c.boundByCount(n)
			if !promising {
				return math.Inf(1)
			}
			more := n.clone()
			if more.need[site]++; !math.IsInf(c.search(more), 1) {
				return n.bound
			}
			n.room[site] = n.need[site]
			continue
		}
		robot, bit := c.pick(n)
		if bit == 0 {
			continue
		}
		with := n.clone()
		with.lists[robot], with.twin[robot] = keep(n.lists[robot], func(h pattern) bool { return h&bit != 0 }), -1-robot
		if open := c.search(with); !math.IsInf(open, 1) {
			return n.bound
		}
		// Whatever a twin could do with this sample, the robot itself has just tried.
		for other, twin := range n.twin {
			if twin == n.twin[robot] {
				n.lists[other] = keep(n.lists[other], func(h pattern) bool { return h&bit == 0 })
			}
		}
	}
}

func size(lists [][]pattern) (total int) {
	for _, list := range lists {
		total += len(list)
	}
	return total
}

// keep moves the wanted patterns to the front and returns them. The others stay behind them for the nodes above.
func keep(list []pattern, wanted func(pattern) bool) []pattern {
	kept := 0
	for i, h := range list {
		if wanted(h) {
			list[i], list[kept] = list[kept], h
			kept++
		}
	}
	return list[:kept]
}

func ones(h pattern) int { return bits.OnesCount64(uint64(h)) }

// measure finds each site's range of counts, and reports whether the node holds any valid choice as far as they tell.
func (c *combiner) measure(n *node) bool {
	if !c.applyLimits(n) {
		return false
	}
	clear(c.low)
	clear(c.high)
	clear(c.visitors)
	for robot, list := range n.lists {
		if len(list) == 0 {
			return false
		}
		sure, maybe := ^pattern(0), pattern(0)
		for _, h := range list {
			sure, maybe = sure&h, maybe|h
		}
		c.sure[robot], c.maybe[robot] = sure, maybe
		for _, at := range c.columns[robot] {
			c.low[at.site] += ones(sure & at.mask)
			c.high[at.site] += ones(maybe & at.mask)
			if at.once && sure&at.mask != 0 {
				c.visitors[at.site]++
			}
		}
	}
	c.work.spend(2 * size(n.lists))
	for site, room := range n.room {
		if c.visitors[site] > room || min(c.high[site], room) < n.need[site] {
			return false
		}
		c.low[site], c.high[site] = min(c.low[site], room), min(c.high[site], room)
		c.lowPrecision[site], c.top[site] = c.field.precision(site, c.low[site]), c.field.precision(site, c.high[site])
	}
	return true
}

// contested returns a site where strict rules might ask for more samples than there is room for, or -1.
func (c *combiner) contested(n *node) int {
	possible := c.vertex
	clear(possible)
	for robot, columns := range c.columns {
		for _, at := range columns {
			if at.once && c.maybe[robot]&at.mask != 0 {
				if possible[at.site]++; int(possible[at.site]) > n.room[at.site] {
					return at.site
				}
			}
		}
	}
	return -1
}

// tighten raises the node's bound by tangents, and drops each pattern that cannot beat the cutoff even with the best
// of the other lists. It reports whether anything is left. The tangents' point moves by Frank and Wolfe's method.
func (c *combiner) tighten(n *node) bool {
	const (
		rounds   = 4
		softness = 0.3 // the share of a site's range over which its bound passes from the robots' sum to its top
	)
	touch := c.share
	for round := range rounds {
		for v, y := range n.point {
			n.point[v] = max(y, c.lowPrecision[v])
			touch[v] = min(n.point[v], c.top[v])
		}
		bound := c.field.tangent(touch, c.slope)
		if c.work.spend(c.field.cost); c.field.prior.Noiseless {
			return true
		}
		// A site's precision is at most top, and at most what each robot would add alone. Any blend of the two is a bound.
		for v, y := range n.point {
			blend := 0.0
			if span := c.top[v] - c.lowPrecision[v]; span > 0 {
				blend = min(1, max(0, 0.5+(c.top[v]-y)/(softness*span)))
				if !c.overlap(v) {
					blend = 1
				}
			}
			bound -= c.slope[v] * (blend*c.lowPrecision[v] + (1-blend)*c.top[v])
			c.share[v] = blend * c.slope[v]
		}
		copy(c.vertex, c.lowPrecision)
		for robot, list := range n.lists {
			c.best[robot] = c.bestPattern(robot, list)
			bound -= c.best[robot]
		}
		slack := c.cutoff() - bound
		if n.bound = max(n.bound, bound); slack <= 0 {
			return false
		}
		for robot, list := range n.lists {
			if needed := c.best[robot] - slack; needed > 0 {
				n.lists[robot] = keep(list, func(h pattern) bool { return c.score(robot, h) >= needed })
				c.work.spend(10 * len(list))
			}
		}
		for v, y := range n.point {
			n.point[v] += (c.vertex[v] - y) / float64(3+round)
		}
	}
	return true
}

// overlap reports whether more than one robot has a choice at a site.
func (c *combiner) overlap(site int) bool {
	robots := 0
	for robot, columns := range c.columns {
		for _, at := range columns {
			if at.site == site && (c.maybe[robot]^c.sure[robot])&at.mask != 0 {
				robots++
			}
		}
	}
	return robots > 1
}

// added returns the precision that so many samples add to those that a site is sure of.
func (c *combiner) added(site, samples int) float64 {
	return c.field.precision(site, min(c.low[site]+samples, c.high[site])) - c.lowPrecision[site]
}

// bestPattern values a robot's open bits on the tangent, returns the highest score in its list, and adds that pattern to vertex.
func (c *combiner) bestPattern(robot int, list []pattern) float64 {
	open := c.maybe[robot] ^ c.sure[robot]
	for _, at := range c.columns[robot] {
		for rest, level := open&at.mask, 0; rest != 0; rest, level = rest&(rest-1), level+1 {
			c.worth[robot][bits.TrailingZeros64(uint64(rest))] = c.share[at.site] * (c.added(at.site, level+1) - c.added(at.site, level))
		}
	}
	best, most := list[0], -1.0
	for _, h := range list {
		if score := c.score(robot, h); score > most {
			best, most = h, score
		}
	}
	c.work.spend(10*len(list) + 300)
	for _, at := range c.columns[robot] {
		c.vertex[at.site] += c.added(at.site, ones(best&open&at.mask))
	}
	return most
}

func (c *combiner) score(robot int, h pattern) (score float64) {
	worth := &c.worth[robot]
	for rest := uint64(h &^ c.sure[robot]); rest != 0; rest &= rest - 1 {
		score += worth[bits.TrailingZeros64(rest)%patternBits]
	}
	return score
}

// pick chooses the sample to branch on: the next open one at the site with the most at stake. It returns no bit
// when nothing is open.
func (c *combiner) pick(n *node) (robot int, bit pattern) {
	site, most := -1, -1.0
	for v := range n.room {
		if c.low[v] == c.high[v] {
			continue
		}
		stake := c.slope[v] * (c.top[v] - c.lowPrecision[v])
		if stake > most || site < 0 {
			site, most = v, stake
		}
	}
	firstOnly := site < 0
	if firstOnly {
		site = c.contested(n)
	}
	most = -1
	for r, columns := range c.columns {
		for _, at := range columns {
			open := (c.maybe[r] ^ c.sure[r]) & at.mask
			if at.site != site || open == 0 || firstOnly && c.sure[r]&at.mask != 0 {
				continue
			}
			lowest, having := open&-open, 0
			for _, h := range n.lists[r] {
				if h&lowest != 0 {
					having++
				}
			}
			if share := float64(having) / float64(len(n.lists[r])); share > most {
				robot, bit, most = r, lowest, share
			}
		}
	}
	return robot, bit
}
