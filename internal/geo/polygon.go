package geo

import (
	"cmp"
	"math"
	"slices"

	"github.com/peterstace/simplefeatures/geom"
)

// Seam returns the widest gap that is put down to rounding between outlines that span the given extent:
// coordinates that are rounded to a centimetre leave up to two.
func Seam(extent float64) float64 { return min(0.02, 1e-4*extent) }

// Weld returns polygons whose sides coincide exactly wherever those of two run side by side within tolerance.
// The corners of each are put into the other, or moved onto its corners. No other side changes.
func Weld(polygons []Polygon, tolerance float64) []Polygon {
	if len(polygons) < 2 {
		return polygons
	}
	onto := map[Point]Point{}
	eachSeam(polygons, tolerance, func(side Segment, corner Point) {
		for _, end := range [2]Point{side.A, side.B} {
			if known, moved := onto[corner]; end.Distance(corner) <= tolerance && end.Before(corner) && (!moved || end.Before(known)) {
				onto[corner] = end
			}
		}
	})
	polygons = Mapped(polygons, func(p Point) Point {
		if to, moved := onto[p]; moved {
			return to
		}
		return p
	})
	within := map[Segment][]Point{}
	eachSeam(polygons, tolerance, func(side Segment, corner Point) {
		if min(corner.Distance(side.A), corner.Distance(side.B)) > tolerance {
			within[side] = append(within[side], corner)
		}
	})
	for _, polygon := range polygons {
		for i, ring := range polygon {
			polygon[i] = nil
			for j, from := range ring {
				corners := within[Segment{from, ring[(j+1)%len(ring)]}]
				slices.SortFunc(corners, func(p, q Point) int { return cmp.Compare(p.Distance(from), q.Distance(from)) })
				polygon[i] = append(append(polygon[i], from), slices.Compact(slices.Clone(corners))...)
			}
		}
	}
	return polygons
}

// eachSeam visits each corner that is within tolerance of a side of another polygon, which its own side runs along.
func eachSeam(polygons []Polygon, tolerance float64, visit func(side Segment, corner Point)) {
	owners := map[Segment]int{}
	for i, polygon := range polygons {
		for _, side := range Sides(polygon) {
			owners[side] = i
		}
	}
	tree := NewSegmentTree(Sides(polygons...))
	for _, own := range tree.Segments {
		tree.Around(own.Box().Grown(tolerance), func(side Segment) {
			// Sides run along each other if they are close at two places that are well apart.
			near := Bounds(nil)
			for _, end := range [...]struct {
				at Point
				of Segment
			}{{own.A, side}, {own.B, side}, {side.A, own}, {side.B, own}} {
				if end.of.Distance(end.at) <= tolerance {
					near = near.With(end.at)
				}
			}
			if near.Empty() || near.Diagonal() <= 4*tolerance || owners[own] == owners[side] {
				return
			}
			for _, corner := range [2]Point{own.A, own.B} {
				if side.Distance(corner) <= tolerance {
					visit(side, corner)
				}
			}
		})
	}
}

// Union returns the ground that the polygons cover, as polygons that neither overlap nor share a side.
// It fails if a ring crosses itself.
func Union(polygons []Polygon) ([]Polygon, error) {
	whole, err := joined(polygons)
	return polygonsOf(whole), err
}

// Difference returns the ground that the polygons cover and those of less do not, as Union does.
func Difference(polygons, less []Polygon) ([]Polygon, error) {
	whole, err := joined(polygons)
	if err != nil {
		return nil, err
	}
	part, err := joined(less)
	if err == nil {
		whole, err = geom.Difference(whole, part)
	}
	return polygonsOf(whole), err
}

func joined(polygons []Polygon) (geom.Geometry, error) {
	var parts []geom.Geometry
	for _, polygon := range Weld(polygons, Seam(Extent(polygons).Diagonal())) {
		var rings []geom.LineString
		for _, ring := range polygon {
			var coordinates []float64
			for i := range len(ring) + 1 {
				coordinates = append(coordinates, ring[i%len(ring)].X, ring[i%len(ring)].Y)
			}
			rings = append(rings, geom.NewLineString(geom.NewSequence(coordinates, geom.DimXY)))
		}
		part := geom.NewPolygon(rings)
		if err := part.Validate(); err != nil {
			return geom.Geometry{}, err
		}
		parts = append(parts, part.AsGeometry())
	}
	return geom.UnionMany(parts)
}

func polygonsOf(whole geom.Geometry) []Polygon {
	var union []Polygon
	for _, part := range whole.Dump() {
		if polygon, ok := part.AsPolygon(); ok && !polygon.IsEmpty() {
			var rings Polygon
			for _, corners := range polygon.Coordinates() {
				ring := make([]Point, corners.Length()-1)
				for i := range ring {
					ring[i] = Point(corners.GetXY(i))
				}
				rings = append(rings, ring)
			}
			union = append(union, rings)
		}
	}
	return union
}

// Buffer returns overlapping rectangles that cover all within radius of the lines, and nothing beyond √2 times that.
// Union makes one outline of them.
func Buffer(lines [][]Point, radius float64) []Polygon {
	var pieces []Polygon
	for _, line := range lines {
		for i := 1; i < len(line); i++ {
			if line[i-1] != line[i] {
				past := line[i].Minus(line[i-1]).Unit().Times(radius)
				pieces = append(pieces, Strip(Segment{line[i-1].Minus(past), line[i].Plus(past)}, radius))
			}
		}
	}
	return pieces
}

// Strip returns the rectangle that reaches radius to each side of s. Its first and third sides run along s.
func Strip(s Segment, radius float64) Polygon {
	out := s.Direction().Left().Times(radius)
	return Polygon{{s.A.Minus(out), s.B.Minus(out), s.B.Plus(out), s.A.Plus(out)}}
}

// arcTurn is the most that the outline of an Arc turns at one corner.
const arcTurn = math.Pi / 12

// ArcExcess is the share of its radius by which an Arc may lie outside the circle.
var ArcExcess = 1/math.Cos(arcTurn/2) - 1

// Arc returns a line of tangents round centre, anticlockwise from the offset from to the offset to, which is as long
// and at most a half turn on. It comes nowhere nearer to centre than they are.
func Arc(centre, from, to Point) []Point {
	turn := math.Abs(math.Atan2(from.Cross(to), from.Dot(to)))
	corners := math.Ceil(turn / arcTurn)
	line := []Point{centre.Plus(from)}
	for i := 0.5; i < corners; i++ {
		sin, cos := math.Sincos(turn * i / corners)
		line = append(line, centre.Plus(from.Times(cos).Plus(from.Left().Times(sin)).Times(1/math.Cos(turn/corners/2))))
	}
	return append(line, centre.Plus(to))
}
