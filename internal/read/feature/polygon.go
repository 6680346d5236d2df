package feature

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// Ring is a closed outline. Its last vertex joins its first, and does not repeat it.
type Ring = []geo.Point

// Polygon is an outer ring and then its holes. The rings may wind either way.
type Polygon []Ring

// Contains reports whether p lies inside the polygon and in none of its holes.
func (polygon Polygon) Contains(p geo.Point) bool {
	return encloses(polygon[0], p) && !slices.ContainsFunc(polygon[1:], func(hole Ring) bool { return encloses(hole, p) })
}

func encloses(ring Ring, p geo.Point) bool {
	inside := false
	for i, b := range ring {
		a := ring[(i+len(ring)-1)%len(ring)]
		if (a.Y > p.Y) != (b.Y > p.Y) && p.X < a.X+(p.Y-a.Y)/(b.Y-a.Y)*(b.X-a.X) {
			inside = !inside
		}
	}
	return inside
}

// turn is positive when a, b, c run anticlockwise, and twice their triangle's area.
func turn(a, b, c geo.Point) float64 {
	return (b.X-a.X)*(c.Y-a.Y) - (b.Y-a.Y)*(c.X-a.X)
}

// SignedArea returns a ring's area, which is negative when it runs clockwise.
func SignedArea(ring Ring) float64 {
	area := 0.0
	for i := 2; i < len(ring); i++ {
		area += turn(ring[0], ring[i-1], ring[i]) / 2
	}
	return area
}

// tidied drops repeated vertices and rings of under three, and returns nil if the outer ring goes.
func (polygon Polygon) tidied() Polygon {
	var rings Polygon
	for i, ring := range polygon {
		if ring = slices.Compact(ring); len(ring) > 1 && ring[0] == ring[len(ring)-1] {
			ring = ring[:len(ring)-1]
		}
		// A ring along a parallel is a straight line in degrees, but it encloses a pole.
		if len(ring) >= 3 && (slices.ContainsFunc(ring, func(p geo.Point) bool { return turn(ring[0], ring[1], p) != 0 }) || circlesPole(ring)) {
			rings = append(rings, ring)
		} else if i == 0 {
			return nil
		}
	}
	return rings
}

func circlesPole(ring Ring) bool {
	box := geo.Bounds(ring)
	return box.Max.X-box.Min.X > 180 && crs.IsLonLat(box.Min) && crs.IsLonLat(box.Max) && math.Abs(box.Min.Y) > 45
}

// maxRings limits the rings of one shape, since sorting them into holes takes quadratic time.
const maxRings = 20_000

// nest makes polygons of loose rings. One that mayBeHole and lies inside a polygon becomes its hole.
func nest(rings []Ring, mayBeHole func(Ring) bool) []Polygon {
	type outline struct {
		index int
		area  float64
		box   geo.Box
		rings Polygon
	}
	var all, outers []outline
	for i, ring := range rings {
		all = append(all, outline{i, math.Abs(SignedArea(ring)), geo.Bounds(ring), Polygon{ring}})
	}
	slices.SortStableFunc(all, func(a, b outline) int { return cmp.Compare(b.area, a.area) })
	for _, inner := range all {
		ring, home := inner.rings[0], -1
		if mayBeHole(ring) {
			home = slices.IndexFunc(outers, func(outer outline) bool {
				return outer.box.Min.X <= inner.box.Min.X && outer.box.Min.Y <= inner.box.Min.Y &&
					outer.box.Max.X >= inner.box.Max.X && outer.box.Max.Y >= inner.box.Max.Y && outer.rings.holds(ring)
			})
		}
		if home >= 0 {
			outers[home].rings = append(outers[home].rings, ring)
		} else {
			outers = append(outers, inner)
		}
	}
	slices.SortFunc(outers, func(a, b outline) int { return a.index - b.index })
	polygons := make([]Polygon, len(outers))
	for i, outer := range outers {
		polygons[i] = outer.rings
	}
	return polygons
}

// holds goes by most of a few vertices, since a hole may touch the outline at one.
func (polygon Polygon) holds(ring Ring) bool {
	inside := 0
	for i := range min(3, len(ring)) {
		if polygon.Contains(ring[i*len(ring)/3]) {
			inside++
		}
	}
	return inside >= 2
}

// crossesItself reports whether two sides of a ring cross. It takes quadratic time.
func crossesItself(ring Ring) bool {
	for i, a := range ring {
		b := ring[(i+1)%len(ring)]
		for j := i + 2; j < len(ring); j++ {
			c, d := ring[j], ring[(j+1)%len(ring)]
			if turn(a, b, c)*turn(a, b, d) < 0 && turn(c, d, a)*turn(c, d, b) < 0 {
				return true
			}
		}
	}
	return false
}
