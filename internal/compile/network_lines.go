package compile

import (
	"fmt"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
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
	along, _, _ := AlongLines(m, p, start)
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

// AlongLines returns p with each leg that has a line in the given plan measured along that line, so that a saved plan
// keeps its routes whatever lines this release would choose. It is for evaluating that plan, and not for a search.
// A line that the robot may not follow is a breach, and one between other sites gets a warning. Those legs keep their own.
func AlongLines(m *mission.Mission, p *problem.Problem, given *plan.Plan) (along *problem.Problem, breaches []plan.Breach, warnings []string) {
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
			if !anchor(line, m.Sites[from], m.Sites[to]) {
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

func onPlane(place travel.Place) geo.Point { return geo.Point{X: place.X, Y: place.Y} }

// anchor puts a line's ends on two sites, and reports whether they were there but for rounding.
func anchor(line []travel.Place, from, to mission.Site) bool {
	start, end := travel.Place{X: from.X, Y: from.Y, Z: from.Z}, travel.Place{X: to.X, Y: to.Y, Z: to.Z}
	rounding := 1e-5 * onPlane(start).Distance(onPlane(end))
	if len(line) < 2 || !(onPlane(line[0]).Distance(onPlane(start)) <= rounding && onPlane(line[len(line)-1]).Distance(onPlane(end)) <= rounding) {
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

// madeOnResampledMap reports whether a plan states the costs that its lines have on the resampled copy of the
// elevation map, as those of the first release do, where that differs from the file's own cells.
func madeOnResampledMap(m *mission.Mission, p *problem.Problem, given, actual *plan.Plan) bool {
	const agreement = 1e-4
	e := m.Terrain.Elevation
	if e == nil || !e.Cells().Warped() {
		return false
	}
	resampled, differs := &geo.Grid{Origin: e.Origin, StepX: e.StepX, StepY: e.StepY, Columns: e.Columns, Rows: e.Rows, Values: e.Heights}, false
	for route, robot := range driversOf(p, given) {
		rolling := abilityOf(m, &m.Robots[p.Robots[robot].Vehicle]).slopes.RollingResistance
		if rolling == 0 {
			continue
		}
		costOf, cost := ground.CostOver(resampled, rolling), 0.0
		for _, stop := range given.Routes[route].Stops {
			cost += costOf(placesOf(stop.Line))
		}
		stated := given.Routes[route].Distance
		if !(math.Abs(cost-stated) <= agreement*cost) {
			return false
		}
		differs = differs || math.Abs(actual.Routes[route].Distance-stated) > 1e-7*stated
	}
	return differs
}

// setGroundLengths gives the route of a robot that is slowed the lengths of its lines on the plane.
func setGroundLengths(m *mission.Mission, robot *mission.Robot, route *plan.Route) {
	if !slowed(m, robot) {
		return
	}
	route.Length = 0
	for i := 1; i < len(route.Stops); i++ {
		last, stop := &route.Stops[i-1], &route.Stops[i]
		points := []geo.Point{{X: last.X, Y: last.Y}}
		for _, place := range placesOf(stop.Line) {
			points = append(points, onPlane(place))
		}
		route.Length += geo.Length(append(points, geo.Point{X: stop.X, Y: stop.Y}))
		stop.Length = route.Length
	}
}

// withoutZeroHeights returns the given plan with the actual z at each stop that the elevation map misses.
// The first release wrote 0 there.
func withoutZeroHeights(m *mission.Mission, given, actual *plan.Plan) *plan.Plan {
	if m.Terrain.Elevation == nil {
		return given
	}
	copied := *given
	copied.Routes = slices.Clone(given.Routes)
	for r := range min(len(given.Routes), len(actual.Routes)) {
		stops, want := slices.Clone(given.Routes[r].Stops), actual.Routes[r].Stops
		for i := range min(len(stops), len(want)) {
			if stops[i].Z == 0 && math.IsNaN(m.Terrain.Elevation.Height(geo.Point{X: want[i].X, Y: want[i].Y})) {
				stops[i].Z = want[i].Z
			}
		}
		copied.Routes[r].Stops = stops
	}
	return &copied
}
