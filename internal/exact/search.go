// Package exact proves plans optimal for one robot that carries its samples to the end.
//
// It is a branch and bound that inserts sites into a route. docs/bounds.md says why each of its rules is valid.
package exact

import (
	"container/heap"
	"math"
	"sync"
	"sync/atomic"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/search"
)

// MostSites is the most sites in reach that the search takes on. Its memory grows with their cube.
const MostSites = 250

// Search is the work that its workers share. They take the open node of least bound, so that the
// board's bound rises steadily, and dive from it for a while, which is cheaper.
type Search struct {
	in    *instance
	board *search.Board
	gap   float64

	hungry atomic.Bool // a worker waits for work
	mutex  sync.Mutex
	filled *sync.Cond
	open   taskQueue
	diving map[*Worker]float64 // the bound at which each busy worker began
	floor  float64             // the least bound of the nodes that were given up
	Forced float64
}

// task is a node that is yet to be explored.
type task struct {
	parent *node
	move   move
}

// New prepares a search that offers its plans and bounds to board, and rules out whatever cannot beat
// the board's plan by more than the share gap. It returns nil if the problem is not of its kind or is too large.
func New(p *problem.Problem, board *search.Board, gap float64) *Search {
	if len(p.Robots) != 1 || !p.Carrying() {
		return nil
	}
	in := newInstance(p, MostSites)
	if in == nil {
		return nil
	}
	s := &Search{in: in, board: board, gap: gap, open: taskQueue{{parent: in.root()}}, diving: map[*Worker]float64{}, floor: math.Inf(1), Forced: math.Inf(1)}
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
	return min(s.board.Cutoff(), s.board.Variance()*(1-s.gap), s.Forced)
}

// take returns the open task of least bound and the nodes to spend on it. It waits while other workers may yet hand some back.
func (s *Search) take(w *Worker) (t task, allowance int64, found bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for {
		if len(s.open) > 0 && s.open[0].move.bound >= s.cutoff() {
			s.open = nil
			s.report()
		}
		if len(s.open) > 0 {
			break
		}
		if len(s.diving) == 0 {
			return task{}, 0, false
		}
		s.hungry.Store(true)
		s.filled.Wait()
	}
	t = heap.Pop(&s.open).(task)
	s.diving[w] = t.move.bound
	// Longer dives hand back less, which bounds the queue's memory.
	return t, int64(knob("DIVE", 200)) << min(len(s.open)/20_000, 30), true
}

// finish ends a worker's dive, and takes what it hands back.
func (s *Search) finish(w *Worker) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, t := range w.handBack {
		heap.Push(&s.open, t)
	}
	delete(s.diving, w)
	s.floor = min(s.floor, w.unsettled)
	s.report()
	s.hungry.Store(false)
	s.filled.Broadcast()
}

// report raises the board's bound to the least of all that is open, or was ruled out only within the gap.
func (s *Search) report() {
	bound := min(s.floor, s.board.Variance()*(1-s.gap))
	if len(s.open) > 0 {
		bound = min(bound, s.open[0].move.bound)
	}
	for _, began := range s.diving {
		bound = min(bound, began)
	}
	s.board.Raise(bound)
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
