// Package incumbent holds what the searches share while they run: the best plan and the best bound.
package incumbent

import (
	"math"
	"sync"
	"sync/atomic"

	"github.com/lipp-planner/lipp/internal/problem"
)

// Store keeps the best solution and the highest lower bound that any search has found.
// It is safe for concurrent use.
type Store struct {
	problem  *problem.Problem
	prior    float64
	variance atomic.Uint64 // read at every node, so it takes no lock

	mutex    sync.Mutex
	solution problem.Solution
	bound    float64
}

// New returns a store without a solution.
func New(p *problem.Problem) *Store {
	store := &Store{problem: p, prior: p.Objective.Prior()}
	store.variance.Store(math.Float64bits(math.Inf(1)))
	return store
}

// Prior returns the variance before any sample.
func (s *Store) Prior() float64 { return s.prior }

// Variance returns the best solution's variance, or +Inf without one.
func (s *Store) Variance() float64 { return math.Float64frombits(s.variance.Load()) }

// Offer rescores a solution with the evaluator, and keeps a copy if it is valid and the best so far.
// The rescoring costs O(stops² × targets), so searches offer only what they believe to be better.
func (s *Store) Offer(solution problem.Solution) (kept bool) {
	evaluation := s.problem.Evaluate(solution)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if kept = evaluation.Valid() && evaluation.Variance < s.Variance(); kept {
		s.solution = solution.Clone()
		s.variance.Store(math.Float64bits(evaluation.Variance))
	}
	return kept
}

// Best returns the best solution, which must not be changed, and its variance. The solution is nil without one.
func (s *Store) Best() (problem.Solution, float64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.solution, s.Variance()
}

// Raise records that no solution better than the best one has a variance below bound.
// A search that has ruled out everything else passes +Inf.
func (s *Store) Raise(bound float64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if bound > s.bound {
		s.bound = bound
	}
}

// Bound returns a variance that no solution goes below. It is +Inf when none exists.
func (s *Store) Bound() float64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return min(s.bound, s.Variance())
}

// Cutoff returns the variance that a solution must go below to count as better.
// The margin is rounding: 1e-9 of the best variance plus 1e-11 of the prior.
func (s *Store) Cutoff() float64 { return s.Variance()*(1-1e-9) - 1e-11*s.prior }

// Proven reports whether the best solution is optimal or, without one, that none exists.
func (s *Store) Proven() bool { return s.Bound() >= s.Cutoff() }
