package compile

import (
	"fmt"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
	"github.com/lipp-planner/lipp/internal/travel/ground"
)

// Unreachable warns of sites that the ground keeps every robot from, whatever its budget.
func Unreachable(p *problem.Problem) []string {
	unreached := make([]int, p.Sites())
	for site := range unreached {
		unreached[site] = site
	}
	for _, robot := range p.Robots {
		network, onGround := robot.Network.(ground.Network)
		if !onGround || network.Direct() {
			return nil
		}
		var costs []float64
		if network.Listed() {
			costs = travel.CostsFrom(network, robot.Start)
		}
		unreached = slices.DeleteFunc(unreached, func(site int) bool {
			if costs != nil {
				return !math.IsInf(costs[site], 1)
			}
			_, joined := network.Leg(robot.Start, site)
			return joined
		})
	}
	if len(unreached) == 0 {
		return nil
	}
	warning, first := fmt.Sprintf("no way leads to %d of the %d sites", len(unreached), p.Sites()), &p.Robots[0]
	if why := first.Network.(ground.Network).WhyNot(first.Start, unreached[0], p.Names); why != "" {
		warning += fmt.Sprintf("; from %s to %s, for one: %s", p.Names[first.Start], p.Names[unreached[0]], why)
	}
	return []string{warning}
}
