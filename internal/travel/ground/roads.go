package ground

import (
	"context"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
)

// roadReach is how far short of the area, or of another road, a road may end and still join it.
func (l *Land) roadReach() float64 { return min(1, 2e-3*l.extent) }

// roadWidth is the half width of the ground that stands for a road: too little to matter, and far more than epsilon.
func (l *Land) roadWidth() float64 { return min(0.01, boundaryReach*l.extent) }

// corridors returns the roads as thin strips of ground, with the gaps at their ends closed.
func (l *Land) corridors(roads [][]geo.Point, area outline) []geo.Polygon {
	var segments []geo.Segment
	owners := map[geo.Segment]int{}
	for i, road := range roads {
		for j := 1; j < len(road); j++ {
			segment := geo.Segment{A: road[j-1], B: road[j]}
			segments, owners[segment] = append(segments, segment), i
		}
	}
	lines, tree := slices.Clone(roads), geo.NewSegmentTree(segments)
	for i, road := range roads {
		for _, end := range ends(road) {
			join := func(s geo.Segment) {
				if gap := s.Distance(end); gap > l.roadWidth()/2 && gap <= l.roadReach() {
					lines = append(lines, []geo.Point{end, s.Nearest(end)})
				}
			}
			near := geo.Box{Min: end, Max: end}.Grown(l.roadReach())
			tree.Around(near, func(s geo.Segment) {
				if owners[s] != i {
					join(s)
				}
			})
			if !area.Contains(end) {
				area.Around(near, join)
			}
		}
	}
	return geo.Buffer(lines, l.roadWidth())
}

func ends(road []geo.Point) []geo.Point {
	if len(road) < 2 {
		return nil
	}
	return []geo.Point{road[0], road[len(road)-1]}
}

// extendRoads leads each road that ends at the area's edge on through the margin.
func (l *Land) extendRoads(ctx context.Context, s *shape, roads [][]geo.Point) error {
	if len(roads) == 0 {
		return nil
	}
	const sharpCorner = 4 // in clearances
	inner, err := shape{area: s.area, edgeMargin: s.edgeMargin, epsilon: s.epsilon}.zones(ctx)
	if err != nil {
		return err
	}
	for _, road := range roads {
		for _, end := range ends(road) {
			if !inner.area.Contains(end) && inner.area.Distance(end) > l.roadReach() {
				continue
			}
			if at, found := inner.enter(end, l.roadReach()+sharpCorner*l.clearance, nil); found {
				s.roads = append(s.roads, geo.Buffer([][]geo.Point{{end, at.at}}, l.roadWidth())...)
			}
		}
	}
	return nil
}
