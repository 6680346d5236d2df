package mission

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/feature"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// layer is points that share a coordinate system: a file's, or a run of those written in the mission.
// They are read as they are, and moved onto the plane together once every layer is known.
type layer struct {
	// at is where the mission gives the points, or names their file.
	at   node
	file string
	// table has a row for each point, line or polygon of a file.
	table *table.Table
	// system is nil until it is known. Degrees marks longitude and latitude whose body is still open.
	system  *crs.System
	degrees bool
	points  []Point
	// raster marks the outline of a raster, which stays in its own system.
	raster bool
}

func (l *layer) name() string {
	if l.file != "" {
		return l.file
	}
	return l.at.Path()
}

func (r *reader) newLayer(l layer) *layer {
	r.layers = append(r.layers, &l)
	return &l
}

// place reads an object's x and y, or its lon and lat.
func (v node) place() (point Point, degrees bool) {
	x, y, lon, lat := v.Get("x"), v.Get("y"), v.Get("lon"), v.Get("lat")
	switch {
	case x.Given() && y.Given() && !lon.Given() && !lat.Given():
		return Point{X: x.number(), Y: y.number()}, false
	case x.Given() || y.Given() || !lon.Given() || !lat.Given():
		refuse(v.Fault("a place needs x and y, or else lon and lat").WithHint("write, say, {x: 120, y: 45} or {lon: 5.74, lat: 50.97}"))
	}
	point = Point{X: lon.number(), Y: lat.number()}
	if err := crs.CheckLonLat(point); err != nil {
		refuseAt(err, v.Fault)
	}
	return point, true
}

func (v node) system() *crs.System {
	if !v.Given() {
		return nil
	}
	system, err := crs.Parse(v.text())
	v.check(err)
	return system
}

// fileKeys are those that say how to read any file of points or polygons. The first is required.
var fileKeys = []string{"file", "where", "crs", "x", "y", "lon", "lat", "layer", "encoding"}

func fileShape(example string, more ...string) shape {
	return shape{slices.Concat(fileKeys, more), 1, example}
}

// namesFile reports whether v is a file's name, or an object with one.
func (v node) namesFile() bool { return v.Scalar() || v.has("file") }

// path returns the file that v names, and notes it among the mission's.
func (r *reader) path(v node) string {
	path := filepath.FromSlash(v.text())
	if path == "" {
		refuse(v.Fault("expected the name of a file").WithHint("paths are relative to the mission file"))
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(r.dir, path)
	}
	r.m.Files = appendNew(r.m.Files, path)
	return path
}

// checkRead refuses any error from reading the files that v names. One that is not there is the mission's fault, and gets its line.
func (r *reader) checkRead(v node, err error, paths ...string) {
	if err == nil {
		return
	}
	for _, path := range paths {
		if _, missing := os.Stat(path); errors.Is(missing, fs.ErrNotExist) && r.dir != "" {
			refuse(v.Fault("there is no file %s", path).WithHint("paths are relative to the mission file"))
		}
	}
	v.check(err)
}

// fileOptions reads a file's name and how to read it.
func (r *reader) fileOptions(v node, s *shape) (path string, options feature.Options) {
	if v.Scalar() {
		return r.path(v), feature.Options{CRS: r.stated}
	}
	v.expect(s)
	options = feature.Options{CRS: r.stated, X: v.Get("x").text(), Y: v.Get("y").text(), Z: v.Get("z").text(), Where: map[string]string{}}
	if v.has("lon", "lat") {
		if options.X != "" || options.Y != "" {
			refuse(v.Fault("name the columns of x and y, or those of lon and lat").WithHint("remove one pair"))
		}
		options.X, options.Y, options.CRS = v.Get("lon").text(), v.Get("lat").text(), r.lonLat()
	}
	options.Layer, options.Encoding = v.Get("layer").text(), v.Get("encoding").text()
	if system := v.Get("crs").system(); system != nil {
		options.CRS, options.Override = system, true
	}
	options.HeightUnit = v.Get("height_unit").heightUnit()
	for column, wanted := range v.Get("where").members("columns and their values", "where: {year: 2024, depth: 0}") {
		if _, repeated := options.Where[column.Text()]; repeated {
			refuse(column.Fault("the key %q is given twice", column.Text()).WithHint("keep one"))
		}
		options.Where[column.Text()] = node{wanted}.text()
	}
	return r.path(v.Get("file")), options
}

// heightUnit reads the key height_unit of a file, in metres.
func (v node) heightUnit() float64 {
	if !v.hasUnit() {
		return v.positiveNumber()
	}
	metres, err := units.Length.Parse("1 " + v.text())
	if metres = cmp.Or(metres, units.OfHeight(v.Text())); metres == 0 {
		refuse(v.Fault("%v", err).WithHint("write m or ft, or the metres in one unit"))
	}
	return metres
}

// readFeatures reads the file that v names as points, lines or polygons.
func readFeatures[T any](r *reader, v node, s *shape, read func(string, feature.Options) (T, error)) T {
	path, options := r.fileOptions(v, s)
	features, err := read(path, options)
	r.checkRead(v, err, path)
	return features
}

// fileLayer registers the points of a file that was read.
func (r *reader) fileLayer(v node, source feature.Source, points []Point) *layer {
	r.warnAll(source.Warnings...)
	r.m.Files = appendNew(r.m.Files, source.Files...)
	l := layer{at: v, file: source.File, table: source.Attributes, system: source.CRS, degrees: source.Degrees, points: points}
	if !v.has("crs") && r.stated == nil && (source.Degrees || v.has("lon")) {
		l.system, l.degrees = nil, true
	}
	return r.newLayer(l)
}

// findColumn returns the file's column that v names, or else a usual one, or -1.
func (l *layer) findColumn(v node, usual ...string) int {
	if !v.Given() {
		return l.table.Find(usual...)
	}
	return must(l.table.Column(v.text()))
}

// numbers reads a column of the file that has no gaps. It refuses a number that judge gives an error for.
func (l *layer) numbers(column int, judge func(float64) error) []float64 {
	numbers := make([]float64, len(l.table.Rows))
	for row := range numbers {
		numbers[row] = must(l.table.Required(row, column))
		checkCell(l.table, row, column, judge(numbers[row]))
	}
	return numbers
}
