package feature

import (
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// The columns that may say which polygon or line a vertex belongs to.
var (
	groupNames     = []string{"polygon", "polygonid", "group", "zone", "part", "ring", "fid", "id", "name"}
	lineGroupNames = []string{"line", "lineid", "road", "roadid", "track", "trackid", "path", "segment", "group", "part", "fid", "id", "name"}
)

// joinVertices makes polygons of a table that lists vertices, and returns the first row of each
// group. A ring ends where it returns to its first vertex, at a row with no coordinates, or with its group.
func (l *layer) joinVertices(rows []int) ([]int, error) {
	t := l.Attributes
	column := l.groupColumn(rows, groupNames, 3)
	var firstRows []int
	for len(rows) > 0 {
		end := runLength(t, rows, column)
		rings := l.rings(rows[:end])
		if len(rings) > maxRings {
			return nil, t.Fault(rows[0], -1, "the polygon has more than the limit of %d rings", maxRings)
		}
		const quickToCheck = 2000
		for _, ring := range rings {
			if len(ring) <= quickToCheck && crossesItself(ring) {
				l.warn("the outline that starts at %s crosses itself; list its corners in order round it", t.Where(rows[0]))
				break
			}
		}
		l.geometries[rows[0]] = geometry{polygons: nest(rings, func(Ring) bool { return true })}
		firstRows, rows = append(firstRows, rows[0]), rows[end:]
	}
	return firstRows, nil
}

func (l *layer) rings(rows []int) []Ring {
	var rings []Ring
	var ring Ring
	for i, row := range rows {
		points := l.geometries[row].points
		if len(points) > 0 {
			ring = append(ring, points[0].Point)
		}
		if len(ring) > 0 && (len(points) == 0 || i == len(rows)-1 || len(ring) > 3 && ring[0] == ring[len(ring)-1]) {
			rings, ring = append(rings, ring), nil
		}
	}
	return rings
}

// groupColumn returns a column whose values come in several runs, none shorter than fewest, or -1.
func (l *layer) groupColumn(rows []int, names []string, fewest int) int {
	t := l.Attributes
	for _, name := range names {
		column := t.Find(name)
		if column < 0 || t.Header[column] == l.zoneColumn {
			continue
		}
		rest, runs := rows, 0
		for ; len(rest) > 0 && runLength(t, rest, column) >= fewest; runs++ {
			rest = rest[runLength(t, rest, column):]
		}
		if len(rest) == 0 && runs > 1 {
			return column
		}
	}
	return -1
}

// runLength counts the rows that have the first one's value. A missing value continues the run, and with no
// column all rows are one.
func runLength(t *table.Table, rows []int, column int) int {
	for n := 1; n < len(rows) && column >= 0; n++ {
		if cell := t.Cell(rows[n], column); cell != t.Cell(rows[0], column) && !table.IsMissing(cell) {
			return n
		}
	}
	return len(rows)
}

// joinPaths makes lines of a table that lists vertices, and returns the first row of each. A line
// ends at a row with no coordinates, or with its group.
func (l *layer) joinPaths(rows []int) (firstRows []int) {
	column := l.groupColumn(rows, lineGroupNames, 2)
	var current *geometry
	for _, row := range rows {
		points := l.geometries[row].points
		if len(points) == 0 {
			current = nil
			continue
		}
		if current == nil || runLength(l.Attributes, []int{firstRows[len(firstRows)-1], row}, column) == 1 {
			current, firstRows = &l.geometries[row], append(firstRows, row)
			*current = geometry{lines: [][]geo.Point{nil}}
		}
		current.lines[0] = append(current.lines[0], points[0].Point)
	}
	return firstRows
}
