package main

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"path/filepath"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/feature"
	"github.com/lipp-planner/lipp/mission"
)

// soil is the farm's truth, which the old cores and the new samples both measure.
type soil struct {
	phosphorus, conductivity, acidity func(geo.Point) float64
	// Each analyte draws its errors from its own stream, so that adding one leaves the others' values as they are.
	first, second *scene
}

// analyse returns the columns depth_cm, phosphorus_ppm and ph of one sample.
func (t *soil) analyse(p geo.Point, depth float64) string {
	phosphorus := math.Exp(3.3 - depth/40 + 0.45*t.phosphorus(p) + 0.15*t.first.random.NormFloat64())
	ph := 6.2 + depth/100 + 0.2*t.conductivity(p) - 0.3*t.acidity(p) + 0.08*t.second.random.NormFloat64()
	return fmt.Sprintf("%.0f,%.1f,%.2f", depth, phosphorus, ph)
}

func (s *scene) farm() {
	boundary := ring(0, 20, 380, 0, 620, 60, 640, 300, 470, 330, 440, 440, 20, 420)
	pond := blob(250, 170, 60, 42)
	height := func(x, y float64) float64 {
		return 290 + 0.01*x + 24*bump(x-470, y-170, 55) + 9*bump(x-130, y-330, 90) - 4*bump(x-250, y-170, 80)
	}
	truth := &soil{phosphorus: s.smooth(110), first: s, second: &scene{random: seeded(8)}}
	clay := truth.second.smooth(70)
	truth.acidity = truth.second.smooth(90)
	truth.conductivity = func(p geo.Point) float64 { return 0.85*truth.phosphorus(p) + 0.4*clay(p) }
	conductivity := func(x, y float64) float64 { return 30 + 7*truth.conductivity(geo.Point{X: x, Y: y}) }

	cores := bytes.NewBufferString("core,longitude,latitude,depth_cm,phosphorus_ppm,ph\n")
	// The old survey hardly reached the east, which is where a plan should go.
	for i, p := range s.scatter(45, feature.Polygon{boundary, pond}, func(p geo.Point) bool { return p.X < 340 || s.random.Float64() < 0.12 }) {
		for _, depth := range []float64{15, 45} {
			fmt.Fprintf(cores, "C%02d,%s,%s\n", i+1, s.lonLat(p), truth.analyse(p, depth))
		}
	}
	northWest := geo.Point{X: -30, Y: 470}
	s.geoJSON("boundary", s.polygon(`"name": "home field"`, boundary))
	s.kml("pond", pond)
	s.write("cores.csv", cores.String())
	s.raster("dem.tif", "elevation", northWest, 10, 70, 50, height)
	s.raster("conductivity.tif", "conductivity", northWest, 10, 70, 50, conductivity)
	s.labResults(truth)
}

// labResults plans the tutorial's mission, and measures the soil at its stops.
func (s *scene) labResults(truth *soil) {
	in := func(name string) string { return filepath.Join(s.folder, name) }
	draft, err := lipp.Init(context.Background(), lipp.InitOptions{
		Files: []string{in("boundary.geojson"), in("dem.tif"), in("cores.csv")}, KeepOut: []string{in("pond.kml")},
		Values: []lipp.InitValue{{Column: "phosphorus_ppm", Transform: "log"}, {Column: "ph"}},
		Trend:  mission.Trend{mission.ParseCovariate(in("conductivity.tif"))}, Rows: mission.Survey{Where: map[string]string{"depth_cm": "15"}},
		Start: "lon=-93.62744,lat=41.99187", Robot: map[string]string{"energy_budget": "80Wh"}, MaxSamples: 20,
	})
	must(err)
	best, err := lipp.Solve(context.Background(), draft.Mission, lipp.Options{Work: 200})
	must(err)
	results := bytes.NewBufferString("label,longitude,latitude,depth_cm,phosphorus_ppm,ph\n")
	for _, stop := range best.Routes[0].Stops {
		// The mission's plane is that of the elevation map, and so the scene's.
		if p := (geo.Point{X: stop.X, Y: stop.Y}).Minus(s.origin); stop.Samples > 0 {
			fmt.Fprintf(results, "%s-s1,%s,%s\n", stop.Site, s.lonLat(p), truth.analyse(p, 15))
		}
	}
	s.write("results.csv", results.String())
}
