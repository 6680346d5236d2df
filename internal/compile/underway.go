package compile

import (
	"cmp"
	"fmt"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
)

// OnTrip returns a robot as it is on one of its trips, counted from 1. On each later trip it starts empty from its
// end, on the ground and with the whole of its budgets.
func OnTrip(r mission.Robot, trip int) mission.Robot {
	if trip <= 1 {
		return r
	}
	if r.Flight != nil {
		r.Flight = new(*r.Flight)
		r.Flight.Airborne = false
	}
	if r.UnderWay != nil {
		whole := r.UnderWay.Whole
		r.EnergyBudget, r.Reserve, r.DistanceBudget, r.TimeBudget = whole.Energy, whole.Reserve, whole.Distance, whole.Time
	}
	r.Start, r.Aboard, r.UnderWay = cmp.Or(r.End, r.Start), 0, nil
	return r
}

// PricedLoads returns the loads by which a robot's load_exponent and flight are priced.
func PricedLoads(m *mission.Mission, r *mission.Robot) mission.PricedLoads {
	// The old plan's prices would understate the energy of a robot that can now carry more.
	most := mostLoad(m, r)
	if u := r.UnderWay; u != nil && u.Loads != nil && problem.Within(most, u.Loads.Most) {
		return *u.Loads
	}
	return mission.PricedLoads{First: float64(r.Aboard) * r.SampleMass, Most: most}
}

// Landing returns what a plan's last stop includes for a robot's landing.
func Landing(m *mission.Mission, r *mission.Robot) problem.Spending {
	var robot problem.Robot
	linearise(&robot, r, PricedLoads(m, r), false)
	return robot.Account.Landing
}

// resume gives a robot that is under way its clock and its own samples so far.
func resume(robot *problem.Robot, r *mission.Robot, index map[string]int) error {
	if r.UnderWay == nil {
		return nil
	}
	if robot.Delay = r.UnderWay.Clock; len(r.UnderWay.Sampled) > 0 {
		taken := make([]int, len(index))
		for site, count := range r.UnderWay.Sampled {
			taken[index[site]] = count
		}
		robot.Taken = &taken
	}
	// What is left may be just the landing, less a rounding error.
	if robot.Energy < 0 && problem.Within(robot.Account.Energy(0), r.EnergyBudget-r.Reserve) {
		robot.Energy = 0
	}
	if robot.Time < 0 && problem.Within(robot.Account.Time(0), *r.TimeBudget) {
		robot.Time = 0
	}
	switch key := shortForFlight(robot); {
	case key == "":
	case robot.Start == robot.End && !r.Flight.Airborne: // it can stay where it is
		robot.Energy, robot.Time, robot.MaxSamples = 0, max(0, robot.Time), 0
	default:
		return &solve.Infeasible{Reason: fmt.Sprintf("what is left of the %s of %s does not cover a flight to its end", key, r.Name)}
	}
	return nil
}

// foldOwnLimits moves a lone robot's own limits into the sites' room, which is all that a search for one robot reads.
func foldOwnLimits(p *problem.Problem) {
	if len(p.Robots) == 1 {
		for site := range p.Room {
			p.Room[site] = p.MostSamples(0, site)
		}
		p.Robots[0].Taken = nil
	}
}
