// Package exact proves plans optimal for one robot that carries its samples to the end.
//
// It is a branch and bound that inserts sites into a route. docs/bounds.md says why each of its rules is valid.
package exact

import (
	"context"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/solve/tree"
)

// MostSites is the most sites in reach that the search takes on. Its memory grows with their cube.
const MostSites = 250

// Search is the work that its workers share.
type Search struct {
	*tree.Tree[task]
	in    *instance
	store *incumbent.Store
}

// task is a node that is yet to be explored.
type task struct {
	parent *storedNode
	move   move
}

// New prepares a search that offers its plans and bounds to store, and rules out whatever cannot beat
// the store's plan by more than the share gap. It returns nil if the problem is not of its kind or is too large.
func New(ctx context.Context, p *problem.Problem, store *incumbent.Store, gap float64) *Search {
	if len(p.Robots) != 1 || !p.Carrying() {
		return nil
	}
	in := newInstance(ctx, p)
	if in == nil {
		return nil
	}
	return &Search{tree.New(store, gap, task{parent: in.root().store()}, in.prior.NodeTime()), in, store}
}
