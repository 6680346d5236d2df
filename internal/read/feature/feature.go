// Package feature reads points, lines and polygons, with their attributes and coordinate system, from tables,
// GeoPackage, GeoJSON, KML, KMZ, GPX, shapefiles and ground-station plans, and through GDAL from the rest.
package feature

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// Options settle what a file leaves open. The zero value suits most files.
type Options struct {
	X, Y, Z    string            // a table's coordinate columns, where their names are not the usual ones
	Where      map[string]string // keeps rows whose columns have these values; a value may start with <, <=, >, >= or !=
	Layer      string            // a sheet, a KML folder, a layer, or a GPX file's "waypoints", "routes" or "tracks"
	Encoding   string            // of text that is not Unicode
	CRS        *crs.System       // of plain x and y; it also says which body longitudes and latitudes are on
	Override   bool              // CRS was given for this very file, so it counts even where the file names another
	HeightUnit float64           // metres in the unit of the heights, whatever the file says; 0 leaves it to the file
}

// Source is what a file says about its points or polygons.
type Source struct {
	File       string
	Files      []string     // File and those read beside it, such as a shapefile's .dbf
	CRS        *crs.System  // of the coordinates; nil when neither the file nor Options.CRS says
	Degrees    bool         // the file gives longitude and latitude but no body, so CRS assumes that of Options.CRS
	Attributes *table.Table // a row for each point or polygon
	Warnings   []string
}

// Points are the points of a file, in its order.
type Points struct {
	Source
	XY      []geo.Point
	Z       []float64 // heights as they are written, NaN where a point has none; nil when none has
	Numbers []int     // each point's position in the file from 1, which filters and skipped rows do not change

	heightUnits    units.Heights
	heightWarnings []string
}

// Polygons are the polygons of a file. Each part of a multipolygon is one.
type Polygons struct {
	Source
	Shapes []Polygon
}

// ReadPoints loads the points of a file. It is an error for there to be none.
func ReadPoints(path string, options Options) (*Points, error) {
	l, err := load(path, options, wantPoints)
	if err != nil {
		return nil, crs.InFile(path, err)
	}
	return l.points(options)
}

// ReadPolygons loads the polygons of a file. A table may list their vertices, and a file with
// nothing but lines, such as a walked boundary, gives those closed. It is an error for there to be none.
func ReadPolygons(path string, options Options) (*Polygons, error) {
	l, err := load(path, options, wantPolygons)
	if err != nil {
		return nil, crs.InFile(path, err)
	}
	return l.polygons(options)
}

// layer is a file's content in the form that all formats share.
type layer struct {
	Source
	geometries []geometry // one a row of Attributes; nil for a table until locate has read them
	layers     []string   // of the file, where it has several to choose from
	vertexList bool       // the rows of a table each give one point, which may be vertices
	zoneColumn string     // the heading of the column that gave each row's system, if any
	// badCRS is why the file's own system cannot be read, which matters only if no other is given for it.
	badCRS error
	// The metres in the unit of heights by the heading or the format, and by the file's vertical system; 0 where unsaid.
	heightUnit, verticalUnit float64
	heightWarnings           []string // matter only to a reader of heights
}

func (l *layer) warn(format string, args ...any) {
	l.Warnings = append(l.Warnings, l.File+": "+fmt.Sprintf(format, args...))
}

func (l *layer) warnSkipped(rows []int, why string) {
	if len(rows) > 0 {
		noun := "row"
		if l.Attributes.RowName != "" {
			noun = l.Attributes.RowName
		}
		l.warn("skipped %s %s, the first at %s", format.Count(len(rows), noun), why, l.Attributes.Where(rows[0]))
	}
}

// prepare returns the rows that pass the filter, with their geometries read and checked.
func (l *layer) prepare(options Options, want wanted) ([]int, error) {
	l.Warnings = append(l.Warnings, l.Attributes.Warnings...)
	l.Attributes.Warnings = nil
	if l.badCRS != nil && !options.Override {
		return nil, crs.InFile(l.File, l.badCRS)
	}
	l.verticalUnit = l.CRS.HeightUnit()
	l.override(options)
	rows, err := l.filter(options.Where)
	if err != nil {
		return nil, err
	}
	if l.geometries == nil && len(rows) > 0 {
		if err := l.locate(rows, options, want); err != nil {
			return nil, err
		}
		if l.zoneColumn == "" {
			l.override(options) // well-known text may name a system too
		}
	}
	return rows, l.settleCRS(rows, options.CRS)
}

func (l *layer) points(options Options) (*Points, error) {
	rows, err := l.prepare(options, wantPoints)
	if err != nil {
		return nil, err
	}
	if err := l.readHeights(rows, options); err != nil {
		return nil, err
	}
	result := &Points{heightWarnings: l.heightWarnings, heightUnits: units.Heights{Given: options.HeightUnit, Stated: l.heightUnit, Vertical: l.verticalUnit}}
	if options.Override || l.CRS.Equal(options.CRS) {
		result.heightUnits.Vertical = cmp.Or(options.CRS.HeightUnit(), l.verticalUnit)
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
	result.Numbers = l.numbers(kept)
	result.Source = l.Source
	result.Attributes = l.Attributes.Select(kept)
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

func (l *layer) polygons(options Options) (*Polygons, error) {
	rows, err := l.prepare(options, wantPolygons)
	if err != nil {
		return nil, err
	}
	if l.vertexList {
		if rows, err = l.joinVertices(rows); err != nil {
			return nil, err
		}
	}
	onlyLines := !slices.ContainsFunc(rows, func(row int) bool { return len(l.geometries[row].polygons) > 0 })
	result := &Polygons{}
	var kept, skipped []int
	open := 0
	for _, row := range rows {
		g, before := l.geometries[row], len(kept)
		for _, line := range g.lines {
			if isClosed := len(line) > 3 && line[0] == line[len(line)-1]; isClosed {
				g.polygons = append(g.polygons, Polygon{line})
			} else if onlyLines && len(line) > 2 {
				g.polygons, open = append(g.polygons, Polygon{line}), open+1
			}
		}
		for _, polygon := range g.polygons {
			if polygon = tidied(polygon); polygon != nil {
				result.Shapes, kept = append(result.Shapes, polygon), append(kept, row)
			}
		}
		if len(kept) == before {
			skipped = append(skipped, row)
		}
	}
	if len(kept) == 0 {
		return nil, l.holdsNo("polygons", rows)
	}
	if open > 0 {
		l.warn("closed %s, since the file has no polygons", format.Count(open, "open line"))
	}
	l.warnSkipped(skipped, "with no polygon")
	result.Source = l.Source
	result.Attributes = l.Attributes.Select(kept)
	return result, nil
}

func (l *layer) holdsNo(what string, rows []int) error {
	var points, lines, polygons int
	for _, row := range rows {
		g := l.geometries[row]
		points, lines, polygons = points+len(g.points), lines+len(g.lines), polygons+len(g.polygons)
	}
	err := fault.New(l.File, "the file holds no %s", what)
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
