package planmap

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// A route's line thickens with its load, in steps, up to the heaviest load of the plan.
const (
	emptyWidth = 2
	loadSteps  = 8
	casing     = 2.2
)

// leg is the drawn way between two stops.
type leg struct {
	route  int
	points []geo.Point
	length float64
	width  float64
}

func (f frame) legs(route plan.Route) []leg {
	const tolerance = 0.02
	var legs []leg
	for i := 1; i < len(route.Stops); i++ {
		from, to := route.Stops[i-1], route.Stops[i]
		points := []geo.Point{f.point(from.X, from.Y), f.point(to.X, to.Y)}
		if len(to.Line) > 1 {
			points = points[:0]
			for _, bend := range to.Line {
				points = append(points, f.point(bend[0], bend[1]))
			}
		}
		points = simplify(points, tolerance)
		legs = append(legs, leg{points: points, length: geo.Length(points)})
	}
	return legs
}

// at returns the place at a distance along the leg, and the heading there.
func (l leg) at(distance float64) (place, heading geo.Point) {
	for i := 1; i < len(l.points); i++ {
		heading = l.points[i].Minus(l.points[i-1])
		if distance <= heading.Length() {
			return l.points[i-1].Plus(heading.Unit().Times(distance)), heading.Unit()
		}
		distance -= heading.Length()
	}
	return l.points[len(l.points)-1], heading.Unit()
}

func (m *Map) planKey(text string, symbol ...node) {
	m.planKeys = append(m.planKeys, Key{text, symbol})
}

func (m *Map) drawRoutes(planned *mission.Mission, p *plan.Plan) {
	heaviest, stops := 0.0, 0
	for _, route := range p.Routes {
		stops += len(route.Stops)
		for _, stop := range route.Stops[:max(0, len(route.Stops)-1)] {
			heaviest = max(heaviest, stop.Load)
		}
	}
	// A crowded plan gets finer lines.
	extra := min(5, max(2, 32/math.Sqrt(float64(stops))))
	overlayKeys := m.planKeys
	m.planKeys = nil
	var all []leg
	for route := range p.Routes {
		legs := m.frame.legs(p.Routes[route])
		for i := range legs {
			legs[i].route, legs[i].width = route, emptyWidth
			if heaviest > 0 {
				legs[i].width += extra * math.Ceil(loadSteps*max(0, p.Routes[route].Stops[i].Load)/heaviest) / loadSteps
			}
		}
		m.drawLines(legs, routeColour(route))
		all = append(all, legs...)
		if len(p.Routes) > 1 {
			m.planKey(readable.RouteName(&p.Routes[route]), routeSymbol(route)...)
		}
	}
	colour := routeColour(0)
	if len(p.Routes) > 1 {
		colour = quietInk
	}
	m.planKey("Direction", line(colour, 2.5, xy(-12, 0), xy(12, 0)), arrow(xy(1, 0), 2.5, colour))
	if heaviest > 0 {
		wide := (emptyWidth + extra) / 2
		m.planKey("Load, 0 to "+m.units.Mass(heaviest),
			polygon(colour, xy(-13, -emptyWidth/2), xy(13, -wide), xy(13, wide), xy(-13, emptyWidth/2)))
	}
	sites := m.markedSites(planned, p)
	markers, taken := m.markers(planned, len(p.Routes), sites)
	m.markerKeys(sites, colour)
	heads, near := arrows(all, taken)
	m.routes = slices.Concat(m.routes, heads, nameSites(sites, all, append(taken, near...), m.frame.focus), markers)
	m.planKeys = append(m.planKeys, overlayKeys...)
}

// drawLines draws one route's legs over a white casing, which parts them from the ground and from other routes.
func (m *Map) drawLines(legs []leg, colour color.NRGBA) {
	var casings, lines []node
	sketch := shape{stroke: colour, width: 1.3}
	legs = slices.Clone(legs)
	slices.SortStableFunc(legs, func(a, b leg) int { return cmp.Compare(b.width, a.width) })
	for len(legs) > 0 {
		width, alike := legs[0].width, [][]geo.Point{}
		for ; len(legs) > 0 && legs[0].width == width; legs = legs[1:] {
			alike = append(alike, legs[0].points)
		}
		casings = append(casings, shape{lines: alike, stroke: white, width: width + casing, widest: width + casing})
		lines = append(lines, shape{lines: alike, stroke: colour, width: width, widest: width})
		sketch.lines = append(sketch.lines, alike...)
	}
	m.routes = slices.Concat(m.routes, casings, lines)
	m.sketch = append(m.sketch, sketch)
}

func arrow(heading geo.Point, width float64, colour color.NRGBA) shape {
	ahead, aside := heading.Times(5+0.6*width), heading.Left().Times(4+0.75*width)
	back := ahead.Times(-1)
	return polygon(colour, ahead, back.Plus(aside), back.Times(0.6), back.Minus(aside)).rimmed(white, 1)
}

// arrows puts one on each leg that has room, longest legs first, as near its middle as others allow.
func arrows(legs []leg, markers occupied) (heads []node, taken occupied) {
	const spacing, apart, shortest = 300, 30, 15
	near, far := boxAround(geo.Point{}, xy(9, 9)), boxAround(geo.Point{}, xy(apart, apart))
	// Markers that appear only on zooming in may cover an arrow, or a crowded route would show no direction.
	markers = slices.DeleteFunc(slices.Clone(markers), func(c footprint) bool { return c.from > 1 })
	legs = slices.Clone(legs)
	slices.SortStableFunc(legs, func(a, b leg) int { return cmp.Compare(b.length, a.length) })
	var others occupied
	for _, l := range legs[:min(len(legs), mostPlaced)] {
		count := math.Min(10, math.Ceil(l.length/spacing))
		for i := range int(count) {
			best := pin{from: math.Inf(1)}
			for _, share := range []float64{0.5, 0.35, 0.65, 0.22, 0.78} {
				at, heading := l.at(l.length * (float64(i) + share) / count)
				if from := max(shortest/l.length, markers.from(at, near), others.from(at, far)); from < best.from {
					best = pin{at: at, from: from, nodes: []node{arrow(heading, l.width, routeColour(l.route))}}
				}
				if best.from <= smallZoom {
					break
				}
			}
			others, heads = append(others, footprint{best.at, far, best.from}), append(heads, best)
			taken = append(taken, footprint{best.at, near, best.from})
		}
	}
	return heads, taken
}
