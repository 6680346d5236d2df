// Package sets proves plans optimal where the number of samples binds, and energy is slack or nearly so.
//
// It is a branch and bound on the counts at the sites, which forgets the routes until it has a set of samples that
// would beat the incumbent. docs/bounds.md says why its rules are valid.
package sets

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/reach"
	"github.com/lipp-planner/lipp/internal/solve/convex"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/solve/tree"
)

// MostSites is the most sites in reach that the search takes on. Its memory grows with their cube.
const MostSites = 250

// Router looks for a solution that takes just the given samples at each site. Without one, decided says that none exists.
type Router func(ctx context.Context, counts []int) (solution problem.Solution, decided bool)

// Search is the work that its workers share.
type Search struct {
	*tree.Tree[task]
	problem  *problem.Problem
	store    *incumbent.Store
	survey   *reach.Survey
	tooClose [][]int16
	prior    *convex.Prior

	ruledOut, undecided atomic.Int64
}

// task is a node that is yet to be explored.
type task struct {
	parent *node
	split  split
}

// New prepares a search that offers its plans and bounds to store, and rules out whatever cannot beat the store's plan
// by more than the share gap. It returns nil if the problem is too large, or ctx ends.
func New(ctx context.Context, p *problem.Problem, store *incumbent.Store, gap float64) *Search {
	s := &Search{problem: p, store: store, survey: reach.NewSurvey(p)}
	if len(s.survey.Sites) > MostSites {
		return nil
	}
	if s.prior = convex.NewPrior(ctx, p.Objective, s.survey.Sites, s.survey.Most); s.prior == nil {
		return nil
	}
	root := &node{}
	for v, least := range s.survey.Least {
		root.sites = append(root.sites, convex.Range{Low: least, High: s.survey.Most[v]})
	}
	s.tooClose, s.Tree = reach.TooClose(p, s.survey.Sites), tree.New(store, gap, task{root, split{site: -1}}, s.prior.NodeTime())
	return s
}

// Unrouted counts the sets that would have beaten the incumbent but have no route, and those that the router could not decide.
func (s *Search) Unrouted() (ruledOut, undecided int64) { return s.ruledOut.Load(), s.undecided.Load() }

// Worker explores nodes of a Search on one goroutine.
type Worker struct {
	*Search
	dive   *tree.Worker[task]
	route  Router
	levels tree.Levels[level]
	relaxation
}

// level is the memory for one depth of a dive.
type level struct {
	node      node
	posterior convex.Posterior
}

// Worker returns a new worker, which alone calls route.
func (s *Search) Worker(route Router) *Worker {
	return &Worker{Search: s, dive: s.Tree.Worker(), route: route, relaxation: relaxation{Prior: s.prior}}
}

// Run explores so many nodes, or fewer if ctx or the search ends, and returns how many.
func (w *Worker) Run(ctx context.Context, nodes int64) int64 {
	return w.dive.Run(ctx, nodes, func(t task) {
		top := w.levels.At(0)
		top.node.become(t.parent, split{site: -1})
		top.posterior.Rebuild(w.prior, top.node.sites)
		w.explore(ctx, 1, t.split)
	})
}

// explore makes a child of the node on the level above, and goes on depth first while the dive lasts.
func (w *Worker) explore(ctx context.Context, depth int, by split) {
	here, above := w.levels.At(depth), w.levels[depth-1]
	n := &here.node
	n.become(&above.node, by)
	if w.spare = n.fit(w.survey.Total, w.tooClose); w.spare < 0 || by.more && w.outOfReach(ctx, n) {
		return
	}
	here.posterior.Follow(&above.posterior)
	w.n, w.q = n, &here.posterior
	cutoff := w.dive.Cutoff()
	if !w.raise(cutoff) || n.withinLimits(w.spare, w.tooClose) && w.offerHighest(ctx, n) {
		return
	}
	splits := w.branch(cutoff)
	if w.exhausted(w.survey.Total, cutoff) {
		return
	}
	w.q.Condense(w.prior, n.sites)
	var stored *node
	for _, by := range splits {
		switch by.bound = max(by.bound, n.bound); {
		case by.bound >= w.dive.Cutoff():
		case w.dive.Enter(ctx):
			w.explore(ctx, depth+1, by)
		default:
			if stored == nil {
				stored = n.clone()
			}
			w.handBack(stored, by)
		}
	}
}

func (w *Worker) handBack(parent *node, by split) {
	const overhead, perSite = 150, 16 // bytes
	w.dive.HandBack(task{parent, by}, by.bound, overhead+perSite*len(parent.sites))
}

// counts returns one end of each site's range, by the problem's sites.
func (w *Worker) counts(n *node, end func(convex.Range) int16) []int {
	counts := make([]int, w.problem.Sites())
	for v, site := range w.survey.Sites {
		counts[site] = int(end(n.sites[v]))
	}
	return counts
}

// outOfReach reports whether no route takes even the node's fewest samples. Under free rules none then takes more.
// It asks only once some set has had no route, and only a router that has decided every case.
func (w *Worker) outOfReach(ctx context.Context, n *node) bool {
	if ruledOut, undecided := w.Unrouted(); w.problem.Strict || ruledOut == 0 || undecided > 0 {
		return false
	}
	solution, decided := w.route(ctx, w.counts(n, func(r convex.Range) int16 { return r.Low }))
	if !decided && ctx.Err() == nil {
		w.undecided.Add(1)
	}
	return solution == nil && decided
}

// offerHighest routes the node's highest counts, which no other set of the node beats. It reports whether that ends the node.
func (w *Worker) offerHighest(ctx context.Context, n *node) bool {
	counts := w.counts(n, func(r convex.Range) int16 { return r.High })
	variance := w.problem.Objective.Posterior(counts)
	if variance >= w.dive.Cutoff() {
		return true
	}
	switch solution, decided := w.route(ctx, counts); {
	case solution != nil:
		if w.store.Offer(solution); variance < w.store.Cutoff() {
			w.dive.GiveUp(variance)
		}
	case decided:
		w.ruledOut.Add(1)
		n.bound = max(n.bound, variance)
		return !slices.ContainsFunc(n.sites, convex.Range.Open)
	case ctx.Err() != nil:
		w.handBack(n.clone(), split{site: -1, bound: n.bound})
	default:
		w.undecided.Add(1)
		w.dive.GiveUp(variance)
	}
	return true
}
