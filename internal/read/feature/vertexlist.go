package feature

import "github.com/lipp-planner/lipp/internal/read/table"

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
		end := len(rows)
		if column >= 0 {
			end = runLength(t, rows, column)
		}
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

// runLength counts the rows that have the first one's value. A missing value continues the run.
func runLength(t *table.Table, rows []int, column int) int {
	for n, row := range rows {
		if cell := t.Rows[row].Cells[column]; cell != t.Rows[rows[0]].Cells[column] && !table.IsMissing(cell) {
			return n
		}
	}
	return len(rows)
}
