package solve

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/reach"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/solve/ways"
)

// countSearch seeks the fewest samples that reach a precision. Each of its trials is a run under one limit on samples,
// which ends as soon as a solution reaches the precision or the bound shows that none does.
type countSearch struct {
	problem *problem.Problem
	options Options
	goal    float64
	ways    ways.Set
	used    int64
	// best is the solution with the fewest samples that reaches the goal or, until one does, that with the least variance.
	best Result
	// fewest is a count below which no solution reaches the goal.
	fewest int
}

// Shares of the time or work that is left.
const (
	quickTrial, longTrial = 1.0 / 12, 2.0 / 3
	// quickWork is a quick trial's work in a run without limits.
	quickWork = 2000
)

func runToPrecision(ctx context.Context, p *problem.Problem, options Options) (Result, error) {
	s := &countSearch{problem: p, options: options, goal: options.Precision * (1 + problem.Slack), best: Result{Variance: math.Inf(1)}}
	// Plans with few samples are quick to make, so the limit grows from a small one until a plan reaches the goal.
	failed := -1
	for limit, total := 16, reach.NewSurvey(p).Total; limit < total && s.hasTimeLeft(ctx) && !s.reached(); limit *= 3 {
		if s.try(ctx, limit, quickTrial); !s.reached() {
			if failed = limit; 2*s.best.Solution.Samples() < limit && s.fewest <= limit {
				break // another limit binds
			}
		}
	}
	if !s.reached() {
		whole := s.newRun(p, incumbent.New(p), 1, s.goal)
		result, err := s.finish(ctx, whole)
		switch {
		case err != nil:
			return Result{}, err
		case s.reached():
		case result.Proven || result.Bound > s.goal:
			return Result{}, &Infeasible{Reason: "no plan within the limits reaches the precision", Wanted: options.Precision, Least: result.Bound}
		default:
			result.FewestSamples = s.fewest
			return whole.tidied(result), nil
		}
	}
	for count := s.count(); failed+1 < count && s.hasTimeLeft(ctx); count = s.count() {
		limit := (failed + count) / 2
		if s.try(ctx, limit, quickTrial); s.count() > limit {
			failed = limit
		}
	}
	// Quick trials may have missed a plan, and may have proven nothing.
	for count := s.count(); s.fewest < count && s.hasTimeLeft(ctx); count = s.count() {
		if s.try(ctx, count-1, longTrial); s.count() == count {
			break
		}
	}
	return s.polish(ctx)
}

func (s *countSearch) reached() bool { return s.best.Variance <= s.goal }

func (s *countSearch) count() int { return s.best.Solution.Samples() }

func (s *countSearch) hasTimeLeft(ctx context.Context) bool {
	return ctx.Err() == nil && (s.options.Deadline.IsZero() || time.Now().Before(s.options.Deadline)) && (s.options.Work == 0 || s.used < s.options.Work)
}

// newRun returns a run that may take a share of what is left, and starts from the best solution if that is valid for it.
func (s *countSearch) newRun(p *problem.Problem, store *incumbent.Store, share, goal float64) *run {
	options := s.options
	if options.Starts = append([]problem.Solution{s.best.Solution}, options.Starts...); goal > 0 {
		options.Gap = 0
	}
	switch {
	case options.Work > 0:
		options.Work = max(1, int64(share*float64(options.Work-s.used)))
	case !options.Deadline.IsZero():
		options.Deadline = time.Now().Add(time.Duration(share * float64(time.Until(options.Deadline))))
	case share == quickTrial:
		options.Work = quickWork
	}
	return &run{problem: p, options: options, store: store, goal: goal, ways: s.ways}
}

func (s *countSearch) finish(ctx context.Context, r *run) (Result, error) {
	result, err := r.solve(ctx)
	s.ways, s.used = r.ways, s.used+r.used
	if err == nil && (result.Variance <= s.goal || result.Variance < s.best.Variance) {
		s.best = result
	}
	return result, err
}

func (s *countSearch) limitedTo(samples int) *problem.Problem {
	limited := *s.problem
	limited.MaxSamples = &samples
	return &limited
}

// try looks for a solution that reaches the goal with at most so many samples.
func (s *countSearch) try(ctx context.Context, limit int, share float64) {
	p := s.limitedTo(limit)
	result, err := s.finish(ctx, s.newRun(p, incumbent.NewBelow(p, s.goal), share, s.goal))
	if _, infeasible := errors.AsType[*Infeasible](err); infeasible || result.Proven && result.Variance > s.goal {
		s.fewest = max(s.fewest, limit+1)
	}
}

// polish spends what is left on the least variance with as many samples as the best solution has.
func (s *countSearch) polish(ctx context.Context) (Result, error) {
	p := s.limitedTo(s.count())
	last := s.newRun(p, incumbent.New(p), 1, 0)
	last.store.Raise(s.best.Bound) // its trial allowed at least as many samples
	result, err := last.solve(ctx)
	if err != nil {
		return Result{}, err
	}
	result = last.tidied(result)
	if result.FewestSamples = s.fewest; result.Proven && s.fewest < result.Solution.Samples() {
		result.Proven, result.Stopped = false, last.limitReached(ctx)
	}
	return result, nil
}
