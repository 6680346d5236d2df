package draft

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/mission"
)

// chooseStart turns the start and the end into YAML. It stands in for a start that the user did not give:
// a site near the middle of the largest part, on gentle ground if there is any.
func (d *draft) chooseStart(trial *mission.Mission, parts [][]mission.Site) error {
	for flag, stop := range map[string]*string{"--start": &d.Start, "--end": &d.End} {
		if place, ok := placeKeys(*stop); ok {
			*stop = place
		} else if strings.Contains(*stop, ",") && !hasSite(trial, *stop) {
			return notAPlace(flag, *stop)
		} else if *stop != "" {
			*stop = quote(*stop)
		}
	}
	if !d.startIsGuess {
		return nil
	}
	box := geo.Bounds(sitePoints(parts[0]))
	unfitness := func(site mission.Site) float64 {
		return placeOf(site).Distance(box.Centre())/max(box.Diagonal(), 1) + roughness(trial.Terrain.Elevation, placeOf(site))
	}
	best := slices.MinFunc(parts[0], func(a, b mission.Site) int { return cmp.Compare(unfitness(a), unfitness(b)) })
	if d.walk && d.End == "" {
		d.note("the walk is a loop that you can join anywhere; to begin at a gate, give --start")
	} else {
		d.note("the start is a stand-in near the middle; set it with --start, or in the file")
	}
	if d.Sites != "" {
		d.Start = quote(best.ID)
		return nil
	}
	places, err := writtenPlaces(trial, []geo.Point{placeOf(best)})
	if err == nil {
		d.Start = places[0]
	}
	return err
}

// writtenPlaces returns points of the plane as YAML, in the user's own coordinates.
func writtenPlaces(m *mission.Mission, points []geo.Point) ([]string, error) {
	own, err := m.ToCRS(points)
	return placesAsYAML(m, own), err
}

// placesAsYAML takes points in the user's own coordinates.
func placesAsYAML(m *mission.Mission, own []geo.Point) []string {
	layout := "{x: %.2f, y: %.2f}"
	if system, err := crs.Parse(m.CRS()); err == nil && system.IsGeographic() {
		layout = "{lon: %.7f, lat: %.7f}"
	}
	var places []string
	for _, p := range own {
		places = append(places, fmt.Sprintf(layout, p.X, p.Y))
	}
	return places
}

// roughness grows with the steepest grade from a place to the ground a few cells round it, and is far more where there is none.
func roughness(grid *mission.Elevation, p geo.Point) float64 {
	if grid == nil {
		return 0
	}
	const offMap = 100
	worst, here := 0.0, grid.Height(p)
	for turn := range 16 {
		sin, cos := math.Sincos(float64(turn) * math.Pi / 4)
		reach := max(grid.StepX, grid.StepY) * float64(1+2*(turn/8))
		if worst = max(worst, math.Abs(grid.Height(p.Plus(geo.Point{X: cos, Y: sin}.Times(reach)))-here)/reach); math.IsNaN(worst) {
			return offMap
		}
	}
	return 3 * worst
}
