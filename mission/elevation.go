package mission

import (
	"math"
	"strconv"

	"github.com/lipp-planner/lipp/internal/geo"
)

// Height returns the ground's height at p, interpolated between the centres of the cells round it.
// It is NaN off the grid and on a cell that is not ground.
func (e *Elevation) Height(p Point) float64 { return e.onPlane().Bilinear(p) }

func (e *Elevation) centre(column, row int) geo.Point {
	return geo.Point{X: e.Origin.X + float64(column)*e.StepX, Y: e.Origin.Y + float64(row)*e.StepY}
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

func (e *Elevation) checksum() uint32 { return checksum(e.onPlane()) }

// Cells returns the heights that count as the ground: the file's own, in metres, however they lie on the plane.
// Heights is a resampled copy where the file is in another system, and counts only if it has been changed since loading.
// Telling that reads every height, so keep the result.
func (e *Elevation) Cells() *Grid {
	if e.source.own != nil && e.source.checksum == e.checksum() {
		return e.source.own
	}
	return e.onPlane()
}

func (e *Elevation) onPlane() *Grid {
	return &Grid{Origin: e.Origin, StepX: e.StepX, StepY: e.StepY, Columns: e.Columns, Rows: e.Rows, Values: e.Heights, Cropped: e.source.cropped}
}

func (w *writer) elevation(e *Elevation, mayNameFile bool) *writer {
	if e == nil {
		return w
	}
	w.key("elevation").open("{").key("origin").pair(e.Origin.X, e.Origin.Y).key("step").pair(e.StepX, e.StepY)
	w.key("columns").number(float64(e.Columns)).key("rows").number(float64(e.Rows))
	if source := e.source; mayNameFile && source.paths != nil && source.checksum == e.checksum() {
		if w.rasterSource(source.rasterSource).key("height_unit"); source.unit == 1 {
			return w.text("m").close("}")
		}
		return w.number(source.unit).close("}")
	}
	w.key("heights").open("[")
	for i, height := range e.Heights {
		if i%e.Columns == 0 {
			w.indent = "\n    "
		}
		if math.IsNaN(float64(height)) {
			w.raw("null")
		} else {
			w.raw(strconv.FormatFloat(float64(height), 'g', -1, 32))
		}
	}
	return w.close("]}")
}

// rim returns the centres of the cells that have a height and lie beside one that has none, or on the grid's edge.
func (e *Elevation) rim() (centres []geo.Point) {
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
