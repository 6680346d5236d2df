package compile

import (
	"fmt"
	"math"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
	"github.com/lipp-planner/lipp/internal/travel/ground"
)

// Unreachable warns of sites that the ground keeps every robot from, whatever its budget.
func Unreachable(p *problem.Problem) []string {
	reached := make([]bool, p.Sites())
	var first ground.Network
	for i, robot := range p.Robots {
		network, onGround := robot.Network.(ground.Network)
		if !onGround {
			return nil
		}
		if i == 0 {
			first = network
		}
		var costs []float64
		if network.Listed() {
			costs = travel.CostsFrom(network, robot.Start)
		}
		for site := range reached {
			switch {
			case reached[site] || network.Direct():
				reached[site] = true
			case costs != nil:
				reached[site] = !math.IsInf(costs[site], 1)
			default:
				_, reached[site] = network.Leg(robot.Start, site)
			}
		}
	}
	count, example := 0, 0
	for site, isReached := range reached {
		if !isReached {
			if count++; count == 1 {
				example = site
			}
		}
	}
	if count == 0 {
		return nil
	}
	warning := fmt.Sprintf("no way leads to %d of the %d sites", count, p.Sites())
	start := p.Robots[0].Start
	if why := first.WhyNot(start, example, p.Names); why != "" {
		warning += fmt.Sprintf("; from %s to %s, for one: %s", p.Names[start], p.Names[example], why)
	}
	return []string{warning}
}
