package ground

import (
	"context"

	"github.com/lipp-planner/lipp/internal/geo"
)

// margin is the ground within some distance of walls, on their free side: a strip along each wall and a sector at each corner.
type margin struct {
	pieces []geo.Polygon
	// rim holds the sides of the pieces that can bound it. The others lie nearer to a wall.
	rim []geo.Segment
}

// margin returns that of the ground which s leaves free.
func (s shape) margin(ctx context.Context, width float64) (m margin, err error) {
	z, err := s.zones(ctx)
	if err != nil {
		return m, err
	}
	for _, wall := range z.walls.Segments {
		strip := geo.Strip(wall, width)
		m.pieces = append(m.pieces, strip)
		m.rim = append(m.rim, geo.Segment{A: strip[0][0], B: strip[0][1]}, geo.Segment{A: strip[0][2], B: strip[0][3]})
	}
	for _, c := range z.corners {
		arc := geo.Arc(c.at, c.sides[0].Left().Times(width), c.sides[1].Left().Times(-width))
		m.pieces = append(m.pieces, geo.Polygon{append(arc, c.at)})
		for i := 1; i < len(arc); i++ {
			if arc[i-1] != arc[i] {
				m.rim = append(m.rim, geo.Segment{A: arc[i-1], B: arc[i]})
			}
		}
	}
	return m, nil
}
