package ground

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/geo"
)

// shape is what the free ground is made of.
type shape struct {
	area, keepOut []geo.Polygon
	// roads are free ground outside the area, and in its margin.
	roads []geo.Polygon
	// edgeMargin and zoneMargin are what a clearance takes away. They are empty without one.
	edgeMargin, zoneMargin margin
	epsilon                float64
}

// zones is the free ground: inside any polygon of the area or on a road, and outside every keep-out zone.
//
// It finds its own walls and does not use geo.Union, which refuses rings that cross themselves and fences without width.
type zones struct {
	area, keepOut                 outline
	roads, edgeMargin, zoneMargin *geo.Region
	// walls holds the pieces of their edges that bound the free ground.
	walls   *geo.SegmentTree
	corners []corner
	// epsilon is a distance too small to matter and too large for rounding. Routes are tested from points
	// epsilon inside the free ground, so that following a wall is allowed and no test is a tie.
	epsilon float64
}

// spot is a place where a route may bend or end. Lengths count from at. Walls are tested from nudged, which lies just inside the free ground.
type spot struct{ at, nudged geo.Point }

// corner is a tip of forbidden ground. Shortest routes bend nowhere else.
type corner struct {
	spot
	sides [2]geo.Point // the directions of its walls
}

// outline is polygons, ready for tests of points and of lines.
type outline struct {
	*geo.Region
	*geo.SegmentTree
}

func newOutline(polygons []geo.Polygon) outline {
	return outline{geo.NewRegion(polygons), geo.NewSegmentTree(geo.Sides(polygons...))}
}

