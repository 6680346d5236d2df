package ground

import (
	"fmt"
	"math"
)

// enter moves a site's door onto open ground, and returns it with the span from the site to it.
func (c course) enter(site point, d door, base bool) (door, span) {
	if d.closed != "" {
		return d, span{}
	}
	reach, reason := c.shortfall(d.sight, base)
	if reason != "" {
		entry, found := c.nearestOpen(d.sight, reach)
		if !found {
			return door{closed: reason}, span{}
		}
		d.spot = spot{entry, entry}
	}
	if stub, open := c.cross(site, d.sight); open {
		return d, stub
	}
	// The way in is off the open ground, so only its ends tell its slope.
	run, rise := site.distance(d.sight), c.height(d.sight)-c.height(site)
	if math.IsNaN(rise) {
		rise = 0
	}
	if run > 1e-3*c.step.x && math.Abs(rise) > run*c.grade {
		return door{closed: "has ground steeper than max_slope on its way in"}, span{}
	}
	return d, c.incline(run, rise)
}

// shortfall says why p is not on an open patch, or "", and within how many cells one may stand in for it.
func (s *surface) shortfall(p point, base bool) (cells float64, reason string) {
	const offMap = "has no height on the elevation map"
	// A map that is cut to the area has a ragged edge, and a gate lies on that.
	const baseReach, ownCell, tie = 2, 0.51, 1e-5
	if base {
		cells = baseReach
	}
	if !s.bounds.holds(p) {
		return cells, offMap
	}
	x, y := s.toGrid(p)
	if s.open[int(y)*s.columns+int(x)] {
		return 0, ""
	}
	if steepness := s.steepness(int(x), int(y)); !math.IsNaN(steepness) {
		degrees := func(grade float64) float64 { return math.Atan(grade) * 180 / math.Pi }
		return tie, fmt.Sprintf("is on a slope of %.1f°, and max_slope is %.4g°", degrees(math.Sqrt(steepness)), degrees(s.grade))
	}
	if own := s.heights[int(y+0.5)*s.columns+int(x+0.5)]; !math.IsNaN(float64(own)) {
		return max(cells, ownCell), "is on a scrap of the elevation map among cells without a height"
	}
	return cells, offMap
}

// nearestOpen returns the nearest point of an open patch that is within so many cells of p each way, and in its sight.
func (c course) nearestOpen(p point, cells float64) (nearest point, found bool) {
	const inset = 1e-6
	x, y := c.toGrid(p)
	least := math.Inf(1)
	for row := max(0, math.Floor(y-cells)); row <= min(y+cells, float64(c.rows-2)); row++ {
		for column := max(0, math.Floor(x-cells)); column <= min(x+cells, float64(c.columns-2)); column++ {
			patch := box{c.fromGrid(column+inset, row+inset), c.fromGrid(column+1-inset, row+1-inset)}
			entry := c.bounds.nearest(patch.nearest(p))
			inReach := math.Abs(entry.x-p.x) <= cells*c.step.x && math.Abs(entry.y-p.y) <= cells*c.step.y
			if inReach && c.open[int(row)*c.columns+int(column)] && entry.distance(p) < least && c.zones.clear(p, entry) {
				nearest, least, found = entry, entry.distance(p), true
			}
		}
	}
	return nearest, found
}
