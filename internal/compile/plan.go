package compile

import (
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Plan rescores a result's solution and writes it out as a plan. The evaluation says whether it is valid.
func Plan(m *mission.Mission, p *problem.Problem, result solve.Result) (*plan.Plan, *problem.Evaluation) {
	evaluation := p.Evaluate(result.Solution)
	made := &plan.Plan{
		Version: plan.Version, Status: plan.Feasible, Stopped: string(result.Stopped),
		PriorVariance: p.Field.Prior(), PosteriorVariance: evaluation.Variance,
		LowerBound: min(result.Bound, evaluation.Variance),
	}
	if result.Proven {
		made.Status, made.LowerBound = plan.Optimal, evaluation.Variance
	}
	if made.PosteriorVariance > 0 {
		made.Gap = 1 - made.LowerBound/made.PosteriorVariance
	}
	for _, broken := range evaluation.Breaches {
		name := ""
		if broken.Robot >= 0 {
			name = p.Robots[broken.Robot].Name
		}
		made.Breaches = append(made.Breaches, breach(name, broken.Rule, "%s", broken.Message))
	}
	for robot, route := range result.Solution {
		final := evaluation.Final(robot)
		written := plan.Route{Robot: p.Robots[robot].Name, Energy: final.Energy, Distance: final.Distance, Length: final.Length, Time: final.Depart}
		for i, stop := range route {
			site, totals := m.Sites[stop.Site], evaluation.Totals[robot][i]
			written.Stops = append(written.Stops, plan.Stop{
				Site: site.ID, Samples: stop.Samples, X: site.X, Y: site.Y, Z: site.Z,
				Load: totals.Load, Energy: totals.Energy, Distance: totals.Distance, Length: totals.Length,
				Arrive: totals.Arrive, Depart: totals.Depart, Wait: totals.Wait, Unloaded: totals.Unloaded,
			})
			writeHandOvers(p, robot, stop.Transfers, &written.Stops[i])
			if i > 0 {
				for _, place := range p.Robots[robot].Network.Line(route[i-1].Site, stop.Site) {
					written.Stops[i].Line = append(written.Stops[i].Line, [3]float64{place.X, place.Y, place.Z})
				}
			}
		}
		made.Routes = append(made.Routes, written)
	}
	return made, evaluation
}
