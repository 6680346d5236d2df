package raster

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"io"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

func system(t *testing.T, name string) *crs.System {
	t.Helper()
	s, err := crs.Parse(name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func openMap(t *testing.T, options Options, paths ...string) *File {
	t.Helper()
	f, err := OpenMap(paths, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() })
	return f
}

func slope(p geo.Point) float64 { return (p.X-500_000)/20 + (p.Y-5_000_000)/50 }

// tile returns a GeoTIFF of the slope, 200 m square, whose corner lies so far east and north of a fixed one.
func tile(t *testing.T, east, north, cell float64) string {
	t.Helper()
	side := int(200 / cell)
	grid := Grid{side, side, [6]float64{500_000 + east, cell, 0, 5_000_200 + north, 0, -cell}, system(t, "EPSG:32611")}
	values := make([]float64, side*side)
	for i := range values {
		values[i] = slope(grid.Centre(i%side, i/side))
	}
	return string(encode(t, grid, Band{Values: values}))
}

func zipOf(tb testing.TB, members map[string]string) string {
	tb.Helper()
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, content := range members {
		member, err := archive.Create(name)
		if err == nil {
			_, err = io.WriteString(member, content)
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		tb.Fatal(err)
	}
	return save(tb, "map.zip", data.String())
}

func TestTilesAreOneMap(t *testing.T) {
	west, east, north := tile(t, 0, 0, 10), tile(t, 200, 0, 10), tile(t, 0, 200, 10)
	for name, c := range map[string]struct {
		paths   []string
		warning string
	}{
		"files":     {[]string{save(t, "e.tif", east), save(t, "n.tif", north), save(t, "w.tif", west)}, ""},
		"zipped":    {[]string{zipOf(t, map[string]string{"a/w.tif": west, "../e.TIF": east, "readme.txt": "hello"}), save(t, "n.tif", north)}, ""},
		"with mask": {[]string{zipOf(t, map[string]string{"w.tif": west, "w_num.tif": west, "e.tif": east, "n.tif": north})}, "w_num.tif"},
		"coarser":   {[]string{save(t, "e.tif", tile(t, 200, 0, 20)), save(t, "n.tif", north), save(t, "w.tif", west)}, "resampled"},
	} {
		f := openMap(t, Options{}, c.paths...)
		whole := readAll(t, f)
		checkWindow(t, f, whole)
		if f.Transform != [6]float64{500_000, 10, 0, 5_000_400, 0, -10} || f.Width != 40 || f.Height != 40 {
			t.Errorf("%s: the grid is %+v", name, f.Grid)
		}
		for _, p := range []geo.Point{{X: 500_052, Y: 5_000_101}, {X: 500_100, Y: 5_000_200}, {X: 500_333, Y: 5_000_077}} {
			if got := whole.Bilinear(p); !(math.Abs(got-slope(p)) < 1e-4) {
				t.Errorf("%s: got %v at %v, want %v", name, got, p, slope(p))
			}
		}
		if got := whole.Nearest(geo.Point{X: 500_300, Y: 5_000_300}); !math.IsNaN(got) {
			t.Errorf("%s: where no tile lies, got %v", name, got)
		}
		if got := strings.Join(f.Warnings, "\n"); !strings.Contains(got, c.warning) || (got == "") != (c.warning == "") {
			t.Errorf("%s: the warnings are %q", name, got)
		}
	}
}

func TestRastersOfOnePlaceNeedALayer(t *testing.T) {
	path := zipOf(t, map[string]string{"dtm.asc": smallGrid, "dsm.asc": strings.Replace(smallGrid, "1 2 3", "9 2 3", 1)})
	if _, err := Open(path); err == nil || !strings.Contains(err.Error(), "name one with layer") {
		t.Errorf("got %v", err)
	}
	if got := readAll(t, openMap(t, Options{Layer: "DSM"}, path)).Values[0]; got != 9 || !IsRaster(path) {
		t.Errorf("got %v", got)
	}
}

func TestSRTMTilesAcrossTheAntimeridian(t *testing.T) {
	heights := func(westmost int) string {
		var data []byte
		for i := range 1201 * 1201 {
			data = binary.BigEndian.AppendUint16(data, uint16(westmost+i%1201-i/1201*2))
		}
		return "\x80\x00" + string(data[2:])
	}
	var packed bytes.Buffer
	stream, _ := gzip.NewWriterLevel(&packed, gzip.NoCompression)
	if _, err := io.WriteString(stream, heights(1200)); err != nil || stream.Close() != nil {
		t.Fatal(err)
	}
	f := openMap(t, Options{}, save(t, "s17e179.hgt", heights(0)), save(t, "S17W180.hgt.gz", packed.String()))
	r := readAll(t, f)
	for p, want := range map[geo.Point]float64{{X: 179.5, Y: -16.5}: -600, {X: -179.75, Y: -16.25}: 900, {X: 179, Y: -16}: math.NaN()} {
		if got := r.Nearest(p); !same(got, want) || f.Width != 2401 || f.Warnings != nil {
			t.Errorf("at %v: got %v, want %v, in %d columns with %q", p, got, want, f.Width, f.Warnings)
		}
	}
	for name, want := range map[string]string{"dem.hgt": "its name", "N46E007.hgt": "download it again"} {
		if _, err := Open(save(t, name, "short")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestChosenBandAndSystem(t *testing.T) {
	path := write(t, Grid{1, 1, [6]float64{0, 1, 0, 1, 0, -1}, system(t, "EPSG:32610")}, Band{Values: []float64{1}}, Band{Values: []float64{2}})
	f := openMap(t, Options{Band: 2, CRS: system(t, "EPSG:32611")}, path)
	if got := readAll(t, f).Values[0]; got != 2 || f.Bands != 2 || f.CRS.String() != "EPSG:32611" || len(f.Warnings) != 1 || !strings.Contains(f.Warnings[0], "EPSG:32610") {
		t.Errorf("got %v of %d bands in %v, with %q", got, f.Bands, f.CRS, f.Warnings)
	}
	if _, err := OpenMap([]string{path}, Options{Band: 3}); err == nil || !strings.Contains(err.Error(), "has 2 bands") {
		t.Errorf("got %v", err)
	}
}

func TestOneRuleForTheUnitOfHeights(t *testing.T) {
	const compound = `COMPD_CS["both",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],
		VERT_CS["NAVD88 height (ftUS)",VERT_DATUM["NAVD88",2005],UNIT["US survey foot",0.304800609601219]]]`
	for _, c := range []struct {
		band, system string
		given, want  float64
		warns        bool
	}{
		{"", "EPSG:32611", 0, 1, false},
		{"ft", "EPSG:2227", 0, units.Foot, false},
		{"metre", "EPSG:2227", 0, 1, false},
		{"US survey foot", "EPSG:32611", 0, units.SurveyFoot, false},
		{"ft", "EPSG:32611", units.Foot, units.Foot, false},
		{"ft", "EPSG:32611", 1, 1, true},
		{"", compound, 0, units.SurveyFoot, false},
		{"m", compound, 0, 1, true},
		{"", "EPSG:2227", 0, units.SurveyFoot, true},
		{"cubit", "EPSG:32611", 0, 1, true},
	} {
		path := save(t, "dem.asc", smallGrid)
		if err := os.WriteFile(path+".aux.xml", []byte(`<PAMDataset><PAMRasterBand band="1"><UnitType>`+c.band+`</UnitType></PAMRasterBand></PAMDataset>`), 0o600); err != nil {
			t.Fatal(err)
		}
		f := open(t, path)
		unit := f.UseAsHeights(c.given, system(t, c.system))
		if got := readAll(t, f).Values[0]; math.Abs(got-c.want) > 1e-9 || unit != got || (f.Warnings != nil) != c.warns {
			t.Errorf("%+v: got %v in a unit of %v, with %q", c, got, unit, f.Warnings)
		}
	}
}

func TestRasterGeoPackage(t *testing.T) {
	path := translate(t, save(t, "tile.tif", tile(t, 0, 0, 10)), "dem.gpkg", "-of GPKG")
	p := geo.Point{X: 500_052, Y: 5_000_101}
	for _, layer := range []string{"", "dem"} {
		if got := readAll(t, openMap(t, Options{Layer: layer}, path)).Bilinear(p); !(math.Abs(got-slope(p)) < 1e-3) || !IsRaster(path) {
			t.Errorf("got %v, want %v", got, slope(p))
		}
	}
	t.Setenv("PATH", "")
	if _, err := Open(path); err == nil || !strings.Contains(err.Error(), "a raster in a GeoPackage") {
		t.Errorf("without GDAL, got %v", err)
	}
}
