package exact

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/solve/convex"
)

// node stands for a set of plans: those that make its stops in its order, put only its candidates in each gap
// between them, and take a number of samples within its range at every site.
type node struct {
	route      []int16
	candidates []candidate // gap by gap, side by side, and by rising shared
	gapEnd     []int32     // where each gap's candidates end
	// By site: its range of samples, whose Low is 0 unless it is a stop; its role; and its charge in energy, for the samples above Low.
	sites   []convex.Range
	roles   []role
	charges []convex.Charge

	newGaps [2]int // the range of gaps that have yet to be split into sides
	// multipliers of energy and of a sample's place aboard, in variance. Like the sites' precisions they only seed the next bound.
	energyMultiplier, countMultiplier float64
	bound                             float64
}

// candidate is a site that may still be inserted in a gap.
type candidate struct {
	via    float64 // the cost of crossing the gap through the site
	onward float64 // the part of via after the site
	// shared is via, less the part of the detour that a candidate on the gap's other side may make as well.
	shared float64
	sided
}

// sided is a site with the side of the gap that it lies on. They are one field because Go keeps
// only structs of up to four fields in registers.
type sided struct {
	site int16
	side uint8
}

// role says what a site is to a node.
type role uint8

const (
	insertable role = iota // a candidate in some gap
	placed                 // a stop
	dropped
)

// maySample reports whether a site that is no stop yet may still give a sample.
func (n *node) maySample(v int16) bool { return n.roles[v] != placed && n.sites[v].High > 0 }

// move makes a child from a node.
type move struct {
	kind  moveKind
	site  int16
	value int16 // the gap to insert in, or the count to split at
	bound float64
}

type moveKind uint8

const (
	stay moveKind = iota
	insert
	exclude
	atMost
	above
)

func (in *instance) root() *node {
	root := &node{route: []int16{int16(in.first), int16(in.last)}, roles: make([]role, in.origin+1), charges: make([]convex.Charge, in.origin+1)}
	for _, most := range in.most {
		root.sites = append(root.sites, convex.Range{High: most})
	}
	root.roles[in.origin] = placed
	for _, v := range root.route {
		root.roles[v], root.sites[v].Low = placed, in.least[v]
	}
	var all []candidate
	for v, state := range root.sites {
		// Under strict rules a site that gives no sample may still be needed to get from one stop to another.
		if root.roles[v] != placed && (state.High > 0 || in.problem.Strict && in.least[v] == 0) {
			all = append(all, candidate{sided: sided{site: int16(v)}})
		}
	}
	root.addGap(in, root.route[0], root.route[1], all, -1)
	return root
}

// addGap appends the gap from one stop to the next, with the given candidates but for one site.
func (n *node) addGap(in *instance, from, to int16, candidates []candidate, but int16) {
	begin := len(n.candidates)
	for _, c := range candidates {
		if c.site != but {
			n.candidates = insertSorted(n.candidates, begin, in.candidate(from, c.site, to))
		}
	}
	n.gapEnd = append(n.gapEnd, int32(len(n.candidates)))
}

// insertSorted appends c, and keeps the candidates from begin on in the order of shared.
func insertSorted(candidates []candidate, begin int, c candidate) []candidate {
	i := len(candidates)
	candidates = append(candidates, c)
	for ; i > begin && candidates[i-1].shared > c.shared; i-- {
		candidates[i] = candidates[i-1]
	}
	candidates[i] = c
	return candidates
}

func (n *node) gap(index int) []candidate {
	if index == 0 {
		return n.candidates[:n.gapEnd[0]]
	}
	return n.candidates[n.gapEnd[index-1]:n.gapEnd[index]]
}

// become makes n the child of parent by the move, reusing n's memory.
func (n *node) become(in *instance, parent *node, m move) {
	n.route, n.sites = append(n.route[:0], parent.route...), append(n.sites[:0], parent.sites...)
	n.roles, n.charges = append(n.roles[:0], parent.roles...), append(n.charges[:0], parent.charges...)
	n.energyMultiplier, n.countMultiplier, n.bound = parent.energyMultiplier, parent.countMultiplier, max(parent.bound, m.bound)
	n.candidates, n.gapEnd = n.candidates[:0], n.gapEnd[:0]
	state := &n.sites[m.site]
	switch m.kind {
	case insert:
		n.route = slices.Insert(n.route, int(m.value)+1, m.site)
		n.roles[m.site], state.Low = placed, in.least[m.site]
		if !in.problem.Strict {
			state.Low = 1
		}
	case exclude:
		n.roles[m.site], state.High = dropped, 0
	case atMost:
		state.High = m.value
	case above:
		state.Low = m.value + 1
	case stay:
	}
	for index := range parent.gapEnd {
		if m.kind == insert && index == int(m.value) {
			n.addGap(in, parent.route[index], m.site, parent.gap(index), m.site)
			n.addGap(in, m.site, parent.route[index+1], parent.gap(index), m.site)
			continue
		}
		n.candidates = append(n.candidates, parent.gap(index)...)
		n.gapEnd = append(n.gapEnd, int32(len(n.candidates)))
	}
	if n.newGaps = [2]int{}; parent.newGaps[1] > 0 {
		n.newGaps[1] = len(n.gapEnd)
	} else if m.kind == insert {
		n.newGaps = [2]int{int(m.value), int(m.value) + 2}
	}
}

func (in *instance) candidate(from, site, to int16) candidate {
	onward := in.cost[int(site)*in.stride+int(to)]
	via := in.cost[int(from)*in.stride+int(site)] + onward
	return candidate{via: via, onward: onward, shared: via, sided: sided{site: site}}
}

// single reports whether the node stands for one plan only.
func (n *node) single() bool {
	return len(n.candidates) == 0 && !slices.ContainsFunc(n.route, func(v int16) bool { return n.sites[v].Open() })
}
