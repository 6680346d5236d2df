package ground

import (
	"cmp"
	"math"
	"slices"
)

// edge is a piece of the boundary of a polygon.
type edge struct {
	segment
	polygon int
}

// tree is a hierarchy of bounding boxes over edges.
type tree struct {
	edges []edge
	nodes []treeNode // each is followed by its descendants
}

type treeNode struct {
	box
	// after is the first node that is no descendant. A leaf has the edges from begin up to end.
	after, begin, end int32
}

// newTree takes over edges.
func newTree(edges []edge) *tree {
	t := &tree{edges: edges}
	if len(edges) > 0 {
		t.grow(0, len(edges))
	}
	return t
}

func (t *tree) grow(begin, end int) {
	const mostInLeaf = 4
	at, node := len(t.nodes), treeNode{box: emptyBox()}
	t.nodes = append(t.nodes, node)
	middles := emptyBox()
	for _, e := range t.edges[begin:end] {
		node.box, middles = node.with(e.a).with(e.b), middles.with(e.at(0.5))
	}
	if end-begin <= mostInLeaf {
		node.begin, node.end = int32(begin), int32(end)
	} else {
		axis := point{1, 0}
		if size := middles.high.minus(middles.low); size.y > size.x {
			axis = point{0, 1}
		}
		slices.SortFunc(t.edges[begin:end], func(e, f edge) int { return cmp.Compare(e.a.plus(e.b).dot(axis), f.a.plus(f.b).dot(axis)) })
		t.grow(begin, (begin+end)/2)
		t.grow((begin+end)/2, end)
	}
	node.after = int32(len(t.nodes))
	t.nodes[at] = node
}

// around calls visit for every edge that reaches into b, and some that come close.
func (t *tree) around(b box, visit func(e *edge)) {
	for i := int32(0); int(i) < len(t.nodes); i++ {
		node := &t.nodes[i]
		if !node.overlaps(b) {
			i = node.after - 1
			continue
		}
		for e := node.begin; e < node.end; e++ {
			visit(&t.edges[e])
		}
	}
}

// meets reports whether s touches any edge.
func (t *tree) meets(s segment) bool {
	b, along := s.box(), s.b.minus(s.a)
	// The excess keeps rounding from passing over a box that the line just touches.
	wide, high := math.Abs(along.x)*1.000001, math.Abs(along.y)*1.000001
	twice := s.a.times(2)
	for i := int32(0); int(i) < len(t.nodes); i++ {
		node := &t.nodes[i]
		size := node.high.minus(node.low)
		if !node.overlaps(b) || math.Abs(along.cross(node.low.plus(node.high).minus(twice))) > wide*size.y+high*size.x {
			i = node.after - 1
			continue
		}
		for e := node.begin; e < node.end; e++ {
			if s.meets(t.edges[e].segment) {
				return true
			}
		}
	}
	return false
}

// clearance returns the distance from p to the nearest edge.
func (t *tree) clearance(p point) float64 {
	least := math.Inf(1)
	if len(t.nodes) > 0 {
		t.approach(0, p, &least)
	}
	return least
}

func (t *tree) approach(at int32, p point, least *float64) {
	node := &t.nodes[at]
	if node.end > 0 {
		for _, e := range t.edges[node.begin:node.end] {
			*least = min(*least, e.nearest(p).distance(p))
		}
		return
	}
	near, far := at+1, t.nodes[at+1].after
	nearGap, farGap := t.nodes[near].nearest(p).distance(p), t.nodes[far].nearest(p).distance(p)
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

// encloses reports whether p lies in any of the polygons that the edges bound.
func (t *tree) encloses(p point) bool {
	odd := make([]int, 0, 8) // the polygons that a ray from p has crossed an odd number of times
	t.around(box{p, point{math.Inf(1), p.y}}, func(e *edge) {
		if rises := e.b.y > p.y; rises == (e.a.y > p.y) || rises != (e.side(p) > 0) {
			return
		}
		if i := slices.Index(odd, e.polygon); i >= 0 {
			odd = slices.Delete(odd, i, i+1)
		} else {
			odd = append(odd, e.polygon)
		}
	})
	return len(odd) > 0
}
