// Package exact proves plans optimal for one robot that carries its samples to the end.
//
// It is a branch and bound that inserts sites into a route. docs/bounds.md says why each of its rules is valid.
package exact

import (
	"container/heap"
	"context"
	"math"
	"sync"
	"sync/atomic"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
)

// MostSites is the most sites in reach that the search takes on. Its memory grows with their cube.
const MostSites = 250

// Search is the work that its workers share. They take the open node of least bound, so that the
// store's bound rises steadily, and dive from it for a while, which is cheaper.
type Search struct {
	in    *instance
	store *incumbent.Store
	gap   float64

	workerWaiting atomic.Bool // a worker waits for work
	mutex         sync.Mutex
	filled        *sync.Cond
	open          taskQueue
	diving        map[*Worker]float64 // the bound at which each busy worker began
	floor         float64             // the least bound of the nodes that were given up
	// bytes is about the memory that the queue takes. lifted and explored count the nodes of lifting dives, and of all.
	bytes            int
	lifted, explored int64
}

// task is a node that is yet to be explored.
type task struct {
	parent *storedNode
	move   move
}

// dive says how far a worker goes on from a task before it hands the rest back.
type dive struct {
	nodes    int64
	ceiling  float64 // it enters no node of a higher bound
	explored int64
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
	s := &Search{in: in, store: store, gap: gap, open: taskQueue{{parent: in.root().store()}}, diving: map[*Worker]float64{}, floor: math.Inf(1)}
	s.filled = sync.NewCond(&s.mutex)
	return s
}

// Sites returns the number of sites in reach.
func (s *Search) Sites() int { return s.in.origin }

// Finished reports whether no node is left.
func (s *Search) Finished() bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return len(s.open) == 0 && len(s.diving) == 0
}

func (s *Search) cutoff() float64 {
	return min(s.store.Cutoff(), s.store.Variance()*(1-s.gap))
}

// take returns the open task of least bound and plans the worker's dive. It waits while other workers may yet hand some back.
func (s *Search) take(w *Worker) (t task, found bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for {
		if len(s.open) > 0 && s.open[0].move.bound >= s.cutoff() {
			s.open, s.bytes = nil, 0
			s.report()
		}
		if len(s.open) > 0 {
			break
		}
		if len(s.diving) == 0 {
			return task{}, false
		}
		s.workerWaiting.Store(true)
		s.filled.Wait()
	}
	t = heap.Pop(&s.open).(task)
	s.diving[w] = t.move.bound
	s.bytes -= t.parent.bytes()
	w.dive = s.planDive(t.move.bound)
	return t, true
}

// planDive gives a share of the nodes to dives that keep to the lowest bounds, and so lift the store's.
// The others finish whole subtrees, which is cheaper. Longer dives hand back less, which limits the queue's memory.
func (s *Search) planDive(bound float64) dive {
	const usualNodes, roomyBytes, liftShare = 200, 256 << 20, 0.05
	if s.bytes > roomyBytes {
		return dive{nodes: usualNodes << min(4*s.bytes/roomyBytes, 30), ceiling: math.Inf(1)}
	}
	if cutoff := s.cutoff(); s.explored >= usualNodes && float64(s.lifted) < liftShare*float64(s.explored) && !math.IsInf(cutoff, 1) {
		return dive{nodes: usualNodes, ceiling: bound + 0.1*(cutoff-bound)}
	}
	return dive{nodes: usualNodes, ceiling: math.Inf(1)}
}

// finish ends a worker's dive, and takes what it hands back.
func (s *Search) finish(w *Worker) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, t := range w.handBack {
		heap.Push(&s.open, t)
		s.bytes += t.parent.bytes()
	}
	clear(w.handBack)
	w.handBack = w.handBack[:0]
	if s.explored += w.dive.explored; !math.IsInf(w.dive.ceiling, 1) {
		s.lifted += w.dive.explored
	}
	delete(s.diving, w)
	s.floor = min(s.floor, w.unsettled)
	s.report()
	s.workerWaiting.Store(false)
	s.filled.Broadcast()
}

// report raises the store's bound to the least of all that is open, or was ruled out only within the gap.
func (s *Search) report() {
	bound := min(s.floor, s.store.Variance()*(1-s.gap))
	if len(s.open) > 0 {
		bound = min(bound, s.open[0].move.bound)
	}
	for _, began := range s.diving {
		bound = min(bound, began)
	}
	s.store.Raise(bound)
}

type taskQueue []task

func (q taskQueue) Len() int           { return len(q) }
func (q taskQueue) Less(i, j int) bool { return q[i].move.bound < q[j].move.bound }
func (q taskQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *taskQueue) Push(entry any)    { *q = append(*q, entry.(task)) }
func (q *taskQueue) Pop() any {
	last := (*q)[len(*q)-1]
	(*q)[len(*q)-1] = task{}
	*q = (*q)[:len(*q)-1]
	return last
}
