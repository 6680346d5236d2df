package mission

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/document"
	"github.com/lipp-planner/lipp/internal/read/feature"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// layer is points that share a coordinate system: a file's, or a run of those written in the mission.
// They are read as they are, and moved onto the plane together once every layer is known.
type layer struct {
	// at is where the mission gives the points, or names their file.
	at   document.Value
	file string
	// system is nil until it is known. Degrees marks longitude and latitude whose body is still open.
	system  *crs.System
	degrees bool
	points  []geo.Point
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
func (r *reader) place(v document.Value) (point geo.Point, degrees bool) {
	x, y, lon, lat := v.Get("x"), v.Get("y"), v.Get("lon"), v.Get("lat")
	switch plain := x.Given() || y.Given(); {
	case x.Given() && y.Given() && !lon.Given() && !lat.Given():
		return geo.Point{X: r.number(x, 0), Y: r.number(y, 0)}, false
	case !plain && lon.Given() && lat.Given():
		point = geo.Point{X: r.number(lon, 0), Y: r.number(lat, 0)}
		if err := crs.CheckLonLat(point); err != nil {
			r.failWith(v, err)
		}
	default:
		r.fail(v, "a place needs x and y, or else lon and lat").hint("write, say, {x: 120, y: 45} or {lon: 5.74, lat: 50.97}")
	}
	return point, true
}

// fileKeys are those that say how to read any file of points or polygons. The first is required.
var fileKeys = []string{"file", "where", "crs", "x", "y", "lon", "lat", "layer", "encoding"}

func fileShape(example string, more ...string) shape {
	return shape{append(slices.Clone(fileKeys), more...), 1, example}
}

// namesFile reports whether v is a file's name, or an object with one.
func namesFile(v document.Value) bool { return v.Scalar() || v.Get("file").Given() }

// fileOptions reads a file's name and how to read it.
func (r *reader) fileOptions(v document.Value, s *shape) (path string, options feature.Options, ok bool) {
	options.CRS = r.stated
	if v.Scalar() {
		return r.path(v), options, r.err == nil
	}
	if !r.object(v, s) {
		return "", options, false
	}
	options.X, options.Y, options.Z = r.text(v.Get("x")), r.text(v.Get("y")), r.text(v.Get("z"))
	if lon, lat := v.Get("lon"), v.Get("lat"); lon.Given() || lat.Given() {
		if options.X != "" || options.Y != "" {
			r.fail(v, "name the columns of x and y, or those of lon and lat").hint("remove one pair")
		}
		options.X, options.Y, options.CRS = r.text(lon), r.text(lat), r.lonLat()
	}
	options.Layer, options.Encoding = r.text(v.Get("layer")), r.text(v.Get("encoding"))
	if system := r.system(v.Get("crs")); system != nil {
		options.CRS, options.Override = system, true
	}
	options.HeightUnit = r.heightUnit(v.Get("height_unit"))
	options.Where = r.filters(v.Get("where"))
	return r.path(v.Get("file")), options, r.err == nil
}

func (r *reader) filters(where document.Value) map[string]string {
	if where.Given() && where.Kind() != document.Object {
		r.fail(where, "expected columns and their values, found %s", where.Describe()).hint("write, say, where: {year: 2024, depth: 0}")
	}
	filters := map[string]string{}
	for column, wanted := range where.Members() {
		if _, repeated := filters[column.Text()]; repeated {
			r.fail(column, "the key %q is given twice", column.Text()).hint("keep one")
		}
		filters[column.Text()] = r.text(wanted)
	}
	return filters
}

// fileLayer registers the points of a file that was read.
func (r *reader) fileLayer(v document.Value, source feature.Source, points []geo.Point) *layer {
	r.warnAll(source.Warnings)
	l := layer{at: v, file: source.File, system: source.CRS, degrees: source.Degrees, points: points}
	r.noteFiles(source.Files)
	if !v.Get("crs").Given() && r.stated == nil && (source.Degrees || v.Get("lon").Given()) {
		l.system, l.degrees = nil, true
	}
	return r.newLayer(l)
}

// pointFile reads the points that v names. It returns nil after an error.
func (r *reader) pointFile(v document.Value, s *shape) (*feature.Points, *layer) {
	path, options, ok := r.fileOptions(v, s)
	if !ok {
		return nil, nil
	}
	points, err := feature.ReadPoints(path, options)
	if err != nil {
		r.failInFile(v, path, err)
		return nil, nil
	}
	return points, r.fileLayer(v, points.Source, points.XY)
}

// weightColumn reads a column of numbers, none of them missing or negative.
func (r *reader) weightColumn(attributes *table.Table, column int) []float64 {
	weights := make([]float64, len(attributes.Rows))
	for row := range weights {
		var err error
		if weights[row], err = attributes.Required(row, column); !r.keep(err) {
			break
		}
		if weights[row] < 0 || math.IsInf(weights[row], 0) {
			r.keep(attributes.Fault(row, column, "a weight must not be negative, but is %g", weights[row]).WithHint("give 0 or more"))
		}
	}
	return weights
}

func (r *reader) system(v document.Value) *crs.System {
	if !v.Given() || r.err != nil {
		return nil
	}
	system, err := crs.Parse(r.text(v))
	if err != nil {
		r.failWith(v, err)
	}
	return system
}
