package testkit

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/travel"
)

// Keys is a set of the groups of mission keys that [Mix] draws from.
type Keys int

// The groups of keys.
const (
	// FieldKeys are a nugget, anisotropy, earlier observations, a trend and several fields.
	FieldKeys Keys = 1 << iota
	// SurveyKeys are max_samples, must_sample and min_spacing, at times with energy to spare.
	SurveyKeys
	// VehicleKeys are idle power and a flow.
	VehicleKeys
	// ReplanKeys are what a replanned team brings: robots' own earlier samples, and clocks that differ.
	ReplanKeys
	AllKeys = FieldKeys | SurveyKeys | VehicleKeys | ReplanKeys
)

// Mix gives a problem from [Random] or [RandomTeam] each key of the groups with a chance of about one in three, and returns it.
func Mix(p *problem.Problem, seed uint64, keys Keys) *problem.Problem {
	random := rand.New(rand.NewPCG(seed, 0x6d6978))
	if keys&FieldKeys != 0 {
		mixFields(random, p)
	}
	if keys&SurveyKeys != 0 {
		mixSurvey(random, p)
	}
	if keys&VehicleKeys != 0 {
		mixVehicles(random, p)
	}
	if keys&ReplanKeys != 0 && len(p.Robots) > 1 {
		mixReplan(random, p)
	}
	return p
}

// WithTrips turns a problem's first robot into one that makes so many round trips, alone, and returns the problem.
func WithTrips(p *problem.Problem, trips int) *problem.Problem {
	robot := p.Robots[0]
	robot.End, p.Robots, p.HandOvers = robot.Start, nil, false
	for trip := range trips {
		robot.Trip = trip + 1
		p.Robots, robot.Aboard = append(p.Robots, robot), 0
	}
	return p
}

func chance(random *rand.Rand) bool { return random.IntN(3) == 0 }

func mixSurvey(random *rand.Rand, p *problem.Problem) {
	if random.IntN(2) == 0 {
		p.MaxSamples = new(random.IntN(2 + p.Sites()))
	}
	if chance(random) {
		p.Required = make([]bool, p.Sites())
		for range Pick(random, 1, 1, 2) {
			p.Required[random.IntN(p.Sites())] = true
		}
	}
	if chance(random) {
		p.MinSpacing = 0.1 + 0.4*random.Float64()
	}
	if spare := Pick(random, 1, 1, 2, 20.0); p.MaxSamples != nil && p.Carrying() {
		for i := range p.Robots {
			p.Robots[i].Energy *= spare
		}
	}
}

func mixVehicles(random *rand.Rand, p *problem.Problem) {
	idle := chance(random)
	var current travel.Network
	if random.IntN(5) == 0 {
		current = inFlow(p.Places, geo.Point{X: random.Float64() - 0.5, Y: random.Float64() - 0.5})
	}
	for i := range p.Robots {
		robot := &p.Robots[i]
		if current != nil {
			robot.Network = current
		}
		if idle && random.IntN(5) > 0 {
			robot.Pace, robot.SampleTime, robot.IdlePower = 1, Pick(random, 0, 0.05, 0.2), robot.Mass*Pick(random, 0.1, 0.5, 2)
			robot.Energy += robot.IdlePower * 2 * random.Float64()
		}
	}
}

// inFlow joins every pair of places for a boat of speed 1 in a slower current.
func inFlow(places []geo.Point, flow geo.Point) travel.Network {
	arcs := make([][]travel.Arc, len(places))
	for from, a := range places {
		for to, b := range places {
			step, spare := b.Minus(a), 1-flow.Dot(flow)
			duration := (math.Sqrt(step.Dot(flow)*step.Dot(flow)+spare*step.Dot(step)) - step.Dot(flow)) / spare
			if from != to {
				arcs[from] = append(arcs[from], travel.Arc{To: to, Leg: travel.Leg{Cost: duration, Length: duration}})
			}
		}
	}
	return travel.NewGraph(arcs)
}

