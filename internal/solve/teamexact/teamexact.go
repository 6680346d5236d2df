// Package teamexact proves plans optimal for small teams, and for robots that unload on the way.
//
// Without hand-overs robots meet only in the counts of samples. So it lists, by dynamic programming, every pattern
// to which a robot can add nothing, and then chooses one pattern for each robot by branch and bound.
package teamexact

import (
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
		p = weightless(p)
	}
	if work == 0 {
		work = math.MaxInt64
	}
	t := &team{problem: p, store: store, work: &workLimit{done: ctx.Done(), left: work}, variance: math.Inf(1)}
	return t.listPatterns() && t.combine(ctx)
}

func weightless(p *problem.Problem) *problem.Problem {
	relaxed := *p
	relaxed.HandOvers, relaxed.Robots = false, slices.Clone(p.Robots)
	for i := range relaxed.Robots {
		relaxed.Robots[i].SampleMass = 0
	}
	return &relaxed
}

// workLimit counts work down, and looks at the context now and then.
type workLimit struct {
	done         <-chan struct{}
	left, unseen int64
}

// spend reports whether the search may go on.
func (m *workLimit) spend(units int) bool {
	m.left -= int64(units)
	if m.unseen += int64(units); m.unseen > 200_000 {
		m.unseen = 0
		select {
		case <-m.done:
			m.left = -1
		default:
		}
	}
	return m.left >= 0
}

type team struct {
	problem *problem.Problem
	store   *incumbent.Store
	work    *workLimit
	routers []*router
	root    node
	// sites are those that some robot can sample.
	sites []int
	// choice is the best found here. It is cut down to counts, which leave variance.
	counts   []int
	choice   []pattern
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

func (t *team) listPatterns() bool {
	p := t.problem
	for robot := range p.Robots {
		twin := firstTwin(p.Robots, robot)
		t.root.twin = append(t.root.twin, twin)
		if twin < robot {
			t.routers = append(t.routers, t.routers[twin])
			continue
		}
		m := newRouter(p, robot, t.work)
		if m == nil {
			return false
		}
		t.routers = append(t.routers, m)
		for _, at := range m.spots {
			if at.samples > 0 && !slices.Contains(t.sites, at.site) {
				t.sites = append(t.sites, at.site)
			}
		}
	}
	if len(t.sites) > mostSitesInReach {
		return false
	}
	for robot, m := range t.routers {
		var patterns []pattern
		complete := true
		if twin := t.root.twin[robot]; twin < robot {
			patterns = slices.Clone(t.root.lists[twin])
		} else {
			patterns, complete = m.fullPatterns(p, t.work)
		}
		if t.root.lists = append(t.root.lists, patterns); !complete || size(t.root.lists) > 2*mostPatterns {
			return false
		}
	}
	return true
}

func (t *team) combine(ctx context.Context) bool {
	p, columns := t.problem, make([][]column, len(t.routers))
	for robot, m := range t.routers {
		for _, at := range m.spots {
			if at.samples > 0 {
				columns[robot] = append(columns[robot], column{slices.Index(t.sites, at.site), at.mask, at.once})
			}
		}
	}
	for site := range p.Sites() {
		if p.Requires(site) && !slices.Contains(t.sites, site) {
			t.store.Raise(math.Inf(1))
			return true
		}
	}
	for _, site := range t.sites {
		need := 0
		if p.Requires(site) {
			need = 1
		}
		t.root.need, t.root.room, t.root.point = append(t.root.need, need), append(t.root.room, p.Room[site]), append(t.root.point, 1)
	}
	field := newField(ctx, p, t.sites, t.root.room)
	if field == nil {
		return false
	}
	c := newCombiner(field, columns, t.work)
	c.cutoff, c.found, c.sampleLimit, c.tooClose = t.cutoff, t.found, p.SampleLimit(), reach.TooClose(p, t.sites)
	open := c.search(&t.root)
	if t.choice != nil && t.variance < t.store.Variance() {
		t.offer(ctx)
	}
	// A choice that the store does not hold, or better, still stands in the way of a proof.
	t.store.Raise(min(open, t.variance))
	return math.IsInf(open, 1)
}

func (t *team) cutoff() float64 {
	return min(t.store.Cutoff(), t.variance*(1-1e-9)-1e-11*t.store.Prior())
}

// found rescores a choice with the evaluator's posterior, so that the store will agree on its variance.
func (t *team) found(choice []pattern, counts []int) {
	all := make([]int, t.problem.Sites())
	for i, site := range t.sites {
		all[site] = counts[i]
	}
	t.work.spend(1000 + 20*len(counts)*t.problem.Objective.Targets())
	if variance := t.problem.Objective.Posterior(all); variance < t.variance {
		t.choice, t.counts, t.variance = choice, all, variance
	}
}

// offer turns the best choice into routes.
func (t *team) offer(ctx context.Context) {
	t.dropSurplus()
	solution := make(problem.Solution, len(t.routers))
	for robot, m := range t.routers {
		if solution[robot] = m.route(t.problem, t.choice[robot], &workLimit{done: ctx.Done(), left: math.MaxInt64}); solution[robot] == nil {
			return
		}
	}
	t.store.Offer(solution)
}

// dropSurplus takes samples out of the choice where it has more than its counts. The last robots go first.
func (t *team) dropSurplus() {
	surplus := map[int]int{}
	for robot, m := range t.routers {
		for _, at := range m.spots {
			surplus[at.site] += at.samples * ones(t.choice[robot]&at.mask)
		}
	}
	for robot, m := range slices.Backward(t.routers) {
		for _, at := range m.spots {
			h := &t.choice[robot]
			for ; surplus[at.site] > t.counts[at.site] && at.samples*ones(*h&at.mask) > t.problem.LeastSamplesOf(robot, at.site); surplus[at.site]-- {
				*h &^= 1 << (bits.Len64(uint64(*h&at.mask)) - 1)
			}
		}
	}
}
