package export

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// place is a point of a route: on the mission's plane at first, and then as the files give it.
type place struct {
	geo.Point
	z float64
}

// route is a robot's route, ready to write.
type route struct {
	*plan.Route
	// name is the robot's, with the trip if it makes several.
	name string
	// robot has the start and the budgets of this trip.
	robot *mission.Robot
	units readable.Units
	stops []stop
}

type stop struct {
	*plan.Stop
	number int // from 1, as in the printed plan
	at     place
	way    []place // the points of the leg that leads here, less its ends
	labels []string
	hold   int // seconds
}

// handles reports whether the robot sets samples down or takes them up, apart from sampling.
func (s *stop) handles() bool { return s.Unloaded > 0 || len(s.Leave)+len(s.Collect) > 0 }

// staysPut reports whether a replanned copter is on the ground and has nothing to do. It may not have the energy to take off.
func (r *route) staysPut() bool {
	u := r.robot.UnderWay
	return r.flies() && u != nil && u.Home == "" && len(r.stops) == 1 && r.stops[0].Samples == 0
}

// line returns every point of the route in order, without repeats.
func (r *route) line() []place {
	var line []place
	for _, s := range r.stops {
		line = append(append(line, s.way...), s.at)
	}
	return slices.Compact(line)
}

// layOut builds the routes, with their sample labels, and puts them in the format's coordinates.
// A vehicle's stay on the plane, where its altitudes and its fence are worked out.
func (j *job) layOut(f Format) error {
	m, routes := j.mission, j.plan.Routes
	if len(routes) == 0 || j.plan.RobotOf(len(routes)-1) != len(m.Robots)-1 || slices.ContainsFunc(routes, func(r plan.Route) bool { return len(r.Stops) == 0 }) {
		return errors.New("the plan does not have a route for each robot of the mission")
	}
	j.heights = m.Terrain.Elevation != nil || slices.ContainsFunc(m.Sites, func(site mission.Site) bool { return site.Z != 0 })
	taken := map[string]int{}
	for _, site := range m.Sites {
		taken[site.ID] = site.Taken
	}
	legs := newTracer(j, f.ForVehicle)
	routes = readable.CrewRoutes(m, j.plan)
	for i := range routes {
		if routes[i].Stops == nil {
			continue
		}
		index := j.plan.RobotOf(i)
		r := &route{Route: &routes[i], name: routes[i].Robot, units: readable.UnitsOf(m, index, &routes[i])}
		if r.robot = new(compile.OnTrip(m.Robots[index], r.Trip)); r.Trip > 0 {
			r.name += fmt.Sprint(", trip ", r.Trip)
		}
		for k := range r.Stops {
			s := stop{Stop: &r.Stops[k], number: k + 1, at: place{geo.Point{X: r.Stops[k].X, Y: r.Stops[k].Y}, r.Stops[k].Z}}
			if k > 0 {
				s.way = legs.trace(r.stops[k-1].at, s.at, s.Line)
			}
			for range min(s.Samples, mostLabels) {
				taken[s.Site]++
				// The "s" keeps a spreadsheet from reading 12-1 as a date.
				s.labels = append(s.labels, fmt.Sprintf("%s-s%d", s.Site, taken[s.Site]))
			}
			r.stops = append(r.stops, s)
		}
		j.routes = append(j.routes, r)
	}
	if !f.ForVehicle {
		return j.convert(f)
	}
	if m.Terrain.Elevation != nil && slices.ContainsFunc(j.routes, (*route).flies) {
		j.cells = m.Terrain.Elevation.Cells()
	}
	return nil
}

// mostLabels bounds the work that a mistyped count of samples at one stop can cause.
const mostLabels = 10_000

// degreeDecimals gives a tenth of a millimetre.
const degreeDecimals = 9

