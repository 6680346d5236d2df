package compile

import (
	"cmp"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Rescore returns the given plan with every figure recomputed, and with all that is wrong with it in Breaches.
// A leg that has a line is measured along it.
// Only a search could confirm the plan's status and bound. They carry over unless something speaks against them.
func Rescore(m *mission.Mission, p *problem.Problem, given *plan.Plan) *plan.Plan {
	solution, unknown := knownStops(p, given)
	shown := driversOf(p, given)
	for robot, r := range p.Robots {
		if r.Trip <= 1 && !slices.Contains(shown, robot) {
			shown = append(shown, robot)
		}
	}
	along, offGround, warnings := alongLines(m, p, given)
	rescored, _ := write(m, along, solve.Result{Solution: solution, Stopped: solve.Reason(given.Stopped)}, shown)
	rescored.Method, rescored.Baseline = given.Method, given.Baseline
	rescored.Breaches = slices.Concat(unknown, offGround, rescored.Breaches)
	rescored.Warnings = append(rescored.Warnings, warnings...)
	if !rescored.Valid() {
		rescored.Status = plan.Invalid
	}
	if len(unknown) > 0 {
		rescored.Warnings = append(rescored.Warnings, "the figures leave out what the mission does not know")
		return rescored
	}
	mismatches := excused(m, given, rescored).Mismatches(rescored)
	if mismatches != nil && madeOnResampledMap(m, p, given, rescored) {
		rescored.Warnings = append(rescored.Warnings, "the plan's energies were worked out on a smoothed copy of the elevation map; these are on the map's own cells")
		mismatches = slices.DeleteFunc(mismatches, func(b plan.Breach) bool { return b.Robot != "" })
	}
	rescored.Breaches = append(rescored.Breaches, mismatches...)
	// A plan that does not state its variance may have been edited without a trace, and so has no claim.
	if !rescored.Valid() || given.PosteriorVariance == 0 && rescored.PosteriorVariance > 0 {
		return rescored
	}
	if given.Survey != nil && given.Survey.Precision > 0 {
		// The bound of a plan for a precision holds for its own number of samples.
		rescored.Survey, rescored.LimitedBy = given.Survey, given.LimitedBy
	}
	for robot, route := range given.Routes {
		if route.Limits != nil && !covers(route.Limits, rescored.Routes[robot].Limits) || !coversSurvey(given.Survey, surveyLimits(p)) {
			rescored.Warnings = append(rescored.Warnings, "the plan was made under tighter limits than the mission has now, so its status and bound no longer hold")
			return rescored
		}
	}
	claim(rescored, given.LowerBound, given.Status == plan.Optimal)
	return rescored
}

// covers reports whether every route that fits the limits now did so before.
func covers(before, now *plan.Limits) bool {
	return now.Samples <= before.Samples && max(1, now.Trips) <= max(1, before.Trips) && problem.Within(now.Energy, before.Energy) &&
		problem.Within(limit(now.Distance), limit(before.Distance)) &&
		problem.Within(limit(now.Payload), limit(before.Payload)) &&
		problem.Within(limit(now.Time), limit(before.Time))
}

// coversSurvey is covers for the limits on all samples together.
func coversSurvey(before, now *plan.Survey) bool {
	if before == nil {
		return true
	}
	now = cmp.Or(now, &plan.Survey{})
	return (before.MaxSamples == nil || now.MaxSamples != nil && *now.MaxSamples <= *before.MaxSamples) &&
		now.MinSpacing >= before.MinSpacing &&
		!slices.ContainsFunc(before.MustSample, func(id string) bool { return !slices.Contains(now.MustSample, id) })
}
