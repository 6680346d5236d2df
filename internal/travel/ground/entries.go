package ground

import (
	"fmt"
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
)

// baseReach is how many cells a base may lie off the map. A map that is cut to the area has a ragged edge, and a gate lies on that.
const baseReach = 2

// enter moves a site's entry onto open ground, and returns it with the span from the site to it.
func (c costMap) enter(site geo.Point, e entry, base bool) (entry, span) {
	if e.closed != "" {
		return e, span{}
	}
	reach, reason := c.whyClosed(e.nudged, base)
	if reason != "" {
		at, found := c.nearestOpen(e.nudged, reach)
		if !found {
			return entry{closed: reason}, span{}
		}
		e.spot = spot{at, at}
	}
	if wayIn, gentle := c.wayIn(geo.Segment{A: site, B: e.nudged}); gentle {
		return e, wayIn
	}
	return entry{closed: "has ground steeper than max_slope on its way in"}, span{}
}

// wayIn returns the span from a site to its entry, unless that meets steep ground.
func (c costMap) wayIn(way geo.Segment) (span, bool) {
	if way.Length() <= 300*c.zones.epsilon && c.level {
		return c.incline(way.Length(), 0), true // Too short for a flow to forbid.
	}
	if wayIn, open := c.cross(way.A, way.B); open {
		return wayIn, true
	}
	return c.over(way, c.sample)
}

// whyClosed says why p is not on an open patch, or "", and within how many cells one may stand in for it.
func (s *surface) whyClosed(p geo.Point, base bool) (cells float64, reason string) {
	const offMap = "has no height on the elevation map"
	const ownCell, tie = 0.51, 1e-5
	if base {
		cells = baseReach
	}
	if s.level {
		return 0, ""
	}
	if !s.covers(p) {
		return cells, offMap
	}
	at := s.toGrid(p)
	if s.open[s.patchUnder(at)] {
		return 0, ""
	}
	if steepness := s.steepness(p); !math.IsNaN(steepness) {
		degrees := func(grade float64) float64 { return math.Atan(grade) * 180 / math.Pi }
		return tie, fmt.Sprintf("is on a slope of %.1f°, and max_slope is %.4g°", degrees(math.Sqrt(steepness)), degrees(s.grade))
	}
	if own := s.heights[s.patchUnder(at.Plus(geo.Point{X: 0.5, Y: 0.5}))]; !math.IsNaN(float64(own)) {
		return max(cells, ownCell), "is on a scrap of the elevation map among cells without a height"
	}
	return cells, offMap
}

// nearestOpen returns the nearest point of an open patch that is within so many cells of p each way, and in its view.
func (c costMap) nearestOpen(p geo.Point, cells float64) (nearest geo.Point, found bool) {
	const inset = 1e-6
	from, least := c.toGrid(p), math.Inf(1)
	for row := max(0, math.Floor(from.Y-cells)); row <= min(from.Y+cells, float64(c.rows-2)); row++ {
		for column := max(0, math.Floor(from.X-cells)); column <= min(from.X+cells, float64(c.columns-2)); column++ {
			patch := geo.Box{Min: geo.Point{X: column, Y: row}, Max: geo.Point{X: column + 1, Y: row + 1}}
			to := c.onMap(patch.Grown(-inset).Nearest(from))
			at, inReach := c.fromGrid(to), math.Abs(to.X-from.X) <= cells && math.Abs(to.Y-from.Y) <= cells
			if inReach && c.open[c.patchUnder(patch.Min)] && at.Distance(p) < least && c.zones.clear(p, at) {
				nearest, least, found = at, at.Distance(p), true
			}
		}
	}
	return nearest, found
}
