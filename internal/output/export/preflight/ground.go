package preflight

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
)

// Ground is a mission's ground, ready for checking any number of files.
type Ground struct {
	mission *mission.Mission
	// cells are the elevation file's own, or nil.
	cells       *geo.Grid
	area, zones outline
	// rounding is how far positions may be off, for the decimals that outlines, files and autopilots keep.
	rounding float64
	// roadEnds holds a segment without length for each end of a road.
	roads, roadEnds *geo.SegmentTree
}

// outline is polygons with their sides indexed.
type outline struct {
	region *geo.Region
	sides  *geo.SegmentTree
}

func newOutline(polygons []geo.Polygon) outline {
	return outline{geo.NewRegion(polygons), geo.NewSegmentTree(geo.Sides(polygons...))}
}

// depth returns how far inside p is, which is negative outside.
func (o outline) depth(p geo.Point) float64 {
	if o.region.Contains(p) {
		return o.sides.Distance(p)
	}
	return -o.sides.Distance(p)
}

// NewGround prepares the checks.
func NewGround(m *mission.Mission) *Ground {
	// A side that two parcels share is no edge. Outlines that cannot be joined keep such sides, which errs towards refusal.
	area, err := geo.Union(m.Area)
	if err != nil {
		area = m.Area
	}
	var roads, ends []geo.Segment
	for _, road := range m.Roads {
		for i := 1; i < len(road); i++ {
			roads = append(roads, geo.Segment{A: road[i-1], B: road[i]})
		}
		if last := len(road) - 1; last > 0 {
			ends = append(ends, geo.Segment{A: road[0], B: road[0]}, geo.Segment{A: road[last], B: road[last]})
		}
	}
	g := &Ground{mission: m, area: newOutline(area), zones: newOutline(m.KeepOut), roads: geo.NewSegmentTree(roads), roadEnds: geo.NewSegmentTree(ends)}
	extent := geo.Extent(m.Area)
	for _, site := range m.Sites {
		extent = extent.With(geo.Point{X: site.X, Y: site.Y})
	}
	g.rounding = 0.03 + 1e-5*extent.Diagonal()
	if m.Terrain.Elevation != nil {
		g.cells = m.Terrain.Elevation.Cells()
	}
	return g
}

// checkZones keeps a vehicle its clearance away from the zones and from the area's edge. It may leave the area on a road.
// From a start, an end or an unloading site that has less room, or has strayed into a zone, it may make its way to where it has enough.
func (t *Track) checkZones() error {
	// A road may stop short of what it joins, and the way from its end through the clearance is longest in a sharp corner.
	const onRoad, roadGap, sharpCorner = 0.1, 1.1, 4
	clearance, rounding := t.Robot.Clearance, t.ground.rounding
	if len(t.ground.mission.KeepOut) > 0 {
		if p, found := t.firstLapse(func(p geo.Point) float64 { return rounding - t.ground.zones.depth(p) }); found {
			return t.fail(planAgain, "%s it enters a keep-out zone", t.where(p))
		}
		if p, found := t.firstLapse(func(p geo.Point) float64 { return rounding - t.ground.zones.depth(p) - clearance }); found {
			return t.fail(planAgain, "%s it is %.2f m from a keep-out zone, and its clearance is %g m", t.where(p), max(0, -t.ground.zones.depth(p)), clearance)
		}
	}
	if len(t.ground.mission.Area) == 0 {
		return nil
	}
	p, found := t.firstLapse(func(p geo.Point) float64 {
		depth := rounding + t.ground.area.depth(p)
		if depth >= clearance {
			return depth - clearance
		}
		fromEnd := roadGap - t.ground.roadEnds.Distance(p)
		return max(depth-clearance, onRoad+rounding-t.ground.roads.Distance(p), fromEnd, min(depth, fromEnd+sharpCorner*clearance))
	})
	if depth := t.ground.area.depth(p); found && depth < 0 {
		return t.fail(planAgain, "%s it leaves the area", t.where(p))
	} else if found {
		return t.fail(planAgain, "%s it is %.2f m from the area's edge, and its clearance is %g m", t.where(p), depth, clearance)
	}
	return nil
}

const planAgain = "plan again with the mission as it is now"

// firstLapse returns the worst point of the first stretch of the track on which room is negative. A stretch
// that includes a start, an end or an unloading site does not count. Room is a distance, so the walk may stride that far.
func (t *Track) firstLapse(room func(geo.Point) float64) (worst geo.Point, found bool) {
	const shortestStride = 0.02
	least, excused := 0.0, false
	visit := func(p geo.Point, isBase bool) (stride float64) {
		here := room(p)
		switch {
		case here >= 0:
			found = least < 0 && !excused
			least, excused = 0, false
			return max(here, shortestStride)
		case here < least:
			worst, least = p, here
		}
		excused = excused || isBase
		return max(-here/2, shortestStride)
	}
	for i, to := range t.nodes[1:] {
		line := geo.Segment{A: t.nodes[i].Point, B: to.Point}
		for gone := 0.0; gone < line.Length() && !found; {
			gone += visit(line.At(gone/line.Length()), false)
		}
		if !found {
			visit(to.Point, t.isBase(to.Point))
		}
		if found {
			return worst, true
		}
	}
	return worst, least < 0 && !excused
}

func (t *Track) isBase(p geo.Point) bool {
	if t.bases == nil {
		for _, site := range t.ground.mission.Sites {
			// The bases of all robots are open to each, since a teammate may hand samples over there.
			if site.Unload || slices.ContainsFunc(t.ground.mission.Robots, func(r mission.Robot) bool { return r.Start == site.ID || r.End == site.ID }) {
				t.bases = append(t.bases, geo.Point{X: site.X, Y: site.Y})
			}
		}
	}
	return slices.ContainsFunc(t.bases, func(base geo.Point) bool { return base.Distance(p) <= samePlace })
}

// checkFence makes sure that the fence lets the vehicle through. An autopilot keeps it inside every inclusion polygon at once.
func (t *Track) checkFence() error {
	const tight = 0.9
	if !t.file.replacesFence {
		return nil
	}
	if !slices.ContainsFunc(t.file.fence, func(p fencePolygon) bool { return p.inclusion }) {
		return t.fail(writerAtFault, "it would leave the vehicle without a fence")
	}
	corners, nearest, nearestAt := 0, math.Inf(1), geo.Point{}
	for _, polygon := range t.file.fence {
		fence := newOutline([]geo.Polygon{{polygon.corners}})
		corners += len(polygon.corners)
		if start := t.nodes[0].Point; fence.region.Contains(start) != polygon.inclusion {
			return t.fail(useList, "%s it starts on the wrong side of its fence", t.where(start))
		}
		for i, to := range t.nodes[1:] {
			if line := (geo.Segment{A: t.nodes[i].Point, B: to.Point}); fence.sides.Meets(line) {
				return t.fail(useList, "it crosses its fence before it comes %s", t.where(to.Point))
			}
			if gap := fence.sides.Distance(to.Point); gap < nearest {
				nearest, nearestAt = gap, to.Point
			}
		}
	}
	if pilot := t.autopilot(); corners > max(pilot.corners, t.FenceCorners) {
		t.warn("the fence has %d corners, and %s stores about %d on many boards", corners, pilot.name, pilot.corners)
	}
	if nearest < tight {
		t.warn("%s it is only %.2f m from its fence, where the autopilot may stop it; give it a clearance of 2 m or more, and plan again", t.where(nearestAt), nearest)
	}
	return nil
}

const useList = "give the robot a clearance and plan again, or export --format wpl, which leaves the vehicle's own fence"
