package planmap

import (
	"math"
	"slices"
	"strings"
)

// nameSpots names the spots: those with a role as soon as they have room, and the others together.
func nameSpots(spots []*spot, legs []leg, taken room, view box) []node {
	const size, longest, usual = 11, 120, 55
	var names []node
	var others []pin
	for _, s := range spots[:min(len(spots), mostPlaced)] {
		text := s.id
		if strings.Trim(text, "0123456789") == "" {
			text = "site " + text // a bare number would read as a count
		}
		name := label{text: text, size: size, align: alignCentre, colour: ink, halo: true, bold: s.special()}.shortened(longest)
		// The more names there are, the farther in they appear.
		zoom := math.Sqrt(float64(len(spots)) / usual)
		if s.special() {
			zoom = 0
		}
		best := s.placeName(point{name.width() + 2, size + 1}, max(zoom, smallZoom), legs, taken, view)
		best.from = max(best.from, s.from, zoom)
		name.at, taken = best.box.centre(), append(taken, best)
		if s.special() {
			names = append(names, pin{at: s.at, from: best.from, nodes: []node{name}})
		} else {
			others = append(others, pin{at: s.at, from: best.from, nodes: []node{name}})
		}
	}
	together(others, 0.8)
	for _, name := range others {
		names = append(names, name)
	}
	return names
}

// placeName chooses the side of a spot that has room soonest, and that at a zoom lies in view and off the routes.
func (s *spot) placeName(extent point, zoom float64, legs []leg, taken room, view box) claim {
	cover := s.cover().grown(2)
	offset := cover.size().plus(extent).times(0.5)
	var near [][2]point // in pixels about the spot
	reach := 2 * offset.length()
	for _, l := range legs {
		for i := 1; i < len(l.points); i++ {
			if from, to := l.points[i-1].minus(s.at).times(zoom), l.points[i].minus(s.at).times(zoom); segmentDistance(point{}, from, to) < reach {
				near = append(near, [2]point{from, to})
			}
		}
	}
	best, least := claim{from: math.Inf(1)}, math.Inf(1)
	for _, side := range []point{{1, 0}, {-1, 0}, {0, -1}, {0, 1}, {1, -1}, {-1, -1}, {1, 1}, {-1, 1}} {
		around := boxAround(cover.centre().plus(point{side.x * offset.x, side.y * offset.y}), extent)
		flaws := 0.1 * side.length()
		if !view.holds(s.at.plus(around.low.times(1/zoom))) || !view.holds(s.at.plus(around.high.times(1/zoom))) {
			flaws += 3
		}
		// A route that grazes the name is a flaw, and one through its middle two.
		for _, part := range []box{around.grown(2), around.grown(-4)} {
			if slices.ContainsFunc(near, func(segment [2]point) bool { return len(cut(segment[:], part)) > 0 }) {
				flaws++
			}
		}
		from := taken.from(s.at, around)
		if cost := max(from, zoom) * (1 + flaws); cost < least {
			best, least = claim{s.at, around, from}, cost
		}
	}
	return best
}
