package readable

import (
	"slices"

	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// WithoutPiles returns a mission and its plan with only the real vehicles, for showing. An invalid plan stays whole, since its
// faults may name a pile.
func WithoutPiles(m *mission.Mission, p *plan.Plan) (*mission.Mission, *plan.Plan) {
	isPile := func(r mission.Robot) bool { return r.IsPile() }
	vehicles := slices.DeleteFunc(slices.Clone(m.Robots), isPile)
	if len(vehicles) == len(m.Robots) || len(vehicles) == 0 || p.Status == plan.Invalid {
		return m, p
	}
	shownMission, shownPlan := *m, *p
	shownMission.Robots = vehicles
	shownPlan.Routes = slices.DeleteFunc(CrewRoutes(m, p), func(r plan.Route) bool { return r.Stops == nil })
	return &shownMission, &shownPlan
}

// CrewRoutes returns a plan's routes as a crew would put them. A replan has samples that are still to be fetched stand as
// robots. Here those are on the ground, or aboard their carrier, and their own routes are left without stops.
func CrewRoutes(m *mission.Mission, p *plan.Plan) []plan.Route {
	routes := slices.Clone(p.Routes)
	carriers := map[string]string{}
	for i := range routes {
		robot := &m.Robots[p.RobotOf(i)]
		if routes[i].Stops = slices.Clone(routes[i].Stops); robot.IsPile() {
			if carriers[robot.Name] = onTheGround; robot.UnderWay != nil && robot.UnderWay.Carrier != "" {
				carriers[robot.Name] = robot.UnderWay.Carrier
			}
		}
	}
	reworded := func(list []plan.HandOver, robot string) (kept []plan.HandOver) {
		for _, h := range list {
			if _, isPile := carriers[h.TakenBy]; isPile {
				h.TakenBy = ""
			}
			if carrier, isPile := carriers[h.Robot]; isPile {
				h.Robot = carrier
			}
			if h.Robot != robot {
				kept = append(kept, h)
			}
		}
		return kept
	}
	for _, route := range routes {
		for k := range route.Stops {
			stop := &route.Stops[k]
			stop.Leave, stop.Collect = reworded(stop.Leave, route.Robot), reworded(stop.Collect, route.Robot)
		}
	}
	for i, route := range routes {
		carrier, isPile := carriers[route.Robot]
		if !isPile {
			continue
		}
		if k := slices.IndexFunc(routes, func(r plan.Route) bool { return r.Robot == carrier }); k >= 0 {
			first := &routes[k].Stops[0]
			first.Leave = slices.Concat(first.Leave, reworded(route.Stops[0].Leave, carrier))
		}
		routes[i].Stops = nil
	}
	return routes
}

const onTheGround = "the ground"
