package lipp

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/lipp-planner/lipp/internal/problem/compile"
	"github.com/lipp-planner/lipp/internal/task/replan"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// RobotState is what the crew knows of one robot. What is left empty is taken from the plan.
// Amounts are text, so that they can have units as in a mission.
type RobotState struct {
	// Robot is its name, which a mission with one robot does not need.
	Robot string
	// After is the last stop that it did as planned: a site's id, with "@2" for a second visit.
	After string
	// At is where it is: a site's id, "lon=5.74,lat=50.97" or "x=120,y=45".
	At string
	// EnergyLeft includes the Reserve. Either may be a share of the full budget, as in "40%".
	EnergyLeft, Reserve    string
	TimeLeft, DistanceLeft string
	// Aboard counts the samples that it carries.
	Aboard *int
	// TripsDone counts the trips that it has finished. After says that too, where there is a plan.
	TripsDone *int
	// Landed says that the vehicle will be armed afresh where it is. Otherwise a copter is taken to be in the air.
	Landed bool
	// Out says that it drops out of the mission.
	Out bool
}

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
	Search   Options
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
	m = compile.MissionOf(m, followed)
	var warnings []string
	if followed != nil {
		if followed, warnings, err = rescoreOwn(ctx, m, followed); err != nil {
			return result, err
		}
	}
	report := replan.Report{Taken: options.Taken, Skip: options.Skip, Measured: options.Measured}
	for _, state := range options.Robots {
		report.Robots = append(report.Robots, replan.State(state))
	}
	rest, onward, err := replan.Rest(m, followed, report)
	if err != nil {
		return result, err
	}
	rest.Warnings = append(warnings, rest.Warnings...)
	search := options.Search
	if search.TimeLimit > 0 {
		search.TimeLimit = max(search.TimeLimit-time.Since(began), time.Nanosecond)
	}
	ownStart := search.Start == nil && !search.Method.isBaseline()
	if ownStart {
		search.Start = onward
	}
	made, err := Solve(ctx, rest, search)
	if ownStart && made != nil {
		// That the old plan no longer fits is the very reason for a replan.
		made.Warnings = slices.DeleteFunc(made.Warnings, func(warning string) bool { return strings.HasPrefix(warning, startPassedOver) })
	}
	return Replanned{rest, made}, err
}

// startPassedOver begins the warning of an Options.Start that breaks a limit.
const startPassedOver = "the plan to start from was passed over"
