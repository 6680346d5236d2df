package solve

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/reach"
)

// bareRoutes sends each robot to its end with no more samples than the rules ask. It returns Infeasible if a robot cannot
// get there, and nil if it cannot tell. A team's routes may still clash over a site's samples.
func bareRoutes(ctx context.Context, p *problem.Problem) (problem.Solution, error) {
	solution := make(problem.Solution, len(p.Robots))
	for i := range p.Robots {
		robot := &p.Robots[i]
		route, err := bareRoute(ctx, p, robot)
		if err != nil {
			return nil, nil //nolint:nilerr // an interruption proves nothing, and the run goes on to report it
		}
		if route == nil {
			if reason := whyStranded(ctx, p, *robot); reason != "" {
				return nil, &Infeasible{Reason: named(p, robot, reason)}
			}
			return nil, nil
		}
		solution[i] = route
	}
	return solution, nil
}

func bareRoute(ctx context.Context, p *problem.Problem, robot *problem.Robot) (problem.Route, error) {
	// The single leg nearly always serves, and saves a search over every pair of sites.
	route := problem.Route{{Site: robot.Start, Samples: p.LeastSamples(robot.Start)}}
	if robot.End != robot.Start {
		route = append(route, problem.Stop{Site: robot.End, Samples: p.LeastSamples(robot.End)})
	}
	if p.Alone(*robot).Trace(problem.Solution{route}).Valid() {
		return route, nil
	}
	return reach.Connect(ctx, p, robot, []problem.Stop{{Site: robot.End}})
}

func named(p *problem.Problem, robot *problem.Robot, reason string) string {
	if len(p.Robots) == 1 {
		return reason
	}
	return fmt.Sprintf("for %q, %s", robot.Name, reason)
}

// whyStranded says which limit keeps a robot from its end, when it cannot carry what it must all the way.
// It returns "" if leaving samples on the way might get it there.
func whyStranded(ctx context.Context, p *problem.Problem, robot problem.Robot) string {
	distance := reach.Of(p, &robot).FromStart[robot.End]
	if math.IsInf(distance, 1) {
		return fmt.Sprintf("no way leads from the start %q to the end %q", p.Names[robot.Start], p.Names[robot.End])
	}
	if !problem.Within(distance, robot.Distance) {
		return shortfall("the shortest way to the end has the distance %s, the distance budget is %s", distance, robot.Distance)
	}
	if !p.Carrying() {
		robot.SampleMass = 0
		if route, err := bareRoute(ctx, p, &robot); route != nil || err != nil {
			return ""
		}
	}
	// With one limit priced as if it were energy and the others lifted, the cheapest route shows the least that it needs.
	free := robot
	free.Energy, free.Distance, free.Payload, free.Time = math.Inf(1), math.Inf(1), math.Inf(1), math.Inf(1)
	if cheapest := leastUse(ctx, p, free); !problem.Within(cheapest.Energy, robot.Energy) {
		if robot.Joules > 0 {
			const perWattHour = 3600
			return shortfall("the cheapest way to the end needs %s Wh, the budget is %s Wh",
				cheapest.Energy*robot.Joules/perWattHour, robot.Energy*robot.Joules/perWattHour)
		}
		return shortfall("the cheapest way to the end needs %s, the budget is %s", cheapest.Energy, robot.Energy)
	}
	counting := free
	counting.Mass, counting.SampleMass, counting.SampleEnergy = 0, 0, 1
	if load := leastUse(ctx, p, counting).Energy*robot.SampleMass + robot.StartLoad(); !problem.Within(load, robot.Payload) {
		return shortfall("the samples that it must carry weigh %s, the payload is %s", load, robot.Payload)
	}
	timed := free
	timed.Time = robot.Time
	if route, err := bareRoute(ctx, p, &timed); route == nil && err == nil {
		return fmt.Sprintf("no way to the end fits the time budget of %.6g s", robot.Time)
	}
	return "each limit can be kept on some way to the end, but no way keeps them all"
}

// leastUse returns the totals of the robot's route of least energy; zeros if the search is interrupted.
func leastUse(ctx context.Context, p *problem.Problem, robot problem.Robot) problem.Totals {
	carrying := p.Alone(robot)
	route, _ := reach.Connect(ctx, p, &robot, []problem.Stop{{Site: robot.End}})
	return carrying.Trace(problem.Solution{route}).Final(0)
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