func (s shape) zones(ctx context.Context) (*zones, error) {
	z := &zones{
		area: newOutline(s.area), keepOut: newOutline(s.keepOut), epsilon: s.epsilon,
		roads: geo.NewRegion(s.roads), edgeMargin: geo.NewRegion(s.edgeMargin.pieces), zoneMargin: geo.NewRegion(s.zoneMargin.pieces),
	}
	edges := slices.Concat(z.area.Segments, geo.Sides(s.roads...), s.edgeMargin.rim, s.zoneMargin.rim, z.keepOut.Segments)
	tree, firstZone := geo.NewSegmentTree(slices.Clone(edges)), len(edges)-len(z.keepOut.Segments)
	pieces := make([][]geo.Segment, len(edges))
	err := parallel.For(ctx, len(edges), func(i int) {
		for _, piece := range split(edges[i], tree, z.epsilon) {
			offset := piece.Direction().Left().Times(z.epsilon / 4)
			left, right := z.free(piece.At(0.5).Plus(offset)), z.free(piece.At(0.5).Minus(offset))
			// A keep-out zone without width is still a fence, while two parts of the area join along a shared edge.
			if isZone := i >= firstZone; left != right || isZone && left {
				pieces[i] = append(pieces[i], piece)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	z.walls = geo.NewSegmentTree(slices.Concat(pieces...))
	z.findCorners()
	return z, nil
}

func (z *zones) hasArea() bool { return len(z.area.Segments) > 0 }

func (z *zones) free(p geo.Point) bool {
	allowed := !z.hasArea() || z.area.Contains(p) && !z.edgeMargin.Contains(p) || z.roads.Contains(p)
	return allowed && !z.keepOut.Contains(p) && !z.zoneMargin.Contains(p)
}

// bounds returns the smallest box round the area, which there must be, and the roads.
func (z *zones) bounds() geo.Box {
	box := z.area.Bounds()
	if roads := z.roads.Bounds(); !roads.Empty() {
		box = box.With(roads.Min).With(roads.Max)
	}
	return box
}

func (z *zones) roadsWithin(box geo.Box) bool {
	roads := z.roads.Bounds()
	return roads.Empty() || box.Contains(roads.Min) && box.Contains(roads.Max)
}

// clear reports whether a route may go straight from a to b, one of which must be free.
func (z *zones) clear(a, b geo.Point) bool { return !z.walls.Meets(geo.Segment{A: a, B: b}) }

// split cuts s wherever one of edges crosses it or ends on it.
func split(s geo.Segment, edges *geo.SegmentTree, epsilon float64) []geo.Segment {
	touch := epsilon / 8
	cuts := []geo.Point{s.A, s.B}
	endsOn := func(t geo.Segment, p geo.Point) bool { return t.Distance(p) <= touch }
	edges.Around(s.Box().Grown(touch), func(e geo.Segment) {
		touches := endsOn(e, s.A) || endsOn(e, s.B)
		for _, end := range []geo.Point{e.A, e.B} {
			if endsOn(s, end) {
				cuts, touches = append(cuts, end), true
			}
		}
		if !touches && s.Meets(e) {
			cuts = append(cuts, crossing(s, e))
		}
	})
	along := s.B.Minus(s.A)
	slices.SortFunc(cuts, func(p, q geo.Point) int { return cmp.Compare(p.Minus(s.A).Dot(along), q.Minus(s.A).Dot(along)) })
	var pieces []geo.Segment
	for i, to := range cuts[1:] {
		if piece := (geo.Segment{A: cuts[i], B: to}); piece.Length() > 0 {
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

// crossing returns where two segments cross, with the same bits in either order so that walls join exactly.
func crossing(s, t geo.Segment) geo.Point {
	if t.A.Before(s.A) {
		s, t = t, s
	}
	from, to := t.Side(s.A), t.Side(s.B)
	return s.At(from / (from - to))
}

// findCorners keeps the ends of walls that have more than a half turn of free ground around them.
func (z *zones) findCorners() {
	type ray struct {
		from, direction geo.Point
		angle           float64
	}
	var rays []ray
	for _, wall := range z.walls.Segments {
		for _, s := range []geo.Segment{wall, wall.Reversed()} {
			direction := s.Direction()
			rays = append(rays, ray{s.A, direction, math.Atan2(direction.Y, direction.X)})
		}
	}
	slices.SortFunc(rays, func(a, b ray) int {
		return cmp.Or(cmp.Compare(a.from.X, b.from.X), cmp.Compare(a.from.Y, b.from.Y), cmp.Compare(a.angle, b.angle))
	})
	first := 0
	for i, r := range rays {
		var next ray
		if i+1 < len(rays) && rays[i+1].from == r.from {
			next = rays[i+1]
		} else {
			next, first = rays[first], i+1
			next.angle += 2 * math.Pi
		}
		// A straighter bend than this moves a wall by far less than epsilon.
		const straight = math.Pi + 1e-11
		if gap := next.angle - r.angle; gap > straight {
			sin, cos := math.Sincos(r.angle + gap/2)
			if nudged := r.from.Plus(geo.Point{X: cos, Y: sin}.Times(z.epsilon)); z.free(nudged) {
				z.corners = append(z.corners, corner{spot{r.from, nudged}, [2]geo.Point{r.direction, next.direction}})
			}
		}
	}
}

// grazes reports whether the line from p leaves both walls of a corner on one side. Only then can a shortest route bend there.
func (z *zones) grazes(p geo.Point, c *corner) bool {
	along, tie := p.Minus(c.at), 4*z.epsilon
	first, second := along.Cross(c.sides[0]), along.Cross(c.sides[1])
	return first*second >= 0 || math.Abs(first) <= tie || math.Abs(second) <= tie
}

// link is a straight way to a corner.
type link struct {
	corner int32
	length float64
}

// linksOfSpot returns the corners at which a shortest route from s can first bend. Lengths are through a flow with the given drift.
func (z *zones) linksOfSpot(s spot, drift geo.Point) (links []link) {
	for i := range z.corners {
		if c := &z.corners[i]; z.grazes(s.at, c) && z.clear(s.nudged, c.nudged) {
			links = append(links, link{int32(i), throughFlow(c.at.Minus(s.at), drift)})
		}
	}
	return links
}

// linksOfCorner is linksOfSpot for the next bend after a corner.
func (z *zones) linksOfCorner(index int, drift geo.Point) (links []link) {
	from := &z.corners[index]
	for i := range z.corners {
		if c := &z.corners[i]; i != index && z.grazes(c.at, from) && z.grazes(from.at, c) && z.clear(from.nudged, c.nudged) {
			links = append(links, link{int32(i), throughFlow(c.at.Minus(from.at), drift)})
		}
	}
	return links
}

// enter returns the nearest spot of free ground within reach of p, if the way there crosses no keep-out zone that p is outside of.
// Unless accept is nil, it must agree to the spot too.
func (z *zones) enter(p geo.Point, reach float64, accept func(geo.Point) bool) (spot, bool) {
	if z.free(p) && z.walls.Distance(p) > z.epsilon/2 {
		return spot{p, p}, true
	}
	reach = max(reach, z.epsilon)
	var walls []geo.Segment
	z.walls.Around(geo.Box{Min: p, Max: p}.Grown(reach), func(e geo.Segment) {
		if e.Distance(p) <= reach {
			walls = append(walls, e)
		}
	})
	slices.SortFunc(walls, func(e, f geo.Segment) int { return cmp.Compare(e.Distance(p), f.Distance(p)) })
	inZone := z.keepOut.Contains(p) || z.keepOut.Distance(p) <= z.epsilon
	for _, wall := range walls {
		at, along := wall.Nearest(p), wall.Direction().Times(z.epsilon)
		// The steps along the wall lead out of a sharp angle.
		for _, step := range []float64{0, 2, -2, 16, -16, 256, -256} {
			for _, side := range []float64{1, -1} {
				nudged := at.Plus(along.Times(step)).Plus(along.Left().Times(side))
				if z.free(nudged) && z.walls.Distance(nudged) > z.epsilon/2 && (inZone || !z.keepOut.Meets(geo.Segment{A: p, B: nudged})) && (accept == nil || accept(nudged)) {
					if at.Distance(p) <= z.epsilon {
						at = p
					}
					return spot{at, nudged}, true
				}
			}
		}
	}
	return spot{}, false
}
