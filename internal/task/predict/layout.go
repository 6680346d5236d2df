package predict

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/geo"
)

const (
	mostCells = 4_000_000
	// usualCells is the number of cells along the longer side of a map that has no other size.
	usualCells = 200
	// sliver is the share of a cell by which an outline may reach into it, as rounding makes it, without needing a value there.
	sliver = 1e-6
)

// layout is a grid on the mission's plane, with the cells that get a value.
type layout struct {
	// first is the centre of the north-western cell.
	first         geo.Point
	width, height float64 // of a cell
	columns, rows int
	places        []geo.Point
}

func (l *layout) cellOf(p geo.Point) int {
	return int(math.Round((l.first.Y-p.Y)/l.height))*l.columns + int(math.Round((p.X-l.first.X)/l.width))
}

// chooseLayout keeps the targets as the cells' centres if they form a grid and no size is given.
// Box is what the map must cover: the area's bounds, if there is an area.
func chooseLayout(targets []geo.Point, area []geo.Polygon, box geo.Box, size, usualSize float64) (*layout, error) {
	if l := gridOf(targets); l != nil && size == 0 {
		if len(area) == 0 {
			return l, nil
		}
		if l.grow(box) {
			l.fill(area)
			return l, nil
		}
	}
	size = cmp.Or(size, usualSize)
	sides := box.Size()
	columns, rows := max(1, math.Ceil(sides.X/size)), max(1, math.Ceil(sides.Y/size))
	if columns*rows > mostCells {
		return nil, fault.New("", "cells of %g over %.4g by %.4g are too many: the limit is %d", size, sides.X, sides.Y, mostCells).WithHint("give a larger --cell")
	}
	centre := box.Centre()
	l := &layout{geo.Point{X: centre.X - (columns-1)/2*size, Y: centre.Y + (rows-1)/2*size}, size, size, int(columns), int(rows), nil}
	l.fill(area)
	return l, nil
}

// grow adds columns and rows until the cells cover the box. It reports false if they would be too many.
func (l *layout) grow(box geo.Box) bool {
	beyond := func(reach, cell float64) float64 { return max(0, math.Ceil(reach/cell-0.5-sliver)) }
	last := l.first.Plus(geo.Point{X: float64(l.columns-1) * l.width, Y: -float64(l.rows-1) * l.height})
	west, north := beyond(l.first.X-box.Min.X, l.width), beyond(box.Max.Y-l.first.Y, l.height)
	columns, rows := float64(l.columns)+west+beyond(box.Max.X-last.X, l.width), float64(l.rows)+north+beyond(last.Y-box.Min.Y, l.height)
	if columns*rows > mostCells {
		return false
	}
	l.first, l.columns, l.rows = l.first.Plus(geo.Point{X: -west * l.width, Y: north * l.height}), int(columns), int(rows)
	return true
}

// fill adds the centre of each cell that has no place yet and holds any part of the area. Without an area all do.
func (l *layout) fill(area []geo.Polygon) {
	filled := make([]bool, l.columns*l.rows)
	for _, p := range l.places {
		filled[l.cellOf(p)] = true
	}
	region, outline := geo.NewRegion(area), geo.NewSegmentTree(geo.Sides(area...))
	half := geo.Point{X: l.width, Y: l.height}.Times(0.5 - sliver)
	for cell, done := range filled {
		centre := l.first.Plus(geo.Point{X: float64(cell%l.columns) * l.width, Y: -float64(cell/l.columns) * l.height})
		wanted, box := len(area) == 0 || region.Contains(centre), geo.Box{Min: centre.Minus(half), Max: centre.Plus(half)}
		if !wanted && !done {
			outline.Around(box, func(side geo.Segment) {
				part := side.Within(box)
				wanted = wanted || part[0] < part[1]
			})
		}
		if wanted && !done {
			l.places = append(l.places, centre)
		}
	}
}

// gridOf returns the grid whose centres the targets are, or nil if they fill too little of any.
func gridOf(targets []geo.Point) *layout {
	const sparsest, fewest = 20, 4
	var xs, ys []float64
	for _, target := range targets {
		xs, ys = append(xs, target.X), append(ys, target.Y)
	}
	left, width, columns := evenSteps(xs)
	bottom, height, rows := evenSteps(ys)
	// Scattered targets have a column and a row each, which is no grid.
	if count := float64(len(targets)); count < fewest || columns < 2 || rows < 2 || min(columns, rows) > count/2 || columns*rows > min(mostCells, sparsest*count) {
		return nil
	}
	return &layout{geo.Point{X: left, Y: bottom + (rows-1)*height}, width, height, int(columns), int(rows), targets}
}

// evenSteps returns the lowest of values, and the step and the count of a row of marks that holds them all. The count is 0 if there is none.
func evenSteps(values []float64) (low, step, count float64) {
	if len(values) == 0 {
		return 0, 0, 0
	}
	slices.Sort(values)
	low, step = values[0], math.Inf(1)
	extent := values[len(values)-1] - low
	for i, value := range values[1:] {
		if gap := value - values[i]; gap > 1e-7*extent {
			step = min(step, gap)
		}
	}
	steps := math.Round(extent / step)
	step = extent / steps
	if steps == 0 || slices.ContainsFunc(values, func(v float64) bool { return math.Abs(math.Remainder(v-low, step)) > 0.01*step }) {
		return 0, 0, 0
	}
	return low, step, steps + 1
}

// roundSize returns 1, 2 or 5 times a power of ten, near size.
func roundSize(size float64) float64 {
	thirds := math.Round(3 * math.Log10(size))
	power := math.Floor(thirds / 3)
	return [3]float64{1, 2, 5}[int(thirds-3*power)] * math.Pow(10, power)
}
