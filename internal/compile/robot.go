package compile

import (
	"cmp"
	"math"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
	"github.com/lipp-planner/lipp/mission"
)

// Robots returns the mission's robots as numbers, once for each trip. Networks holds one for each of the mission's robots.
func Robots(m *mission.Mission, networks []travel.Network) ([]problem.Robot, error) {
	var robots []problem.Robot
	index := siteIndex(m)
	for vehicle := range m.Robots {
		for trip := 1; trip <= max(1, m.Robots[vehicle].Trips); trip++ {
			r := OnTrip(m.Robots[vehicle], trip)
			robot := robotNumbers(&r, index)
			robot.Network, robot.Vehicle = networks[vehicle], vehicle
			if r.Trips > 1 {
				robot.Trip = trip
			}
			linearise(&robot, &r, PricedLoads(m, &r), m.HandOvers && len(m.Robots) > 1)
			if err := resume(&robot, &r, index); err != nil {
				return nil, err
			}
			if key := shortForFlight(&robot); key != "" {
				return nil, missionFault(m, "the %s does not cover take-off and landing", key).At("robots[%d].%s", vehicle, key).
					WithHint("raise it, or lower the flight's height")
			}
			robots = append(robots, robot)
		}
	}
	return robots, nil
}

// networksOf returns what [Robots] needs to make the robots of a varied mission without finding their legs again.
func networksOf(p *problem.Problem) []travel.Network {
	var networks []travel.Network
	for _, robot := range p.Robots {
		if robot.Trip <= 1 {
			networks = append(networks, robot.Network)
		}
	}
	return networks
}

func robotNumbers(r *mission.Robot, index map[string]int) problem.Robot {
	robot := problem.Robot{
		Name: r.Name, Start: index[r.Start], End: index[cmp.Or(r.End, r.Start)],
		Mass: r.Mass, SampleMass: r.SampleMass, MaxSamples: r.MaxSamplesPerSite, Aboard: r.Aboard,
		Energy: r.EnergyBudget - r.Reserve, Distance: limit(r.DistanceBudget), Payload: limit(r.MaxPayload), Time: limit(r.TimeBudget),
		SampleEnergy: r.SampleEnergy, SampleTime: r.SampleTime, IdlePower: r.IdlePower, Joules: r.Joules,
	}
	robot.EnergyUnit, robot.UnitSize = r.EnergyUnit()
	if r.Speed > 0 {
		robot.Pace = 1 / r.Speed
	}
	return robot
}

// mostLoad returns the most that a robot can carry: its payload, or else every sample that the mission allows.
func mostLoad(m *mission.Mission, r *mission.Robot) float64 {
	if r.MaxPayload != nil {
		return *r.MaxPayload
	}
	carriers := []mission.Robot{*r}
	if m.HandOvers {
		carriers = m.Robots
	}
	aboard, heaviest, perSite := 0.0, 0.0, 0
	for _, other := range carriers {
		aboard += float64(other.Aboard) * other.SampleMass
		heaviest, perSite = max(heaviest, other.SampleMass), max(perSite, other.MaxSamplesPerSite)
	}
	room, samples := teamMostSamples(m), 0
	for _, site := range m.Sites {
		own := perSite
		if r.UnderWay != nil && !m.HandOvers {
			own -= r.UnderWay.Sampled[site.ID]
		}
		if !site.NoSampling {
			samples += max(0, min(own, room-site.Taken))
		}
	}
	if m.MaxSamples != nil {
		samples = min(samples, *m.MaxSamples)
	}
	return aboard + float64(samples)*heaviest
}

// teamMostSamples returns the most samples that the whole team may take at one site.
func teamMostSamples(m *mission.Mission) (most int) {
	for _, robot := range m.Robots {
		most = max(most, robot.MaxSamplesPerSite)
	}
	return most
}

// linearise folds load_exponent and flight into a model that is linear in the load and never understates the energy.
//
// The chord from empty to full lies above the convex curve, so a leg needs at most cost × (mass + slope × load).
// Dividing every energy by slope gives the searches their usual form, and leaves loads and payloads as they are.
func linearise(robot *problem.Robot, r *mission.Robot, loads mission.PricedLoads, carriesForOthers bool) {
	slope, full := 1.0, loads.Most
	if r.LoadExponent > 1 && full > 0 {
		slope = r.Mass * math.Expm1(r.LoadExponent*math.Log1p(full/r.Mass)) / full
	}
	account := &robot.Account
	if flight := r.Flight; flight != nil {
		inAir := func(seconds, load float64) problem.Spending {
			return problem.Spending{Energy: seconds * (r.Speed*(r.Mass+slope*load) + r.IdlePower), Time: seconds}
		}
		if !flight.Airborne {
			account.TakeOff = inAir(flight.Height/flight.ClimbSpeed, robot.StartLoad())
		}
		account.Landing = inAir(flight.Height/flight.DescentSpeed, full)
		// Each hold is dearer than the last. Charged at the mean load of a full trip, any run of them is covered.
		load := min(full, (loads.First+r.SampleMass+full)/2)
		if carriesForOthers {
			load = full
		}
		robot.SampleTime += (flight.Height - flight.SampleHeight) * (1/flight.ClimbSpeed + 1/flight.DescentSpeed)
		robot.SampleEnergy += robot.SampleTime * r.Speed * (r.Mass + slope*load)
	}
	if slope != 1 {
		account.Scale = slope
	}
	robot.Mass, robot.SampleEnergy, robot.IdlePower = robot.Mass/slope, robot.SampleEnergy/slope, robot.IdlePower/slope
	robot.Energy, robot.Time = account.Net(robot.Energy), robot.Time-account.Time(0)
}

// shortForFlight returns the key of a limit that take-off and landing alone exceed, if there is one.
func shortForFlight(robot *problem.Robot) problem.Rule {
	switch {
	case robot.Energy < 0:
		return problem.RuleEnergy
	case robot.Time < 0:
		return problem.RuleTime
	}
	return ""
}
