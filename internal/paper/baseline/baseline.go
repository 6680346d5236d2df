// Package baseline holds the two planners that the paper compares with, C-IPP and greedy.
// Both plan within a distance and ignore the load, so their plans may break the energy budget.
package baseline

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
)

// Options say which form of a baseline to run.
type Options struct {
	// Samples is what it takes at each of its sites; 0 means the most that the robot may.
	Samples int
	// Distance is its distance budget; 0 means that of [DistanceBudget].
	Distance float64
	// WithinBudget holds it to the robot's energy budget and payload as well.
	WithinBudget bool
}

// Result is a baseline's plan. Its Bound and Proven speak of the real problem, whose limits the plan may break.
type Result struct {
	solve.Result
	// Distance is the distance budget that the baseline was given.
	Distance float64
	// Complete reports that no limit on time or work cut the baseline short. For C-IPP it is a proof on its own terms.
	Complete bool
}

// ErrNoRoute means that the baseline has no plan, although the mission may have one.
var ErrNoRoute = errors.New("the baseline has no plan")

// DistanceBudget returns the distance that the baselines get, and where it comes from.
// Without a budget of its own that is what a planner that ignores the samples' mass believes the energy to allow.
func DistanceBudget(p *problem.Problem) (distance float64, source string) {
	robot := &p.Robots[0]
	if !math.IsInf(robot.Distance, 1) {
		return robot.Distance, "the mission's distance_budget"
	}
	return unladenRange(robot), "as far as the energy budget carries the robot without new samples"
}

func unladenRange(robot *problem.Robot) float64 {
	if mass := robot.Mass + robot.StartLoad(); mass > 0 {
		return robot.Energy / mass
	}
	return math.Inf(1)
}

// Check reports what keeps a baseline from running on p with these options.
func (o Options) Check(p *problem.Problem) error {
	_, err := o.complete(p)
	return err
}

// complete checks the options against p, and fills in their defaults.
func (o Options) complete(p *problem.Problem) (Options, error) {
	if err := p.RequireOneCarrier("a baseline"); err != nil {
		return o, err
	}
	if rule := p.SurveyLimit(); rule != "" {
		return o, fault.New("", "a baseline cannot keep to %s", rule).WithHint("leave the key out, or use lipp plan with --method auto")
	}
	most := p.Robots[0].MaxSamples
	if o.Samples < 0 || o.Samples > most {
		return o, fault.New("", "a baseline cannot take %d samples a site", o.Samples).WithHint("choose 1 to %d, the robot's max_samples_per_site", most)
	}
	if o.Distance < 0 || math.IsNaN(o.Distance) || math.IsInf(o.Distance, 0) {
		return o, fault.New("", "%g is no distance budget", o.Distance).WithHint("give a number above 0")
	}
	if o.Samples == 0 {
		o.Samples = most
	}
	if o.Distance == 0 {
		o.Distance, _ = DistanceBudget(p)
	}
	return o, nil
}

// coversAllPlans reports whether no valid plan of p is longer than distance.
func coversAllPlans(p *problem.Problem, distance float64) bool {
	robot := &p.Robots[0]
	return distance >= min(robot.Distance, unladenRange(robot))
}

// checkReach returns an error when the cheapest way to the end is longer than distance.
func checkReach(p *problem.Problem, cheapest, distance float64) error {
	if math.IsInf(cheapest, 1) {
		return &solve.Infeasible{Reason: "no way leads from the start to the end"}
	}
	if problem.Within(cheapest, distance) {
		return nil
	}
	reason := fmt.Sprintf("the shortest way to the end is %.6g, and the budget allows a distance of %.6g", cheapest, distance)
	if coversAllPlans(p, distance) {
		return &solve.Infeasible{Reason: reason}
	}
	return fmt.Errorf("%w: %s", ErrNoRoute, reason)
}

// overloaded reports whether a route needs more energy or payload than the robot has.
func overloaded(p *problem.Problem, route problem.Route) bool {
	return slices.ContainsFunc(p.Trace(problem.Solution{route}).Breaches, func(b problem.Breach) bool {
		return b.Rule == problem.RuleEnergy || b.Rule == problem.RulePayload
	})
}

// rescore values a route in the real problem, given a variance that no valid plan goes below.
func rescore(p *problem.Problem, route problem.Route, bound float64) solve.Result {
	solution := problem.Solution{route}
	evaluation := p.Evaluate(solution)
	return solve.Result{
		Solution: solution, Variance: evaluation.Variance, Bound: min(bound, evaluation.Variance), Stopped: solve.Done,
		Proven: evaluation.Valid() && ties(p, evaluation.Variance, bound),
	}
}

// ties reports whether variance is above best by no more than the searches put down to rounding.
func ties(p *problem.Problem, variance, best float64) bool {
	return variance*(1-1e-9)-1e-11*p.Objective.Prior() <= best
}

// everySiteBound returns the variance after all samples at all sites, or 0 where that would take long to compute.
func everySiteBound(p *problem.Problem) float64 {
	const mostWork = 1e8
	n := float64(p.Sites())
	if n*n*(n+float64(p.Objective.Targets()))*float64(len(p.Objective)) > mostWork {
		return 0
	}
	counts := make([]int, p.Sites())
	for site := range counts {
		counts[site] = p.MostSamples(0, site)
	}
	return p.Objective.Posterior(counts)
}
