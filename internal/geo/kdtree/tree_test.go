package kdtree

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lipp-planner/lipp/internal/geo"
)

func TestNearestMatchesAFullScan(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, count := range []int{1, 5, 9, 100, 1000} {
		// A coarse grid makes ties and coincident points.
		points, indices := make([]geo.Point, count), []int32{}
		for i := range points {
			points[i] = geo.Point{X: float64(random.IntN(30)), Y: float64(random.IntN(10))}
			if i%3 != 1 {
				indices = append(indices, int32(i))
			}
		}
		tree := New(points, indices)
		if order := slices.Sorted(slices.Values(tree.Order())); !slices.Equal(order, indices) {
			t.Fatalf("the tree holds %v, want %v", order, indices)
		}
		for range 50 {
			at := geo.Point{X: 40*random.Float64() - 5, Y: 10 * random.Float64()}
			squared := func(i int32) float64 {
				dx, dy := points[i].X-at.X, points[i].Y-at.Y
				return dx*dx + dy*dy
			}
			var got, want []float64
			for _, i := range indices {
				want = append(want, squared(i))
			}
			slices.Sort(want)
			wanted := 1 + random.IntN(20)
			for _, found := range tree.Nearest(make([]Found, 0, wanted), at) {
				got = append(got, squared(found.Index))
			}
			if want = want[:min(wanted, len(want))]; !slices.Equal(got, want) {
				t.Fatalf("%d points: found %v, want %v", count, got, want)
			}
		}
	}
}

func TestAppendWithinFindsAllPointsWithinARadius(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	points := make([]geo.Point, 500)
	for i := range points {
		points[i] = geo.Point{X: random.Float64(), Y: math.Round(20*random.Float64()) / 20}
	}
	tree := New(points, nil)
	for _, centre := range points[:50] {
		radius, want := random.Float64()/3, 0
		for _, point := range points {
			if point.Distance(centre) <= radius {
				want++
			}
		}
		if got := len(tree.AppendWithin(nil, centre, radius)); got != want {
			t.Errorf("%d points within %v of %v, want %d", got, radius, centre, want)
		}
	}
}
