package export

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
)

const (
	// cornerGap moves a bend off the corner that it touches, since an autopilot rounds positions to a centimetre.
	cornerGap = 0.02
	// straight is how far off a line a point may lie and be no bend.
	straight = 0.001
)

// tracer turns the legs of a plan into the points that a file needs, on the mission's plane.
type tracer struct {
	*job
	outlines *geo.SegmentTree // of the area and the keep-out zones
	longest  float64          // between two points
}

func newTracer(j *job) *tracer {
	outlines := slices.Concat(j.mission.Area, j.mission.KeepOut)
	t := &tracer{job: j, outlines: geo.NewSegmentTree(geo.Sides(outlines...)), longest: math.Inf(1)}
	// A line that is straight on the plane is not so in degrees. Over 500 m they part by about a centimetre.
	if body := j.mission.Body(); body == "Earth" && (len(outlines) > 0 || j.format.ForVehicle && j.mission.Terrain.Elevation != nil) {
		t.longest = 500
	} else if body != "" {
		t.longest = 10_000
	}
	return t
}

// trace returns the points of a leg between its ends. bends is the leg's line, if it is not straight.
func (t *tracer) trace(from, to place, bends [][3]float64) []place {
	line := []place{from}
	for _, bend := range bends {
		line = append(line, place{geo.Point{X: bend[0], Y: bend[1]}, bend[2]})
	}
	line = slices.CompactFunc(append(line, to), func(a, b place) bool { return a.Point == b.Point })
	if t.format.ForVehicle { // points that only trace the height would fill the autopilot's memory
		line = geo.Simplify(line, straight, offPlane)
	}
	line = divided(t.clearOfCorners(line), t.longest, 100)
	return line[1:max(1, len(line)-1)]
}

// clearOfCorners moves each bend that is on a corner towards the outside of its turn, which is away from what it goes round.
func (t *tracer) clearOfCorners(line []place) []place {
	moved := slices.Clone(line)
	for i := 1; i < len(line)-1; i++ {
		p, outX, outY := line[i], 0.0, 0.0
		for _, neighbour := range []place{line[i-1], line[i+1]} {
			length := p.Distance(neighbour.Point)
			outX, outY = outX+(p.X-neighbour.X)/length, outY+(p.Y-neighbour.Y)/length
		}
		if length := math.Hypot(outX, outY); length > 1e-6 && t.mission.Body() != "" && t.isCorner(p) {
			moved[i].X, moved[i].Y = p.X+cornerGap*outX/length, p.Y+cornerGap*outY/length
		}
	}
	return moved
}

func (t *tracer) isCorner(p place) (found bool) {
	near := geo.Box{Min: p.Point, Max: p.Point}.Grown(cornerGap)
	t.outlines.Around(near, func(side geo.Segment) { found = found || near.Contains(side.A) })
	return found
}

// divided cuts each piece of a line that is over longest into equal parts, and at most so many.
func divided(line []place, longest, most float64) []place {
	result := line[:1:1]
	for i, b := range line[1:] {
		a := line[i]
		parts := min(most, math.Ceil(b.Distance(a.Point)/longest))
		for part := 1.0; part < parts; part++ {
			result = append(result, between(a, b, part/parts))
		}
		result = append(result, b)
	}
	return result
}

func between(a, b place, share float64) place {
	return place{a.Towards(b.Point, share), a.z + share*(b.z-a.z)}
}

// nearest returns the point from a to b that is closest to p on the plane.
func nearest(a, b, p place) place {
	dx, dy := b.X-a.X, b.Y-a.Y
	if dx == 0 && dy == 0 {
		return a
	}
	return between(a, b, max(0, min(1, ((p.X-a.X)*dx+(p.Y-a.Y)*dy)/(dx*dx+dy*dy))))
}

// offPlane and offHeight measure how far p is from the line between a and b.
func offPlane(p, a, b place) float64  { return p.Distance(nearest(a, b, p).Point) }
func offHeight(p, a, b place) float64 { return math.Abs(p.z - nearest(a, b, p).z) }
