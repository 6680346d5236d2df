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
type Polygon = geo.Polygon

// turn is positive when a, b, c run anticlockwise, and twice their triangle's area.
func turn(a, b, c geo.Point) float64 {
	return b.Minus(a).Cross(c.Minus(a))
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
func tidied(polygon Polygon) Polygon {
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
	return box.Size().X > 180 && crs.IsLonLat(box.Min) && crs.IsLonLat(box.Max) && math.Abs(box.Min.Y) > 45
}

// maxRings limits the rings of one shape, since sorting them into holes takes quadratic time.
const maxRings = 20_000

// nest makes polygons of loose rings. One that mayBeHole and lies inside a polygon becomes its hole.
func nest(rings []Ring, mayBeHole func(Ring) bool) []Polygon {
	if len(rings) == 1 {
		return []Polygon{rings}
	}
	type outline struct {
		ring   Ring
		area   float64
		region *geo.Region
		holes  []*outline
		isHole bool
	}
	var all, outers []*outline
	for _, ring := range rings {
		all = append(all, &outline{ring: ring, area: math.Abs(SignedArea(ring)), region: geo.NewRegion([]Polygon{{ring}})})
	}
	for _, inner := range slices.SortedStableFunc(slices.Values(all), func(a, b *outline) int { return cmp.Compare(b.area, a.area) }) {
		surrounds := func(o *outline) bool { return holds(o.region, inner.ring) }
		home := slices.IndexFunc(outers, func(o *outline) bool { return surrounds(o) && !slices.ContainsFunc(o.holes, surrounds) })
		if inner.isHole = home >= 0 && mayBeHole(inner.ring); inner.isHole {
			outers[home].holes = append(outers[home].holes, inner)
		} else {
			outers = append(outers, inner)
		}
	}
	var polygons []Polygon
	for _, outer := range slices.DeleteFunc(all, func(o *outline) bool { return o.isHole }) {
		polygon := Polygon{outer.ring}
		for _, hole := range outer.holes {
			polygon = append(polygon, hole.ring)
		}
		polygons = append(polygons, polygon)
	}
	return polygons
}

// holds reports whether a ring lies in a region. A few corners may stray, as rounding moves those on the rim.
func holds(region *geo.Region, ring Ring) bool {
	const most = 16
	inside, tried := 0, min(most, len(ring))
	for i := range tried {
		if region.Contains(ring[i*len(ring)/tried]) {
			inside++
		} else if i-inside >= tried/8 {
			return false
		}
	}
	return inside > 0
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
