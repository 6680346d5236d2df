package predict

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/problem/compile"
	"github.com/lipp-planner/lipp/internal/read/raster"
	"github.com/lipp-planner/lipp/mission"
)

const (
	mostCells = 4_000_000
	// usualCells is the number of cells along the longer side of a map that has no other size.
	usualCells = 200
)

// Map is the predictions on a grid, north up.
type Map struct {
	Grid  raster.Grid
	Bands []raster.Band
}

// GeoTIFF writes the map.
func (m *Map) GeoTIFF(w io.Writer) error { return raster.WriteGeoTIFF(w, m.Grid, m.Bands...) }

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

// Map predicts on square cells of the given size that cover the area, or else the targets and observations.
// With size 0 the cells are the targets if those form a grid, and otherwise of a size that suits the extent.
func (f *Field) Map(ctx context.Context, size float64) (*Map, error) {
	targets, _ := compile.Targets(f.mission)
	l := gridOf(targets)
	if l == nil || size > 0 {
		var err error
		if l, err = cover(f.mission, targets, size); err != nil {
			return nil, err
		}
	}
	predictions, err := f.at(ctx, l.places)
	if err != nil {
		return nil, err
	}
	made := &Map{Grid: raster.Grid{Width: l.columns, Height: l.rows}}
	if plane := f.mission.PlaneCRS(); plane != "" {
		if made.Grid.CRS, err = crs.Parse(plane); err != nil {
			return nil, err
		}
	}
	for i, metres := range [6]float64{l.first.X - l.width/2, l.width, 0, l.first.Y + l.height/2, 0, -l.height} {
		made.Grid.Transform[i] = metres / made.Grid.CRS.Unit()
	}
	for i, p := range predictions {
		names, values := p.columns()
		for band, name := range names {
			if i == 0 {
				made.Bands = append(made.Bands, raster.Band{Name: name, Values: slices.Repeat([]float64{math.NaN()}, l.columns*l.rows)})
			}
			made.Bands[band].Values[l.cellOf(l.places[i])] = values[band]
		}
	}
	return made, nil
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

func cover(m *mission.Mission, targets []geo.Point, size float64) (*layout, error) {
	box := extent(m, targets)
	wide, high := box.Max.X-box.Min.X, box.Max.Y-box.Min.Y
	if size == 0 {
		size = roundSize(max(wide, high, m.Field.LengthScale/10) / usualCells)
	}
	columns, rows := max(1, math.Ceil(wide/size)), max(1, math.Ceil(high/size))
	if columns*rows > mostCells {
		return nil, fault.New("", "cells of %g over %.4g by %.4g are too many: the limit is %d", size, wide, high, mostCells).WithHint("give a larger --cell")
	}
	centre := box.Centre()
	l := &layout{geo.Point{X: centre.X - (columns-1)/2*size, Y: centre.Y + (rows-1)/2*size}, size, size, int(columns), int(rows), nil}
	for row := range l.rows {
		y := l.first.Y - float64(row)*size
		inside := rowInside(m.Area, y)
		for column := range l.columns {
			if x := l.first.X + float64(column)*size; inside(x) {
				l.places = append(l.places, geo.Point{X: x, Y: y})
			}
		}
	}
	if l.places == nil {
		return nil, fault.New("", "no cell of %g has its centre in the area", size).WithHint("give a smaller --cell")
	}
	return l, nil
}

func extent(m *mission.Mission, targets []geo.Point) geo.Box {
	var points []geo.Point
	for _, polygon := range m.Area {
		for _, p := range polygon[0] {
			points = append(points, geo.Point(p))
		}
	}
	if points == nil {
		for _, target := range targets {
			points = append(points, geo.Point(target))
		}
		for _, observation := range m.Observations {
			points = append(points, geo.Point{X: observation.X, Y: observation.Y})
		}
	}
	return geo.Bounds(points)
}

// roundSize returns 1, 2 or 5 times a power of ten, near size.
func roundSize(size float64) float64 {
	thirds := math.Round(3 * math.Log10(size))
	power := math.Floor(thirds / 3)
	return [3]float64{1, 2, 5}[int(thirds-3*power)] * math.Pow(10, power)
}

// rowInside returns a test of whether the point at x of the row at y lies in the area. Without an area all do.
func rowInside(area []mission.Polygon, y float64) func(x float64) bool {
	var crossings [][]float64
	for _, polygon := range area {
		var xs []float64
		for _, ring := range polygon {
			for i, a := range ring {
				if b := ring[(i+1)%len(ring)]; (a.Y > y) != (b.Y > y) {
					xs = append(xs, a.X+(y-a.Y)*(b.X-a.X)/(b.Y-a.Y))
				}
			}
		}
		if slices.Sort(xs); xs != nil {
			crossings = append(crossings, xs)
		}
	}
	return func(x float64) bool {
		return len(area) == 0 || slices.ContainsFunc(crossings, func(xs []float64) bool {
			before, _ := slices.BinarySearch(xs, x)
			return before%2 == 1
		})
	}
}
