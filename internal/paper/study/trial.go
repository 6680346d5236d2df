package study

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/paper/baseline"
	"github.com/lipp-planner/lipp/internal/paper/compare"
	"github.com/lipp-planner/lipp/internal/problem"
)

// solverGap is where the paper stops its solver.
const solverGap = 0.05

// trial plans one scenario, and solves nothing twice for the studies that share it.
type trial struct {
	scenario Scenario
	problem  *problem.Problem
	survey   *survey
	// distance is the baselines' budget.
	distance  float64
	sequences map[int]*baseline.Sequence
	// massBlind holds the outcomes of planners that heed neither mass nor energy.
	massBlind map[planner]outcome
	// accuracy holds the metrics that depend on the route's samples alone, by its text.
	accuracy map[string][3]float64
}

// outcome is what a planner returns.
type outcome struct {
	route   problem.Route
	status  string
	seconds float64
}

func newTrial(ctx context.Context, scenario Scenario) (*trial, error) {
	p, err := compile.Problem(ctx, scenario.Mission(0, UsualBudget))
	if err != nil {
		return nil, err
	}
	t := &trial{
		scenario: scenario, problem: p, survey: newSurvey(scenario, p.Objective[0]), distance: UsualBudget,
		sequences: map[int]*baseline.Sequence{}, massBlind: map[planner]outcome{}, accuracy: map[string][3]float64{},
	}
	if scenario.Number == 0 {
		t.distance = figure2Distance
	}
	return t, nil
}

func (t *trial) with(sampleMass, budget float64) *problem.Problem {
	robot := t.problem.Robots[0]
	robot.SampleMass, robot.Energy = sampleMass, budget
	return t.problem.Alone(robot)
}

// shareOfClassical returns a share of the true energy of C-IPP's plan.
func (t *trial) shareOfClassical(ctx context.Context, s *Settings, sampleMass, share float64) (float64, error) {
	p := t.with(sampleMass, UsualBudget)
	classical, err := t.plan(ctx, s, p, reference)
	if err != nil {
		return 0, err
	}
	if classical.route == nil {
		return 0, errors.New("C-IPP found no plan within the time limit, and the budget is a share of its energy")
	}
	return share * p.Trace(problem.Solution{classical.route}).Final(0).Energy, nil
}

// runs returns the scenario's rows of a study's table.
func (t *trial) runs(ctx context.Context, s *Settings) ([]string, error) {
	var lines []string
	shares := s.Shares
	if shares == nil {
		shares = []float64{0}
	}
	for _, mass := range s.Masses {
		for _, share := range shares {
			r := run{scenario: max(1, t.scenario.Number), sites: t.scenario.Sites, density: t.scenario.Density, mass: mass, share: share, budget: UsualBudget}
			var err error
			if share > 0 {
				if r.budget, err = t.shareOfClassical(ctx, s, mass, share); err != nil {
					return nil, err
				}
			}
			for _, r.planner = range s.planners() {
				if err := t.fill(ctx, s, &r); err != nil {
					return nil, err
				}
				lines = append(lines, r.line())
			}
		}
	}
	// A search that was interrupted returns its best plan so far, which must not be recorded.
	return lines, ctx.Err()
}

func (t *trial) fill(ctx context.Context, s *Settings, r *run) error {
	p := t.with(r.mass, r.budget)
	found, err := t.plan(ctx, s, p, r.planner)
	if err != nil {
		return err
	}
	r.status, r.route = found.status, routeText(p, found.route)
	for i := range r.values {
		r.values[i] = math.NaN()
	}
	r.values[seconds] = math.Round(found.seconds*1e6) / 1e6
	if err := t.measure(p, found.route, r); err != nil {
		return err
	}
	if found.route == nil || r.method != lipp || !slices.Contains(s.planners(), reference) {
		return nil
	}
	classical, err := t.plan(ctx, s, p, reference)
	if err != nil || classical.route == nil {
		return err
	}
	r.values[otherSites] = oneIf(!slices.Equal(sitesOf(found.route), sitesOf(classical.route)))
	if length := compare.MeasurePathLength(p, found.route, classical.route); length != nil && length.General.Applies {
		r.values[overPaperBound], r.values[overGeneralBound] = oneIf(!length.Paper.Met), oneIf(!length.General.Met)
	}
	return nil
}

// measure rescores a route, which is nil where the robot stays.
func (t *trial) measure(p *problem.Problem, route problem.Route, r *run) error {
	solution := problem.Solution{route}
	accuracy, known := t.accuracy[r.route]
	if !known {
		counts := solution.Counts(p.Sites())
		atTargets, overDisk, err := t.survey.errors(counts)
		if err != nil {
			return err
		}
		accuracy = [3]float64{p.Objective.Posterior(counts), atTargets, overDisk}
		t.accuracy[r.route] = accuracy
	}
	v := &r.values
	v[variance], v[targetError], v[fieldError], v[reduction] = accuracy[0], accuracy[1], accuracy[2], p.Objective.Prior()-accuracy[0]
	v[priorTargetError], v[priorFieldError] = t.survey.rootMeanSquares(t.survey.truth)
	v[hasPlan], v[stops], v[samplesTaken], v[energy], v[distance] = oneIf(route != nil), float64(len(route)), 0, 0, 0
	if route == nil {
		return nil
	}
	for _, stop := range route {
		v[samplesTaken] += float64(stop.Samples)
	}
	final := p.Trace(solution).Final(0)
	v[energy], v[distance], v[fits] = final.Energy, final.Distance, oneIf(problem.Within(final.Energy, r.budget))
	if final.Energy > 0 {
		v[perEnergy] = v[reduction] / final.Energy
	}
	return nil
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

func sitesOf(route problem.Route) []int {
	sites := make([]int, len(route))
	for i, stop := range route {
		sites[i] = stop.Site
	}
	slices.Sort(sites)
	return sites
}

func routeText(p *problem.Problem, route problem.Route) string {
	stops := make([]string, len(route))
	for i, stop := range route {
		stops[i] = p.Names[stop.Site] + ":" + strconv.Itoa(stop.Samples)
	}
	return strings.Join(stops, " ")
}

// Figure2Budget returns LIPP's energy in the paper's Figure 2, which is half of C-IPP's.
func Figure2Budget(ctx context.Context, sampleMass float64) (float64, error) {
	s := Settings{}.resolve(Figure2)
	t, err := newTrial(ctx, s.scenario(1))
	if err != nil {
		return 0, err
	}
	return t.shareOfClassical(ctx, &s, sampleMass, s.Shares[0])
}
