package planmap

import (
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/field/gp"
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

	field field
	// prior is the standard deviation before the plan. scale colours it and those after any plan alike.
	prior  grid
	scale  bands
	before []node

	relief *relief
	// outlines are the area and the keep-out zones. places are the edges, targets, observations and sites.
	outlines, places []node
	keys             []Key
}

// New draws a mission. When a plan is given, the map is made large enough for its bends.
func New(ctx context.Context, m *mission.Mission, p *plan.Plan) (*Basemap, error) {
	b := &Basemap{units: readable.KnownOf(m), frame: newFrame(m, p), field: fieldOf(m)}
	b.area = b.frame.rings(m.Area)
	b.prior = b.surfaceGrid()
	var err error
	if b.prior.values, err = b.deviations(ctx, nil); err != nil {
		return nil, err
	}
	area := geo.NewRegion(m.Area)
	b.scale = newBands(0, b.prior.mostWhere(func(at geo.Point) bool { return area.Contains(b.onPlane(at)) }), uncertaintyRamp)
	b.before = b.prior.filled(b.scale)
	if b.relief, err = newRelief(m.Terrain.Elevation, b.frame); err != nil {
		return nil, err
	}
	b.drawPlaces(m)
	b.drawOutlines(m)
	return b, nil
}

func fieldOf(m *mission.Mission) field {
	f := field{
		kernel:        gp.Kernel{Shape: gp.Shape(slices.Index(gp.ShapeNames, m.Field.Kernel)), Variance: m.Field.Variance, Length: m.Field.LengthScale},
		noise:         max(m.Field.NoiseVariance, gp.LeastNoise*m.Field.Variance),
		estimatesMean: len(m.Observations) > 0 && m.Field.Mean == nil,
	}
	for _, observation := range m.Observations {
		f.known = append(f.known, reading{geo.Point{X: observation.X, Y: observation.Y}, 1})
	}
	for _, site := range m.Sites {
		if site.Taken > 0 {
			f.known = append(f.known, reading{geo.Point{X: site.X, Y: site.Y}, float64(site.Taken)})
		}
	}
	return f
}

// surfaceGrid covers the area, or else the world, more finely the faster the field varies.
func (b *Basemap) surfaceGrid() grid {
	const fewest, most, perLength = 12_000, 48_000, 12
	over := b.frame.world
	if b.area != nil {
		over = b.frame.focus
	}
	size := over.Size().Times(perLength / (b.field.kernel.Length * b.frame.scale))
	return newGrid(over, math.Min(most, math.Max(fewest, size.X*size.Y)))
}

// deviations returns the surface that the map shows. The standard deviation is in the field's own unit,
// and tells well-known places apart where the variance would give them all one colour.
func (b *Basemap) deviations(ctx context.Context, added []reading) ([]float64, error) {
	values, err := b.field.variances(ctx, b.prior, b.onPlane, added)
	for i, variance := range values {
		values[i] = math.Sqrt(variance)
	}
	return values, err
}

func (b *Basemap) onPlane(p geo.Point) geo.Point {
	return geo.Point{X: b.frame.centre.X + p.X/b.frame.scale, Y: b.frame.centre.Y - p.Y/b.frame.scale}
}

// Map is a Basemap with a plan drawn on it.
type Map struct {
	*Basemap
	after []node
	// routes holds the lines and their markers, and sketch the same in brief, for a small map.
	routes, sketch []node
	planKeys       []Key
}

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

// Draw adds a plan for m, which is the basemap's mission or a variation of it with the same field.
// The plan's figures must be the evaluator's.
func (b *Basemap) Draw(ctx context.Context, m *mission.Mission, p *plan.Plan, overlay Overlay) (*Map, error) {
	var samples []reading
	for _, route := range p.Routes {
		for _, stop := range route.Stops {
			if stop.Samples > 0 {
				samples = append(samples, reading{geo.Point{X: stop.X, Y: stop.Y}, float64(stop.Samples)})
			}
		}
	}
	posterior := b.prior
	var err error
	if posterior.values, err = b.deviations(ctx, samples); err != nil {
		return nil, err
	}
	for i, before := range b.prior.values {
		// Neighbourhoods change with the samples, but a sample never adds variance.
		posterior.values[i] = min(posterior.values[i], before)
	}
	drawn := &Map{Basemap: b, after: posterior.filled(b.scale)}
	drawn.drawBaselines(overlay.Baselines)
	drawn.drawOff(overlay.Off)
	drawn.drawRoutes(m, p)
	return drawn, nil
}

// layers returns the whole map. A page shows one of the surfaces at a time, and replaces the groups "after" and "routes".
func (m *Map) layers() []node {
	layers := []node{group{clip: m.area, nodes: []node{
		group{class: "surface before", hidden: true, nodes: m.before},
		group{class: "surface after", nodes: m.after},
	}}}
	if m.relief != nil {
		layers = append(layers, group{class: "surface height", hidden: true, nodes: m.relief.tint})
		layers = append(layers, m.relief.lines...)
	}
	return slices.Concat(layers, m.outlines, m.places, []node{group{class: "routes", nodes: m.routes}})
}

// small returns a plain map of the uncertainty before or after the plan.
func (m *Map) small(after bool) []node {
	surface, sketch := m.before, []node(nil)
	if after {
		surface, sketch = m.after, m.sketch
	}
	return slices.Concat([]node{group{clip: m.area, nodes: surface}}, m.outlines, sketch)
}

// scaleBar is at most a fifth of the map wide, and sits in the lower left corner of view.
func (b *Basemap) scaleBar(view geo.Box) node {
	length := format.RoundDown(mapWidth / 5 / b.frame.scale)
	left := xy(view.Min.X+18, view.Max.Y-16)
	right, tick := left.Plus(xy(length*b.frame.scale, 0)), xy(0, -6)
	bar := []geo.Point{left.Plus(tick), left, right, right.Plus(tick)}
	text := label{at: xy(0, -12), text: b.units.Length(length), size: 12, align: alignCentre, colour: ink, halo: true}
	return group{class: "still", nodes: []node{
		line(haloColour, 4.5, bar...), line(ink, 1.5, bar...), pin{at: left.Towards(right, 0.5), nodes: []node{text}},
	}}
}
