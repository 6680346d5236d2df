package geo

import (
	"math"
	"slices"
)

// Polygon is an outer ring followed by its holes.
type Polygon [][]Point

// Extent returns the smallest Box round polygons.
func Extent(polygons []Polygon) Box { return Bounds(slices.Concat(slices.Concat(polygons...)...)) }

// Mapped returns a copy of polygons with every corner moved.
func Mapped(polygons []Polygon, move func(Point) Point) []Polygon {
	moved := make([]Polygon, len(polygons))
	for i, polygon := range polygons {
		for _, ring := range polygon {
			corners := make([]Point, len(ring))
			for j, corner := range ring {
				corners[j] = move(corner)
			}
			moved[i] = append(moved[i], corners)
		}
	}
	return moved
}

// Region finds the polygon that a point lies in. Sides are kept in bands from south to north, so that
// a grid over a detailed shoreline does not meet every side for every point.
type Region struct {
	box   Box
	bands [][]side
}

type side struct {
	Segment // from south to north
	polygon int
}

// NewRegion returns the Region that the polygons cover.
func NewRegion(polygons []Polygon) *Region {
	var sides []side
	climb := 0.0
	for index, polygon := range polygons {
		for _, ring := range polygon {
			for i, from := range ring {
				to := ring[(i+1)%len(ring)]
				if to.Y < from.Y {
					from, to = to, from // so that a side which two polygons share rounds alike in both
				}
				sides = append(sides, side{Segment{from, to}, index})
				climb += to.Y - from.Y
			}
		}
	}
	g := &Region{box: Extent(polygons)}
	if height := g.box.Size().Y; climb > 0 && !math.IsInf(climb, 0) {
		// With this many bands a side lies in about five of them on average.
		g.bands = make([][]side, 1+int(4*float64(len(sides))*(height/climb)))
		for _, s := range sides {
			for band := g.band(s.A.Y); band <= g.band(s.B.Y); band++ {
				g.bands[band] = append(g.bands[band], s)
			}
		}
	}
	return g
}

func (g *Region) band(y float64) int {
	return min(len(g.bands)-1, int((y-g.box.Min.Y)/(g.box.Max.Y-g.box.Min.Y)*float64(len(g.bands))))
}

// Contains reports whether a polygon holds p, its rim included.
func (g *Region) Contains(p Point) bool { return g.Find(p) >= 0 }

// Find returns the last polygon that holds p, its rim included, or -1.
func (g *Region) Find(p Point) int {
	found := -1
	if g.bands == nil || !(p.Y >= g.box.Min.Y && p.Y <= g.box.Max.Y) {
		return found
	}
	sides, inside := g.bands[g.band(p.Y)], false
	for i, s := range sides {
		if turn := s.Side(p); turn == 0 && s.Box().Contains(p) {
			found = s.polygon
		} else if (s.A.Y > p.Y) != (s.B.Y > p.Y) && turn > 0 {
			inside = !inside
		}
		if i+1 == len(sides) || sides[i+1].polygon != s.polygon {
			if inside {
				found = s.polygon
			}
			inside = false
		}
	}
	return found
}

// Bounds returns the smallest Box round the polygons.
func (g *Region) Bounds() Box { return g.box }
