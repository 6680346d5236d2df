package ground

import (
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/parallel"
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
	// heights has a ring of copies around the map, so that patches cover its outer half cells.
	heights       []float32
	columns, rows int
	// open is indexed like the height at a patch's low corner. It marks those with four heights and no part too steep.
	open []bool
	// origin is where the first height lies, and step the size of a patch.
	origin, step geo.Point
	bounds       geo.Box
	// grade is the steepest rise over run, and climb the cost of a metre up.
	grade, climb float64
}

func newSurface(ctx context.Context, e *geo.Grid, origin geo.Point, ability Ability) (*surface, error) {
	step := geo.Point{X: e.StepX, Y: e.StepY}
	s := &surface{
		columns: e.Columns + 2, rows: e.Rows + 2, step: step,
		origin: geo.Point{X: e.Origin.X, Y: e.Origin.Y}.Minus(origin).Minus(step),
		grade:  math.MaxFloat32, climb: 1 / ability.RollingResistance,
	}
	if ability.MaxSlope > 0 && ability.MaxSlope < 90 {
		s.grade = math.Tan(ability.MaxSlope * math.Pi / 180)
	}
	s.bounds = geo.Box{Min: s.fromGrid(0.5, 0.5), Max: s.fromGrid(float64(s.columns)-1.5, float64(s.rows)-1.5)}.Grown(sliver * step.X)
	s.heights, s.open = make([]float32, s.columns*s.rows), make([]bool, s.columns*s.rows)
	for row := range s.rows {
		padded := s.heights[row*s.columns:][:s.columns]
		copy(padded[1:], e.Values[min(max(row-1, 0), e.Rows-1)*e.Columns:][:e.Columns])
		padded[0], padded[e.Columns+1] = padded[1], padded[e.Columns]
	}
	return s, parallel.For(ctx, s.rows-1, func(row int) {
		for column := range s.columns - 1 {
			s.open[row*s.columns+column] = s.steepness(column, row) <= s.grade*s.grade
		}
	})
}

// sliver is the share of a cell that rounding may take for nothing.
const sliver = 1e-7

// steepness returns the square of the largest gradient on a patch, or NaN where a height is missing.
// The ring of copies is judged by the patches inside it.
func (s *surface) steepness(column, row int) float64 {
	at := max(1, min(row, s.rows-3))*s.columns + max(1, min(column, s.columns-3))
	a, b, c, d := s.heights[at], s.heights[at+1], s.heights[at+s.columns], s.heights[at+s.columns+1]
	dx := max(math.Abs(float64(b-a)), math.Abs(float64(d-c))) / s.step.X
	dy := max(math.Abs(float64(c-a)), math.Abs(float64(d-b))) / s.step.Y
	return dx*dx + dy*dy
}

func (s *surface) toGrid(p geo.Point) (x, y float64) {
	return (p.X - s.origin.X) / s.step.X, (p.Y - s.origin.Y) / s.step.Y
}

func (s *surface) fromGrid(x, y float64) geo.Point {
	return s.origin.Plus(geo.Point{X: x * s.step.X, Y: y * s.step.Y})
}

// within returns the height at (u, v), each from 0 to 1, of the patch at an index.
func (s *surface) within(at int, u, v float64) float64 {
	a, b := float64(s.heights[at]), float64(s.heights[at+1])
	c, d := float64(s.heights[at+s.columns]), float64(s.heights[at+s.columns+1])
	low, high := a+u*(b-a), c+u*(d-c)
	return low + v*(high-low)
}

// height returns the height at p. Next to nodata it is the mean of the cells that have one, by their weights. Off the map it is NaN.
func (s *surface) height(p geo.Point) float64 {
	if !s.bounds.Contains(p) {
		return math.NaN()
	}
	x, y := s.toGrid(p)
	var sum, weights float64
	for corner := range 4 {
		column, row := int(x)+corner%2, int(y)+corner/2
		if height := float64(s.heights[row*s.columns+column]); !math.IsNaN(height) {
			weight := (1 - math.Abs(x-float64(column))) * (1 - math.Abs(y-float64(row)))
			sum, weights = sum+weight*height, weights+weight
		}
	}
	return sum / weights
}

// span is what a line costs in each direction, and its length along the ground.
type span struct{ there, back, length float64 }

func (s span) plus(t span) span { return span{s.there + t.there, s.back + t.back, s.length + t.length} }
func (s span) reversed() span   { return span{s.back, s.there, s.length} }
func (s span) leg() travel.Leg  { return travel.Leg{Cost: s.there, Length: s.length} }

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
func meanAboveZero(middle, spread float64) float64 {
	if size := math.Abs(middle); size >= spread {
		return (middle + size) * 0.5
	}
	return (middle + spread) * (middle + spread) / (4 * spread)
}

