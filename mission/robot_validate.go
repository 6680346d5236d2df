package mission

import (
	"cmp"
	"slices"
)

var vehicles = []string{"rover", "boat", "copter", "person", "lunar_rover"}

func (m *Mission) checkRobot(index int, checkID idCheck) {
	robot, at := &m.Robots[index], entry{"robots", index}
	if robot.Name != "" {
		at.check("name", badName(robot.Name))
		if slices.ContainsFunc(m.Robots[:index], func(other Robot) bool { return other.Name == robot.Name }) {
			refuse(at.fault("name", "duplicate name %q", robot.Name).WithHint("give each robot a name of its own"))
		}
	}
	checkID(at, "start", robot.Start)
	checkID(at, "end", cmp.Or(robot.End, robot.Start))
	at.positive("mass", robot.Mass)
	at.notNegative("sample_mass", robot.SampleMass)
	fewest := 1
	if m.HandOvers && m.Rules != Strict && len(m.Robots) > 1 || robot.UnderWay != nil {
		fewest = 0 // a carrier
	}
	at.within("max_samples_per_site", robot.MaxSamplesPerSite, fewest, maxSamples)
	at.within("aboard", robot.Aboard, 0, maxAboard)
	robot.checkLimits(at)
	robot.checkDrive(at)
	m.checkTrips(robot, at)
	robot.checkFlight(at)
	m.checkUnderWay(robot, at, checkID)
}

func (r *Robot) checkLimits(at entry) {
	at.notNegative("energy_budget", r.EnergyBudget)
	at.notNegative("reserve", r.Reserve)
	if r.Reserve > r.EnergyBudget {
		refuse(at.fault("reserve", "the reserve is more than the energy_budget").WithHint("the reserve is the part of the budget that a plan leaves unused"))
	}
	at.optional("distance_budget", r.DistanceBudget)
	at.optional("max_payload", r.MaxPayload)
	at.optional("time_budget", r.TimeBudget)
	at.notNegative("sample_energy", r.SampleEnergy)
	at.notNegative("sample_time", r.SampleTime)
	at.positiveIfSet("speed", r.Speed)
	if r.Speed == 0 && r.TimeBudget != nil {
		refuse(at.fault("time_budget", "a time_budget needs the robot's speed").WithHint("add, say, speed: 1.2 m/s"))
	}
}

// checkDrive covers where the robot can go, and what that costs it.
func (r *Robot) checkDrive(at entry) {
	if r.Vehicle != "" {
		at.choice("vehicle", r.Vehicle, vehicles)
	}
	at.optional("alpha", r.Alpha)
	if at.notNegative("max_slope", r.MaxSlope); r.MaxSlope > 90 {
		refuse(at.fault("max_slope", "%g degrees is past vertical", r.MaxSlope).WithHint("give degrees, or a grade such as 30%%"))
	}
	at.positiveIfSet("rolling_resistance", r.RollingResistance)
	at.positiveIfSet("joules_per_kg_m", r.Joules)
	at.notNegative("clearance", r.Clearance)
	if at.notNegative("idle_power", r.IdlePower); r.IdlePower > 0 && r.Speed == 0 {
		refuse(at.fault("idle_power", "an idle_power needs the robot's speed").WithHint("add, say, speed: 1.2 m/s"))
	}
	// Below 1 the straight line that stands in for the curve would understate the energy.
	if exponent := cmp.Or(r.LoadExponent, 1); !(exponent >= 1 && exponent <= 3) {
		refuse(at.fault("load_exponent", "%g is out of range", exponent).WithHint("give a number from 1 to 3: 1 for wheels, 1.5 for rotors"))
	}
}

func (r *Robot) checkFlight(at entry) {
	flight := r.Flight
	switch {
	case flight == nil:
		return
	case r.Vehicle != "copter":
		refuse(at.fault("flight", "only a copter flies").WithHint("add vehicle: copter, or leave flight out"))
	case r.Speed == 0:
		refuse(at.fault("flight", "a flight needs the copter's speed").WithHint("add, say, speed: 8 m/s"))
	case flight.SampleHeight > flight.Height:
		refuse(at.fault("flight.sample_height", "%g m is above the height of %g m", flight.SampleHeight, flight.Height).WithHint("a copter comes down to sample"))
	}
	at.positive("flight.height", flight.Height)
	at.positive("flight.sample_height", flight.SampleHeight)
	at.positive("flight.climb_speed", flight.ClimbSpeed)
	at.positive("flight.descent_speed", flight.DescentSpeed)
}

func (m *Mission) checkTrips(robot *Robot, at entry) {
	at.within("trips", cmp.Or(robot.Trips, 1), 1, maxRobots)
	routes := 0
	for _, other := range m.Robots[:at.index+1] {
		routes += max(1, other.Trips)
	}
	switch {
	case routes > maxRobots:
		refuse(at.fault("trips", "the robots' trips add up to %d or more: the limit is %d", routes, maxRobots).WithHint("split the survey"))
	case robot.Trips <= 1:
	case cmp.Or(robot.End, robot.Start) != robot.Start && robot.UnderWay == nil:
		refuse(at.fault("trips", "a robot that makes several trips must end where it starts").WithHint("leave its end out"))
	case m.HandOvers && len(m.Robots) > 1:
		refuse(at.fault("trips", "trips cannot be combined with hand_overs, since the pause between two trips is unknown").
			WithHint("leave one of them out; a site with unload: true lets a robot empty itself within one trip"))
	}
}
