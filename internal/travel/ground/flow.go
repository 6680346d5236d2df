package ground

import (
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
)

// Flow is a current or a wind, as a vehicle meets it.
type Flow struct {
	// Speed is the vehicle's own, through the water or air.
	Speed   float64
	Uniform geo.Point
	// East and North, unless nil, replace Uniform. They have the same cells, and where those have no data nothing flows.
	East, North *geo.Grid
}

// throughFlow returns how far a vehicle goes through the water or air to make the given way over the ground, heading
// so as to stay on its line. Drift is the flow as a share of the vehicle's speed. It returns +Inf if no heading does that.
//
// The result is convex in way, so in a uniform flow no detour is quicker than the straight line.
func throughFlow(way, drift geo.Point) float64 {
	squared := way.Dot(way)
	if drift == (geo.Point{}) || squared == 0 {
		return math.Sqrt(squared)
	}
	across := drift.Cross(way)
	if headway := drift.Dot(way) + math.Sqrt(squared-across*across); headway > 1e-9*math.Sqrt(squared) {
		return squared / headway
	}
	return math.Inf(1)
}

// flowField is a Flow of cells, relative to the middle of the sites.
type flowField struct {
	east, north *geo.Grid
	speed       float64
}

func (f *flowField) drift(index int) geo.Point {
	if drift := (geo.Point{X: float64(f.east.Values[index]), Y: float64(f.north.Values[index])}); !math.IsNaN(drift.X + drift.Y) {
		return drift.Times(1 / f.speed)
	}
	return geo.Point{}
}

func (f *flowField) leastFactor() float64 {
	fastest := 0.0
	for i := range f.east.Values {
		fastest = max(fastest, f.drift(i).Length())
	}
	return 1 / (1 + fastest)
}

func (f *flowField) cross(s geo.Segment, _ groundCrossing) (span, bool) {
	way, total := s.B.Minus(s.A), span{length: s.Length()}
	eachCell(f.east, s, func(from, to float64, index int) {
		var drift geo.Point
		if index >= 0 {
			drift = f.drift(index)
		}
		total.there += (to - from) * throughFlow(way, drift)
		total.back += (to - from) * throughFlow(way, drift.Times(-1))
	})
	return total, true
}

// eachCell visits all of s in order, as shares of the way and the index of the cell there, which is -1 off the grid.
func eachCell(g *geo.Grid, s geo.Segment, visit func(from, to float64, index int)) {
	on, done := s.Within(g.Bounds()), 0.0
	g.Cells(s.Part(on), func(c geo.Crossing) bool {
		if c.Column < 0 || c.Row < 0 || c.Column >= g.Columns || c.Row >= g.Rows {
			return true
		}
		from, to := on[0]+c.From*(on[1]-on[0]), on[0]+c.To*(on[1]-on[0])
		if from > done+geo.Sliver {
			visit(done, from, -1)
			done = from
		}
		visit(done, to, c.Row*g.Columns+c.Column)
		done = to
		return true
	})
	if done < 1-geo.Sliver {
		visit(done, 1, -1)
	}
}
