package lipp

import (
	"cmp"
	"context"
	"time"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/internal/task/sweep"
	"github.com/lipp-planner/lipp/mission"
)

// SweepOptions steer [Sweep].
type SweepOptions struct {
	// Quantity is the mission's key to vary: energy_budget, which is the default, or sample_mass.
	Quantity string
	// Values is a range such as "100..400Wh" or a list such as "1,2,5". A percentage is a share of the
	// mission's own value. The default is "25%..200%".
	Values string
	// Steps is the number of values in a range; 0 means 8.
	Steps int
	// Robot names the only robot to vary; when empty, all are.
	Robot string
	// Variance, if set, also asks for the least energy budget that leaves at most so much: "2.5", or "30%" of that before.
	Variance string
	// Search gives Work, Gap, Seed and Threads for each search, and TimeLimit for all together.
	Search Options
	// Progress, if set, is called before each search, with its value in words.
	Progress func(value string)
}

// The parts of what [Sweep] returns. Their fields are the JSON keys of lipp sweep.
type (
	// SweepResult is a curve. It writes itself as text, as CSV and as a plot, and its Err says if it has no answer.
	SweepResult = sweep.Result
	// SweepPoint is what is known at one value.
	SweepPoint = sweep.Point
	// SweepFigures sum up the plan at a point.
	SweepFigures = sweep.Figures
	// LeastBudget is the answer to SweepOptions.Variance.
	LeastBudget = sweep.Least
)

// Sweep plans a mission at each of several values of one limit. The searches share their plans and bounds,
// so a looser limit never shows a worse result. When ctx ends, Sweep returns what it knows so far.
func Sweep(ctx context.Context, m *mission.Mission, options SweepOptions) (*SweepResult, error) {
	search, err := options.Search.repeated()
	if err != nil {
		return nil, err
	}
	if limit := options.Search.TimeLimit; limit > 0 {
		search.Deadline = time.Now().Add(limit)
	}
	p, err := compileValid(ctx, m)
	if err != nil {
		return nil, err
	}
	axis, err := sweep.NewAxis(m, cmp.Or(options.Quantity, sweep.Budget), options.Robot)
	if err != nil {
		return nil, err
	}
	run := sweep.Options{Search: search, Progress: options.Progress}
	if run.Values, err = axis.Values(cmp.Or(options.Values, "25%..200%"), cmp.Or(options.Steps, 8)); err == nil && options.Variance != "" {
		run.Wanted, err = sweep.ParseWanted(options.Variance)
	}
	if err != nil {
		return nil, err
	}
	return sweep.Run(ctx, axis, p, run)
}

// repeated returns the options for a call that runs many searches, and gives each its own deadline.
func (o Options) repeated() (solve.Options, error) {
	if o.Method = cmp.Or(o.Method, Auto); o.Method != Auto || o.Progress != nil {
		return solve.Options{}, fault.New("", "these searches take no Method and no Progress").WithHint("leave them out of the options in Search")
	}
	return solve.Options{Work: o.Work, Gap: o.Gap, Seed: o.Seed, Threads: o.Threads}, o.validate()
}
