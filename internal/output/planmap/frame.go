package planmap

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// The map's natural size in pixels, its zoom on a small screen, and how far a page zooms in on it.
const (
	mapWidth  = 880
	mapHeight = 660
	smallZoom = 0.6
	mostZoom  = 40
)

// frame lays a mission's plane on the map. The map's origin is the centre of what it shows,
// so coordinates in the millions lose nothing.
type frame struct {
	centre mission.Point
	// scale is the map's pixels to one unit of the mission.
	scale float64
	// focus holds all that must be seen. world is larger, so that it fills a window of any usual shape.
	focus, world geo.Box
}

func newFrame(m *mission.Mission, p *plan.Plan) frame {
	// Below the margin is a strip for the scale bar.
	const margin, strip = 40, 26
	bounds := geo.Extent(m.Area)
	for _, site := range m.Sites {
		bounds = bounds.With(xy(site.X, site.Y))
	}
	for _, target := range m.Targets {
		bounds = bounds.With(xy(target.X, target.Y))
	}
	if p != nil {
		for _, route := range p.Routes {
			for _, stop := range route.Stops {
				for _, bend := range stop.Line {
					bounds = bounds.With(xy(bend[0], bend[1]))
				}
			}
		}
	}
	size := bounds.Size()
	if length := m.AllFields()[0].LengthScale; max(size.X, size.Y) < 1e-9*length {
		size = xy(4, 4).Times(length)
	}
	f := frame{scale: min((mapWidth-2*margin)/size.X, (mapHeight-2*margin-strip)/size.Y)}
	f.centre = mission.Point{X: bounds.Centre().X, Y: bounds.Centre().Y - strip/2/f.scale}
	f.focus = boxAround(geo.Point{}, size.Times(f.scale).Plus(xy(0, strip))).Grown(margin)
	size = f.focus.Size()
	f.world = boxAround(geo.Point{}, xy(max(mapWidth, size.Y*1.6), max(mapHeight, size.X*1.15)))
	return f
}

func (f frame) point(x, y float64) geo.Point {
	return xy((x-f.centre.X)*f.scale, (f.centre.Y-y)*f.scale)
}

func (f frame) points(onPlane []geo.Point) []geo.Point {
	points := make([]geo.Point, len(onPlane))
	for i, p := range onPlane {
		points[i] = f.point(p.X, p.Y)
	}
	return points
}

func (f frame) onPlane(p geo.Point) geo.Point {
	return xy(f.centre.X+p.X/f.scale, f.centre.Y-p.Y/f.scale)
}

// rings returns polygons with outlines wound one way and holes the other, so that the non-zero rule fills their union.
func (f frame) rings(polygons []mission.Polygon) [][]geo.Point {
	const tolerance = 0.02
	var rings [][]geo.Point
	for _, polygon := range polygons {
		for i, corners := range polygon {
			ring, area := f.points(corners), 0.0
			for j, corner := range ring {
				area += corner.Cross(ring[(j+1)%len(ring)])
			}
			if (area < 0) == (i == 0) {
				slices.Reverse(ring)
			}
			// A page can be dragged a little past the world, so the cut lies well beyond it.
			if ring = cut(simplify(ring, tolerance), f.world.Grown(2*mapWidth)); len(ring) > 2 {
				rings = append(rings, ring)
			}
		}
	}
	return rings
}

// Frame tells a page's script how the map lies on the mission's plane.
type Frame struct {
	// X and Y are the mission's coordinates at the map's origin. The map's y runs the other way.
	X float64 `json:"x"`
	Y float64 `json:"y"`
	// Scale is the map's units to one of the mission's.
	Scale float64 `json:"scale"`
	// Width and Height are the size of what must be seen, about the origin.
	Width  float64 `json:"width"`
	Height float64 `json:"height"`
	// Metres is set when the mission's unit is the metre.
	Metres   bool    `json:"metres"`
	MostZoom float64 `json:"most_zoom"`
}

// Frame returns how the map lies on the mission's plane.
func (b *Basemap) Frame() Frame {
	size := b.frame.focus.Size()
	return Frame{b.frame.centre.X, b.frame.centre.Y, b.frame.scale, size.X, size.Y, b.units.Metres, mostZoom}
}
