package exact

import (
	"context"

	"github.com/lipp-planner/lipp/internal/solve/convex"
	"github.com/lipp-planner/lipp/internal/solve/tree"
)

// Worker explores nodes of a Search on one goroutine. Once warm, it allocates only for plans and for work that it hands back.
type Worker struct {
	search     *Search
	in         *instance
	levels     tree.Levels[level]
	usage      usage
	splitter   splitter
	relaxation relaxation
	losses     []float64 // by candidate, see narrow
	cheapest   []float64 // by site, its least detour

	dive *tree.Worker[task]
}

// level is the memory for one depth of a dive.
type level struct {
	node      node
	posterior convex.Posterior
	moves     []move
}

// Worker returns a new worker.
func (s *Search) Worker() *Worker {
	sites := s.in.origin + 1
	w := &Worker{search: s, in: s.in, cheapest: make([]float64, sites), dive: s.Tree.Worker()}
	w.usage.most = make([]int16, sites)
	w.relaxation = newRelaxation(s.in, &w.usage)
	return w
}

// Run explores so many nodes, or fewer if ctx or the search ends, and returns how many.
func (w *Worker) Run(ctx context.Context, nodes int64) int64 {
	return w.dive.Run(ctx, nodes, func(t task) {
		top := w.levels.At(0)
		top.node.restore(w.in, t.parent)
		top.posterior.Rebuild(w.in.prior, top.node.sites)
		w.explore(ctx, 1, t.move)
	})
}

// explore makes a child of the node on the level above, and goes on depth first while the dive lasts.
func (w *Worker) explore(ctx context.Context, depth int, m move) {
	here, above := w.levels.At(depth), w.levels[depth-1]
	n := &here.node
	if n.become(w.in, &above.node, m); !w.usage.fit(w.in, n) {
		return
	}
	w.splitter.split(w.in, n, &w.usage)
	here.posterior.Follow(&above.posterior)
	w.relaxation.n, w.relaxation.q = n, &here.posterior
	cutoff := w.dive.Cutoff()
	if !w.relaxation.raise(cutoff) || w.offerFullRoute(ctx, n) {
		return
	}
	single := n.single()
	w.losses = w.relaxation.narrow(cutoff, w.losses)
	if here.moves = w.branch(here.moves[:0]); len(here.moves) == 0 && !single {
		// Narrowing left a single plan, which has yet to be fitted and offered.
		here.moves = append(here.moves, move{kind: stay})
	}
	here.posterior.Condense(w.in.prior, n.sites)
	var stored *storedNode
	for _, m := range here.moves {
		switch m.bound = max(m.bound, n.bound); {
		case m.bound >= w.dive.Cutoff():
		case w.dive.Enter(ctx):
			w.explore(ctx, depth+1, m)
		default:
			if stored == nil {
				stored = n.store()
			}
			w.dive.HandBack(task{stored, m}, m.bound, stored.bytes())
		}
	}
}