// cross returns the span of the straight line from a to b, if every patch on the way is open.
func (s *surface) cross(a, b geo.Point) (span, bool) {
	// One order for both directions makes them agree to the last bit.
	if b.Before(a) {
		total, open := s.trace(b, a, nil)
		return total.reversed(), open
	}
	return s.trace(a, b, nil)
}

// trace is cross in one order. It tells visit, unless nil, the share of the way and the height as it leaves each patch.
func (s *surface) trace(a, b geo.Point, visit func(share, height float64)) (span, bool) {
	if !s.bounds.Contains(a) || !s.bounds.Contains(b) {
		return span{}, false
	}
	x, y := s.toGrid(a)
	dx, dy, run := (b.X-a.X)/s.step.X, (b.Y-a.Y)/s.step.Y, a.Distance(b)
	across, up := newAxis(x, dx), newAxis(y, dy)
	at, rowStride := int(y)*s.columns+int(x), int(up.stride)*s.columns
	// x and y are from here on relative to the current patch.
	x, y = x-math.Floor(x), y-math.Floor(y)
	negligible := sliver / max(math.Abs(dx), math.Abs(dy))
	var total span
	done, height, begun := 0.0, 0.0, false
	for {
		share := min(across.next, up.next, 1)
		if share-done > negligible {
			if !s.open[at] {
				return span{}, false
			}
			if !begun {
				height, begun = s.within(at, x+done*dx, y+done*dy), true
			}
			next := s.within(at, x+share*dx, y+share*dy)
			twist := s.heights[at] - s.heights[at+1] - (s.heights[at+s.columns] - s.heights[at+s.columns+1])
			part := share - done
			total = total.plus(s.arch(part*run, next-height, math.Abs(float64(twist)*dx*dy)*part*part))
			done, height = share, next
			if visit != nil {
				visit(share, height)
			}
		}
		switch {
		case share >= 1:
			return total, true
		case across.next < up.next:
			at, x, across.next = at+int(across.stride), x-across.stride, across.next+across.every
		default:
			at, y, up.next = at+rowStride, y-up.stride, up.next+up.every
		}
	}
}

// atLeast returns, from a few heights, what the straight line between two points on the map costs at least,
// there and back. It returns +Inf once that is known to be above enough, or the line to be closed.
func (s *surface) atLeast(a, b geo.Point, enough float64) float64 {
	const samples = 24
	run, height, last := a.Distance(b)/samples, s.height(a), s.height(b)
	roundTrip := func(run, rise float64) float64 {
		return run + math.Abs(rise)*s.climb + max(travel.LeastSlopeFactor*run, run-math.Abs(rise)*s.climb)
	}
	total := 0.0
	for i := 1.0; i <= samples; i++ {
		x, y := s.toGrid(geo.Segment{A: a, B: b}.At(i / samples))
		at := int(y)*s.columns + int(x)
		next := s.within(at, x-math.Floor(x), y-math.Floor(y))
		total, height = total+roundTrip(run, next-height), next
		if !s.open[at] || total+roundTrip((samples-i)*run, last-height) > enough {
			return math.Inf(1)
		}
	}
	return total
}

// axis follows a line's crossings of one family of grid lines, as shares of the way.
type axis struct{ next, every, stride float64 }

func newAxis(start, change float64) axis {
	inside := start - math.Floor(start)
	switch {
	case change > 0:
		return axis{(1 - inside) / change, 1 / change, 1}
	case change < 0:
		return axis{-inside / change, -1 / change, -1}
	}
	return axis{next: math.Inf(1)}
}

// profile returns line with points added where the ground leaves the chord by more than tolerance, by Douglas and Peucker's method.
func (s *surface) profile(line []geo.Point, tolerance float64) []geo.Point {
	profile := slices.Clone(line[:1])
	for i, b := range line[1:] {
		piece := geo.Segment{A: line[i], B: b}
		samples := []geo.Point{{0, s.height(piece.A)}} // the share of the way, and the height
		var keep func(first, last int)
		keep = func(first, last int) {
			chord, worst, furthest := geo.Segment{A: samples[first], B: samples[last]}, 0, tolerance
			for j := first + 1; j < last; j++ {
				if gap := math.Abs(chord.Side(samples[j])) / (chord.B.X - chord.A.X); gap > furthest {
					worst, furthest = j, gap
				}
			}
			if worst > 0 {
				keep(first, worst)
				profile = append(profile, piece.At(samples[worst].X))
				keep(worst, last)
			}
		}
		if _, open := s.trace(piece.A, b, func(share, height float64) { samples = append(samples, geo.Point{X: share, Y: height}) }); open {
			keep(0, len(samples)-1)
		}
		profile = append(profile, b)
	}
	return profile
}
