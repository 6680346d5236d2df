// Package feature reads points, lines and polygons, with their attributes and coordinate system, from tables,
// GeoPackage, GeoJSON, KML, KMZ, GPX, shapefiles and ground-station plans, and through GDAL from the rest.
//
// Each format's reader fills a layer, and extract.go takes the wanted geometry from that. Geometries are parsed here
// and not by simplefeatures, which refuses curves, and heights that well-known text does not announce with a Z.
package feature

import (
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

// Lines are the lines of a file, such as roads. Each part of a multiline is one.
type Lines struct {
	Source
	Paths [][]geo.Point
}

// ReadPoints loads the points of a file. It is an error for there to be none.
func ReadPoints(path string, options Options) (*Points, error) {
	return read(newLayer(path, options, wantPoints), (*layer).points)
}

// ReadPolygons loads the polygons of a file. A table may list their vertices, and a file with
// nothing but lines, such as a walked boundary, gives those closed. It is an error for there to be none.
func ReadPolygons(path string, options Options) (*Polygons, error) {
	return read(newLayer(path, options, wantPolygons), (*layer).polygons)
}

// ReadLines loads the lines of a file. A table may list their vertices, and a GPX file gives its
// routes and each segment of its tracks. It is an error for there to be none.
func ReadLines(path string, options Options) (*Lines, error) {
	return read(newLayer(path, options, wantLines), (*layer).lines)
}

// Layers returns the names that Options.Layer can take in a GeoPackage, a workbook or an archive, less
// those with no coordinates. It is nil for a format without layers.
func Layers(path string, options Options) ([]string, error) {
	options.Layer = ""
	l := newLayer(path, options, wantNames)
	if err := l.load(); err != nil {
		return nil, crs.InFile(path, err)
	}
	return l.layers, nil
}

// read loads a layer, chooses its rows, and has extract take what is wanted from them.
func read[T any](l *layer, extract func(l *layer, rows []int) (*T, error)) (*T, error) {
	if err := l.load(); err != nil {
		return nil, crs.InFile(l.File, err)
	}
	rows, err := l.prepare()
	if err != nil {
		return nil, crs.InFile(l.File, err)
	}
	return extract(l, rows)
}
