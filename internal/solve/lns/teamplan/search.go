// Package teamplan finds good plans for robots that unload on the way or hand samples over, by ruin and recreate
// under annealing. docs/teams.md explains how.
package teamplan

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/lns/gain"
	"github.com/lipp-planner/lipp/internal/travel"
)

// mostInOnePool is the most sites whose covariances are all kept. Beyond it a worker looks at some at a time.
const mostInOnePool = 640

// Search is what the workers on one problem share. It is safe for concurrent use.
type Search struct {
	problem *problem.Problem
	field   gain.Fields
	// oracles holds each robot's cheapest ways and, against a time limit, hastier ones.
	oracles [][]*travel.Oracle
	// sites lists those that some robot might reach, and unloading those among them that take samples off.
	sites, unloading []int32
	tree             func() *kdtree.Tree
	// whole holds all of sites; nil if they are too many.
	whole *gain.Pool
	// timed says that some robot's time is limited.
	timed bool
}

// New prepares the search of any problem. If ctx ends first it hurries, and the search then gives worse plans.
func New(ctx context.Context, p *problem.Problem) *Search {
	s := &Search{problem: p, field: gain.New(p.Objective)}
	s.timed = slices.ContainsFunc(p.Robots, func(r problem.Robot) bool { return !math.IsInf(r.Time, 1) })
	s.prepareOracles(ctx)
	for site := range int32(p.Sites()) {
		if !s.inReach(site) {
			continue
		}
		if s.sites = append(s.sites, site); p.Unloads(int(site)) {
			s.unloading = append(s.unloading, site)
		}
	}
	s.tree = sync.OnceValue(func() *kdtree.Tree { return kdtree.New(p.Places, s.sites) })
	if pool := new(gain.Pool); len(s.sites) <= mostInOnePool && s.field.Fill(pool, s.sites, nil, func() bool { return ctx.Err() != nil }) {
		s.whole = pool
	}
	return s
}

func (s *Search) prepareOracles(ctx context.Context) {
	p, made := s.problem, map[travel.Network][]*travel.Oracle{}
	for _, robot := range p.Robots {
		// With hand-overs a robot's haste can save a teammate's time.
		hastes := []float64{0}
		if !p.Strict && !robot.Network.Direct() && robot.Pace > 0 && (!math.IsInf(robot.Time, 1) || p.HandOvers && s.timed) {
			hastes = append(hastes, 1, 1e3)
		}
		oracles := made[robot.Network]
		for _, haste := range hastes[min(len(oracles), len(hastes)):] {
			oracles = append(oracles, travel.NewOracle(ctx, robot.Network, p.Places, travel.Ways{SingleLegs: p.Strict, LengthWeight: haste}))
		}
		made[robot.Network], s.oracles = oracles, append(s.oracles, oracles[:len(hastes)])
	}
}

func (s *Search) inReach(site int32) bool {
	for i := range s.problem.Robots {
		robot, oracle := &s.problem.Robots[i], s.oracles[i][0]
		start, end := int32(robot.Start), int32(robot.End)
		least := oracle.AtLeast(start, site) + oracle.AtLeast(site, end)
		if site == start || site == end || !math.IsInf(least, 1) && problem.Within(least, robot.Distance) && problem.Within(least*robot.Mass, robot.Energy) {
			return true
		}
	}
	return false
}

// Worker runs the search on one goroutine.
type Worker struct {
	*Search
	random *rand.Rand
	run

	routes []route
	// room holds the samples that the team may still take at each site.
	room    []int32
	tracker gain.Tracker
	// tracking is off while there is no valid plan to value.
	tracking bool
	// unseen is the reduction that comes from samples outside the tracker's pool.
	unseen float64
	focus  focus
	// pickups is indexed by tag, and order lists what drive did in turn.
	pickups []pickup
	order   []stretch

	// kept is the plan before the changes on trial, and journal lists the samples that they took.
	kept    plan
	journal []taking
	// value is what annealing compares: the reduction, and credit × the worth of budget to spare.
	// worth is what a stop typically gives.
	value, credit, worth float64

	// editor is a second worker, which writes out the record without disturbing the present plan.
	editor *Worker

	filling
	frontier travel.Frontier
	way      []int32
	moved    []visit
}

// Worker returns a worker whose choices follow from seed.
func (s *Search) Worker(seed uint64) *Worker {
	p, n := s.problem, s.problem.Sites()
	w := &Worker{Search: s, random: rand.New(rand.NewPCG(seed, 0x7ea4)), routes: make([]route, len(p.Robots)), room: make([]int32, n)}
	w.focus.open, w.focus.near, w.wantedIn = make([]bool, n), make([][]int32, n), make([]int64, n)
	forks := map[*travel.Oracle]*travel.Oracle{}
	for i := range w.routes {
		r := &w.routes[i]
		r.Robot, r.index, r.own = &p.Robots[i], i, make([]int32, n)
		r.allow(0)
		for _, oracle := range s.oracles[i] {
			if forks[oracle] == nil {
				forks[oracle] = oracle.Fork()
			}
			r.oracles = append(r.oracles, forks[oracle])
		}
	}
	return w
}

func (w *Worker) chance(p float64) bool { return w.random.Float64() < p }

func (w *Worker) anyOf(sites []int32) int32 { return sites[w.random.IntN(len(sites))] }

func (w *Worker) anyRoute() *route { return &w.routes[w.random.IntN(len(w.routes))] }

func (w *Worker) unloads(site int32) bool { return w.problem.Unloads(int(site)) }

// least returns the fewest samples that the rules allow at a visit.
func (w *Worker) least(r *route, i int) int32 {
	if i == 0 && r.Start == r.End {
		return 0
	}
	return int32(w.problem.LeastSamples(int(r.visits[i].site)))
}

// roomFor returns how many more samples a robot may take at a site.
func (w *Worker) roomFor(r *route, site int32) int32 {
	return min(w.room[site], int32(min(r.MaxSamples, math.MaxInt32))-r.own[site])
}
