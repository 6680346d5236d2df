// Package incumbent holds what the searches share while they run: the best plan and the best bound.
package incumbent

import (
	"cmp"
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
	ceiling  float64
	variance atomic.Uint64 // read at every node, so it takes no lock

	mutex    sync.Mutex
	solution problem.Solution
	energy   float64
	lowest   float64 // the least variance on offer so far, which may be a rounding below the solution's
	bound    float64
}

// New returns a store without a solution.
func New(p *problem.Problem) *Store { return NewBelow(p, math.Inf(1)) }

// NewBelow returns a store for searches that only need to tell whether a solution has a variance below ceiling.
// Its bound goes no higher, and it counts as proven once the bound is there.
func NewBelow(p *problem.Problem, ceiling float64) *Store {
	store := &Store{problem: p, prior: p.Objective.Prior(), ceiling: ceiling, lowest: math.Inf(1)}
	store.variance.Store(math.Float64bits(math.Inf(1)))
	return store
}

// Prior returns the variance before any sample.
func (s *Store) Prior() float64 { return s.prior }

// Variance returns the best solution's variance, or +Inf without one.
func (s *Store) Variance() float64 { return math.Float64frombits(s.variance.Load()) }

// Offer rescores a solution with the evaluator, and keeps a copy if it is valid and the best so far.
// Of two whose variances differ only by rounding, the better one needs less energy.
// The rescoring costs O(stops² × targets), so searches offer only what they believe to be better.
func (s *Store) Offer(solution problem.Solution) (kept bool) {
	evaluation := s.problem.Evaluate(solution)
	if !evaluation.Valid() {
		return false
	}
	variance, energy := evaluation.Variance, 0.0
	for i, route := range solution {
		if robot := &s.problem.Robots[i]; !route.Idle() {
			energy += robot.Account.Energy(evaluation.Final(i).Energy) * cmp.Or(robot.Joules, 1)
		}
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	// A tie is measured from the lowest variance, so that a run of ties cannot drift upwards.
	s.lowest = min(s.lowest, variance)
	tie := s.lowest + s.rounding(s.lowest)/10
	if kept = variance <= tie && (s.Variance() > tie || energy < s.energy); kept {
		s.solution, s.energy = solution.Clone(), energy
		s.variance.Store(math.Float64bits(variance))
	}
	return kept
}

// rounding returns the difference below which two variances count as equal in a proof.
func (s *Store) rounding(variance float64) float64 { return 1e-9*variance + 1e-11*s.prior }

// Best returns the best solution, which must not be changed, and its variance. The solution is nil without one.
func (s *Store) Best() (problem.Solution, float64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.solution, s.Variance()
}

// Raise records that no solution below the cutoff has a variance below bound.
// A search that has ruled out everything else passes +Inf.
func (s *Store) Raise(bound float64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if bound > s.bound {
		s.bound = min(bound, s.ceiling)
	}
}

// Bound returns a variance that no solution goes below. It is +Inf when none exists.
func (s *Store) Bound() float64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return min(s.bound, s.Variance())
}

// Cutoff returns the variance that a solution must go below to count as better.
func (s *Store) Cutoff() float64 {
	if variance := s.Variance(); !math.IsInf(variance, 1) {
		return min(s.ceiling, variance-s.rounding(variance))
	}
	return s.ceiling
}

// Proven reports whether no solution is below the cutoff: the best one is optimal or, without one, none exists.
func (s *Store) Proven() bool { return s.Bound() >= s.Cutoff() }
