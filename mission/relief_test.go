package mission

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

// geoTIFF returns a north-up raster whose corner is at (west, north).
func geoTIFF(t *testing.T, system string, west, north, cell float64, width, height int, heightAt func(geo.Point) float64) string {
	t.Helper()
	parsed, err := crs.Parse(system)
	if err != nil {
		t.Fatal(err)
	}
	grid := raster.Grid{Width: width, Height: height, Transform: [6]float64{west, cell, 0, north, 0, -cell}, CRS: parsed}
	values := make([]float64, width*height)
	for i := range values {
		values[i] = heightAt(grid.Centre(i%width, i/width))
	}
	var file bytes.Buffer
	if err := raster.WriteGeoTIFF(&file, grid, raster.Band{Values: values}); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestElevationOnThePlaneKeepsItsCells(t *testing.T) {
	m := mustLoadText(t, anyField+"terrain: {elevation: h.asc}\nsites: [{id: a, x: 10, y: 5, z: 99}]\n"+robotAt("a"), "h.asc", asciiGrid)
	grid := m.Terrain.Elevation
	if got := fmt.Sprint(grid.Origin, grid.StepX, grid.StepY, grid.Heights, m.Sites[0].Z); got != "{5 5} 10 10 [1 2 3 NaN] 1.5" {
		t.Errorf("got %s", got)
	}
	grid.Heights[0] = 7
	if written := checkRoundTrip(t, m); bytes.Contains(written, []byte("h.asc")) {
		t.Error("a changed grid is still named by its file")
	}
}

func TestOnlyTheWindowIsKept(t *testing.T) {
	dem := geoTIFF(t, "EPSG:32611", 500000, 5001000, 2, 500, 500, func(p geo.Point) float64 { return p.X - 500000 })
	m := mustLoadText(t, anyField+"area: [[500100, 5000100], [500140, 5000100], [500140, 5000120]]\nterrain: {elevation: d.tif}\nsites: {spacing: 5}\n"+robotAt("g1"), "d.tif", dem)
	if grid := m.Terrain.Elevation; grid.Columns != 26 || grid.Rows != 16 || m.CRS() != "EPSG:32611" {
		t.Errorf("got %d by %d cells in %s", grid.Columns, grid.Rows, m.CRS())
	}
	wantNear(t, "z", m.Sites[0].Z, m.Sites[0].X-500000, 1e-6)
}

func TestElevationInDegreesIsResampled(t *testing.T) {
	for _, c := range []struct {
		name, system, start string
		west, north, cell   float64
		width               int
	}{
		{"Earth", "EPSG:4326", "lon: -113.02, lat: 37.2", -113.1, 37.25, 0.001, 160},
		{"longitudes to 360", "mars", "lon: -20, lat: 5", 335, 10, 0.1, 100},
		{"a pole", "moon", "lon: 30, lat: -89", -180, -40, 0.5, 720},
	} {
		t.Run(c.name, func(t *testing.T) {
			heightAt := func(p geo.Point) float64 {
				return 1000 * math.Cos(p.Y*math.Pi/180) * math.Sin(p.X*math.Pi/180)
			}
			m := mustLoadText(t, anyField+"terrain: {elevation: d.tif}\nsites: [{id: a, "+c.start+"}]\n"+robotAt("a"),
				"d.tif", geoTIFF(t, c.system, c.west, c.north, c.cell, c.width, 100, heightAt))
			grid := m.Terrain.Elevation
			var points []Point
			for i := range 25 {
				points = append(points, Point{X: m.Sites[0].X + float64(i%5-2)*9*grid.StepX, Y: m.Sites[0].Y + float64(i/5-2)*9*grid.StepY})
			}
			degrees, err := m.ToLonLat(points)
			if err != nil {
				t.Fatal(err)
			}
			for i, p := range points {
				wantNear(t, fmt.Sprint("the height at ", degrees[i]), grid.Height(p), heightAt(degrees[i]), 2*c.cell)
			}
		})
	}
}

func TestHeightsInFeet(t *testing.T) {
	for keys, want := range map[string]float64{"h.asc": 1200.0 / 3937, "{file: h.asc, height_unit: m}": 1, "{file: h.asc, height_unit: ft}": 0.3048} {
		m := mustLoadText(t, "crs: EPSG:2263\n"+anyField+"terrain: {elevation: "+keys+"}\nsites: [{id: a, x: 5, y: 5}]\n"+robotAt("a"), "h.asc", asciiGrid)
		wantNear(t, keys, m.Sites[0].Z, want, 1e-9)
		wantNear(t, "the step", m.Terrain.Elevation.StepX, 12000.0/3937, 1e-9)
		if !strings.Contains(keys, "unit") {
			wantWarning(t, m, "height_unit")
		}
	}
}

func TestSitesGetTheHeightsThatGDALGives(t *testing.T) {
	tool := testkit.Tool(t, "gdallocationinfo")
	for _, name := range []string{"elevation/mongon_utm17s.tif", "elevation/zion_srtm.tif", "elevation/vinschgau_elev.tif", "elevation/volcano.asc", "moon/lola_procellarum_imbrium.tif"} {
		path := testkit.Shared(t, "data/"+name)
		file, err := raster.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		sites, cells := bytes.NewBufferString("x,y\n"), &bytes.Buffer{}
		for i := range 20 {
			column, row := file.Width/3+i*7%(file.Width/3), file.Height/3+i*5%(file.Height/3)
			fmt.Fprintf(sites, "%v,%v\n", file.Centre(column, row).X, file.Centre(column, row).Y)
			fmt.Fprintln(cells, column, row)
		}
		command := exec.CommandContext(t.Context(), tool, "-valonly", path)
		command.Stdin = cells
		output, err := command.Output()
		if err := errors.Join(err, file.Close()); err != nil {
			t.Fatal(err)
		}
		keys := fmt.Sprintf("sites: s.csv\nterrain: {elevation: %q}\n", path)
		if file.CRS != nil {
			keys += fmt.Sprintf("crs: %q\n", file.CRS.Definition())
		}
		m := mustLoadText(t, anyField+keys+robotAt("1"), "s.csv", sites.String())
		heights := strings.Fields(string(output))
		for i, site := range m.Sites {
			want, err := strconv.ParseFloat(heights[i], 64)
			if err != nil {
				t.Fatal(err)
			}
			wantNear(t, name+" at site "+site.ID, site.Z, want, 1e-3)
		}
	}
}
