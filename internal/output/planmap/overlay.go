package planmap

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Overlay is what a page adds to a plan's map.
type Overlay struct {
	// Off lists the sites that are switched off.
	Off []mission.Site
	// Baselines are drawn as dashed lines.
	Baselines []Baseline
}

// Baseline is another planner's route.
type Baseline struct {
	Name  string
	Route plan.Route
}

func (m *Map) drawBaselines(baselines []Baseline) {
	for i, baseline := range baselines {
		colour := routeColour(1 + 2*i)
		dashed := shape{stroke: colour, width: 2, dashes: [][]float64{{8, 5}, {0.5, 4.5}}[i%2]}
		for _, l := range m.frame.legs(baseline.Route) {
			dashed.lines = append(dashed.lines, l.points)
		}
		m.routes = append(m.routes, group{class: "baseline", nodes: []node{dashed}})
		// The rings differ in size, so that both show on a shared site.
		ring := disc{radius: 6 - 2.5*float64(i%2), fill: white, stroke: colour, width: 1.5}
		for _, stop := range baseline.Route.Stops {
			if stop.Samples > 0 {
				m.routes = append(m.routes, pin{at: m.frame.point(stop.X, stop.Y), from: float64(len(dashed.lines)) / 90, nodes: []node{ring}})
			}
		}
		dashed.lines = [][]geo.Point{polyline(-13, 0, 13, 0)}
		m.planKey(baseline.Name, dashed, ring)
	}
}

// drawRequired rings the sites that must be sampled, widely enough to show round their markers.
func (m *Map) drawRequired(sites []mission.Site) {
	ring := func(radius float64) []node { return []node{disc{radius: radius, fill: white, stroke: ink, width: 1.5}} }
	required := slices.DeleteFunc(slices.Clone(sites), func(site mission.Site) bool { return !site.MustSample || site.Taken != 0 })
	m.markSites(required, ring(badgeRadius+4), Key{"Must be sampled", ring(badgeRadius)})
}

func (m *Map) drawOff(sites []mission.Site) {
	cross := []node{disc{radius: 7, fill: white, stroke: quietInk, width: 1}, strokes(ink, 1.6, polyline(-3, -3, 3, 3), polyline(-3, 3, 3, -3))}
	m.markSites(sites, cross, Key{"Switched off", cross})
}

func (m *Map) markSites(sites []mission.Site, symbol []node, key Key) {
	for _, site := range sites {
		m.routes = append(m.routes, pin{at: m.frame.point(site.X, site.Y), nodes: symbol})
	}
	if len(sites) > 0 {
		m.planKeys = append(m.planKeys, key)
	}
}
