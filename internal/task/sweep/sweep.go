// Package sweep plans a mission over a range of energy budgets or sample masses,
// and finds the least budget that reaches a wanted variance.
//
// All searches share what they learn. A plan that fits at one value fits at every looser one, and a bound
// that holds at one value holds at every tighter one. So the curve never goes the wrong way.
package sweep

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/compile"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/plan"
)

// Options say what to sweep.
type Options struct {
	// Values must be in rising order.
	Values []float64
	// Wanted, if set, asks for the least budget that leaves at most this variance.
	Wanted *Wanted
	// Search steers each search. Its Deadline is that of the whole sweep.
	Search solve.Options
	// Progress, if set, is called before each search, with its value in words.
	Progress func(value string)
}

// Unknown means that the searches found neither a plan nor a proof that none exists.
const Unknown plan.Status = "unknown"

// Result is a curve, in rising order of its values.
type Result struct {
	Quantity string `json:"quantity"`
	// Robot is empty when the whole team is varied.
	Robot string `json:"robot,omitempty"`
	// Unit is that of each Value: "Wh", "kg", "%", or empty for the mission's plain numbers.
	Unit          string  `json:"unit,omitempty"`
	PriorVariance float64 `json:"prior_variance"`
	Points        []Point `json:"points"`
	Least         *Least  `json:"least_budget,omitempty"`

	axis *Axis
}

// Point is what is known at one value. Figures is nil without a plan.
type Point struct {
	Value  float64     `json:"value"`
	Status plan.Status `json:"status"`
	// Reason says why no plan exists.
	Reason string `json:"reason,omitempty"`
	*Figures
}

// Figures sum up a Point's plan.
type Figures struct {
	PosteriorVariance float64 `json:"posterior_variance"`
	LowerBound        float64 `json:"lower_bound"`
	Gap               float64 `json:"gap"`
	Samples           int     `json:"samples"`
	Sites             int     `json:"sites"`
	// BudgetUsed is the largest share of its usable energy that a robot spends.
	BudgetUsed float64    `json:"budget_used"`
	Plan       *plan.Plan `json:"plan"`
}

// trial is one search. Its Solution is nil if it found none, and its Bound is +Inf if none exists.
type trial struct {
	value float64
	solve.Result
	reason string
}

type sweeper struct {
	axis    *Axis
	problem *problem.Problem
	options Options
	trials  []trial
}

// Run sweeps p, the problem of the axis's mission. When ctx ends, it returns what it knows so far.
func Run(ctx context.Context, axis *Axis, p *problem.Problem, options Options) (*Result, error) {
	s := &sweeper{axis: axis, problem: p, options: options}
	result := &Result{Quantity: axis.quantity, Unit: axis.unit().Name, PriorVariance: p.Objective.Prior(), axis: axis}
	if axis.robot != wholeTeam {
		result.Robot = p.Robots[axis.robot].Name
	}
	order := slices.Clone(options.Values)
	if axis.quantity == Mass {
		slices.Reverse(order)
	}
	for i, value := range order {
		searches := len(order) - i
		if options.Wanted != nil {
			searches += len(order)
		}
		if err := s.try(ctx, value, searches, nil); err != nil {
			return nil, err
		}
	}
	if options.Wanted != nil {
		var err error
		if result.Least, err = s.least(ctx, options.Wanted.variance(result.PriorVariance)); err != nil {
			return nil, err
		}
	}
	for _, value := range options.Values {
		result.Points = append(result.Points, s.point(value))
	}
	return result, nil
}

// try searches at a value, with its share of the time that so many searches have left.
// It stops early once settled, if given, holds.
func (s *sweeper) try(ctx context.Context, value float64, searches int, settled func(solve.Result) bool) error {
	if ctx.Err() != nil && len(s.trials) > 0 {
		return nil
	}
	_, p := s.axis.vary(s.problem, value)
	if slices.ContainsFunc(p.Robots, func(r problem.Robot) bool { return r.Energy < 0 }) {
		s.trials = append(s.trials, trial{value, solve.Result{Bound: math.Inf(1)}, "the budget is less than the reserve"})
		return nil
	}
	if s.options.Progress != nil {
		s.options.Progress(s.axis.text(value))
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	search := s.options.Search
	if !search.Deadline.IsZero() {
		search.Deadline = time.Now().Add(time.Until(search.Deadline) / time.Duration(searches))
	}
	if known := s.known(value); known.Solution != nil {
		search.Starts = []problem.Solution{known.Solution}
	}
	// Progress comes by the clock, so a run that is to be repeatable cannot stop on it.
	if settled != nil && search.Work == 0 {
		search.Progress = func(now solve.Result) {
			if settled(now) {
				cancel()
			}
		}
	}
	result, err := solve.Run(ctx, p, search)
	if impossible, ok := errors.AsType[*solve.Infeasible](err); ok {
		s.trials = append(s.trials, trial{value, solve.Result{Bound: math.Inf(1)}, impossible.Reason})
		return nil
	} else if err != nil && !errors.Is(err, solve.ErrNoPlan) {
		return err
	}
	s.trials = append(s.trials, trial{value: value, Result: result})
	return nil
}

// known returns the best solution and the best bound that all trials so far give at a value.
func (s *sweeper) known(value float64) trial {
	_, p := s.axis.vary(s.problem, value)
	best, provenAt := trial{value: value, Result: solve.Result{Variance: math.Inf(1)}}, math.Inf(-1)
	for _, t := range s.trials {
		if t.Solution != nil && t.Variance < best.Variance && p.Trace(t.Solution).Valid() {
			best.Solution, best.Variance = t.Solution, t.Variance
		}
		if t.value == value {
			best.Stopped, best.reason = t.Stopped, t.reason
		}
		if s.axis.looser(t.value, value) {
			best.Bound = max(best.Bound, t.Bound)
			if t.Proven && t.Solution != nil {
				provenAt = max(provenAt, t.Variance)
			}
		}
	}
	if best.Proven = best.Variance <= provenAt; best.Proven {
		best.Stopped = solve.ByProof
	}
	return best
}

func (s *sweeper) point(value float64) Point {
	known, point := s.known(value), Point{Value: s.axis.shown(value), Status: Unknown}
	if known.Solution == nil {
		if math.IsInf(known.Bound, 1) {
			point.Status, point.Reason = plan.Infeasible, known.reason
		}
		return point
	}
	m, p := s.axis.vary(s.problem, value)
	made, _ := compile.Plan(m, p, known.Result)
	made.Method = string(solve.Auto)
	point.Status = made.Status
	point.Figures = &Figures{PosteriorVariance: made.PosteriorVariance, LowerBound: made.LowerBound, Gap: made.Gap, Plan: made}
	for _, samples := range known.Solution.Counts(p.Sites()) {
		point.Samples, point.Sites = point.Samples+samples, point.Sites+min(samples, 1)
	}
	for i, route := range made.Routes {
		if route.Energy > 0 {
			point.BudgetUsed = max(point.BudgetUsed, min(1, route.Energy/p.Robots[i].Energy))
		}
	}
	return point
}
