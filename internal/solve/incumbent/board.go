// Package incumbent holds what the searches share while they run: the best plan and the best bound.
package incumbent

import (
	"math"
	"sync"
	"sync/atomic"

	"github.com/lipp-planner/lipp/internal/problem"
)

// Board keeps the best solution and the highest lower bound that any search has found.
// It is safe for concurrent use.
type Board struct {
	problem  *problem.Problem
	prior    float64
	variance atomic.Uint64 // read at every node, so it takes no lock

	mutex    sync.Mutex
	solution problem.Solution
	bound    float64
}

// NewBoard returns a board without a solution.
func NewBoard(p *problem.Problem) *Board {
	board := &Board{problem: p, prior: p.Objective.Prior()}
	board.variance.Store(math.Float64bits(math.Inf(1)))
	return board
}

// Prior returns the variance before any sample.
func (b *Board) Prior() float64 { return b.prior }

// Variance returns the best solution's variance, or +Inf without one.
func (b *Board) Variance() float64 { return math.Float64frombits(b.variance.Load()) }

// Offer rescores a solution with the evaluator, and keeps a copy if it is valid and the best so far.
// The rescoring costs O(stops² × targets), so searches offer only what they believe to be better.
func (b *Board) Offer(solution problem.Solution) (kept bool) {
	evaluation := b.problem.Evaluate(solution)
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if kept = evaluation.Valid() && evaluation.Variance < b.Variance(); kept {
		b.solution = solution.Clone()
		b.variance.Store(math.Float64bits(evaluation.Variance))
	}
	return kept
}

// Best returns the best solution, which must not be changed, and its variance. The solution is nil without one.
func (b *Board) Best() (problem.Solution, float64) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.solution, b.Variance()
}

// Raise records that no solution better than the best one has a variance below bound.
// A search that has ruled out everything else passes +Inf.
func (b *Board) Raise(bound float64) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if bound > b.bound {
		b.bound = bound
	}
}

// Bound returns a variance that no solution goes below. It is +Inf when none exists.
func (b *Board) Bound() float64 {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return min(b.bound, b.Variance())
}

// Cutoff returns the variance that a solution must go below to count as better.
// The margin is rounding: 1e-9 of the best variance plus 1e-11 of the prior.
func (b *Board) Cutoff() float64 { return b.Variance()*(1-1e-9) - 1e-11*b.prior }

// Proven reports whether the best solution is optimal or, without one, that none exists.
func (b *Board) Proven() bool { return b.Bound() >= b.Cutoff() }
