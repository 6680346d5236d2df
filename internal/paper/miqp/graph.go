package miqp

import (
	"math"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
)

// vertex is a site as the model sees it, with the variables that belong to it.
type vertex struct {
	site  int
	label string
	// most is the most samples here. With mayPass the route may take none although there is room.
	most    int
	mayPass bool
	in, out []int // χ of its edges

	visited, order, samples, load, mass int   // y, o, l, L and R
	levels                              []int // z, from one sample up
}

// edge joins two vertices, by a single leg or by a cheapest way.
type edge struct {
	from, to *vertex
	travel.Leg
	taken int // χ
}

// graph has a path from its first vertex to its last for every plan worth having.
//
// Under free rules its edges are cheapest ways, and a site's samples are taken in one visit, which loses nothing.
// The robot then leaves from a vertex of its own, since the start's samples may be best taken on a later pass.
// So it does on a round trip, where the edge from that vertex to the last is the trip that never leaves.
type graph struct {
	vertices []*vertex
	edges    []*edge
	ways     *travel.Table
}

func (g *graph) start() *vertex { return g.vertices[0] }
func (g *graph) end() *vertex   { return g.vertices[len(g.vertices)-1] }

func newGraph(p *problem.Problem, labels []string) (*graph, error) {
	robot, g := &p.Robots[0], &graph{}
	at := func(site int) *vertex { return &vertex{site: site, label: labels[site], most: p.MostSamples(0, site)} }
	split := !p.Strict || robot.Start == robot.End
	if split {
		g.vertices = append(g.vertices, &vertex{site: robot.Start, label: labels[robot.Start] + ".out"})
	} else {
		g.vertices = append(g.vertices, at(robot.Start))
	}
	for site := range p.Sites() {
		if site != robot.End && (split || site != robot.Start) && (p.Strict || p.MostSamples(0, site) > 0) {
			g.vertices = append(g.vertices, at(site))
		}
	}
	g.vertices = append(g.vertices, at(robot.End))
	g.end().mayPass = !p.Strict

	if p.Strict {
		g.ways = travel.Legs(robot.Network)
	} else {
		g.ways = travel.Cheapest(robot.Network)
		if key := keyOfTime(robot); key != "" && !cheapestIsShortest(g.ways, robot.Network) {
			return nil, fault.New("", "the MIQP cannot hold the %s here: under free rules it takes the cheapest way between two stops, and some other way is faster", key).
				WithHint("use strict rules, drop the %s, or plan with --method auto", key)
		}
	}
	for _, from := range g.vertices[:len(g.vertices)-1] {
		for _, to := range g.vertices[1:] {
			if i := from.site*g.ways.Sites + to.site; from != to && !math.IsInf(g.ways.Cost[i], 1) {
				g.edges = append(g.edges, &edge{from: from, to: to, Leg: travel.Leg{Cost: g.ways.Cost[i], Length: g.ways.Length[i]}})
			}
		}
	}
	return g, nil
}

// keyOfTime returns a key of the robot that makes a leg's duration matter, if it has one.
func keyOfTime(robot *problem.Robot) string {
	switch {
	case robot.Pace > 0 && !math.IsInf(robot.Time, 1):
		return string(problem.RuleTime)
	case robot.EnergyPerLength() > 0:
		return "idle_power"
	}
	return ""
}

// cheapestIsShortest reports whether no way is shorter on the ground than the cheapest: no leg shortens any.
func cheapestIsShortest(ways *travel.Table, network travel.Network) bool {
	shortest, n := true, ways.Sites
	for via := range n {
		travel.EachArc(network, via, func(arc travel.Arc) {
			for from := range n {
				shortest = shortest && ways.Length[from*n+arc.To] <= (ways.Length[from*n+via]+arc.Length)*(1+1e-12)
			}
		})
	}
	return shortest
}
