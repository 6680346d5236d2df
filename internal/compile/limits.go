package compile

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/reach"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// surveyLimits returns the limits on all samples together, or nil when there is none.
func surveyLimits(p *problem.Problem) *plan.Survey {
	if p.SurveyLimit() == "" {
		return nil
	}
	survey := &plan.Survey{MinSpacing: p.MinSpacing}
	if p.MaxSamples != nil {
		survey.MaxSamples = new(*p.MaxSamples)
	}
	for site, name := range p.Names {
		if p.Requires(site) {
			survey.MustSample = append(survey.MustSample, name)
		}
	}
	return survey
}

// bindingLimit returns the limit that keeps a valid solution from taking one more sample.
// Where a team's robots are held back by different ones, it is that of most robots.
func bindingLimit(m *mission.Mission, p *problem.Problem, solution problem.Solution, evaluation *problem.Evaluation) problem.Rule {
	if solution.Samples() >= p.SampleLimit() {
		return problem.RuleTotal
	}
	// Only min_spacing, from an earlier sample, leaves no room at a site that is untouched.
	closed := false
	for i, site := range m.Sites {
		closed = closed || p.MinSpacing > 0 && p.Room[i] == 0 && !site.NoSampling && site.Taken == 0
	}
	if open, spaced := sitesLeft(p, solution.Counts(p.Sites())); !open && (spaced || closed) {
		return problem.RuleSpacing
	} else if !open {
		return problem.RuleSamples
	}
	votes, most := map[problem.Rule]int{}, problem.RuleEnergy
	for robot := range p.Robots {
		rule := tightestLimit(p, robot, evaluation)
		if votes[rule]++; votes[rule] > votes[most] {
			most = rule
		}
	}
	return most
}

// sitesLeft reports whether some robot has a way to a site that could take another sample,
// and whether min_spacing rules out such a site.
func sitesLeft(p *problem.Problem, counts []int) (open, spaced bool) {
	var sampled []int
	for site, count := range counts {
		if count > 0 {
			sampled = append(sampled, site)
		}
	}
	noiseless := p.Objective.Noiseless()
	for robot := range p.Robots {
		r := &p.Robots[robot]
		if r.Trip > 1 {
			continue
		}
		var costs *reach.Costs
		for site, count := range counts {
			if count >= p.MostSamples(robot, site) || count > 0 && noiseless {
				continue
			}
			if count == 0 && !r.Network.Direct() && !joined(r, site) {
				if costs == nil {
					costs = new(reach.Of(p, r))
				}
				if math.IsInf(costs.FromStart[site]+costs.ToEnd[site], 1) {
					continue
				}
			}
			if p.MinSpacing == 0 || !slices.ContainsFunc(sampled, func(other int) bool { return p.TooClose(site, other) }) {
				return true, spaced
			}
			spaced = true
		}
	}
	return false, spaced
}

func joined(r *problem.Robot, site int) bool {
	_, there := r.Network.Leg(r.Start, site)
	_, back := r.Network.Leg(site, r.End)
	return there && back
}

// tightestLimit returns the robot's limit of which its route uses the largest share. A full payload counts as all of it.
func tightestLimit(p *problem.Problem, robot int, evaluation *problem.Evaluation) problem.Rule {
	r, final := &p.Robots[robot], evaluation.Final(robot)
	if p.Carrying() && !problem.Within(final.Load+r.SampleMass, r.Payload) {
		return problem.RulePayload
	}
	rule, share := problem.RuleEnergy, final.Energy/r.Energy
	if used := final.Distance / r.Distance; used > share {
		rule, share = problem.RuleDistance, used
	}
	if final.Depart/r.Time > share {
		rule = problem.RuleTime
	}
	return rule
}
