package ground

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
)

// Resistance multiplies the cost of ground by positive factors, and by 1 where it gives none.
type Resistance struct {
	// Zones have the Factors. Where they overlap, the last counts.
	Zones   []geo.Polygon
	Factors []float64
	// Cells, unless nil, replaces them.
	Cells *geo.Grid
}

// resistanceMap is a Resistance, relative to the middle of the sites.
type resistanceMap struct {
	Resistance
	outline outline
}

func (l *Land) newResistanceMap(r Resistance) *resistanceMap {
	if r.Cells != nil {
		r.Cells = r.Cells.Shifted(l.origin)
	}
	r.Zones = l.shifted(r.Zones)
	return &resistanceMap{r, newOutline(r.Zones)}
}

func (c *resistanceMap) leastFactor() float64 {
	least := slices.Min(append([]float64{1}, c.Factors...))
	if c.Cells != nil {
		for _, factor := range c.Cells.Values {
			if float64(factor) < least {
				least = float64(factor)
			}
		}
	}
	return least
}

func (c *resistanceMap) zoneFactor(p geo.Point) float64 {
	if zone := c.outline.Find(p); zone >= 0 {
		return c.Factors[zone]
	}
	return 1
}

// cross costs each stretch that has one factor on the ground.
func (c *resistanceMap) cross(s geo.Segment, onGround groundCrossing) (total span, open bool) {
	begin, current := 0.0, math.NaN()
	open = true
	finish := func(end geo.Point) {
		part, passable := onGround(s.At(begin), end)
		total, open = total.plus(span{current * part.there, current * part.back, part.length}), open && passable
	}
	c.eachStretch(s, func(from, factor float64) {
		if from > 0 && factor != current && open {
			finish(s.At(from))
			begin = from
		}
		current = factor
	})
	finish(s.B)
	return total, open
}

// eachStretch visits the shares of the way at which the factor may change, from 0 on, with the factor after each.
func (c *resistanceMap) eachStretch(s geo.Segment, visit func(from, factor float64)) {
	if c.Cells != nil {
		eachCell(c.Cells, s, func(from, _ float64, index int) {
			if index < 0 || math.IsNaN(float64(c.Cells.Values[index])) {
				visit(from, 1)
			} else {
				visit(from, float64(c.Cells.Values[index]))
			}
		})
		return
	}
	cuts := append(make([]float64, 0, 8), 0, 1)
	c.outline.Along(s, func(side geo.Segment) bool {
		if from, to := side.Side(s.A), side.Side(s.B); from != to {
			cuts = append(cuts, max(0, min(1, from/(from-to))))
		}
		return true
	})
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	for i, to := range cuts[1:] {
		visit(cuts[i], c.zoneFactor(s.At((cuts[i]+to)/2)))
	}
}

// guides returns lines along the zones' outlines within a window, just on the cheaper side, with points at most spacing apart.
// They let a search find a track that is narrower than its lattice.
func (c *resistanceMap) guides(window geo.Box, spacing, offset float64) [][]geo.Point {
	var lines [][]geo.Point
	for _, ring := range slices.Concat(c.Zones...) {
		var line []geo.Point
		for _, side := range geo.Sides(geo.Polygon{ring}) {
			on := side.Within(window)
			if on[0] == on[1] {
				continue
			}
			out := side.Direction().Left().Times(offset)
			side = side.Part(on)
			if c.zoneFactor(side.At(0.5).Plus(out)) > c.zoneFactor(side.At(0.5).Minus(out)) {
				out = out.Times(-1)
			}
			parts := max(1, math.Ceil(side.Length()/spacing))
			for part := 0.0; part <= parts; part++ {
				line = append(line, side.At(part/parts).Plus(out))
			}
		}
		if line != nil {
			lines = append(lines, append(line, line[0]))
		}
	}
	return lines
}
