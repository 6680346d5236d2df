package mission

import (
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/document"
	"github.com/lipp-planner/lipp/internal/read/feature"
	"github.com/lipp-planner/lipp/internal/read/table"
)

var (
	polygonFileShape = fileShape("{file: fields.shp, where: {name: east}}")
	outlineShape     = shape{[]string{"corners", "holes"}, 1, "{corners: [[0, 0], [100, 0], [100, 80]]}"}
	placeShape       = shape{[]string{"x", "y", "lon", "lat"}, 0, "{lon: 5.74, lat: 50.97}"}
)

// outlines is polygons whose corners lie one after another in a layer.
type outlines struct {
	*layer
	// rings holds, for each polygon, the number of corners in each of its rings.
	rings [][]int
	// attributes has a row for each polygon of a file.
	attributes *table.Table
}

// zones reads an area or keep-out zones: one file or outline, or a list of them.
func (r *reader) zones(v document.Value) []*outlines {
	if !v.Given() {
		return nil
	}
	entries := []document.Value{v}
	if v.Kind() == document.List && !isRing(v) {
		entries = nil
		for _, entry := range v.Items() {
			entries = append(entries, entry)
		}
	}
	var all []*outlines
	corners := 0
	for _, entry := range entries {
		var zone *outlines
		if namesFile(entry) {
			zone = r.polygonFile(entry, &polygonFileShape)
		} else {
			zone = r.writtenOutline(entry)
		}
		if r.err != nil {
			break
		}
		if all, corners = append(all, zone), corners+len(zone.points); corners > maxVertices {
			r.failWith(entry, tooMany("corners", corners, maxVertices))
		}
	}
	return all
}

// isRing reports whether a list starts with a corner.
func isRing(list document.Value) bool {
	first := list.Find("[0]")
	_, isPair := first.Find("[0]").Number()
	return first.Kind() == document.List && isPair || !namesFile(first) && (first.Get("x").Given() || first.Get("lon").Given())
}

func (r *reader) polygonFile(v document.Value, s *shape) *outlines {
	path, options, ok := r.fileOptions(v, s)
	if !ok {
		return nil
	}
	file, err := feature.ReadPolygons(path, options)
	if err != nil {
		r.failInFile(v, path, err)
		return nil
	}
	o := &outlines{layer: r.fileLayer(v, file.Source, nil), attributes: file.Attributes}
	for _, polygon := range file.Shapes {
		o.rings = append(o.rings, nil)
		for _, ring := range polygon {
			o.addRing(ring, file.Degrees || file.CRS.IsGeographic())
		}
	}
	return o
}

func (r *reader) writtenOutline(v document.Value) *outlines {
	rings := []document.Value{v}
	if v.Kind() != document.List {
		if !r.object(v, &outlineShape) {
			return nil
		}
		if rings[0] = v.Get("corners"); v.Get("holes").Given() {
			r.list(v.Get("holes"), "holes", maxVertices)
		}
		for _, hole := range v.Get("holes").Items() {
			rings = append(rings, hole)
		}
	}
	o := &outlines{layer: r.newLayer(layer{at: v, degrees: rings[0].Find("[0]").Get("lon").Given()}), rings: [][]int{nil}}
	for _, written := range rings {
		ring := make([]geo.Point, 0, r.list(written, "corners", maxVertices))
		for _, corner := range written.Items() {
			ring = append(ring, r.corner(corner, o.degrees))
		}
		if len(ring) > 3 && ring[0] == ring[len(ring)-1] {
			ring = ring[:len(ring)-1]
		}
		if len(ring) < 3 {
			r.fail(written, "an outline needs at least 3 corners").hint("write, say, %s", outlineShape.example)
		}
		o.addRing(ring, o.degrees || r.stated.IsGeographic() && !r.fixedPlane)
	}
	return o
}

func (r *reader) corner(v document.Value, degrees bool) (point geo.Point) {
	inDegrees := false
	if v.Kind() == document.List && v.Len() == 2 {
		point = r.pair(v)
	} else if r.object(v, &placeShape) {
		point, inDegrees = r.place(v)
	}
	if inDegrees != degrees {
		r.fail(v, "this outline mixes x and y with lon and lat").hint("write all of its corners in one way")
	}
	return point
}

func (r *reader) pair(v document.Value) geo.Point {
	x, isX := v.Find("[0]").Number()
	y, isY := v.Find("[1]").Number()
	if !isX || !isY || v.Len() != 2 {
		r.fail(v, "expected two finite numbers").hint("write [x, y]")
	}
	return geo.Point{X: x, Y: y}
}

// addRing adds a ring to the last polygon. A side that is straight in degrees bends on the plane, so long ones get more corners.
func (o *outlines) addRing(ring []geo.Point, degrees bool) {
	const longestSide, mostPieces = 0.05, 16
	before := len(o.points)
	for i, from := range ring {
		o.points = append(o.points, from)
		to := ring[(i+1)%len(ring)]
		east, north := to.X-from.X, to.Y-from.Y
		if !degrees || math.Abs(east) > 360 {
			continue
		}
		if math.Abs(east) < 360 {
			east = math.Remainder(east, 360) // the short way, across the antimeridian
		}
		pieces := min(mostPieces, math.Ceil(math.Hypot(east, north)/longestSide))
		for piece := 1.0; piece < pieces; piece++ {
			o.points = append(o.points, geo.Point{X: math.Remainder(from.X+east*piece/pieces, 360), Y: from.Y + north*piece/pieces})
		}
	}
	last := len(o.rings) - 1
	o.rings[last] = append(o.rings[last], len(o.points)-before)
}

// polygons returns outlines that are on the plane by now.
func polygons(all ...*outlines) []Polygon {
	var built []Polygon
	for _, o := range all {
		points := o.points
		for _, sizes := range o.rings {
			var polygon Polygon
			for _, size := range sizes {
				polygon, points = append(polygon, planePoints(points[:size])), points[size:]
			}
			built = append(built, polygon)
		}
	}
	return built
}
