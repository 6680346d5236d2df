package bound

import (
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/reach"
	"github.com/lipp-planner/lipp/internal/travel"
)

// survey is what the team can sample, with what is known of getting to each site.
type survey struct {
	*reach.Survey
	problem *problem.Problem
	members []member
	// distances holds, by site, the distances to its two nearest neighbours on the plane.
	distances []spacing
}

// member is one robot of the team.
type member struct {
	reach.Part
	costs []spacing // by site
	// lengthRate is the least Length of its legs for each unit of distance on the plane.
	lengthRate float64
}

// spacing is a pair of costs such that, in one order or the other, the way from the stop before a site
// and the way to the stop after it cost no less. Those stops differ unless both are a robot's base.
type spacing [2]float64

var unspaced = spacing{math.Inf(1), math.Inf(1)}

func (s *spacing) admit(cost float64) {
	if cost < s[1] {
		s[0], s[1] = min(s[0], cost), max(s[0], cost)
	}
}

// admitBases allows for a round trip to the site alone, which has a base both before and after it.
func (s *spacing) admitBases(p *problem.Problem, site int, costTo func(base int) float64) {
	for _, robot := range p.Robots {
		if robot.Start == robot.End && robot.Start != site {
			s[1] = min(s[1], costTo(robot.Start))
		}
	}
}

// newSurvey returns nil if ctx ends first.
func newSurvey(ctx context.Context, p *problem.Problem) *survey {
	s := &survey{Survey: reach.NewSurvey(p), problem: p, distances: planeSpacings(p)}
	byNetwork := map[travel.Network]member{}
	for _, part := range s.Robots {
		if ctx.Err() != nil {
			return nil
		}
		network := part.Robot.Network
		m, known := byNetwork[network]
		if !known {
			m = member{costs: s.costSpacings(network), lengthRate: reach.LeastLengthPerDistance(p, network)}
		}
		m.Part = part
		byNetwork[network], s.members = m, append(s.members, m)
	}
	return s
}

func planeSpacings(p *problem.Problem) []spacing {
	places := p.Places
	tree, spacings, buffer := kdtree.New(places, nil), make([]spacing, len(places)), make([]kdtree.Found, 0, 3)
	for site, place := range places {
		// The nearest is the site itself, or one at the same place.
		spacings[site] = unspaced
		for _, found := range tree.Nearest(buffer[:0], place)[1:] {
			spacings[site].admit(math.Sqrt(found.Far))
		}
		spacings[site].admitBases(p, site, func(base int) float64 { return place.Distance(places[base]) })
	}
	return spacings
}

func (s *survey) costSpacings(network travel.Network) []spacing {
	const mostForTable = 300
	n := network.Sites()
	if n > mostForTable {
		return s.roughSpacings(network)
	}
	table, spacings := travel.Cheapest(network), slices.Repeat([]spacing{unspaced}, n)
	for site := range spacings {
		between := func(other int) float64 { return min(table.Cost[site*n+other], table.Cost[other*n+site]) }
		for other := range n {
			if other != site {
				spacings[site].admit(between(other))
			}
		}
		spacings[site].admitBases(s.problem, site, between)
	}
	return spacings
}

// roughSpacings needs no table. It takes each site's cheapest edges out and in, or else the distances on the plane.
func (s *survey) roughSpacings(network travel.Network) []spacing {
	spacings := slices.Repeat([]spacing{unspaced}, network.Sites())
	if !network.Listed() {
		rate := reach.LeastCostPerLength(network)
		for site, distances := range s.distances {
			spacings[site] = spacing{rate * distances[0], rate * distances[1]}
		}
		return spacings
	}
	for site := range spacings {
		travel.EachArc(network, site, func(arc travel.Arc) {
			spacings[site][0], spacings[arc.To][1] = min(spacings[site][0], arc.Cost), min(spacings[arc.To][1], arc.Cost)
		})
	}
	return spacings
}
