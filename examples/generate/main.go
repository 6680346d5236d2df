// Command generate writes the raw files of the examples. All of their data is made up.
//
//	go run ./examples/generate examples
package main

import (
	"bytes"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/safefile"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/feature"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: generate FOLDER")
	}
	newScene("farm", "EPSG:32615", geo.Point{X: 448000, Y: 4649000}).farm()
	newScene("lake", "EPSG:32635", geo.Point{X: 560000, Y: 6830000}).lake()
	newScene("crater", "IAU_2015:30135", geo.Point{X: 60000, Y: 110000}).crater()
	newScene("parcels", "EPSG:32631", geo.Point{X: 430000, Y: 5340000}).parcels()
}

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// scene is one example. Its places are metres east and north of origin.
type scene struct {
	folder string
	system *crs.System
	origin geo.Point
	random *rand.Rand
}

func newScene(name, system string, origin geo.Point) *scene {
	parsed, err := crs.Parse(system)
	must(err)
	folder := filepath.Join(os.Args[1], name)
	must(os.MkdirAll(folder, 0o750))
	return &scene{folder, parsed, origin, seeded(7)}
}

func seeded(seed uint64) *rand.Rand {
	return rand.New(rand.NewPCG(seed, seed)) //nolint:gosec // Made-up data must repeat.
}

func (s *scene) lake() {
	shore, island, reeds := blob(900, 550, 880, 480), blob(1050, 580, 170, 130), blob(330, 380, 170, 120)
	chlorophyll := s.smooth(300)
	// The water is level, and the island and the banks rise from it.
	height := func(x, y float64) float64 {
		return 82 + 9*max(0, bump(x-1050, y-580, 80)-0.2) + 25*max(0, math.Hypot((x-900)/880, (y-550)/480)-1.1)
	}
	water := bytes.NewBufferString("station;lon;lat;chlorophyll\n")
	for i, p := range s.scatter(32, feature.Polygon{shore, island}, func(p geo.Point) bool { return p.Y < 520 || s.random.Float64() < 0.15 }) {
		row := fmt.Sprintf("S%d,%s,%.1f\n", i+1, s.lonLat(p), 14+3*chlorophyll(p)+0.8*s.random.NormFloat64())
		water.WriteString(strings.NewReplacer(",", ";", ".", ",").Replace(row))
	}
	s.kml("shore", shore, island)
	s.geoJSON("reeds", s.polygon(`"name": "nesting reeds"`, reeds))
	s.write("water.csv", water.String())
	s.raster("dem.tif", "elevation", geo.Point{X: -200, Y: 1200}, 50, 44, 26, height)
}

func (s *scene) crater() {
	height := func(x, y float64) float64 {
		r := math.Hypot(x-2200, y-2000) / 1000
		rim := 90 * math.Exp(-(r-1)*(r-1)/0.12)
		// The wall is gentler in the south-west, where a rover can get in.
		wall := 0.09 + 0.4*bump(x-1650, y-1500, 520)
		return -800 + rim*(1-bump(x-1450, y-1350, 400)) - 210/(1+math.Exp((r-0.72)/wall)) + 25*bump(x-700, y-3200, 400)
	}
	s.geoJSON("floor", s.polygon(`"name": "crater floor", "priority": 4`, blob(2200, 2000, 600, 600)))
	s.raster("dem.tif", "elevation", geo.Point{Y: 4000}, 50, 84, 80, height)
}

func (s *scene) parcels() {
	west, east := ring(0, 0, 300, 10, 310, 260, 10, 240), ring(470, 120, 700, 100, 720, 330, 590, 380, 480, 340)
	lane := ring(295, 60, 380, 55, 400, 180, 485, 190)
	s.geoJSON("parcels", s.polygon(`"name": "west"`, west), s.polygon(`"name": "east"`, east))
	s.geoJSON("lane", geoFeature(`"name": "lane"`, "LineString", coordinates(s.closed(lane)[:len(lane)])))
	s.geoJSON("wet", s.polygon(`"name": "wet hollow", "factor": 4`, blob(190, 120, 60, 45)))
}

func ring(coordinates ...float64) (corners feature.Ring) {
	for i := 0; i < len(coordinates); i += 2 {
		corners = append(corners, geo.Point{X: coordinates[i], Y: coordinates[i+1]})
	}
	return corners
}

