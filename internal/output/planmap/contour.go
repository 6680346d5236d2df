package planmap

import (
	"cmp"
	"math"
)

// grid holds a value at evenly spaced places of the map, row by row. NaN is no value.
type grid struct {
	origin, step  point
	columns, rows int
	values        []float64
}

// newGrid covers a box with about so many values, corners included.
func newGrid(over box, values float64) grid {
	size := over.size()
	spacing := math.Sqrt(size.x * size.y / values)
	g := grid{origin: over.low, columns: int(size.x/spacing) + 2, rows: int(size.y/spacing) + 2}
	g.step = point{size.x / float64(g.columns-1), size.y / float64(g.rows-1)}
	return g
}

func (g *grid) place(column, row int) point {
	return g.origin.plus(point{float64(column) * g.step.x, float64(row) * g.step.y})
}

func (g *grid) at(column, row int) float64 {
	if column < 0 || row < 0 || column >= g.columns || row >= g.rows {
		return math.NaN()
	}
	return g.values[row*g.columns+column]
}

// refined returns the grid with so many steps in place of each one, filled in linearly.
func (g *grid) refined(by int) grid {
	fine := grid{origin: g.origin, step: g.step.times(1 / float64(by)), columns: (g.columns-1)*by + 1, rows: (g.rows-1)*by + 1}
	between := func(a, b float64, i int) float64 { return a + (b-a)*float64(i%by)/float64(by) }
	for row := range fine.rows {
		upper, lower := row/by, (row+by-1)/by
		for column := range fine.columns {
			left, right := column/by, (column+by-1)/by
			fine.values = append(fine.values, between(
				between(g.at(left, upper), g.at(right, upper), column), between(g.at(left, lower), g.at(right, lower), column), row))
		}
	}
	return fine
}

// span returns the least and the greatest value; +Inf and -Inf without any.
func (g *grid) span() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, value := range g.values {
		if !math.IsNaN(value) {
			low, high = min(low, value), max(high, value)
		}
	}
	return low, high
}

// mostWithin returns the greatest value inside rings or, if they hold none, of all.
func (g *grid) mostWithin(rings [][]point) float64 {
	most := math.Inf(-1)
	for row := range g.rows {
		// Each edge that crosses the row changes the winding number from its column on.
		y, turns := g.place(0, row).y, make([]int, g.columns+1)
		for _, ring := range rings {
			for i, from := range ring {
				if to := ring[(i+1)%len(ring)]; (from.y <= y) != (to.y <= y) {
					column := (from.toward(to, (y-from.y)/(to.y-from.y)).x - g.origin.x) / g.step.x
					turns[int(min(max(math.Ceil(column), 0), float64(g.columns)))] += cmp.Compare(to.y, from.y)
				}
			}
		}
		for column, winding := 0, 0; column < g.columns; column++ {
			if winding += turns[column]; winding != 0 {
				most = max(most, g.at(column, row))
			}
		}
	}
	if math.IsInf(most, -1) {
		_, most = g.span()
	}
	return most
}

// crossing is where a contour passes between two neighbouring places of a grid.
type crossing struct {
	at point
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
	return crossing{at: from.toward(to, (level-a)/(b-a))}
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
		region := shape{closed: true, fill: b.colour(band)}
		for _, ring := range g.contour(level) {
			points := make([]point, len(ring))
			for i, c := range ring {
				points[i] = c.at
			}
			if points = simplify(points, contourTolerance); len(points) > 2 {
				region.lines = append(region.lines, points)
			}
		}
		nodes = append(nodes, region)
	}
	return nodes
}

// isolines returns the lines of one level, without the parts that only follow the data's edge.
func (g *grid) isolines(level float64) [][]point {
	var lines [][]point
	for _, ring := range g.contour(level) {
		var points []point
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
