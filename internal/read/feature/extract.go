package feature

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo"
)

func (l *layer) points(rows []int) (*Points, error) {
	if err := l.readHeights(rows); err != nil {
		return nil, err
	}
	result := &Points{heightWarnings: l.heightWarnings, heightUnits: units.Heights{Given: l.options.HeightUnit, Stated: l.heightUnit, Vertical: l.verticalUnit}}
	if l.options.Override || l.CRS.Equal(l.options.CRS) {
		result.heightUnits.Vertical = cmp.Or(l.options.CRS.HeightUnit(), l.verticalUnit)
	}
	var kept, empty, others []int
	for _, row := range l.dropNullIsland(rows) {
		g := l.geometries[row]
		switch {
		case g.isEmpty():
			empty = append(empty, row)
		case len(g.points) == 0:
			others = append(others, row)
		}
		for _, v := range g.points {
			kept = append(kept, row)
			result.XY, result.Z = append(result.XY, v.Point), append(result.Z, v.z)
		}
	}
	if len(kept) == 0 {
		return nil, l.holdsNo("points", rows)
	}
	l.warnSkipped(empty, "with no coordinates")
	l.warnSkipped(others, "with lines or polygons instead of points")
	if !slices.ContainsFunc(result.Z, func(z float64) bool { return !math.IsNaN(z) }) {
		result.Z = nil
	}
	result.Source, result.Numbers = l.source(kept), l.numbers(kept)
	return result, nil
}

// numbers counts each point of a multipoint, so that no two points share a number.
func (l *layer) numbers(kept []int) []int {
	numbers, next := make([]int, 0, len(kept)), 1
	for row, g := range l.geometries {
		for i := 0; len(numbers) < len(kept) && kept[len(numbers)] == row; i++ {
			numbers = append(numbers, next+i)
		}
		next += max(1, len(g.points))
	}
	return numbers
}

func (l *layer) polygons(rows []int) (_ *Polygons, err error) {
	if l.vertexList {
		if rows, err = l.joinVertices(rows); err != nil {
			return nil, err
		}
	}
	onlyLines := !slices.ContainsFunc(rows, func(row int) bool { return len(l.geometries[row].polygons) > 0 })
	open := 0
	shapes, kept, skipped := collect(l, rows, func(g geometry) (shapes []Polygon) {
		for _, line := range g.lines {
			if isClosed := len(line) > 3 && line[0] == line[len(line)-1]; isClosed {
				g.polygons = append(g.polygons, Polygon{line})
			} else if onlyLines && len(line) > 2 {
				g.polygons, open = append(g.polygons, Polygon{line}), open+1
			}
		}
		for _, polygon := range g.polygons {
			if polygon = tidied(polygon); polygon != nil {
				shapes = append(shapes, polygon)
			}
		}
		return shapes
	})
	if len(kept) == 0 {
		return nil, l.holdsNo("polygons", rows)
	}
	if open > 0 {
		l.warn("closed %s, since the file has no polygons", format.Count(open, "open line"))
	}
	l.warnSkipped(skipped, "with no polygon")
	return &Polygons{l.source(kept), shapes}, nil
}

func (l *layer) lines(rows []int) (*Lines, error) {
	if l.vertexList {
		rows = l.joinPaths(rows)
	}
	paths, kept, skipped := collect(l, rows, func(g geometry) (paths [][]geo.Point) {
		for _, line := range g.lines {
			if line = slices.Compact(line); len(line) > 1 {
				paths = append(paths, line)
			}
		}
		return paths
	})
	if len(kept) == 0 {
		return nil, l.holdsNo("lines", rows)
	}
	l.warnSkipped(skipped, "with no line")
	return &Lines{l.source(kept), paths}, nil
}

// collect returns the parts of the rows' geometries, the row of each part, and the rows that have none.
func collect[T any](l *layer, rows []int, partsOf func(geometry) []T) (all []T, kept, skipped []int) {
	for _, row := range rows {
		parts := partsOf(l.geometries[row])
		if len(parts) == 0 {
			skipped = append(skipped, row)
		}
		for _, part := range parts {
			all, kept = append(all, part), append(kept, row)
		}
	}
	return all, kept, skipped
}

// source returns the layer's Source with the attributes of some rows.
func (l *layer) source(rows []int) Source {
	source := l.Source
	source.Attributes = l.Attributes.Select(rows)
	return source
}

func (l *layer) holdsNo(what string, rows []int) error {
	var points, lines, polygons int
	for _, row := range rows {
		g := l.geometries[row]
		points, lines, polygons = points+len(g.points), lines+len(g.lines), polygons+len(g.polygons)
	}
	err := l.fault("the file holds no %s", what)
	switch {
	case len(rows) == 0:
		return err.WithHint("it has no rows or features of that kind")
	case what == "polygons" && polygons > 0:
		return err.WithHint("a polygon needs three corners that are not in one line")
	case points+lines+polygons > 0:
		return err.WithHint("it has %s, %s and %s", format.Count(points, "point"), format.Count(lines, "line"), format.Count(polygons, "polygon"))
	}
	return err.WithHint("none of its rows has coordinates")
}
