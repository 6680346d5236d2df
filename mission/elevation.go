package mission

import (
	"encoding/binary"
	"hash/crc32"
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
)

// Height returns the ground's height at p, interpolated between the centres of the cells round it.
// It is NaN off the grid and on a cell that is not ground.
func (e *Elevation) Height(p Point) float64 { return e.onPlane().Bilinear(p) }

func (e *Elevation) centre(column, row int) geo.Point {
	return geo.Point{X: e.Origin.X + float64(column)*e.StepX, Y: e.Origin.Y + float64(row)*e.StepY}
}


// elevationSource is the file that an Elevation came from, which Marshal names in place of millions of heights.
type elevationSource struct {
	path string
	// system defines the file's coordinates where the file itself does not.
	system string
	// unit is the metres in one unit of its heights.
	unit float64
	// checksum tells whether the grid has been changed since.
	checksum uint32
	// own holds the file's cells where they do not lie square on the plane, so that the grid had to be resampled.
	own *Grid
}

func (e *Elevation) checksum() uint32 {
	w := &writer{}
	w.gridLayout(e)
	sum, chunk := crc32.NewIEEE(), w.data
	for _, height := range e.Heights {
		if chunk = binary.LittleEndian.AppendUint32(chunk, math.Float32bits(height)); len(chunk) >= 1<<14 {
			sum.Write(chunk)
			chunk = chunk[:0]
		}
	}
	sum.Write(chunk)
	return sum.Sum32()
}

// Grid is the cells of a raster as they lie on the mission's plane.
type Grid = geo.Grid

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
	return &Grid{Origin: e.Origin, StepX: e.StepX, StepY: e.StepY, Columns: e.Columns, Rows: e.Rows, Values: e.Heights}
}
