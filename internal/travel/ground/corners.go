package ground

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/heap"
	"github.com/lipp-planner/lipp/internal/geo"
)

// bent returns the length of the shortest line between two entries that do not see each other, or +Inf.
func (f *flat) bent(from, to int) float64 {
	if f.fromSite == nil && f.fromCorner == nil {
		return f.searched(from, to)
	}
	shortest, lasts := math.Inf(1), f.linksToSite(to)
	finish := func(done float64, distances []float64) {
		for _, last := range lasts {
			if length := done + distances[last.corner] + last.length; length < shortest {
				shortest = length
			}
		}
	}
	if f.fromSite != nil {
		finish(0, f.fromSite[from].Get(func() []float64 { return f.distances(f.linksOfSite(from)) }))
		return shortest
	}
	for _, first := range f.linksOfSite(from) {
		if first.length+f.measure(f.zones.corners[first.corner].at, f.entries[to].at) < shortest {
			finish(first.length, f.fromCorner[first.corner].Get(func() []float64 { return f.distances([]link{{corner: first.corner}}) }))
		}
	}
	return shortest
}

func (f *flat) searched(from, to int) float64 {
	key := [2]int32{int32(from), int32(to)}
	if known, found := f.remembered.Load(key); found {
		length, _ := known.(float64)
		return length
	}
	_, length := f.wayBack(f.entries[from].spot, f.entries[to].spot)
	if f.remembers.Load() < mostRemembered {
		f.remembers.Add(1)
		f.remembered.Store(key, length)
	}
	return length
}

// measure returns the length of a straight line, through the water or air if that flows.
func (f *flat) measure(a, b geo.Point) float64 { return throughFlow(b.Minus(a), f.drift) }

func (f *flat) linksOfSite(site int) []link {
	return f.siteLinks[site].Get(func() []link { return f.zones.linksOfSpot(f.entries[site].spot, f.drift) })
}

// linksToSite is linksOfSite with the lengths of the ways back.
func (f *flat) linksToSite(site int) []link {
	if f.inwardLinks == nil {
		return f.linksOfSite(site)
	}
	return f.inwardLinks[site].Get(func() []link {
		links := slices.Clone(f.linksOfSite(site))
		for i, l := range links {
			links[i].length = f.measure(f.zones.corners[l.corner].at, f.entries[site].at)
		}
		return links
	})
}

func (f *flat) linksOfCorner(corner int32) []link {
	return f.cornerLinks[corner].Get(func() []link { return f.zones.linksOfCorner(int(corner), f.drift) })
}

// distances returns the distance to each corner by way of firsts, by Dijkstra's method.
func (f *flat) distances(firsts []link) []float64 {
	distances := slices.Repeat([]float64{math.Inf(1)}, len(f.zones.corners))
	var open heap.Min[int32]
	extend := func(done float64, links []link) {
		for _, l := range links {
			if distance := done + l.length; distance < distances[l.corner] {
				distances[l.corner] = distance
				open.Push(distance, l.corner)
			}
		}
	}
	for extend(0, firsts); len(open) > 0; {
		if distance, corner := open.Pop(); distance == distances[corner] {
			extend(distance, f.linksOfCorner(corner))
		}
	}
	return distances
}

// wayBack returns the corners of the shortest bent line between two spots, last first, and its length or +Inf.
// It is A*, and tests a line for walls only when its turn comes, which for most it never does.
func (f *flat) wayBack(start, goal spot) (way []int32, length float64) {
	type step struct {
		corner, previous int32 // previous is a step, or -1 for a line from the start
		length           float64
	}
	corners := f.zones.corners
	var steps []step
	var open heap.Min[int32]
	offer := func(s step) {
		if least := s.length + f.measure(corners[s.corner].at, goal.at); !math.IsInf(least, 1) {
			open.Push(least, int32(len(steps)))
			steps = append(steps, s)
		}
	}
	for i := range corners {
		if f.zones.grazes(start.at, &corners[i]) {
			offer(step{int32(i), -1, f.measure(start.at, corners[i].at)})
		}
	}
	for settled := make([]bool, len(corners)); len(open) > 0; {
		least, best := open.Pop()
		s := steps[best]
		c := &corners[s.corner]
		if settled[s.corner] || s.previous < 0 && !f.zones.clear(start.nudged, c.nudged) {
			continue
		}
		settled[s.corner] = true
		if f.zones.grazes(goal.at, c) && f.zones.clear(goal.nudged, c.nudged) {
			for at := best; at >= 0; at = steps[at].previous {
				way = append(way, steps[at].corner)
			}
			return way, least
		}
		for _, l := range f.linksOfCorner(s.corner) {
			if !settled[l.corner] {
				offer(step{l.corner, best, s.length + l.length})
			}
		}
	}
	return nil, math.Inf(1)
}
