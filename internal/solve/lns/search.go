// Package lns finds good plans fast, by large neighbourhood search: ruin and recreate under simulated annealing.
// docs/heuristic.md explains how, and which file does what.
package lns

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/lns/gain"
	"github.com/lipp-planner/lipp/internal/solve/ways"
	"github.com/lipp-planner/lipp/internal/travel"
)

// fewSites is the number up to which it is quicker to look at every site than to choose among them.
const fewSites = 24

// Search is what the workers on one problem share. It is safe for concurrent use.
type Search struct {
	problem *problem.Problem
	fields  gain.Fields
	// useful lists the sites that may be stops.
	useful []int32
	// independent says that the sites tell nothing about each other, as in orienteering.
	independent bool
	// sparse says that a route may be left without an edge where a stop is taken out, and listed that edges are listed.
	sparse, listed bool

	// carrying says that every robot keeps its samples to its end. Otherwise depots lists the unloading sites in reach.
	carrying bool
	depots   []int32

	params *params
	ways   ways.Set
	// required lists the sites that must be sampled, and penalty is what a plan loses for each that is not.
	required []int32
	penalty  float64
	// mostUseful is the most samples that are worth taking at a site.
	mostUseful int
	// whole holds every useful site; nil if they are too many.
	whole *gain.Pool
	// tree holds the useful sites' places, and fieldTree their points in the first field's kernel.
	tree, fieldTree func() *kdtree.Tree
	// nearByCost says that costs, rather than places, tell which sites are near each other.
	nearByCost bool
}

// New prepares a search. If ctx ends first it hurries, and the search then gives worse plans.
func New(ctx context.Context, p *problem.Problem, ways ways.Set) *Search {
	s := &Search{problem: p, fields: gain.New(p.Objective), carrying: p.Carrying(), ways: ways, nearByCost: true}
	for i, robot := range p.Robots {
		s.sparse, s.listed = s.sparse || p.Strict && lacksEdges(robot.Network), s.listed || robot.Network.Listed()
		s.nearByCost = s.nearByCost && robot.Network == p.Robots[0].Network && s.listed && ways[i][0].Tabled()
	}
	for site := range int32(p.Sites()) {
		if s.mayStopAt(site) {
			if s.useful = append(s.useful, site); s.unloads(site) {
				s.depots = append(s.depots, site)
			}
		}
	}
	// Without noise a second sample tells nothing, but strict rules ask one of each robot that passes.
	if s.mostUseful = math.MaxInt32; p.Objective.Noiseless() && (!p.Strict || len(p.Robots) == 1) {
		s.mostUseful = 1
	}
	s.prepareSurvey()
	s.tree = sync.OnceValue(func() *kdtree.Tree { return kdtree.New(p.Places, s.useful) })
	if s.fieldTree = s.tree; !slices.Equal(p.Places, p.Objective[0].Structure().Sites) {
		s.fieldTree = sync.OnceValue(func() *kdtree.Tree { return kdtree.New(p.Objective[0].Structure().Sites, s.useful) })
	}
	if len(s.useful) > fewSites {
		s.whole = s.fields.Independent()
	}
	if s.independent = s.whole != nil; !s.independent && len(s.useful) <= mostInOnePool(p) {
		if pool := new(gain.Pool); s.fields.Fill(pool, s.useful, nil, func() bool { return ctx.Err() != nil }) {
			s.whole = pool
		}
	}
	s.params = paramsFor(s)
	return s
}

func (s *Search) unloads(site int32) bool { return s.problem.Unloads(int(site)) }

// windowed reports whether workers see only a part of the sites at a time.
func (s *Search) windowed() bool { return s.whole == nil }

func lacksEdges(network travel.Network) bool {
	if _, open := network.(*travel.Open); open || network.Direct() {
		return false
	}
	for from := range network.Sites() {
		if len(network.Arcs(from)) < network.Sites()-1 {
			return true
		}
	}
	return false
}

func (s *Search) mayStopAt(site int32) bool {
	p := s.problem
	for i := range p.Robots {
		robot := &p.Robots[i]
		start, end, mass := int32(robot.Start), int32(robot.End), robot.Mass
		if p.Carrying() {
			mass += robot.StartLoad()
		}
		least := s.ways.AtLeast(i, start, site) + s.ways.AtLeast(i, site, end)
		inReach := !math.IsInf(least, 1) && problem.Within(least, robot.Distance) && problem.Within(least*mass, robot.Energy)
		if site == start || site == end || inReach && (p.Strict || !p.Carrying() || p.MostSamples(i, int(site)) > 0) {
			return true
		}
	}
	return false
}
