package mission

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo"
)

// grid returns the points of a square grid that lie on open ground, row by row from the south-west.
func (r *reader) grid(v node, what string, limit int) []Point {
	box, open, at := r.gridBox(v), r.openGround(v.Get("margin")), v.Get("spacing")
	spacing := at.positiveQuantity(units.Length)
	if count := v.Get("count"); count.Given() {
		if at.Given() {
			refuse(v.Fault("give spacing or count, not both").WithHint("count chooses the spacing that gives about so many points"))
		}
		at, spacing = count, spacingFor(box, open, float64(count.positiveWhole()))
	}
	var points []Point
	fits, between := true, v.Get("between_sites").flag() && len(r.m.Sites) > 0
	if between {
		inBox := func(p Point) bool { return box.Contains(p) && open(p) }
		points, fits = openPoints(snapped(box, r.m.Sites[0].place(), spacing), inBox, spacing, limit)
	}
	if fits && points == nil {
		points, fits = openPoints(box, open, spacing, limit)
	}
	if fits && v.Get("every_parcel").flag() {
		points = append(points, r.fillParcels(points, open, spacing, between, what)...)
		fits = len(points) <= limit
	}
	width, height := box.Max.X-box.Min.X, box.Max.Y-box.Min.Y
	if !fits {
		refuse(at.Fault("a spacing of %.4g over %.4g by %.4g gives too many %s: the limit is %d", spacing, width, height, what, limit).
			WithHint("widen the spacing, which is in metres, or ask for a number with {count: 500}"))
	} else if len(points) == 0 {
		refuse(at.Fault("no point of a grid with spacing %.4g lies on open ground in an area of %.4g by %.4g", spacing, width, height).
			WithHint("narrow the spacing, which is in metres, and check the margin, the keep-out zones and the elevation map"))
	}
	return points
}

// snapped grows a box to whole cells of the grid that has a corner at the anchor.
func snapped(box geo.Box, anchor Point, spacing float64) geo.Box {
	snap := func(p Point, round func(float64) float64) Point {
		return anchor.Plus(Point{X: round((p.X - anchor.X) / spacing), Y: round((p.Y - anchor.Y) / spacing)}.Times(spacing))
	}
	return geo.Box{Min: snap(box.Min, math.Floor), Max: snap(box.Max, math.Ceil)}
}

// openGround returns the test of whether a point is on open ground, and the margin from the area's edge and the zones.
func (r *reader) openGround(v node) func(Point) bool {
	margin, edges := v.notNegative(v.quantity(units.Length)), geo.NewSegmentTree(nil)
	if margin > 0 {
		// The side that two parcels share is no edge. Outlines that have no union keep all their sides.
		area, err := geo.Union(r.m.Area)
		if err != nil {
			area = r.m.Area
		}
		edges = geo.NewSegmentTree(geo.Sides(slices.Concat(area, r.m.KeepOut)...))
	}
	return func(p Point) bool { return r.obstacle(p) == "" && edges.Distance(p) >= margin }
}

// gridBox returns what a grid covers: the area, or else the elevation map, or else the mission's other places.
func (r *reader) gridBox(v node) geo.Box {
	if r.m.Area != nil {
		return r.area.Bounds()
	}
	if grid := r.m.Terrain.Elevation; grid != nil {
		return grid.onPlane().Bounds()
	}
	var points []Point
	for _, l := range r.layers {
		if !l.raster {
			points = append(points, l.points...)
		}
	}
	box := geo.Bounds(points)
	if len(points) < 3 || box.Diagonal() == 0 {
		refuse(v.Fault("a grid needs an area to fill").WithHint("add, say, area: boundary.geojson"))
	}
	r.warn("there is no area, so the grid fills the rectangle round the mission's other places")
	return box
}

// spacingFor measures the open ground with a trial grid, and shares it out.
func spacingFor(box geo.Box, open func(Point) bool, count float64) float64 {
	const trialSteps = 200
	trial := math.Hypot(box.Size().X, box.Size().Y) / trialSteps
	points, _ := openPoints(box, open, trial, trialSteps*trialSteps)
	return trial * math.Sqrt(float64(max(1, len(points)))/count)
}

// openPoints centres a grid in the box. It gives up once more than limit points lie on open ground.
func openPoints(box geo.Box, open func(Point) bool, spacing float64, limit int) (points []Point, fits bool) {
	const mostTried = 20_000_000
	columns, rows := max(1, math.Round((box.Max.X-box.Min.X)/spacing)), max(1, math.Round((box.Max.Y-box.Min.Y)/spacing))
	if few := columns*rows <= mostTried; !few {
		return nil, false
	}
	centre := box.Centre()
	for row := range int(rows) {
		for column := range int(columns) {
			p := Point{X: centre.X + (float64(column)-(columns-1)/2)*spacing, Y: centre.Y + (float64(row)-(rows-1)/2)*spacing}
			if !open(p) {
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
func (r *reader) obstacle(p Point) string {
	switch {
	case r.m.Area != nil && !r.area.Contains(p):
		return "outside the area"
	case r.keepOut.Contains(p):
		return "in a keep-out zone"
	case r.m.Terrain.Elevation != nil && math.IsNaN(r.elevation.cells.Nearest(p)):
		return noHeight
	}
	return ""
}
