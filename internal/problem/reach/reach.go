// Package reach answers what one robot can get to within its limits, whatever the samples are worth.
package reach

import (
	"math"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
)

// mostForAllPairs is the most sites at which asking a network about every pair is quick.
const mostForAllPairs = 1000

// Costs holds, for each site, costs that no way from the robot's start, or to its end, goes below.
type Costs struct{ FromStart, ToEnd []float64 }

// Of returns a robot's Costs. They are those of the cheapest ways unless finding them needs every pair of many sites.
func Of(p *problem.Problem, robot *problem.Robot) Costs {
	if !searchable(robot.Network) {
		return Costs{CostsFrom(p, robot.Network, robot.Start), CostsFrom(p, robot.Network, robot.End)}
	}
	return Costs{travel.CostsFrom(robot.Network, robot.Start), travel.CostsTo(robot.Network, robot.End)}
}

func searchable(network travel.Network) bool {
	return network.Direct() || network.Listed() || network.Sites() <= mostForAllPairs
}

// CostsFrom returns costs that no way from a site goes below. Unless the network is searchable, they hold for ways to it too.
func CostsFrom(p *problem.Problem, network travel.Network, from int) []float64 {
	if searchable(network) {
		return travel.CostsFrom(network, from)
	}
	costs, rate := make([]float64, p.Sites()), LeastCostPerLength(network)
	for site, place := range p.Places {
		costs[site] = rate * place.Distance(p.Places[from])
	}
	return costs
}

// LeastCostPerLength returns a cost for each unit of distance on the plane that no leg goes below; 0 if none is known.
func LeastCostPerLength(network travel.Network) float64 {
	if knowing, knows := network.(interface{ LeastCostPerLength() float64 }); knows {
		return knowing.LeastCostPerLength()
	}
	return 0
}

// LeastLengthPerDistance is LeastCostPerLength for a leg's Length, which a flow can make less than its distance.
func LeastLengthPerDistance(p *problem.Problem, network travel.Network) float64 {
	switch network := network.(type) {
	case interface{ LeastLengthPerDistance() float64 }:
		return network.LeastLengthPerDistance()
	case *travel.Open:
		return 1
	}
	if !network.Listed() {
		return 0
	}
	least := 1.0
	for from, place := range p.Places {
		for _, arc := range network.Arcs(from) {
			if distance := place.Distance(p.Places[arc.To]); arc.Length < least*distance {
				least = arc.Length / distance
			}
		}
	}
	return least
}

// MostSamples returns how many samples the robot could bring from a site to its end if it took no others,
// or -1 if it cannot even go there.
func (c Costs) MostSamples(robot *problem.Robot, site, most int) int {
	distance := c.FromStart[site] + c.ToEnd[site]
	spare := Loosened(robot.Energy) - distance*(robot.Mass+robot.StartLoad())
	if math.IsInf(distance, 1) || spare < 0 || distance > Loosened(robot.Distance) {
		return -1
	}
	return min(Fitting(spare, robot.SampleMass*c.ToEnd[site]+robot.EnergyPerSample(), most), Carried(robot, most))
}

// Carried returns how many samples, up to most, the robot's payload takes beside those aboard.
func Carried(robot *problem.Robot, most int) int {
	return Fitting(Loosened(robot.Payload)-robot.StartLoad(), robot.SampleMass, most)
}

// Loosened returns a limit with the evaluator's slack and a little more, so that a bound never rules out what it accepts.
func Loosened(limit float64) float64 { return limit * (1 + problem.Slack + 1e-13) }

// Fitting returns how many items of the given size, up to most, fit in the space; -1 if the space is negative.
func Fitting(space, size float64, most int) int {
	switch {
	case space < 0:
		return -1
	case size*float64(most) <= space:
		return most
	}
	return int(space / size)
}
