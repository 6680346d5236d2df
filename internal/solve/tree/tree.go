// Package tree keeps the open nodes of a branch and bound that several workers share.
//
// A worker takes the open node of least bound, so that the bound on the whole problem rises steadily.
// It then dives depth first for a while, which is cheaper, and hands back what it has not explored.
package tree

import (
	"container/heap"
	"context"
	"math"
	"sync"
	"sync/atomic"

	"github.com/lipp-planner/lipp/internal/solve/incumbent"
)

// Tree holds the open nodes, each as a task of type T from which a worker can make it.
type Tree[T any] struct {
	store *incumbent.Store
	gap   float64

	workerWaiting atomic.Bool
	mutex         sync.Mutex
	filled        *sync.Cond
	open          queue[T]
	diving        map[*Worker[T]]float64 // the bound at which each busy worker began
	undecided     float64                // the least bound of the nodes that were given up
	// bytes is about the memory that the queue takes. lifted and explored count the nodes of lifting dives, and of all.
	bytes            int
	lifted, explored int64
}

type entry[T any] struct {
	task  T
	bound float64
	bytes int
}

// New returns a tree that reports its bound to store, and rules out whatever cannot beat the store's plan by more than the share gap.
func New[T any](store *incumbent.Store, gap float64, root T) *Tree[T] {
	t := &Tree[T]{store: store, gap: gap, open: queue[T]{{task: root}}, diving: map[*Worker[T]]float64{}, undecided: math.Inf(1)}
	t.filled = sync.NewCond(&t.mutex)
	return t
}

// Finished reports whether no node is left.
func (t *Tree[T]) Finished() bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return len(t.open) == 0 && len(t.diving) == 0
}

// Cutoff returns the bound at which a node is dropped.
func (t *Tree[T]) Cutoff() float64 { return min(t.store.Cutoff(), t.store.Variance()*(1-t.gap)) }

// Worker is one goroutine's side of a Tree.
type Worker[T any] struct {
	tree *Tree[T]
	// The present dive may explore so many nodes, and enters none with a bound above ceiling.
	nodes, explored int64
	ceiling         float64
	undecided       float64
	handedBack      []entry[T]
}

// Worker returns a new worker.
func (t *Tree[T]) Worker() *Worker[T] { return &Worker[T]{tree: t, undecided: math.Inf(1)} }

// Run explores so many nodes, or fewer if ctx or the tree ends, and returns how many.
// dive explores a task's node, and those below it that Enter allows.
func (w *Worker[T]) Run(ctx context.Context, nodes int64, dive func(task T)) (explored int64) {
	for explored < nodes && ctx.Err() == nil {
		task, found := w.take()
		if !found {
			break
		}
		w.nodes, w.explored = min(w.nodes, nodes-explored), 1
		dive(task)
		explored += w.explored
		w.finish()
	}
	return explored
}

// Enter reports whether the dive goes on into a child of the given bound. If not, the child must be handed back.
func (w *Worker[T]) Enter(ctx context.Context, bound float64) bool {
	if w.explored >= w.nodes || bound > w.ceiling || w.tree.workerWaiting.Load() || ctx.Err() != nil {
		return false
	}
	w.explored++
	return true
}

// HandBack leaves a node, whose task takes about so much memory, for a later dive.
func (w *Worker[T]) HandBack(task T, bound float64, bytes int) {
	w.handedBack = append(w.handedBack, entry[T]{task, bound, bytes})
}

// GiveUp records that a node of the given bound was dropped undecided. The tree then proves nothing above that bound.
func (w *Worker[T]) GiveUp(bound float64) { w.undecided = min(w.undecided, bound) }

// take returns the open task of least bound and plans the dive. It waits while other workers may yet hand some back.
func (w *Worker[T]) take() (task T, found bool) {
	t := w.tree
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for {
		if len(t.open) > 0 && t.open[0].bound >= t.Cutoff() {
			t.open, t.bytes = nil, 0
			t.report()
		}
		if len(t.open) > 0 {
			break
		}
		if len(t.diving) == 0 {
			return task, false
		}
		t.workerWaiting.Store(true)
		t.filled.Wait()
	}
	first := heap.Pop(&t.open).(entry[T])
	t.diving[w] = first.bound
	t.bytes -= first.bytes
	w.nodes, w.ceiling = t.planDive(first.bound)
	return first.task, true
}

// planDive gives a share of the nodes to dives that keep to the lowest bounds, and so lift the store's.
// The others finish whole subtrees, which is cheaper. Longer dives hand back less, which limits the queue's memory.
func (t *Tree[T]) planDive(bound float64) (nodes int64, ceiling float64) {
	const usualNodes, roomyBytes, liftShare = 200, 256 << 20, 0.05
	if t.bytes > roomyBytes {
		return usualNodes << min(4*t.bytes/roomyBytes, 30), math.Inf(1)
	}
	if cutoff := t.Cutoff(); t.explored >= usualNodes && float64(t.lifted) < liftShare*float64(t.explored) && !math.IsInf(cutoff, 1) {
		return usualNodes, bound + 0.1*(cutoff-bound)
	}
	return usualNodes, math.Inf(1)
}

// finish ends a dive, and queues what it hands back.
func (w *Worker[T]) finish() {
	t := w.tree
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for _, open := range w.handedBack {
		heap.Push(&t.open, open)
		t.bytes += open.bytes
	}
	clear(w.handedBack)
	w.handedBack = w.handedBack[:0]
	if t.explored += w.explored; !math.IsInf(w.ceiling, 1) {
		t.lifted += w.explored
	}
	delete(t.diving, w)
	t.undecided = min(t.undecided, w.undecided)
	t.report()
	t.workerWaiting.Store(false)
	t.filled.Broadcast()
}

// report raises the store's bound to the least of all that is open, or was ruled out only within the gap.
func (t *Tree[T]) report() {
	bound := min(t.undecided, t.store.Variance()*(1-t.gap))
	if len(t.open) > 0 {
		bound = min(bound, t.open[0].bound)
	}
	for _, began := range t.diving {
		bound = min(bound, began)
	}
	t.store.Raise(bound)
}

type queue[T any] []entry[T]

func (q queue[T]) Len() int           { return len(q) }
func (q queue[T]) Less(i, j int) bool { return q[i].bound < q[j].bound }
func (q queue[T]) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue[T]) Push(added any)    { *q = append(*q, added.(entry[T])) }
func (q *queue[T]) Pop() any {
	last := (*q)[len(*q)-1]
	(*q)[len(*q)-1] = entry[T]{}
	*q = (*q)[:len(*q)-1]
	return last
}
