package ground

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/mission"
)

// zones is the free ground: inside any polygon of the area, and outside every keep-out zone.
type zones struct {
	area, keepOut *tree
	// walls holds the pieces of their edges that bound the free ground.
	walls   *tree
	corners []corner
	// hair is a distance too small to matter and too large for rounding. Routes are tested from points
	// a hair inside the free ground, so that following a wall is allowed and no test is a tie.
	hair float64
}

// spot is a place where a route may bend or end. Lengths count from at, and walls are tested from sight.
type spot struct{ at, sight point }

// corner is a tip of forbidden ground. Shortest routes bend nowhere else.
type corner struct {
	spot
	sides [2]point // the directions of its walls
}

func edgesOf(polygons []mission.Polygon, origin point) *tree {
	var edges []edge
	for i, polygon := range polygons {
		for _, ring := range polygon {
			for j, from := range ring {
				to := ring[(j+1)%len(ring)]
				if s := (segment{point{from.X, from.Y}.minus(origin), point{to.X, to.Y}.minus(origin)}); s.length() > 0 {
					edges = append(edges, edge{s, i})
				}
			}
		}
	}
	return newTree(edges)
}

func newZones(ctx context.Context, area, keepOut *tree, hair float64) (*zones, error) {
	z := &zones{area: area, keepOut: keepOut, hair: hair}
	edges := slices.Concat(area.edges, keepOut.edges)
	pieces := make([][]edge, len(edges))
	err := parallel.For(ctx, len(edges), func(i int) {
		for _, piece := range z.split(edges[i].segment) {
			offset := piece.b.minus(piece.a).unit().left().times(hair / 4)
			left, right := z.free(piece.at(0.5).plus(offset)), z.free(piece.at(0.5).minus(offset))
			// A keep-out zone without width is still a fence, while two parts of the area join along a shared edge.
			if isZone := i >= len(area.edges); left != right || isZone && left {
				pieces[i] = append(pieces[i], edge{segment: piece})
			}
		}
	})
	if err != nil {
		return nil, err
	}
	z.walls = newTree(slices.Concat(pieces...))
	z.findCorners()
	return z, nil
}

func (z *zones) free(p point) bool {
	return (len(z.area.edges) == 0 || z.area.encloses(p)) && !z.keepOut.encloses(p)
}

// clear reports whether a route may go straight from a to b, one of which must be free.
func (z *zones) clear(a, b point) bool { return !z.walls.meets(segment{a, b}) }

