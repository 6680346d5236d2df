package mission

import (
	"encoding/binary"
	"hash/crc32"
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
)

// Height returns the ground's height at p, interpolated between the centres of the cells round it.
// It is NaN off the grid and on a cell that is not ground.
func (e *Elevation) Height(p Point) float64 {
	x, y := (p.X-e.Origin.X)/e.StepX, (p.Y-e.Origin.Y)/e.StepY
	if onGrid := x >= -0.5 && y >= -0.5 && x <= float64(e.Columns)-0.5 && y <= float64(e.Rows)-0.5; !onGrid {
		return math.NaN()
	}
	cell := func(x, y float64) float64 {
		return float64(e.Heights[max(0, min(e.Rows-1, int(y)))*e.Columns+max(0, min(e.Columns-1, int(x)))])
	}
	if own := cell(math.Round(x), math.Round(y)); math.IsNaN(own) {
		return own
	}
	var sum, weights float64
	for _, row := range []float64{math.Floor(y), math.Floor(y) + 1} {
		for _, column := range []float64{math.Floor(x), math.Floor(x) + 1} {
			if height := cell(column, row); !math.IsNaN(height) {
				weight := (1 - math.Abs(x-column)) * (1 - math.Abs(y-row))
				sum, weights = sum+weight*height, weights+weight
			}
		}
	}
	return sum / weights
}

func (e *Elevation) centre(column, row int) geo.Point {
	return geo.Point{X: e.Origin.X + float64(column)*e.StepX, Y: e.Origin.Y + float64(row)*e.StepY}
}

// bounds returns the outer edges of the cells.
func (e *Elevation) bounds() geo.Box {
	first, last := e.centre(0, 0), e.centre(e.Columns-1, e.Rows-1)
	return geo.Box{Min: geo.Point{X: first.X - e.StepX/2, Y: first.Y - e.StepY/2}, Max: geo.Point{X: last.X + e.StepX/2, Y: last.Y + e.StepY/2}}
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
