package planmap

import (
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
)

// grid holds a value at evenly spaced places of the map, row by row. NaN is no value.
type grid struct {
	origin, step  geo.Point
	columns, rows int
	values        []float64
}

// newGrid covers a box with about so many values, corners included.
func newGrid(over geo.Box, values float64) grid {
	size := over.Size()
	spacing := math.Sqrt(size.X * size.Y / values)
	g := grid{origin: over.Min, columns: int(size.X/spacing) + 2, rows: int(size.Y/spacing) + 2}
	g.step = xy(size.X/float64(g.columns-1), size.Y/float64(g.rows-1))
	return g
}

func (g *grid) place(column, row int) geo.Point {
	return g.origin.Plus(xy(float64(column)*g.step.X, float64(row)*g.step.Y))
}

// places returns where each value lies.
func (g *grid) places() []geo.Point {
	places := make([]geo.Point, g.columns*g.rows)
	for i := range places {
		places[i] = g.place(i%g.columns, i/g.columns)
	}
	return places
}

func (g *grid) at(column, row int) float64 {
	if column < 0 || row < 0 || column >= g.columns || row >= g.rows {
		return math.NaN()
	}
	return g.values[row*g.columns+column]
}

// span returns the least and the greatest value; +Inf and -Inf without any.
func span(values []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, value := range values {
		if !math.IsNaN(value) {
			low, high = min(low, value), max(high, value)
		}
	}
	return low, high
}

// crossing is where a contour passes between two neighbouring places of a grid.
type crossing struct {
	at geo.Point
	// rim is set when the lower neighbour has no value, so that the contour follows the data's edge.
	rim bool
}

// contour returns the rings around the values at or above level, by marching squares.
// Holes wind the other way than outlines.
func (g *grid) contour(level float64) [][]crossing {
	// A side is named by its upper or left corner, twice over, plus 1 if it runs downwards.
	stride := g.columns + 2
	high := make([]bool, stride*(g.rows+2))
	for row := range g.rows {
		for column, value := range g.values[row*g.columns:][:g.columns] {
			high[(row+1)*stride+column+1] = value >= level
		}
	}
	next := map[int]int{}
	var starts []int
	for corner := range len(high) - stride - 1 {
		corners := [4]bool{high[corner], high[corner+1], high[corner+stride+1], high[corner+stride]}
		if corners[0] == corners[1] && corners[1] == corners[2] && corners[2] == corners[3] {
			continue
		}
		sides := [4]int{2 * corner, 2*(corner+1) + 1, 2 * (corner + stride), 2*corner + 1}
		for in := range 4 {
			if corners[in] || !corners[(in+1)%4] {
				continue
			}
			out := (in + 1) % 4
			for corners[(out+1)%4] {
				out = (out + 1) % 4
			}
			next[sides[in]], starts = sides[out], append(starts, sides[in])
		}
	}
	var rings [][]crossing
	for _, side := range starts {
		var ring []crossing
		for following, open := next[side]; open; following, open = next[side] {
			delete(next, side)
			ring, side = append(ring, g.crossing(side/2%stride-1, side/2/stride-1, side%2, level)), following
		}
		if ring != nil {
			rings = append(rings, ring)
		}
	}
	return rings
}

func (g *grid) crossing(column, row, down int, level float64) crossing {
	from, to := g.place(column, row), g.place(column+1-down, row+down)
	a, b := g.at(column, row), g.at(column+1-down, row+down)
	switch {
	case math.IsNaN(a):
		return crossing{to, true}
	case math.IsNaN(b):
		return crossing{from, true}
	}
	return crossing{at: from.Towards(to, (level-a)/(b-a))}
}

// contourTolerance is how far, in pixels, a drawn contour may stray from the grid's.
const contourTolerance = 0.12

// filled paints the grid in bands: each level's region over the last.
func (g *grid) filled(b bands) []node {
	var nodes []node
	for band := range b.count {
		level := b.level(band)
		if band == 0 {
			level = math.Inf(-1)
		}
		nodes = append(nodes, shape{lines: g.region(level), closed: true, fill: b.colour(band)})
	}
	return nodes
}

// region returns the rings to draw around the values at or above level.
func (g *grid) region(level float64) (rings [][]geo.Point) {
	for _, ring := range g.contour(level) {
		points := make([]geo.Point, len(ring))
		for i, c := range ring {
			points[i] = c.at
		}
		if points = simplify(points, contourTolerance); len(points) > 2 {
			rings = append(rings, points)
		}
	}
	return rings
}

// isolines returns the lines of one level, without the parts that only follow the data's edge.
func (g *grid) isolines(level float64) [][]geo.Point {
	var lines [][]geo.Point
	for _, ring := range g.contour(level) {
		var points []geo.Point
		for _, c := range append(ring, ring[0], crossing{rim: true}) {
			if !c.rim {
				points = append(points, c.at)
				continue
			}
			if points = simplify(points, contourTolerance); len(points) > 2 || len(points) == 2 && points[0] != points[1] {
				lines = append(lines, points)
			}
			points = nil
		}
	}
	return lines
}
