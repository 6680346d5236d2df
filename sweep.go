package lipp

import (
	"cmp"
	"context"
	"math"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/task/sweep"
	"github.com/lipp-planner/lipp/mission"
)

// SweepOptions steer [Sweep].
type SweepOptions struct {
	// Quantity is the mission's key to vary: energy_budget, max_samples, sample_mass, max_payload, distance_budget,
	// time_budget, max_samples_per_site or min_spacing. When empty, it is the limit that holds the plan back.
	Quantity string
	// Values is a range such as "100..400Wh" or a list such as "1,2,5", and needs a Quantity. A percentage
	// is a share of the mission's own value. The default is "25%..200%".
	Values string
	// Steps is the number of values in a range; 0 means 8.
	Steps int
	// Robot names the only robot to vary; when empty, all are.
	Robot string
	// Variance, if set, also asks for the least energy budget that leaves at most so much: "2.5", or "30%" of that before.
	Variance string
	// Precision, unless it is 0, asks for the least energy budget that reaches this typical error.
	Precision float64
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
	// LeastBudget is the answer to SweepOptions.Variance or Precision.
	LeastBudget = sweep.Least
)

// Sweep plans a mission at each of several values of one limit. The searches share their plans and bounds,
// so a looser limit never shows a worse result. When ctx ends, Sweep returns what it knows so far.
func Sweep(ctx context.Context, m *mission.Mission, options SweepOptions) (*SweepResult, error) {
	search, err := options.Search.repeated()
	if err != nil {
		return nil, err
	}
	p, err := compileValid(ctx, m)
	if err != nil {
		return nil, err
	}
	run, steps := sweep.Options{Search: search, Progress: options.Progress}, cmp.Or(options.Steps, 8)
	if run.Wanted, err = options.wanted(m); err != nil {
		return nil, err
	}
	if err := sweep.CheckSteps(steps); err != nil {
		return nil, err
	}
	key := cmp.Or(options.Quantity, sweep.Budget)
	if options.Quantity == "" && run.Wanted == nil {
		if key, run.Own, err = sweep.Binding(ctx, m, p, options.Robot, search, steps+1); err != nil {
			return nil, err
		}
	}
	axis, err := sweep.NewAxis(m, key, options.Robot)
	if err != nil {
		return nil, err
	}
	if run.Values, err = axis.Values(cmp.Or(options.Values, "25%..200%"), steps); err != nil {
		return nil, err
	}
	return sweep.Run(ctx, axis, p, run)
}

// wanted checks that the options go together, and returns what the least budget is to reach, if that is asked.
func (o *SweepOptions) wanted(m *mission.Mission) (*sweep.Wanted, error) {
	switch {
	case o.Values != "" && o.Quantity == "":
		return nil, fault.New("", "the values of the sweep have no quantity").WithHint("name the key to vary, such as energy_budget")
	case o.Variance == "" && o.Precision == 0:
		return nil, nil
	case o.Variance != "" && o.Precision != 0:
		return nil, fault.New("", "a variance and a precision cannot both be asked for").WithHint("choose one")
	case cmp.Or(o.Quantity, sweep.Budget) != sweep.Budget:
		return nil, fault.New("", "a sweep of %s cannot find the least energy budget", o.Quantity).
			WithHint("a sweep varies one thing; for the fewest samples, use lipp plan --precision")
	case o.Variance != "":
		return sweep.ParseWanted(o.Variance)
	case !(o.Precision > 0) || math.IsInf(o.Precision, 1):
		return nil, badPrecision(o.Precision)
	}
	return &sweep.Wanted{Value: compile.VarianceFor(m, o.Precision), TypicalError: o.Precision}, nil
}
