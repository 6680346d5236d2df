package bound

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
)

// strips finds the points within a radius of a place. It keeps them in strips of equal count by y, each sorted by x.
type strips struct {
	points []indexedPoint
	size   int
	tops   []float64 // the largest y of each strip
}

type indexedPoint struct {
	geo.Point
	index int
}

type neighbour struct {
	index    int
	distance float64
}

func newStrips(points []geo.Point) *strips {
	s := &strips{size: 2 * int(math.Sqrt(float64(len(points)))+1)}
	for index, point := range points {
		s.points = append(s.points, indexedPoint{point, index})
	}
	slices.SortFunc(s.points, func(a, b indexedPoint) int { return cmp.Compare(a.Y, b.Y) })
	for strip := range slices.Chunk(s.points, s.size) {
		s.tops = append(s.tops, strip[len(strip)-1].Y)
		slices.SortFunc(strip, func(a, b indexedPoint) int { return cmp.Compare(a.X, b.X) })
	}
	return s
}

func (s *strips) appendWithin(found []neighbour, centre geo.Point, radius float64) []neighbour {
	first, _ := slices.BinarySearch(s.tops, centre.Y-radius)
	for i := first; i < len(s.tops) && (i == 0 || s.tops[i-1] <= centre.Y+radius); i++ {
		strip := s.points[i*s.size : min((i+1)*s.size, len(s.points))]
		left, _ := slices.BinarySearchFunc(strip, centre.X-radius, func(p indexedPoint, x float64) int { return cmp.Compare(p.X, x) })
		for _, p := range strip[left:] {
			if p.X > centre.X+radius {
				break
			}
			if distance := p.Distance(centre); distance <= radius {
				found = append(found, neighbour{p.index, distance})
			}
		}
	}
	return found
}
