package planmap

import (
	"context"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Basemap holds the parts of a mission's map that no plan changes. It is safe for concurrent use.
type Basemap struct {
	units readable.Known
	frame frame
	area  [][]geo.Point

	fields []Field
	relief *relief
	// outlines are the area and the keep-out zones. places are the edges, targets, observations and sites.
	// ways are the resistance, the roads and the flow.
	outlines, places, ways []node
	keys                   []Key
}

// New draws a mission. When a plan is given, the map is made large enough for its bends.
func New(ctx context.Context, m *mission.Mission, p *plan.Plan) (*Basemap, error) {
	b := &Basemap{units: readable.KnownOf(m), frame: newFrame(m, p)}
	b.area = b.frame.rings(m.Area)
	if err := b.addFields(ctx, m); err != nil {
		return nil, err
	}
	b.relief = newRelief(m.Terrain.Elevation, b.frame)
	b.drawPlaces(m)
	b.drawOutlines(m)
	b.drawTravel(m)
	return b, nil
}

// Map is a Basemap with a plan drawn on it.
type Map struct {
	*Basemap
	Fields []Field
	// routes holds the lines and their markers, and sketch the same in brief, for a small map.
	routes, sketch []node
	planKeys       []Key
}

// Draw adds a plan for m, which is the basemap's mission or a variation of it with the same field.
// The plan's figures must be the evaluator's.
func (b *Basemap) Draw(ctx context.Context, m *mission.Mission, p *plan.Plan, overlay Overlay) (*Map, error) {
	drawn := &Map{Basemap: b}
	if err := drawn.drawFields(ctx, m, p); err != nil {
		return nil, err
	}
	drawn.drawRequired(m.Sites)
	drawn.drawBaselines(overlay.Baselines)
	drawn.drawOff(overlay.Off)
	drawn.drawRoutes(m, p)
	return drawn, nil
}

// layers returns the whole map. A page shows one of the surfaces at a time, and replaces the groups "after" and "routes".
func (m *Map) layers() []node {
	before, after := m.surfaces()
	layers := []node{group{clip: m.area, nodes: []node{
		group{class: "surface before", hidden: true, nodes: before},
		group{class: "surface after", nodes: after},
	}}}
	if m.relief != nil {
		layers = append(layers, group{class: "surface height", hidden: true, nodes: m.relief.tint})
		layers = append(layers, m.relief.lines...)
	}
	return slices.Concat(layers, m.ways, m.outlines, m.places, []node{group{class: "routes", nodes: m.routes}})
}

// small returns a plain map of a field's uncertainty before or after the plan.
func (m *Map) small(field int, after bool) []node {
	surface, routes := m.Fields[field].before, []node(nil)
	if after {
		surface, routes = m.Fields[field].after, m.sketch
	}
	return slices.Concat([]node{group{clip: m.area, nodes: surface}}, m.outlines, routes)
}

// scaleBar is at most a fifth of the map wide, and sits in the lower left corner of view.
func (b *Basemap) scaleBar(view geo.Box) node {
	length := format.RoundDown(mapWidth / 5 / b.frame.scale)
	left := xy(view.Min.X+18, view.Max.Y-16)
	right, tick := left.Plus(xy(length*b.frame.scale, 0)), xy(0, -6)
	bar := []geo.Point{left.Plus(tick), left, right, right.Plus(tick)}
	text := label{at: xy(0, -12), text: b.units.Length(length), size: 12, centred: true, colour: ink, halo: true}
	return group{class: "still", nodes: []node{
		line(haloColour, 4.5, bar...), line(ink, 1.5, bar...), pin{at: left.Towards(right, 0.5), nodes: []node{text}},
	}}
}
