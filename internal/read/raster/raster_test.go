package raster

import (
	"bytes"
	"errors"
	"image"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

const smallGrid = "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\nNODATA_value -1\n1 2 3\n5 6.5 -1\n"

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

func save(tb testing.TB, name, content string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

func encode(tb testing.TB, grid Grid, bands ...Band) []byte {
	tb.Helper()
	var file bytes.Buffer
	if err := WriteGeoTIFF(&file, grid, bands...); err != nil {
		tb.Fatal(err)
	}
	return file.Bytes()
}

func write(t *testing.T, grid Grid, bands ...Band) string {
	t.Helper()
	return save(t, "written.tif", string(encode(t, grid, bands...)))
}

func open(t *testing.T, path string) *File {
	t.Helper()
	f, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() })
	return f
}

func (f *File) readAll() (*Raster, error) { return f.read(image.Rect(0, 0, f.Width, f.Height)) }

func readAll(t *testing.T, f *File) *Raster {
	t.Helper()
	r, err := f.readAll()
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func checkWindow(t *testing.T, f *File, whole *Raster) {
	t.Helper()
	part, err := f.Read(geo.Bounds([]geo.Point{f.Centre(f.Width/3, f.Height/2), f.Centre(f.Width*3/4, f.Height*4/5)}))
	if err != nil {
		t.Fatal(err)
	}
	if f.Width > 20 && len(part.Values) > len(whole.Values)/3 {
		t.Errorf("the window has %d of %d cells", len(part.Values), len(whole.Values))
	}
	for i, value := range part.Values {
		if want := whole.Nearest(part.Centre(i%part.Width, i/part.Width)); !same(value, want) {
			t.Fatalf("cell %d of the window is %v, want %v", i, value, want)
		}
	}
}

func TestASCIIGridAsPeopleSaveIt(t *testing.T) {
	for name, content := range map[string]string{
		"clean":          smallGrid,
		"Windows":        "\ufeff" + strings.ReplaceAll(strings.ToUpper(smallGrid), "\n", "\r\n"),
		"UTF-16":         "\xff\xfe" + strings.Join(strings.Split(smallGrid, ""), "\x00") + "\x00",
		"decimal commas": strings.ReplaceAll(smallGrid, ".", ","),
		"centres":        "ncols 3 nrows 2 xllcenter 105 yllcenter 205 dx 10 dy 10\n1 2\n3 5\n6.5 nan",
		"undeclared":     "ncols 3 nrows 2 xllcorner 100 yllcorner 200 cellsize 10\n1 2 3 5 6.5 -9999",
	} {
		f := open(t, save(t, "dem.asc", content))
		r := readAll(t, f)
		if !slices.EqualFunc(r.Values, []float64{1, 2, 3, 5, 6.5, math.NaN()}, same) || r.Transform != [6]float64{100, 10, 0, 220, 0, -10} {
			t.Errorf("%s: got %v at %v", name, r.Values, r.Transform)
		}
		if warned := len(f.Warnings) > 0; warned != (name == "undeclared") {
			t.Errorf("%s: warnings %q", name, f.Warnings)
		}
	}
}

func TestInterpolation(t *testing.T) {
	r := readAll(t, open(t, save(t, "dem.asc", smallGrid)))
	for _, c := range []struct{ x, y, nearest, bilinear float64 }{
		{105, 215, 1, 1},
		{107.5, 215, 1, 1.25},
		{110, 210, 6.5, 14.5 / 4},
		{100, 200, 5, 5},     // the outer corner
		{119, 205, 6.5, 6.5}, // beside a cell with no data
		{121, 205, math.NaN(), math.NaN()},
		{99, 215, math.NaN(), math.NaN()},
	} {
		p := geo.Point{X: c.x, Y: c.y}
		if !same(r.Nearest(p), c.nearest) || !same(math.Round(r.Bilinear(p)*1e9)/1e9, c.bilinear) {
			t.Errorf("at %v: got %v and %v, want %v and %v", p, r.Nearest(p), r.Bilinear(p), c.nearest, c.bilinear)
		}
	}
}

func TestLongitudesWrap(t *testing.T) {
	values := make([]float64, 360)
	for i := range values {
		values[i] = float64(i)
	}
	f := open(t, write(t, Grid{360, 1, [6]float64{0, 1, 0, 1, 0, -1}, crs.WGS84()}, Band{Values: values}))
	for _, c := range []struct{ west, east, lon, want float64 }{{-40, -20, -29.5, 330}, {-5, 5, -2.5, 357}, {-5, 5, 2.5, 2}, {170, 190, -175.5, 184}} {
		r, err := f.Read(geo.Box{Min: geo.Point{X: c.west}, Max: geo.Point{X: c.east, Y: 1}})
		if err != nil {
			t.Fatal(err)
		}
		if got := r.Nearest(geo.Point{X: c.lon, Y: 0.5}); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

type countingReader struct {
	io.ReaderAt
	bytes int
}

func (c *countingReader) ReadAt(data []byte, offset int64) (int, error) {
	c.bytes += len(data)
	return c.ReaderAt.ReadAt(data, offset)
}

func TestOnlyTheWindowIsRead(t *testing.T) {
	values := make([]float64, 500*1000)
	for i := range values {
		values[i] = math.Sin(float64(i))
	}
	data := encode(t, Grid{500, 1000, [6]float64{0, 1, 0, 1000, 0, -1}, nil}, Band{Values: values})
	counter := &countingReader{ReaderAt: bytes.NewReader(data)}
	f := newFile("big.tif", "", Options{})
	if err := f.parse(io.NewSectionReader(counter, 0, int64(len(data)))); err != nil {
		t.Fatal(err)
	}
	r, err := f.Read(geo.Box{Min: geo.Point{X: 10, Y: 490}, Max: geo.Point{X: 20, Y: 500}})
	if err != nil {
		t.Fatal(err)
	}
	if got := r.Nearest(geo.Point{X: 10.5, Y: 499.5}); got != float64(float32(values[500*500+10])) || counter.bytes > len(data)/10 {
		t.Errorf("got %v from %d of %d bytes", got, counter.bytes, len(data))
	}
	if _, err := f.Read(geo.Box{Min: geo.Point{X: 900, Y: 10}, Max: geo.Point{X: 910, Y: 20}}); err == nil || !strings.Contains(err.Error(), "swapped") {
		t.Errorf("a window off the grid gave %v", err)
	}
}

func TestSidecars(t *testing.T) {
	path := write(t, Grid{Width: 2, Height: 1}, Band{Values: []float64{7, 10}})
	for name, content := range map[string]string{
		"written.tfw":         "10\n0\n0\n-10\n105\n215\n",
		"written.prj":         "Projection UTM\nZone 11\nDatum WGS84\nZunits NO\nUnits METERS\nSpheroid WGS84\n",
		"written.tif.aux.xml": `<PAMDataset><PAMRasterBand band="1"><NoDataValue>7</NoDataValue><UnitType>ft</UnitType></PAMRasterBand></PAMDataset>`,
	} {
		if err := os.WriteFile(filepath.Join(filepath.Dir(path), name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	f := open(t, path)
	r := readAll(t, f)
	if r.Transform != [6]float64{100, 10, 0, 220, 0, -10} || r.CRS.String() != "EPSG:32611" || !math.IsNaN(r.Values[0]) || r.Values[1] != 3.048 || len(f.Files) != 4 {
		t.Errorf("got %+v from %v", r, f.Files)
	}
}

func TestBadFilesAreNamed(t *testing.T) {
	t.Setenv("PATH", "")
	good := encode(t, Grid{2, 1, [6]float64{0, 1, 0, 1, 0, -1}, nil}, Band{Values: []float64{1, 2}})
	for want, content := range map[string]string{
		"is empty":               "",
		"gdal_translate -co":     "EHFA_HEADER_TAG",
		"has no cellsize":        strings.Replace(smallGrid, "cellsize 10\n", "", 1),
		"there are 5 values":     strings.Replace(smallGrid, "2 3", "3", 1),
		"there are 7 values":     smallGrid + "4",
		"row 2, column 2":        strings.Replace(smallGrid, "6.5", "six", 1),
		"too short":              strings.Replace(smallGrid, "ncols 3", "ncols 3000000000", 1),
		"in its header":          string(good[:len(good)-20]),
		"the block at column 0":  string(good[:8]) + "junk" + string(good[12:]),
		"not say where its cell": string(encode(t, Grid{Width: 1, Height: 1}, Band{Values: []float64{1}})),
	} {
		f, err := Open(save(t, "dem.tif", content))
		if err == nil {
			_, err = f.readAll()
			_ = f.Close()
		}
		if bad, ok := errors.AsType[*fault.Error](err); !ok || !strings.Contains(err.Error(), want) || filepath.Base(bad.File) != "dem.tif" {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Setenv("PATH", "")
	moon, _ := crs.Parse("IAU_2015:30135")
	f.Add([]byte(smallGrid))
	f.Add(encode(f, Grid{3, 2, [6]float64{0, 1, 0, 1, 0, -1}, moon}, Band{"a", make([]float64, 6)}, Band{"b", make([]float64, 6)}))
	for _, compression := range []int{compressionNone, compressionLZW, compressionPackBits, compressionZstd} {
		tags, _ := describeGrid(Grid{2, 2, [6]float64{0, 1, 1, 0, 1, -1}, crs.WGS84()}, make([]Band, 1))
		tags.integers(tagCompression, typeShort, compression)
		tags.integers(tagPredictor, typeShort, predictorFloats)
		tags.integers(tagStripOffsets, typeLong, 8)
		tags.integers(tagStripSizes, typeLong, 17)
		f.Add(tags.appendTo([]byte("II*\x00....\x0f0123456789abcdef")))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file := newFile("fuzz", "", Options{})
		if file.parse(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))) != nil || file.check() != nil {
			return
		}
		w := image.Rect(0, 0, min(8, (file.Width+1)/2), min(8, (file.Height+1)/2)).Add(image.Pt(file.Width/2, file.Height/2))
		if r, err := file.read(w); err == nil {
			r.Bilinear(r.Centre(0, 0))
		} else if _, ok := errors.AsType[*fault.Error](err); !ok {
			t.Errorf("not a fault: %v", err)
		}
	})
}

func TestVerticalSystemAloneGivesTheUnit(t *testing.T) {
	for code, want := range map[int]float64{5703: 1, 6360: units.SurveyFoot, 5754: 0.3048007491, 8050: units.Foot} {
		tags, _ := describeGrid(Grid{Width: 1, Height: 1, Transform: [6]float64{0, 1, 0, 1, 0, -1}}, make([]Band, 1))
		tags.geoKeys(crs.GeoKeys{Codes: map[int]int{keyVerticalSystem: code}})
		tags.integers(tagStripOffsets, typeLong, 0)
		tags.integers(tagStripSizes, typeLong, 0)
		f := open(t, save(t, "heights.tif", string(tags.appendTo([]byte("II*\x00....")))))
		if got := f.UseAsHeights(0, nil); math.Abs(got-want) > 1e-9 || !f.StatesUnit() {
			t.Errorf("EPSG:%d: one unit is %v m, want %v", code, got, want)
		}
	}
}
