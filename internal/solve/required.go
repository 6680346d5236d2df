package solve

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/reach"
	"github.com/lipp-planner/lipp/internal/solve/exact"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/travel"
)

// contradiction says why the required sites cannot all be sampled whatever the routes, or returns "".
func contradiction(p *problem.Problem) string {
	required := reach.RequiredSites(p)
	if len(required) > p.SampleLimit() {
		return fmt.Sprintf("%s must be sampled, and max_samples allows %d", format.Count(len(required), "site"), p.SampleLimit())
	}
	for i, site := range required {
		most := 0
		for robot := range p.Robots {
			most += p.MostSamples(robot, site)
		}
		if most == 0 {
			return p.Names[site] + " must be sampled, and no robot may take a sample there"
		}
		for _, other := range required[:i] {
			if p.TooClose(other, site) {
				return p.Names[other] + " and " + p.Names[site] +
					shortfall(" must both be sampled, but lie %s apart, and min_spacing asks for %s", p.Places[other].Distance(p.Places[site]), p.MinSpacing)
			}
		}
	}
	return ""
}

// checkRequired tries once, if there is no solution so far, to prove that the required sites are out of reach.
// It serves problems of any size, and gives the reason that a search's proof lacks.
func (r *run) checkRequired(ctx context.Context) {
	if r.problem.Required == nil || !math.IsInf(r.store.Variance(), 1) {
		return
	}
	r.requiredChecked.Do(func() {
		if reason := whyOutOfReach(ctx, r.problem); reason != "" && ctx.Err() == nil {
			r.whyInfeasible = reason
			r.store.Raise(math.Inf(1))
		}
	})
}

// whyOutOfReach says why the robots cannot sample the required sites, or returns "" if it cannot tell.
func whyOutOfReach(ctx context.Context, p *problem.Problem) string {
	// Every route under strict rules is one under free rules too.
	free, required := p.RoutesOnly(), reach.RequiredSites(p)
	free.Strict = false
	for _, site := range required {
		if reason := whyNoRobotSamples(ctx, free, site); reason != "" {
			return p.Names[site] + " must be sampled, but " + reason
		}
	}
	if survey := reach.NewSurvey(p); len(required) > survey.Total && survey.Total > 0 {
		return fmt.Sprintf("%d sites must be sampled, and the robots' limits allow no more than %s", len(required), format.Count(survey.Total, "sample"))
	}
	if len(p.Robots) == 1 && p.Carrying() && len(required) > 1 && noRouteThrough(ctx, free, required) {
		return fmt.Sprintf("each site that must be sampled can be reached, but no route within the limits takes in all %d", len(required))
	}
	return ""
}

// whyNoRobotSamples gives each robot's reason for not taking one sample at a site, or "" if one might.
func whyNoRobotSamples(ctx context.Context, p *problem.Problem, site int) string {
	var reasons []string
	for i, robot := range p.Robots {
		if p.MostSamples(i, site) == 0 {
			continue
		}
		journey := journey{p, []problem.Stop{{Site: site, Samples: 1}, {Site: robot.End}}, "there and on to the end"}
		if route, err := journey.route(ctx, robot); route != nil || err != nil {
			return ""
		}
		reason := journey.whyNot(ctx, robot)
		if reason == "" {
			return ""
		}
		if robot.Trip <= 1 {
			reasons = append(reasons, named(p, &robot, reason))
		}
	}
	return strings.Join(reasons, "; ")
}

// noRouteThrough reports whether it is proven that the one robot of a problem under free rules cannot sample all of the sites.
// It orders them on a network of those sites alone, whose legs no true way undercuts.
func noRouteThrough(ctx context.Context, p *problem.Problem, sites []int) bool {
	if len(sites)+2 > exact.MostSites {
		return false
	}
	robot, counts, arcs := p.Robots[0], make([]int, p.Sites()), make([][]travel.Arc, p.Sites())
	stops, lengthRate := append([]int{robot.Start, robot.End}, sites...), reach.LeastLengthPerDistance(p, robot.Network)
	for _, from := range stops {
		if ctx.Err() != nil {
			return false
		}
		costs := reach.CostsFrom(p, robot.Network, from)
		for _, to := range stops {
			if leg := (travel.Leg{Cost: costs[to], Length: lengthRate * p.Places[from].Distance(p.Places[to])}); from != to && !math.IsInf(leg.Cost, 1) {
				arcs[from] = append(arcs[from], travel.Arc{To: to, Leg: leg})
			}
		}
	}
	for _, site := range sites {
		counts[site] = 1
	}
	robot.Network = travel.NewGraph(arcs)
	alone := p.Alone(robot)
	search := exact.New(ctx, alone, incumbent.New(alone), 0)
	if search == nil {
		return false
	}
	solution, decided := search.Worker().Route(ctx, counts)
	return solution == nil && decided
}

// conflictOfLimits is the reason for a search's proof that no solution exists, where no single limit is to blame.
func conflictOfLimits(p *problem.Problem) string {
	limits := []string{"the robots' limits"}
	for _, limit := range []struct {
		name string
		set  bool
	}{
		{"strict rules", p.Strict},
		{string(problem.RuleRequired), p.Required != nil},
		{string(problem.RuleTotal), p.MaxSamples != nil},
		{string(problem.RuleSpacing), p.MinSpacing > 0},
	} {
		if limit.set {
			limits = append(limits, limit.name)
		}
	}
	return "each robot could reach its end alone, but no routes keep all of these together: " + strings.Join(limits, ", ")
}
