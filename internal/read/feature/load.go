package feature

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/geopackage"
)

func load(path string, options Options, want wanted) (*layer, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".shp", ".shx":
		return readShapefile(path, options)
	case ".dbf":
		if _, err := os.Stat(beside(path, ".shp")); err == nil {
			return readShapefile(path, options)
		}
	case ".gdb", ".fgb", ".gml", ".mif", ".dxf", ".ods", ".xls", ".parquet", ".topojson":
		return readThroughGDAL(path, options, want)
	case ".tif", ".tiff":
		return nil, fault.New(path, "this is a raster, which holds no points or polygons")
	}
	if isDatabase(path) { // of any size, since only its layers are read whole
		if l, err := readGeoPackage(path, path, options, want); l != nil || err != nil {
			return l, err
		}
		return readThroughGDAL(path, options, want)
	}
	data, err := userfile.ReadFile(path)
	if err != nil {
		return nil, err
	}
	l, err := parse(path, data, options, want)
	switch {
	case err != nil:
		return nil, err
	case l == nil:
		return readThroughGDAL(path, options, want)
	}
	l.Files = []string{path}
	if l.geometries == nil && l.CRS == nil && !l.Degrees {
		if l.CRS, l.badCRS = crs.ReadBeside(path); l.CRS != nil {
			l.Files = append(l.Files, beside(path, ".prj"))
		}
	}
	return l, err
}

// parse goes by a file's content. It returns nil for a format that is not built in.
func parse(file string, data []byte, options Options, want wanted) (*layer, error) {
	switch {
	case userfile.IsArchive(data):
		return parseArchive(file, data, options, want)
	case bytes.HasPrefix(data, []byte(geopackage.Signature)):
		return parseGeoPackage(file, data, options, want)
	case strings.EqualFold(filepath.Ext(file), ".gpkg"):
		return nil, fault.New(file, "this is not a GeoPackage, or its start is damaged").WithHint("export or download it again")
	case strings.EqualFold(filepath.Ext(file), ".dbf"):
		attributes, _, err := parseDBF(file, data, options.Encoding)
		return &layer{Source: Source{File: file, Attributes: attributes}}, err
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return parseTable(file, data, options) // for its message
	}
	head, _ := userfile.Decode(file, data[:min(len(data), 1024)])
	start := strings.TrimLeft(head, " \t\n\x1e")
	switch {
	case userfile.IsBinary(head) || strings.HasPrefix(start, "!table"): // the last is MapInfo's .tab
		return nil, nil
	case strings.HasPrefix(start, "{"), strings.HasPrefix(start, "[") && strings.HasPrefix(strings.TrimSpace(start[1:]), "{"):
		return parseJSON(file, data, options, want)
	case strings.HasPrefix(start, "<"):
		return parseXML(file, data, options, want)
	case strings.HasPrefix(start, "QGC WPL"):
		return parseWPL(file, data)
	case start != "" && slices.Contains([]string{".geojson", ".json", ".kml", ".gpx", ".plan"}, strings.ToLower(filepath.Ext(file))):
		first, _, _ := strings.Cut(start, "\n")
		return nil, fault.New(file, "the file starts with %.30q, and not as a %s file does", first, filepath.Ext(file)).
			WithHint("remove what comes before the data, or give the file the extension of its format")
	}
	return parseTable(file, data, options)
}

// beside returns the path with another extension, in capitals if only that file exists.
func beside(path, extension string) string {
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	if _, err := os.Stat(stem + extension); err != nil {
		if _, err := os.Stat(stem + strings.ToUpper(extension)); err == nil {
			return stem + strings.ToUpper(extension)
		}
	}
	return stem + extension
}
