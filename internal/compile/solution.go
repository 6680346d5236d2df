package compile

import (
	"github.com/lipp-planner/lipp/internal/fault"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Solution returns a plan's routes as numbers. It refuses a plan whose robots or sites are not the mission's.
func Solution(m *mission.Mission, given *plan.Plan) (problem.Solution, error) {
	solution, strangers := knownStops(m, given)
	if len(strangers) > 0 {
		return nil, fault.New("", "%s", strangers[0]).WithHint("is this plan for another mission? lipp check lists all that is wrong with it")
	}
	return solution, nil
}

// knownStops returns one route for each robot, without the stops that are not at the mission's sites,
// and a breach for each thing that it left out.
func knownStops(m *mission.Mission, given *plan.Plan) (problem.Solution, []plan.Breach) {
	var strangers []plan.Breach
	if len(given.Routes) != len(m.Robots) {
		strangers = append(strangers, breach("", problem.RuleRoute, "the plan has routes for %d robots, the mission has %d", len(given.Routes), len(m.Robots)))
	}
	index := siteIndex(m)
	solution := make(problem.Solution, len(m.Robots))
	for robot, route := range given.Routes[:min(len(given.Routes), len(m.Robots))] {
		for i, stop := range route.Stops {
			site, known := index[stop.Site]
			if !known {
				strangers = append(strangers, breach(m.Robots[robot].Name, problem.RuleRoute, "stop %d is at %q, which is no site of the mission", i+1, stop.Site))
				continue
			}
			solution[robot] = append(solution[robot], problem.Stop{Site: site, Samples: stop.Samples})
		}
	}
	return solution, strangers
}