// blob returns an uneven oval.
func blob(x, y, width, height float64) (corners feature.Ring) {
	const count = 24
	for i := range count {
		angle := 2 * math.Pi * float64(i) / count
		reach := 1 + 0.1*math.Sin(3*angle+1) + 0.06*math.Cos(5*angle)
		corners = append(corners, geo.Point{X: x + width*reach*math.Cos(angle), Y: y + height*reach*math.Sin(angle)})
	}
	return corners
}

func bump(x, y, width float64) float64 { return math.Exp(-(x*x + y*y) / (2 * width * width)) }

// smooth returns a random field of variance 1, as a sum of waves.
func (s *scene) smooth(length float64) func(geo.Point) float64 {
	waves := make([][3]float64, 200)
	for i := range waves {
		waves[i] = [3]float64{s.random.NormFloat64() / length, s.random.NormFloat64() / length, 2 * math.Pi * s.random.Float64()}
	}
	return func(p geo.Point) (sum float64) {
		for _, wave := range waves {
			sum += math.Cos(wave[0]*p.X+wave[1]*p.Y+wave[2]) * math.Sqrt(2/float64(len(waves)))
		}
		return sum
	}
}

func (s *scene) scatter(count int, within feature.Polygon, keep func(geo.Point) bool) (points []geo.Point) {
	for box := geo.Bounds(within[0]); len(points) < count; {
		p := geo.Point{X: box.Min.X + s.random.Float64()*(box.Max.X-box.Min.X), Y: box.Min.Y + s.random.Float64()*(box.Max.Y-box.Min.Y)}
		if geo.NewRegion([]geo.Polygon{within}).Contains(p) && keep(p) {
			points = append(points, p)
		}
	}
	return points
}

func (s *scene) lonLat(p geo.Point) string {
	points := []geo.Point{{X: s.origin.X + p.X, Y: s.origin.Y + p.Y}}
	must(crs.Transform(s.system, s.system.LonLat(), points))
	return fmt.Sprintf("%.6f,%.6f", points[0].X, points[0].Y)
}

func (s *scene) closed(corners feature.Ring) (texts []string) {
	for i := range len(corners) + 1 {
		texts = append(texts, s.lonLat(corners[i%len(corners)]))
	}
	return texts
}

func (s *scene) polygon(properties string, corners feature.Ring) string {
	return geoFeature(properties, "Polygon", "["+coordinates(s.closed(corners))+"]")
}

func coordinates(points []string) string {
	return "[\n    [" + strings.Join(points, "],\n    [") + "]\n  ]"
}

func geoFeature(properties, kind, coordinates string) string {
	return `{"type": "Feature", "properties": {` + properties + "},\n" + `  "geometry": {"type": "` + kind + `", "coordinates": ` + coordinates + "}}"
}

func (s *scene) geoJSON(name string, features ...string) {
	s.write(name+".geojson", `{"type": "FeatureCollection", "features": [`+strings.Join(features, ",\n")+"]}\n")
}

func (s *scene) kml(name string, rings ...feature.Ring) {
	var text strings.Builder
	fmt.Fprintf(&text, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Placemark><name>%s</name><Polygon>\n", name)
	for i, corners := range rings {
		side := []string{"outer", "inner"}[min(i, 1)]
		fmt.Fprintf(&text, "<%sBoundaryIs><LinearRing><coordinates>\n%s\n</coordinates></LinearRing></%[1]sBoundaryIs>\n", side, strings.Join(s.closed(corners), "\n"))
	}
	s.write(name+".kml", text.String()+"</Polygon></Placemark></kml>\n")
}

func (s *scene) raster(name, band string, northWest geo.Point, cell float64, width, height int, at func(x, y float64) float64) {
	grid := raster.Grid{Width: width, Height: height, CRS: s.system, Transform: [6]float64{s.origin.X + northWest.X, cell, 0, s.origin.Y + northWest.Y, 0, -cell}}
	values := make([]float64, width*height)
	for i := range values {
		centre := grid.Centre(i%width, i/width)
		values[i] = math.Round(at(centre.X-s.origin.X, centre.Y-s.origin.Y)*64) / 64
	}
	var file bytes.Buffer
	must(raster.WriteGeoTIFF(&file, grid, raster.Band{Name: band, Values: values}))
	s.write(name, file.String())
}

func (s *scene) write(name, content string) {
	must(safefile.Write(filepath.Join(s.folder, name), []byte(content), nil))
}
