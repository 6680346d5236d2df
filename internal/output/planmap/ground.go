package planmap

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
)

const (
	// mostSymbols is the most places of one kind that get a symbol each. More are dots, or are left out.
	mostSymbols = 400
	// A denser or larger graph than this would be a grey wash.
	mostEdges, mostEdgesASite = 8000, 12
)

// swatch is the patch that stands for a region in the legend.
var swatch = [][]geo.Point{rectangle(22, 12)}

func (b *Basemap) key(text string, symbol ...node) { b.keys = append(b.keys, Key{text, symbol}) }

func (b *Basemap) drawOutlines(m *mission.Mission) {
	zones := b.frame.rings(m.KeepOut)
	b.drawClearance(m, zones)
	if b.area != nil {
		b.outlines = append(b.outlines, outlined(faded(ink, 0.8), 1.3, b.area...))
		b.key("Area", outlined(faded(ink, 0.8), 1.3, swatch...))
	}
	if zones != nil {
		b.outlines = append(b.outlines, hatched(zones, b.frame.world))
		b.key("Keep out", hatched(swatch, boxAround(geo.Point{}, xy(28, 14))))
	}
	if b.relief != nil {
		b.key("Contours, every "+b.units.Length(b.relief.interval),
			strokes(faded(earth, 0.55), 0.9, polyline(-11, 0, -4, -4, 4, -4, 11, -1), polyline(-11, 5, -4, 1, 4, 1, 11, 4)))
	}
}

// drawClearance shades the strip along the zones and the area's edge that the most careful robot keeps out of.
func (b *Basemap) drawClearance(m *mission.Mission, zones [][]geo.Point) {
	clearance := 0.0
	for _, robot := range m.Robots {
		clearance = max(clearance, robot.Clearance)
	}
	if clearance == 0 {
		return
	}
	// Parcels that touch have no edge between them.
	joined, err := geo.Union(m.Area)
	if err != nil {
		joined = m.Area
	}
	if edges := slices.Concat(b.frame.rings(joined), zones); edges != nil {
		strip := shape{lines: edges, closed: true, stroke: faded(forbidden, 0.2), width: 2 * min(clearance*b.frame.scale, mapWidth), onGround: true}
		b.outlines = append(b.outlines, group{clip: b.area, nodes: []node{strip}})
		b.key("Clearance, "+b.units.Length(clearance), polygon(strip.stroke, rectangle(22, 8)...))
	}
}

// hatched draws keep-out zones, with strokes across the part of them that is within a box.
func hatched(rings [][]geo.Point, within geo.Box) node {
	const spacing = 6
	hatching := shape{stroke: faded(forbidden, 0.55), width: 1}
	for height, x := within.Size().Y, within.Min.X; x < within.Max.X+height; x += spacing {
		hatching.lines = append(hatching.lines, polyline(x, within.Min.Y, x-height, within.Max.Y))
	}
	return group{nodes: []node{
		shape{lines: rings, closed: true, fill: faded(white, 0.6), stroke: forbidden, width: 1.2},
		group{clip: rings, nodes: []node{hatching}},
	}}
}

func (b *Basemap) drawPlaces(m *mission.Mission) {
	var sites, passed, targets []geo.Point
	places := make(map[string]geo.Point, len(m.Sites))
	for _, site := range m.Sites {
		at := b.frame.point(site.X, site.Y)
		places[site.ID] = at
		if site.NoSampling {
			passed = append(passed, at)
		} else {
			sites = append(sites, at)
		}
	}
	for _, target := range m.Targets {
		targets = append(targets, b.frame.point(target.X, target.Y))
	}
	observations := slices.DeleteFunc(b.frame.points(earlierSamples(m)), func(at geo.Point) bool { return !b.frame.world.Contains(at) })
	b.drawEdges(m.Edges, places)
	b.drawSites(sites, passed)
	const mostTargets = 100
	if len(targets) <= mostTargets && !slices.Equal(targets, sites) {
		cross := [][]geo.Point{polyline(-4.5, 0, 4.5, 0), polyline(0, -4.5, 0, 4.5)}
		b.symbols("Target", targets, strokes(faded(white, 0.7), 3.4, cross...), strokes(ink, 1.4, cross...))
	}
	if len(observations) <= mostSymbols {
		b.symbols("Earlier sample", observations, polygon(earth, regular(3, 4.4, 0)...).rimmed(faded(white, 0.7), 0.8))
		return
	}
	b.places = append(b.places, shape{lines: dots(observations), stroke: faded(forbidden, 0.6), width: 2, widest: 5})
	b.key("Earlier sample", disc{radius: 2, fill: faded(forbidden, 0.6)})
}

// earlierSamples returns each place, once, that was sampled before the plan.
func earlierSamples(m *mission.Mission) []geo.Point {
	var places []geo.Point
	for _, field := range m.AllFields() {
		places = append(places, field.ObservedPlaces()...)
	}
	for _, site := range m.Sites {
		if site.Taken > 0 {
			places = append(places, xy(site.X, site.Y))
		}
	}
	spots, _ := gp.Pool(places, make([]float64, len(places)))
	return gp.Places(spots)
}

func (b *Basemap) symbols(text string, places []geo.Point, symbol ...node) {
	for _, at := range places {
		b.places = append(b.places, pin{at: at, nodes: symbol})
	}
	if len(places) > 0 {
		b.key(text, symbol...)
	}
}

func (b *Basemap) drawEdges(edges []mission.Edge, places map[string]geo.Point) {
	drawn, seen := shape{stroke: faded(ink, 0.14), width: 0.8}, map[[2]string]bool{}
	for _, edge := range edges {
		if pair := [2]string{min(edge.From, edge.To), max(edge.From, edge.To)}; !seen[pair] {
			seen[pair], drawn.lines = true, append(drawn.lines, []geo.Point{places[edge.From], places[edge.To]})
		}
		if len(seen) > min(mostEdges, mostEdgesASite*len(places)/2) {
			return
		}
	}
	if len(seen) > 0 {
		b.places = append(b.places, drawn)
		b.key("Edge", line(faded(ink, 0.3), 1, xy(-11, 0), xy(11, 0)))
	}
}

// drawSites makes the dots smaller as they crowd. One path for them all keeps 10,000 quick to draw.
func (b *Basemap) drawSites(sites, passed []geo.Point) {
	size := b.frame.focus.Size()
	width := min(5.5, max(1.2, 0.47*math.Sqrt(math.Sqrt(size.X*size.Y/float64(len(sites)+len(passed))))))
	colour := faded(ink, 0.2+0.075*width)
	b.places = append(b.places,
		shape{lines: dots(sites), stroke: colour, width: width, widest: 6},
		shape{lines: dots(passed), stroke: faded(ink, 0.25), width: 0.7 * width, widest: 4})
	b.key("Site", disc{radius: max(2, width/2), fill: colour})
}

func dots(places []geo.Point) [][]geo.Point { return slices.Collect(slices.Chunk(places, 1)) }
