package feature

import (
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/read/geopackage"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// blob returns a GeoPackage's geometry of big-endian words (int), numbers (float64) and byte-order marks (nil).
func blob(parts ...any) []byte {
	data := []byte("GP\x00\x00\x00\x00\x00\x00")
	for _, part := range parts {
		switch part := part.(type) {
		case int:
			data = binary.BigEndian.AppendUint32(data, uint32(part))
		case float64:
			data = binary.BigEndian.AppendUint64(data, math.Float64bits(part))
		default:
			data = append(data, 0)
		}
	}
	return data
}

var (
	pointZM = blob(nil, 3001, 500_000., 5_000_000., 800., 7.)
	// halfDisc has a radius of 10.
	halfDisc = blob(nil, wkbMultiSurface, 1, nil, wkbCurvePolygon, 1, nil, wkbCompoundCurve, 2,
		nil, wkbCircularString, 3, -10., 0., 0., 10., 10., 0., nil, wkbLineString, 2, 10., 0., -10., 0.)
)

func farm(t *testing.T, change string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "farm.db")
	db, err := sql.Open("sqlite", path)
	if err != nil {
		t.Fatal(err)
	}
	_, err = db.ExecContext(t.Context(), fmt.Sprintf(`PRAGMA synchronous = OFF;
		CREATE TABLE gpkg_contents (table_name, data_type);
		INSERT INTO gpkg_contents VALUES ('the "cores"', 'features'), ('field', 'features'), ('lab', 'attributes');
		CREATE TABLE gpkg_spatial_ref_sys (srs_name, srs_id, organization, organization_coordsys_id, definition);
		INSERT INTO gpkg_spatial_ref_sys VALUES ('UTM', 7, 'epsg', 32611, 'undefined'), ('Undefined', 0, 'NONE', 0, 'undefined');
		CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
		INSERT INTO gpkg_geometry_columns VALUES ('the "cores"', 'geom', 7), ('field', 'shape', 0);
		CREATE TABLE "the ""cores""" (fid INTEGER PRIMARY KEY, geom POINT, name TEXT, day DATE, ph FLOAT, photo BLOB);
		INSERT INTO "the ""cores""" VALUES (4, x'%x', 'Zoë', '2024-03-15', 6.099999904632568, x'ff'), (5, NULL, 'lost', NULL, NULL, NULL);
		CREATE TABLE field (fid INTEGER PRIMARY KEY, shape GEOMETRY);
		INSERT INTO field VALUES (1, x'%x');
		CREATE TABLE lab (name, zinc); INSERT INTO lab VALUES ('Zoë', 3);`, pointZM, halfDisc)+change)
	named := filepath.Join(filepath.Dir(path), "farm #1 100%.gpkg")
	if err := errors.Join(err, db.Close(), os.Rename(path, named)); err != nil {
		t.Fatal(err)
	}
	return named
}

func TestGeoPackage(t *testing.T) {
	t.Setenv("PATH", "")
	path := farm(t, "")
	content, _ := os.ReadFile(path)
	for _, path := range []string{path, save(t, "farm.zip", zipped(t, map[string]string{"farm.gpkg": string(content)}))} {
		p := readPoints(t, path, Options{})
		const want = "[{500000 5e+06}] [800] EPSG:32611 [name day ph photo] [Zoë 2024-03-15 6.1 ]"
		if got := fmt.Sprint(p.XY, p.Z, p.CRS, p.Attributes.Header, p.Attributes.Rows[0].Cells); got != want || !strings.Contains(p.Warnings[0], `not "field", "lab"`) {
			t.Errorf("got %s with %q", got, p.Warnings)
		}
		field := readPolygons(t, path)
		if area := math.Abs(SignedArea(field.Shapes[0][0])); math.Abs(area-50*math.Pi) > 0.05 || field.CRS != nil || geo.Bounds(field.Shapes[0][0]).Min.Y < -1e-9 {
			t.Errorf("the half disc has the area %v in %v", area, field.CRS)
		}
		if names, err := Layers(path, Options{}); fmt.Sprint(names) != `[the "cores" field]` {
			t.Errorf("the layers are %q, %v", names, err)
		}
	}
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 {
		t.Errorf("reading left %v", entries)
	}
}

