package feature

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// archived are the formats that an archive may hold. Only the first that it has is read, since a
// download often holds the same layers in several.
var archived = []string{".shp", ".kml", ".gpkg", ".geojson", ".gpx", ".csv", ".xlsx"}

// parseArchive returns nil for an archive that holds no format that is built in.
func parseArchive(file string, data []byte, options Options, want wanted) (*layer, error) {
	archive, err := userfile.OpenArchive(file, data)
	if err != nil {
		return nil, err
	}
	if archive.Names("xl/workbook.xml") != nil {
		return parseTable(file, data, options)
	}
	first := slices.IndexFunc(archived, func(extension string) bool { return archive.Names(extension) != nil })
	if first < 0 {
		return nil, nil
	}
	var l *layer
	switch extension, names := archived[first], archive.Names(archived[first]); {
	case extension == ".kml":
		l, err = parseKMZ(file, archive, options)
	case extension == ".shp" || len(names) > 1 || format.Key(options.Layer) == format.Key(stems(names)[0]) && extension != ".gpkg":
		l, err = chooseLayer(file, stems(names), options, want, func(i int) (*layer, error) {
			inner := options
			inner.Layer = ""
			return parseMember(file, archive, names[i], inner, want)
		})
	default:
		l, err = parseMember(file, archive, names[0], options, want)
	}
	if err != nil {
		return nil, err
	}
	var others []string
	for _, extension := range archived[first+1:] {
		others = append(others, archive.Names(extension)...)
	}
	if others != nil && options.Layer == "" {
		l.warn("read its %s and not %s; unpack the archive to use those", archived[first], format.List(others))
	}
	return l, nil
}

func parseMember(file string, archive *userfile.Archive, name string, options Options, want wanted) (*layer, error) {
	sibling := func(extension string) ([]byte, error) {
		return archive.Read(strings.TrimSuffix(name, filepath.Ext(name)) + extension)
	}
	if strings.EqualFold(filepath.Ext(name), ".shp") {
		return parseShapefile(file, options.Encoding, sibling)
	}
	data, err := archive.Read(name)
	if err != nil {
		return nil, err
	}
	if userfile.IsArchive(data) { // a workbook, and never an archive in an archive
		return parseTable(file, data, options)
	}
	l, err := parse(file, data, options, want)
	if err != nil {
		return nil, err
	} else if l == nil {
		return nil, fault.New(file, "cannot read its member %s", name).WithHint("unpack the archive, and name that file")
	}
	if l.geometries == nil && l.CRS == nil {
		if data, err = sibling(".prj"); err == nil {
			l.CRS, err = crs.ParsePRJ(file, data)
		}
	}
	return l, err
}

// parseKMZ reads every document, since the main one may only link to the others, as in the files that GDAL writes.
func parseKMZ(file string, archive *userfile.Archive, options Options) (*layer, error) {
	names := append(archive.Names("doc.kml"), archive.Names(".kml")...)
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
