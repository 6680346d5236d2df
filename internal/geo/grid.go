package geo

import (
	"math"
)

// Grid is the cells of a raster as they lie on the plane. Places on it are counted in cells, as
// (column, row), from the centre of the first. A patch is the square between four cells' centres.
type Grid struct {
	// Cell (column, row) is centred at (Origin.X + column × StepX, Origin.Y + row × StepY); both steps are positive.
	// If the Grid is Warped, the steps give just the usual size of a cell, and Origin has no meaning.
	Origin        Point
	StepX, StepY  float64
	Columns, Rows int
	// Values goes row by row. NaN is no data.
	Values []float32
	// Cropped says that the raster goes on beyond these cells.
	Cropped bool

	warp *warp
}

// Warped reports whether the cells are turned or bent on the plane, as those of a file in another system are.
func (g *Grid) Warped() bool { return g.warp != nil }

// Locate returns where a point of the plane lies, in cells.
func (g *Grid) Locate(p Point) Point {
	if g.warp != nil {
		return g.warp.locate(p)
	}
	return Point{(p.X - g.Origin.X) / g.StepX, (p.Y - g.Origin.Y) / g.StepY}
}

// Place is the reverse of Locate.
func (g *Grid) Place(cell Point) Point {
	if g.warp != nil {
		return g.warp.place(cell)
	}
	return Point{g.Origin.X + cell.X*g.StepX, g.Origin.Y + cell.Y*g.StepY}
}

// Gradients returns how fast the column and the row grow with X and Y near a cell.
func (g *Grid) Gradients(cell Point) (column, row Point) {
	if g.warp == nil {
		return Point{1 / g.StepX, 0}, Point{0, 1 / g.StepY}
	}
	_, east, north := g.warp.at(g.warp.place(cell))
	return Point{east.X, north.X}, Point{east.Y, north.Y}
}

// Shifted returns the same cells on a plane whose origin is the given point.
func (g *Grid) Shifted(origin Point) *Grid {
	shifted := *g
	if shifted.Origin = g.Origin.Minus(origin); g.warp != nil {
		shifted.warp = new(*g.warp)
		shifted.warp.window = g.warp.window.Moved(origin.Times(-1))
	}
	return &shifted
}

// Bounds returns a Box of the plane that holds all that the Grid covers.
func (g *Grid) Bounds() Box {
	if g.warp != nil {
		return g.warp.window
	}
	return Box{g.Place(Point{-0.5, -0.5}), g.Place(Point{float64(g.Columns) - 0.5, float64(g.Rows) - 0.5})}
}

// Sliver is the share of a cell that rounding may take for nothing.
const Sliver = 1e-7

// Covers reports whether p lies on a cell.
func (g *Grid) Covers(p Point) bool { return g.covers(p, g.Locate(p)) }

func (g *Grid) covers(p, cell Point) bool {
	const rim = 0.5 + Sliver
	return cell.X >= -rim && cell.Y >= -rim && cell.X <= float64(g.Columns-1)+rim && cell.Y <= float64(g.Rows-1)+rim &&
		(g.warp == nil || g.warp.window.Contains(p))
}

// At returns a cell's value. Beyond the rim it returns that of the nearest cell.
func (g *Grid) At(column, row int) float64 {
	return float64(g.Values[max(0, min(g.Rows-1, row))*g.Columns+max(0, min(g.Columns-1, column))])
}

// Nearest returns the value of the cell that p lies in, or NaN.
func (g *Grid) Nearest(p Point) float64 {
	if cell := g.Locate(p); g.covers(p, cell) {
		return g.At(int(math.Round(cell.X)), int(math.Round(cell.Y)))
	}
	return math.NaN()
}

// Bilinear interpolates between the centres of the cells round p, less those with no data. It is NaN where Nearest is.
func (g *Grid) Bilinear(p Point) float64 {
	if math.IsNaN(g.Nearest(p)) {
		return math.NaN()
	}
	return g.Interpolate(g.Locate(p))
}

// Interpolate is Bilinear at a place in cells. It is NaN only where all four cells are.
func (g *Grid) Interpolate(cell Point) float64 {
	var sum, weights float64
	for corner := range 4 {
		column, row := math.Floor(cell.X)+float64(corner%2), math.Floor(cell.Y)+float64(corner/2)
		if value := g.At(int(column), int(row)); !math.IsNaN(value) {
			weight := (1 - math.Abs(cell.X-column)) * (1 - math.Abs(cell.Y-row))
			sum, weights = sum+weight*value, weights+weight
		}
	}
	return sum / weights
}