func TestBrokenGeoPackages(t *testing.T) {
	whole, _ := os.ReadFile(farm(t, ""))
	for path, want := range map[string]string{
		save(t, "short.gpkg", string(whole[:len(whole)-5000])):                "damaged",
		save(t, "tail.gpkg", string(whole[:len(whole)-1])):                    "cut short",
		farm(t, "DROP TABLE gpkg_contents"):                                   "not a GeoPackage",
		farm(t, "DROP TABLE field"):                                           "is missing",
		farm(t, "DELETE FROM gpkg_spatial_ref_sys"):                           "coordinate system",
		farm(t, "UPDATE field SET shape = 'text'"):                            `layer "field", feature 1`,
		farm(t, "UPDATE field SET shape = substr(shape, 1, 60)"):              "cut short",
		farm(t, "UPDATE gpkg_contents SET data_type = 'tiles'"):               "only rasters",
		farm(t, fmt.Sprintf("UPDATE field SET shape = x'%x'", pointZM)):       "more than one layer",
		farm(t, fmt.Sprintf("UPDATE field SET shape = x'%x'", blob(nil, 16))): "type 16",
	} {
		_, err := ReadPoints(path, Options{})
		if _, ok := errors.AsType[*fault.Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzWKB(f *testing.F) {
	f.Add(pointZM[8:])
	f.Add(halfDisc[8:])
	f.Fuzz(func(t *testing.T, data []byte) {
		checkLayer(t, func(l *layer) error {
			found := l.gather()
			g, err := parseWKB(data)
			*found.begin(0) = g
			found.fail(err)
			return found.finish("feature")
		})
	})
}

var listedField = regexp.MustCompile(`(?m)^  (.+?) \((?:String|Real|Integer|Integer64|Date|DateTime|Time)(?:\(\w+\))?\) = (.*)$`)

func TestGeoPackagesMatchOGRInfo(t *testing.T) {
	const table = "-oo AUTODETECT_TYPE=YES -oo X_POSSIBLE_NAMES=x,lon* -oo Y_POSSIBLE_NAMES=y,lat*"
	files := map[string]string{"farm/All_CookEast.shp": "", "farm/cookeast_boundary.geojson": "", "other/river_survey_waypoints.gpx": ""}
	if os.Getenv("LIPP_THOROUGH") != "" {
		maps.Copy(files, map[string]string{
			"farm/cookeast_soil_cores.csv": table, "farm/cookeast_1998_surface_30cm.xlsx": "", "meuse/meuse.csv": table + " -a_srs EPSG:28992",
			"meuse/meuse_grid.csv": table, "meuse/meuse_area.csv": table, "moon/lp_thorium_5deg.csv": table, "maps/walker.csv": table,
		})
	}
	for name, options := range files {
		path := convert(t, testkit.Shared(t, "data/"+name), "a.gpkg", options)
		database, err := geopackage.Open(path, path)
		if err != nil {
			t.Fatal(err)
		}
		defer database.Close()
		for _, layerName := range database.Layers {
			listing, err := exec.CommandContext(t.Context(), testkit.Tool(t, "ogrinfo"), "--config", "OGR_WKT_PRECISION", "17", "-q", path, layerName).Output()
			l := newLayer(path, Options{Layer: layerName}, wantPoints)
			readErr := l.load()
			if err := errors.Join(err, readErr); err != nil {
				t.Fatal(err)
			}
			listed := strings.Split(string(listing), "\nOGRFeature(")[1:]
			if len(listed) != len(l.Attributes.Rows) {
				t.Fatalf("%s, %s: %d features, want %d", name, layerName, len(l.Attributes.Rows), len(listed))
			}
			for row, text := range listed {
				checkListed(t, l, row, text)
			}
			t.Logf("%s, %s: %d features agree, in %v", name, layerName, len(listed), l.CRS)
		}
	}
}

// checkListed compares a feature with what ogrinfo prints of it, which has 15 digits and dates in a form of its own.
func checkListed(t *testing.T, l *layer, row int, listed string) {
	t.Helper()
	dateForm := strings.NewReplacer("/", "-", "T", " ", ".000Z", "+00")
	for _, field := range listedField.FindAllStringSubmatch(listed, -1) {
		got, _, _ := strings.Cut(l.Attributes.Rows[row].Cells[slices.Index(l.Attributes.Header, table.Clean(field[1]))], "\n")
		want := table.Clean(strings.TrimSuffix(field[2], "(null)"))
		a, errA := table.ParseFinite(got)
		b, errB := table.ParseFinite(want)
		if dateForm.Replace(table.Clean(got)) != dateForm.Replace(want) && (errA != nil || errB != nil || math.Abs(a-b) > 1e-14*math.Abs(b)) {
			t.Fatalf("feature %d, %s: got %q, want %q", row+1, field[1], got, want)
		}
	}
	var want geometry
	if wkt := regexp.MustCompile(`(?m)^  (MULTI)?(POINT|LINESTRING|POLYGON) .*`).FindString(listed); wkt != "" {
		if err := (&wktScanner{strings.ToLower(wkt)}).geometry(&want, 0); err != nil {
			t.Fatal(err)
		}
	}
	var got geometry
	if l.geometries != nil {
		got = l.geometries[row]
	}
	vertices := func(g geometry) []geo.Point {
		all, _ := (&layer{geometries: []geometry{g}}).vertices([]int{0})
		return all
	}
	near := func(a, b geo.Point) bool { return a.Distance(b) < 1e-9 }
	if !slices.EqualFunc(vertices(got), vertices(want), near) || len(got.polygons) != len(want.polygons) ||
		!slices.EqualFunc(got.points, want.points, func(a, b vertex) bool { return !(math.Abs(a.z-b.z) > 1e-9) && math.IsNaN(a.z) == math.IsNaN(b.z) }) {
		t.Fatalf("feature %d: got %v, want %v", row+1, got, want)
	}
}
