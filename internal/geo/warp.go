package geo

import "math"

// warp takes a window of the plane to a raster's cells. Converting each point between coordinate
// systems is too slow, so it interpolates between the knots of a square lattice.
type warp struct {
	window Box
	// side is the number of squares each way, and perUnit that in one unit of the plane.
	side    int
	perUnit Point
	knots   []Point
	// straight is the longest segment that counts as straight on the raster.
	straight float64
}

// How far, in cells, a warp may stray: what it aims at, and what it settles for.
const (
	warpAim   = 1e-4
	warpLimit = 0.01
)

// NewWarped returns a Grid without values over a window of the plane, and the first column and row of the raster
// that it takes. Locate must move points in place to where they lie on the raster, in cells from the centre of its first.
// The Grid is nil if the raster does not lie smoothly on the window, as round a pole, or not on it at all.
func NewWarped(window Box, columns, rows int, locate func([]Point) error) (g *Grid, firstColumn, firstRow int, err error) {
	w, stray := &warp{window: window}, math.Inf(1)
	for _, side := range []int{8, 64, 256} {
		if stray, err = w.fit(side, locate); err != nil || stray <= warpAim {
			break
		}
	}
	if err != nil || !(stray <= warpLimit) {
		return nil, 0, 0, err
	}
	reach := Bounds(w.knots)
	first := Point{max(0, math.Floor(reach.Min.X)-1), max(0, math.Floor(reach.Min.Y)-1)}
	last := Point{min(float64(columns-1), math.Ceil(reach.Max.X)+1), min(float64(rows-1), math.Ceil(reach.Max.Y)+1)}
	if first.X > last.X || first.Y > last.Y {
		return nil, 0, 0, nil
	}
	for i := range w.knots {
		w.knots[i] = w.knots[i].Minus(first)
	}
	g = &Grid{Columns: int(last.X-first.X) + 1, Rows: int(last.Y-first.Y) + 1, warp: w}
	_, east, north := w.at(window.Centre())
	g.StepX, g.StepY = 1/math.Hypot(east.X, north.X), 1/math.Hypot(east.Y, north.Y)
	// A line strays from its chord with the square of its length, and stray is that over one square.
	square := window.Diagonal() / float64(w.side) / math.Sqrt2
	w.straight = max(square*math.Sqrt(warpAim/stray), 2*math.Hypot(g.StepX, g.StepY))
	return g, int(first.X), int(first.Y), nil
}

// fit lays out the knots, and returns how far interpolation strays in the middle of a square or of its sides.
func (w *warp) fit(side int, locate func([]Point) error) (stray float64, err error) {
	size, fine := w.window.Size(), 2*side+1
	place := func(i int) Point {
		return w.window.Min.Plus(Point{size.X * float64(i%fine), size.Y * float64(i/fine)}.Times(1 / float64(fine-1)))
	}
	cells := make([]Point, fine*fine)
	for i := range cells {
		cells[i] = place(i)
	}
	if err := locate(cells); err != nil {
		return 0, err
	}
	w.side, w.perUnit, w.knots = side, Point{float64(side) / size.X, float64(side) / size.Y}, nil
	for i, cell := range cells {
		if i%fine%2 == 0 && i/fine%2 == 0 {
			w.knots = append(w.knots, cell)
		}
	}
	for i, cell := range cells {
		stray = max(stray, w.locate(place(i)).Distance(cell))
	}
	// The twist of a square is interpolated truly, but bends a diagonal line all the same.
	for i := range side * side {
		k := w.knots[i/side*(side+1)+i%side:]
		stray = max(stray, k[0].Plus(k[side+2]).Distance(k[1].Plus(k[side+1]))/4)
	}
	return stray, nil
}

func (w *warp) locate(p Point) Point {
	cell, _, _ := w.at(p)
	return cell
}

// at returns where p lies in cells, and how that changes with X and with Y. Beyond the window it extrapolates.
func (w *warp) at(p Point) (cell, east, north Point) {
	x, y := (p.X-w.window.Min.X)*w.perUnit.X, (p.Y-w.window.Min.Y)*w.perUnit.Y
	column, row := max(0, min(w.side-1, int(x))), max(0, min(w.side-1, int(y)))
	u, v := x-float64(column), y-float64(row)
	k := w.knots[row*(w.side+1)+column:]
	low, high := k[0].Towards(k[1], u), k[w.side+1].Towards(k[w.side+2], u)
	east = k[1].Minus(k[0]).Towards(k[w.side+2].Minus(k[w.side+1]), v).Times(w.perUnit.X)
	return low.Towards(high, v), east, high.Minus(low).Times(w.perUnit.Y)
}

// place reverses locate by Newton's method.
func (w *warp) place(cell Point) Point {
	p := w.window.Centre()
	for range 12 {
		at, east, north := w.at(p)
		miss := cell.Minus(at)
		if p = p.Plus(Point{miss.Cross(north), east.Cross(miss)}.Times(1 / east.Cross(north))); miss.Dot(miss) < 1e-12 {
			break
		}
	}
	return p
}
