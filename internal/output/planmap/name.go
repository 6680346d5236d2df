package planmap

import (
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/geo"
)

// nameSites names the sites: those with a role as soon as they have room, and the others together.
func nameSites(sites []*markedSite, legs []leg, taken occupied, view geo.Box) []node {
	const size, longest, usual = 11, 140, 55
	var names []node
	var others []pin
	for _, s := range sites[:min(len(sites), mostPlaced)] {
		text := s.id
		if strings.Trim(text, "0123456789") == "" {
			text = "site " + text // a bare number would read as a count
		}
		name := label{text: text, size: size, centred: true, colour: ink, halo: true, bold: s.special()}.shortened(longest)
		// The more names there are, the farther in they appear.
		zoom := math.Sqrt(float64(len(sites)) / usual)
		if s.special() {
			zoom = 0
		}
		best := s.placeName(xy(name.room(), size+1), max(zoom, smallZoom), legs, taken, view)
		best.from = max(best.from, s.from, zoom)
		name.at, taken = best.box.Centre(), append(taken, best)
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

// placeName chooses the side of a site that has room soonest, and that at a zoom lies in view and off the routes.
func (s *markedSite) placeName(extent geo.Point, zoom float64, legs []leg, taken occupied, view geo.Box) footprint {
	cover := s.cover().Grown(2)
	offset := cover.Size().Plus(extent).Times(0.5)
	var near []geo.Segment // in pixels about the site
	reach := 2 * offset.Length()
	for _, l := range legs {
		for i := 1; i < len(l.points); i++ {
			segment := geo.Segment{A: l.points[i-1].Minus(s.at).Times(zoom), B: l.points[i].Minus(s.at).Times(zoom)}
			if segment.Distance(geo.Point{}) < reach {
				near = append(near, segment)
			}
		}
	}
	best, least := footprint{from: math.Inf(1)}, math.Inf(1)
	for _, side := range polyline(1, 0, -1, 0, 0, -1, 0, 1, 1, -1, -1, -1, 1, 1, -1, 1) {
		around := boxAround(cover.Centre().Plus(xy(side.X*offset.X, side.Y*offset.Y)), extent)
		flaws := 0.1 * side.Length()
		if !view.Contains(s.at.Plus(around.Min.Times(1/zoom))) || !view.Contains(s.at.Plus(around.Max.Times(1/zoom))) {
			flaws += 3
		}
		// A route that grazes the name is a flaw, and one through its middle two.
		for _, part := range []geo.Box{around.Grown(2), around.Grown(-4)} {
			if slices.ContainsFunc(near, func(s geo.Segment) bool { return len(cut([]geo.Point{s.A, s.B}, part)) > 0 }) {
				flaws++
			}
		}
		from := taken.from(s.at, around)
		if cost := max(from, zoom) * (1 + flaws); cost < least {
			best, least = footprint{s.at, around, from}, cost
		}
	}
	return best
}
