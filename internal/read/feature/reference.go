package feature

import (
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// farthest bounds a coordinate. Beyond it lie only fill values and damage.
const farthest = 1e15

// override puts the system that was given for this very file in place of its own.
func (l *layer) override() {
	switch {
	case !l.options.Override:
	case l.badCRS != nil:
		l.warn("its own coordinate system cannot be read, so the crs given for it counts")
		l.CRS, l.Degrees, l.badCRS = l.options.CRS, false, nil
	case l.CRS != nil && !l.CRS.Equal(l.options.CRS):
		l.warn("it says that it is in %s, but is read in %s, the crs given for it", l.CRS, l.options.CRS)
		l.CRS = l.options.CRS
	}
}

// settleCRS decides what system the rows' coordinates are in, and checks that they can be.
func (l *layer) settleCRS(rows []int) error {
	all, rowOf := l.vertices(rows)
	for i, p := range all {
		if !(math.Abs(p.X) < farthest && math.Abs(p.Y) < farthest) {
			return l.Attributes.Fault(rowOf[i], -1, "(%v, %v) is not a place", p.X, p.Y)
		}
	}
	switch given := l.options.CRS; {
	case len(all) == 0:
		return nil
	case l.Degrees && l.cannotBeDegrees(all, given):
		l.Degrees, l.CRS = false, given
		l.warn("the coordinates cannot be longitude and latitude, so they are read as %s", given)
	case l.Degrees && !given.IsGeographic():
		l.CRS = given.LonLat()
	case l.Degrees:
		l.CRS = given
	case l.CRS == nil:
		l.CRS = given
		if !given.IsGeographic() && looksLikeDegrees(geo.Bounds(all)) {
			l.warn("x and y look like longitude and latitude, but are read as %s; if they are degrees, name the columns lon and lat or set crs to EPSG:4326", given)
		}
	}
	for i, p := range all {
		if l.CRS.IsGeographic() && !crs.IsLonLat(p) {
			bad := crs.CheckLonLat(p)
			return l.Attributes.Fault(rowOf[i], -1, "%s", bad.Message).WithHint("%s", bad.Hint)
		}
	}
	return nil
}

// cannotBeDegrees tells projected coordinates under the wrong label from degrees with a mistake in
// them. GeoJSON is often written in a local or projected system without saying so.
func (l *layer) cannotBeDegrees(all []geo.Point, given *crs.System) bool {
	if given.IsGeographic() || l.vertexList && given == nil {
		return false
	}
	const region = 10 // degrees
	box := geo.Bounds(all)
	if crs.IsLonLat(geo.Point{X: box.Max.Y, Y: box.Max.X}) && max(box.Size().X, box.Size().Y) < region {
		return false // swapped, if anything
	}
	possible := 0
	for _, p := range all {
		if crs.IsLonLat(p) {
			possible++
		}
	}
	return possible <= len(all)/2
}

// looksLikeDegrees reports whether a box is in range, and tiny beside its distance from the origin.
func looksLikeDegrees(box geo.Box) bool {
	size := max(box.Size().X, box.Size().Y)
	return crs.IsLonLat(box.Min) && crs.IsLonLat(box.Max) && size > 0 && size < 1 && math.Hypot(box.Min.X, box.Min.Y) > 50*size
}

// dropNullIsland leaves out points at exactly 0°, 0° when the rest lie together far from there,
// since receivers write that for want of a fix.
func (l *layer) dropNullIsland(rows []int) []int {
	var nulls, others []int
	for _, row := range rows {
		if points := l.geometries[row].points; len(points) == 1 && points[0].Point == (geo.Point{}) {
			nulls = append(nulls, row)
		} else {
			others = append(others, row)
		}
	}
	if nulls == nil || !l.CRS.IsGeographic() {
		return rows
	} else if rest, _ := l.vertices(others); len(rest) < 2 || !looksLikeDegrees(geo.Bounds(rest)) {
		return rows
	}
	l.warnSkipped(nulls, "at longitude 0, latitude 0, far from the rest")
	return others
}
