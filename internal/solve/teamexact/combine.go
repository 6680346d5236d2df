package teamexact

import (
	"math/bits"
	"slices"
)

// ranges describes the node in hand.
type ranges struct {
	// All of a robot's patterns have the bits of sure, and some those of maybe.
	sure, maybe []pattern
	// By slot: the fewest and the most samples, their precisions, and the robots that strict rules make sample there.
	low, high, visitors []int
	lowPrecision, top   []float64
	// The tangent has a slope for each slot, of which share goes by the robots' sum. That gives each bit of a robot its worth.
	// best is the score of each robot's best pattern, and vertex the precisions of those patterns.
	slope, share, vertex, best []float64
	worth                      [][patternBits]float64
}

func newRanges(robots, slots int) ranges {
	counts, reals := func() []int { return make([]int, slots) }, func() []float64 { return make([]float64, slots) }
	return ranges{
		sure: make([]pattern, robots), maybe: make([]pattern, robots), low: counts(), high: counts(), visitors: counts(),
		lowPrecision: reals(), top: reals(), slope: reals(), share: reals(), vertex: reals(),
		best: make([]float64, robots), worth: make([][patternBits]float64, robots),
	}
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

// explore is the branch and bound on the robots' lists of patterns. It reports whether it searched the whole node.
// If not, the node's bound holds for what is left.
func (s *search) explore(n *node) bool {
	for s.work.spend(200) {
		if !s.measure(n) {
			return true
		}
		s.work.spend(s.cost)
		if n.bound = max(n.bound, s.varianceAt(s.top)); n.bound >= s.cutoff() {
			return true
		}
		if s.withinLimits() && slices.Equal(s.low, s.high) && s.contested(n) < 0 {
			s.found(n)
			return true
		}
		before := size(n.lists)
		if !s.tighten(n) || size(n.lists) < before && !s.measure(n) {
			return true
		}
		if !s.withinLimits() {
			site, promising := s.boundByCount(n)
			if !promising {
				return true
			}
			more := n.clone()
			if more.need[site]++; !s.explore(more) {
				return false
			}
			n.room[site] = n.need[site]
		} else if robot, bit := s.pick(n); bit != 0 {
			with := n.clone()
			with.lists[robot], with.twin[robot] = keep(n.lists[robot], func(h pattern) bool { return h&bit != 0 }), -1-robot
			if !s.explore(with) {
				return false
			}
			// Whatever a twin could do with this sample, the robot itself has just tried.
			for other, twin := range n.twin {
				if twin == n.twin[robot] {
					n.lists[other] = keep(n.lists[other], func(h pattern) bool { return h&bit == 0 })
				}
			}
		}
	}
	return false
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
func (s *search) measure(n *node) bool {
	if !s.applyLimits(n) {
		return false
	}
	clear(s.low)
	clear(s.high)
	clear(s.visitors)
	for robot, list := range n.lists {
		if len(list) == 0 {
			return false
		}
		sure, maybe := ^pattern(0), pattern(0)
		for _, h := range list {
			sure, maybe = sure&h, maybe|h
		}
		s.sure[robot], s.maybe[robot] = sure, maybe
		for _, at := range s.routers[robot].sampling {
			s.low[at.slot] += ones(sure & at.mask)
			s.high[at.slot] += ones(maybe & at.mask)
			if at.once && sure&at.mask != 0 {
				s.visitors[at.slot]++
			}
		}
	}
	s.work.spend(2 * size(n.lists))
	for site, room := range n.room {
		if s.visitors[site] > room || min(s.high[site], room) < n.need[site] {
			return false
		}
		s.low[site], s.high[site] = min(s.low[site], room), min(s.high[site], room)
		s.lowPrecision[site], s.top[site] = s.precision(site, s.low[site]), s.precision(site, s.high[site])
	}
	return true
}

// contested returns a site where strict rules might ask for more samples than there is room for, or -1.
func (s *search) contested(n *node) int {
	possible := s.vertex
	clear(possible)
	for robot, r := range s.routers {
		for _, at := range r.sampling {
			if at.once && s.maybe[robot]&at.mask != 0 {
				if possible[at.slot]++; int(possible[at.slot]) > n.room[at.slot] {
					return at.slot
				}
			}
		}
	}
	return -1
}

// pick chooses the sample to branch on: the next open one at the site with the most at stake. It returns no bit
// when nothing is open.
func (s *search) pick(n *node) (robot int, bit pattern) {
	site, most := -1, -1.0
	for v := range n.room {
		if stake := s.slope[v] * (s.top[v] - s.lowPrecision[v]); s.low[v] < s.high[v] && (stake > most || site < 0) {
			site, most = v, stake
		}
	}
	firstOnly := site < 0
	if firstOnly {
		site = s.contested(n)
	}
	most = -1
	for r := range s.routers {
		for _, at := range s.routers[r].sampling {
			open := (s.maybe[r] ^ s.sure[r]) & at.mask
			if at.slot != site || open == 0 || firstOnly && s.sure[r]&at.mask != 0 {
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
