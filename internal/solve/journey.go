package solve

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/reach"
)

// bareRoutes sends each robot to its end with no more samples than the rules ask. It returns Infeasible if a robot cannot
// get there, and nil if it cannot tell. The routes may still break the limits on the whole team's samples.
func bareRoutes(ctx context.Context, p *problem.Problem) (problem.Solution, error) {
	solution := make(problem.Solution, len(p.Robots))
	for i, robot := range p.Robots {
		journey := journey{p.RoutesOnly(), []problem.Stop{{Site: robot.End}}, "to the end"}
		route, err := journey.route(ctx, robot)
		if err != nil {
			return nil, nil //nolint:nilerr // an interruption proves nothing, and the run goes on to report it
		}
		if route == nil {
			if reason := journey.whyNot(ctx, robot); reason != "" {
				return nil, &Infeasible{Reason: named(p, &robot, reason)}
			}
			return nil, nil
		}
		solution[i] = route
	}
	return solution, nil
}

// journey is the least that is asked of a robot: to make some stops, of which the last is its end.
type journey struct {
	problem *problem.Problem
	stops   []problem.Stop
	where   string // for messages, after "way"
}

// route returns a route for the journey within the robot's limits, or nil.
func (j journey) route(ctx context.Context, robot problem.Robot) (problem.Route, error) {
	// Single legs nearly always serve, and save a search over every pair of sites.
	alone := j.problem.Alone(robot)
	route := problem.Route{{Site: robot.Start, Samples: alone.LeastSamplesOf(0, robot.Start)}}
	for _, stop := range j.stops {
		if last := &route[len(route)-1]; last.Site == stop.Site {
			last.Samples += stop.Samples
		} else {
			route = append(route, problem.Stop{Site: stop.Site, Samples: max(stop.Samples, alone.LeastSamplesOf(0, stop.Site))})
		}
	}
	if alone.Trace(problem.Solution{route}).Valid() {
		return route, nil
	}
	return reach.Connect(ctx, j.problem, &robot, j.stops)
}

func named(p *problem.Problem, robot *problem.Robot, reason string) string {
	if !slices.ContainsFunc(p.Robots, func(other problem.Robot) bool { return other.Name != robot.Name }) {
		return reason
	}
	return fmt.Sprintf("for %q, %s", robot.Name, reason)
}

// whyNot says which limit keeps a robot from a journey that has no route on which it carries its samples all the way.
// It returns "" if leaving samples on the way might get it there.
func (j journey) whyNot(ctx context.Context, robot problem.Robot) string {
	p, costs, first := j.problem, reach.Of(j.problem, &robot), j.stops[0].Site
	distance := costs.FromStart[first] + costs.ToEnd[first]
	switch {
	case math.IsInf(costs.FromStart[robot.End], 1):
		return fmt.Sprintf("no way leads from the start %q to the end %q", p.Names[robot.Start], p.Names[robot.End])
	case math.IsInf(distance, 1):
		return "no way leads " + j.where
	case !problem.Within(distance, robot.Distance):
		return "the shortest way " + j.where + shortfall(" has the distance %s, the distance budget is %s", distance, robot.Distance)
	case !p.Carrying():
		robot.SampleMass = 0
		if route, err := j.route(ctx, robot); route != nil || err != nil {
			return ""
		}
	}
	// With one limit counted as if it were energy and the others lifted, the cheapest route shows the least that it needs.
	free := robot
	free.Energy, free.Distance, free.Payload, free.Time = math.Inf(1), math.Inf(1), math.Inf(1), math.Inf(1)
	if cheapest := j.leastEnergy(ctx, free); !problem.Within(cheapest, robot.Energy) {
		needs, unit := " needs %s, the budget is %s", 1.0
		if robot.EnergyUnit != "" {
			needs, unit = strings.ReplaceAll(needs, "%s", "%s "+robot.EnergyUnit), 1/robot.UnitSize
		}
		return "the cheapest way " + j.where + shortfall(needs, robot.Account.Energy(cheapest)*unit, robot.Account.Energy(robot.Energy)*unit)
	}
	counting := free
	counting.Mass, counting.SampleMass, counting.IdlePower, counting.SampleEnergy = 0, 0, 0, 1
	if load := j.leastEnergy(ctx, counting)*robot.SampleMass + robot.StartLoad(); !problem.Within(load, robot.Payload) {
		return shortfall("the samples that it must carry weigh %s, the payload is %s", load, robot.Payload)
	}
	timed := free
	timed.Time = robot.Time
	if route, err := j.route(ctx, timed); route == nil && err == nil {
		return fmt.Sprintf("no way %s fits the time budget of %.6g s", j.where, robot.Account.Time(robot.Time))
	}
	return "each limit can be kept on some way " + j.where + ", but no way keeps them all"
}

// leastEnergy returns the least that the robot needs for the journey; 0 if the search is interrupted.
func (j journey) leastEnergy(ctx context.Context, robot problem.Robot) float64 {
	route, _ := reach.Connect(ctx, j.problem, &robot, j.stops)
	return j.problem.Alone(robot).Trace(problem.Solution{route}).Final(0).Energy
}

// shortfall writes what is needed and what is allowed with enough digits to tell them apart.
func shortfall(format string, needed, allowed float64) string {
	for digits := 4; ; digits++ {
		write := func(value float64) string {
			rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
			return strconv.FormatFloat(rounded, 'f', -1, 64)
		}
		if write(needed) != write(allowed) || digits >= 17 {
			return fmt.Sprintf(format, write(needed), write(allowed))
		}
	}
}
