package feature

import (
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
)

func convert(t *testing.T, source, name, options string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	args := append(strings.Fields(options), path, source)
	if output, err := exec.CommandContext(t.Context(), testkit.Tool(t, "ogr2ogr"), args...).CombinedOutput(); err != nil {
		t.Fatalf("ogr2ogr %v: %v\n%s", args, err, output)
	}
	return path
}

func TestFilesThatGDALWrites(t *testing.T) {
	for name, options := range map[string]string{
		"a.shp": "-lco ENCODING=CP1252", "a.shp.zip": "-t_srs EPSG:32611", "a.kml": "-f KML", "a.kmz": "-f LIBKML",
		"a.geojson": "-t_srs EPSG:3857", "a.gpkg": "-t_srs EPSG:2285", "a.gml": "", "a.fgb": "-lco SPATIAL_INDEX=NO",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			testkit.Tool(t, "cs2cs")
			source := save(t, "cores.json", strings.Replace(coreFiles["lines.json"], ", null", ", 0", 1))
			// GDAL writes no altitude mode, so KML's altitudes are heights only on request.
			p := readPoints(t, convert(t, source, name, options+" -explodecollections -nlt POINTZ"), Options{Z: map[string]string{"a.kml": "altitude", "a.kmz": "altitude"}[name]})
			if err := crs.Transform(p.CRS, crs.WGS84(), p.XY); err != nil {
				t.Fatal(err)
			}
			if got := describe(t, p); got != cores || len(p.Z) == 0 || p.Z[0] != 800 {
				t.Errorf("got %s at heights %v", got, p.Z)
			}
			if !strings.Contains(options, "-t_srs") {
				checkField(t, convert(t, save(t, "field.json", fieldFiles["field.json"]), name, options), "")
			}
		})
	}
}

func TestRealFiles(t *testing.T) {
	for name, want := range map[string]struct {
		count  int
		first  geo.Point
		system string
	}{
		"farm/All_CookEast.shp":                {369, geo.Point{X: 493785.929, Y: 5181084.589}, "WGS_1984_UTM_Zone_11N"},
		"farm/cookeast_1998_surface_30cm.xlsx": {546, geo.Point{X: 493383.107, Y: 5180586.081}, "plain metres"},
		"farm/cookeast_soil_cores.csv":         {4180, geo.Point{X: -117.0867, Y: 46.7788}, "EPSG:4326"},
		"meuse/meuse.csv":                      {155, geo.Point{X: 181072, Y: 333611}, "plain metres"},
		"moon/lp_thorium_5deg.csv":             {1790, geo.Point{X: 0, Y: -88.75}, "EPSG:4326"},
		"other/lake_tzibana_depths.txt":        {73, geo.Point{X: -91.6252, Y: 17.1252}, "EPSG:4326"},
		"other/qgroundcontrol_sample.plan":     {4, geo.Point{X: 8.5456, Y: 47.3978}, "EPSG:4326"},
		"other/river_survey_waypoints.gpx":     {167, geo.Point{X: -120.9217, Y: 39.1069}, "EPSG:4326"},
	} {
		p := readPoints(t, testkit.Shared(t, "data/"+name), Options{})
		if len(p.XY) != want.count || math.Hypot(p.XY[0].X-want.first.X, p.XY[0].Y-want.first.Y) > 1e-3 || p.CRS.String() != want.system {
			t.Errorf("%s: %d points from %v in %v", name, len(p.XY), p.XY[0], p.CRS)
		}
	}
	// The outline runs round the 3,103 cells of a 40 m grid.
	if area := readPolygons(t, testkit.Shared(t, "data/meuse/meuse_area.csv")); len(area.Shapes) != 1 || math.Abs(SignedArea(area.Shapes[0][0])) != 3103*40*40 {
		t.Errorf("got %d polygons", len(area.Shapes))
	}
}
