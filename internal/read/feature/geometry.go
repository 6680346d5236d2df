package feature

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/geo"
)

// deepest limits the nesting of geometries, so that a damaged file cannot exhaust the stack.
const deepest = 32

var errCoordinates = errors.New("the coordinates are not numbers laid out as the geometry's type needs")

type vertex struct {
	geo.Point
	z float64 // NaN for none
}

// geometry is all that one feature draws.
type geometry struct {
	points   []vertex
	lines    [][]geo.Point
	polygons []Polygon
}

// pointAt returns a geometry of one point with no height.
func pointAt(x, y float64) geometry {
	return geometry{points: []vertex{{geo.Point{X: x, Y: y}, math.NaN()}}}
}

func (g *geometry) isEmpty() bool { return len(g.points)+len(g.lines)+len(g.polygons) == 0 }

// vertices returns every vertex of the rows' geometries, and the row of each.
func (l *layer) vertices(rows []int) (all []geo.Point, rowOf []int) {
	for _, row := range rows {
		g := &l.geometries[row]
		for _, v := range g.points {
			all = append(all, v.Point)
		}
		for _, ring := range append(slices.Concat(g.polygons...), g.lines...) {
			all = append(all, ring...)
		}
		for len(rowOf) < len(all) {
			rowOf = append(rowOf, row)
		}
	}
	return all, rowOf
}

// add takes coordinates as GeoJSON nests them, in []any down to float64, for a type in lower case.
func (g *geometry) add(kind string, coordinates any) error {
	list, ok := coordinates.([]any)
	if coordinates == nil || ok && len(list) == 0 {
		return nil
	} else if !ok {
		return errCoordinates
	}
	switch kind {
	case "multipoint", "multilinestring", "multipolygon":
		for _, part := range list {
			if err := g.add(strings.TrimPrefix(kind, "multi"), part); err != nil {
				return err
			}
		}
		return nil
	case "point":
		v, err := toVertex(list)
		g.points = append(g.points, v)
		return err
	case "linestring":
		line, err := toLine(list)
		g.lines = append(g.lines, line)
		return err
	case "polygon":
		polygon := make(Polygon, len(list))
		for i, ring := range list {
			var err error
			if polygon[i], err = toLine(ring); err != nil {
				return err
			}
		}
		g.polygons = append(g.polygons, polygon)
		return nil
	}
	return fmt.Errorf("the geometry type %.40q is not a point, a line or a polygon", kind)
}

func toVertex(position any) (vertex, error) {
	list, _ := position.([]any)
	if len(list) == 1 { // WKT puts a point in brackets of its own
		list, _ = list[0].([]any)
	}
	values := [3]any{}
	copy(values[:], list)
	x, hasX := values[0].(float64)
	y, hasY := values[1].(float64)
	z, hasZ := values[2].(float64)
	if !hasX || !hasY || !hasZ && values[2] != nil {
		return vertex{}, errCoordinates
	} else if !hasZ {
		z = math.NaN()
	}
	return vertex{geo.Point{X: x, Y: y}, z}, nil
}

func toLine(positions any) ([]geo.Point, error) {
	list, ok := positions.([]any)
	if !ok {
		return nil, errCoordinates
	}
	line := make([]geo.Point, len(list))
	for i, position := range list {
		v, err := toVertex(position)
		if err != nil {
			return nil, err
		}
		line[i] = v.Point
	}
	return line, nil
}
