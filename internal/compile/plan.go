package compile

import (
	"fmt"
	"math"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Plan rescores a result's solution and writes it out as a plan. The evaluation says whether it is valid.
// A solution that breaks a rule gets no bound, since it may well beat every valid one. Trips that are not needed are left out.
func Plan(m *mission.Mission, p *problem.Problem, result solve.Result) (*plan.Plan, *problem.Evaluation) {
	return write(m, p, result, usedTrips(p, result.Solution))
}

// write is Plan with only the routes of the given robots of the problem.
func write(m *mission.Mission, p *problem.Problem, result solve.Result, robots []int) (*plan.Plan, *problem.Evaluation) {
	evaluation := p.Evaluate(result.Solution)
	made := &plan.Plan{
		Version: plan.Version, Stopped: string(result.Stopped), Survey: surveyLimits(p),
		PriorVariance: p.Objective.Prior(), PosteriorVariance: evaluation.Variance,
	}
	if !evaluation.Valid() {
		result.Bound, result.Proven = 0, false
	}
	claim(made, result.Bound, result.Proven)
	setTypicalErrors(m, p, result.Solution, made)
	trips := tripNumbers(p, robots)
	for _, broken := range evaluation.Breaches {
		name := ""
		if broken.Robot >= 0 {
			r := &p.Robots[broken.Robot]
			if name = r.Name; broken.Rule == problem.RuleEnergy {
				broken.Message = overBudget(new(OnTrip(m.Robots[r.Vehicle], r.Trip)), r.Account.Energy(evaluation.Final(broken.Robot).Energy))
			}
			if trip := trips[broken.Robot]; trip > 0 {
				broken.Message = fmt.Sprintf("on trip %d, %s", trip, broken.Message)
			}
		}
		made.Breaches = append(made.Breaches, breach(name, broken.Rule, "%s", broken.Message))
		made.OverBudget = made.OverBudget || broken.Rule == problem.RuleEnergy
	}
	for _, robot := range robots {
		route := writeRoute(m, p, robot, result.Solution[robot], evaluation)
		route.Trip = trips[robot]
		made.Routes = append(made.Routes, route)
	}
	if evaluation.Valid() {
		made.LimitedBy = string(bindingLimit(m, p, result.Solution, evaluation))
	}
	addLonLat(m, made)
	return made, evaluation
}

// claim sets a plan's status, bound and gap.
func claim(made *plan.Plan, bound float64, proven bool) {
	made.Status, made.LowerBound, made.Gap = plan.Feasible, max(0, min(bound, made.PosteriorVariance)), 0
	if proven {
		made.Status, made.LowerBound = plan.Optimal, made.PosteriorVariance
	}
	if made.PosteriorVariance > 0 {
		made.Gap = 1 - made.LowerBound/made.PosteriorVariance
	}
}

func breach(robot string, rule problem.Rule, format string, args ...any) plan.Breach {
	return plan.Breach{Robot: robot, Rule: string(rule), Message: fmt.Sprintf(format, args...)}
}

// overBudget words a breach of the energy budget in the mission's own terms.
func overBudget(robot *mission.Robot, used float64) string {
	allowed, reserve := robot.EnergyBudget-robot.Reserve, ""
	unit, size := robot.EnergyUnit()
	if unit != "" {
		unit = " " + unit
	}
	if robot.Reserve > 0 {
		reserve = " after the reserve"
	}
	return fmt.Sprintf("the route needs %.10g%s, energy_budget allows %.10g%s%s", used/size, unit, allowed/size, unit, reserve)
}

func writeRoute(m *mission.Mission, p *problem.Problem, robot int, route problem.Route, evaluation *problem.Evaluation) plan.Route {
	r := &p.Robots[robot]
	vehicle, all, final := OnTrip(m.Robots[r.Vehicle], r.Trip), r.Account.Totals(route, evaluation.Totals[robot]), problem.Totals{}
	if len(all) > 0 {
		final = all[len(all)-1]
	}
	written := plan.Route{
		Robot: r.Name, Energy: final.Energy, Distance: final.Distance, Length: final.Length, Time: final.Depart,
		WattHours: final.Energy * vehicle.Joules / units.WattHour,
		Limits: &plan.Limits{
			Energy: vehicle.EnergyBudget - vehicle.Reserve, Distance: binding(r.Distance), Payload: binding(r.Payload),
			Time: binding(limit(vehicle.TimeBudget)), Samples: r.MaxSamples, Trips: vehicle.Trips,
		},
		Stops: make([]plan.Stop, len(route)),
	}
	for i, stop := range route {
		site, totals := m.Sites[stop.Site], all[i]
		written.Stops[i] = plan.Stop{
			Site: site.ID, Samples: stop.Samples, X: site.X, Y: site.Y, Z: site.Z,
			Load: totals.Load, Energy: totals.Energy, Distance: totals.Distance, Length: totals.Length,
			Arrive: totals.Arrive, Depart: totals.Depart, Wait: totals.Wait, Unloaded: totals.Unloaded,
		}
		writeHandOvers(p, robot, stop.Transfers, &written.Stops[i])
		if i > 0 {
			for _, place := range r.Network.Line(route[i-1].Site, stop.Site) {
				written.Stops[i].Line = append(written.Stops[i].Line, [3]float64{place.X, place.Y, place.Z})
			}
		}
	}
	setGroundLengths(m, &m.Robots[r.Vehicle], &written)
	return written
}

// setGroundLengths gives the route of a robot that is slowed the lengths of its lines on the plane.
func setGroundLengths(m *mission.Mission, robot *mission.Robot, route *plan.Route) {
	if !slowed(m, robot) {
		return
	}
	route.Length = 0
	for i := 1; i < len(route.Stops); i++ {
		last, stop := &route.Stops[i-1], &route.Stops[i]
		points := []geo.Point{{X: last.X, Y: last.Y}}
		for _, place := range placesOf(stop.Line) {
			points = append(points, place.Point())
		}
		route.Length += geo.Length(append(points, geo.Point{X: stop.X, Y: stop.Y}))
		stop.Length = route.Length
	}
}

func binding(limit float64) *float64 {
	if math.IsInf(limit, 1) {
		return nil
	}
	return &limit
}
