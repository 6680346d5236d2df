package mission

import (
	"math"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/document"
)

// isGrid reports whether v asks for a grid.
func isGrid(v document.Value) bool { return v.Get("spacing").Given() || v.Get("count").Given() }

// grid returns the points of a square grid that lie on open ground, row by row from the south-west.
func (r *reader) grid(v document.Value, what string, limit int) []geo.Point {
	box, ok := r.gridBox(v)
	if !ok {
		return nil
	}
	at := v.Get("spacing")
	spacing := r.aboveZero(at, r.quantity(at, units.Length))
	if count := v.Get("count"); count.Given() {
		if at.Given() {
			r.fail(v, "give spacing or count, not both").hint("count chooses the spacing that gives about so many points")
		}
		at, spacing = count, r.spacingFor(box, r.aboveZero(count, float64(r.whole(count, 0))))
	}
	if r.err != nil {
		return nil
	}
	points, fits := r.openPoints(box, spacing, limit)
	width, height := box.Max.X-box.Min.X, box.Max.Y-box.Min.Y
	if !fits {
		r.fail(at, "a spacing of %.4g over %.4g by %.4g gives too many %s: the limit is %d", spacing, width, height, what, limit).
			hint("widen the spacing, which is in metres, or ask for a number with {count: 500}")
	} else if len(points) == 0 {
		r.fail(at, "no point of a grid with spacing %.4g lies on open ground in an area of %.4g by %.4g", spacing, width, height).
			hint("narrow the spacing, which is in metres, and check the keep-out zones and the elevation map")
	}
	return points
}

// gridBox returns what a grid covers: the area, or else the elevation map, or else the mission's other places.
func (r *reader) gridBox(v document.Value) (geo.Box, bool) {
	if r.m.Area != nil {
		return r.area.Bounds(), true
	}
	if grid := r.m.Terrain.Elevation; grid != nil {
		return grid.onPlane().Bounds(), true
	}
	var points []geo.Point
	for _, l := range r.layers {
		if !l.raster {
			points = append(points, l.points...)
		}
	}
	box := geo.Bounds(points)
	if len(points) < 3 || diagonal(box) == 0 {
		r.fail(v, "a grid needs an area to fill").hint("add, say, area: boundary.geojson")
		return box, false
	}
	r.warn("there is no area, so the grid fills the rectangle round the mission's other places")
	return box, true
}

// spacingFor measures the open ground with a trial grid, and shares it out.
func (r *reader) spacingFor(box geo.Box, count float64) float64 {
	const trialSteps = 200
	trial := diagonal(box) / trialSteps
	points, _ := r.openPoints(box, trial, trialSteps*trialSteps)
	return trial * math.Sqrt(float64(max(1, len(points)))/count)
}

// openPoints centres a grid in the box. It gives up once more than limit points lie on open ground.
func (r *reader) openPoints(box geo.Box, spacing float64, limit int) (points []geo.Point, fits bool) {
	const mostTried = 20_000_000
	columns, rows := max(1, math.Round((box.Max.X-box.Min.X)/spacing)), max(1, math.Round((box.Max.Y-box.Min.Y)/spacing))
	if few := columns*rows <= mostTried; !few {
		return nil, false
	}
	centre := box.Centre()
	for row := range int(rows) {
		for column := range int(columns) {
			p := geo.Point{X: centre.X + (float64(column)-(columns-1)/2)*spacing, Y: centre.Y + (float64(row)-(rows-1)/2)*spacing}
			if r.obstacle(p) != "" {
				continue
			}
			if points = append(points, p); len(points) > limit {
				return nil, false
			}
		}
	}
	return points, true
}

const noHeight = "where the elevation map has no height"

// obstacle says where a point lies, unless that is on open ground.
func (r *reader) obstacle(p geo.Point) string {
	switch grid := r.m.Terrain.Elevation; {
	case r.m.Area != nil && !r.area.Contains(p):
		return "outside the area"
	case r.keepOut.Contains(p):
		return "in a keep-out zone"
	case grid != nil && math.IsNaN(grid.Height(Point(p))):
		return noHeight
	}
	return ""
}
