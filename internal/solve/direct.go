package solve

import (
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
)

// directRoutes sends each robot the cheapest way to its end.
func directRoutes(p *problem.Problem) problem.Solution {
	solution := make(problem.Solution, len(p.Robots))
	for i, robot := range p.Robots {
		for _, site := range travel.Cheapest(robot.Network).AppendWay([]int{robot.Start}, robot.Start, robot.End) {
			solution[i] = append(solution[i], problem.Stop{Site: site, Samples: p.LeastSamples(site)})
		}
	}
	return solution
}
