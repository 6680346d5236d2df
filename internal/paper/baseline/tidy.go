package baseline

import (
	"math"
	"math/bits"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
)

// mostOrdered is the most stops whose best order is found. The work doubles with each one.
const mostOrdered = 14

// Tidy chooses among the routes that leave the same variance as a valid route of a one-robot problem, so that
// energy and distance do not depend on which of them a search met first. It drops stops that tell nothing, and takes
// the order of least energy. Where orders tie, as a round trip's directions do without sample mass,
// it takes the one that carries samples least far. Past mostOrdered stops it only tries the reverse order.
func Tidy(p *problem.Problem, route problem.Route) problem.Route {
	t := newTour(p, route)
	best, least := route, t.effort(route)
	try := func(stops []problem.Stop) bool {
		candidate := t.route(stops)
		effort := t.effort(candidate)
		if effort <= least && !math.IsInf(effort, 1) {
			best, least = candidate, effort
			return true
		}
		return false
	}
	stops := t.stops
	if len(stops) > mostOrdered {
		slices.Reverse(stops)
		try(stops)
		return best
	}
	try(t.bestOrder(stops))
	counts := problem.Solution{route}.Counts(p.Sites())
	variance := p.Objective.Posterior(counts)
	for _, stop := range t.stops {
		counts[stop.Site] = 0
		if ties(p, p.Objective.Posterior(counts), variance) {
			fewer := slices.DeleteFunc(slices.Clone(stops), func(s problem.Stop) bool { return s.Site == stop.Site })
			if try(t.bestOrder(fewer)) {
				stops = fewer
				continue
			}
		}
		counts[stop.Site] = stop.Samples
	}
	return best
}

// tour is a route as its fixed ends and the stops between them, whose order is free.
type tour struct {
	problem     *problem.Problem
	robot       *problem.Robot
	first, last problem.Stop
	stops       []problem.Stop
	// sampleMass is never 0, which breaks ties between equally long routes.
	sampleMass float64
	ways       map[int]*travel.Fan
}

func newTour(p *problem.Problem, route problem.Route) *tour {
	robot := &p.Robots[0]
	counts := problem.Solution{route}.Counts(p.Sites())
	t := &tour{
		problem: p, robot: robot, ways: map[int]*travel.Fan{}, sampleMass: max(robot.SampleMass, 1e-10*robot.Mass),
		first: problem.Stop{Site: robot.Start}, last: problem.Stop{Site: robot.End, Samples: counts[robot.End]},
	}
	placed := map[int]bool{robot.End: true}
	if p.Strict && robot.Start != robot.End {
		t.first.Samples, placed[robot.Start] = counts[robot.Start], true
	}
	for _, stop := range route {
		if !placed[stop.Site] && (p.Strict || stop.Samples > 0) {
			t.stops, placed[stop.Site] = append(t.stops, problem.Stop{Site: stop.Site, Samples: counts[stop.Site]}), true
		}
	}
	if len(t.stops) <= mostOrdered {
		slices.SortFunc(t.stops, func(a, b problem.Stop) int { return a.Site - b.Site })
	}
	return t
}

// byLegs reports whether stops are joined by single legs, rather than by cheapest ways.
func (t *tour) byLegs() bool {
	return t.problem.Strict || t.robot.Network.Direct() || len(t.stops) > mostOrdered
}

func (t *tour) from(site int) *travel.Fan {
	if t.ways[site] == nil {
		t.ways[site] = travel.FanFrom(t.robot.Network, site)
	}
	return t.ways[site]
}

func (t *tour) cost(from, to int) float64 {
	if from == to {
		return 0
	}
	if !t.byLegs() {
		return t.from(from).Ways[to].Cost
	}
	if leg, joined := t.robot.Network.Leg(from, to); joined {
		return leg.Cost
	}
	return math.Inf(1)
}

// route joins the stops, in their order, to the ends. It returns nil when two have no way between them.
func (t *tour) route(stops []problem.Stop) problem.Route {
	route := problem.Route{t.first}
	for _, stop := range append(slices.Clip(stops), t.last) {
		here := route[len(route)-1].Site
		switch {
		case math.IsInf(t.cost(here, stop.Site), 1):
			return nil
		case !t.byLegs():
			route = pass(route, t.from(here).Way(stop.Site))
		case here != stop.Site:
			route = append(route, problem.Stop{Site: stop.Site})
		}
		route[len(route)-1].Samples += stop.Samples
	}
	return route
}

// pass extends a route through sites, without sampling.
func pass(route problem.Route, sites []int) problem.Route {
	for _, site := range sites {
		route = append(route, problem.Stop{Site: site})
	}
	return route
}

// effort is what Tidy lowers: the energy of moving, with t.sampleMass. It is +Inf for an invalid route.
func (t *tour) effort(route problem.Route) float64 {
	if route == nil || !t.problem.Trace(problem.Solution{route}).Valid() {
		return math.Inf(1)
	}
	effort, mass := 0.0, t.robot.Mass+t.robot.StartLoad()
	for i := 1; i < len(route); i++ {
		mass += t.sampleMass * float64(route[i-1].Samples)
		leg, _ := t.robot.Network.Leg(route[i-1].Site, route[i].Site)
		effort += leg.Cost * mass
	}
	return effort
}

// bestOrder returns the stops in the order of least effort, by Held and Karp's method: the set of stops
// behind the robot fixes its mass. Where no order is possible it returns them as they are.
func (t *tour) bestOrder(stops []problem.Stop) []problem.Stop {
	k := len(stops)
	if k < 2 {
		return stops
	}
	all, startMass := 1<<k-1, t.robot.Mass+t.robot.StartLoad()+t.sampleMass*float64(t.first.Samples)
	// effort and before are indexed by set × k + the set's last stop.
	effort, before := slices.Repeat([]float64{math.Inf(1)}, k<<k), make([]int8, k<<k)
	cost := make([]float64, k*k)
	for i, from := range stops {
		effort[k<<i+i] = t.cost(t.first.Site, from.Site) * startMass
		for j, to := range stops {
			cost[i*k+j] = t.cost(from.Site, to.Site)
		}
	}
	mass := make([]float64, all+1)
	mass[0] = startMass
	for set := 1; set <= all; set++ {
		mass[set] = mass[set&(set-1)] + t.sampleMass*float64(stops[bits.TrailingZeros(uint(set))].Samples)
		for i, sofar := range effort[set*k:][:k] {
			for rest := all &^ set; rest != 0 && sofar < math.MaxFloat64; rest &= rest - 1 {
				j := bits.TrailingZeros(uint(rest))
				if next, total := (set|1<<j)*k+j, sofar+cost[i*k+j]*mass[set]; total < effort[next] {
					effort[next], before[next] = total, int8(i)
				}
			}
		}
	}
	last, least := -1, math.Inf(1)
	for i, stop := range stops {
		if total := effort[all*k+i] + t.cost(stop.Site, t.last.Site)*mass[all]; total < least {
			last, least = i, total
		}
	}
	if last < 0 {
		return stops
	}
	order := make([]problem.Stop, k)
	for set, place := all, k-1; place >= 0; place-- {
		order[place] = stops[last]
		set, last = set&^(1<<last), int(before[set*k+last])
	}
	return order
}
