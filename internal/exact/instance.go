package exact

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/gp"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/reach"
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
	stride             int

	mass                   float64 // the robot's, with what is aboard
	energy, distance, time float64 // the limits, loosened for rounding
	carried                int     // the most samples that the payload takes

	prior      float64
	covariance []float64   // among the sites, less their nuggets
	targets    [][]float64 // see gp.TargetRows
	// precision holds what each number of samples at each site tells: 1 / (noise / samples + nugget).
	precision [][]float64
	// fragile is set when the noise is so small that taking a sample back loses digits.
	// noiseless is set when it is so small that a sliver of a sample tells everything, and prices bound nothing.
	fragile, noiseless bool
}

// newInstance returns nil when more than mostSites are in reach.
func newInstance(p *problem.Problem, mostSites int) *instance {
	robot := &p.Robots[0]
	in := &instance{
		problem: p, robot: robot, mass: robot.Mass + robot.StartLoad(), prior: p.Field.Prior(),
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
		if most < 0 && site != robot.Start && site != robot.End {
			continue
		}
		if site == robot.Start {
			in.first = len(in.global)
		}
		if site == robot.End {
			in.last = len(in.global)
		}
		in.global = append(in.global, site)
		in.least, in.most = append(in.least, int16(p.LeastSamples(site))), append(in.most, int16(max(0, most)))
	}
	if len(in.global) > mostSites {
		return nil
	}
	in.origin = len(in.global)
	in.global, in.least, in.most = append(in.global, robot.Start), append(in.least, 0), append(in.most, 0)
	in.measureWays()
	if !p.Strict || in.first == in.last {
		in.first = in.origin
	}
	in.describeField()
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
		in.legs = in.cost
	}
}

func (in *instance) describeField() {
	field, sites := in.problem.Field, in.global[:in.origin]
	in.covariance, in.targets = field.SiteMatrix(sites), field.TargetRows(sites)
	most := float64(max(1, slices.Max(in.most)))
	largest := 0.0
	for v := range sites {
		largest = max(largest, in.covariance[v*len(sites)+v])
	}
	in.fragile, in.noiseless = largest*most > 1e3*field.Noise, largest > 1e7*field.Noise
	nuggets := make([]float64, len(sites))
	if !in.noiseless && knob("NUG", 1) > 0 {
		nuggets = gp.Nuggets(in.covariance, len(sites), field.Noise, 1e-3*field.Noise/most)
	}
	in.precision = make([][]float64, len(sites))
	for v, nugget := range nuggets {
		in.covariance[v*len(sites)+v] -= nugget
		in.precision[v] = make([]float64, max(in.least[v], in.most[v])+1)
		for samples := range in.precision[v] {
			in.precision[v][samples] = float64(samples) / (field.Noise + float64(samples)*nugget)
		}
	}
}
