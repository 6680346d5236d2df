package compile

import (
	"fmt"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
	"github.com/lipp-planner/lipp/internal/travel/ground"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// savedLegs is a network in which some legs follow the lines of a saved plan.
type savedLegs struct {
	ground.Network
	legs map[[2]int]savedLeg
	// arcs holds those of a listed network, for the sites that a saved leg leaves.
	arcs map[int][]travel.Arc
}

type savedLeg struct {
	travel.Leg
	line []travel.Place
}

func (s *savedLegs) Leg(from, to int) (travel.Leg, bool) {
	if saved, found := s.legs[[2]int{from, to}]; found {
		return saved.Leg, true
	}
	return s.Network.Leg(from, to)
}

func (s *savedLegs) Line(from, to int) []travel.Place {
	if saved, found := s.legs[[2]int{from, to}]; found {
		return saved.line
	}
	return s.Network.Line(from, to)
}

func (s *savedLegs) Arcs(from int) []travel.Arc {
	if arcs, changed := s.arcs[from]; changed {
		return arcs
	}
	return s.Network.Arcs(from)
}

// set gives a pair of sites its saved leg.
func (s *savedLegs) set(from, to int, leg savedLeg) {
	if s.legs[[2]int{from, to}] = leg; !s.Listed() || from == to {
		return
	}
	arcs := slices.Clone(s.Arcs(from))
	at, listed := slices.BinarySearchFunc(arcs, to, func(arc travel.Arc, to int) int { return arc.To - to })
	if !listed {
		arcs = slices.Insert(arcs, at, travel.Arc{To: to})
	}
	arcs[at].Leg, s.arcs[from] = leg.Leg, arcs
}

func newSavedLegs(network ground.Network) *savedLegs {
	return &savedLegs{network, map[[2]int]savedLeg{}, map[int][]travel.Arc{}}
}

// WithLinesOf returns p with the lines of a plan to start from, wherever those that were searched for are dearer or longer.
// Searched lines depend on the sites and the starts, so without this the rest of a plan might no longer fit its budget.
func WithLinesOf(m *mission.Mission, p *problem.Problem, start *plan.Plan) *problem.Problem {
	along, _, _ := alongLines(m, p, start)
	better := map[travel.Network]*savedLegs{}
	for _, robot := range along.Robots {
		saved, onGround := robot.Network.(*savedLegs)
		if !onGround || saved.Optimistic() == nil {
			continue
		}
		for pair, leg := range saved.legs {
			if better[saved.Network] == nil {
				better[saved.Network] = newSavedLegs(saved.Network)
			}
			if own, joined := better[saved.Network].Leg(pair[0], pair[1]); !joined || leg.Cost < own.Cost || leg.Length < own.Length {
				better[saved.Network].set(pair[0], pair[1], leg)
			}
		}
	}
	for i, robot := range p.Robots {
		if along.Robots[i].Network = robot.Network; better[robot.Network] != nil {
			along.Robots[i].Network = better[robot.Network]
		}
	}
	return along
}

// alongLines returns p with each leg that has a line in the given plan measured along that line, so that a saved plan
// keeps its routes whatever lines this release would choose. It is for evaluating that plan, and not for a search.
// A line that the robot may not follow is a breach, and one between other sites gets a warning. Those legs keep their own.
func alongLines(m *mission.Mission, p *problem.Problem, given *plan.Plan) (along *problem.Problem, breaches []plan.Breach, warnings []string) {
	along, index := new(*p), siteIndex(m)
	along.Robots = slices.Clone(p.Robots)
	for route, robot := range driversOf(p, given) {
		r, stops := &along.Robots[robot], given.Routes[route].Stops
		network, onGround := r.Network.(ground.Network)
		if !onGround {
			continue
		}
		saved := newSavedLegs(network)
		for i := 1; i < len(stops); i++ {
			from, knownFrom := index[stops[i-1].Site]
			to, knownTo := index[stops[i].Site]
			if !knownFrom || !knownTo || stops[i].Line == nil {
				continue
			}
			line := placesOf(stops[i].Line)
			if _, joined := network.Leg(from, to); joined && slices.Equal(line, network.Line(from, to)) {
				continue
			}
			if !anchor(line, placeOf(m.Sites[from]), placeOf(m.Sites[to])) {
				warnings = append(warnings, fmt.Sprintf("the line given from %s to %s has other ends, so a new one is used", p.Names[from], p.Names[to]))
				continue
			}
			leg, refusal := network.Follow(from, to, line)
			if refusal != "" {
				breaches = append(breaches, breach(r.Name, problem.RuleRoute, "the line from %s to %s %s", p.Names[from], p.Names[to], refusal))
				continue
			}
			leg = asStated(m, &m.Robots[r.Vehicle], leg, travel.Leg{Cost: stops[i].Distance - stops[i-1].Distance, Length: stops[i].Length - stops[i-1].Length})
			// A route that goes twice between two sites is held to the dearer line.
			if earlier, twice := saved.legs[[2]int{from, to}]; !twice || leg.Cost > earlier.Cost {
				saved.set(from, to, savedLeg{leg, line})
			}
		}
		r.Network = saved
	}
	return along, breaches, warnings
}

func placesOf(line [][3]float64) []travel.Place {
	places := make([]travel.Place, len(line))
	for i, point := range line {
		places[i] = travel.Place{X: point[0], Y: point[1], Z: point[2]}
	}
	return places
}

// anchor puts a line's ends on two sites, and reports whether they were there but for rounding.
func anchor(line []travel.Place, start, end travel.Place) bool {
	rounding := 1e-5 * start.Point().Distance(end.Point())
	if len(line) < 2 || !(line[0].Point().Distance(start.Point()) <= rounding && line[len(line)-1].Point().Distance(end.Point()) <= rounding) {
		return false
	}
	line[0], line[len(line)-1] = start, end
	return true
}

// asStated returns the figures that a plan states for a leg, where they are the measured ones as far as measuring can tell.
// Across a raster's cells, those depend a little on where a line is divided.
func asStated(m *mission.Mission, robot *mission.Robot, measured, stated travel.Leg) travel.Leg {
	const precision = 2e-4
	if rasters := m.Terrain.Elevation != nil || m.Terrain.Resistance != nil || m.Flow != nil; !rasters {
		return measured
	}
	if slowed(m, robot) {
		stated.Length = measured.Length * stated.Cost / measured.Cost
	}
	if math.Abs(stated.Cost-measured.Cost) <= precision*measured.Cost && math.Abs(stated.Length-measured.Length) <= precision*measured.Length {
		return stated
	}
	return measured
}

// slowed reports whether the lengths of a robot's legs are through the water or air, and not over the ground.
func slowed(m *mission.Mission, robot *mission.Robot) bool {
	return robot.Flight != nil || m.Flow != nil && !robot.OnGround()
}
