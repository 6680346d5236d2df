package exact

import (
	"context"
	"math"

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
	stride             int

	mass                   float64 // the robot's, with what is aboard
	energy, distance, time float64 // the limits, loosened for rounding
	carried                int     // the most samples that the payload takes

	prior *convex.Prior
}

// newInstance returns nil when more than MostSites are in reach, or ctx ends.
func newInstance(ctx context.Context, p *problem.Problem) *instance {
	robot := &p.Robots[0]
	in := &instance{
		problem: p, robot: robot, mass: robot.Mass + robot.StartLoad(),
		energy: reach.Loosened(robot.Energy), distance: reach.Loosened(robot.Distance), time: reach.Loosened(robot.Time),
		carried: reach.Carried(robot, math.MaxInt32),
	}
	if robot.SampleMass == 0 && robot.SampleEnergy == 0 && in.mass > 0 {
		// Weightless samples make the two limits one, and the bounds price energy alone.
		in.energy = min(in.energy, in.mass*in.distance)
	}
	costs := reach.Of(p, robot)
	for site := range p.Sites() {
		most := costs.MostSamples(robot, site, p.MostSamples(0, site))
		if most < p.LeastSamples(site) && site != robot.Start && site != robot.End {
			continue
		}
		if site == robot.Start {
			in.first = len(in.global)
		}
		if site == robot.End {
			in.last = len(in.global)
		}
		in.global = append(in.global, site)
		in.least, in.most = append(in.least, int16(p.LeastSamples(site))), append(in.most, int16(max(p.LeastSamples(site), most)))
	}
	if len(in.global) > MostSites {
		return nil
	}
	in.origin = len(in.global)
	in.global, in.least, in.most = append(in.global, robot.Start), append(in.least, 0), append(in.most, 0)
	in.measureWays()
	if !p.Strict || in.first == in.last {
		in.first = in.origin
	}
	if in.prior = convex.NewPrior(ctx, p.Model(), in.global[:in.origin], in.most); in.prior == nil {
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
	in.stride, in.ways = n, legs
	in.legs, in.length = legs.Cost, legs.Length
	if !in.robot.Network.Direct() {
		in.ways = legs.Closed()
		if !math.IsInf(in.time, 1) {
			in.length = (&travel.Table{Sites: n, Cost: legs.Length, Length: legs.Length}).Closed().Cost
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
