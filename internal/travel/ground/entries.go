package ground

import (
	"fmt"
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
)

// baseReach is how many cells a base may lie off the map. A map that is cut to the area has a ragged edge, and a gate lies on that.
const baseReach = 2

// enter moves a site's entry onto open ground, and returns it with the span from the site to it.
func (c course) enter(site geo.Point, d entry, base bool) (entry, span) {
	if d.closed != "" {
		return d, span{}
	}
	reach, reason := c.shortfall(d.sight, base)
	if reason != "" {
		at, found := c.nearestOpen(d.sight, reach)
		if !found {
			return entry{closed: reason}, span{}
		}
		d.spot = spot{at, at}
	}
	if stub, gentle := c.wayIn(geo.Segment{A: site, B: d.sight}); gentle {
		return d, stub
	}
	return entry{closed: "has ground steeper than max_slope on its way in"}, span{}
}

// wayIn returns the span from a site to its entry, unless that meets steep ground.
func (c course) wayIn(way geo.Segment) (span, bool) {
	if way.Length() <= 300*c.zones.epsilon && c.level {
		return c.incline(way.Length(), 0), true // Too short for a flow to forbid.
	}
	if stub, open := c.cross(way.A, way.B); open {
		return stub, true
	}
	return c.over(way, c.sample)
}

// sample returns the span of a way in that leaves the open patches, from the heights that it has, unless it meets steep ground.
func (s *surface) sample(a, b geo.Point) (total span, gentle bool) {
	way := geo.Segment{A: a, B: b}
	const perCell, mostSamples = 4, 1e5
	cells := way.Length() / min(s.grid.StepX, s.grid.StepY)
	if cells < 1e-3 {
		return s.incline(way.Length(), 0), true
	}
	samples, height := min(math.Ceil(perCell*cells), mostSamples), s.height(way.A)
	for i := 1.0; i <= samples; i++ {
		if middle := way.At((i - 0.5) / samples); s.covers(middle) && s.steepness(middle) > s.grade*s.grade {
			return span{}, false
		}
		rise, next := 0.0, s.height(way.At(i/samples))
		if !math.IsNaN(next - height) {
			rise = next - height
		}
		if !math.IsNaN(next) {
			height = next
		}
		total = total.plus(s.incline(way.Length()/samples, rise))
	}
	return total, true
}

// shortfall says why p is not on an open patch, or "", and within how many cells one may stand in for it.
func (s *surface) shortfall(p geo.Point, base bool) (cells float64, reason string) {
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
	x, y := s.toGrid(p)
	if s.open[int(y)*s.columns+int(x)] {
		return 0, ""
	}
	if steepness := s.steepness(p); !math.IsNaN(steepness) {
		degrees := func(grade float64) float64 { return math.Atan(grade) * 180 / math.Pi }
		return tie, fmt.Sprintf("is on a slope of %.1f°, and max_slope is %.4g°", degrees(math.Sqrt(steepness)), degrees(s.grade))
	}
	if own := s.heights[int(y+0.5)*s.columns+int(x+0.5)]; !math.IsNaN(float64(own)) {
		return max(cells, ownCell), "is on a scrap of the elevation map among cells without a height"
	}
	return cells, offMap
}

// nearestOpen returns the nearest point of an open patch that is within so many cells of p each way, and in its sight.
func (c course) nearestOpen(p geo.Point, cells float64) (nearest geo.Point, found bool) {
	const inset = 1e-6
	x, y := c.toGrid(p)
	least := math.Inf(1)
	for row := max(0, math.Floor(y-cells)); row <= min(y+cells, float64(c.rows-2)); row++ {
		for column := max(0, math.Floor(x-cells)); column <= min(x+cells, float64(c.columns-2)); column++ {
			patch := geo.Box{Min: geo.Point{X: column + inset, Y: row + inset}, Max: geo.Point{X: column + 1 - inset, Y: row + 1 - inset}}
			inPatch := patch.Nearest(geo.Point{X: x, Y: y})
			toX, toY := c.onMap(inPatch.X, inPatch.Y)
			at, inReach := c.fromGrid(toX, toY), math.Abs(toX-x) <= cells && math.Abs(toY-y) <= cells
			if inReach && c.open[int(row)*c.columns+int(column)] && at.Distance(p) < least && c.zones.clear(p, at) {
				nearest, least, found = at, at.Distance(p), true
			}
		}
	}
	return nearest, found
}
