// Package ways gives each robot of a problem the kinds of way by which it may go from one stop to the next.
package ways

import (
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
)

// quickerWeights are what a unit of length counts for, beside cost, in the ways that are tried against a time limit.
var quickerWeights = []float64{1, 1e3}

// Set holds each robot's oracles. The first gives the ways of least energy, and any others shorter or cheaper ones.
// It serves one goroutine: Fork makes one for another.
type Set [][]*travel.Oracle

// New prepares the ways of a problem. They do not depend on its objective or on its limits on samples.
// If ctx ends first, some ways are not the best.
func New(ctx context.Context, p *problem.Problem) Set {
	type kind struct {
		network travel.Network
		weight  float64
	}
	var ends []int32
	for _, robot := range p.Robots {
		ends = append(ends, int32(robot.Start), int32(robot.End))
	}
	set, made := make(Set, len(p.Robots)), map[kind]*travel.Oracle{}
	for i := range p.Robots {
		robot := &p.Robots[i]
		for _, weight := range lengthWeights(p, robot) {
			key := kind{robot.Network, weight}
			if made[key] == nil {
				made[key] = travel.NewOracle(ctx, robot.Network, p.Places, travel.Ways{SingleLegs: p.Strict, LengthWeight: weight, Ends: ends})
			}
			set[i] = append(set[i], made[key])
		}
	}
	return set
}

func lengthWeights(p *problem.Problem, robot *problem.Robot) []float64 {
	weights := []float64{0}
	if p.Strict || robot.Network.Direct() || robot.Pace == 0 {
		return weights
	}
	if robot.IdlePower > 0 && robot.Mass > 0 {
		weights = []float64{robot.EnergyPerLength() / (robot.Mass + robot.StartLoad()), 0}
	}
	// With hand-overs, a robot that arrives sooner may spare a teammate a wait.
	waitCosts := func(r problem.Robot) bool { return !math.IsInf(r.Time, 1) || r.IdlePower > 0 }
	if !math.IsInf(robot.Time, 1) || p.HandOvers && slices.ContainsFunc(p.Robots, waitCosts) {
		weights = append(weights, quickerWeights...)
	}
	return weights
}

// Fork returns a Set with the same answers, for another goroutine. Robots that shared an oracle still do.
func (s Set) Fork() Set {
	fork, forked := make(Set, len(s)), map[*travel.Oracle]*travel.Oracle{}
	for robot, oracles := range s {
		for _, oracle := range oracles {
			if forked[oracle] == nil {
				forked[oracle] = oracle.Fork()
			}
			fork[robot] = append(fork[robot], forked[oracle])
		}
	}
	return fork
}

// AtLeast returns, in O(1), a cost that none of a robot's walks between two sites goes below.
func (s Set) AtLeast(robot int, from, to int32) (cost float64) {
	for _, oracle := range s[robot][:min(2, len(s[robot]))] { // the cheapest ways are among the first two kinds
		cost = max(cost, oracle.AtLeast(from, to))
	}
	return cost
}
