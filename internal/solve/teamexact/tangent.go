package teamexact

import "math/bits"

// tighten raises the node's bound by tangents, and drops each pattern that cannot beat the cutoff even with the best
// of the other lists. It reports whether anything is left. The tangents' point moves by Frank and Wolfe's method.
func (s *search) tighten(n *node) bool {
	const (
		rounds   = 4
		softness = 0.3 // the share of a site's range over which its bound passes from the robots' sum to its top
	)
	touch := s.share
	for round := range rounds {
		for v, y := range n.point {
			n.point[v] = max(y, s.lowPrecision[v])
			touch[v] = min(n.point[v], s.top[v])
		}
		bound := s.tangent(touch, s.slope)
		if s.work.spend(s.cost); s.prior.Noiseless {
			return true
		}
		// A site's precision is at most top, and at most what each robot would add alone. Any blend of the two is a bound.
		for v, y := range n.point {
			blend := 0.0
			if span := s.top[v] - s.lowPrecision[v]; span > 0 {
				if blend = 1; s.overlap(v) {
					blend = min(1, max(0, 0.5+(s.top[v]-y)/(softness*span)))
				}
			}
			bound -= s.slope[v] * (blend*s.lowPrecision[v] + (1-blend)*s.top[v])
			s.share[v] = blend * s.slope[v]
		}
		copy(s.vertex, s.lowPrecision)
		for robot, list := range n.lists {
			s.best[robot] = s.bestPattern(robot, list)
			bound -= s.best[robot]
		}
		slack := s.cutoff() - bound
		if n.bound = max(n.bound, bound); slack <= 0 {
			return false
		}
		for robot, list := range n.lists {
			if needed := s.best[robot] - slack; needed > 0 {
				n.lists[robot] = keep(list, func(h pattern) bool { return s.score(robot, h) >= needed })
				s.work.spend(10 * len(list))
			}
		}
		for v, y := range n.point {
			n.point[v] += (s.vertex[v] - y) / float64(3+round)
		}
	}
	return true
}

// overlap reports whether more than one robot has a choice at a site.
func (s *search) overlap(site int) bool {
	robots := 0
	for robot, r := range s.routers {
		for _, at := range r.sampling {
			if at.slot == site && (s.maybe[robot]^s.sure[robot])&at.mask != 0 {
				robots++
			}
		}
	}
	return robots > 1
}

// added returns the precision that so many samples add to those that a site is sure of.
func (s *search) added(site, samples int) float64 {
	return s.precision(site, min(s.low[site]+samples, s.high[site])) - s.lowPrecision[site]
}

// bestPattern values a robot's open bits on the tangent, returns the highest score in its list, and adds that pattern to vertex.
func (s *search) bestPattern(robot int, list []pattern) float64 {
	open := s.maybe[robot] ^ s.sure[robot]
	for _, at := range s.routers[robot].sampling {
		for rest, level := open&at.mask, 0; rest != 0; rest, level = rest&(rest-1), level+1 {
			s.worth[robot][bits.TrailingZeros64(uint64(rest))] = s.share[at.slot] * (s.added(at.slot, level+1) - s.added(at.slot, level))
		}
	}
	best, most := list[0], -1.0
	for _, h := range list {
		if score := s.score(robot, h); score > most {
			best, most = h, score
		}
	}
	s.work.spend(10*len(list) + 300)
	for _, at := range s.routers[robot].sampling {
		s.vertex[at.slot] += s.added(at.slot, ones(best&open&at.mask))
	}
	return most
}

func (s *search) score(robot int, h pattern) (score float64) {
	worth := &s.worth[robot]
	for rest := uint64(h &^ s.sure[robot]); rest != 0; rest &= rest - 1 {
		score += worth[bits.TrailingZeros64(rest)%patternBits]
	}
	return score
}
