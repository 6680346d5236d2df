package readable

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// routeText shows one robot's route.
type routeText struct {
	*plan.Route
	robot *mission.Robot
	units Units
	// peak is the largest load.
	peak    float64
	samples int
}

func newRouteText(m *mission.Mission, robot int, route *plan.Route) *routeText {
	r := &routeText{Route: route, robot: new(compile.OnTrip(m.Robots[robot], route.Trip)), units: UnitsOf(m, robot, route)}
	for i := range route.Stops {
		r.peak, r.samples = max(r.peak, route.Stops[i].Load), r.samples+route.Stops[i].Samples
	}
	return r
}

// RouteName tells a route from the plan's others: "rover", or "rover, trip 2".
func RouteName(route *plan.Route) string {
	if route.Trip == 0 {
		return route.Robot
	}
	return route.Robot + ", trip " + strconv.Itoa(route.Trip)
}

func (r *routeText) title() string {
	return fmt.Sprintf("%s: %s, %s\n", format.Text(RouteName(r.Route)), format.Count(len(r.Stops), "stop"), format.Count(r.samples, "sample"))
}

func (r *routeText) stops() string {
	u := r.units
	// In plain numbers the distance is what the budget counts. On real ground, people want the length.
	title, farthest := "distance", r.Distance
	if u.Length.Name != "" {
		title, farthest = "length", r.Length
	}
	load, energy, far := u.Mass.Column(r.peak), u.Energy.Column(r.Energy), u.Length.Column(farthest)
	rows := [][]string{{"stop", "site", "samples", u.Mass.Heading("load"), u.Energy.Heading("energy"), u.Length.Heading(title), "arrive", ""}}
	for i := range r.Stops {
		stop := &r.Stops[i]
		samples, gone, arrive := "-", stop.Distance, ""
		if stop.Samples != 0 {
			samples = strconv.Itoa(stop.Samples)
		}
		if u.Length.Name != "" {
			gone = stop.Length
		}
		if r.Time > 0 {
			arrive = Clock(stop.Arrive)
		}
		rows = append(rows, []string{strconv.Itoa(i + 1), stop.Site, samples, load(stop.Load), energy(stop.Energy), far(gone), arrive, Actions(stop)})
	}
	return format.Grid("rlrrrrrl", rows)
}

// Actions lists what happens at a stop after sampling, in its order: hand-overs, waiting and unloading.
func Actions(stop *plan.Stop) string {
	var actions []string
	handOver := func(format string, h plan.HandOver) {
		text := fmt.Sprintf(format, h.Samples, h.Robot)
		if h.TakenBy != "" {
			text += " (taken by " + h.TakenBy + ")"
		}
		actions = append(actions, text)
	}
	for _, left := range stop.Leave {
		handOver("leave %d for %s", left)
	}
	if stop.Wait > 0 {
		actions = append(actions, "wait "+Clock(math.Ceil(stop.Wait)))
	}
	for _, collected := range stop.Collect {
		handOver("collect %d from %s", collected)
	}
	if stop.Unloaded > 0 {
		actions = append(actions, fmt.Sprintf("unload %d", stop.Unloaded))
	}
	return strings.Join(actions, ", ")
}

// totals sets what the route uses against the robot's limits.
func (r *routeText) totals() string {
	u, robot := r.units, r.robot
	usable := robot.EnergyBudget - robot.Reserve
	energy := usage(u.Energy, r.Energy, &usable)
	if robot.Reserve > 0 {
		energy += ", besides a reserve of " + u.Energy.Text(robot.Reserve)
	}
	rows := [][]string{{"energy", energy}}
	if u.Energy.Name == "" && r.WattHours > 0 {
		rows = append(rows, []string{"", "that is " + format.Number(r.WattHours) + " Wh from the battery"})
	}
	if robot.IdlePower > 0 && r.Time > 0 {
		rows = append(rows, []string{"", "of which " + u.Energy.Text(robot.IdlePower*r.Time) + " is idle power"})
	}
	distance := usage(u.Length, r.Distance, robot.DistanceBudget)
	switch {
	case format.Number(r.Length) == format.Number(r.Distance):
	case u.Length.Name != "":
		distance += ", counted as " + CostIn(robot) + "; the route is " + u.Length.Text(r.Length) + " long"
	default:
		distance += ", as the sum of the legs' costs; the route is " + u.Length.Text(r.Length) + " long"
	}
	rows = append(rows, []string{"distance", distance}, []string{"payload", usage(u.Mass, r.peak, robot.MaxPayload)})
	if r.Time > 0 || robot.TimeBudget != nil {
		rows = append(rows, []string{"time", usage(u.Time, r.Time, robot.TimeBudget)})
	}
	return format.Grid("ll", rows)
}

// CostIn names the conditions under which a leg's cost is its length.
func CostIn(robot *mission.Robot) string {
	return cmp.Or(map[string]string{"boat": "still water", "copter": "level flight in still air"}[robot.Vehicle], "flat ground")
}

func usage(u Unit, used float64, limit *float64) string {
	if limit == nil {
		return u.Text(used)
	}
	text := u.Text(used) + " of " + u.Text(*limit)
	if *limit > 0 {
		share := used / *limit
		if math.Abs(share-1) <= problem.Slack {
			share = 1
		}
		text += " (" + format.Percent(share) + ")"
	}
	if !problem.Within(used, *limit) {
		text += ", OVER by " + u.Text(used-*limit)
	}
	return text
}
