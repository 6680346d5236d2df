package report

import (
	"cmp"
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
)

// Gauge shows what a route uses of one limit.
type Gauge struct {
	Title, Used string
	// Limit is empty when there is none.
	Limit, Note string
	Over        bool
	share       float64
}

func newGauge(title string, u readable.Usage) Gauge {
	g := Gauge{Title: title, Used: u.Unit.Text(u.Used), Over: u.Excess() != "", share: u.Share()}
	if u.Limit != nil {
		g.Limit = u.Unit.Text(*u.Limit)
	}
	if g.Over {
		g.Note = "over by " + u.Excess()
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

// RouteView is one route's part of the page.
type RouteView struct {
	*readable.Route
	Colour string
	Symbol template.HTML

	// numbers is the robot as the planner charges it; nil when its limits allow no route at all.
	numbers *problem.Robot
	ground  readable.Known
}

// Routes returns each route's part of the page.
func (v *View) Routes() (views []*RouteView) {
	numbers, _ := compile.Robots(v.Mission, make([]travel.Network, len(v.Mission.Robots)))
	for i, route := range readable.Routes(v.Mission, v.Plan) {
		r := &RouteView{Route: route, Colour: planmap.RouteColour(i), Symbol: planmap.RouteSymbol(i), ground: readable.KnownOf(v.Mission)}
		if at := slices.IndexFunc(numbers, func(n problem.Robot) bool { return n.Vehicle == v.Plan.RobotOf(i) && n.Trip >= route.Trip }); at >= 0 {
			r.numbers = &numbers[at]
		}
		if r.Units.Length.Name == "" {
			r.Units.Length = r.ground.LengthUnit(route.Length)
		}
		views = append(views, r)
	}
	return views
}

// Outline describes the route in a few words.
func (r *RouteView) Outline() string {
	if len(r.Stops) == 1 {
		return "stays at " + r.Stops[0].Site + " · " + format.Count(r.Samples, "sample")
	}
	return format.Count(len(r.Stops), "stop") + " · " + format.Count(r.Samples, "sample")
}

// Gauges returns the route's totals.
func (r *RouteView) Gauges() []Gauge {
	usedEnergy, load, usedDistance, time := r.Usages()
	energy, distance := newGauge("Energy", usedEnergy), newGauge("Distance", usedDistance)
	if length := r.Units.Length.Text(r.Length); length != distance.Used && !distance.Over {
		distance.Title, distance.Note = "Distance, as cost", "the route is "+length+" long"
		if r.ground.Metres {
			distance.Title = "Distance, as " + readable.CostIn(r.Vehicle)
		}
	}
	var notes []string
	if reserve := r.Vehicle.Reserve; reserve > 0 {
		notes = append(notes, "besides a reserve of "+r.Units.Energy.Text(reserve))
	}
	if idle := r.Vehicle.IdlePower * r.Time; idle > 0 {
		notes = append(notes, r.Units.Energy.Text(idle)+" goes on idle power")
	}
	energy.Note = cmp.Or(energy.Note, strings.Join(notes, "; "))
	gauges := []Gauge{energy, newGauge("Heaviest load", load), distance}
	if r.Time > 0 {
		gauges = append(gauges, newGauge("Time", time))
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
	u := r.Units
	t := StopTable{
		Load: u.Mass.Heading("Load"), Energy: u.Energy.Heading("Energy"), Length: u.Length.Heading("Length"),
		Place: [2]string{"x", "y"}, Timed: r.Time > 0,
	}
	load, energy, length := u.Mass.Column(r.PeakLoad), u.Energy.Column(r.Energy), u.Length.Column(r.Length)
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
