package ground

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
)

// Ability is what a robot makes of slopes.
type Ability struct {
	// MaxSlope is the steepest ground that it takes, in degrees; 0 for any.
	MaxSlope float64
	// RollingResistance makes a metre of climb cost 1/RollingResistance metres of flat ground. It must be positive.
	RollingResistance float64
}

// surface is the ground as one robot finds it: bilinear on each patch, the rectangle between four cells' centres.
type surface struct {
	grid *geo.Grid
	// heights has a ring of copies around the grid, so that patches cover its outer half cells.
	heights       []float32
	columns, rows int
	// open is indexed like the height at a patch's low corner. It marks those with four heights and no part too steep.
	open []bool
	// grade is the steepest rise over run, and climb the cost of a metre up.
	grade, climb float64
	// level says that there is no map. The ground is then level and open everywhere, also beyond the grid.
	level bool
}

// newSurface returns a surface whose rows have yet to be marked open.
func newSurface(g *geo.Grid, ability Ability) *surface {
	s := &surface{grid: g, columns: g.Columns + 2, rows: g.Rows + 2, grade: math.MaxFloat32, climb: 1 / ability.RollingResistance}
	if ability.MaxSlope > 0 && ability.MaxSlope < 90 {
		s.grade = math.Tan(ability.MaxSlope * math.Pi / 180)
	}
	s.heights, s.open = make([]float32, s.columns*s.rows), make([]bool, s.columns*s.rows)
	for row := range s.rows {
		padded := s.heights[row*s.columns:][:s.columns]
		copy(padded[1:], g.Values[min(max(row-1, 0), g.Rows-1)*g.Columns:][:g.Columns])
		padded[0], padded[g.Columns+1] = padded[1], padded[g.Columns]
	}
	return s
}

// markOpen judges a row of patches. Those of a warped grid must also lie wholly in its window.
func (s *surface) markOpen(row int) {
	const stretch = 8 // patches over which a warp barely changes
	inner := s.grid.Bounds().Grown(-math.Hypot(s.grid.StepX, s.grid.StepY))
	inWindow := func(column int) bool {
		return !s.grid.Warped() || inner.Contains(s.fromGrid(geo.Point{X: float64(column) + 0.5, Y: float64(row) + 0.5}))
	}
	for first := 0; first < s.columns-1; first += stretch {
		last := min(first+stretch, s.columns-1) - 1
		across, up := s.grid.Gradients(geo.Point{X: float64(first+last-1) / 2, Y: float64(row) - 0.5})
		all := inWindow(first) && inWindow(last)
		for column := first; column <= last; column++ {
			s.open[row*s.columns+column] = s.judged(column, row).steepness(across, up) <= s.grade*s.grade && (all || inWindow(column))
		}
	}
}

// patch is the heights at the corners of a patch: first along its low row, then along its high one.
type patch struct{ a, b, c, d float64 }

func (s *surface) patchAt(at int) patch {
	low, high := s.heights[at:][:2], s.heights[at+s.columns:][:2]
	return patch{float64(low[0]), float64(low[1]), float64(high[0]), float64(high[1])}
}

// index returns where a patch of the grid is in open, or -1 if it is off the map.
func (s *surface) index(column, row int) int {
	if uint(column+1) >= uint(s.columns-1) || uint(row+1) >= uint(s.rows-1) {
		return -1
	}
	return (row+1)*s.columns + column + 1
}

// judged returns the patch that says whether one is open. The ring of copies is judged by the patches inside it.
func (s *surface) judged(column, row int) patch {
	return s.patchAt(max(1, min(row, s.rows-3))*s.columns + max(1, min(column, s.columns-3)))
}

// height returns the height at a place that runs from 0 to 1 each way.
func (p patch) height(at geo.Point) float64 {
	low, high := p.a+at.X*(p.b-p.a), p.c+at.X*(p.d-p.c)
	return low + at.Y*(high-low)
}

// steepness returns the square of the largest gradient, which is at a corner, or NaN where a height is missing.
// Across and up are the gradients of the column and the row on the plane.
func (p patch) steepness(across, up geo.Point) float64 {
	square := func(x, y float64) float64 {
		gradient := across.Times(x).Plus(up.Times(y))
		return gradient.Dot(gradient)
	}
	return max(square(p.b-p.a, p.c-p.a), square(p.b-p.a, p.d-p.b), square(p.d-p.c, p.c-p.a), square(p.d-p.c, p.d-p.b))
}

// steepness returns that of the patch under a point of the map.
func (s *surface) steepness(p geo.Point) float64 {
	at := s.toGrid(p)
	return s.judged(int(at.X), int(at.Y)).steepness(s.grid.Gradients(s.grid.Locate(p)))
}

// toGrid returns where p lies among the heights, ring included.
func (s *surface) toGrid(p geo.Point) geo.Point { return s.grid.Locate(p).Plus(geo.Point{X: 1, Y: 1}) }

func (s *surface) fromGrid(at geo.Point) geo.Point {
	return s.grid.Place(at.Minus(geo.Point{X: 1, Y: 1}))
}

// onMap returns the nearest place among the heights that is on a cell.
func (s *surface) onMap(at geo.Point) geo.Point {
	return geo.Point{X: max(0.5, min(at.X, float64(s.columns)-1.5)), Y: max(0.5, min(at.Y, float64(s.rows)-1.5))}
}

// patchUnder returns the index of the patch under a place among the heights.
func (s *surface) patchUnder(at geo.Point) int { return int(at.Y)*s.columns + int(at.X) }

func (s *surface) covers(p geo.Point) bool { return s.level || s.grid.Covers(p) }

// height returns the height at p. Next to nodata it is the mean of the cells that have one, by their weights. Off the map it is NaN.
func (s *surface) height(p geo.Point) float64 {
	if !s.covers(p) {
		return math.NaN()
	}
	return s.grid.Interpolate(s.grid.Locate(p))
}

// profile returns line with points added where the ground leaves the chord by more than tolerance.
func (s *surface) profile(line []geo.Point, tolerance float64) []geo.Point {
	offChord := func(p, first, last geo.Point) float64 {
		return math.Abs(geo.Segment{A: first, B: last}.Side(p)) / (last.X - first.X)
	}
	profile := slices.Clone(line[:1])
	for i, b := range line[1:] {
		piece := geo.Segment{A: line[i], B: b}
		samples := []geo.Point{{Y: s.height(piece.A)}} // the share of the way, and the height
		s.grid.Patches(piece, func(c geo.Crossing) bool {
			samples = append(samples, geo.Point{X: c.To, Y: s.patchAt(max(0, s.index(c.Column, c.Row))).height(c.Leave)})
			return true
		})
		kept := geo.Simplify(samples, tolerance, offChord)
		for j := 1; j < len(kept)-1; j++ {
			profile = append(profile, piece.At(kept[j].X))
		}
		profile = append(profile, b)
	}
	return profile
}

// levelGrid returns level ground for a lattice: over the area and the roads, or else well round the sites.
func (l *Land) levelGrid() *geo.Grid {
	const cells = 250 * 250
	window := geo.Bounds(l.places)
	if window = window.Grown(window.Diagonal() / 2); l.zones.hasArea() {
		window = l.zones.bounds()
	}
	window = window.Grown(max(window.Diagonal()/100, l.samePlace(), 1e-9))
	size := window.Size()
	step := math.Sqrt(size.X * size.Y / cells)
	g := &geo.Grid{Origin: window.Min, StepX: step, StepY: step, Columns: int(size.X/step) + 2, Rows: int(size.Y/step) + 2}
	g.Values = make([]float32, g.Columns*g.Rows)
	return g
}
