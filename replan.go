package lipp

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/task/replan"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// RobotState is what the crew knows of one Robot: where it is (After, At), what it has left (EnergyLeft, Reserve, TimeLeft,
// DistanceLeft), and more (Aboard, TripsDone, Landed, Out). Each field is like the flag of lipp replan.
type RobotState = replan.State

// Measurement is the result for one sample. Its fields are Site, the id of the site where it was taken,
// and Values, with one for each of the mission's fields, on the measured scale.
type Measurement = replan.Measurement

// ReplanOptions say how far a mission has come, and steer the search for the rest.
type ReplanOptions struct {
	Robots []RobotState
	// Taken counts the samples taken at each of some sites, in place of what the plan says of those.
	Taken map[string]int
	// Skip lists the sites that turn out not to be fit for sampling. The remaining mission keeps them closed.
	Skip []string
	// Measured holds the results that have come in for samples that were taken.
	Measured []Measurement
	// DropPrecision asks for the best map, although the followed plan was made for a precision.
	// Otherwise that precision still holds, unless Search has one.
	DropPrecision bool
	Search        Options
}

// Replanned is what [Replan] makes. Give its Mission, and not the first one, to [Check] or [Export] with its Plan.
type Replanned struct {
	// Mission is the mission that is left. Its Warnings say what was assumed.
	Mission *mission.Mission
	Plan    *plan.Plan
}

// Replan plans the rest of a mission that is under way. Followed is the plan that the robots were following, or nil.
// The search starts from the rest of that plan, so on schedule the new one is never worse.
// When only the search fails, the remaining mission comes back with the error.
func Replan(ctx context.Context, m *mission.Mission, followed *plan.Plan, options ReplanOptions) (result Replanned, err error) {
	began := time.Now()
	var warnings []string
	precision := 0.0
	if followed != nil {
		if followed.Survey != nil && !options.DropPrecision {
			precision = followed.Survey.Precision
		}
		if m, followed, err = rescoreOwn(ctx, m, followed); err != nil {
			return result, err
		}
		warnings = warningsOf(followed)
	}
	report := replan.Report{Robots: options.Robots, Taken: options.Taken, Skip: options.Skip, Measured: options.Measured}
	rest, onward, err := replan.Rest(m, followed, report)
	if err != nil {
		return result, err
	}
	rest.Warnings = append(warnings, rest.Warnings...)
	search := options.Search
	ownStart := search.Start == nil && !search.Method.isBaseline()
	if ownStart {
		search.Start = onward
	}
	made, err := solveRest(ctx, rest, search, precision, began)
	if ownStart && made != nil {
		// That the old plan no longer fits is the very reason for a replan.
		made.Warnings = slices.DeleteFunc(made.Warnings, func(warning string) bool { return strings.HasPrefix(warning, startPassedOver) })
	}
	return Replanned{rest, made}, err
}

// solveRest plans a remaining mission, to the old plan's precision if it had one. Robots that are out need a way home even
// when that precision can no longer be reached, so they then get the best plan that there is.
func solveRest(ctx context.Context, rest *mission.Mission, search Options, precision float64, began time.Time) (*plan.Plan, error) {
	attempt := func(precision float64) (made *plan.Plan, infeasible bool, err error) {
		options := search
		if options.Precision = precision; options.TimeLimit > 0 {
			options.TimeLimit = max(options.TimeLimit-time.Since(began), time.Nanosecond)
		}
		made, err = Solve(ctx, rest, options)
		_, infeasible = errors.AsType[*InfeasibleError](err)
		return made, infeasible, err
	}
	warn := func(text string, args ...any) { rest.Warnings = append(rest.Warnings, fmt.Sprintf(text, args...)) }
	inherits := precision > 0 && search.Precision == 0
	if inherits {
		if made, infeasible, err := attempt(precision); !infeasible {
			warn("the old plan's precision of %s still holds; --precision 0 asks for the best map instead", format.Number(precision))
			return made, err
		}
	}
	made, infeasible, err := attempt(search.Precision)
	if inherits && err == nil {
		warn("the old plan's precision of %s is now out of reach, so the new plan aims at the best map that is left", format.Number(precision))
	}
	for _, robot := range rest.Robots {
		if infeasible && robot.Reserve > 0 && robot.Reserve < robot.EnergyBudget {
			warn("%s still holds its reserve; if energy is what is short, --reserve %[1]s=0 frees it", robot.Name)
		}
	}
	return made, err
}
