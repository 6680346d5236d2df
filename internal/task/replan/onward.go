package replan

import (
	"slices"

	"github.com/lipp-planner/lipp/plan"
)

// onward returns what is left of the followed plan as a plan for the remaining mission, for the search to start from.
// It is nil if some robot's place on that plan is not known. Off schedule, it may break the new limits.
func (r *rest) onward() *plan.Plan {
	going := r.going()
	if slices.ContainsFunc(going, func(m *member) bool { return m.done == 0 }) {
		return nil
	}
	stops := map[*member][]plan.Stop{}
	for _, m := range going {
		stops[m] = r.bare(m.stops)
		for i := range m.stops {
			m.stops[i].Samples = stops[m][i].Samples
		}
		here := &stops[m][m.done-1]
		here.Samples = 0
		for i := range m.aboard {
			if l := &m.aboard[i]; l.pile != nil {
				here.Collect, l.pile = append(here.Collect, l.pile.give(m, l.samples)), nil
			}
		}
	}
	r.replay(func(m *member) int {
		if m.reported.Out {
			return 0
		}
		return stepsInStop * len(m.stops)
	}, func(m *member, index int, left, collected []lot) {
		stop := &stops[m][index]
		for _, l := range left {
			if l.owner != "" {
				stop.Leave = append(stop.Leave, plan.HandOver{Robot: l.receiver, Samples: l.samples, TakenBy: l.owner})
			}
		}
		for _, l := range collected {
			if l.pile != nil {
				stop.Collect = append(stop.Collect, l.pile.give(m, l.samples))
			} else if l.owner != "" {
				stop.Collect = append(stop.Collect, plan.HandOver{Robot: l.giver, Samples: l.samples, TakenBy: l.owner})
			}
		}
	})
	onward := &plan.Plan{}
	for _, m := range going {
		onward.Routes = append(onward.Routes, r.onwardRoutes(m, stops[m])...)
	}
	for _, p := range r.piles {
		onward.Routes = append(onward.Routes, plan.Route{Robot: p.Name, Stops: []plan.Stop{{Site: p.Start, Leave: p.leaves}}})
	}
	return onward
}

// give hands samples from the pile to a robot, and returns the robot's side of that.
func (p *pile) give(to *member, samples int) plan.HandOver {
	p.leaves = append(p.leaves, plan.HandOver{Robot: to.Name, Samples: samples})
	return plan.HandOver{Robot: p.Name, Samples: samples}
}

// onwardRoutes returns the rest of a robot's trip under way, and its later ones.
func (r *rest) onwardRoutes(m *member, stops []plan.Stop) (routes []plan.Route) {
	if stops = stops[m.done-1:]; len(stops) > 1 && !works(&stops[0]) && (stops[0].Site != m.Start || stops[1].Site == m.Start) {
		stops = stops[1:]
	}
	if stops[0].Site != m.Start { // it has strayed, and heads for its next stop
		stops = slices.Concat([]plan.Stop{{Site: m.Start}}, stops)
	}
	routes = []plan.Route{{Robot: m.Name, Stops: stops}}
	for _, trip := range m.later {
		routes = append(routes, plan.Route{Robot: m.Name, Trip: len(routes) + 1, Stops: r.bare(trip)})
	}
	return routes
}

// bare returns stops with their lines and samples alone, less those at sites that are now closed.
func (r *rest) bare(stops []plan.Stop) []plan.Stop {
	bare := make([]plan.Stop, len(stops))
	for i, stop := range stops {
		bare[i] = plan.Stop{Site: stop.Site, Line: stop.Line}
		if !r.site(stop.Site).NoSampling {
			bare[i].Samples = stop.Samples
		}
	}
	return bare
}
