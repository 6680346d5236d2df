package baseline

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/tidy"
	"github.com/lipp-planner/lipp/internal/solve/ways"
)

// mostThinned is the most sampled stops among which those that tell nothing are looked for. Each costs an evaluation.
const mostThinned = 16

// Tidy chooses among the routes that leave the same variance as a valid route of a one-robot problem, so that
// energy and distance do not depend on which of them a search met first. It drops stops that tell nothing, and takes
// the order of least energy. Where orders tie, as a round trip's directions do without sample mass,
// it takes the one that carries samples least far.
func Tidy(p *problem.Problem, route problem.Route) problem.Route {
	// A candidate is ordered with the limits lifted, since it may break them until it is.
	robot := p.Robots[0]
	robot.Energy, robot.Payload = math.Inf(1), math.Inf(1)
	robot.SampleMass = cmp.Or(robot.SampleMass, 1e-7*robot.Mass) // which breaks the ties
	lifted, options := p.Alone(robot), tidy.Options{Ways: ways.New(context.Background(), p)}

	best := problem.Solution{route}
	least := p.Trace(best).Final(0).Energy
	try := func(candidate problem.Route) {
		ordered := tidy.Solution(lifted, problem.Solution{candidate}, options)
		if traced := p.Trace(ordered); traced.Valid() && problem.Within(traced.Final(0).Energy, least) {
			best, least = ordered, traced.Final(0).Energy
		}
	}
	try(route)
	for _, site := range uninformative(p, best) {
		try(without(p, best[0], site))
	}
	return best[0]
}

// uninformative returns sampled sites, other than the ends, whose samples can all be left out with no loss.
func uninformative(p *problem.Problem, solution problem.Solution) (sites []int) {
	sampled := slices.DeleteFunc(slices.Clone(solution[0]), func(stop problem.Stop) bool { return stop.Samples == 0 })
	if len(sampled) > mostThinned {
		return nil
	}
	slices.SortFunc(sampled, func(a, b problem.Stop) int { return a.Site - b.Site })
	robot, counts := &p.Robots[0], solution.Counts(p.Sites())
	variance := p.Objective.Posterior(counts)
	for _, stop := range sampled {
		count := counts[stop.Site]
		if count == 0 || stop.Site == robot.End || p.Strict && stop.Site == robot.Start {
			continue
		}
		if counts[stop.Site] = 0; ties(p, p.Objective.Posterior(counts), variance) {
			sites = append(sites, stop.Site)
		} else {
			counts[stop.Site] = count
		}
	}
	return sites
}

// without returns a route that takes no sample at a site: it skips the site under strict rules, and else only passes it.
func without(p *problem.Problem, route problem.Route, site int) problem.Route {
	route = slices.Clone(route)
	if p.Strict {
		return slices.DeleteFunc(route, func(stop problem.Stop) bool { return stop.Site == site })
	}
	for i := range route {
		if route[i].Site == site {
			route[i].Samples = 0
		}
	}
	return route
}
