package export

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/geo"
)

// Metres between a route and its fence.
const (
	// besideRoad is the room on each side of a route outside the area, and besideEdge that where one without clearance runs along its edge.
	besideRoad, besideEdge = 3, 2
	// besideZone is all that a zone ever gives way: enough that rounding puts no point of the route inside.
	besideZone = 0.05
	// roundSites is the room round the sites of a mission that has no area.
	roundSites = 50
)

// fence returns the polygon that keeps a vehicle in, followed by those that keep it out. There is only one of the first
// kind, since both autopilots keep a vehicle inside all such polygons at once.
func (v *vehicleFile) fence() ([][]geo.Point, error) {
	var line []geo.Point
	for _, p := range v.line() {
		line = append(line, p.Point)
	}
	way := newIndexedLine(line)
	allowed, err := v.allowedGround(way)
	if err != nil {
		return nil, fenceFault(err)
	}
	var zones []geo.Polygon
	for _, zone := range v.job.mission.KeepOut {
		parts := []geo.Polygon{zone}
		if touching := way.near(geo.NewSegmentTree(geo.Sides(zone)), 0.8*besideZone); touching != nil {
			if parts, err = geo.Difference(parts, geo.Buffer(touching, besideZone)); err != nil {
				return nil, fenceFault(err)
			}
		}
		zones = append(zones, parts...)
	}
	// A zone that has the route in a hole must be cut out of the area. So is one across its edge where corners are
	// scarce, as those of a long river would be wasted outside.
	scarce := len(geo.Sides(append(zones, allowed)...)) > v.job.fenceCorners()
	inside, rim := geo.NewRegion([]geo.Polygon{allowed[:1]}), geo.NewSegmentTree(geo.Sides(allowed[:1]))
	var cut, kept []geo.Polygon
	for _, zone := range zones {
		switch across := slices.ContainsFunc(geo.Sides(zone), rim.Meets); {
		case across && scarce || geo.NewRegion([]geo.Polygon{zone[:1]}).Contains(line[0]):
			cut = append(cut, zone)
		case across || inside.Contains(zone[0][0]):
			kept = append(kept, zone)
		}
	}
	if cut != nil {
		rest, err := geo.Difference([]geo.Polygon{allowed}, cut)
		if allowed, err = partWith(line[0], rest, err); err != nil {
			return nil, fenceFault(err)
		}
	}
	excluded := slices.Clone(allowed[1:])
	for _, zone := range kept {
		excluded = append(excluded, zone[0])
	}
	return v.fitFence(way, allowed[0], excluded), nil
}

// fenceCorners returns the most corners of a fence: as told, or what the autopilot's usual boards store.
func (j *job) fenceCorners() int {
	return cmp.Or(j.FenceCorners, map[string]int{ArduPilot: 70, PX4: 64}[j.Autopilot])
}

func fenceFault(err error) error {
	return fault.New("", "the area and the zones make no fence: %v", err).
		WithHint("mend the outline that crosses itself, or export --format wpl, which leaves the vehicle's own fence")
}

// allowedGround returns the part of the area that the route uses, widened where the route leaves it or touches its edge.
func (v *vehicleFile) allowedGround(way *indexedLine) (geo.Polygon, error) {
	if len(v.job.mission.Area) == 0 {
		box := geo.Bounds(way.line)
		for _, site := range v.job.mission.Sites {
			box = box.With(geo.Point{X: site.X, Y: site.Y})
		}
		v.warn("the mission has no area, so the fence is a box %d m round its sites; an upload replaces the vehicle's own fence with that", roundSites)
		return geo.Polygon{box.Grown(roundSites).Ring()}, nil
	}
	area, err := geo.Union(v.job.mission.Area)
	if err != nil {
		return nil, err
	}
	region, edge := geo.NewRegion(area), geo.NewSegmentTree(geo.Sides(area...))
	var outside [][]geo.Point
	for _, side := range way.sides {
		// Short pieces keep the widening to where it is needed.
		pieces := min(1000, math.Ceil(side.Length()/(2*besideRoad)))
		for piece, first := 0.0, -1.0; piece <= pieces; piece++ {
			part := geo.Segment{A: side.At(piece / pieces), B: side.At(min(1, (piece+1)/pieces))}
			out := piece < pieces && (!region.Contains(part.A) && edge.Distance(part.A) > besideZone ||
				!region.Contains(part.B) && edge.Distance(part.B) > besideZone || v.Vehicle.Clearance > 0 && edge.Meets(part))
			if out && first < 0 {
				first = piece
			} else if !out && first >= 0 {
				outside, first = append(outside, []geo.Point{side.At(first / pieces), part.A}), -1
			}
		}
	}
	widening := geo.Buffer(outside, max(besideRoad, v.Vehicle.Clearance))
	if v.Vehicle.Clearance < besideZone {
		widening = append(widening, geo.Buffer(way.near(edge, besideEdge/2), besideEdge)...)
	}
	if len(way.line) == 1 && (!region.Contains(way.line[0]) || edge.Distance(way.line[0]) < besideEdge) {
		widening = []geo.Polygon{{geo.Bounds(way.line).Grown(besideRoad).Ring()}}
	}
	if widening != nil {
		area, err = geo.Union(slices.Concat(area, widening))
	}
	return partWith(way.line[0], area, err)
}

