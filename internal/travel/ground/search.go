package ground

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/heap"
	"github.com/lipp-planner/lipp/internal/geo"
)

// searcher runs Dijkstra's method on a roadmap, again and again, at a cost that follows the part explored.
type searcher struct {
	*roadmap
	labels  []label
	touched []int32
	open    heap.Min[int32]
}

type label struct {
	weight   float32
	previous int32 // -1 at a source
}

var unreached = label{weight: math.MaxFloat32}

func (r *roadmap) newSearcher() *searcher {
	return &searcher{roadmap: r, labels: slices.Repeat([]label{unreached}, len(r.points))}
}

// explore settles nodes in rising order of weight from the nearest of sources, for as long as settle returns true.
func (s *searcher) explore(sources []int32, settle func(node int32) bool) {
	for _, node := range s.touched {
		s.labels[node] = unreached
	}
	s.touched, s.open = append(s.touched[:0], sources...), s.open[:0]
	for _, source := range sources {
		s.labels[source] = label{0, -1}
		s.open.Push(0, source)
	}
	for len(s.open) > 0 {
		key, node := s.open.Pop()
		done := s.labels[node].weight
		if float64(done) < key {
			continue
		}
		if !settle(node) {
			return
		}
		for _, arc := range s.arcsOf(node) {
			if next, weight := &s.labels[arc.to], done+arc.weight; weight < next.weight {
				if next.weight == unreached.weight {
					s.touched = append(s.touched, arc.to)
				}
				*next = label{weight, node}
				s.open.Push(float64(weight), arc.to)
			}
		}
	}
}

// wayBack returns the points from a settled node back to its source.
func (s *searcher) wayBack(node int32) []geo.Point {
	var way []geo.Point
	for ; node >= 0; node = s.labels[node].previous {
		way = append(way, s.points[node])
	}
	return way
}

// wayTo returns the points from its source to a settled node.
func (s *searcher) wayTo(node int32) []geo.Point {
	way := s.wayBack(node)
	slices.Reverse(way)
	return way
}

// components numbers the nodes so that two have the same number when arcs lead from one to the other.
func (r *roadmap) components() []int32 {
	components := make([]int32, len(r.points))
	var stack []int32
	for first := range components {
		if components[first] != 0 {
			continue
		}
		components[first] = int32(first + 1)
		for stack = append(stack, int32(first)); len(stack) > 0; {
			node := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, arc := range r.arcsOf(node) {
				if components[arc.to] == 0 {
					components[arc.to], stack = components[first], append(stack, arc.to)
				}
			}
		}
	}
	return components
}
