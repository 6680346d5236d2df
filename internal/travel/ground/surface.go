package ground

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/travel"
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
		return !s.grid.Warped() || inner.Contains(s.fromGrid(float64(column)+0.5, float64(row)+0.5))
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

// judged returns the patch that says whether one is open. The ring of copies is judged by the patches inside it.
func (s *surface) judged(column, row int) patch {
	return s.patchAt(max(1, min(row, s.rows-3))*s.columns + max(1, min(column, s.columns-3)))
}

// height returns the height at a place that runs from 0 to 1 each way.
func (p patch) height(at geo.Point) float64 {
	low, high := p.a+at.X*(p.b-p.a), p.c+at.X*(p.d-p.c)
	return low + at.Y*(high-low)
}

// bow returns the term in t² of the height along a crossing, as t runs from 0 to 1.
func (p patch) bow(c geo.Crossing) float64 {
	return (p.a - p.b - p.c + p.d) * (c.Leave.X - c.Enter.X) * (c.Leave.Y - c.Enter.Y)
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
	x, y := s.toGrid(p)
	return s.judged(int(x), int(y)).steepness(s.grid.Gradients(s.grid.Locate(p)))
}

// toGrid returns where p lies among the heights, ring included.
func (s *surface) toGrid(p geo.Point) (x, y float64) {
	cell := s.grid.Locate(p)
	return cell.X + 1, cell.Y + 1
}

func (s *surface) fromGrid(x, y float64) geo.Point {
	return s.grid.Place(geo.Point{X: x - 1, Y: y - 1})
}

// onMap returns the place of the grid that is nearest to (x, y) and on a cell.
func (s *surface) onMap(x, y float64) (float64, float64) {
	return max(0.5, min(x, float64(s.columns)-1.5)), max(0.5, min(y, float64(s.rows)-1.5))
}

func (s *surface) covers(p geo.Point) bool { return s.level || s.grid.Covers(p) }

// height returns the height at p. Next to nodata it is the mean of the cells that have one, by their weights. Off the map it is NaN.
func (s *surface) height(p geo.Point) float64 {
	if !s.covers(p) {
		return math.NaN()
	}
	return s.grid.Interpolate(s.grid.Locate(p))
}

// span is what a line costs in each direction, and its length along the ground.
type span struct{ there, back, length float64 }

func (s span) plus(t span) span { return span{s.there + t.there, s.back + t.back, s.length + t.length} }
func (s span) reversed() span   { return span{s.back, s.there, s.length} }

// incline returns the span of an even slope.
func (s *surface) incline(run, rise float64) span {
	least, climb := travel.LeastSlopeFactor*run, rise*s.climb
	return span{max(least, run+climb), max(least, run-climb), math.Sqrt(run*run + rise*rise)}
}

// arch returns the span of a parabola whose grade runs evenly between (rise - bow) / run and (rise + bow) / run.
func (s *surface) arch(run, rise, bow float64) span {
	least, climb, spread := travel.LeastSlopeFactor*run, rise*s.climb, bow*s.climb
	return span{
		least + meanAboveZero(run-least+climb, spread), least + meanAboveZero(run-least-climb, spread),
		math.Sqrt(run*run + rise*rise + bow*bow*(1.0/3)),
	}
}

// meanAboveZero returns the mean of max(0, x) as x runs from middle - spread to middle + spread.
// It has no branch, since on rough ground the processor could not guess one.
func meanAboveZero(middle, spread float64) float64 {
	size := math.Abs(middle)
	over := spread - size + math.Abs(spread-size)
	return (middle+size)*0.5 + over*over/(16*spread+1e-300)
}

// cross returns the span of the straight line from a to b, if every patch on the way is open.
func (s *surface) cross(a, b geo.Point) (total span, open bool) {
	run := a.Distance(b)
	if s.level {
		return s.incline(run, 0), true
	}
	open = s.grid.Covers(a) && s.grid.Covers(b) && s.grid.Pieces(geo.Segment{A: a, B: b}, func(a, b geo.Point, _, size float64) bool {
		part, open := s.crossCells(a, b.Minus(a), size*run)
		total = total.plus(part)
		return open
	})
	return total, open
}

