package feature

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
)

// Types of well-known binary. simplefeatures reads only the first seven, but QGIS and national
// mapping agencies also write the curved ones.
const (
	wkbPoint = iota + 1
	wkbLineString
	wkbPolygon
	wkbMultiPoint
	wkbMultiLineString
	wkbMultiPolygon
	wkbCollection
	wkbCircularString
	wkbCompoundCurve
	wkbCurvePolygon
	wkbMultiCurve
	wkbMultiSurface
)

// wkbReader reads values in the byte order of the geometry that it is in.
type wkbReader struct {
	record
	hasZ, hasM bool
}

// parseWKB takes nil for no geometry.
func parseWKB(data []byte) (geometry, error) {
	if data == nil {
		return geometry{}, nil
	}
	r := &wkbReader{record: record{rest: data}}
	g, err := r.geometry(0)
	if r.short || err == nil && len(r.rest) > 0 {
		err = errShape
	}
	return g, err
}

func (r *wkbReader) vertex() vertex {
	v := vertex{r.point(), math.NaN()}
	if r.hasZ {
		v.z = r.float()
	}
	if r.hasM {
		r.float()
	}
	return v
}

func (r *wkbReader) line() []geo.Point {
	line := make([]geo.Point, r.count())
	for i := range line {
		line[i] = r.vertex().Point
	}
	return line
}

// kind reads a geometry's byte order and type. ISO adds thousands for heights and measures, and PostGIS sets high bits.
func (r *wkbReader) kind() uint32 {
	const zBit, mBit = 1 << 31, 1 << 30
	if r.order = binary.LittleEndian; r.take(1)[0] == 0 {
		r.order = binary.BigEndian
	}
	code := r.whole()
	plain := code &^ (zBit | mBit)
	r.hasZ, r.hasM = code&zBit != 0 || plain/1000%2 == 1, code&mBit != 0 || plain/1000 >= 2
	if plain >= 4000 {
		return plain
	}
	return plain % 1000
}

func (r *wkbReader) geometry(depth int) (g geometry, err error) {
	kind := r.kind()
	switch {
	case depth > deepest || r.short:
		return g, errShape
	case kind == wkbPoint:
		if v := r.vertex(); !math.IsNaN(v.X) { // NaN stands for an empty point
			g.points = []vertex{v}
		}
	case kind == wkbLineString:
		g.lines = [][]geo.Point{r.line()}
	case kind == wkbCircularString:
		g.lines = [][]geo.Point{straightened(r.line())}
	case kind == wkbPolygon:
		for range r.count() {
			g.lines = append(g.lines, r.line())
		}
	case kind >= wkbMultiPoint && kind <= wkbMultiSurface:
		for range r.count() {
			part, err := r.geometry(depth + 1)
			if err != nil {
				return g, err
			}
			g.points, g.lines, g.polygons = append(g.points, part.points...), append(g.lines, part.lines...), append(g.polygons, part.polygons...)
		}
	default:
		return g, fmt.Errorf("the geometry type %d is not a point, a line or a polygon", kind)
	}
	switch {
	case g.lines == nil:
	case kind == wkbCompoundCurve:
		g.lines = [][]geo.Point{slices.Compact(slices.Concat(g.lines...))}
	case kind == wkbPolygon || kind == wkbCurvePolygon:
		g.polygons, g.lines = []Polygon{g.lines}, nil
	}
	return g, nil
}

// straightened turns arcs, each through three points and the next from the last, into chords of at most 2°.
func straightened(points []geo.Point) []geo.Point {
	const step = math.Pi / 90
	line := slices.Clone(points[:min(1, len(points))])
	for ; len(points) >= 3; points = points[2:] {
		start := points[0]
		via, end := points[1].Minus(start), points[2].Minus(start)
		centre, sweep := via.Times(0.5), 2*math.Pi // a whole circle, unless the ends differ
		if end != (geo.Point{}) {
			side := via.Cross(end)
			centre = geo.Point{X: end.Y*via.Dot(via) - via.Y*end.Dot(end), Y: via.X*end.Dot(end) - end.X*via.Dot(via)}.Times(0.5 / side)
			from, to := centre.Times(-1), end.Minus(centre)
			if sweep = math.Atan2(from.Cross(to), from.Dot(to)); sweep*side < 0 {
				sweep += math.Copysign(2*math.Pi, side)
			}
		}
		chords := math.Ceil(math.Abs(sweep) / step) // NaN for three points in a line
		for i := 1.0; i < chords; i++ {
			sin, cos := math.Sincos(sweep * i / chords)
			line = append(line, start.Plus(centre).Minus(geo.Point{X: centre.X*cos - centre.Y*sin, Y: centre.X*sin + centre.Y*cos}))
		}
		line = append(line, points[2])
	}
	return line
}
