package raster

import (
	"image"
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// Grid says where a raster's cells lie.
type Grid struct {
	Width, Height int
	// Transform is GDAL's. The first corner of a cell is at x = T[0] + column×T[1] + row×T[2] and
	// y = T[3] + column×T[4] + row×T[5], so T[5] is negative when the first row is the northmost.
	Transform [6]float64
	CRS       *crs.System // nil when the file does not say
}

func (g Grid) position(column, row float64) geo.Point {
	t := &g.Transform
	return geo.Point{X: t[0] + column*t[1] + row*t[2], Y: t[3] + column*t[4] + row*t[5]}
}

func (g Grid) determinant() float64 {
	return g.Transform[1]*g.Transform[5] - g.Transform[2]*g.Transform[4]
}

// Centre returns the middle of a cell, where its value holds.
func (g Grid) Centre(column, row int) geo.Point {
	return g.position(float64(column)+0.5, float64(row)+0.5)
}

// Locate returns where p lies in cells, with (0, 0) at the first cell's outer corner and (0.5, 0.5)
// at its centre. A longitude may be in any turn, so -170 finds 190.
func (g Grid) Locate(p geo.Point) (column, row float64) {
	if g.CRS.IsGeographic() {
		p.X += g.turnsTo(p.X)
	}
	return g.cellAt(p)
}

// turnsTo returns the multiple of 360 that brings a longitude nearest to the grid.
func (g Grid) turnsTo(lon float64) float64 {
	middle := g.position(float64(g.Width)/2, float64(g.Height)/2).X
	if math.Abs(middle-lon) <= 180 {
		return 0
	}
	return 360 * math.Round((middle-lon)/360)
}

func (g Grid) cellAt(p geo.Point) (column, row float64) {
	t := &g.Transform
	x, y := p.X-t[0], p.Y-t[3]
	if t[2] == 0 && t[4] == 0 {
		return x / t[1], y / t[5]
	}
	return (x*t[5] - y*t[2]) / g.determinant(), (y*t[1] - x*t[4]) / g.determinant()
}

// Bounds returns the box round the grid's outer edges.
func (g Grid) Bounds() geo.Box {
	w, h := float64(g.Width), float64(g.Height)
	return geo.Bounds([]geo.Point{g.position(0, 0), g.position(w, 0), g.position(0, h), g.position(w, h)})
}

// Covers reports whether p lies on the grid, its outer edges included.
func (g Grid) Covers(p geo.Point) bool { return g.holds(g.Locate(p)) }

func (g Grid) holds(column, row float64) bool {
	const slack = 1e-6 // cells, for a point that rounding has moved off the edge
	return column >= -slack && row >= -slack && column <= float64(g.Width)+slack && row <= float64(g.Height)+slack
}

// indexIn returns where a cell lies among the values of a window, which go row by row.
func indexIn(w image.Rectangle, column, row int) int { return (row-w.Min.Y)*w.Dx() + column - w.Min.X }

// cover returns the window of the cells under box and one more all round, so that Bilinear works throughout it.
func (g Grid) cover(box geo.Box) image.Rectangle {
	if g.CRS.IsGeographic() {
		turns, own := g.turnsTo(box.Centre().X), g.Bounds()
		box.Min.X, box.Max.X = box.Min.X+turns, box.Max.X+turns
		if !(box.Min.X+360 > own.Max.X && box.Max.X-360 < own.Min.X) { // the box reaches round to the grid's other side
			box.Min.X, box.Max.X = own.Min.X, own.Max.X
		}
	}
	corners := box.Ring()
	for i, corner := range corners {
		corners[i].X, corners[i].Y = g.cellAt(corner)
	}
	cells := geo.Bounds(corners)
	span := func(from, to float64, size int) (first, end int) {
		if !(to > -1 && from < float64(size)+1) {
			return 0, 0
		}
		return int(max(0, math.Floor(from)-1)), int(min(float64(size), math.Ceil(to)+1))
	}
	var w image.Rectangle
	w.Min.X, w.Max.X = span(cells.Min.X, cells.Max.X, g.Width)
	w.Min.Y, w.Max.Y = span(cells.Min.Y, cells.Max.Y, g.Height)
	return w
}

func (g Grid) crop(w image.Rectangle) Grid {
	corner := g.position(float64(w.Min.X), float64(w.Min.Y))
	g.Width, g.Height, g.Transform[0], g.Transform[3] = w.Dx(), w.Dy(), corner.X, corner.Y
	return g
}

// Raster is a grid with its values, row by row. NaN stands for no data.
type Raster struct {
	Grid
	Values []float64
}

// At returns a cell's value, and NaN off the grid.
func (r *Raster) At(column, row int) float64 {
	if column < 0 || row < 0 || column >= r.Width || row >= r.Height {
		return math.NaN()
	}
	return r.Values[row*r.Width+column]
}

// Nearest returns the value of the cell that p lies in, as gdallocationinfo does, and NaN off the grid.
func (r *Raster) Nearest(p geo.Point) float64 {
	return r.nearest(r.Locate(p))
}

func (r *Raster) nearest(column, row float64) float64 {
	if !r.holds(column, row) {
		return math.NaN()
	}
	return r.At(min(int(column), r.Width-1), min(int(row), r.Height-1))
}

// Bilinear interpolates between the four cell centres round p, less those with no data. It is NaN
// where Nearest is.
func (r *Raster) Bilinear(p geo.Point) float64 {
	column, row := r.Locate(p)
	if math.IsNaN(r.nearest(column, row)) {
		return math.NaN()
	}
	left, top := math.Floor(column-0.5), math.Floor(row-0.5)
	across, down := column-0.5-left, row-0.5-top
	var sum, total float64
	for i, weight := range [4]float64{(1 - across) * (1 - down), across * (1 - down), (1 - across) * down, across * down} {
		if value := r.At(int(left)+i%2, int(top)+i/2); !math.IsNaN(value) {
			sum, total = sum+weight*value, total+weight
		}
	}
	return sum / total
}
