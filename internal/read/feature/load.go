package feature

import (
	"bytes"
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/geopackage"
)

// errNotBuiltIn is a reader's answer to a format that only GDAL may know.
var errNotBuiltIn = errors.New("the format is not built in")

// load fills the layer from its file.
func (l *layer) load() error {
	if err := l.readBuiltIn(); !errors.Is(err, errNotBuiltIn) {
		return err
	}
	*l = *newLayer(l.File, l.options, l.want) // without the warnings of the attempt
	return l.readThroughGDAL()
}

func (l *layer) readBuiltIn() error {
	switch userfile.Extension(l.File) {
	case ".shp", ".shx":
		return l.readShapefile()
	case ".dbf":
		if _, exists := userfile.Beside(l.File, ".shp"); exists {
			return l.readShapefile()
		}
	case ".gdb", ".fgb", ".gml", ".mif", ".dxf", ".ods", ".xls", ".parquet", ".topojson":
		return errNotBuiltIn
	case ".tif", ".tiff":
		return l.fault("this is a raster, which holds no points or polygons")
	}
	if geopackage.IsDatabase(userfile.Head(l.File)) { // of any size, since only its layers are read whole
		return l.readGeoPackage(l.File)
	}
	data, err := userfile.ReadFile(l.File)
	if err != nil {
		return err
	}
	if err := l.parse(data); err != nil {
		return err
	}
	if l.geometries == nil && l.CRS == nil && !l.Degrees {
		if l.CRS, l.badCRS = crs.ReadBeside(l.File); l.CRS != nil {
			prj, _ := userfile.Beside(l.File, ".prj")
			l.Files = append(l.Files, prj)
		}
	}
	return nil
}

// parse goes by a file's content.
func (l *layer) parse(data []byte) error {
	head, _ := userfile.Decode(l.File, data[:min(len(data), 1024)])
	switch start, extension := strings.TrimLeft(head, " \t\n\x1e"), userfile.Extension(l.File); {
	case userfile.IsArchive(data):
		return l.parseArchive(data)
	case geopackage.IsDatabase(data):
		return l.parseGeoPackage(data)
	case extension == ".gpkg":
		return l.fault("this is not a GeoPackage, or its start is damaged").WithHint("export or download it again")
	case extension == ".dbf":
		_, err := l.parseDBF(data, l.options.Encoding)
		return err
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return l.parseTable(data) // for its message
	case userfile.IsBinary(head) || strings.HasPrefix(start, "!table"): // the last is MapInfo's .tab
		return errNotBuiltIn
	case strings.HasPrefix(start, "{"), strings.HasPrefix(start, "[") && strings.HasPrefix(strings.TrimSpace(start[1:]), "{"):
		return l.parseJSON(data)
	case strings.HasPrefix(start, "<"):
		return l.parseXML(data)
	case strings.HasPrefix(start, "QGC WPL"):
		return l.parseWPL(data)
	case start != "" && slices.Contains([]string{".geojson", ".json", ".kml", ".gpx", ".plan"}, extension):
		first, _, _ := strings.Cut(start, "\n")
		return l.fault("the file starts with %.30q, and not as a %s file does", first, filepath.Ext(l.File)).
			WithHint("remove what comes before the data, or give the file the extension of its format")
	}
	return l.parseTable(data)
}

// decode returns a file's text. The encoding that the caller gave counts before the one that the file declares.
func (l *layer) decode(data []byte, declared string) (string, error) {
	text, warning, err := userfile.DecodeAs(l.File, data, cmp.Or(l.options.Encoding, declared))
	if warning != "" {
		l.Warnings = append(l.Warnings, warning)
	}
	return text, err
}
