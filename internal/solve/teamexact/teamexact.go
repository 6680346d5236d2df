// Package teamexact proves plans optimal for small teams, and for robots that unload on the way.
//
// Without hand-overs robots meet only in the counts of samples. So it lists, by dynamic programming, every pattern
// to which a robot can add nothing, and then chooses one pattern for each robot by branch and bound.
package teamexact

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/reach"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
)

// Problems with more sites, or more in the team's reach, are not tried.
const (
	mostSites        = 400
	mostSitesInReach = 96
)

// Run searches for the best solution. It offers the store what it finds, raises the store's bound, and reports
// whether it searched everything. It stops when ctx ends or after about work units, unless work is 0; a unit is
// about a nanosecond. It runs on one thread, and is repeatable while nothing else changes the store.
//
// With hand-overs it searches the problem in which samples weigh nothing, whose optimum is a lower bound.
func Run(ctx context.Context, p *problem.Problem, store *incumbent.Store, work int64) (complete bool) {
	if p.Sites() > mostSites {
		return false
	}
	if p.HandOvers {
		weightless := *p
		weightless.HandOvers, weightless.Robots = false, slices.Clone(p.Robots)
		for i := range weightless.Robots {
			weightless.Robots[i].SampleMass = 0
		}
		p = &weightless
	}
	s := &search{problem: p, store: store, work: &workLimit{ctx: ctx, left: cmp.Or(work, math.MaxInt64)}, variance: math.Inf(1)}
	return s.listPatterns() && s.combine(ctx)
}

// workLimit counts work down, and looks at the context now and then.
type workLimit struct {
	ctx          context.Context
	left, unseen int64
}

// spend reports whether the search may go on.
func (w *workLimit) spend(units int) bool {
	w.left -= int64(units)
	if w.unseen += int64(units); w.unseen > 200_000 {
		if w.unseen = 0; w.ctx.Err() != nil {
			w.left = -1
		}
	}
	return w.left >= 0
}

// search is one run. It numbers the sites that some robot can sample, and calls those numbers slots.
type search struct {
	problem *problem.Problem
	store   *incumbent.Store
	work    *workLimit
	routers []*router
	root    node
	// sites holds each slot's site, and tooClose the slots within min_spacing of it; nil without that limit.
	sites    []int
	tooClose [][]int16
	field
	ranges

	// choice is the best found here. It is cut down to counts, by site, which leave variance.
	choice   []pattern
	counts   []int
	variance float64
}

// firstTwin returns the first robot that differs from the given one only in what no search reads.
func firstTwin(robots []problem.Robot, robot int) int {
	return slices.IndexFunc(robots, func(other problem.Robot) bool {
		own := &robots[robot]
		other.Name, other.Vehicle, other.Trip, other.Account = own.Name, own.Vehicle, own.Trip, own.Account
		return other == *own
	})
}

// listPatterns gives the root each robot's patterns, and reports whether they are few enough.
func (s *search) listPatterns() bool {
	for robot := range s.problem.Robots {
		twin := firstTwin(s.problem.Robots, robot)
		if s.root.twin = append(s.root.twin, twin); twin < robot {
			s.routers = append(s.routers, s.routers[twin])
			continue
		}
		r := newRouter(s.problem, robot, s.work)
		if s.routers = append(s.routers, r); r == nil {
			return false
		}
		for i := range r.sampling {
			at := &r.sampling[i]
			if at.slot = slices.Index(s.sites, at.site); at.slot < 0 {
				at.slot, s.sites = len(s.sites), append(s.sites, at.site)
			}
		}
	}
	complete := len(s.sites) <= mostSitesInReach
	for robot := 0; robot < len(s.routers) && complete; robot++ {
		var patterns []pattern
		if twin := s.root.twin[robot]; twin < robot {
			patterns = slices.Clone(s.root.lists[twin])
		} else {
			patterns, complete = s.routers[robot].fullPatterns()
		}
		s.root.lists = append(s.root.lists, patterns)
		complete = complete && size(s.root.lists) <= 2*mostPatterns
	}
	return complete
}

// combine chooses among the patterns, and reports whether it searched them all.
func (s *search) combine(ctx context.Context) bool {
	p, root := s.problem, &s.root
	root.need, root.point = make([]int, len(s.sites)), slices.Repeat([]float64{1}, len(s.sites))
	for site, required := range p.Required {
		if slot := slices.Index(s.sites, site); required && slot < 0 {
			s.store.Raise(math.Inf(1))
			return true
		} else if required {
			root.need[slot] = 1
		}
	}
	for _, site := range s.sites {
		root.room = append(root.room, p.Room[site])
	}
	if s.field = newField(ctx, p, s.sites); s.prior == nil {
		return false
	}
	s.ranges, s.tooClose = newRanges(len(s.routers), len(s.sites)), reach.TooClose(p, s.sites)
	complete, open := s.explore(root), math.Inf(1)
	if !complete {
		open = root.bound
	}
	if s.choice != nil && s.variance < s.store.Variance() {
		s.offer(ctx)
	}
	// A choice that the store does not hold, or better, still stands in the way of a proof.
	s.store.Raise(min(open, s.variance))
	return complete
}

// cutoff returns the variance to beat.
func (s *search) cutoff() float64 {
	return min(s.store.Cutoff(), s.variance*(1-1e-9)-1e-11*s.store.Prior())
}

// found rescores a node whose counts are settled with the evaluator's posterior, so that the store will agree on its variance.
func (s *search) found(n *node) {
	counts := make([]int, s.problem.Sites())
	for slot, site := range s.sites {
		counts[site] = s.high[slot]
	}
	s.work.spend(1000 + 20*len(s.sites)*s.problem.Objective.Targets())
	if variance := s.problem.Objective.Posterior(counts); variance < s.variance {
		s.choice, s.counts, s.variance = s.choice[:0], counts, variance
		for _, list := range n.lists {
			s.choice = append(s.choice, list[0])
		}
	}
}

// offer turns the best choice into routes. Where the choice has more samples than its counts, the last robots give theirs up.
func (s *search) offer(ctx context.Context) {
	*s.work = workLimit{ctx: ctx, left: math.MaxInt64}
	solution, taken := make(problem.Solution, len(s.routers)), make([]int, len(s.counts))
	for robot, r := range s.routers {
		for _, at := range r.sampling {
			taken[at.site] += ones(s.choice[robot] & at.mask)
		}
	}
	for robot, r := range slices.Backward(s.routers) {
		h := s.choice[robot]
		for _, at := range r.sampling {
			for ; taken[at.site] > s.counts[at.site] && ones(h&at.mask) > s.problem.LeastSamplesOf(robot, at.site); taken[at.site]-- {
				h &^= 1 << (bits.Len64(uint64(h&at.mask)) - 1)
			}
		}
		if solution[robot] = r.route(h); solution[robot] == nil {
			return
		}
	}
	s.store.Offer(solution)
}
