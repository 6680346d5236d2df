package feature

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/table"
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

func pointAt(x, y, z float64) geometry {
	return geometry{points: []vertex{{geo.Point{X: x, Y: y}, z}}}
}

func (g *geometry) isEmpty() bool { return len(g.points)+len(g.lines)+len(g.polygons) == 0 }

func (g *geometry) vertices() iter.Seq[geo.Point] {
	return func(yield func(geo.Point) bool) {
		for _, v := range g.points {
			if !yield(v.Point) {
				return
			}
		}
		for _, ring := range append(slices.Concat(g.polygons...), g.lines...) {
			for _, p := range ring {
				if !yield(p) {
					return
				}
			}
		}
	}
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
	values := [3]float64{2: math.NaN()}
	for i := range min(len(list), 3) {
		switch value := list[i].(type) {
		case float64:
			values[i] = value
		default:
			if i < 2 || value != nil {
				return vertex{}, errCoordinates
			}
		}
	}
	if len(list) < 2 {
		return vertex{}, errCoordinates
	}
	return vertex{geo.Point{X: values[0], Y: values[1]}, values[2]}, nil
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

func parseFinite(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, fmt.Errorf("%.40q is not a finite number", text)
	}
	return value, nil
}

// features gathers a layer from a format in which each feature names its own attributes.
type features struct {
	file       string
	header     []string
	columns    map[string]int
	rows       []table.Row
	geometries []geometry
}

// begin starts a feature. Its line is 0 in a format whose features are counted instead.
func (f *features) begin(line int) error {
	if line == 0 {
		line = len(f.rows) + 1
	}
	f.rows, f.geometries = append(f.rows, table.Row{Line: line}), append(f.geometries, geometry{})
	return table.CheckSize(f.file, len(f.rows), len(f.header), len(f.rows)*len(f.header))
}

// geometry returns that of the feature last begun.
func (f *features) geometry() *geometry { return &f.geometries[len(f.geometries)-1] }

// set gives the feature last begun an attribute, unless it already has that one.
func (f *features) set(name, value string) {
	name = table.Clean(name)
	column, known := f.columns[name]
	if !known {
		if f.columns == nil {
			f.columns = map[string]int{}
		}
		column = len(f.header)
		f.columns[name], f.header = column, append(f.header, name)
	}
	cells := &f.rows[len(f.rows)-1].Cells
	*cells = append(*cells, make([]string, max(0, column+1-len(*cells)))...)
	if (*cells)[column] == "" {
		(*cells)[column] = table.Clean(value)
	}
}

// layer returns the features, which are in degrees. rowName is empty if they began with lines.
func (f *features) layer(rowName string) (*layer, error) {
	attributes, err := table.New(f.file, f.header, f.rows)
	if err != nil {
		return nil, err
	}
	attributes.RowName = rowName
	return &layer{Source: Source{File: f.file, Degrees: true, Attributes: attributes}, geometries: f.geometries}, nil
}
