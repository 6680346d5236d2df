package exact

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/solve/convex"
)

// storedNode is a node in little memory, for the queue. It leaves out what can be worked out again.
type storedNode struct {
	route, candidates                 []int16
	gapEnd                            []int32
	sites                             []storedSite
	energyMultiplier, countMultiplier float64
}

type storedSite struct {
	precision float32 // any point gives a valid bound, so rounding does no harm
	low, high int16
}

func (n *node) store() *storedNode {
	s := &storedNode{
		route: slices.Clone(n.route), gapEnd: slices.Clone(n.gapEnd), energyMultiplier: n.energyMultiplier, countMultiplier: n.countMultiplier,
		candidates: make([]int16, len(n.candidates)), sites: make([]storedSite, len(n.sites)),
	}
	for i, c := range n.candidates {
		s.candidates[i] = c.site
	}
	for v, state := range n.sites {
		s.sites[v] = storedSite{float32(state.Precision), state.Low, state.High}
	}
	return s
}

func (s *storedNode) bytes() int {
	const overhead = 200
	return overhead + 2*len(s.candidates) + 6*len(s.route) + 8*len(s.sites)
}

func (n *node) restore(in *instance, s *storedNode) {
	n.route, n.candidates = append(n.route[:0], s.route...), n.candidates[:0]
	n.sites, n.roles, n.charges = n.sites[:0], n.roles[:0], n.charges[:0]
	n.gapEnd, n.energyMultiplier, n.countMultiplier, n.bound = append(n.gapEnd[:0], s.gapEnd...), s.energyMultiplier, s.countMultiplier, 0
	for _, site := range s.sites {
		n.sites = append(n.sites, convex.Range{Precision: float64(site.precision), Low: site.low, High: site.high})
		n.roles, n.charges = append(n.roles, insertable), append(n.charges, convex.Charge{})
	}
	for _, v := range n.route {
		n.roles[v] = placed
	}
	for index, end := range s.gapEnd {
		begin := len(n.candidates)
		for _, v := range s.candidates[begin:end] {
			n.candidates = insertSorted(n.candidates, begin, in.candidate(n.route[index], v, n.route[index+1]))
		}
	}
	n.newGaps = [2]int{0, len(n.gapEnd)}
}
