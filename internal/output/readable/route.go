package readable

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Route is a plan's route with the facts that every output shows of it.
type Route struct {
	*plan.Route
	Name string
	// Vehicle is the robot, with the start and the budgets of this trip.
	Vehicle  *mission.Robot
	Units    Units
	PeakLoad float64
	Samples  int
}

// Routes returns the routes of a plan for a mission.
func Routes(m *mission.Mission, p *plan.Plan) (routes []*Route) {
	for i := range p.Routes {
		route, robot := &p.Routes[i], p.RobotOf(i)
		r := &Route{Route: route, Name: RouteName(route), Vehicle: new(compile.OnTrip(m.Robots[robot], route.Trip)), Units: UnitsOf(m, robot, route)}
		for _, stop := range route.Stops {
			r.PeakLoad, r.Samples = max(r.PeakLoad, stop.Load), r.Samples+stop.Samples
		}
		routes = append(routes, r)
	}
	return routes
}

// RouteName tells a route from the plan's others: "rover", or "rover, trip 2".
func RouteName(route *plan.Route) string {
	if route.Trip == 0 {
		return route.Robot
	}
	return route.Robot + ", trip " + strconv.Itoa(route.Trip)
}

// Usage sets what a route uses against its limit, which is nil if there is none.
type Usage struct {
	Unit  Unit
	Used  float64
	Limit *float64
}

// Usages returns what the route uses of its energy less the reserve, its payload, its distance and its time.
func (r *Route) Usages() (energy, load, distance, time Usage) {
	u, robot := r.Units, r.Vehicle
	return Usage{u.Energy, r.Energy, new(robot.EnergyBudget - robot.Reserve)}, Usage{u.Mass, r.PeakLoad, robot.MaxPayload},
		Usage{u.Length, r.Distance, robot.DistanceBudget}, Usage{u.Time, r.Time, robot.TimeBudget}
}

// Excess writes by how much the limit is passed. It is empty if it is not.
func (u Usage) Excess() string {
	if u.Limit == nil || problem.Within(u.Used, *u.Limit) {
		return ""
	}
	return u.Unit.Text(u.Used - *u.Limit)
}

// Share returns the share of the limit that is used. It is 1 where only rounding parts the two.
func (u Usage) Share() float64 {
	if u.Limit == nil || u.Used == 0 {
		return 0
	}
	if share := u.Used / *u.Limit; math.Abs(share-1) > problem.Slack {
		return share
	}
	return 1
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

// CostIn names the conditions under which a leg's cost is its length.
func CostIn(robot *mission.Robot) string {
	return cmp.Or(map[string]string{"boat": "still water", "copter": "level flight in still air"}[robot.Vehicle], "flat ground")
}
