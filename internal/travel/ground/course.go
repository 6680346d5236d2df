package ground

import (
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/geo"
)

// course is the ground that one robot may use: free, and open.
type course struct {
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

func (l *Land) newCourse(ctx context.Context, conditions Conditions) (course, error) {
	c := course{zones: l.zones, leastFactor: 1}
	if conditions.Elevation != nil {
		c.surface = newSurface(conditions.Elevation.Shifted(l.origin), conditions.Ability)
	} else {
		c.surface = newSurface(l.levelGrid(), Ability{RollingResistance: 1})
		c.level = true
	}
	if flow := conditions.Flow; flow != nil {
		c.medium = &flowField{flow.East.Shifted(l.origin), flow.North, flow.Speed}
	} else if conditions.Resistance != nil {
		c.medium = l.newCover(*conditions.Resistance)
	}
	if c.medium != nil {
		c.leastFactor = c.medium.leastFactor()
	}
	return c, parallel.For(ctx, c.rows-1, c.markOpen)
}

// over returns the span of a segment, with the surface's part from onGround. A flow may make it cost +Inf either way.
func (c course) over(s geo.Segment, onGround groundCrossing) (span, bool) {
	// One order for both directions makes them agree to the last bit.
	if s.B.Before(s.A) {
		total, open := c.over(geo.Segment{A: s.B, B: s.A}, onGround)
		return total.reversed(), open
	}
	if c.medium == nil {
		return onGround(s.A, s.B)
	}
	return c.medium.cross(s, onGround)
}

// cross returns the span of the straight line from a to b, if every patch on the way is open.
func (c course) cross(a, b geo.Point) (span, bool) {
	if c.medium == nil && !b.Before(a) {
		return c.surface.cross(a, b)
	} else if c.medium == nil {
		total, open := c.surface.cross(b, a)
		return total.reversed(), open
	}
	return c.over(geo.Segment{A: a, B: b}, c.surface.cross)
}

// drive returns the span of the straight line from a, which must be free, to b, if the robot may follow it.
func (c course) drive(a, b geo.Point) (span, bool) {
	if !c.zones.clear(a, b) {
		return span{}, false
	}
	return c.cross(a, b)
}

// cost returns what drive costs, or +Inf.
func (c course) cost(a, b geo.Point) float64 {
	if s, allowed := c.drive(a, b); allowed {
		return s.there
	}
	return math.Inf(1)
}

// along returns the span of a line that the robot may follow.
func (c course) along(line []geo.Point) span {
	var total span
	for i, b := range line[1:] {
		s, _ := c.cross(line[i], b)
		total = total.plus(s)
	}
	return total
}

// draft is a line being improved, with the cost of each segment.
type draft struct {
	course
	points []geo.Point
	costs  []float64
}

// refine frees a line from the roadmap's directions. It drops the bends that save next to nothing, and shifts
// the rest by ever smaller steps, starting at step. Every segment of the result has been driven. It takes over line.
func (c course) refine(line []geo.Point, step float64, rounds int) []geo.Point {
	first, last := line[0], line[len(line)-1]
	straight, run := c.cost(first, last), first.Distance(last)
	// No line costs less than an even slope, and on gentle ground the straight one costs just that.
	if straight <= c.leastFactor*c.incline(run, c.height(last)-c.height(first)).there*(1+1e-6) {
		return []geo.Point{first, last}
	}
	d := draft{c, line, make([]float64, len(line)-1)}
	for i := range d.costs {
		if d.costs[i] = c.cost(line[i], line[i+1]); math.IsInf(d.costs[i], 1) {
			return line // A flow allows it only the other way.
		}
	}
	// A bend must save this much to stay: it is a waypoint for the vehicle.
	worth := 1e-3 * math.Sqrt(geo.Length(line)*step)
	for range rounds {
		d.dropBends(worth)
		d.shiftBends(step)
		step /= 2
		worth *= 2
	}
	d.dropBends(worth)
	total := 0.0
	for _, cost := range d.costs {
		total += cost
	}
	if straight <= total {
		return []geo.Point{first, last}
	}
	return slices.Clone(d.points)
}

// dropBends goes over the line until nothing changes, never dropping neighbours in one pass, so that long lines halve evenly.
func (d *draft) dropBends(worth float64) {
	tried := make([]bool, len(d.points))
	for dropped := true; dropped; {
		dropped = false
		for i := 1; i+1 < len(d.points); i++ {
			if tried[i] {
				continue
			}
			tried[i] = true
			if cost := d.cost(d.points[i-1], d.points[i+1]); cost <= d.costs[i-1]+d.costs[i]+worth {
				d.costs[i-1], tried[i-1], tried[i+1], dropped = cost, false, false, true
				d.points, d.costs, tried = slices.Delete(d.points, i, i+1), slices.Delete(d.costs, i, i+1), slices.Delete(tried, i, i+1)
			}
		}
	}
}

// shiftBends tries each bend a step to either side, and then a step forward or back.
func (d *draft) shiftBends(step float64) {
	for i := 1; i+1 < len(d.points); i++ {
		before, after := d.points[i-1], d.points[i+1]
		if before == after {
			continue
		}
		forward := after.Minus(before).Unit().Times(step)
		for _, shift := range []geo.Point{forward.Left(), forward} {
			_ = d.shift(i, shift) || d.shift(i, shift.Times(-1))
		}
	}
}

func (d *draft) shift(i int, by geo.Point) bool {
	moved, now := d.points[i].Plus(by), d.costs[i-1]+d.costs[i]
	in := d.cost(d.points[i-1], moved)
	if in >= now {
		return false
	}
	out := d.cost(moved, d.points[i+1])
	if in+out >= now {
		return false
	}
	d.points[i], d.costs[i-1], d.costs[i] = moved, in, out
	return true
}
