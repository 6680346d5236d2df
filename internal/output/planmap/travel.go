package planmap

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
)

// drawTravel draws what changes the way between sites: the ground's resistance, the roads and the flow.
func (b *Basemap) drawTravel(m *mission.Mission) {
	if resistance := m.Terrain.Resistance; resistance != nil && resistance.Cells != nil {
		b.drawResistanceCells(resistance.Cells)
	} else if resistance != nil {
		b.drawResistanceZones(resistance.Zones)
	}
	b.drawRoads(m.Roads)
	if m.Flow != nil {
		b.drawFlow(m)
	}
}

// costlyGround is ruled, so that the colours under it stay readable.
func costlyGround(rings [][]geo.Point, within geo.Box, spacing float64) node {
	rules := shape{stroke: faded(mud, 0.5), width: 0.9}
	for y := within.Min.Y; y < within.Max.Y; y += spacing {
		rules.lines = append(rules.lines, polyline(within.Min.X, y, within.Max.X, y))
	}
	return group{clip: rings, nodes: []node{rules, outlined(faded(mud, 0.5), 1, rings...)}}
}

func easyGround(rings [][]geo.Point) node {
	return shape{lines: rings, closed: true, fill: faded(sand, 0.75)}
}

// factors writes a range of resistances for the legend.
func factors(low, high float64) string {
	if format.Number(low) == format.Number(high) {
		return "×" + format.Number(low)
	}
	return "×" + format.Number(low) + " to ×" + format.Number(high)
}

const closeRules, wideRules = 4, 9

func (b *Basemap) drawResistanceZones(zones []mission.ResistanceZone) {
	factorsOf := map[int][]float64{} // by how they compare with 1
	for len(zones) > 0 {
		// A later zone covers an earlier one, so only neighbours in the list are drawn together.
		factor, polygons := zones[0].Factor, []mission.Polygon{}
		for class := cmp.Compare(factor, 1); len(zones) > 0 && cmp.Compare(zones[0].Factor, 1) == class; zones = zones[1:] {
			polygons, factorsOf[class] = append(polygons, zones[0].Polygon), append(factorsOf[class], zones[0].Factor)
		}
		if rings := b.frame.rings(polygons); rings != nil && factor > 1 {
			b.ways = append(b.ways, costlyGround(rings, geo.Bounds(slices.Concat(rings...)), closeRules+1))
		} else if rings != nil && factor < 1 {
			b.ways = append(b.ways, easyGround(rings))
		}
	}
	if costly := factorsOf[1]; costly != nil {
		b.key("Costly ground, "+factors(span(costly)), costlyGround(swatch, symbolBox, closeRules+1))
	}
	if easy := factorsOf[-1]; easy != nil {
		b.key("Easy ground, "+factors(span(easy)), easyGround(swatch))
	}
}

// drawResistanceCells marks the cells below 1, and those above it in two classes.
func (b *Basemap) drawResistanceCells(cells *mission.Grid) {
	const samples = 60_000
	g := newGrid(b.frame.focus, samples)
	for _, at := range g.places() {
		g.values = append(g.values, cells.Nearest(b.frame.onPlane(at)))
	}
	class := func(holds func(factor float64) bool) (rings [][]geo.Point, text string) {
		inside, low, high := g, math.Inf(1), 0.0
		inside.values = make([]float64, len(g.values))
		for i, factor := range g.values {
			if holds(factor) {
				inside.values[i], low, high = 1, min(low, factor), max(high, factor)
			}
		}
		return inside.region(0.5), factors(low, high)
	}
	_, highest := span(g.values)
	middle := math.Sqrt(max(1, highest))
	if rings, text := class(func(f float64) bool { return f < 1 }); rings != nil {
		b.ways = append(b.ways, easyGround(rings))
		b.key("Easy ground, "+text, easyGround(swatch))
	}
	for _, costly := range []struct{ above, most, spacing float64 }{{1, middle, wideRules}, {middle, highest, closeRules}} {
		if rings, text := class(func(f float64) bool { return f > costly.above && f <= costly.most }); rings != nil {
			b.ways = append(b.ways, costlyGround(rings, b.frame.focus, costly.spacing))
			b.key("Costly ground, "+text, costlyGround(swatch, symbolBox, costly.spacing))
		}
	}
}

func (b *Basemap) drawRoads(roads [][]mission.Point) {
	const tolerance = 0.05
	var lines [][]geo.Point
	for _, road := range roads {
		if points := b.frame.points(road); geo.Bounds(points).Overlaps(b.frame.world) {
			lines = append(lines, simplify(points, tolerance))
		}
	}
	// A road is wider than a route, so that it still shows under one.
	cased := func(lines ...[]geo.Point) []node {
		return []node{strokes(faded(earth, 0.7), 11, lines...), strokes(sand, 9, lines...)}
	}
	if lines != nil {
		b.ways = append(b.ways, cased(lines...)...)
		b.key("Road", cased(polyline(-8, 0, 8, 0))...)
	}
}

// drawFlow spreads arrows over the area. Their length goes with the speed.
func (b *Basemap) drawFlow(m *mission.Mission) {
	const arrows, longest = 110, 26
	g, area, fastest := newGrid(b.frame.focus.Grown(-longest), arrows), geo.NewRegion(m.Area), 0.0
	var places, flows []geo.Point
	for _, at := range g.places() {
		if place := b.frame.onPlane(at); len(m.Area) == 0 || area.Contains(place) {
			flow := m.Flow.At(place)
			places, flows, fastest = append(places, at), append(flows, xy(flow.X, -flow.Y)), max(fastest, flow.Length())
		}
	}
	if fastest == 0 {
		return
	}
	symbol := func(flow geo.Point) []node {
		tip := flow.Times(longest / 2 / fastest)
		back, aside := tip.Minus(flow.Unit().Times(5)), flow.Left().Unit().Times(3)
		return []node{strokes(faded(water, 0.6), 1.2, []geo.Point{tip.Times(-1), tip}, []geo.Point{back.Plus(aside), tip, back.Minus(aside)})}
	}
	for i, at := range places {
		if flows[i].Length() > fastest/20 {
			b.ways = append(b.ways, pin{at: at, nodes: symbol(flows[i])})
		}
	}
	name := "Wind"
	if slices.ContainsFunc(m.Robots, func(r mission.Robot) bool { return r.Vehicle == "boat" }) {
		name = "Current"
	}
	b.key(name+", "+format.Number(fastest)+" m/s", symbol(xy(fastest, 0))...)
}