// convert moves all the places in one batch, since that may start an outside program.
func (j *job) convert(f Format) error {
	var places []*place
	for _, r := range j.routes {
		for k := range r.stops {
			s := &r.stops[k]
			places = append(places, &s.at)
			for i := range s.way {
				places = append(places, &s.way[i])
			}
		}
	}
	plane := make([]mission.Point, len(places))
	for i, p := range places {
		plane[i] = p.Point
	}
	moved, err := j.mission.ToLonLat(plane)
	decimals := degreeDecimals
	if j.inLonLat = err == nil; err != nil && !f.needsLonLat {
		moved, err = j.mission.ToCRS(plane)
		decimals = 6
	}
	if err != nil {
		return err
	}
	for i, p := range places {
		*p = place{geo.Point{X: round(moved[i].X, decimals), Y: round(moved[i].Y, decimals)}, round(p.z, 3)}
	}
	return nil
}

func round(value float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	if rounded := math.Round(value*scale) / scale; rounded != 0 { // and never "-0"
		return rounded
	}
	return 0
}

// property is a named value of a route or a stop: a string, an int or a float64.
type property struct {
	name  string
	value any
}

func (p property) text() string {
	if number, ok := p.value.(float64); ok {
		return format.Float(number)
	}
	return fmt.Sprint(p.value)
}

func (j *job) routeProperties(r *route) []property {
	samples := 0
	for _, s := range r.stops {
		samples += s.Samples
	}
	properties := slices.Concat([]property{{"kind", "route"}, {"name", r.name}}, r.driver(), []property{{"samples", samples}}, r.totals(r.Energy, r.Length, r.Time))
	if broken := j.breaches(); broken != "" {
		properties = append(properties, property{"breaks", broken})
	}
	return properties
}

func (r *route) stopProperties(s *stop) []property {
	return slices.Concat([]property{{"kind", "stop"}, {"name", s.Site}}, r.driver(), []property{
		{"stop", s.number}, {"site", s.Site}, {"samples", s.Samples},
		{"labels", strings.Join(s.labels, ", ")}, {"then", readable.Actions(s.Stop)}, {"load", round(s.Load, 6)},
	}, r.totals(s.Energy, s.Length, s.Arrive))
}

func (r *route) driver() []property {
	if r.Trip == 0 {
		return []property{{"robot", r.Robot}}
	}
	return []property{{"robot", r.Robot}, {"trip", r.Trip}}
}

// totals gives energy in watt-hours where the mission has units, and time where it has speeds.
func (r *route) totals(energy, length, seconds float64) []property {
	totals := []property{{"energy", round(energy, 6)}, {"length", round(length, 6)}}
	if r.units.Energy.Name == "Wh" {
		totals[0] = property{"energy_wh", round(energy/r.units.Energy.Size, 3)}
	}
	if r.Time > 0 {
		totals = append(totals, property{"time_s", round(seconds, 1)})
	}
	return totals
}

// summary describes a route in a sentence.
func (j *job) summary(r *route) string {
	text := fmt.Sprintf("Length %s, energy %s.", r.units.Length.Text(r.Length), r.units.Energy.Text(r.Energy))
	if shift := j.mission.DatumWarning(); shift != "" {
		text += " " + strings.TrimSuffix(shift, ".") + "."
	}
	if broken := j.breaches(); broken != "" {
		return "Do not follow this plan: " + broken + ". " + text
	}
	return text
}

// task says what the robot does at a stop.
func (r *route) task(s *stop) string {
	var tasks []string
	if s.number == 1 {
		tasks = append(tasks, "start")
	}
	if s.Samples > 0 {
		tasks = append(tasks, fmt.Sprintf("take %s (%s)", format.Count(s.Samples, "sample"), strings.Join(s.labels, ", ")))
	}
	if actions := readable.Actions(s.Stop); actions != "" {
		tasks = append(tasks, actions)
	}
	if s.number == len(r.stops) {
		tasks = append(tasks, "end")
	} else if tasks == nil {
		tasks = append(tasks, "pass")
	}
	return fmt.Sprintf("%s, stop %d: %s", r.name, s.number, strings.Join(tasks, ", "))
}

// title names the plan after its mission's file.
func (j *job) title() string {
	if len(j.mission.Files) == 0 {
		return "lipp plan"
	}
	name := filepath.Base(j.mission.Files[0])
	return strings.TrimSuffix(name, filepath.Ext(name))
}
