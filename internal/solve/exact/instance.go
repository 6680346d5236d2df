package exact

import (
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/reach"
	"github.com/lipp-planner/lipp/internal/solve/convex"
	"github.com/lipp-planner/lipp/internal/travel"
)

// instance is the problem cut down to the sites in reach, in the form that the search reads.
// Its sites are numbered from 0. One more number, origin, stands for the start before any sample:
// so a round trip is a path, and under free rules the start can be sampled later like any other site.
type instance struct {
	problem *problem.Problem
	robot   *problem.Robot
	global  []int // each site's number in the problem, origin's included
	origin  int
	first   int // where every route begins: origin, or under strict rules the start as a site
	last    int
	least   []int16 // the fewest and the most samples at a site on the route
	most    []int16

	ways *travel.Table // the cheapest ways among the sites, for writing routes out
	// cost and length are lower bounds between any two sites that obey the triangle inequality.
	// legs is what a route pays to go from one stop straight to the next. All are indexed by from × stride + to.
	cost, length, legs []float64
	costTo             []float64 // cost, indexed by to × stride + from; under free rules only
	// carry is nil unless idle energy makes the best way depend on the load. Then cost, legs and ways measure
	// the energy of the robot without samples, and carry is the least cost, which the samples pay.
	carry  []float64
	stride int

	mass                   float64 // the robot's, with what is aboard, and with idle energy if that goes by cost
	sampleEnergy           float64
	energy, distance, time float64 // the limits, loosened for rounding
	carried                int     // the most samples that the payload and the survey allow

	required []int16   // the sites that must be sampled
	tooClose [][]int16 // by site, those that cannot be sampled with it; nil without a least spacing

	prior *convex.Prior
}

// newInstance returns nil when more than MostSites are in reach, or ctx ends.
func newInstance(ctx context.Context, p *problem.Problem) *instance {
	robot := &p.Robots[0]
	in := &instance{
		problem: p, robot: robot, mass: robot.Mass + robot.StartLoad(),
		energy: reach.Loosened(robot.Energy), distance: reach.Loosened(robot.Distance), time: reach.Loosened(robot.Time),
		carried: reach.Carried(robot, p.SampleLimit()), sampleEnergy: robot.EnergyPerSample(),
	}
	costs := reach.Of(p, robot)
	for site := range p.Sites() {
		least, most := p.LeastSamplesOf(0, site), costs.MostSamples(robot, site, min(p.MostSamples(0, site), p.SampleLimit()))
		if p.Requires(site) {
			least, in.required = 1, append(in.required, int16(len(in.global)))
		} else if (most < least || most == 0 && !p.Strict && robot.Network.Direct()) && site != robot.Start && site != robot.End {
			continue
		}
		if site == robot.Start {
			in.first = len(in.global)
		}
		if site == robot.End {
			in.last = len(in.global)
		}
		in.global = append(in.global, site)
		in.least, in.most = append(in.least, int16(least)), append(in.most, int16(max(least, most)))
	}
	if len(in.global) > MostSites {
		return nil
	}
	in.origin, in.tooClose = len(in.global), reach.TooClose(p, in.global)
	in.global, in.least, in.most = append(in.global, robot.Start), append(in.least, 0), append(in.most, 0)
	in.measureWays()
	if robot.SampleMass == 0 && in.sampleEnergy == 0 && in.mass > 0 && in.carry == nil {
		// Weightless samples make the two limits one, and the bounds have a multiplier for energy alone.
		in.energy = min(in.energy, in.mass*in.distance)
	}
	if !p.Strict || in.first == in.last {
		in.first = in.origin
	}
	if in.prior = convex.NewPrior(ctx, p.Objective, in.global[:in.origin], in.most); in.prior == nil {
		return nil
	}
	return in
}

func (in *instance) measureWays() {
	n := len(in.global)
	legs := &travel.Table{Sites: n, Cost: make([]float64, n*n), Length: make([]float64, n*n)}
	for u, from := range in.global {
		for v, to := range in.global {
			leg, joined := in.robot.Network.Leg(from, to)
			if from == to {
				leg = travel.Leg{}
			} else if !joined {
				leg = travel.Leg{Cost: math.Inf(1), Length: math.Inf(1)}
			}
			legs.Cost[u*n+v], legs.Length[u*n+v] = leg.Cost, leg.Length
		}
	}
	for v := range n {
		// Nothing leads back to origin. Under strict rules nothing passes through the start or the end either.
		legs.Forbid(v, in.origin)
		if in.problem.Strict {
			legs.Forbid(in.last, v)
			if in.first != in.last {
				legs.Forbid(v, in.first)
			}
		}
	}
	in.addIdleEnergy(legs)
	in.stride, in.ways = n, legs
	in.legs, in.length = legs.Cost, legs.Length
	if !in.robot.Network.Direct() {
		in.ways = legs.Closed()
		if !math.IsInf(in.time, 1) {
			in.length = closure(n, legs.Length)
		}
	}
	in.cost = in.ways.Cost
	if !in.problem.Strict {
		in.legs, in.costTo = in.cost, make([]float64, n*n)
		for i, cost := range in.cost {
			in.costTo[i%n*n+i/n] = cost
		}
	}
}

// addIdleEnergy counts idle energy as mass if all legs have the same length for their cost.
// Otherwise it makes each leg's Cost the energy of the robot without samples, and keeps the true costs in carry.
func (in *instance) addIdleEnergy(legs *travel.Table) {
	perLength, least, most := in.robot.EnergyPerLength(), math.Inf(1), 0.0
	for i, cost := range legs.Cost {
		if length := legs.Length[i]; perLength > 0 && !math.IsInf(cost, 1) && cost+length > 0 {
			least, most = min(least, length/cost), max(most, length/cost)
		}
	}
	switch {
	case most == 0:
	case most <= least*(1+1e-13) && !math.IsInf(most, 1):
		in.mass += perLength * least
	default:
		in.carry = closure(legs.Sites, slices.Clone(legs.Cost))
		for i, cost := range legs.Cost {
			if !math.IsInf(cost, 1) {
				legs.Cost[i] = in.mass*cost + perLength*legs.Length[i]
			}
		}
	}
}

// closure returns the least sums of weights over the ways between every two of n sites.
func closure(n int, weights []float64) []float64 {
	return (&travel.Table{Sites: n, Cost: weights, Length: weights}).Closed().Cost
}

// between reads one of the instance's tables.
func (in *instance) between(table []float64, from, to int16) float64 {
	return table[int(from)*in.stride+int(to)]
}

// detour returns what going through a site adds to a way, by one of the tables that obey the triangle inequality.
func (in *instance) detour(table []float64, from, site, to int16) float64 {
	return in.between(table, from, site) + in.between(table, site, to) - in.between(table, from, to)
}
