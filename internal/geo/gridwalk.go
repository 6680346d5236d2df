package geo

import "math"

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
