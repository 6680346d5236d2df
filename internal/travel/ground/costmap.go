package ground

import (
	"context"
	"math"

	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/geo"
)

// costMap gives the cost of any straight line that one robot may follow: over free ground, and on open patches.
type costMap struct {
	*surface
	zones *zones
	// medium is nil where only the surface costs. No line costs less than leastFactor times what it would there.
	medium      medium
	leastFactor float64
}

// medium is what changes the cost of a line from place to place, beside the heights: a resistance or a flow.
type medium interface {
	// cross returns the span of a segment, if onGround lets the robot over every part of it.
	cross(s geo.Segment, onGround groundCrossing) (span, bool)
	leastFactor() float64
}

// groundCrossing returns the span of a straight line on the surface, if the robot may follow it there.
type groundCrossing func(a, b geo.Point) (span, bool)

func (l *Land) newCostMap(ctx context.Context, conditions Conditions) (costMap, error) {
	c := costMap{zones: l.zones, leastFactor: 1}
	if conditions.Elevation != nil {
		c.surface = newSurface(conditions.Elevation.Shifted(l.origin), conditions.Ability)
	} else {
		c.surface = newSurface(l.levelGrid(), Ability{RollingResistance: 1})
		c.level = true
	}
	if flow := conditions.Flow; flow != nil {
		c.medium = &flowField{flow.East.Shifted(l.origin), flow.North, flow.Speed}
	} else if conditions.Resistance != nil {
		c.medium = l.newResistanceMap(*conditions.Resistance)
	}
	if c.medium != nil {
		c.leastFactor = c.medium.leastFactor()
	}
	return c, parallel.For(ctx, c.rows-1, c.markOpen)
}

// over returns the span of a segment, with the surface's part from onGround. A flow may make it cost +Inf either way.
func (c costMap) over(s geo.Segment, onGround groundCrossing) (span, bool) {
	// One order for both directions makes them agree to the last bit.
	if s.B.Before(s.A) {
		total, open := c.over(s.Reversed(), onGround)
		return total.reversed(), open
	}
	if c.medium == nil {
		return onGround(s.A, s.B)
	}
	return c.medium.cross(s, onGround)
}

// cross returns the span of the straight line from a to b, if every patch on the way is open.
func (c costMap) cross(a, b geo.Point) (span, bool) {
	// Without a medium this is over, less the cost of its indirect calls.
	switch {
	case c.medium != nil:
		return c.over(geo.Segment{A: a, B: b}, c.surface.cross)
	case b.Before(a):
		total, open := c.surface.cross(b, a)
		return total.reversed(), open
	}
	return c.surface.cross(a, b)
}

// drive returns the span of the straight line from a, which must be free, to b, if the robot may follow it.
func (c costMap) drive(a, b geo.Point) (span, bool) {
	if !c.zones.clear(a, b) {
		return span{}, false
	}
	return c.cross(a, b)
}

// cost returns what drive costs, or +Inf.
func (c costMap) cost(a, b geo.Point) float64 {
	if s, allowed := c.drive(a, b); allowed {
		return s.there
	}
	return math.Inf(1)
}

// along returns the span of a line that the robot may follow.
func (c costMap) along(line []geo.Point) span {
	var total span
	for i, b := range line[1:] {
		s, _ := c.cross(line[i], b)
		total = total.plus(s)
	}
	return total
}
