// Package bound bounds the variance of problems that are too large to search, teams included.
//
// It forgets the route, and keeps only what each site's samples must use of a limit wherever they fall in one.
// docs/bounds.md says why the bounds are valid.
package bound

import (
	"context"
	"math"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
)

// The dense bound keeps a matrix over the sites in reach, and folds all targets into it.
const (
	mostDenseSites = 600
	mostDenseWork  = 2e9 // sites² × targets
)

// Run raises the store's bound, step by step, until it has settled or ctx ends. It is repeatable.
func Run(ctx context.Context, p *problem.Problem, store *incumbent.Store) {
	s := newSurvey(ctx, p)
	if s == nil {
		return
	}
	sites := float64(len(s.Sites))
	for i, least := range s.Least {
		if least > s.Most[i] {
			store.Raise(math.Inf(1))
			return
		}
	}
	switch {
	case sites == 0:
		store.Raise(store.Prior())
	case sites <= mostDenseSites && sites*sites*float64(p.Objective.Targets()*len(p.Objective)) <= mostDenseWork:
		raiseDense(ctx, s, store)
	default:
		raiseRadial(ctx, s, store)
	}
}
