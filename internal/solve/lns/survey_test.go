package lns

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/travel"
)

// kind is a kind of mission, as a change to a level, open survey of the unit square.
type kind struct {
	name string
	vary func(p *problem.Problem, places []travel.Place)
}

var kinds = []kind{
	{"level", func(*problem.Problem, []travel.Place) {}},
	{"hilly", func(p *problem.Problem, places []travel.Place) { p.Robots[0].Network = travel.NewOpen(places, 0.5) }},
	{"listed", func(p *problem.Problem, places []travel.Place) { p.Robots[0].Network = nearestEdges(p, places) }},
	{"timed", func(p *problem.Problem, places []travel.Place) {
		r := &p.Robots[0]
		r.Network, r.Pace, r.SampleTime, r.Time, r.Payload, r.SampleEnergy = nearestEdges(p, places), 1, 0.01, 5, 1.5, 0.01
	}},
	{"strict", func(p *problem.Problem, places []travel.Place) {
		p.Strict, p.Robots[0].Network, p.Robots[0].End = true, nearestEdges(p, places), 1
	}},
	{"sitesAsTargets", func(p *problem.Problem, _ []travel.Place) { sitesAsTargets(p) }},
	{"observed", func(p *problem.Problem, _ []travel.Place) {
		model(p).SitesKnown, model(p).TargetsKnown = observed(model(p).Kernel, p.Places), observed(model(p).Kernel, model(p).Targets)
	}},
	{"noiseless", func(p *problem.Problem, _ []travel.Place) { model(p).Noise = gp.LeastNoise }},
	{"long", func(p *problem.Problem, _ []travel.Place) {
		model(p).Kernel.Length, p.Robots[0].SampleMass, p.Robots[0].Energy = 0.02, 0.0005, 18
	}},
	{"independent", func(p *problem.Problem, _ []travel.Place) {
		sitesAsTargets(p)
		model(p).Kernel = gp.Kernel{Shape: gp.Spherical, Variance: 1, Length: 1e-7}
		p.Robots[0].SampleMass, p.Robots[0].Energy = 0, 4
	}},
	{"counted", func(p *problem.Problem, _ []travel.Place) {
		p.MaxSamples, p.MinSpacing, p.Robots[0].Energy = new(35), 0.05, 100
		p.Required = make([]bool, p.Sites())
		p.Required[3] = true
	}},
	{"idling", func(p *problem.Problem, places []travel.Place) {
		r := &p.Robots[0]
		r.Network, r.Pace, r.SampleTime, r.IdlePower = travel.NewOpen(places, 0.5), 1, 0.02, 0.7
	}},
	{"threeFields", func(p *problem.Problem, _ []travel.Place) {
		for _, kernel := range []gp.Kernel{{Shape: gp.Exponential, Variance: 1, Length: 0.1}, {Shape: gp.Spherical, Variance: 1, Length: 0.25}} {
			other := gp.NewModel(kernel, 0.02, p.Places, model(p).Targets, model(p).Weights)
			other.Nugget, p.Objective = 0.1, append(p.Objective, other)
		}
	}},
	{"team", func(p *problem.Problem, places []travel.Place) {
		carrier, scout := p.Robots[0], p.Robots[0]
		carrier.Energy, carrier.End = 5, 1
		scout.Network, scout.Energy, scout.Payload, scout.MaxSamples = travel.NewOpen(places, 0.5), 3, 0.3, 1
		p.Robots = []problem.Robot{carrier, scout, scout}
	}},
}

func (k kind) problem(sites int) *problem.Problem {
	random := rand.New(rand.NewPCG(uint64(sites), 7))
	places, points := make([]travel.Place, sites), make([]geo.Point, sites)
	for i := range places {
		x, y := random.Float64(), random.Float64()
		places[i], points[i] = travel.Place{X: x, Y: y, Z: math.Sin(6*x) * math.Cos(5*y) / 4}, geo.Point{X: x, Y: y}
	}
	targets, weights := make([]geo.Point, min(sites/2, 1000)), []float64{}
	for t := range targets {
		targets[t], weights = geo.Point{X: random.Float64(), Y: random.Float64()}, append(weights, 0.2+random.Float64())
	}
	p := &problem.Problem{
		Places: points, Objective: objective.Sum{gp.NewModel(gp.Kernel{Shape: gp.Matern32, Variance: 1, Length: 0.08}, 0.1, points, targets, weights)},
		Names: make([]string, sites), Room: slices.Repeat([]int{3}, sites),
		Robots: []problem.Robot{{
			Network: travel.NewOpen(places, 0), Mass: 1, SampleMass: 0.02, MaxSamples: 3,
			Energy: 12, Distance: math.Inf(1), Payload: math.Inf(1), Time: math.Inf(1),
		}},
	}
	k.vary(p, places)
	return p
}

func sitesAsTargets(p *problem.Problem) {
	model(p).Targets, model(p).Weights = p.Places, slices.Repeat([]float64{1}, p.Sites())
}

func nearestEdges(p *problem.Problem, places []travel.Place) travel.Network {
	open, tree, arcs := travel.NewOpen(places, 0.5), kdtree.New(p.Places, nil), make([][]travel.Arc, len(places))
	for from, at := range p.Places {
		for _, found := range tree.Nearest(make([]kdtree.Found, 0, 11), at)[1:] {
			leg, _ := open.Leg(from, int(found.Index))
			arcs[from] = append(arcs[from], travel.Arc{To: int(found.Index), Leg: leg})
		}
	}
	return travel.NewGraph(arcs)
}

// observed returns what noisy observations on a coarse grid tell of each point, were they unrelated to each other.
func observed(kernel gp.Kernel, points []geo.Point) []gp.Known {
	const side = 5
	known := make([]gp.Known, len(points))
	for i, p := range points {
		for cell := range side * side {
			at := geo.Point{X: (float64(cell/side) + 0.5) / side, Y: (float64(cell%side) + 0.5) / side}
			known[i].Explained = append(known[i].Explained, kernel.At(p.Distance(at))/math.Sqrt(2))
		}
	}
	return known
}

func model(p *problem.Problem) *gp.Model { return p.Objective[0].(*gp.Model) }
