package mission

import (
	"bytes"
	"fmt"
	"math"
	"testing"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

const (
	twoInUTM = "crs: EPSG:32611\nsites: [{id: a, x: 500050, y: 5000050}, {id: b, x: 500150, y: 5000050}]\n"
	aBoat    = "robots: [{start: a, vehicle: boat, speed: 2, mass: 1, sample_mass: 0, energy_budget: 1}]\n"
)

func utmTile(t *testing.T, west float64, valueAt func(geo.Point) float64) string {
	t.Helper()
	return geoTIFF(t, "EPSG:32611", west, 5000100, 10, 10, 10, valueAt)
}

// checkWritten holds a mission with rasters to the schema, and returns it as it loads back.
func checkWritten(t *testing.T, m *Mission) *Mission {
	t.Helper()
	data, err := m.Marshal()
	if err != nil {
		t.Fatal(err)
	}
	if err := schemaVerdict(t, data); err != nil {
		t.Error(err)
	}
	back, err := Parse(data, t.TempDir())
	if err != nil {
		t.Fatalf("%v\n%s", err, data)
	}
	return back
}

func TestCellsAreTheFilesOwn(t *testing.T) {
	// A chequerboard is what resampling flattens most.
	heightAt := func(p geo.Point) float64 { return 40 * math.Mod(math.Floor((p.X+180)*1000)+math.Floor(p.Y*1000), 2) }
	m := mustLoadText(t, "crs: EPSG:32612\n"+anyField+"terrain: {elevation: d.tif}\nsites: [{id: a, lon: -113.02, lat: 37.2}]\n"+robotAt("a"),
		"d.tif", geoTIFF(t, "EPSG:4326", -113.1, 37.25, 0.001, 160, 100, heightAt))
	var centres []Point
	for i := range 400 {
		centres = append(centres, Point{X: -113.0305 + 0.001*float64(i%20), Y: 37.1905 + 0.001*float64(i/20)})
	}
	onPlane, err := m.FromLonLat(centres)
	if err != nil {
		t.Fatal(err)
	}
	for _, cells := range []*Grid{m.Terrain.Elevation.Cells(), checkWritten(t, m).Terrain.Elevation.Cells()} {
		for i, p := range onPlane {
			wantNear(t, fmt.Sprint("the height at ", centres[i]), cells.Bilinear(p), heightAt(centres[i]), 0.02)
		}
	}
	if m.Terrain.Elevation.Heights[0] = 7; m.Terrain.Elevation.Cells().Warped() {
		t.Error("changed heights do not count")
	}
}

func TestTilesAreOneMap(t *testing.T) {
	ramp := func(p geo.Point) float64 { return (p.X - 500000) / 10 }
	files := []string{"w.tif", utmTile(t, 500000, ramp), "e.tif", utmTile(t, 500100, ramp)}
	m := mustLoadText(t, anyField+twoInUTM+"terrain: {elevation: [w.tif, e.tif]}\n"+robotAt("a"), files...)
	wantNear(t, "the seam", checkWritten(t, m).Terrain.Elevation.Height(Point{X: 500100, Y: 5000050}), 10, 1e-6)

	area := "area: [[500000, 5000000], [500200, 5000000], [500200, 5000100], [500000, 5000100]]\n"
	m = mustLoadText(t, anyField+twoInUTM+area+"terrain: {elevation: [w.tif]}\n"+robotAt("a"), files...)
	wantWarning(t, m, "no heights for about 50% of the area")
	wantWarning(t, m, "z is that of its nearest cell: ")
	wantNear(t, "z off the map", m.Sites[1].Z, 9.5, 1e-6)
}

func TestFieldsSideBySideInDegreesStayJoined(t *testing.T) {
	m := mustLoadText(t, "crs: EPSG:4326\n"+anyField+"sites: [{id: a, x: 5.744, y: 60.971}]\narea:\n"+
		"  - [[5.743, 60.970], [5.746, 60.970], [5.746, 60.972001], [5.743, 60.972]]\n"+
		"  - [[5.720, 60.972], [5.760, 60.972], [5.760, 60.974], [5.720, 60.974]]\n"+robotAt("a"))
	if union, err := geo.Union(m.Area); err != nil || len(union) != 1 {
		t.Errorf("got %v, %v", union, err)
	}
}

func TestAGridKeepsItsMargin(t *testing.T) {
	m := mustLoadText(t, anyField+"area: [[[0, 0], [50, 0], [50, 50], [0, 50]], [[50, 0], [100, 0], [100, 50], [50, 50]]]\nsites: {spacing: 10, margin: 6}\n"+robotAt("g1"))
	if len(m.Sites) != 8*3 {
		t.Errorf("got %d sites", len(m.Sites))
	}
}

func TestRoadsZonesAndFlowRoundTrip(t *testing.T) {
	m := mustLoadText(t, anyField+twoSites+aBoat+`area: [[-5, -5], [15, -5], [15, 5]]
roads: [lane.csv, [[0, 0], [30, 0]]]
flow: {east: -1.8 km/h}
terrain:
  resistance:
    - {file: cover.csv, value: soft}
    - {file: lane.csv, value: 0.5, width: 2}
    - {corners: [[0, 0], [1, 0], [1, 1]], value: 4}
`, "lane.csv", "WKT\n\"LINESTRING (0 0, 0 9, 9 9)\"\n", "cover.csv", "WKT,soft\n\"POLYGON ((0 0, 5 0, 5 5, 0 0))\",3\n")
	var factors []float64
	for _, zone := range m.Terrain.Resistance.Zones {
		factors = append(factors, zone.Factor)
	}
	if got := fmt.Sprint(m.Roads, m.Flow.At(Point{}), factors); got != "[[{0 0} {0 9} {9 9}] [{0 0} {30 0}]] {-0.5 0} [3 0.5 0.5 4]" {
		t.Errorf("got %s", got)
	}
	wantWarning(t, m, "resistance has no effect on boats")
	if err := schemaVerdict(t, checkRoundTrip(t, m)); err != nil {
		t.Error(err)
	}
}

func TestRastersOfFlowAndResistance(t *testing.T) {
	system, err := crs.Parse("EPSG:32611")
	if err != nil {
		t.Fatal(err)
	}
	var current bytes.Buffer
	grid := raster.Grid{Width: 1, Height: 1, Transform: [6]float64{500000, 100, 0, 5000100, 0, -100}, CRS: system}
	if err := raster.WriteGeoTIFF(&current, grid, raster.Band{Values: []float64{1}}, raster.Band{Values: []float64{-0.5}}); err != nil {
		t.Fatal(err)
	}
	m := mustLoadText(t, anyField+twoInUTM+aBoat+"flow: c.tif\nterrain: {resistance: r.tif}\n",
		"c.tif", current.String(), "r.tif", utmTile(t, 500000, func(p geo.Point) float64 { return p.Y - 5000000 }))
	wantWarning(t, m, "no value at 1 of the 2 sites, so there nothing flows")
	back, p := checkWritten(t, m), Point{X: 500052, Y: 5000078}
	if got := fmt.Sprint(back.Flow.At(p), back.Flow.At(Point{X: 500150, Y: 5000050}), back.Terrain.Resistance.Cells.Nearest(p)); got != "{1 -0.5} {0 0} 75" {
		t.Errorf("got %s", got)
	}
	m.Flow.EastCells.Values[0] = 3
	_, err = m.Marshal()
	wantError(t, err, "flow", "cannot be named by a file")
}

func TestBadGroundIsRefused(t *testing.T) {
	files := []string{"zero.tif", utmTile(t, 500000, func(geo.Point) float64 { return 0 }), "far.tif", utmTile(t, 600000, func(geo.Point) float64 { return 1 }),
		"cover.csv", "WKT,factor\n\"POLYGON ((0 0, 5 0, 5 5, 0 0))\",-2\n"}
	for keys, want := range map[string]string{
		"flow: {}":                                                   "give either east and north, or a file",
		"flow: {east: 1, file: zero.tif}":                            "give either east and north, or a file",
		"flow: {east: fast}":                                         "must be a speed",
		"flow: zero.tif":                                             "has one band, and a flow needs two",
		"roads: [[[0, 0]]]":                                          "a road needs at least 2 points",
		"roads: cover.csv":                                           "lines",
		"terrain: {elevation: []}":                                   "the list of tiles is empty",
		"terrain: {elevation: [zero.tif, gone.tif]}":                 "there is no file",
		"terrain: {resistance: zero.tif}":                            "0 is no factor of resistance",
		"terrain: {resistance: far.tif}":                             "has no values where the mission lies",
		"terrain: {resistance: cover.csv}":                           "-2 is no factor of resistance",
		"terrain: {resistance: [zero.tif]}":                          "a raster cannot be part of a list",
		"terrain: {resistance: {file: zero.tif, value: a}}":          "value is for polygons and lines",
		"terrain: {resistance: {corners: [[0, 0], [1, 0], [1, 1]]}}": `"value" is missing`,
		"area: [[500000, 5e6], [500300, 5e6], [500000, 5000300]]\nroads: [[0, 0], [1, 1]]": "no road comes near the area",
	} {
		_, err := loadText(t, anyField+twoInUTM+aBoat+keys+"\n", files...)
		wantError(t, err, want)
	}
	_, err := loadText(t, anyField+twoSites+"flow: {east: 1}\nrobots: [{start: a, vehicle: boat, mass: 1, sample_mass: 0, energy_budget: 1}]\n")
	wantError(t, err, "robots[0]", "a boat in a flow needs a speed")
}
