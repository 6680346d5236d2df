package compile

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/read/raster"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// onRoughMapInDegrees returns a mission in UTM whose map loses some of its roughness by resampling.
func onRoughMapInDegrees(t *testing.T) *mission.Mission {
	t.Helper()
	heights, folder := make([]float64, 40*40), t.TempDir()
	for i := range heights {
		heights[i] = 900 + 12*math.Sin(float64(i*i))
	}
	var file bytes.Buffer
	grid := raster.Grid{Width: 40, Height: 40, Transform: [6]float64{-113.04, 0.001, 0, 37.22, 0, -0.001}, CRS: crs.WGS84()}
	if err := raster.WriteGeoTIFF(&file, grid, raster.Band{Values: heights}); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(folder, "dem.tif"), file.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	m, err := mission.Parse([]byte(`
crs: EPSG:32612
terrain: {elevation: dem.tif}
field: {kernel: exponential, variance: 1, length_scale: 30, noise_variance: 0.1}
sites: [{id: a, lon: -113.03, lat: 37.19}, {id: b, lon: -113.01, lat: 37.21}]
robots: [{start: a, mass: 1, sample_mass: 0, energy_budget: 1e6, rolling_resistance: 0.05}]
`), folder)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func thereAndBack(t *testing.T, m *mission.Mission) (*problem.Problem, *plan.Plan) {
	t.Helper()
	p, err := Problem(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	made, _ := Plan(m, p, solve.Result{Solution: problem.Solution{{{Site: 0}, {Site: 1, Samples: 1}, {Site: 0}}}})
	return p, made
}

func TestAPlanFromAResampledMapGetsItsTrueEnergy(t *testing.T) {
	m := onRoughMapInDegrees(t)
	smoothed, e := *m, m.Terrain.Elevation
	smoothed.Terrain.Elevation = &mission.Elevation{Origin: e.Origin, StepX: e.StepX, StepY: e.StepY, Columns: e.Columns, Rows: e.Rows, Heights: e.Heights}
	_, saved := thereAndBack(t, &smoothed)
	p, fresh := thereAndBack(t, m)

	checked := Rescore(m, p, saved)
	warned := slices.ContainsFunc(checked.Warnings, func(warning string) bool { return strings.Contains(warning, "smoothed copy") })
	if !checked.Valid() || !warned || checked.Routes[0].Energy < 1.02*saved.Routes[0].Energy {
		t.Errorf("the saved energy is %v, the true one %v: %v, %v", saved.Routes[0].Energy, checked.Routes[0].Energy, checked.Breaches, checked.Warnings)
	}
	if !reflect.DeepEqual(checked.Routes[0].Stops[1].Line, saved.Routes[0].Stops[1].Line) {
		t.Error("the saved line is not kept")
	}

	m.Robots[0].EnergyBudget = 1.01 * saved.Routes[0].Energy
	tight, err := Varied(m, p)
	if err != nil {
		t.Fatal(err)
	}
	if !Rescore(m, tight, saved).OverBudget {
		t.Error("a plan that is over budget on the map's own cells passes")
	}

	if fresh.Routes[0].Energy *= 0.99; Rescore(m, p, fresh).Valid() {
		t.Error("a false energy passes")
	}
}

func TestASearchKeepsTheBetterLinesOfItsStart(t *testing.T) {
	for _, edges := range [][]mission.Edge{nil, {{From: "a", To: "b"}, {From: "b", To: "a"}}} {
		m := onRoughMapInDegrees(t)
		m.Edges = edges
		p, start := thereAndBack(t, m)
		// The straight line is dearer than the one that was found, but shorter.
		line := start.Routes[0].Stops[1].Line
		start.Routes[0].Stops[1].Line = [][3]float64{line[0], line[len(line)-1]}
		network := WithLinesOf(m, p, start).Robots[0].Network
		leg, _ := network.Leg(0, 1)
		if len(network.Line(0, 1)) != 2 || leg.Length >= start.Routes[0].Stops[1].Length || edges != nil && network.Arcs(0)[0].Leg != leg {
			t.Errorf("got %v by %v", leg, network.Line(0, 1))
		}
	}
}
