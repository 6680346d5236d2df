// Package lns finds good plans fast, by ruin and recreate under annealing. docs/heuristic.md explains how.
package lns

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/lns/gain"
	"github.com/lipp-planner/lipp/internal/travel"
)

const (
	// mostInOnePool is the most sites whose covariances are all kept. Beyond it a worker looks at some at a time.
	mostInOnePool = 208
	// fewSites is the number up to which it is quicker to look at every site than to choose among them.
	fewSites = 24
)

// Search is what the workers on one problem share. It is safe for concurrent use.
type Search struct {
	problem *problem.Problem
	field   gain.Fields
	style   style
	// ways holds each robot's oracles: the cheapest ways and, against a time limit, hastier ones.
	ways [][]*travel.Oracle
	// useful lists the sites that may be stops.
	useful []int32
	tree   func() *kdtree.Tree // of the useful sites
	// whole holds every useful site; nil if they are too many.
	whole *gain.Pool
	// gappy says that a route may be left without an edge where a stop is taken out.
	gappy bool
	// nearByCost says that costs, rather than places, tell which sites are near each other.
	nearByCost bool
}

// New prepares the search of a problem in which every robot carries its own samples.
// If ctx ends first it hurries, and the search then gives worse plans.
func New(ctx context.Context, p *problem.Problem) *Search {
	s := &Search{problem: p, field: gain.New(p.Objective)}
	s.prepareWays(ctx)
	s.useful = make([]int32, 0, p.Sites())
	for site := range int32(p.Sites()) {
		if s.mayStopAt(site) {
			s.useful = append(s.useful, site)
		}
	}
	s.tree = sync.OnceValue(func() *kdtree.Tree { return kdtree.New(p.Places, s.useful) })
	if len(s.useful) > fewSites {
		s.whole = s.field.Independent()
	}
	if s.style = correlated; s.whole != nil {
		s.style = independent
	}
	if s.whole == nil && len(s.useful) <= mostInOnePool {
		if pool := new(gain.Pool); s.field.Fill(pool, s.useful, nil, func() bool { return ctx.Err() != nil }) {
			s.whole = pool
		}
	}
	if s.gappy && s.whole != nil {
		s.style.effort = min(s.style.effort, independent.effort) // a route on a sparse graph is hard to reshape, so more start afresh
	}
	return s
}

func (s *Search) prepareWays(ctx context.Context) {
	p := s.problem
	s.ways, s.nearByCost = make([][]*travel.Oracle, len(p.Robots)), true
	ends := make([]int32, 0, 2*len(p.Robots))
	for i := range p.Robots {
		ends = append(ends, int32(p.Robots[i].Start), int32(p.Robots[i].End))
	}
	for i := range p.Robots {
		robot := &p.Robots[i]
		network := robot.Network
		twin := slices.IndexFunc(p.Robots[:i], func(other problem.Robot) bool { return other.Network == network })
		if twin >= 0 {
			s.ways[i] = s.ways[twin][:1:1]
		} else {
			s.ways[i] = []*travel.Oracle{travel.NewOracle(ctx, network, p.Places, travel.Ways{SingleLegs: p.Strict, Ends: ends})}
			s.gappy = s.gappy || p.Strict && lacksEdges(network)
		}
		s.nearByCost = s.nearByCost && network == p.Robots[0].Network && network.Listed() && s.ways[i][0].Tabled()
		if p.Strict || network.Direct() || !timed(robot) {
			continue
		}
		if twin >= 0 && timed(&p.Robots[twin]) {
			s.ways[i] = s.ways[twin]
			continue
		}
		for _, haste := range []float64{1, 1e3} {
			s.ways[i] = append(s.ways[i], travel.NewOracle(ctx, network, p.Places, travel.Ways{LengthWeight: haste, Ends: ends}))
		}
	}
}

// timed reports whether the length of a robot's route matters.
func timed(robot *problem.Robot) bool { return robot.Pace > 0 && !math.IsInf(robot.Time, 1) }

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
		robot, ways := &p.Robots[i], s.ways[i][0]
		start, end := int32(robot.Start), int32(robot.End)
		if site == start || site == end {
			return true
		}
		least := ways.AtLeast(start, site) + ways.AtLeast(site, end)
		inReach := problem.Within(least, robot.Distance) && problem.Within(least*(robot.Mass+robot.StartLoad()), robot.Energy)
		if inReach && (p.Strict || p.MostSamples(i, int(site)) > 0) {
			return true
		}
	}
	return false
}
