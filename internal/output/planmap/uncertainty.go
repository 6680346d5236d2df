package planmap

import (
	"context"
	"math"
	"strconv"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Field is the map of one field's expected error.
//
// The error is the standard deviation, in the value's own unit or as a factor. It tells well-known
// places apart where the variance would give them all one colour.
type Field struct {
	readable.Scale
	field mission.NamedField
	prior grid
	// bands colour the surfaces before and after alike. A Basemap's fields have none after.
	bands         bands
	before, after []node
}

func (b *Basemap) addFields(ctx context.Context, m *mission.Mission) (err error) {
	area, scales := geo.NewRegion(m.Area), readable.Scales(m)
	for i, field := range m.AllFields() {
		f := Field{Scale: scales[i], field: field, prior: b.surfaceGrid(field.LengthScale)}
		if f.prior.values, err = b.expectedErrors(ctx, m, &f, nil); err != nil {
			return err
		}
		// The colours reach up to the greatest error in the area, or else anywhere.
		var inside []float64
		for k, at := range f.prior.places() {
			if area.Contains(b.frame.onPlane(at)) {
				inside = append(inside, f.prior.values[k])
			}
		}
		if inside == nil {
			inside = f.prior.values
		}
		_, most := span(inside)
		f.bands = newBands(f.Value(0), most, uncertaintyRamp)
		f.before = f.prior.filled(f.bands)
		b.fields = append(b.fields, f)
	}
	return nil
}

// surfaceGrid covers the area, or else the world, more finely the faster the field varies.
func (b *Basemap) surfaceGrid(lengthScale float64) grid {
	const fewest, most, perLength = 12_000, 48_000, 12
	over := b.frame.world
	if b.area != nil {
		over = b.frame.focus
	}
	size := over.Size().Times(perLength / (lengthScale * b.frame.scale))
	return newGrid(over, math.Min(most, math.Max(fewest, size.X*size.Y)))
}

// expectedErrors returns the surface's values with planned[v] more samples at each site v.
func (b *Basemap) expectedErrors(ctx context.Context, m *mission.Mission, f *Field, planned []int) ([]float64, error) {
	places := f.prior.places()
	for i, at := range places {
		places[i] = b.frame.onPlane(at)
	}
	values, err := variances(ctx, compile.Evidence(m, &f.field, planned), places, f.prior.columns)
	for i, variance := range values {
		values[i] = f.Value(math.Sqrt(variance))
	}
	return values, err
}

// drawFields gives each field its surface once a plan's samples are in.
func (m *Map) drawFields(ctx context.Context, planned *mission.Mission, p *plan.Plan) (err error) {
	samples, counts := map[string]int{}, make([]int, len(planned.Sites))
	for _, route := range p.Routes {
		for _, stop := range route.Stops {
			samples[stop.Site] += max(0, stop.Samples)
		}
	}
	for i, site := range planned.Sites {
		counts[i] = samples[site.ID]
	}
	for _, f := range m.fields {
		posterior := f.prior
		if posterior.values, err = m.expectedErrors(ctx, planned, &f, counts); err != nil {
			return err
		}
		for i, before := range f.prior.values {
			// Neighbourhoods change with the samples, but a sample never adds variance.
			posterior.values[i] = min(posterior.values[i], before)
		}
		f.after = posterior.filled(f.bands)
		m.Fields = append(m.Fields, f)
	}
	return nil
}

// surfaces returns each field's surface before and after the plan. The first shows, and a page can switch to another.
func (m *Map) surfaces() (before, after []node) {
	for i, f := range m.Fields {
		class := "field field-" + strconv.Itoa(i)
		before = append(before, group{class: class, hidden: i > 0, nodes: f.before})
		after = append(after, group{class: class, hidden: i > 0, nodes: f.after})
	}
	return before, after
}
