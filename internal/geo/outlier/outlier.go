// Package outlier finds the few places or values that lie far from all the rest.
package outlier

import (
	"cmp"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
)

// Strays returns the indices of the points that lie far from the rest, the farthest first, and every point's distance from their middle.
func Strays(points []geo.Point) (strays []int, distances []float64) {
	const gap, largestShare = 2.5, 0.1
	middle := geo.Point{X: Median(points, func(p geo.Point) float64 { return p.X }), Y: Median(points, func(p geo.Point) float64 { return p.Y })}
	for _, p := range points {
		distances = append(distances, middle.Distance(p))
	}
	return BeyondGap(distances, gap, largestShare), distances
}

// BeyondGap returns the indices of the few distances that are more than gap times all the others, the largest first.
func BeyondGap(distances []float64, gap, largestShare float64) []int {
	const fewest = 8
	if len(distances) < fewest {
		return nil
	}
	order := make([]int, len(distances))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(distances[b], distances[a]) })
	for count := max(1, int(largestShare*float64(len(order)))); count > 0; count-- {
		if next := distances[order[count]]; next > 0 && distances[order[count-1]] > gap*next {
			return order[:count]
		}
	}
	return nil
}

// Median returns the middle value of the items, or 0 for none.
func Median[T any](items []T, of func(T) float64) float64 {
	if len(items) == 0 {
		return 0
	}
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = of(item)
	}
	slices.Sort(values)
	return values[len(values)/2]
}
