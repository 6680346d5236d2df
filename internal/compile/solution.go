package compile

import (
	"fmt"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/plan"
)

// suggestions limits the unknown sites for which the nearest id is looked up, since each look-up reads every id.
const suggestions = 10

// Solution returns a plan's routes as numbers. It refuses a plan whose robots or sites are not the problem's.
func Solution(p *problem.Problem, given *plan.Plan) (problem.Solution, error) {
	solution, unknown := knownStops(p, given)
	if len(unknown) > 0 {
		return nil, fault.New("", "%s", unknown[0]).WithHint("is this plan for another mission? lipp check lists all that is wrong with it")
	}
	return solution, nil
}

// knownStops returns one route for each robot, without what the problem does not know, and a breach for each such thing.
func knownStops(p *problem.Problem, given *plan.Plan) (problem.Solution, []plan.Breach) {
	var unknown []plan.Breach
	drivers, vehicles := driversOf(p, given), len(networksOf(p))
	if len(drivers) == 0 || len(drivers) < len(given.Routes) || p.Robots[drivers[len(drivers)-1]].Vehicle < vehicles-1 {
		rule := "one route for each robot"
		if vehicles < len(p.Robots) {
			rule = "at least one route for each robot, and at most one for each of its trips"
		}
		unknown = append(unknown, breach("", problem.RuleRoute, "there must be %s: the plan has %d, the mission %d", rule, len(given.Routes), len(p.Robots)))
	}
	index := make(map[string]int, len(p.Names))
	for site, id := range p.Names {
		index[id] = site
	}
	solution := make(problem.Solution, len(p.Robots))
	for robot, r := range p.Robots {
		if r.Trip > 1 {
			solution[robot] = problem.Route{{Site: r.Start}}
		}
	}
	for number, robot := range drivers {
		route, name := given.Routes[number], p.Robots[robot].Name
		solution[robot] = nil
		// A lone robot's route can be for no other, whatever it is called.
		if vehicles > 1 && route.Robot != "" && route.Robot != name {
			unknown = append(unknown, breach(name, problem.RuleRoute, "route %d is marked for %q; routes must follow the order of the robots", number+1, route.Robot))
		}
		for i, stop := range route.Stops {
			site, known := index[stop.Site]
			if !known {
				unknown = append(unknown, breach(name, problem.RuleRoute, "stop %d is at the unknown site %q%s", i+1, stop.Site, suggest(stop.Site, p.Names, len(unknown))))
				continue
			}
			transfers, err := readHandOvers(p, robot, &stop)
			if err != nil {
				unknown = append(unknown, breach(name, problem.RuleHandOver, "at stop %d, %v", i+1, err))
			}
			solution[robot] = append(solution[robot], problem.Stop{Site: site, Samples: stop.Samples, Transfers: transfers})
		}
	}
	return solution, unknown
}

func suggest(id string, ids []string, earlier int) string {
	const shortest = 3 // any id of a letter or two is near many others
	if earlier >= suggestions || len(id) < shortest {
		return ""
	}
	if near := fault.Nearest(id, ids); near != "" {
		return fmt.Sprintf(" (did you mean %q?)", near)
	}
	return ""
}
