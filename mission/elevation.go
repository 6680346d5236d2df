package mission

import (
	"math"
	"slices"
	"strconv"
)

// Height returns the ground's height at p, interpolated between the centres of the cells round it.
// It is NaN off the grid and on a cell that is not ground.
func (e *Elevation) Height(p Point) float64 { return e.onPlane().Bilinear(p) }

func (e *Elevation) centre(column, row int) Point {
	return Point{X: e.Origin.X + float64(column)*e.StepX, Y: e.Origin.Y + float64(row)*e.StepY}
}

// elevationSource is the files that an Elevation came from.
type elevationSource struct {
	rasterSource
	// unit is the metres in one unit of their heights.
	unit float64
	// own holds their cells where those do not lie square on the plane, so that the grid had to be resampled.
	own *Grid
	// cropped says that they go on beyond the grid.
	cropped bool
}

// Cells returns the heights that count as the ground: the file's own, in metres, however they lie on the plane.
// Heights is a resampled copy where the file is in another system, and counts only if it has been changed since loading.
// Telling that reads every height, so keep the result.
func (e *Elevation) Cells() *Grid {
	if e.source.own != nil && e.source.holds(e.onPlane()) {
		return e.source.own
	}
	return e.onPlane()
}

func (e *Elevation) onPlane() *Grid {
	return &Grid{Origin: e.Origin, StepX: e.StepX, StepY: e.StepY, Columns: e.Columns, Rows: e.Rows, Values: e.Heights, Cropped: e.source.cropped}
}

// check validates the grid's layout, and its heights if it has them yet.
func (e *Elevation) check(at entry, hasHeights bool) {
	at.points("origin", e.Origin)
	at.positive("step", e.StepX)
	at.positive("step", e.StepY)
	at.within("columns", e.Columns, 1, maxCells)
	at.within("rows", e.Rows, 1, maxCells/e.Columns)
	if hasHeights && len(e.Heights) != e.Columns*e.Rows {
		refuse(at.fault("heights", "%d heights do not fill %d columns and %d rows", len(e.Heights), e.Columns, e.Rows).
			WithHint("give one height for each cell, row by row from the south"))
	}
	if slices.ContainsFunc(e.Heights, tooLarge) {
		refuse(at.fault("heights", "a height is beyond ±%g", largest).WithHint("mark cells that are not ground as nodata"))
	}
}

func (w *writer) elevation(e *Elevation) *writer {
	if e == nil {
		return w
	}
	w.object("elevation").pair("origin", e.Origin).pair("step", Point{X: e.StepX, Y: e.StepY})
	w.number("columns", float64(e.Columns)).number("rows", float64(e.Rows))
	if w.mayNameFiles && e.source.holds(e.onPlane()) {
		if w.rasterSource(e.source.rasterSource); e.source.unit == 1 {
			return w.text("height_unit", "m").end()
		}
		return w.number("height_unit", e.source.unit).end()
	}
	w.open("heights", "[")
	for i, height := range e.Heights {
		if i%e.Columns == 0 {
			w.indent = "\n    "
		}
		if math.IsNaN(float64(height)) {
			w.raw("", "null")
		} else {
			w.raw("", strconv.FormatFloat(float64(height), 'g', -1, 32))
		}
	}
	return w.close("]").end()
}

// rim returns the centres of the cells that have a height and lie beside one that has none, or on the grid's edge.
func (e *Elevation) rim() (centres []Point) {
	missing := func(column, row int) bool {
		return column < 0 || row < 0 || column >= e.Columns || row >= e.Rows || math.IsNaN(float64(e.Heights[row*e.Columns+column]))
	}
	for row := range e.Rows {
		for column := range e.Columns {
			if !missing(column, row) && (missing(column-1, row) || missing(column+1, row) || missing(column, row-1) || missing(column, row+1)) {
				centres = append(centres, e.centre(column, row))
			}
		}
	}
	return centres
}