// split cuts s wherever another edge crosses it or ends on it.
func (z *zones) split(s segment) []segment {
	touch := z.hair / 8
	cuts := []point{s.a, s.b}
	cut := func(e *edge) {
		endsOn := func(t segment, p point) bool { return t.nearest(p).distance(p) <= touch }
		touches := endsOn(e.segment, s.a) || endsOn(e.segment, s.b)
		for _, end := range []point{e.a, e.b} {
			if endsOn(s, end) {
				cuts, touches = append(cuts, end), true
			}
		}
		if !touches && s.meets(e.segment) {
			cuts = append(cuts, crossing(s, e.segment))
		}
	}
	z.area.around(s.box().grown(touch), cut)
	z.keepOut.around(s.box().grown(touch), cut)
	along := s.b.minus(s.a)
	slices.SortFunc(cuts, func(p, q point) int { return cmp.Compare(p.minus(s.a).dot(along), q.minus(s.a).dot(along)) })
	var pieces []segment
	for i, to := range cuts[1:] {
		if piece := (segment{cuts[i], to}); piece.length() > 0 {
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

// crossing returns where two segments cross, with the same bits in either order so that walls join exactly.
func crossing(s, t segment) point {
	if t.a.before(s.a) {
		s, t = t, s
	}
	from, to := t.side(s.a), t.side(s.b)
	return s.at(from / (from - to))
}

// findCorners keeps the ends of walls that have more than a half turn of free ground around them.
func (z *zones) findCorners() {
	type ray struct {
		from, direction point
		angle           float64
	}
	var rays []ray
	for _, wall := range z.walls.edges {
		for _, s := range []segment{wall.segment, {wall.b, wall.a}} {
			direction := s.b.minus(s.a).unit()
			rays = append(rays, ray{s.a, direction, math.Atan2(direction.y, direction.x)})
		}
	}
	slices.SortFunc(rays, func(a, b ray) int {
		return cmp.Or(cmp.Compare(a.from.x, b.from.x), cmp.Compare(a.from.y, b.from.y), cmp.Compare(a.angle, b.angle))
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
		// A straighter bend than this moves a wall by far less than a hair.
		const straight = math.Pi + 1e-13
		if gap := next.angle - r.angle; gap > straight {
			sin, cos := math.Sincos(r.angle + gap/2)
			if sight := r.from.plus(point{cos, sin}.times(z.hair)); z.free(sight) {
				z.corners = append(z.corners, corner{spot{r.from, sight}, [2]point{r.direction, next.direction}})
			}
		}
	}
}

// grazes reports whether the line from p leaves both walls of a corner on one side. Only then can a shortest route bend there.
func (z *zones) grazes(p point, c *corner) bool {
	along, tie := p.minus(c.at), 4*z.hair
	first, second := along.cross(c.sides[0]), along.cross(c.sides[1])
	return first*second >= 0 || math.Abs(first) <= tie || math.Abs(second) <= tie
}

// link is a straight way to a corner.
type link struct {
	corner int32
	length float64
}

// linksOfSpot returns the corners at which a shortest route from s can first bend.
func (z *zones) linksOfSpot(s spot) []link {
	links := []link{}
	for i := range z.corners {
		if c := &z.corners[i]; z.grazes(s.at, c) && z.clear(s.sight, c.sight) {
			links = append(links, link{int32(i), s.at.distance(c.at)})
		}
	}
	return links
}

// linksOfCorner returns the corners at which a shortest route can bend next after the given one.
func (z *zones) linksOfCorner(index int) []link {
	links, from := []link{}, &z.corners[index]
	for i := range z.corners {
		if c := &z.corners[i]; i != index && z.grazes(c.at, from) && z.grazes(from.at, c) && z.clear(from.sight, c.sight) {
			links = append(links, link{int32(i), from.at.distance(c.at)})
		}
	}
	return links
}

// enter returns the nearest spot of free ground within reach of p, if the way there crosses no keep-out zone that p is outside of.
func (z *zones) enter(p point, reach float64) (spot, bool) {
	if z.free(p) && z.walls.clearance(p) > z.hair/2 {
		return spot{p, p}, true
	}
	reach = max(reach, z.hair)
	var walls []*edge
	z.walls.around(box{p, p}.grown(reach), func(e *edge) {
		if e.nearest(p).distance(p) <= reach {
			walls = append(walls, e)
		}
	})
	slices.SortFunc(walls, func(e, f *edge) int { return cmp.Compare(e.nearest(p).distance(p), f.nearest(p).distance(p)) })
	inZone := z.keepOut.encloses(p) || z.keepOut.clearance(p) <= z.hair
	for _, wall := range walls {
		at, along := wall.nearest(p), wall.b.minus(wall.a).unit().times(z.hair)
		// The steps along the wall lead out of a sharp angle.
		for _, step := range []float64{0, 2, -2, 16, -16, 256, -256} {
			for _, side := range []float64{1, -1} {
				sight := at.plus(along.times(step)).plus(along.left().times(side))
				if z.free(sight) && z.walls.clearance(sight) > z.hair/2 && (inZone || !z.keepOut.meets(segment{p, sight})) {
					if at.distance(p) <= z.hair {
						at = p
					}
					return spot{at, sight}, true
				}
			}
		}
	}
	return spot{}, false
}
