package feature

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// Lines are the lines of a file, such as roads. Each part of a multiline is one.
type Lines struct {
	Source
	Paths [][]geo.Point
}

// ReadLines loads the lines of a file. A table may list their vertices, and a GPX file gives its
// routes and each segment of its tracks. It is an error for there to be none.
func ReadLines(path string, options Options) (*Lines, error) {
	l, err := load(path, options, wantLines)
	if err != nil {
		return nil, crs.InFile(path, err)
	}
	return l.lines(options)
}

func (l *layer) lines(options Options) (*Lines, error) {
	rows, err := l.prepare(options, wantLines)
	if err != nil {
		return nil, err
	}
	if l.vertexList {
		rows = l.joinPaths(rows)
	}
	result := &Lines{}
	var kept, skipped []int
	for _, row := range rows {
		before := len(kept)
		for _, line := range l.geometries[row].lines {
			if line = slices.Compact(line); len(line) > 1 {
				result.Paths, kept = append(result.Paths, line), append(kept, row)
			}
		}
		if len(kept) == before {
			skipped = append(skipped, row)
		}
	}
	if len(kept) == 0 {
		return nil, l.holdsNo("lines", rows)
	}
	l.warnSkipped(skipped, "with no line")
	result.Source = l.Source
	result.Attributes = l.Attributes.Select(kept)
	return result, nil
}

// joinPaths makes lines of a table that lists vertices, and returns the first row of each. A line
// ends at a row with no coordinates, or with its group.
func (l *layer) joinPaths(rows []int) (firstRows []int) {
	t := l.Attributes
	column := l.groupColumn(rows, lineGroupNames, 2)
	var current *geometry
	for _, row := range rows {
		points := l.geometries[row].points
		if len(points) == 0 {
			current = nil
			continue
		}
		if current == nil || column >= 0 && runLength(t, []int{firstRows[len(firstRows)-1], row}, column) == 1 {
			current, firstRows = &l.geometries[row], append(firstRows, row)
			*current = geometry{lines: [][]geo.Point{nil}}
		}
		current.lines[0] = append(current.lines[0], points[0].Point)
	}
	return firstRows
}
