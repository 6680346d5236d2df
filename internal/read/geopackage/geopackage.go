// Package geopackage reads the layers of an OGC GeoPackage, which is an SQLite database.
package geopackage

import (
	"bytes"
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	// The driver for database/sql, in pure Go.
	_ "modernc.org/sqlite"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// IsDatabase reports whether data starts as every SQLite database does.
func IsDatabase(data []byte) bool { return bytes.HasPrefix(data, []byte("SQLite format 3\x00")) }

// ErrOtherDatabase is the error for a database that lacks a GeoPackage's list of contents.
var ErrOtherDatabase = errors.New("this database is not a GeoPackage")

// queryLimit ends a layer that is a view whose query would never finish.
const queryLimit = time.Minute

// File is an open GeoPackage.
type File struct {
	// Layers hold features or plain tables, and Rasters tiles.
	Layers, Rasters []string

	name string
	db   *sql.DB
}

// Layer is the content of one layer.
type Layer struct {
	Attributes *table.Table
	// Geometries holds each row's well-known binary, or nil for none. It is nil for a plain table.
	Geometries [][]byte
	CRS        *crs.System
}

// Open lists the layers of the file at path, which messages call name. It never changes the file.
func Open(name, path string) (*File, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/"), RawQuery: "mode=ro&_pragma=busy_timeout(2000)"}
	// While QGIS has the file open, its latest edits lie in a log beside it. Without one, no lock files are needed.
	if log, err := os.Stat(path + "-wal"); err != nil || log.Size() == 0 {
		address.RawQuery += "&immutable=1"
	}
	f := &File{name: name}
	if f.db, err = sql.Open("sqlite", address.String()); err != nil {
		return nil, f.damaged(err)
	}
	if err = f.list(); err == nil {
		err = f.check(path)
	}
	if err != nil {
		_ = f.Close()
		return nil, err
	}
	return f, nil
}

// Close releases the file.
func (f *File) Close() error { return f.db.Close() }

func (f *File) damaged(cause error) error {
	return fault.New(f.name, "the GeoPackage is damaged or cut short: %.200s", cause.Error()).WithHint("export or download it again")
}

// each calls visit with the values of each row of a query.
func (f *File) each(visit func(values []any) error, query string, args ...any) error {
	ctx, cancel := context.WithTimeout(context.Background(), queryLimit)
	defer cancel()
	rows, err := f.db.QueryContext(ctx, query, args...)
	if err != nil {
		return f.damaged(err)
	}
	defer rows.Close()
	columns, _ := rows.Columns()
	values, targets := make([]any, len(columns)), make([]any, len(columns))
	for i := range values {
		targets[i] = &values[i]
	}
	for count := 1; rows.Next(); count++ {
		if err := rows.Scan(targets...); err != nil {
			return f.damaged(err)
		}
		if err := cmp.Or(table.CheckSize(f.name, count, len(values), count*len(values)), visit(values)); err != nil {
			return err
		}
	}
	if err := rows.Err(); err != nil {
		return f.damaged(err)
	}
	return nil
}

// texts returns the rows of a small query.
func (f *File) texts(query string, args ...any) (rows [][]string, err error) {
	err = f.each(func(values []any) error {
		row := make([]string, len(values))
		for i, value := range values {
			row[i] = text(value)
		}
		rows = append(rows, row)
		return nil
	}, query, args...)
	return rows, err
}

func text(value any) string {
	switch value := value.(type) {
	case string:
		return strings.ToValidUTF8(value, "\ufffd")
	case int64:
		return strconv.FormatInt(value, 10)
	case float64:
		return format.Float(value)
	}
	return "" // null, or a blob such as a photograph
}

func quoted(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// check looks for damage outside the layers that will be read too, unless the file is so large that this would be slow.
func (f *File) check(path string) error {
	const smallestPage, quickToCheck = 512, 64 << 20
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return f.damaged(err)
	case info.Size()%smallestPage != 0:
		return f.damaged(errors.New("it ends within a page"))
	case info.Size() > quickToCheck:
		return nil
	}
	verdict, err := f.texts("PRAGMA quick_check(1)")
	if err != nil && strings.Contains(err.Error(), "malformed") { // any other error is an extension that only GDAL has
		return err
	} else if len(verdict) > 0 && verdict[0][0] != "ok" {
		return f.damaged(errors.New("it fails SQLite's check"))
	}
	return nil
}

func (f *File) list() error {
	if found, err := f.texts("SELECT 1 FROM sqlite_master WHERE name = 'gpkg_contents'"); err != nil || found == nil {
		return cmp.Or(err, ErrOtherDatabase)
	}
	contents, err := f.texts("SELECT table_name, lower(data_type) FROM gpkg_contents ORDER BY rowid")
	for _, entry := range contents {
		switch name, kind := entry[0], entry[1]; {
		case kind == "tiles" || kind == "2d-gridded-coverage":
			f.Rasters = append(f.Rasters, name)
		case name != "layer_styles" && name != "ogr_empty_table": // QGIS's and GDAL's own
			f.Layers = append(f.Layers, name)
		}
	}
	return err
}

// Read returns one of Layers.
func (f *File) Read(name string) (*Layer, error) {
	layer := &Layer{}
	geometry, err := f.readSystem(name, layer)
	if err != nil {
		return nil, err
	}
	columns, err := f.texts("SELECT name, upper(type), pk FROM pragma_table_info(?)", name)
	if err != nil {
		return nil, err
	}
	if columns == nil || geometry != "" && !slices.ContainsFunc(columns, func(c []string) bool { return strings.EqualFold(c[0], geometry) }) {
		return nil, f.damaged(fmt.Errorf("the table of the layer %q, or its geometry, is missing", name))
	}
	if verdict, err := f.texts("PRAGMA quick_check(" + quoted(name) + ")"); err != nil || len(verdict) > 0 && verdict[0][0] != "ok" {
		return nil, cmp.Or(err, f.damaged(fmt.Errorf("the layer %q fails SQLite's check", name)))
	}
	query, header, single := selection(name, geometry, columns)
	var rows []table.Row
	size := 0
	err = f.each(func(values []any) error {
		row := table.Row{Line: len(rows) + 1, Cells: make([]string, len(header))}
		for i, value := range values[1:] {
			if number, ok := value.(float64); ok && single[i] && float64(float32(number)) == number {
				value, _ = strconv.ParseFloat(strconv.FormatFloat(number, 'g', -1, 32), 64)
			}
			row.Cells[i] = table.Clean(text(value))
			size += len(row.Cells[i])
		}
		shape, ok := wellKnownBinary(values[0])
		if !ok {
			return fault.New(f.name, "the geometry is damaged, or of a kind outside the standard").At("layer %q, feature %d", name, row.Line)
		} else if size += len(shape); size > userfile.MaxBytes {
			return userfile.TooLarge(f.name)
		}
		rows, layer.Geometries = append(rows, row), append(layer.Geometries, shape)
		return nil
	}, query)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(layer.Geometries, func(shape []byte) bool { return shape != nil }) {
		layer.Geometries = nil
	}
	layer.Attributes, err = table.New(f.name, "feature", header, rows)
	return layer, err
}

// selection returns the query for a layer's geometry and then its attributes, the names of those, and which are float32.
// Each of columns is a name, a type, and "1" for the primary key.
func selection(layer, geometry string, columns [][]string) (query string, header []string, single []bool) {
	selected, order := []string{"NULL"}, ""
	for _, column := range columns {
		name, isKey := column[0], column[2] == "1"
		if isKey {
			order = " ORDER BY " + quoted(name)
		}
		if geometry != "" && strings.EqualFold(name, geometry) {
			selected[0] = quoted(name)
		} else if !isKey || !strings.EqualFold(name, "fid") {
			selected = append(selected, "+"+quoted(name)) // the plus keeps the driver from turning dates into times in a zone of its own
			header, single = append(header, table.Clean(name)), append(single, column[1] == "FLOAT")
		}
	}
	return "SELECT " + strings.Join(selected, ", ") + " FROM " + quoted(layer) + order, header, single
}

// readSystem sets the layer's coordinate system, and returns its column of geometries, if any.
func (f *File) readSystem(name string, layer *Layer) (column string, err error) {
	if features, err := f.texts("SELECT 1 FROM gpkg_contents WHERE table_name = ? AND lower(data_type) = 'features'", name); features == nil {
		return "", err
	}
	found, err := f.texts(`SELECT column_name, srs_id, upper(organization), organization_coordsys_id, definition, srs_name
		FROM gpkg_geometry_columns JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE lower(table_name) = lower(?)`, name)
	if err != nil || found == nil {
		return "", cmp.Or(err, f.damaged(fmt.Errorf("the layer %q has no geometry or coordinate system on record", name)))
	}
	column, id, authority, code, definition, title := found[0][0], found[0][1], found[0][2], found[0][3], found[0][4], found[0][5]
	if id == "0" || id == "-1" || strings.HasPrefix(title, "Undefined") {
		return column, nil
	}
	var unknown error
	if authority != "NONE" {
		if layer.CRS, unknown = crs.Parse(authority + ":" + code); layer.CRS.IsBuiltIn() {
			return column, nil
		}
	}
	if definition == "undefined" { // a system that needs the second version of WKT has a column of its own
		definition = ""
		if newer, _ := f.texts("SELECT definition_12_063 FROM gpkg_spatial_ref_sys WHERE srs_id = ?", id); newer != nil && newer[0][0] != "undefined" {
			definition = newer[0][0]
		}
	}
	described, err := crs.ParsePRJ(f.name, []byte(definition))
	if described.IsBuiltIn() || layer.CRS == nil {
		layer.CRS = described
	}
	if layer.CRS == nil {
		return column, crs.InFile(f.name, cmp.Or(err, unknown))
	}
	return column, nil
}

// wellKnownBinary strips the header that a GeoPackage puts before a geometry. It returns nil for no geometry.
func wellKnownBinary(value any) (shape []byte, ok bool) {
	const headerSize, emptyFlag, extendedFlag = 8, 1 << 4, 1 << 5
	envelopeSizes := []int{0, 32, 48, 48, 64}
	blob, _ := value.([]byte)
	if len(blob) < headerSize || string(blob[:3]) != "GP\x00" {
		return nil, value == nil
	}
	flags := blob[3]
	envelope := int(flags >> 1 & 7)
	switch {
	case flags&extendedFlag != 0 || envelope >= len(envelopeSizes) || len(blob) <= headerSize+envelopeSizes[envelope]:
		return nil, false
	case flags&emptyFlag != 0:
		return nil, true
	}
	return blob[headerSize+envelopeSizes[envelope]:], true
}
