package tree

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
)

// node belongs to a made-up binary tree, in which bounds rise by seeded steps. Its leaves are given up at their bounds.
type node struct {
	id    uint64
	bound float64
}

const firstLeaf = 1 << 15

func (n node) child(side uint64, scale float64) node {
	id := 2*n.id + side
	return node{id, n.bound + scale*rand.New(rand.NewPCG(id, 1)).Float64()}
}

func (n node) leastLeaf(scale float64) float64 {
	if n.id >= firstLeaf {
		return n.bound
	}
	return min(n.child(0, scale).leastLeaf(scale), n.child(1, scale).leastLeaf(scale))
}

func (n node) explore(ctx context.Context, w *Worker[node], scale float64) {
	if n.id >= firstLeaf {
		w.GiveUp(n.bound)
		return
	}
	for side := range uint64(2) {
		// Like a sloppy relaxation, it tells the queue nothing of a bound that is below the cutoff.
		switch child := n.child(side, scale); {
		case child.bound >= w.Cutoff():
		case w.Enter(ctx):
			child.explore(ctx, w, scale)
		default:
			w.HandBack(child, 0, 16)
		}
	}
}

func TestTheBoundRisesEarlyAndNeverPassesAnUndecidedLeaf(t *testing.T) {
	p := testkit.Grid(2)
	for _, workers := range []int{1, 3} {
		store := incumbent.New(p)
		store.Offer(problem.Solution{{{}}})
		root, scale := node{id: 1}, store.Variance()/10
		tree, least := New(store, 0, root, time.Second), root.leastLeaf(scale)
		run := func(nodes int64) {
			var group sync.WaitGroup
			for range workers {
				w := tree.Worker()
				group.Go(func() { w.Run(t.Context(), nodes, func(n node) { n.explore(t.Context(), w, scale) }) })
			}
			group.Wait()
		}
		if run(int64(3000 / workers)); tree.Finished() || store.Bound() < least/2 || store.Bound() > least {
			t.Errorf("%d workers: early on the bound is %v, and the least leaf has %v", workers, store.Bound(), least)
		}
		if run(math.MaxInt64); !tree.Finished() || store.Bound() != least {
			t.Errorf("%d workers: at the end the bound is %v, and the least leaf has %v", workers, store.Bound(), least)
		}
	}
}
