package feature

import (
	"errors"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// archived are the formats that an archive may hold. Only the first that it has is read, since a
// download often holds the same layers in several.
var archived = []string{".shp", ".kml", ".gpkg", ".geojson", ".gpx", ".csv", ".xlsx"}

func (l *layer) parseArchive(data []byte) error {
	archive, err := userfile.OpenArchive(l.File, data)
	if err != nil {
		return err
	}
	if archive.Names("xl/workbook.xml") != nil {
		return l.parseTable(data)
	}
	first := slices.IndexFunc(archived, func(extension string) bool { return archive.Names(extension) != nil })
	if first < 0 {
		return errNotBuiltIn
	}
	extension, names, named := archived[first], archive.Names(archived[first]), l.options.Layer
	switch {
	case extension == ".kml":
		err = l.parseKMZ(archive)
	case extension == ".shp" || len(names) > 1 || format.Key(named) == format.Key(stems(names)[0]) && extension != ".gpkg":
		err = l.choose(stems(names), func(into *layer, i int) error { return into.parseMember(archive, names[i]) })
	default:
		err = l.parseMember(archive, names[0])
	}
	var others []string
	for _, extension := range archived[first+1:] {
		others = append(others, archive.Names(extension)...)
	}
	if others != nil && named == "" {
		l.warn("read its %s and not %s; unpack the archive to use those", extension, format.List(others))
	}
	return err
}

func (l *layer) parseMember(archive *userfile.Archive, name string) error {
	sibling := func(extension string) ([]byte, error) { return archive.Read(userfile.Stem(name) + extension) }
	if userfile.Extension(name) == ".shp" {
		return l.parseShapefile(sibling)
	}
	data, err := archive.Read(name)
	if err != nil {
		return err
	}
	if userfile.IsArchive(data) { // a workbook, and never an archive in an archive
		return l.parseTable(data)
	}
	if err = l.parse(data); errors.Is(err, errNotBuiltIn) {
		return l.fault("cannot read its member %s", name).WithHint("unpack the archive, and name that file")
	}
	if err == nil && l.geometries == nil && l.CRS == nil {
		if data, err = sibling(".prj"); err == nil {
			l.CRS, err = crs.ParsePRJ(l.File, data)
		}
	}
	return err
}

// parseKMZ reads every document, since the main one may only link to the others, as in the files that GDAL writes.
func (l *layer) parseKMZ(archive *userfile.Archive) error {
	names := append(archive.Names("doc.kml"), archive.Names(".kml")...)
	var documents [][]byte
	size := 0
	for i, name := range names {
		if slices.Contains(names[:i], name) {
			continue
		}
		document, err := archive.Read(name)
		if err != nil {
			return err
		}
		if size += len(document); size > userfile.MaxBytes {
			return userfile.TooLarge(l.File)
		}
		documents = append(documents, document)
	}
	return l.parseKML(documents...)
}
