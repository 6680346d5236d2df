package raster

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
)

func run(t *testing.T, tool string, args ...string) string {
	t.Helper()
	var complaint strings.Builder
	command := exec.CommandContext(t.Context(), testkit.Tool(t, tool), args...)
	command.Stderr = &complaint
	output, err := command.Output()
	if err != nil || strings.Contains(complaint.String(), "TIFF") { // libtiff names itself in its warnings
		t.Fatalf("%s %v: %v\n%s", tool, args, err, complaint.String())
	}
	return string(output)
}

func translate(t *testing.T, source, name, options string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	run(t, "gdal_translate", append(strings.Fields("-q "+options), source, path)...)
	return path
}

// checkAgainstGDAL compares every cell and the grid's position with GDAL's, and a window with the whole.
func checkAgainstGDAL(t *testing.T, path string) {
	t.Helper()
	// In one run: the values after scale and offset, and then the mask.
	dump := translate(t, path, "dump.bin", "-of ENVI -co INTERLEAVE=BSQ -ot Float64 -unscale -b 1 -b mask --config AAIGRID_DATATYPE Float64")
	data, err := os.ReadFile(dump)
	if err != nil {
		t.Fatal(err)
	}
	f := open(t, path)
	got := readAll(t, f)
	if len(data) != 16*len(got.Values) {
		t.Fatalf("%d cells, but GDAL has %d", len(got.Values), len(data)/16)
	}
	cell := func(i int) float64 { return math.Float64frombits(binary.NativeEndian.Uint64(data[8*i:])) }
	valid := 0
	for i, value := range got.Values {
		want := cell(i)
		if cell(i+len(got.Values)) == 0 || math.Abs(want) >= 1e30 {
			want = math.NaN()
		} else {
			valid++
		}
		if !same(value, want) {
			t.Fatalf("cell %d is %v, but GDAL has %v", i, value, want)
		}
	}
	if valid == 0 {
		t.Fatal("no cell has data")
	}
	var info struct{ GeoTransform [6]float64 }
	if err := json.Unmarshal([]byte(run(t, "gdalinfo", "-json", path)), &info); err != nil {
		t.Fatal(err)
	}
	for i, want := range info.GeoTransform {
		if math.Abs(got.Transform[i]-want) > 1e-7*math.Abs(got.Transform[1]) {
			t.Fatalf("the transform is %v, but GDAL has %v", got.Transform, info.GeoTransform)
		}
	}
	checkWindow(t, f, got)
}

func realFiles(t *testing.T) []string {
	t.Helper()
	elevation, _ := filepath.Glob(filepath.Join(testkit.Shared(t, "data/elevation"), "*"))
	moon, _ := filepath.Glob(filepath.Join(testkit.Shared(t, "data/moon"), "*.tif"))
	return append(elevation, moon...)
}

var encodings = []string{
	"-co TILED=YES -co BLOCKXSIZE=32 -co BLOCKYSIZE=48 -co COMPRESS=LZW -co PREDICTOR=2",
	"-co COMPRESS=DEFLATE -co PREDICTOR=3 -ot Float32",
	"-co COMPRESS=ZSTD -co PREDICTOR=3 -ot Float64 -co TILED=YES",
	"-co COMPRESS=PACKBITS -co ENDIANNESS=BIG",
	"-co BIGTIFF=YES -co ENDIANNESS=BIG -co COMPRESS=LZW -co PREDICTOR=2 -ot Int32 -a_nodata -9999",
	"-co BIGTIFF=YES -co BLOCKYSIZE=100000 -mo AREA_OR_POINT=Point",
	"-co ENDIANNESS=BIG -co COMPRESS=DEFLATE -co PREDICTOR=2 -ot Int16 -a_nodata -32768 -a_scale 0.5 -a_offset 100",
	"-co ENDIANNESS=BIG -co COMPRESS=LZW -co PREDICTOR=3 -ot Float32",
	"-co COMPRESS=ZSTD -co PREDICTOR=2 -ot Float64",
	"-b 1 -b mask -b 1 -ot Float32 -co INTERLEAVE=PIXEL -co COMPRESS=LZW -co PREDICTOR=3",
	"-b 1 -b mask -ot Float32 -co INTERLEAVE=BAND -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16 -co SPARSE_OK=YES",
	"-b 1 -b mask -ot UInt16 -a_nodata none -co ALPHA=YES -co COMPRESS=LZW -co PREDICTOR=2",
	"-mask mask -a_nodata none --config GDAL_TIFF_INTERNAL_MASK YES",
	"-ot UInt16 -co NBITS=14 -a_nodata 0",
	"-ot Float32 -co NBITS=16 -scale 0 2 0 1 -a_nodata -10000",
	"-ot Byte -scale -a_nodata 0 -co COMPRESS=DEFLATE -co PREDICTOR=2",
	"-co PROFILE=BASELINE -a_scale 2",
	"-of COG -co BLOCKSIZE=64",
	"-of AAIGrid",
	"-co COMPRESS=LERC", // this and the next go through GDAL
	"-of HFA",
}

