// Package tree keeps the open nodes of a branch and bound that several workers share.
//
// A worker takes the open node of least bound, dives depth first from it for a while, and hands back what it has not
// explored. Beside this search for a proof run searches under lower cutoffs, which lift the bound far sooner.
package tree

import (
	"context"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lipp-planner/lipp/internal/base/heap"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
)

// Tree holds the open nodes, each as a task of type T from which a worker can make it.
type Tree[T any] struct {
	store *incumbent.Store
	gap   float64
	root  T

	workerWaiting atomic.Bool
	mutex         sync.Mutex
	filled        *sync.Cond
	// proof is the search under the incumbent's cutoff, and lift the present one under a lower level, or nil.
	proof, lift *pass[T]
	deepening   deepening
}

// pass is one search from the root. It drops the nodes whose bound reaches its level.
type pass[T any] struct {
	level     float64
	open      heap.Min[entry[T]]     // by bound
	diving    map[*Worker[T]]float64 // the bound at which each busy worker began
	undecided float64                // the least bound of the nodes that were given up
	bytes     int                    // about the memory that the queue takes
	explored  int64
}

type entry[T any] struct {
	task  T
	bytes int
}

// New returns a tree that reports its bound to store, and rules out whatever cannot beat the store's plan by more than the share gap.
// nodeTime is a rough guess at what one node takes.
func New[T any](store *incumbent.Store, gap float64, root T, nodeTime time.Duration) *Tree[T] {
	const patience = 30 * time.Second
	t := &Tree[T]{store: store, gap: gap, root: root, deepening: deepening{inSight: float64(patience / nodeTime)}}
	t.filled, t.proof = sync.NewCond(&t.mutex), t.newPass(math.Inf(1))
	return t
}

func (t *Tree[T]) newPass(level float64) *pass[T] {
	return &pass[T]{level: level, open: heap.Min[entry[T]]{{Item: entry[T]{task: t.root}}}, diving: map[*Worker[T]]float64{}, undecided: math.Inf(1)}
}

func (p *pass[T]) finished() bool { return len(p.open) == 0 && len(p.diving) == 0 }

// Finished reports whether no node is left.
func (t *Tree[T]) Finished() bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.proof.finished()
}

func (t *Tree[T]) cutoff() float64 { return min(t.store.Cutoff(), t.store.Variance()*(1-t.gap)) }

// Worker is one goroutine's side of a Tree.
type Worker[T any] struct {
	tree *Tree[T]
	// The present dive belongs to pass, and may explore so many nodes.
	pass            *pass[T]
	nodes, explored int64
	undecided       float64
	handedBack      []heap.Entry[entry[T]]
}

// Worker returns a new worker.
func (t *Tree[T]) Worker() *Worker[T] { return &Worker[T]{tree: t} }

// Run explores so many nodes, or fewer if ctx or the tree ends, and returns how many.
// dive explores a task's node, and those below it that Enter allows.
func (w *Worker[T]) Run(ctx context.Context, nodes int64, dive func(task T)) (explored int64) {
	for explored < nodes && ctx.Err() == nil {
		task, found := w.take()
		if !found {
			break
		}
		w.nodes, w.explored, w.undecided = min(w.nodes, nodes-explored), 1, math.Inf(1)
		dive(task)
		explored += w.explored
		w.finish()
	}
	return explored
}

// Cutoff returns the bound at which the present dive drops a node.
func (w *Worker[T]) Cutoff() float64 { return min(w.tree.cutoff(), w.pass.level) }

// Enter reports whether the dive goes on into a child. If not, the child must be handed back.
func (w *Worker[T]) Enter(ctx context.Context) bool {
	if w.explored >= w.nodes || w.tree.workerWaiting.Load() || ctx.Err() != nil {
		return false
	}
	w.explored++
	return true
}

// HandBack leaves a node, whose task takes about so much memory, for a later dive.
func (w *Worker[T]) HandBack(task T, bound float64, bytes int) {
	w.handedBack = append(w.handedBack, heap.Entry[entry[T]]{Key: bound, Item: entry[T]{task, bytes}})
}

// GiveUp records that a node of the given bound was dropped undecided. The search then proves nothing above that bound.
func (w *Worker[T]) GiveUp(bound float64) { w.undecided = min(w.undecided, bound) }

// take returns an open task of least bound. It waits while other workers may yet hand some back.
func (w *Worker[T]) take() (task T, found bool) {
	t := w.tree
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for {
		if w.pass = t.choosePass(); len(w.pass.open) > 0 {
			break
		}
		if t.proof.finished() {
			return task, false
		}
		t.workerWaiting.Store(true)
		t.filled.Wait()
	}
	bound, first := w.pass.open.Pop()
	w.pass.diving[w] = bound
	w.pass.bytes -= first.bytes
	// Longer dives hand back less, which limits the queue's memory.
	const usualNodes, roomyBytes = 200, 128 << 20
	if w.nodes = usualNodes; w.pass.bytes > roomyBytes {
		w.nodes <<= min(4*w.pass.bytes/roomyBytes, 30)
	}
	return first.task, true
}

// choosePass returns the pass whose turn it is. Unless the proof is finished, it has an open node or a worker in it.
func (t *Tree[T]) choosePass() *pass[T] {
	cutoff := t.cutoff()
	t.dropBeaten(t.proof, cutoff)
	if t.lift != nil {
		if t.dropBeaten(t.lift, cutoff); t.lift.finished() {
			t.deepening.finished(t.lift.level, t.lift.explored, t.lift.undecided < t.lift.level)
			t.lift = nil
		} else if t.lift.level >= cutoff || t.deepening.overshot(t.lift.explored) {
			t.lift = nil
		}
	}
	bound := t.store.Bound()
	if t.proof.finished() || !t.deepening.hasTurn(t.proof.explored, bound, cutoff) {
		return t.proof
	}
	if t.lift == nil {
		t.lift = t.newPass(t.deepening.nextLevel(bound, cutoff))
	}
	return t.lift
}

func (t *Tree[T]) dropBeaten(p *pass[T], cutoff float64) {
	if len(p.open) > 0 && p.open[0].Key >= min(cutoff, p.level) {
		p.open, p.bytes = nil, 0
		t.report(p)
	}
}

// finish ends a dive, and queues what it hands back.
func (w *Worker[T]) finish() {
	t, p := w.tree, w.pass
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for _, open := range w.handedBack {
		p.open.Push(open.Key, open.Item)
		p.bytes += open.Item.bytes
	}
	clear(w.handedBack)
	w.handedBack = w.handedBack[:0]
	if p.explored += w.explored; p != t.proof {
		t.deepening.explored += w.explored
	}
	delete(p.diving, w)
	p.undecided = min(p.undecided, w.undecided)
	t.report(p)
	t.workerWaiting.Store(false)
	t.filled.Broadcast()
}

// report raises the store's bound to the least of all that a pass has open, or has ruled out only by its level or the gap.
func (t *Tree[T]) report(p *pass[T]) {
	bound := min(p.level, p.undecided, t.store.Variance()*(1-t.gap))
	if len(p.open) > 0 {
		bound = min(bound, p.open[0].Key)
	}
	for _, began := range p.diving {
		bound = min(bound, began)
	}
	t.store.Raise(bound)
}
