package mission

import (
	"math"
	"slices"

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
	return r.shapes(v, func(entry document.Value) *outlines {
		if namesFile(entry) {
			return r.polygonFile(entry, &polygonFileShape)
		}
		return r.writtenOutline(entry, &outlineShape)
	})
}

// shapes reads one entry of polygons or lines, or a list of entries.
func (r *reader) shapes(v document.Value, read func(entry document.Value) *outlines) []*outlines {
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
		zone := read(entry)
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

func (r *reader) writtenOutline(v document.Value, s *shape) *outlines {
	rings := []document.Value{v}
	if v.Kind() != document.List {
		if !r.object(v, s) {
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
		o.addRing(ring, r.inDegrees(o.layer))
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

// inDegrees reports whether a layer's points are longitude and latitude, before the systems are settled.
func (r *reader) inDegrees(l *layer) bool {
	return l.degrees || l.system.IsGeographic() || l.system == nil && r.stated.IsGeographic() && (l.file != "" || !r.fixedPlane)
}

// addRing adds a ring to the last polygon.
func (o *outlines) addRing(ring []geo.Point, degrees bool) {
	before := len(o.points)
	for i, from := range ring {
		o.addSide(from, ring[(i+1)%len(ring)], degrees)
	}
	last := len(o.rings) - 1
	o.rings[last] = append(o.rings[last], len(o.points)-before)
}

// addSide adds a side without its end. One that is straight in degrees bends on the plane, so a long one gets more corners.
func (o *outlines) addSide(from, to geo.Point, degrees bool) {
	const longestSide, mostPieces = 0.05, 16
	o.points = append(o.points, from)
	east, north := to.X-from.X, to.Y-from.Y
	if !degrees || math.Abs(east) > 360 {
		return
	}
	if math.Abs(east) < 360 {
		east = math.Remainder(east, 360) // the short way, across the antimeridian
	}
	pieces := min(mostPieces, math.Ceil(math.Hypot(east, north)/longestSide))
	for piece := 1.0; piece < pieces; piece++ {
		o.points = append(o.points, geo.Point{X: math.Remainder(from.X+east*piece/pieces, 360), Y: from.Y + north*piece/pieces})
	}
}

// weld gives polygons that run side by side in one system the same corners there. Otherwise a long side and a short
// one along it would part on the way to the plane, where each is drawn straight between its own corners.
func (r *reader) weld(all []*outlines) {
	const sixDecimals = 1.5e-6 // what rounding degrees to six decimals can leave
	for len(all) > 0 && r.err == nil {
		first, degrees := all[0], r.inDegrees(all[0].layer)
		var alike, rest []*outlines
		for _, o := range all {
			if o == first || degrees == r.inDegrees(o.layer) && (degrees || o.system.Equal(first.system)) {
				alike = append(alike, o)
			} else {
				rest = append(rest, o)
			}
		}
		shapes := polygons(alike...)
		if all = rest; degrees {
			shapes = geo.Weld(shapes, sixDecimals)
		} else if first.system != nil {
			shapes = geo.Weld(shapes, geo.Seam(geo.Extent(shapes).Diagonal()))
		}
		for _, o := range alike {
			o.points = nil
			for i := range o.rings {
				for j, ring := range shapes[i] {
					o.points, o.rings[i][j] = append(o.points, ring...), len(ring)
				}
			}
			shapes = shapes[len(o.rings):]
		}
	}
}

// polygons returns a copy of outlines as they stand.
func polygons(all ...*outlines) []Polygon {
	var built []Polygon
	for _, o := range all {
		points := o.points
		for _, sizes := range o.rings {
			var polygon Polygon
			for _, size := range sizes {
				polygon, points = append(polygon, slices.Clone(points[:size])), points[size:]
			}
			built = append(built, polygon)
		}
	}
	return built
}

func (w *writer) polygon(polygon Polygon) { w.open("{").rings(polygon).close("}") }

func (w *writer) rings(polygon Polygon) *writer {
	ring := func(corners []Point) {
		// Loading drops one closing corner, so a ring that has one of its own gets a second.
		if corners[0] == corners[len(corners)-1] {
			corners = append(slices.Clone(corners), corners[0])
		}
		w.points(corners)
	}
	w.key("corners")
	if ring(polygon[0]); len(polygon) > 1 {
		w.key("holes").open("[")
		for _, hole := range polygon[1:] {
			ring(hole)
		}
		w.close("]")
	}
	return w
}

func (w *writer) points(points []Point) {
	w.open("[")
	for _, point := range points {
		w.pair(point.X, point.Y)
	}
	w.close("]")
}
