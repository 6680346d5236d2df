package testkit

import (
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/travel"
)

// Pick returns one of the choices.
func Pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// Random returns a one-robot problem of so many sites, the same for the same seed.
// Over many seeds it meets every feature and awkward case of the model, and some have no solution.
func Random(seed uint64, sites int, strict bool) *problem.Problem {
	random := rand.New(rand.NewPCG(seed, uint64(sites)))
	p := &problem.Problem{Strict: strict}
	places, points := make([]travel.Place, sites), make([]geo.Point, sites)
	most := Pick(random, 1, 2, 2, 3)
	for v := range sites {
		places[v] = travel.Place{X: random.Float64(), Y: random.Float64(), Z: random.Float64() / 2}
		if v > 0 && random.IntN(15) == 0 {
			places[v] = places[random.IntN(v)]
		}
		points[v] = geo.Point{X: places[v].X, Y: places[v].Y}
		p.Names, p.Room = append(p.Names, "s"+strconv.Itoa(v)), append(p.Room, most)
		if random.IntN(12) == 0 {
			p.Room[v] = random.IntN(most)
		}
	}
	p.Places, p.Objective = points, objective.Sum{randomField(random, points)}
	p.Robots = []problem.Robot{RandomRobot(random, places, most)}
	return p
}

func randomField(random *rand.Rand, sites []geo.Point) *gp.Model {
	targets := make([]geo.Point, Pick(random, 1, 3, 5, 12))
	weights := make([]float64, len(targets))
	for t := range targets {
		targets[t], weights[t] = geo.Point{X: random.Float64(), Y: random.Float64()}, Pick(random, 1, 1, 1, 0.2, 3)
		if random.IntN(6) == 0 {
			targets[t] = Pick(random, sites...)
		}
	}
	kernel := gp.Kernel{Shape: gp.Shape(random.IntN(len(gp.ShapeNames))), Variance: Pick(random, 1, 1, 0.3, 40), Length: Pick(random, 0.1, 0.3, 0.3, 0.6, 1.2)}
	return gp.NewModel(kernel, kernel.Variance*Pick(random, 0, 1e-4, 0.01, 0.05, 0.1, 1, 4), sites, targets, weights)
}

// RandomRobot returns a robot with its own network over places, and at most so many samples a site.
func RandomRobot(random *rand.Rand, places []travel.Place, maxSamples int) problem.Robot {
	robot := problem.Robot{
		Name: "rover", Network: randomNetwork(random, places), End: random.IntN(min(2, len(places))),
		Mass: Pick(random, 1, 1, 5.0), SampleMass: Pick(random, 0, 0.001, 0.05, 0.2, 0.5, 1, 3), MaxSamples: maxSamples,
		Aboard: Pick(random, 0, 0, 0, 0, 2), SampleEnergy: Pick(random, 0, 0, 0, 0.1),
		Distance: math.Inf(1), Payload: math.Inf(1), Time: math.Inf(1),
	}
	robot.Energy = (robot.Mass + robot.StartLoad() + 3*robot.SampleMass*random.Float64()) * (0.5 + 2.5*random.Float64())
	if random.IntN(4) == 0 {
		robot.Distance = 0.6 + 1.5*random.Float64()
	}
	if random.IntN(4) == 0 {
		robot.Payload = robot.SampleMass * float64(robot.Aboard+random.IntN(7))
	}
	if random.IntN(4) == 0 {
		robot.Pace, robot.SampleTime, robot.Time = 1, Pick(random, 0, 0.05, 0.2), 0.8+2*random.Float64()
	}
	return robot
}

func randomNetwork(random *rand.Rand, places []travel.Place) travel.Network {
	open := travel.NewOpen(places, Pick(random, 0, 0, 0.5, 4))
	if random.IntN(3) == 0 {
		return open
	}
	density, ownCosts := Pick(random, 0.35, 0.6, 1), random.IntN(3) == 0
	arcs := make([][]travel.Arc, len(places))
	for from := range places {
		for to := range places {
			if from == to || random.Float64() >= density {
				continue
			}
			leg, _ := open.Leg(from, to)
			if ownCosts {
				leg.Cost = max(0, random.Float64()-0.1)
			}
			arcs[from] = append(arcs[from], travel.Arc{To: to, Leg: leg})
		}
	}
	return travel.NewGraph(arcs)
}
