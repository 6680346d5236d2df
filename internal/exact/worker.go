package exact

import (
	"context"
	"math"
)

// Worker explores nodes of a Search on one goroutine. Once warm, it allocates only for work that it hands back.
type Worker struct {
	search     *Search
	in         *instance
	levels     []*level
	ledger     ledger
	relaxation relaxation
	losses     []float64
	cheapest   []float64
	kids       []float64
	slots      []int16

	allowance int64   // nodes left in this dive
	unsettled float64 // the least bound of the nodes that an interruption left undecided
	handBack  []task
	Nodes     int64
}

// level is the memory for one depth of a dive.
type level struct {
	node      node
	posterior posterior
	moves     []move
}

// Worker returns a new worker.
func (s *Search) Worker() *Worker {
	sites := s.in.origin + 1
	w := &Worker{search: s, in: s.in, cheapest: make([]float64, sites), kids: make([]float64, sites), slots: make([]int16, sites), unsettled: math.Inf(1)}
	w.ledger.most = make([]int16, sites)
	w.relaxation = relaxation{
		in: s.in, ledger: &w.ledger, slot: make([]int16, sites), tariffs: make([]tariff, sites), best: make([]float64, sites),
		shares: make([]float64, sites), weights: make([]float64, sites+1), hull: make([]int32, sites+1),
	}
	return w
}

// Run explores about so many nodes, or fewer if ctx or the search ends, and returns how many.
func (w *Worker) Run(ctx context.Context, nodes int64) int64 {
	explored := int64(0)
	for explored < nodes && ctx.Err() == nil {
		t, allowance, found := w.search.take(w)
		if !found {
			break
		}
		allowance = min(allowance, nodes-explored)
		w.allowance, w.handBack = allowance, w.handBack[:0]
		w.level(0).posterior.rebuild(w.in, t.parent)
		w.dive(ctx, 1, t.parent, t.move)
		explored += allowance - w.allowance
		w.search.finish(w)
	}
	return explored
}

func (w *Worker) level(depth int) *level {
	for len(w.levels) <= depth {
		w.levels = append(w.levels, &level{})
	}
	return w.levels[depth]
}

// dive explores a child of parent, whose posterior is on the level above, depth first until the allowance is spent.
func (w *Worker) dive(ctx context.Context, depth int, parent *node, m move) {
	w.allowance--
	w.Nodes++
	here := w.level(depth)
	n := &here.node
	n.become(w.in, parent, m)
	if !w.ledger.fit(w.in, n) {
		return
	}
	here.posterior.inherit(w.in, &w.levels[depth-1].posterior, parent, w.slots)
	w.relaxation.n, w.relaxation.q = n, &here.posterior
	cutoff := w.search.cutoff()
	if !w.relaxation.raise(cutoff) || w.offerFullRoute(ctx, n) {
		return
	}
	before := len(n.candidates) + n.openCounts()
	w.losses = w.relaxation.narrow(cutoff, w.losses)
	here.moves = w.branch(here.moves[:0])
	if len(here.moves) == 0 && before > 0 {
		// Narrowing left a single plan, which has yet to be fitted and offered.
		here.moves = append(here.moves, move{kind: stay})
	}
	var kept *node
	for _, m := range here.moves {
		switch m.bound = max(m.bound, n.bound); {
		case m.bound >= w.search.cutoff():
		case w.allowance > 0 && !w.search.hungry.Load() && (w.Nodes%16 != 0 || ctx.Err() == nil):
			w.dive(ctx, depth+1, n, m)
		default:
			if kept == nil {
				kept = n.clone()
			}
			w.handBack = append(w.handBack, task{kept, m})
		}
	}
}

func (n *node) openCounts() int {
	open := 0
	for _, v := range n.route {
		open += int(n.sites[v].high - n.sites[v].low)
	}
	return open
}
