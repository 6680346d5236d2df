package ground

import (
	"math"

	"github.com/lipp-planner/lipp/internal/travel"
)

// optimistic has a leg wherever the terrain could have one, at a cost and a length that no line goes below:
// those of an even slope along the shortest line over free ground, all on the cheapest ground.
type optimistic struct {
	*terrain
	// beyond marks the components that reach the rim of a map which goes on, and so may be joined out there.
	beyond map[int32]bool
}

func (t *terrain) Optimistic() travel.Network {
	o := &optimistic{t, map[int32]bool{}}
	if !t.grid.Cropped || t.zones.hasArea() && t.zones.roadsWithin(t.grid.Bounds()) {
		return o
	}
	inner := t.grid.Bounds().Grown(-4 * float64(t.block) * max(t.grid.StepX, t.grid.StepY))
	for node, p := range t.points {
		if !inner.Contains(p) {
			o.beyond[t.components[node]] = true
		}
	}
	return o
}

func (*optimistic) Coarse() bool                 { return false }
func (*optimistic) Listed() bool                 { return false }
func (*optimistic) Arcs(int) []travel.Arc        { return nil }
func (*optimistic) Line(_, _ int) []travel.Place { return nil }
func (*optimistic) Optimistic() travel.Network   { return nil }

func (o *optimistic) Leg(from, to int) (travel.Leg, bool) {
	if from == to {
		return travel.Leg{}, true
	}
	if !o.joined(from, to) && (!o.beyond[o.components[o.terminals[from]]] || !o.beyond[o.components[o.terminals[to]]]) {
		return travel.Leg{}, false
	}
	shortest, _ := o.land.shortest().Leg(from, to)
	a, b := o.entries[from].nudged, o.entries[to].nudged
	// The ways to the entries are left out, since their heights may be unknown.
	run := max(a.Distance(b), shortest.Length-2*(o.waysIn[from].length+o.waysIn[to].length))
	rise := o.height(b) - o.height(a)
	if math.IsNaN(rise) {
		rise = math.Inf(-1)
	}
	return o.leg(from, to, span{there: rounding * o.leastFactor * o.incline(run, rise).there, length: rounding * run}), true
}

// Optimistic returns nil, since the lines are the cheapest.
func (*flat) Optimistic() travel.Network { return nil }
func (*flat) Coarse() bool               { return false }
