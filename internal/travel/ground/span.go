package ground

import (
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/travel"
)

// span is what a line costs in each direction, and its length along the ground.
type span struct{ there, back, length float64 }

func (s span) plus(t span) span { return span{s.there + t.there, s.back + t.back, s.length + t.length} }
func (s span) reversed() span   { return span{s.back, s.there, s.length} }

// incline returns the span of an even slope.
func (s *surface) incline(run, rise float64) span {
	least, climb := travel.LeastSlopeFactor*run, rise*s.climb
	return span{max(least, run+climb), max(least, run-climb), math.Sqrt(run*run + rise*rise)}
}

// arch returns the span of a crossing of a patch. Its height is a parabola, whose grade runs evenly
// between (rise - bow) / run and (rise + bow) / run.
func (s *surface) arch(run float64, p patch, c geo.Crossing) span {
	rise, bow := p.height(c.Leave)-p.height(c.Enter), math.Abs((p.a-p.b-p.c+p.d)*(c.Leave.X-c.Enter.X)*(c.Leave.Y-c.Enter.Y))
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
// the walk of geo.Grid.Patches, and arch, into its own loop.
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
			total = total.plus(s.arch(run, s.patchAt(at), c))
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
		p := s.onMap(s.toGrid(a.Towards(b, i/samples)))
		at := s.patchUnder(p)
		next := s.patchAt(at).height(geo.Point{X: p.X - math.Floor(p.X), Y: p.Y - math.Floor(p.Y)})
		total, height = total+roundTrip(run, next-height), next
		if !s.open[at] || total+roundTrip((samples-i)*run, last-height) > enough {
			return math.Inf(1)
		}
	}
	return total
}

// sample returns the span of a way in that leaves the open patches, from the heights that it has, unless it meets steep ground.
func (s *surface) sample(a, b geo.Point) (total span, gentle bool) {
	way := geo.Segment{A: a, B: b}
	const perCell, mostSamples = 4, 1e5
	cells := way.Length() / min(s.grid.StepX, s.grid.StepY)
	if cells < 1e-3 {
		return s.incline(way.Length(), 0), true
	}
	samples, height := min(math.Ceil(perCell*cells), mostSamples), s.height(way.A)
	for i := 1.0; i <= samples; i++ {
		if middle := way.At((i - 0.5) / samples); s.covers(middle) && s.steepness(middle) > s.grade*s.grade {
			return span{}, false
		}
		rise, next := 0.0, s.height(way.At(i/samples))
		if !math.IsNaN(next - height) {
			rise = next - height
		}
		if !math.IsNaN(next) {
			height = next
		}
		total = total.plus(s.incline(way.Length()/samples, rise))
	}
	return total, true
}
