package feature

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// wanted is the kind of geometry that the caller reads, which picks among a file's layers.
type wanted bool

const wantPoints, wantPolygons wanted = false, true

func (want wanted) isIn(l *layer) bool {
	return slices.ContainsFunc(l.geometries, func(g geometry) bool {
		return want == wantPoints && len(g.points) > 0 || want == wantPolygons && len(g.polygons) > 0
	})
}

func load(path string, options Options, want wanted) (*layer, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".shp", ".shx":
		return readShapefile(path, options)
	case ".dbf":
		if _, err := os.Stat(beside(path, ".shp")); err == nil {
			return readShapefile(path, options)
		}
	case ".gpkg", ".gdb", ".sqlite", ".fgb", ".gml", ".mif", ".dxf", ".ods", ".xls", ".parquet", ".topojson":
		return readThroughGDAL(path, options, want)
	case ".tif", ".tiff":
		return nil, fault.New(path, "this is a raster, which holds no points or polygons")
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
		if l.CRS, err = crs.ReadBeside(path); l.CRS != nil {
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

func parseArchive(file string, data []byte, options Options, want wanted) (*layer, error) {
	archive, err := userfile.OpenArchive(file, data)
	if err != nil {
		return nil, err
	}
	if archive.Names("xl/workbook.xml") != nil {
		return parseTable(file, data, options)
	}
	if names := archive.Names(".shp"); names != nil {
		return chooseLayer(file, names, options.Layer, want, func(name string) (*layer, error) {
			return parseShapefile(file, options.Encoding, func(extension string) ([]byte, error) {
				return archive.Read(name[:len(name)-len(".shp")] + extension)
			})
		})
	}
	names := append(archive.Names("doc.kml"), archive.Names(".kml")...)
	if names == nil {
		return nil, nil
	}
	// The main document may only link to the others, as in the KMZ files that GDAL writes.
	var documents [][]byte
	size := 0
	for i, name := range names {
		if slices.Contains(names[:i], name) {
			continue
		}
		document, err := archive.Read(name)
		if err != nil {
			return nil, err
		}
		if size += len(document); size > userfile.MaxBytes {
			return nil, userfile.TooLarge(file)
		}
		documents = append(documents, document)
	}
	return parseKML(file, documents, options)
}

// chooseLayer reads the named layer, or else the only one with the wanted kind of geometry.
func chooseLayer(file string, paths []string, name string, want wanted, read func(path string) (*layer, error)) (*layer, error) {
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
		if name != "" && format.Key(names[i]) == format.Key(name) {
			return read(path)
		}
	}
	if name != "" {
		return nil, fault.New(file, "there is no layer %q", name).WithHint("the layers are %s", format.List(names))
	}
	var chosen *layer
	found := false
	for _, path := range paths {
		l, err := read(path)
		switch {
		case err != nil:
			return nil, err
		case want.isIn(l) && found:
			return nil, fault.New(file, "more than one layer could be meant").WithHint("name one with layer: %s", format.List(names))
		case want.isIn(l):
			chosen, found = l, true
		case chosen == nil:
			chosen = l
		}
	}
	return chosen, nil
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
