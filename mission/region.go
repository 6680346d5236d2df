package mission

import (
	"math"

	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// region finds the polygon that a point lies in. Sides are kept in bands from south to north, so that
// a grid over a detailed shoreline does not meet every side for every point.
type region struct {
	box   crs.Box
	bands [][]side
}

type side struct {
	from, to Point
	polygon  int
}

func newRegion(polygons []Polygon) *region {
	var sides []side
	var corners []crs.Point
	climb := 0.0
	for index, polygon := range polygons {
		for _, ring := range polygon {
			for i, from := range ring {
				to := ring[(i+1)%len(ring)]
				sides, corners = append(sides, side{from, to, index}), append(corners, crs.Point(from))
				climb += math.Abs(to.Y - from.Y)
			}
		}
	}
	g := &region{box: crs.Bounds(corners)}
	if height := g.box.Max.Y - g.box.Min.Y; climb > 0 && !math.IsInf(climb, 0) {
		// With this many bands a side lies in about five of them on average.
		g.bands = make([][]side, 1+int(4*float64(len(sides))*(height/climb)))
		for _, s := range sides {
			for band := g.band(min(s.from.Y, s.to.Y)); band <= g.band(max(s.from.Y, s.to.Y)); band++ {
				g.bands[band] = append(g.bands[band], s)
			}
		}
	}
	return g
}

func (g *region) band(y float64) int {
	return min(len(g.bands)-1, int((y-g.box.Min.Y)/(g.box.Max.Y-g.box.Min.Y)*float64(len(g.bands))))
}

func (g *region) contains(p crs.Point) bool { return g.find(p) >= 0 }

// find returns the last polygon that holds p, its rim included, or -1.
func (g *region) find(p crs.Point) int {
	found := -1
	if g.bands == nil || !(p.Y >= g.box.Min.Y && p.Y <= g.box.Max.Y) {
		return found
	}
	sides, inside := g.bands[g.band(p.Y)], false
	for i, s := range sides {
		a, b := s.from, s.to
		turn := (b.X-a.X)*(p.Y-a.Y) - (b.Y-a.Y)*(p.X-a.X)
		if turn == 0 && min(a.X, b.X) <= p.X && p.X <= max(a.X, b.X) && min(a.Y, b.Y) <= p.Y && p.Y <= max(a.Y, b.Y) {
			found = s.polygon
		} else if (a.Y > p.Y) != (b.Y > p.Y) && (turn > 0) == (b.Y > a.Y) {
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
