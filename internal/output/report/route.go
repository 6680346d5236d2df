package report

import (
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/output/planmap"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Gauge sets what a route uses against its limit.
type Gauge struct {
	Title, Used string
	// Limit is empty when there is none.
	Limit, Note string
	Over        bool
	share       float64
}

func newGauge(title string, unit readable.Unit, used float64, limit *float64) Gauge {
	g := Gauge{Title: title, Used: unit.Text(used)}
	if limit == nil {
		return g
	}
	g.Limit, g.Over = unit.Text(*limit), !problem.Within(used, *limit)
	if used > 0 {
		g.share = used / *limit
	}
	if g.Over {
		g.Note = "over by " + unit.Text(used-*limit)
	} else {
		g.share = min(g.share, 1)
	}
	return g
}

// Percent returns the share of the limit that is used.
func (g Gauge) Percent() string {
	if math.IsInf(g.share, 1) {
		return "over 100%"
	}
	return format.Percent(g.share)
}

// Width returns the length of the gauge's bar.
func (g Gauge) Width() string { return percent(min(1, g.share)).String() }

func (v *View) energyGauge(i int) Gauge {
	route := &v.Plan.Routes[i]
	robot := compile.OnTrip(v.Mission.Robots[v.Plan.RobotOf(i)], route.Trip)
	unit := readable.UnitsOf(v.Mission, v.Plan.RobotOf(i), route).Energy
	g := newGauge("Energy", unit, route.Energy, new(robot.EnergyBudget-robot.Reserve))
	if robot.Reserve > 0 && !g.Over {
		g.Note = "besides a reserve of " + unit.Text(robot.Reserve)
	}
	return g
}

// RouteView is one route's part of the page.
type RouteView struct {
	*plan.Route
	Name, Colour string
	Symbol       template.HTML

	robot *mission.Robot
	// numbers is the robot as the planner charges it; nil when its limits allow no route at all.
	numbers *problem.Robot
	units   readable.Units
	ground  readable.Known
	energy  Gauge
	peak    float64
	samples int
}

// Routes returns each route's part of the page.
func (v *View) Routes() []*RouteView {
	numbers, _ := compile.Robots(v.Mission, make([]travel.Network, len(v.Mission.Robots)))
	var views []*RouteView
	for i := range v.Plan.Routes {
		route, robot := &v.Plan.Routes[i], v.Plan.RobotOf(i)
		r := &RouteView{
			Route: route, Name: readable.RouteName(route), Colour: planmap.RouteColour(i), Symbol: planmap.RouteSymbol(i), energy: v.energyGauge(i),
			robot: new(compile.OnTrip(v.Mission.Robots[robot], route.Trip)),
			units: readable.UnitsOf(v.Mission, robot, route), ground: readable.KnownOf(v.Mission),
		}
		if at := slices.IndexFunc(numbers, func(n problem.Robot) bool { return n.Vehicle == robot && n.Trip >= route.Trip }); at >= 0 {
			r.numbers = &numbers[at]
		}
		if r.units.Length.Name == "" {
			r.units.Length = r.ground.LengthUnit(route.Length)
		}
		for _, stop := range route.Stops {
			r.peak, r.samples = max(r.peak, stop.Load), r.samples+stop.Samples
		}
		views = append(views, r)
	}
	return views
}

// Outline describes the route in a few words.
func (r *RouteView) Outline() string {
	if len(r.Stops) == 1 {
		return "stays at " + r.Stops[0].Site + " · " + format.Count(r.samples, "sample")
	}
	return format.Count(len(r.Stops), "stop") + " · " + format.Count(r.samples, "sample")
}

// Gauges returns the route's totals.
func (r *RouteView) Gauges() []Gauge {
	distance := newGauge("Distance", r.units.Length, r.Distance, r.robot.DistanceBudget)
	if length := r.units.Length.Text(r.Length); length != distance.Used && !distance.Over {
		distance.Title, distance.Note = "Distance, as cost", "the route is "+length+" long"
		if r.ground.Metres {
			distance.Title = "Distance, as " + readable.CostIn(r.robot)
		}
	}
	energy := r.energy
	if idle := r.robot.IdlePower * r.Time; idle > 0 && !energy.Over {
		energy.Note = strings.TrimPrefix(energy.Note+"; "+r.units.Energy.Text(idle)+" goes on idle power", "; ")
	}
	gauges := []Gauge{energy, newGauge("Heaviest load", r.units.Mass, r.peak, r.robot.MaxPayload), distance}
	if r.Time > 0 {
		gauges = append(gauges, newGauge("Time", r.units.Time, r.Time, r.robot.TimeBudget))
	}
	return gauges
}

// StopTable lists a route's stops. A column that would be empty is left out.
type StopTable struct {
	Load, Energy, Length string
	Place                [2]string
	Timed, Actions       bool
	Rows                 []stopRow
}

type stopRow struct {
	Number                                int
	Site, Samples                         string
	Load, Energy, Length, Arrive, Actions string
	Place                                 [2]string
	// Passes is set where nothing happens. Tip describes the stop on the map.
	Passes bool
	Tip    string
}

// Table returns the route's stops.
func (r *RouteView) Table() StopTable {
	u := r.units
	t := StopTable{
		Load: u.Mass.Heading("Load"), Energy: u.Energy.Heading("Energy"), Length: u.Length.Heading("Length"),
		Place: [2]string{"x", "y"}, Timed: r.Time > 0,
	}
	load, energy, length := u.Mass.Column(r.peak), u.Energy.Column(r.Energy), u.Length.Column(r.Length)
	farthest := 0.0
	for _, stop := range r.Stops {
		farthest = max(farthest, math.Abs(stop.X), math.Abs(stop.Y))
	}
	coordinate := readable.Unit{Size: 1}.Column(farthest)
	for i := range r.Stops {
		stop := &r.Stops[i]
		row := stopRow{
			Number: i + 1, Site: stop.Site, Samples: "–", Load: load(stop.Load), Energy: energy(stop.Energy), Length: length(stop.Length),
			Arrive: readable.Clock(stop.Arrive), Actions: readable.Actions(stop), Place: [2]string{coordinate(stop.X), coordinate(stop.Y)},
		}
		facts := []string{"load " + u.Mass.Text(stop.Load), "energy " + u.Energy.Text(stop.Energy)}
		if row.Actions != "" {
			t.Actions, facts = true, slices.Insert(facts, 0, row.Actions)
		}
		if stop.Samples != 0 {
			row.Samples, facts = strconv.Itoa(stop.Samples), slices.Insert(facts, 0, format.Count(stop.Samples, "sample"))
		}
		if stop.Lon != nil && stop.Lat != nil {
			t.Place = [2]string{"Latitude", "Longitude"}
			row.Place = [2]string{strconv.FormatFloat(*stop.Lat, 'f', 6, 64), strconv.FormatFloat(*stop.Lon, 'f', 6, 64)}
		}
		row.Passes = stop.Samples == 0 && row.Actions == "" && i > 0 && i < len(r.Stops)-1
		row.Tip = r.Name + ", stop " + strconv.Itoa(i+1) + ": " + strings.Join(facts, ", ")
		t.Rows = append(t.Rows, row)
	}
	return t
}
