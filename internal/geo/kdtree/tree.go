// Package kdtree finds the points nearest to a place, or within a radius of it, with a k-d tree.
//
// It is written here because the searches ask in their inner loops. gonum's tree allocates for each point and each
// query and compares through interfaces, and it does not give the order of its points.
package kdtree

import (
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
)

type entry struct {
	at    [2]float64
	index int32
	axis  uint8 // along which the entry splits its range
}

// leaf is the longest range that is scanned rather than split.
const leaf = 8

// Tree indexes a set of points. It is safe for concurrent use.
type Tree struct{ entries []entry }

// New indexes the points at the given indices, or all of them if indices is nil, in O(n log n).
func New(points []geo.Point, indices []int32) *Tree {
	count := len(indices)
	if indices == nil {
		count = len(points)
	}
	entries := make([]entry, count)
	for i := range entries {
		index := int32(i)
		if indices != nil {
			index = indices[i]
		}
		p := points[index]
		entries[i] = entry{at: [2]float64{p.X, p.Y}, index: index}
	}
	split(entries)
	return &Tree{entries}
}

func split(entries []entry) {
	if len(entries) <= leaf {
		return
	}
	low, high := entries[0].at, entries[0].at
	for _, e := range entries {
		for axis, x := range e.at {
			if x < low[axis] {
				low[axis] = x
			} else if x > high[axis] {
				high[axis] = x
			}
		}
	}
	axis, middle := uint8(0), len(entries)/2
	if high[1]-low[1] > high[0]-low[0] {
		axis = 1
	}
	partition(entries, middle, axis)
	entries[middle].axis = axis
	split(entries[:middle])
	split(entries[middle+1:])
}

// partition puts the entry of the given rank in its place, with none above it before it and none below it after.
func partition(entries []entry, rank int, axis uint8) {
	for low, high := 0, len(entries)-1; low < high; {
		pivot, i, j := entries[rank].at[axis], low, high
		for i <= j {
			for entries[i].at[axis] < pivot {
				i++
			}
			for entries[j].at[axis] > pivot {
				j--
			}
			if i <= j {
				entries[i], entries[j] = entries[j], entries[i]
				i, j = i+1, j-1
			}
		}
		if j < rank {
			low = i
		}
		if rank < i {
			high = j
		}
	}
}

// Order returns the indices in an order in which most runs lie close together.
func (t *Tree) Order() []int32 {
	order := make([]int32, len(t.entries))
	for i, e := range t.entries {
		order[i] = e.index
	}
	return order
}

// Found is a point's index with a measure of how far away it is. From Nearest that is the squared distance.
type Found struct {
	Index int32
	Far   float64
}

// Keep adds one more to found, which is in rising order, and drops the farthest if found is at its capacity.
func Keep(found []Found, one Found) []Found {
	if len(found) < cap(found) {
		found = append(found, one)
	} else if one.Far >= found[len(found)-1].Far {
		return found
	}
	i := len(found) - 1
	for ; i > 0 && found[i-1].Far > one.Far; i-- {
		found[i] = found[i-1]
	}
	found[i] = one
	return found
}

// Nearest fills the capacity of buffer with the points nearest to p, the nearest first.
func (t *Tree) Nearest(buffer []Found, p geo.Point) []Found {
	return nearest(t.entries, buffer[:0], [2]float64{p.X, p.Y})
}

func nearest(entries []entry, found []Found, at [2]float64) []Found {
	if len(entries) <= leaf {
		for i := range entries {
			found = Keep(found, entries[i].from(at))
		}
		return found
	}
	middle := len(entries) / 2
	e := &entries[middle]
	near, far, across := entries[:middle], entries[middle+1:], at[e.axis]-e.at[e.axis]
	if across > 0 {
		near, far = far, near
	}
	found = Keep(nearest(near, found, at), e.from(at))
	worst := math.Inf(1)
	if len(found) == cap(found) {
		worst = found[len(found)-1].Far
	}
	if across*across < worst {
		found = nearest(far, found, at)
	}
	return found
}

// AppendWithin appends the points within a radius of p, in no order. Their Far is the plain distance.
func (t *Tree) AppendWithin(found []Found, p geo.Point, radius float64) []Found {
	return within(t.entries, found, [2]float64{p.X, p.Y}, radius)
}

func within(entries []entry, found []Found, at [2]float64, radius float64) []Found {
	// Most points of a range that is reached are wanted, so long ones are scanned.
	if len(entries) <= 8*leaf {
		for i := range entries {
			if one := entries[i].from(at); one.Far <= radius*radius {
				found = append(found, Found{one.Index, math.Sqrt(one.Far)})
			}
		}
		return found
	}
	middle := len(entries) / 2
	e := &entries[middle]
	across := at[e.axis] - e.at[e.axis]
	if across <= radius {
		found = within(entries[:middle], found, at, radius)
	}
	if across >= -radius {
		found = within(entries[middle+1:], found, at, radius)
	}
	return within(entries[middle:middle+1], found, at, radius)
}

func (e *entry) from(at [2]float64) Found {
	dx, dy := e.at[0]-at[0], e.at[1]-at[1]
	return Found{e.index, dx*dx + dy*dy}
}
