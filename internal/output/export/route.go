package export

import (
	"errors"
	"fmt"
	"math"
	"slices"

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

func placeOf(site mission.Site) place { return place{geo.Point{X: site.X, Y: site.Y}, site.Z} }

// route is a robot's route, ready to write.
type route struct {
	*readable.Route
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
	u := r.Vehicle.UnderWay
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
func (j *job) layOut() error {
	m, routes := j.mission, j.plan.Routes
	if len(routes) == 0 || j.plan.RobotOf(len(routes)-1) != len(m.Robots)-1 || slices.ContainsFunc(routes, func(r plan.Route) bool { return len(r.Stops) == 0 }) {
		return errors.New("the plan does not have a route for each robot of the mission")
	}
	j.heights = m.Terrain.Elevation != nil || slices.ContainsFunc(m.Sites, func(site mission.Site) bool { return site.Z != 0 })
	taken := map[string]int{}
	for _, site := range m.Sites {
		taken[site.ID] = site.Taken
	}
	legs := newTracer(j)
	for _, facts := range readable.Routes(m, &plan.Plan{Routes: readable.CrewRoutes(m, j.plan)}) {
		if facts.Stops == nil {
			continue
		}
		r := &route{Route: facts}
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
	if !j.format.ForVehicle {
		return j.convert()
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
func (j *job) convert() error {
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
	plane := make([]geo.Point, len(places))
	for i, p := range places {
		plane[i] = p.Point
	}
	moved, err := j.mission.ToLonLat(plane)
	decimals := degreeDecimals
	if j.inLonLat = err == nil; err != nil && !j.format.needsLonLat {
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