// TestHeightsMatchGDAL gives each real file a share of the encodings, or all when LIPP_THOROUGH is set.
func TestHeightsMatchGDAL(t *testing.T) {
	files := realFiles(t)
	for i, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			t.Parallel()
			checkAgainstGDAL(t, file)
			for j, options := range encodings {
				if j%len(files) != i && os.Getenv("LIPP_THOROUGH") == "" {
					continue
				}
				t.Run(options, func(t *testing.T) {
					path := translate(t, file, "encoded.tif", options)
					checkAgainstGDAL(t, path)
					if got, want := open(t, path).CRS, open(t, file).CRS; !got.Equal(want) {
						t.Errorf("the system is %v, want %v", got, want)
					}
				})
			}
		})
	}
}

var systems = []struct {
	definition string
	at         geo.Point // a point that the system maps
}{
	{"EPSG:4326", geo.Point{X: 5, Y: 50}},
	{"EPSG:32611", geo.Point{X: 493000, Y: 5180000}},
	{"EPSG:3857", geo.Point{X: 493000, Y: 5180000}},
	{"EPSG:28992", geo.Point{X: 181000, Y: 333000}},
	{"IAU_2015:30100", geo.Point{X: -30, Y: 25}},
	{"IAU_2015:30135", geo.Point{X: 20000, Y: -30000}},
	{"IAU_2015:49910", geo.Point{X: 20000, Y: -30000}},
	{"+proj=aeqd +lat_0=46.78 +lon_0=-117.08 +datum=WGS84", geo.Point{X: 2000, Y: -3000}},
	{"+proj=aeqd +lat_0=25 +lon_0=-30 +R=1737400", geo.Point{X: 200000, Y: -300000}},
	{"+proj=stere +lat_0=-90 +lat_ts=-75 +lon_0=20 +datum=WGS84", geo.Point{X: 200000, Y: -300000}},
	{"+proj=tmerc +lat_0=31 +lon_0=-110 +k=0.9999 +x_0=213360 +datum=WGS84 +units=ft", geo.Point{X: 800000, Y: 300000}},
	{"+proj=lcc +lat_0=40 +lon_0=-74 +lat_1=41 +lat_2=40.5 +x_0=300000 +datum=WGS84 +units=us-ft", geo.Point{X: 990000, Y: 200000}},
	{"+proj=sinu +lon_0=10 +R=3396190", geo.Point{X: 200000, Y: -300000}},
	{"+proj=moll +datum=WGS84", geo.Point{X: 200000, Y: -300000}},
	{"+proj=cass +lat_0=10 +lon_0=20 +ellps=intl +towgs84=-87,-98,-121", geo.Point{X: 20000, Y: -30000}},
}

// TestSystemsTravelThroughGeoTIFF writes each system, lets GDAL write it again, and reads that.
func TestSystemsTravelThroughGeoTIFF(t *testing.T) {
	testkit.Tool(t, "cs2cs")
	for _, c := range systems {
		t.Run(c.definition, func(t *testing.T) {
			t.Parallel()
			system, err := crs.Parse(c.definition)
			if err != nil {
				t.Fatal(err)
			}
			want := []geo.Point{c.at}
			if err := crs.Transform(system, system.LonLat(), want); err != nil {
				t.Fatal(err)
			}
			ours := write(t, Grid{2, 1, [6]float64{c.at.X, 1, 0, c.at.Y, 0, -1}, system}, Band{"mean", []float64{1, 2}})
			for _, path := range []string{ours, translate(t, ours, "again.tif", "")} {
				got := []geo.Point{c.at}
				if err := crs.Transform(open(t, path).CRS, system.LonLat(), got); err != nil {
					t.Fatal(err)
				}
				if math.Hypot(got[0].X-want[0].X, got[0].Y-want[0].Y) > 1e-8 {
					t.Errorf("%s puts the point at %v, want %v", filepath.Base(path), got, want)
				}
			}
		})
	}
}

func TestGDALReadsWhatIsWritten(t *testing.T) {
	path := write(t, Grid{3, 2, [6]float64{100, 8, 6, 200, 6, -8}, nil},
		Band{"mean <&>", []float64{1, 2, math.NaN(), 4, 5, 6}}, Band{"variance", []float64{9, 8, 7, 6, 5, 4.5}})
	checkAgainstGDAL(t, path)
	if info := run(t, "gdalinfo", path); !strings.Contains(info, "Description = mean <&>") || !strings.Contains(info, "NoData Value=nan") {
		t.Errorf("gdalinfo says:\n%s", info)
	}
	if got := strings.Fields(run(t, "gdallocationinfo", "-valonly", path, "2", "1")); strings.Join(got, " ") != "6 4.5" {
		t.Errorf("the last cell is %v", got)
	}
}

func TestHeightsInFeetBecomeMetres(t *testing.T) {
	source := write(t, Grid{1, 1, [6]float64{5e5, 1, 0, 5e6, 0, -1}, nil}, Band{Values: []float64{3937}})
	path := translate(t, source, "feet.tif", "-a_srs EPSG:26911+6360 -a_scale 2 -a_offset 3937")
	if got := readAll(t, open(t, path)).Values[0]; math.Abs(got-3600) > 1e-9 {
		t.Errorf("3 × 3937 US survey feet are %v m", got)
	}
}
