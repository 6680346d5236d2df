package planmap

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/mission"
)

const (
	// mostSymbols is the most places of one kind that get a symbol each. More are dots, or are left out.
	mostSymbols = 400
	// A denser or larger graph than this would be a grey wash.
	mostEdges, mostEdgesASite = 8000, 12
)

func (a *Atlas) key(text string, symbol ...node) { a.keys = append(a.keys, Key{text, symbol}) }

func (a *Atlas) drawOutlines(m *mission.Mission) {
	swatch := [][]point{boxAround(point{}, point{22, 12}).ring()}
	if a.area != nil {
		outline := func(rings [][]point) node {
			return shape{lines: rings, closed: true, stroke: faded(ink, 0.8), width: 1.3}
		}
		a.outlines = append(a.outlines, outline(a.area))
		a.key("Area", outline(swatch))
	}
	if zones := a.frame.rings(m.KeepOut); zones != nil {
		a.outlines = append(a.outlines, hatched(zones, a.frame.world))
		a.key("Keep out", hatched(swatch, boxAround(point{}, point{28, 14})))
	}
	if a.relief != nil {
		a.key("Contours, every "+a.units.Length(a.relief.interval),
			shape{lines: [][]point{{{-11, 0}, {-4, -4}, {4, -4}, {11, -1}}, {{-11, 5}, {-4, 1}, {4, 1}, {11, 4}}}, stroke: faded(earth, 0.55), width: 0.9})
	}
}

// hatched draws keep-out zones, with strokes across the part of them that is within a box.
func hatched(rings [][]point, within box) node {
	const spacing = 6
	strokes := shape{stroke: faded(forbidden, 0.55), width: 1}
	for height, x := within.size().y, within.low.x; x < within.high.x+height; x += spacing {
		strokes.lines = append(strokes.lines, []point{{x, within.low.y}, {x - height, within.high.y}})
	}
	return group{nodes: []node{
		shape{lines: rings, closed: true, fill: faded(white, 0.6), stroke: forbidden, width: 1.2},
		group{clip: rings, nodes: []node{strokes}},
	}}
}

func (a *Atlas) drawPlaces(m *mission.Mission) {
	var sites, passed, targets, observations []point
	places := make(map[string]point, len(m.Sites))
	for _, site := range m.Sites {
		at := a.frame.point(site.X, site.Y)
		places[site.ID] = at
		if site.NoSampling {
			passed = append(passed, at)
		} else {
			sites = append(sites, at)
		}
	}
	for _, target := range m.Targets {
		targets = append(targets, a.frame.point(target.X, target.Y))
	}
	for _, known := range a.field.known {
		if at := a.frame.point(known.at.X, known.at.Y); a.frame.world.holds(at) {
			observations = append(observations, at)
		}
	}
	a.drawEdges(m.Edges, places)
	a.drawSites(sites, passed)
	const mostTargets = 100
	if len(targets) <= mostTargets && !slices.Equal(targets, sites) {
		cross := [][]point{{{-4.5, 0}, {4.5, 0}}, {{0, -4.5}, {0, 4.5}}}
		a.symbols("Target", targets, shape{lines: cross, stroke: faded(white, 0.7), width: 3.4}, shape{lines: cross, stroke: ink, width: 1.4})
	}
	if len(observations) <= mostSymbols {
		a.symbols("Earlier sample", observations, polygon(earth, regular(3, 4.4, 0)...).rimmed(faded(white, 0.7), 0.8))
		return
	}
	a.places = append(a.places, shape{lines: dots(observations), stroke: faded(forbidden, 0.6), width: 2, widest: 5})
	a.key("Earlier sample", disc{radius: 2, fill: faded(forbidden, 0.6)})
}

func (a *Atlas) symbols(text string, places []point, symbol ...node) {
	for _, at := range places {
		a.places = append(a.places, pin{at: at, nodes: symbol})
	}
	if len(places) > 0 {
		a.key(text, symbol...)
	}
}

func (a *Atlas) drawEdges(edges []mission.Edge, places map[string]point) {
	drawn, seen := shape{stroke: faded(ink, 0.14), width: 0.8}, map[[2]string]bool{}
	for _, edge := range edges {
		if pair := [2]string{min(edge.From, edge.To), max(edge.From, edge.To)}; !seen[pair] {
			seen[pair], drawn.lines = true, append(drawn.lines, []point{places[edge.From], places[edge.To]})
		}
		if len(seen) > min(mostEdges, mostEdgesASite*len(places)/2) {
			return
		}
	}
	if len(seen) > 0 {
		a.places = append(a.places, drawn)
		a.key("Edge", line(faded(ink, 0.3), 1, point{-11, 0}, point{11, 0}))
	}
}

// drawSites makes the dots smaller as they crowd. One path for them all keeps 10,000 quick to draw.
func (a *Atlas) drawSites(sites, passed []point) {
	size := a.frame.focus.size()
	width := min(5.5, max(1.2, 0.47*math.Sqrt(math.Sqrt(size.x*size.y/float64(len(sites)+len(passed))))))
	colour := faded(ink, 0.2+0.075*width)
	a.places = append(a.places,
		shape{lines: dots(sites), stroke: colour, width: width, widest: 6},
		shape{lines: dots(passed), stroke: faded(ink, 0.25), width: 0.7 * width, widest: 4})
	a.key("Site", disc{radius: max(2, width/2), fill: colour})
}

func dots(places []point) [][]point {
	lines := make([][]point, len(places))
	for i := range places {
		lines[i] = places[i : i+1]
	}
	return lines
}
