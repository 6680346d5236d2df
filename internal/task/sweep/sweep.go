// Package sweep plans a mission over a range of values of one limit,
// and finds the least energy budget that reaches a wanted variance.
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

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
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
	// Own, if set, is a search that was already made for the mission as it is.
	Own *solve.Result
	// Progress, if set, is called before each search, with its value in words.
	Progress func(value string)
}

// Unknown means that the searches found neither a plan nor a proof that none exists.
const Unknown plan.Status = "unknown"

// Result is a curve, in rising order of its values.
type Result struct {
	// Quantity is the mission's key that is varied. Binding is set when it was chosen because it holds the plan back.
	Quantity string `json:"quantity"`
	Binding  bool   `json:"binding,omitempty"`
	// Robot is empty when the whole team is varied.
	Robot string `json:"robot,omitempty"`
	// Unit is that of each Value: "Wh", "kg", "m", "s", "%", or empty for a count and the mission's plain numbers.
	Unit          string  `json:"unit,omitempty"`
	PriorVariance float64 `json:"prior_variance"`
	Points        []Point `json:"points"`
	Least         *Least  `json:"least_budget,omitempty"`
	// Warnings are those that planning the mission gives.
	Warnings []string `json:"warnings,omitempty"`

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
	TypicalError float64 `json:"typical_error"`
	// LimitedBy is the key of the limit that holds this plan back.
	LimitedBy         string  `json:"limited_by,omitempty"`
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
	axis     *Axis
	problem  *problem.Problem
	options  Options
	trials   []trial
	warnings []string
}

// Binding plans the mission as it is, with a share of the time that so many searches have. It returns the key of the
// limit that holds that plan back, or else that of the energy budget. With robot set, only a robot's limit will do.
func Binding(ctx context.Context, m *mission.Mission, p *problem.Problem, robot string, search solve.Options, searches int) (key string, own *solve.Result, err error) {
	if _, err := NewAxis(m, Budget, robot); err != nil {
		return "", nil, err
	}
	result, err := solve.Run(ctx, p, withTimeShare(search, searches))
	if _, impossible := errors.AsType[*solve.Infeasible](err); impossible || errors.Is(err, solve.ErrNoPlan) {
		return Budget, nil, nil
	} else if err != nil {
		return "", nil, err
	}
	made, _ := compile.Plan(m, p, result)
	if axis, unfit := NewAxis(m, made.LimitedBy, robot); unfit == nil && axis.own() > 0 && !math.IsInf(axis.own(), 1) {
		return made.LimitedBy, &result, nil
	}
	return Budget, &result, nil
}

// withTimeShare brings the deadline forward to one search's share of the time that so many have left.
func withTimeShare(search solve.Options, searches int) solve.Options {
	if !search.Deadline.IsZero() {
		search.Deadline = time.Now().Add(time.Until(search.Deadline) / time.Duration(searches))
	}
	return search
}

// Run sweeps p, the problem of the axis's mission. When ctx ends, it returns what it knows so far.
func Run(ctx context.Context, axis *Axis, p *problem.Problem, options Options) (*Result, error) {
	s := &sweeper{axis: axis, problem: p, options: options, warnings: compile.Unreachable(p)}
	result := &Result{Quantity: axis.key, Unit: axis.dataUnit().Name, PriorVariance: p.Objective.Prior(), Warnings: s.warnings, axis: axis}
	if axis.robot != wholeTeam && !axis.ofMission {
		result.Robot = axis.mission.Robots[axis.robot].Name
	}
	if own := options.Own; own != nil {
		made, _ := compile.Plan(axis.mission, p, *own)
		s.trials, result.Binding = []trial{{value: axis.own(), Result: *own}}, made.LimitedBy == axis.key
	}
	order := slices.Clone(options.Values)
	if axis.tightens {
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
		result.Least.WantedError = options.Wanted.TypicalError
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
	_, p, impossible := s.axis.vary(s.problem, value)
	if impossible != nil {
		s.trials = append(s.trials, trial{value, solve.Result{Bound: math.Inf(1)}, impossible.Error()})
		return nil
	}
	if s.options.Progress != nil {
		s.options.Progress(s.axis.text(value))
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	search := withTimeShare(s.options.Search, searches)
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
	_, p, impossible := s.axis.vary(s.problem, value)
	best, provenAt := trial{value: value, Result: solve.Result{Variance: math.Inf(1)}}, math.Inf(-1)
	for _, t := range s.trials {
		if impossible == nil && t.Solution != nil && t.Variance < best.Variance && p.Trace(t.Solution).Valid() {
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
	known, point := s.known(value), Point{Value: s.axis.datum(value), Status: Unknown}
	if known.Solution == nil {
		if math.IsInf(known.Bound, 1) {
			point.Status, point.Reason = plan.Infeasible, known.reason
		}
		return point
	}
	m, p, _ := s.axis.vary(s.problem, value) // a solution fits there
	made, _ := compile.Plan(m, p, known.Result)
	made.Method, made.Warnings = string(solve.Auto), append(made.Warnings, s.warnings...)
	point.Status = made.Status
	point.Figures = &Figures{
		TypicalError: made.TypicalError, LimitedBy: made.LimitedBy,
		PosteriorVariance: made.PosteriorVariance, LowerBound: made.LowerBound, Gap: made.Gap, Plan: made,
	}
	point.Samples, point.Sites = readable.Samples(made)
	for _, route := range made.Routes {
		if route.Energy > 0 {
			point.BudgetUsed = max(point.BudgetUsed, min(1, route.Energy/route.Limits.Energy))
		}
	}
	return point
}