func partWith(p geo.Point, parts []geo.Polygon, err error) (geo.Polygon, error) {
	if err != nil {
		return nil, err
	}
	if part := geo.NewRegion(parts).Find(p); part >= 0 {
		return parts[part], nil
	}
	return nil, errors.New("the start is not inside")
}

// indexedLine is a route's line with its sides indexed.
type indexedLine struct {
	line  []geo.Point
	sides []geo.Segment
	tree  *geo.SegmentTree
}

func newIndexedLine(line []geo.Point) *indexedLine {
	w := &indexedLine{line: line}
	for i := range line {
		if side := (geo.Segment{A: line[max(0, i-1)], B: line[i]}); side.Length() > 0 {
			w.sides = append(w.sides, side)
		}
	}
	w.tree = geo.NewSegmentTree(append(slices.Clone(w.sides), geo.Segment{A: line[0], B: line[0]}))
	return w
}

// near returns the sides of the way that come within reach of an outline.
func (w *indexedLine) near(outline *geo.SegmentTree, reach float64) (lines [][]geo.Point) {
	for _, side := range w.sides {
		if gap(outline, side, reach) < reach {
			lines = append(lines, []geo.Point{side.A, side.B})
		}
	}
	return lines
}

// gap returns the distance from s to the nearest segment of a tree, or most if that is less.
func gap(tree *geo.SegmentTree, s geo.Segment, most float64) float64 {
	if tree.Meets(s) {
		return 0
	}
	tree.Around(s.Box().Grown(most), func(other geo.Segment) {
		most = min(most, s.Distance(other.A), s.Distance(other.B), other.Distance(s.A), other.Distance(s.B))
	})
	return most
}

// fitFence brings a fence within the corners that the autopilot stores. It keeps the zones that are nearest to the route.
func (v *vehicleFile) fitFence(way *indexedLine, outer []geo.Point, zones [][]geo.Point) [][]geo.Point {
	const worthAWord = 0.5
	corners := v.job.fenceCorners()
	if room := (corners - min(len(outer), corners/3)) / 4; len(zones) > room {
		distances := make(map[*geo.Point]float64, len(zones))
		for _, zone := range zones {
			distance := math.Inf(1)
			for _, side := range geo.Sides(geo.Polygon{zone}) {
				distance = gap(way.tree, side, min(distance, way.tree.Distance(side.A)))
			}
			distances[&zone[0]] = distance
		}
		slices.SortStableFunc(zones, func(a, b []geo.Point) int { return cmp.Compare(distances[&a[0]], distances[&b[0]]) })
		v.warn("a fence of %d corners has no room for %d of the zones, which are %.0f m or more from the route; --fence-corners raises the limit",
			corners, len(zones)-room, math.Floor(distances[&zones[room][0]]))
		zones = zones[:room]
	}
	rings, off := fewerCorners(append([][]geo.Point{outer}, zones...), corners, way)
	if off > worthAWord {
		v.warn("to fit in %d corners, the fence is up to %.1f m off the outlines; --fence-corners raises the limit", corners, off)
	}
	return rings
}