// crossCells is cross for a line that is given in cells. Most of the time of a search is spent here, so it takes
// the walk of geo.Grid.Patches into its own loop.
func (s *surface) crossCells(start, change geo.Point, run float64) (span, bool) {
	column, row, across, up := geo.NewAxes(start, change)
	if s.index(column, row) < 0 || s.index(int(math.Floor(start.X+change.X)), int(math.Floor(start.Y+change.Y))) < 0 {
		return span{}, false
	}
	var there, back, length float64
	for done := int64(0); done < geo.Whole; {
		share := min(across.Next, up.Next, geo.Whole)
		if at := (row+1)*s.columns + column + 1; share-done > across.Negligible {
			if !s.open[at] {
				return span{}, false
			}
			low, high := s.heights[at:at+2], s.heights[at+s.columns:at+s.columns+2]
			east, north := float64(low[1]-low[0]), float64(high[0]-low[0])
			twist := float64(high[1]-high[0]) - east
			part, middle := float64(share-done)/geo.Whole, float64(share+done)/(2*geo.Whole)
			x, y := start.X+middle*change.X-float64(column), start.Y+middle*change.Y-float64(row)
			rise, bow := part*(change.X*(east+twist*y)+change.Y*(north+twist*x)), math.Abs(twist*change.X*change.Y)*part*part
			step, climb := part*run, rise*s.climb
			there += meanAboveZero((1-travel.LeastSlopeFactor)*step+climb, bow*s.climb)
			back += meanAboveZero((1-travel.LeastSlopeFactor)*step-climb, bow*s.climb)
			length += math.Sqrt(step*step + rise*rise + bow*bow*(1.0/3))
		}
		sideways := (across.Next - up.Next) >> 63 // all ones if the next crossing is of a column
		column, across.Next = column+across.Stride&int(sideways), across.Next+across.Every&sideways
		row, up.Next, done = row+up.Stride&^int(sideways), up.Next+up.Every&^sideways, share
	}
	return span{there + travel.LeastSlopeFactor*run, back + travel.LeastSlopeFactor*run, length}, true
}

// index returns where a patch of the grid is in open, or -1 if it is off the map.
func (s *surface) index(column, row int) int {
	if uint(column+1) >= uint(s.columns-1) || uint(row+1) >= uint(s.rows-1) {
		return -1
	}
	return (row+1)*s.columns + column + 1
}

// graze is cross for a line that has been saved. Rounding may have moved it a little into a closed patch.
func (s *surface) graze(a, b geo.Point) (total span, open bool) {
	const depth = 0.002 // in cells
	if total, open = s.cross(a, b); open {
		return total, true
	}
	besideOpen := func(c geo.Crossing, at geo.Point) bool {
		for corner := range 4 {
			column, row := math.Floor(at.X+depth*float64(corner%2*2-1)), math.Floor(at.Y+depth*float64(corner/2*2-1))
			if near := s.index(c.Column+int(column), c.Row+int(row)); near >= 0 && s.open[near] {
				return true
			}
		}
		return false
	}
	line, bounds := geo.Segment{A: a, B: b}, s.grid.Bounds().Grown(depth*s.grid.StepX)
	total = span{}
	open = bounds.Contains(a) && bounds.Contains(b) && s.grid.Patches(line, func(c geo.Crossing) bool {
		run := (c.To - c.From) * line.Length()
		if at := s.index(c.Column, c.Row); at >= 0 && s.open[at] {
			p := s.patchAt(at)
			total = total.plus(s.arch(run, p.height(c.Leave)-p.height(c.Enter), math.Abs(p.bow(c))))
			return true
		}
		corner := geo.Point{X: float64(c.Column), Y: float64(c.Row)}
		rise := s.grid.Interpolate(corner.Plus(c.Leave)) - s.grid.Interpolate(corner.Plus(c.Enter))
		total = total.plus(s.incline(run, rise))
		return !math.IsNaN(rise) && besideOpen(c, c.Enter) && besideOpen(c, c.Leave) && besideOpen(c, c.Enter.Towards(c.Leave, 0.5))
	})
	return total, open
}

// atLeast returns, from a few heights, what the straight line between two points on the map costs at least,
// there and back. It returns +Inf once that is known to be above enough, or the line to be closed.
func (s *surface) atLeast(a, b geo.Point, enough float64) float64 {
	const samples = 24
	if s.level {
		return 2 * a.Distance(b)
	}
	run, height, last := a.Distance(b)/samples, s.height(a), s.height(b)
	roundTrip := func(run, rise float64) float64 {
		return run + math.Abs(rise)*s.climb + max(travel.LeastSlopeFactor*run, run-math.Abs(rise)*s.climb)
	}
	total := 0.0
	for i := 1.0; i <= samples; i++ {
		x, y := s.onMap(s.toGrid(a.Towards(b, i/samples)))
		at := int(y)*s.columns + int(x)
		next := s.patchAt(at).height(geo.Point{X: x - math.Floor(x), Y: y - math.Floor(y)})
		total, height = total+roundTrip(run, next-height), next
		if !s.open[at] || total+roundTrip((samples-i)*run, last-height) > enough {
			return math.Inf(1)
		}
	}
	return total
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
	window := geo.Bounds(nil)
	for site := range l.sites {
		window = window.With(l.place(site))
	}
	if window = window.Grown(window.Diagonal() / 2); len(l.zones.area.Segments) > 0 {
		window = l.zones.bounds()
	}
	window = window.Grown(max(window.Diagonal()/100, l.samePlace(), 1e-9))
	size := window.Size()
	step := math.Sqrt(size.X * size.Y / cells)
	g := &geo.Grid{Origin: window.Min, StepX: step, StepY: step, Columns: int(size.X/step) + 2, Rows: int(size.Y/step) + 2}
	g.Values = make([]float32, g.Columns*g.Rows)
	return g
}
