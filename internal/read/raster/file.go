// Package raster reads grids of heights or weights from GeoTIFF and ESRI ASCII files, and through
// GDAL from the rest. It also writes GeoTIFF.
package raster

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// MaxCells limits what is read at once. The file itself may be of any size.
const MaxCells = 100_000_000

// maxSide is GDAL's own limit on a raster's width and height.
const maxSide = math.MaxInt32

// File is an open raster, of which only the header has been read. It gives the first band.
type File struct {
	Grid
	Path     string
	Files    []string // Path and those read beside it
	Warnings []string // Read may add to them

	band   band
	fill   func(w window, values []float64) error // with the values as they are stored
	closer io.Closer
}

// band says what stored values mean.
type band struct {
	nodata        float64
	hasNodata     bool
	single        bool // the values are float32, which the text of nodata need not match exactly
	scale, offset float64
	metres        float64 // in the unit of the values; 0 when the file states none
}

// unsupported is the error for a file that may be sound, but that only GDAL can read.
type unsupported string

func (u unsupported) Error() string { return string(u) }

// IsRaster reports whether a file's name says that it is a raster.
func IsRaster(path string) bool {
	return slices.Contains([]string{
		".tif", ".tiff", ".gtif", ".asc", ".grd", ".img", ".vrt", ".hgt", ".dem", ".dt0", ".dt1", ".dt2",
		".bil", ".flt", ".adf", ".sdat", ".nc", ".jp2", ".cub", ".lbl",
	}, strings.ToLower(filepath.Ext(path)))
}

// Open reads a raster's header. The caller closes the File.
func Open(path string) (*File, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return openThroughGDAL(path, "a folder")
	}
	f, err := openBuiltIn(path)
	if reason, ok := errors.AsType[unsupported](err); ok {
		return openThroughGDAL(path, reason)
	} else if err != nil {
		return nil, err
	}
	if err = f.readSidecars(); err == nil {
		err = f.check()
	}
	if err != nil {
		_ = f.Close()
		return nil, crs.InFile(path, err)
	}
	if f.CRS != nil && f.CRS.Definition() == "" {
		if described, err := openThroughGDAL(path, ""); err == nil && described.CRS != nil {
			f.CRS = described.CRS
		}
	}
	return f, nil
}

func openBuiltIn(path string) (*File, error) {
	file, info, err := userfile.Open(path)
	if err != nil {
		return nil, err
	}
	f, err := parse(path, io.NewSectionReader(file, 0, info.Size()))
	if err != nil {
		_ = file.Close()
		return nil, crs.InFile(path, err)
	}
	f.closer = file
	return f, nil
}

func parse(path string, content *io.SectionReader) (*File, error) {
	f := &File{Path: path, Files: []string{path}, band: band{scale: 1}}
	head := make([]byte, 256)
	n, _ := content.ReadAt(head, 0)
	switch head = head[:n]; {
	case n == 0:
		return nil, fault.New(path, "the file is empty")
	case isTIFF(head):
		return f, f.openGeoTIFF(content)
	case isASCIIGrid(head):
		return f, f.openASCIIGrid(content)
	case strings.HasPrefix(string(head), "version https://git-lfs"):
		return nil, fault.New(path, "this is a Git LFS pointer, and not the raster itself").WithHint("run git lfs pull")
	}
	return nil, unsupported("this format")
}

func (f *File) warn(format string, args ...any) {
	if warning := f.Path + ": " + fmt.Sprintf(format, args...); !slices.Contains(f.Warnings, warning) {
		f.Warnings = append(f.Warnings, warning)
	}
}

// check refuses a raster that lies nowhere.
func (f *File) check() error {
	size := 0.0
	for _, term := range f.Transform {
		size += math.Abs(term)
	}
	switch {
	case f.Transform == [6]float64{}:
		return fault.New(f.Path, "the raster does not say where its cells lie").
			WithHint("give it a world file or run gdal_translate -a_ullr; if it has control points, run gdalwarp")
	case !(size < 1e15) || f.determinant() == 0:
		return fault.New(f.Path, "the raster's origin or cell size is impossible")
	case math.IsNaN(f.band.scale+f.band.offset) || math.IsInf(f.band.scale+f.band.offset, 0):
		return fault.New(f.Path, "the raster's scale or offset is not a finite number")
	}
	if f.band.metres == 0 && math.Abs(f.CRS.Unit()-foot) < 1e-3 {
		f.warn("x and y are in feet, but the values state no unit, so heights are read as metres; if they are feet, run gdal_edit.py -units ft")
	}
	return nil
}

// Close releases the file.
func (f *File) Close() error {
	if f.closer == nil {
		return nil
	}
	return f.closer.Close()
}

// ReadAll reads every cell.
func (f *File) ReadAll() (*Raster, error) {
	return f.read(window{0, 0, f.Width, f.Height})
}

// Read reads the cells under box, which is in the file's own coordinates, and one more all round.
// It is an error for there to be none.
func (f *File) Read(box geo.Box) (*Raster, error) {
	w := f.cover(box)
	if w.width <= 0 || w.height <= 0 {
		own := f.Bounds()
		err := fault.New(f.Path, "the raster spans x %.8g to %.8g and y %.8g to %.8g, but is needed at x %.8g to %.8g and y %.8g to %.8g",
			own.Min.X, own.Max.X, own.Min.Y, own.Max.Y, box.Min.X, box.Max.X, box.Min.Y, box.Max.Y)
		if centre := box.Centre(); f.Covers(geo.Point{X: centre.Y, Y: centre.X}) {
			return nil, err.WithHint("x and y look swapped: longitude, or the easting, comes first")
		}
		return nil, err.WithHint("check that it is the right tile, and the coordinate system of each file")
	}
	return f.read(w)
}

func (f *File) read(w window) (*Raster, error) {
	if int64(w.width)*int64(w.height) > MaxCells {
		return nil, fault.New(f.Path, "%d × %d cells are more than the limit of %d", w.width, w.height, MaxCells).
			WithHint("use a smaller area, or coarser cells: gdal_translate -r average -outsize 25%% 25%%")
	}
	r := &Raster{f.crop(w), make([]float64, w.width*w.height)}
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
		case b.metres != 0:
			values[i] = (value*b.scale + b.offset) * b.metres
		default:
			values[i] = value*b.scale + b.offset
		}
	}
	if undeclared != 0 {
		f.warn("cells of %v are taken to hold no data, though the file does not say so", undeclared)
	}
}

const foot, surveyFoot = 0.3048, 1200.0 / 3937

// metresIn returns the size of a unit of height by its name, or 0.
func metresIn(unit string) float64 {
	switch format.Key(unit) {
	case "m", "metre", "meter", "metres", "meters":
		return 1
	case "km", "kilometre", "kilometer":
		return 1000
	case "cm", "centimetre", "centimeter":
		return 0.01
	case "ft", "foot", "feet":
		return foot
	case "ussurveyfoot", "usft", "ftus", "footus":
		return surveyFoot
	}
	return 0
}
