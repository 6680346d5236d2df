package sets

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/solve/convex"
)

// node stands for all sets of samples with a count in its range at each site.
type node struct {
	sites []convex.Range
	// multiplier is that of the limit on samples. Like the sites' precisions it only seeds the next bound.
	multiplier float64
	bound      float64
}

// split makes a child from a node: the one with more than count samples at a site, or the one with no more.
// With a site of -1 the child is the node itself.
type split struct {
	site, count int16
	more        bool
	bound       float64
}

func (n *node) clone() *node { return &node{slices.Clone(n.sites), n.multiplier, n.bound} }

// become makes n the child of parent, reusing n's memory.
func (n *node) become(parent *node, by split) {
	n.sites, n.multiplier, n.bound = append(n.sites[:0], parent.sites...), parent.multiplier, max(parent.bound, by.bound)
	switch {
	case by.site < 0:
	case by.more:
		n.sites[by.site].Low = by.count + 1
	default:
		n.sites[by.site].High = by.count
	}
}

// fit shrinks the ranges to what the limits leave beside the node's fewest samples.
// It returns how many more samples there may be, or -1 if no set is left.
func (n *node) fit(total int, tooClose [][]int16) (spare int) {
	spare = total
	for v, site := range n.sites {
		if spare -= int(site.Low); site.Low > 0 && tooClose != nil {
			for _, other := range tooClose[v] {
				n.sites[other].High = 0
			}
		}
	}
	for v := range n.sites {
		site := &n.sites[v]
		if site.High = int16(min(int(site.High), int(site.Low)+spare)); site.High < site.Low {
			return -1
		}
	}
	return spare
}

// withinLimits reports whether the node's highest counts keep the limits on samples and on spacing.
func (n *node) withinLimits(spare int, tooClose [][]int16) bool {
	for v, site := range n.sites {
		if spare -= int(site.High - site.Low); spare < 0 {
			return false
		}
		if site.High > 0 && tooClose != nil && slices.ContainsFunc(tooClose[v], func(other int16) bool { return n.sites[other].High > 0 }) {
			return false
		}
	}
	return true
}
