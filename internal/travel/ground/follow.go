package ground

import (
	"fmt"
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/travel"
)

// slack is how far a given line may stray from the free ground, for rounding.
func (l *Land) slack() float64 {
	return max(boundaryReach*l.extent, geo.Seam(l.extent), l.samePlace())
}

// allow returns the points of a line between two sites, or why it leaves the free ground. A site that lies off that
// ground may have a first or last segment that is at most play longer than the way to its entry.
func (l *Land) allow(entries []entry, from, to int, line []travel.Place, play float64) (points []geo.Point, refusal string) {
	for _, site := range []int{from, to} {
		if closed := entries[site].closed; closed != "" {
			return nil, "ends at a site that " + closed
		}
	}
	for _, place := range line {
		points = append(points, l.local(place))
	}
	wayIn := func(site int, inner geo.Point) bool {
		p := l.places[site]
		return l.entries[site].at != p && p.Distance(inner) <= p.Distance(entries[site].at)+play+l.slack() &&
			(inner.Distance(entries[site].at) <= l.slack() || !l.zones.keepOut.Meets(geo.Segment{A: p, B: inner}))
	}
	for i, b := range points[1:] {
		if a := points[i]; !l.onFreeGround(a, b) && (i > 0 || !wayIn(from, b)) && (i < len(points)-2 || !wayIn(to, a)) {
			what := "leaves the area or crosses a keep-out zone"
			if l.clearance > 0 {
				what = fmt.Sprintf("does not keep the clearance of %.4g from the area's edge and the zones", l.clearance)
			}
			return nil, what + afterPoint(i)
		}
	}
	return points, ""
}

func afterPoint(index int) string { return fmt.Sprintf(", after its point %d", index+1) }

// onFreeGround reports whether some line over free ground stays within the slack of the segment from a to b.
func (l *Land) onFreeGround(a, b geo.Point) bool {
	start, startFree := l.zones.enter(a, l.slack(), nil)
	goal, goalFree := l.zones.enter(b, l.slack(), nil)
	if !startFree || !goalFree {
		return false
	}
	if l.zones.clear(start.nudged, goal.nudged) {
		return true
	}
	way, length := l.shortest().wayBack(start, goal)
	for _, corner := range way {
		if (geo.Segment{A: a, B: b}).Distance(l.zones.corners[corner].at) > l.slack() {
			return false
		}
	}
	return !math.IsInf(length, 1)
}

const againstFlow = "cannot be made against the flow"

func (f *flat) Follow(from, to int, line []travel.Place) (travel.Leg, string) {
	points, refusal := f.allow(f.entries, from, to, line, 0)
	length := 0.0
	for i := 1; i < len(points); i++ {
		if length += f.measure(points[i-1], points[i]); math.IsInf(length, 1) {
			return travel.Leg{}, againstFlow + afterPoint(i-1)
		}
	}
	return travel.Leg{Cost: length * f.slopeFactor(f.alpha, from, to), Length: length}, refusal
}

func (t *terrain) Follow(from, to int, line []travel.Place) (travel.Leg, string) {
	play := (baseReach + 1) * max(t.grid.StepX, t.grid.StepY)
	points, refusal := t.land.allow(t.entries, from, to, line, play)
	if refusal != "" {
		return travel.Leg{}, refusal
	}
	offPatches := func(site int, s geo.Segment) bool {
		return t.entries[site].at != t.land.places[site] && s.Length() <= t.waysIn[site].length+play
	}
	var total span
	for i, b := range points[1:] {
		s := geo.Segment{A: points[i], B: b}
		part, allowed := t.over(s, t.graze)
		switch {
		case allowed:
		case i == 0 && offPatches(from, s):
			part, allowed = t.wayIn(s)
		case i == len(points)-2 && offPatches(to, s):
			part, allowed = t.wayIn(s.Reversed())
			part = part.reversed()
		}
		if total = total.plus(part); !allowed {
			return travel.Leg{}, "crosses ground that is steeper than max_slope or has no height" + afterPoint(i)
		} else if math.IsInf(total.there, 1) {
			return travel.Leg{}, againstFlow + afterPoint(i)
		}
	}
	return t.leg(from, to, total), ""
}

// CostOver returns what a line costs a robot on an elevation map, whatever its slopes and the zones. It is safe for concurrent use.
func CostOver(elevation *geo.Grid, rollingResistance float64) func(line []travel.Place) float64 {
	s := newSurface(elevation, Ability{RollingResistance: rollingResistance})
	for row := range s.rows - 1 {
		s.markOpen(row)
	}
	return func(line []travel.Place) (cost float64) {
		for i := 1; i < len(line); i++ {
			a, b := line[i-1].Point(), line[i].Point()
			part, open := s.graze(a, b)
			if !open {
				part, _ = s.sample(a, b)
			}
			cost += part.there
		}
		return cost
	}
}
