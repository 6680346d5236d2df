package geo

import (
	"math"
	"slices"
)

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
	g.Patches(s.Part(on), func(c Crossing) bool {
		for _, part := range g.divide(c, tolerance) {
			share := on[0] + (on[1]-on[0])*(c.From+(c.To-c.From)*part)
			stations = append(stations, Station{share, g.Bilinear(s.At(share))})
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
