package geo

import (
	"cmp"
	"math"
	"slices"
)

// SegmentTree is a hierarchy of bounding boxes over segments. Unlike an R-tree's search by box,
// its search along a line skips the boxes that the line passes by, which long diagonal legs need.
type SegmentTree struct {
	Segments []Segment
	nodes    []treeNode // each is followed by its descendants
}

type treeNode struct {
	Box
	// after is the first node that is no descendant. A leaf has the segments from begin up to end.
	after, begin, end int32
}

// NewSegmentTree takes over segments, and reorders them.
func NewSegmentTree(segments []Segment) *SegmentTree {
	t := &SegmentTree{Segments: segments}
	if len(segments) > 0 {
		t.grow(0, len(segments))
	}
	return t
}

func (t *SegmentTree) grow(begin, end int) {
	const mostInLeaf = 4
	at, node, middles := len(t.nodes), treeNode{Box: Bounds(nil)}, Bounds(nil)
	t.nodes = append(t.nodes, node)
	for _, s := range t.Segments[begin:end] {
		node.Box, middles = node.With(s.A).With(s.B), middles.With(s.At(0.5))
	}
	if end-begin <= mostInLeaf {
		node.begin, node.end = int32(begin), int32(end)
	} else {
		axis := Point{1, 0}
		if size := middles.Size(); size.Y > size.X {
			axis = Point{0, 1}
		}
		slices.SortFunc(t.Segments[begin:end], func(e, f Segment) int { return cmp.Compare(e.A.Plus(e.B).Dot(axis), f.A.Plus(f.B).Dot(axis)) })
		t.grow(begin, (begin+end)/2)
		t.grow((begin+end)/2, end)
	}
	node.after = int32(len(t.nodes))
	t.nodes[at] = node
}

// Around calls visit for every segment that reaches into b, and some that come close.
func (t *SegmentTree) Around(b Box, visit func(Segment)) {
	for i := int32(0); int(i) < len(t.nodes); i++ {
		node := &t.nodes[i]
		if !node.Overlaps(b) {
			i = node.after - 1
			continue
		}
		for _, s := range t.Segments[node.begin:node.end] {
			visit(s)
		}
	}
}

// Meets reports whether s touches any segment.
func (t *SegmentTree) Meets(s Segment) bool { return !t.Along(s, func(Segment) bool { return false }) }

// Along calls visit for each segment that s touches, and reports whether all of those calls returned true.
// It stops at the first that does not.
func (t *SegmentTree) Along(s Segment, visit func(Segment) bool) bool {
	b, along := s.Box(), s.B.Minus(s.A)
	// The excess keeps rounding from passing over a box that the line just touches.
	wide, high := math.Abs(along.X)*1.000001, math.Abs(along.Y)*1.000001
	twice := s.A.Times(2)
	for i := int32(0); int(i) < len(t.nodes); i++ {
		node := &t.nodes[i]
		size := node.Size()
		if !node.Overlaps(b) || math.Abs(along.Cross(node.Min.Plus(node.Max).Minus(twice))) > wide*size.Y+high*size.X {
			i = node.after - 1
			continue
		}
		for _, other := range t.Segments[node.begin:node.end] {
			if s.Meets(other) && !visit(other) {
				return false
			}
		}
	}
	return true
}

// Distance returns how far p is from the nearest segment; +Inf if there is none.
func (t *SegmentTree) Distance(p Point) float64 {
	least := math.Inf(1)
	if len(t.nodes) > 0 {
		t.approach(0, p, &least)
	}
	return least
}

func (t *SegmentTree) approach(at int32, p Point, least *float64) {
	node := &t.nodes[at]
	if node.end > 0 {
		for _, s := range t.Segments[node.begin:node.end] {
			*least = min(*least, s.Distance(p))
		}
		return
	}
	near, far := at+1, t.nodes[at+1].after
	nearGap, farGap := t.nodes[near].Nearest(p).Distance(p), t.nodes[far].Nearest(p).Distance(p)
	if farGap < nearGap {
		near, far, nearGap, farGap = far, near, farGap, nearGap
	}
	if nearGap < *least {
		t.approach(near, p, least)
	}
	if farGap < *least {
		t.approach(far, p, least)
	}
}
