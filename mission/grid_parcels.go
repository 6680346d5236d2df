package mission

import (
	"math"
	"strconv"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/feature"
)

// fillParcels returns more points for each polygon of the area that has under half its share of the grid's.
// Staggered points keep off those that the same parcel gets without it.
func (r *reader) fillParcels(grid []Point, open func(Point) bool, spacing float64, staggered bool, what string) (more []Point) {
	counts := make([]int, len(r.m.Area))
	for _, p := range grid {
		if parcel := r.area.Find(p); parcel >= 0 {
			counts[parcel]++
		}
	}
	phase := 0.5
	if staggered {
		phase = 0.25
	}
	// The trial points of all parcels together stay within this.
	const mostTried = 10_000_000
	finest := math.Sqrt(mostTried / float64(len(counts)))
	var empty []string
	for i, parcel := range r.m.Area {
		size := math.Abs(feature.SignedArea(parcel[0]))
		for _, hole := range parcel[1:] {
			size -= math.Abs(feature.SignedArea(hole))
		}
		if counts[i] > 0 && float64(2*counts[i]) >= size/(spacing*spacing) {
			continue
		}
		box := geo.Bounds(parcel[0])
		var room []Point
		var share float64
		own := false // stays so for a polygon that later ones cover
		for _, steps := range []float64{32, 256} {
			steps = math.Ceil(min(steps, finest))
			step := box.Size().Times(1 / steps)
			for k := range int(steps * steps) {
				p := box.Min.Plus(Point{X: (float64(k%int(steps)) + phase) * step.X, Y: (float64(k/int(steps)) + phase) * step.Y})
				if r.area.Find(p) != i {
					continue
				}
				if own = true; open(p) {
					room = append(room, p)
				}
			}
			if share = float64(len(room)) * step.X * step.Y / (spacing * spacing); room != nil {
				break
			}
		}
		switch {
		case room == nil && own && counts[i] == 0:
			empty = append(empty, strconv.Itoa(i+1))
		case room != nil && float64(2*counts[i]) < share:
			more = append(more, spreadOver(room, max(1, int(math.Round(share))-counts[i]))...)
		}
	}
	if empty != nil {
		r.warn("there is no room for %s in %s of the area (number %s): the margin, a keep-out zone or a gap in the elevation map takes all of it",
			what, format.Count(len(empty), "polygon"), format.List(empty))
	}
	return more
}

// spreadOver picks up to count of the points: the most central, and then each time the one furthest from those picked.
func spreadOver(points []Point, count int) (picked []Point) {
	centre, next := geo.Bounds(points).Centre(), 0
	gaps := make([]float64, len(points))
	for i, p := range points {
		if gaps[i] = math.Inf(1); p.Distance(centre) < points[next].Distance(centre) {
			next = i
		}
	}
	for range min(count, len(points)) {
		last := points[next]
		picked = append(picked, last)
		for i, p := range points {
			gaps[i] = min(gaps[i], p.Distance(last))
		}
		for i, gap := range gaps {
			if gap > gaps[next] {
				next = i
			}
		}
	}
	return picked
}
