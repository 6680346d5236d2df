package planmap

import (
	"context"
	"math"
	"strconv"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/mission"
)

// uncertainty is the map of one field's expected error before any plan.
//
// The error is the standard deviation, in the value's own unit or as a factor. It tells well-known
// places apart where the variance would give them all one colour.
type uncertainty struct {
	readable.Scale
	field mission.NamedField
	prior grid
	// bands colour the surfaces before and after alike.
	bands  bands
	before []node
}

func (b *Basemap) addFields(ctx context.Context, m *mission.Mission) error {
	area, scales := geo.NewRegion(m.Area), readable.Scales(m)
	for i, field := range m.AllFields() {
		u := &uncertainty{Scale: scales[i], field: field, prior: b.surfaceGrid(field.LengthScale)}
		var err error
		if u.prior.values, err = b.expectedErrors(ctx, m, u, nil); err != nil {
			return err
		}
		most := u.prior.mostWhere(func(at geo.Point) bool { return area.Contains(b.frame.onPlane(at)) })
		u.bands = newBands(u.Value(0), most, uncertaintyRamp)
		u.before, b.fields = u.prior.filled(u.bands), append(b.fields, u)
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
func (b *Basemap) expectedErrors(ctx context.Context, m *mission.Mission, u *uncertainty, planned []int) ([]float64, error) {
	g := &u.prior
	places := make([]geo.Point, g.columns*g.rows)
	for i := range places {
		places[i] = b.frame.onPlane(g.place(i%g.columns, i/g.columns))
	}
	values, err := variances(ctx, compile.Evidence(m, &u.field, planned), places, g.columns)
	for i, variance := range values {
		values[i] = u.Value(math.Sqrt(variance))
	}
	return values, err
}

// after returns a field's surface once the planned samples are in.
func (b *Basemap) after(ctx context.Context, m *mission.Mission, u *uncertainty, planned []int) ([]node, error) {
	posterior := u.prior
	var err error
	if posterior.values, err = b.expectedErrors(ctx, m, u, planned); err != nil {
		return nil, err
	}
	for i, before := range u.prior.values {
		// Neighbourhoods change with the samples, but a sample never adds variance.
		posterior.values[i] = min(posterior.values[i], before)
	}
	return posterior.filled(u.bands), nil
}

// surfaces returns each field's surface before or after the plan. The first shows, and a page can switch to another.
func (m *Map) surfaces(after bool) (groups []node) {
	for i := range m.fields {
		groups = append(groups, group{class: "field field-" + strconv.Itoa(i), hidden: i > 0, nodes: m.surface(i, after)})
	}
	return groups
}

func (m *Map) surface(field int, after bool) []node {
	if after {
		return m.posteriors[field]
	}
	return m.fields[field].before
}
