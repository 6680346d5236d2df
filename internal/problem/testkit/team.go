package testkit

import (
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
)

// Team says what kind of problem RandomTeam makes.
type Team struct {
	Sites, Robots             int
	Strict, Unload, HandOvers bool
}

// RandomTeam returns a problem with unlike robots, the same for the same seed. Some have no solution.
func RandomTeam(seed uint64, kind Team) *problem.Problem {
	p := Random(seed, kind.Sites, kind.Strict)
	random := rand.New(rand.NewPCG(seed, uint64(kind.Sites+100*kind.Robots)))
	most := p.Robots[0].MaxSamples
	if kind.HandOvers {
		most = min(most, 2) // more would put exhaustive search out of reach
	}
	if kind.Strict && kind.Robots > 1 {
		most = max(most, 2) // or robots could hardly ever share a site
	}
	places := make([]travel.Place, kind.Sites)
	for v, site := range p.Places {
		places[v] = travel.Place{X: site.X, Y: site.Y, Z: random.Float64() / 2}
		if p.Room[v] == p.Robots[0].MaxSamples {
			p.Room[v] = most
		}
		p.Room[v] = min(p.Room[v], most)
		if kind.HandOvers && !kind.Strict && random.IntN(2) == 0 {
			p.Room[v] = min(p.Room[v], 1)
		}
	}
	if kind.Unload {
		p.Unload = make([]bool, kind.Sites)
		for range Pick(random, 1, 1, 2) {
			p.Unload[random.IntN(kind.Sites)] = true
		}
	}
	p.HandOvers, p.Robots = kind.HandOvers, nil
	for i := range kind.Robots {
		robot := randomTeammate(random, places, most, kind, i)
		if i > 0 && random.IntN(2) == 0 {
			robot.Network = p.Robots[0].Network
		}
		if i > 0 && !kind.HandOvers && random.IntN(6) == 0 {
			robot = p.Robots[i-1]
		}
		robot.Name = "r" + strconv.Itoa(i)
		p.Robots = append(p.Robots, robot)
	}
	return p
}

// randomTeammate leans to robots for which load matters. With hand-overs the first is often a carrier.
func randomTeammate(random *rand.Rand, places []travel.Place, most int, kind Team, index int) problem.Robot {
	robot := RandomRobot(random, places, Pick(random, most, most, 1))
	robot.Start = random.IntN(len(places))
	robot.End = Pick(random, robot.Start, robot.Start, random.IntN(len(places)))
	if kind.HandOvers {
		robot.Aboard /= 2
	}
	switch {
	case kind.HandOvers && index == 0 && random.IntN(4) > 0:
		robot.Mass, robot.Energy, robot.Payload = 10, 10+15*random.Float64(), math.Inf(1)
		robot.MaxSamples, robot.SampleEnergy = 1, Pick(random, 0, 8, 30.0)
	case (kind.Unload || kind.HandOvers) && random.IntN(3) > 0:
		robot.Mass, robot.SampleMass = 1, Pick(random, 0.5, 1, 2)
		robot.Energy = 1 + 3.5*random.Float64()
		robot.Payload = robot.SampleMass * Pick(random, 1, 1, 2, 3, math.Inf(1))
	}
	return robot
}
