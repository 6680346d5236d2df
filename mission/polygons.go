package mission

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/feature"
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
}

// readZones reads an area or keep-out zones: one file or outline, or a list of them.
func (r *reader) readZones(v node) []*outlines {
	return readOutlines(v, func(entry node) *outlines {
		if entry.namesFile() {
			return r.polygonFile(entry, &polygonFileShape)
		}
		if !entry.isList() {
			entry.expect(&outlineShape)
		}
		return r.writtenOutline(entry)
	})
}

// readOutlines reads one entry of polygons or lines, or a list of entries.
func readOutlines(v node, read func(entry node) *outlines) (all []*outlines) {
	entries := []node{v}
	if !isRing(v) {
		entries = v.oneOrList("outlines", maxVertices)
	}
	corners := 0
	for _, entry := range entries {
		o := read(entry)
		all, corners = append(all, o), corners+len(o.points)
		entry.check(atMost("corners", corners, maxVertices))
	}
	return all
}

// isRing reports whether v is a list that starts with a corner.
func isRing(v node) bool {
	first := v.Find("[0]")
	return v.isList() && (first.isList() && first.Find("[0]").isNumber() || !first.namesFile() && first.has("x", "lon"))
}

func (r *reader) polygonFile(v node, s *shape) *outlines {
	file := readFeatures(r, v, s, feature.ReadPolygons)
	o := &outlines{layer: r.fileLayer(v, file.Source, nil)}
	for _, polygon := range file.Shapes {
		o.addPolygon(polygon, file.Degrees || file.CRS.IsGeographic())
	}
	return o
}

// writtenOutline reads a list of corners, or an object with corners and holes.
func (r *reader) writtenOutline(v node) *outlines {
	rings := []node{v}
	if !v.isList() {
		rings = append([]node{v.Get("corners")}, v.Get("holes").list("holes", maxVertices)...)
	}
	o := &outlines{layer: r.newLayer(layer{at: v, degrees: rings[0].Find("[0]").has("lon")})}
	var polygon Polygon
	for _, written := range rings {
		ring := written.corners("corners", o.degrees)
		if len(ring) > 3 && ring[0] == ring[len(ring)-1] {
			ring = ring[:len(ring)-1]
		}
		if len(ring) < 3 {
			refuse(written.Fault("an outline needs at least 3 corners").WithHint("write, say, %s", outlineShape.example))
		}
		polygon = append(polygon, ring)
	}
	o.addPolygon(polygon, r.inDegrees(o.layer))
	return o
}

// corners reads a list of points, which must all be lon and lat, or none of them.
func (v node) corners(what string, degrees bool) []Point {
	points := make([]Point, v.length(what, maxVertices))
	for i, item := range v.Items() {
		corner, inDegrees := node{item}, false
		if corner.Len() == 2 {
			points[i] = corner.pair()
		} else {
			corner.expect(&placeShape)
			points[i], inDegrees = corner.place()
		}
		if inDegrees != degrees {
			refuse(corner.Fault("this outline mixes x and y with lon and lat").WithHint("write all of its corners in one way"))
		}
	}
	return points
}

func (v node) pair() Point {
	x, isX := v.Find("[0]").Number()
	y, isY := v.Find("[1]").Number()
	if !isX || !isY || v.Len() != 2 {
		refuse(v.Fault("expected two finite numbers").WithHint("write [x, y]"))
	}
	return Point{X: x, Y: y}
}

// inDegrees reports whether a layer's points are longitude and latitude, before the systems are settled.
func (r *reader) inDegrees(l *layer) bool {
	return l.degrees || l.system.IsGeographic() || l.system == nil && r.stated.IsGeographic() && (l.file != "" || !r.fixedPlane)
}

func (o *outlines) addPolygon(polygon Polygon, degrees bool) {
	sizes := make([]int, len(polygon))
	for k, ring := range polygon {
		before := len(o.points)
		for i, from := range ring {
			o.addSide(from, ring[(i+1)%len(ring)], degrees)
		}
		sizes[k] = len(o.points) - before
	}
	o.rings = append(o.rings, sizes)
}

// addSide adds a side without its end. One that is straight in degrees bends on the plane, so a long one gets more corners.
func (o *outlines) addSide(from, to Point, degrees bool) {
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
		o.points = append(o.points, Point{X: math.Remainder(from.X+east*piece/pieces, 360), Y: from.Y + north*piece/pieces})
	}
}

// weld gives polygons that run side by side in one system the same corners there. Otherwise a long side and a short
// one along it would part on the way to the plane, where each is drawn straight between its own corners.
func (r *reader) weld(all []*outlines) {
	const sixDecimals = 1.5e-6 // what rounding degrees to six decimals can leave
	sameSystem := func(a, b *outlines) bool {
		degrees := r.inDegrees(a.layer)
		return degrees == r.inDegrees(b.layer) && (degrees || b.system.Equal(a.system))
	}
	for _, alike := range groups(all, sameSystem) {
		first, shapes := alike[0], polygons(alike...)
		if r.inDegrees(first.layer) {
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

// byZone returns a function that gives a point the value of the last polygon that it lies in, or else elsewhere.
func byZone[T any](zones *outlines, values []T, elsewhere T) func(Point) T {
	region := geo.NewRegion(polygons(zones))
	return func(p Point) T {
		if zone := region.Find(p); zone >= 0 {
			return values[zone]
		}
		return elsewhere
	}
}

func checkPolygons(key string, polygons []Polygon) {
	corners := 0
	for i, polygon := range polygons {
		at := entry{key, i}
		if len(polygon) == 0 || slices.ContainsFunc(polygon, func(ring []Point) bool { return len(ring) < 3 }) {
			refuse(at.fault("", "an outline needs at least 3 corners").WithHint("list its corners in order"))
		}
		for _, ring := range polygon {
			at.points("", ring...)
			corners += len(ring)
		}
	}
	under(key).check("", atMost("corners", corners, maxVertices))
}

func (w *writer) polygon(polygon Polygon) { w.object("").rings(polygon).end() }

func (w *writer) rings(polygon Polygon) *writer {
	ring := func(key string, corners []Point) {
		// Loading drops one closing corner, so a ring that has one of its own gets a second.
		if corners[0] == corners[len(corners)-1] {
			corners = append(slices.Clone(corners), corners[0])
		}
		w.points(key, corners)
	}
	if ring("corners", polygon[0]); len(polygon) > 1 {
		w.open("holes", "[")
		for _, hole := range polygon[1:] {
			ring("", hole)
		}
		w.close("]")
	}
	return w
}
