// Package raster reads grids of heights or weights from GeoTIFF, ESRI ASCII and SRTM files, also as
// tiles and zipped, and through GDAL from the rest. It also writes GeoTIFF.
//
// TIFF is decoded here, since golang.org/x/image/tiff reads neither floats nor signed heights, and no window.
package raster

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// MaxCells limits what is read at once. The file itself may be of any size.
const MaxCells = 100_000_000

// maxSide is GDAL's own limit on a raster's width and height.
const maxSide = math.MaxInt32

// Options settle what a file leaves open. The zero value suits most files.
type Options struct {
	Band  int         // from 1; 0 takes the first, and warns of any others
	Layer string      // a member of an archive, or a table of a GeoPackage
	CRS   *crs.System // overrides the file's own, with a warning
}

// File is one band of an open raster, or of several tiles. Only the header has been read.
type File struct {
	Grid
	Path     string
	Files    []string // Path and those read beside it
	Warnings []string // Read and UseAsHeights may add to them
	Bands    int
	Unit     string // of the values, as the file writes it. Read gives a unit of length in metres.

	stored   string // where the content lies, which for a member of an archive is not Path
	options  Options
	band     band
	metres   float64                                         // in the unit of the values; 0 leaves them as they are
	vertical float64                                         // metres in the unit of the file's own vertical system
	fill     func(w image.Rectangle, values []float64) error // with the values as they are stored
	tiles    []*File
	release  []func()
}

// band says what stored values mean.
type band struct {
	nodata        float64
	hasNodata     bool
	single        bool // the values are float32, which the text of nodata need not match exactly
	scale, offset float64
	unit          string
}

// bandIndex counts the chosen band from 0.
func (f *File) bandIndex() int { return max(0, f.options.Band-1) }

// countBands notes how many bands hold values.
func (f *File) countBands(count int) {
	if f.Bands = count; count > 1 && f.options.Band == 0 {
		f.warn("of its %d bands, only the first is read", count)
	}
}

// StatesUnit reports whether the file itself gives its values a unit of length.
func (f *File) StatesUnit() bool {
	first := f.parts()[0]
	return units.OfHeight(first.Unit) != 0 || first.vertical != 0
}

// UseAsHeights makes Read give heights in metres, and returns the metres in the unit that the file holds them in.
// given is the mission's own word on that, or 0, and system is the one that the file was settled to be in.
func (f *File) UseAsHeights(given float64, system *crs.System) float64 {
	for _, part := range f.parts() {
		stated, own := units.OfHeight(part.Unit), cmp.Or(part.CRS, system)
		var warning string
		part.metres, warning = units.Heights{
			Given: given, Stated: stated, Vertical: cmp.Or(own.HeightUnit(), part.vertical, system.HeightUnit()), Horizontal: own.Unit(),
		}.Unit()
		if warning != "" {
			part.warn("%s", warning)
		} else if given == 0 && stated == 0 && part.Unit != "" {
			part.warn("%.40q is no known unit of height, so one unit is taken as %g m; height_unit sets another", part.Unit, part.metres)
		}
	}
	f.gatherWarnings()
	return f.parts()[0].metres
}

func (f *File) warn(format string, args ...any) {
	f.addWarnings(f.Path + ": " + fmt.Sprintf(format, args...))
}

// addWarnings leaves out those that were already given.
func (f *File) addWarnings(warnings ...string) {
	for _, warning := range warnings {
		if !slices.Contains(f.Warnings, warning) {
			f.Warnings = append(f.Warnings, warning)
		}
	}
}

func (f *File) fault(format string, args ...any) *fault.Error {
	return fault.New(f.Path, format, args...)
}

// check refuses a raster that lies nowhere.
func (f *File) check() error {
	size := 0.0
	for _, term := range f.Transform {
		size += math.Abs(term)
	}
	switch {
	case f.options.Band > f.Bands || f.options.Band < 0:
		return f.noBand()
	case f.Transform == [6]float64{}:
		return f.fault("the raster does not say where its cells lie").
			WithHint("give it a world file or run gdal_translate -a_ullr; if it has control points, run gdalwarp")
	case !(size < 1e15) || f.determinant() == 0:
		return f.fault("the raster's origin or cell size is impossible")
	case math.IsNaN(f.band.scale+f.band.offset) || math.IsInf(f.band.scale+f.band.offset, 0):
		return f.fault("the raster's scale or offset is not a finite number")
	}
	return nil
}

func (f *File) noBand() error {
	return f.fault("there is no band %d: the raster has %s", f.options.Band, format.Count(f.Bands, "band"))
}

// Close releases the file.
func (f *File) Close() error {
	for _, release := range f.release {
		release()
	}
	return nil
}

// Read reads the cells under box, which is in the file's own coordinates, and one more all round.
// It is an error for there to be none.
func (f *File) Read(box geo.Box) (*Raster, error) {
	w := f.cover(box)
	if w.Empty() {
		own := f.Bounds()
		err := f.fault("the raster spans x %.8g to %.8g and y %.8g to %.8g, but is needed at x %.8g to %.8g and y %.8g to %.8g",
			own.Min.X, own.Max.X, own.Min.Y, own.Max.Y, box.Min.X, box.Max.X, box.Min.Y, box.Max.Y)
		if centre := box.Centre(); f.Covers(geo.Point{X: centre.Y, Y: centre.X}) {
			return nil, err.WithHint("x and y look swapped: longitude, or the easting, comes first")
		}
		return nil, err.WithHint("check that it is the right tile, and the coordinate system of each file")
	}
	return f.read(w)
}

func (f *File) read(w image.Rectangle) (*Raster, error) {
	if int64(w.Dx())*int64(w.Dy()) > MaxCells {
		return nil, f.fault("%d × %d cells are more than the limit of %d", w.Dx(), w.Dy(), MaxCells).
			WithHint("use a smaller area, or coarser cells: gdal_translate -r average -outsize 25%% 25%%")
	}
	r := &Raster{f.crop(w), make([]float64, w.Dx()*w.Dy())}
	if f.tiles != nil {
		return r, f.assemble(w, r.Values)
	}
	if err := f.fill(w, r.Values); err != nil {
		return nil, crs.InFile(f.Path, err)
	}
	f.interpret(r.Values)
	return r, nil
}

// interpret turns stored values into heights in metres, and every kind of "no data" into NaN.
func (f *File) interpret(values []float64) {
	b, undeclared := f.band, 0.0
	if b.single && math.Abs(b.nodata) <= math.MaxFloat32 {
		b.nodata = float64(float32(b.nodata))
	}
	unscaled := b.scale == 1 && b.offset == 0
	for i, value := range values {
		switch {
		case b.hasNodata && value == b.nodata, !(math.Abs(value) < 1e30):
			values[i] = math.NaN()
		case !b.hasNodata && (value == -32768 || unscaled && (value == -9999 || value == -32767)):
			values[i], undeclared = math.NaN(), value
		case f.metres != 0:
			values[i] = (value*b.scale + b.offset) * f.metres
		default:
			values[i] = value*b.scale + b.offset
		}
	}
	if undeclared != 0 {
		f.warn("cells of %v are taken to hold no data, though the file does not say so", undeclared)
	}
}
