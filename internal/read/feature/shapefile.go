package feature

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// Shape types of ESRI's shapefile specification. Those with heights are 10 more, and with measures 20 more.
const (
	shapeNull, shapePoint, shapeLine, shapePolygon, shapeMultipoint = 0, 1, 3, 5, 8

	shapeHeaderSize = 100
	shapeFileCode   = 9994
)

func (l *layer) readShapefile() error {
	l.Files = nil
	return l.parseShapefile(func(extension string) ([]byte, error) {
		part, exists := userfile.Beside(l.File, extension)
		if !exists && extension != ".shp" {
			return nil, nil
		}
		l.Files = append(l.Files, part)
		return userfile.ReadFile(part)
	})
}

// parseShapefile reads the files that make a shapefile. read returns nil for one that is absent.
func (l *layer) parseShapefile(read func(extension string) ([]byte, error)) error {
	parts := map[string][]byte{}
	for _, extension := range []string{".shp", ".shx", ".dbf", ".prj", ".cpg"} {
		var err error
		if parts[extension], err = read(extension); err != nil {
			return err
		}
	}
	geometries, err := parseShapes(l.File, parts[".shp"], parts[".shx"])
	if err != nil {
		return err
	}
	l.geometries = geometries
	l.CRS, l.badCRS = crs.ParsePRJ(l.File, parts[".prj"])
	if parts[".dbf"] == nil {
		l.warn("there is no .dbf file beside it, so it has no attributes")
		rows := make([]table.Row, len(geometries))
		for i := range rows {
			rows[i].Line = i + 1
		}
		l.Attributes, err = table.New(l.File, "record", nil, rows)
		return err
	}
	stated, _ := userfile.Decode(l.File, parts[".cpg"])
	if _, err := userfile.Encoding(stated); err != nil {
		stated = "" // such as "System"
	}
	records, err := l.parseDBF(parts[".dbf"], cmp.Or(l.options.Encoding, strings.TrimSpace(stated)))
	if err != nil {
		return err
	}
	if records != len(geometries) {
		return l.fault("there are %s but %s in the .dbf file", format.Count(len(geometries), "shape"), format.Count(records, "record")).
			WithHint("the two files do not belong together; export the layer again")
	}
	for i, row := range l.Attributes.Rows { // leave out the shapes of deleted records
		geometries[i] = geometries[row.Line-1]
	}
	l.geometries = geometries[:len(l.Attributes.Rows)]
	return nil
}

// parseShapes follows the index where there is one, since edits leave dead records in the main file.
func parseShapes(file string, data, index []byte) ([]geometry, error) {
	if len(data) < shapeHeaderSize || binary.BigEndian.Uint32(data) != shapeFileCode {
		return nil, fault.New(file, "this is not a shapefile")
	}
	words := func(b []byte) int64 { return 2 * int64(binary.BigEndian.Uint32(b)) }
	geometries := []geometry{}
	indexed, unread := len(index) > shapeHeaderSize, int64(len(data))
	for at, end := int64(shapeHeaderSize), words(data[24:]); ; {
		if entry := shapeHeaderSize + 8*len(geometries); indexed && entry+8 <= len(index) {
			at = words(index[entry:])
		} else if indexed || at >= end {
			return geometries, nil
		}
		g, err := geometry{}, errShape
		if at+8 <= int64(len(data)) {
			start, size := at+8, words(data[at+4:])
			if at, unread = start+size, unread-size; at <= int64(len(data)) && unread >= 0 {
				g, err = parseShape(data[start:at])
			}
		}
		if err != nil {
			return nil, fault.New(file, "%v", err).At("record %d", len(geometries)+1)
		}
		geometries = append(geometries, g)
		if err := table.CheckSize(file, len(geometries), 0, 0); err != nil {
			return nil, err
		}
	}
}

func parseShape(content []byte) (geometry, error) {
	r := &record{rest: content, order: binary.LittleEndian}
	kind := r.whole()
	var g geometry
	switch hasHeights := kind/10 == 1; {
	case kind == shapeNull:
	case kind < 30 && (kind%10 == shapePoint || kind%10 == shapeMultipoint):
		g.points = r.points(kind%10 == shapeMultipoint, hasHeights)
	case kind < 30 && kind%10 == shapeLine:
		g.lines = r.parts()
	case kind < 30 && kind%10 == shapePolygon:
		rings := r.parts()
		if len(rings) > maxRings {
			return g, fmt.Errorf("the polygon has more than the limit of %d rings", maxRings)
		}
		g.polygons = nest(rings, func(ring Ring) bool { return SignedArea(ring) > 0 }) // holes run anticlockwise
	default:
		return g, fmt.Errorf("the shape type %d is not a point, a line or a polygon", kind)
	}
	if r.short {
		return g, errShape
	}
	return g, nil
}

func (r *record) points(several, hasHeights bool) []vertex {
	count := 1
	if several {
		r.take(32) // the bounding box
		count = r.count()
	}
	points := make([]vertex, count)
	for i := range points {
		points[i] = vertex{r.point(), math.NaN()}
	}
	if hasHeights && several {
		r.take(16) // the range of heights
	}
	for i := 0; hasHeights && i < count; i++ {
		if z := r.float(); math.Abs(z) < farthest {
			points[i].z = z
		}
	}
	if count == 1 && !(points[0].X > -1e38) { // the specification's "no data"
		return nil
	}
	return points
}

func (r *record) parts() [][]geo.Point {
	r.take(32) // the bounding box
	starts := make([]int, r.count())
	points := make([]geo.Point, r.count())
	for i := range starts {
		starts[i] = r.count()
	}
	for i := range points {
		points[i] = r.point()
	}
	parts := make([][]geo.Point, len(starts))
	for i, end := len(starts)-1, len(points); i >= 0; i-- {
		if starts[i] > end {
			r.short = true
			return nil
		}
		parts[i], end = points[starts[i]:end:end], starts[i]
	}
	return parts
}
