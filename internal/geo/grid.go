package geo

import (
	"math"
	"slices"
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
		shifted.warp.window = Box{g.warp.window.Min.Minus(origin), g.warp.window.Max.Minus(origin)}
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

// Crossing is the part of a segment that lies in one patch or one cell.
type Crossing struct {
	// Column and Row are those of the cell, or of the patch's first corner. They may be off the Grid.
	Column, Row int
	// From and To are shares of the way along the segment.
	From, To float64
	// Enter and Leave are where it begins and ends, each way from 0 to 1 across the patch or cell.
	Enter, Leave Point
}

// Patches calls visit for each patch that s crosses, in order, and reports whether all calls returned true.
// It stops at the first that does not. A patch that s only touches is left out.
func (g *Grid) Patches(s Segment, visit func(Crossing) bool) bool { return g.walk(s, Point{}, visit) }

// Cells is Patches for cells.
func (g *Grid) Cells(s Segment, visit func(Crossing) bool) bool {
	return g.walk(s, Point{0.5, 0.5}, visit)
}

func (g *Grid) walk(s Segment, shift Point, visit func(Crossing) bool) bool {
	return g.Pieces(s, func(a, b Point, first, size float64) bool {
		a, change := a.Plus(shift), b.Minus(a)
		column, row, across, up := NewAxes(a, change)
		for done := int64(0); done < Whole; {
			share := min(across.Next, up.Next, Whole)
			if share-done > across.Negligible {
				from, to, start := float64(done)/Whole, float64(share)/Whole, a.Minus(Point{float64(column), float64(row)})
				if !visit(Crossing{column, row, first + from*size, first + to*size, start.Plus(change.Times(from)), start.Plus(change.Times(to))}) {
					return false
				}
			}
			if done = share; across.Next < up.Next {
				column, across.Next = column+across.Stride, across.Next+across.Every
			} else {
				row, up.Next = row+up.Stride, up.Next+up.Every
			}
		}
		return true
	})
}

// Pieces divides s into pieces so short that each is straight on the Grid too. It calls visit with the ends of each
// in cells, the share of s that lies before it and its own share, and reports whether all calls returned true.
func (g *Grid) Pieces(s Segment, visit func(a, b Point, first, size float64) bool) bool {
	pieces := 1.0
	if g.warp != nil {
		pieces = max(1, math.Ceil(s.Length()/g.warp.straight))
	}
	from := g.Locate(s.A)
	for piece := 1.0; piece <= pieces; piece++ {
		end := s.B
		if piece < pieces {
			end = s.At(piece / pieces)
		}
		to := g.Locate(end)
		if !visit(from, to, (piece-1)/pieces, 1/pieces) {
			return false
		}
		from = to
	}
	return true
}

// Whole is all of a line, in the shares that an Axis counts. Whole numbers let a walk choose its steps without branching.
const Whole = 1 << 60

// Axis follows a line's crossings of one family of grid lines, for Amanatides and Woo's walk from square to square.
type Axis struct {
	// Next is the share of the line at the next crossing, and Every that between two.
	Next, Every int64
	// Negligible is the share that is a Sliver of a square.
	Negligible int64
	// Stride is 1 or -1, the change of the column or row at a crossing.
	Stride int
}

// NewAxes returns the square in which a line starts, and its crossings of the columns and of the rows.
func NewAxes(start, change Point) (column, row int, across, up Axis) {
	share := func(cells, of float64) int64 {
		if cells < 2*of {
			return int64(cells / of * Whole)
		}
		return 2 * Whole
	}
	negligible := share(Sliver, max(math.Abs(change.X), math.Abs(change.Y)))
	axis := func(inside, change float64) Axis {
		if change < 0 {
			return Axis{share(inside, -change), share(1, -change), negligible, -1}
		}
		return Axis{share(1-inside, change), share(1, change), negligible, 1}
	}
	x, y := math.Floor(start.X), math.Floor(start.Y)
	return int(x), int(y), axis(start.X-x, change.X), axis(start.Y-y, change.Y)
}

// Station is a point of a profile: the share of the way along a segment, and the value there.
type Station struct{ Share, Value float64 }

// Profile returns Bilinear along s, ends included, at so many stations that straight lines between them
// stay within tolerance of it. Each stretch that has no data, or is off the Grid, has a station of NaN.
func (g *Grid) Profile(s Segment, tolerance float64) []Station {
	stations := []Station{{0, g.Bilinear(s.A)}}
	on := s.Within(g.Bounds())
	if on[0] > 0 {
		stations = append(stations, Station{on[0] / 2, math.NaN()}, Station{on[0], g.Bilinear(s.At(on[0]))})
	}
	g.Patches(Segment{s.At(on[0]), s.At(on[1])}, func(c Crossing) bool {
		at := func(part float64) Station {
			share := on[0] + (on[1]-on[0])*(c.From+(c.To-c.From)*part)
			return Station{share, g.Bilinear(s.At(share))}
		}
		for _, part := range g.divide(c, tolerance) {
			stations = append(stations, at(part))
		}
		return true
	})
	if on[1] < 1 {
		stations = append(stations, Station{(1 + on[1]) / 2, math.NaN()})
	} else if last := len(stations) - 1; last > 0 {
		stations = stations[:last]
	}
	return append(stations, Station{1, g.Bilinear(s.B)})
}

// divide returns where a profile needs stations in a patch, as rising shares of the crossing that end with 1.
func (g *Grid) divide(c Crossing, tolerance float64) []float64 {
	const besideNoData, most, step = 32, 256, 1e-3
	// Across a patch the value follows a parabola, which leaves its chord by a quarter of bow.
	twist := g.At(c.Column, c.Row) - g.At(c.Column+1, c.Row) - g.At(c.Column, c.Row+1) + g.At(c.Column+1, c.Row+1)
	change := c.Leave.Minus(c.Enter)
	bow, count := math.Abs(twist*change.X*change.Y), float64(besideNoData)
	if !math.IsNaN(bow) {
		count = min(1+math.Floor(math.Sqrt(bow/(4*max(tolerance, 1e-9)))), most)
	}
	var parts []float64
	for part := 1.0; part <= count; part++ {
		parts = append(parts, part/count)
	}
	if rim := c.Column < 0 || c.Row < 0 || c.Column >= g.Columns-1 || c.Row >= g.Rows-1; rim || math.IsNaN(bow) {
		// The data end where a cell does, half way across the patch.
		for _, middle := range [2]float64{(0.5 - c.Enter.X) / change.X, (0.5 - c.Enter.Y) / change.Y} {
			if middle > step && middle < 1-step {
				parts = append(parts, middle-step, middle+step)
			}
		}
		slices.Sort(parts)
	}
	return parts
}