func mixReplan(random *rand.Rand, p *problem.Problem) {
	for i := range p.Robots {
		robot := &p.Robots[i]
		if random.IntN(5) == 0 {
			taken := make([]int, p.Sites())
			taken[robot.Start], taken[random.IntN(p.Sites())] = robot.MaxSamples, 1
			robot.Taken = &taken
		}
		if p.HandOvers && chance(random) {
			robot.Delay = random.Float64()
		}
	}
}

func mixFields(random *rand.Rand, p *problem.Problem) {
	targets := p.Objective[0].Structure().Targets
	weights := p.Objective[0].TargetWeights()
	fields := make(objective.Sum, Pick(random, 1, 1, 2, 3))
	for i := range fields {
		model := randomField(random, p.Places)
		model.Targets, model.Weights = targets, slices.Clone(weights)
		for t := range model.Weights {
			model.Weights[t] /= model.Kernel.Variance
		}
		if chance(random) {
			model.Nugget = model.Kernel.Variance * Pick(random, 0.01, 0.2, 1)
		}
		if chance(random) {
			turn, ratio := math.Pi*random.Float64(), 0.15+0.8*random.Float64()
			model.Sites, model.Targets = stretched(model.Sites, turn, ratio), stretched(model.Targets, turn, ratio)
		}
		if random.IntN(2) == 0 {
			observe(random, model, random.IntN(3))
		}
		fields[i] = model
	}
	p.Objective = fields
}

func stretched(points []geo.Point, turn, ratio float64) []geo.Point {
	axis, turned := geo.Point{X: math.Sin(turn), Y: math.Cos(turn)}, make([]geo.Point, len(points))
	for i, point := range points {
		turned[i] = geo.Point{X: axis.Dot(point), Y: axis.Cross(point) / ratio}
	}
	return turned
}

// observe conditions a model on four earlier samples, one of them on a site, with so many unknown coefficients:
// the mean, and then a slope in x.
func observe(random *rand.Rand, model *gp.Model, coefficients int) {
	spots := []geo.Point{Pick(random, model.Sites...)}
	for range 3 {
		spots = append(spots, Pick(random, model.Sites...).Plus(geo.Point{X: random.Float64() - 0.5, Y: random.Float64() - 0.5}))
	}
	covariances := func(at geo.Point, nugget float64) []float64 {
		row := make([]float64, len(spots))
		for i, spot := range spots {
			if row[i] = model.Kernel.At(at.Distance(spot)); at == spot {
				row[i] += nugget
			}
		}
		return row
	}
	var factor, information linalg.Triangle
	for i, spot := range spots {
		factor = factor.Extend(covariances(spot, model.Nugget)[:i+1], max(model.Noise, 1e-3*model.Kernel.Variance))
		model.Earlier = append(model.Earlier, gp.Spot{Point: spot, Count: 1})
	}
	basis := func(at geo.Point) []float64 { return []float64{1, at.X}[:coefficients] }
	whitened := make([][]float64, coefficients)
	for k := range whitened {
		for _, spot := range spots {
			whitened[k] = append(whitened[k], basis(spot)[k])
		}
		factor.Solve(whitened[k])
		row := make([]float64, k+1)
		for j := range row {
			row[j] = linalg.Dot(whitened[k], whitened[j])
		}
		information = information.Extend(row, 0)
	}
	known := func(places []geo.Point, nugget float64) []gp.Known {
		all := make([]gp.Known, len(places))
		for i, at := range places {
			explained, trend := covariances(at, nugget), basis(at)
			factor.Solve(explained)
			for k := range trend {
				trend[k] -= linalg.Dot(whitened[k], explained)
			}
			information.Solve(trend)
			all[i] = gp.Known{Explained: explained, TrendError: trend}
		}
		return all
	}
	model.SitesKnown, model.TargetsKnown = known(model.Sites, model.Nugget), known(model.Targets, 0)
}
