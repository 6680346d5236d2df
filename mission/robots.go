package mission

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/units"
)

var robotShape = shape{keys: []string{
	"start", "mass", "sample_mass", "energy_budget", "name", "end", "max_samples_per_site", "distance_budget", "max_payload",
	"reserve", "sample_energy", "time_budget", "speed", "sample_time", "aboard",
	"vehicle", "alpha", "max_slope", "rolling_resistance", "efficiency", "joules_per_kg_m",
	"trips", "idle_power", "load_exponent", "clearance", "flight", "show_in", "under_way",
}, required: 4, example: "{start: base, mass: 40 kg, sample_mass: 0.4 kg, energy_budget: 300 Wh}"}

var flightShape = shape{[]string{"height", "sample_height", "climb_speed", "descent_speed", "airborne"}, 1, "{height: 30 m, sample_height: 2 m}"}

// What is assumed, aloud, of a robot that needs these and does not state them: tyres on firm soil, an electric drive.
const (
	usualRollingResistance = 0.1
	usualEfficiency        = 0.7
)

// OnGround reports whether the robot drives or walks, and so meets slopes and resistance but no flow.
func (r *Robot) OnGround() bool { return movesOnGround(r.Vehicle) }

func movesOnGround(vehicle string) bool { return vehicle != "boat" && vehicle != "copter" }

func (r *reader) buildRobots(root node) {
	entries := root.Get("robots").list("robots", maxRobots)
	for i, v := range entries {
		v.expect(&robotShape)
		r.warnOfBlanks(v)
		robot := Robot{
			Name:              v.Get("name").text(),
			Vehicle:           v.Get("vehicle").text(),
			Mass:              v.Get("mass").quantity(units.Mass),
			SampleMass:        v.Get("sample_mass").quantity(units.Mass),
			MaxSamplesPerSite: v.Get("max_samples_per_site").wholeOr(1),
			DistanceBudget:    v.Get("distance_budget").optional(units.Length),
			MaxPayload:        v.Get("max_payload").optional(units.Mass),
			TimeBudget:        v.Get("time_budget").optional(units.Time),
			Speed:             v.Get("speed").positiveQuantity(units.Speed),
			SampleTime:        v.Get("sample_time").quantity(units.Time),
			Aboard:            v.Get("aboard").whole(),
			Alpha:             v.Get("alpha").optionalNumber(),
			MaxSlope:          r.slope(v.Get("max_slope")),
			Start:             r.stop(v.Get("start"), "start"),
			End:               r.stop(v.Get("end"), "end"),
			RollingResistance: v.Get("rolling_resistance").positiveNumber(),
			Joules:            v.Get("joules_per_kg_m").positiveNumber(),
			Trips:             v.Get("trips").positiveWhole(),
			LoadExponent:      v.Get("load_exponent").positiveNumber(),
			Clearance:         v.Get("clearance").quantity(units.Length),
			Flight:            readFlight(v.Get("flight")),
			UnderWay:          readUnderWay(v.Get("under_way")),
		}
		if robot.Name == "" {
			if robot.Name = "robot"; len(entries) > 1 {
				robot.Name += strconv.Itoa(i + 1)
			}
		}
		r.drive(v, &robot, root.Get("gravity"))
		robot.readEnergies(v)
		robot.readUnits(v)
		if robot.MaxPayload == nil && robot.SampleMass > 0 && (robot.LoadExponent > 1 || robot.Flight != nil) {
			r.warn("%s has no max_payload, so its energy is reckoned as if it could carry every sample, which overstates it", robot.Name)
		}
		r.m.Robots = append(r.m.Robots, robot)
	}
}

func readFlight(v node) *Flight {
	if !v.givenAs(&flightShape) {
		return nil
	}
	// ArduCopter's default vertical speeds in a mission, in m/s.
	const usualClimbSpeed, usualDescentSpeed = 2.5, 1.5
	height := v.Get("height").positiveQuantity(units.Length)
	return &Flight{
		Height:       height,
		SampleHeight: cmp.Or(v.Get("sample_height").positiveQuantity(units.Length), height),
		ClimbSpeed:   cmp.Or(v.Get("climb_speed").positiveQuantity(units.Speed), usualClimbSpeed),
		DescentSpeed: cmp.Or(v.Get("descent_speed").positiveQuantity(units.Speed), usualDescentSpeed),
		Airborne:     v.Get("airborne").flag(),
	}
}

func isPercentage(v node) bool { return strings.HasSuffix(strings.TrimSpace(v.Text()), "%") }

// slope reads degrees, or a grade in percent.
func (r *reader) slope(v node) float64 {
	if v.Given() && r.m.Terrain.Elevation == nil {
		r.warn("max_slope has no effect without terrain.elevation")
	}
	if isPercentage(v) {
		return v.aboveZero(math.Atan(v.quantity(units.Share)) * 180 / math.Pi)
	}
	return v.positiveQuantity(units.Angle)
}

// drive completes what a climb costs the robot, and the joules behind one unit of mass × cost.
func (r *reader) drive(v node, robot *Robot, gravity node) {
	efficiency := v.Get("efficiency")
	if robot.Joules > 0 && efficiency.Given() {
		refuse(efficiency.Fault("joules_per_kg_m already includes the efficiency").WithHint("give one of the two"))
	}
	derived := robot.Joules == 0 && (efficiency.Given() || v.Get("energy_budget").hasUnit())
	if climbs := r.m.Terrain.Elevation != nil && robot.OnGround(); robot.RollingResistance == 0 && (derived || climbs) {
		robot.RollingResistance = usualRollingResistance
		r.warn("%s has no rolling_resistance, so %g is assumed; measure it before you rely on the plan", robot.Name, usualRollingResistance)
	}
	if !derived {
		return
	}
	share := usualEfficiency
	if !efficiency.Given() {
		r.warn("%s has no efficiency, so %g is assumed; measure it before you rely on the plan", robot.Name, usualEfficiency)
	} else if share = efficiency.quantity(units.Share); share <= 0 || share > 1 {
		refuse(efficiency.Fault("must be above 0 and at most 1, but is %s", efficiency.Text()).WithHint("write, say, 0.7 or 70%%"))
	}
	robot.Joules = r.gravity(gravity, robot.Vehicle) * robot.RollingResistance / share
}

// gravity returns the pull in m/s²: as stated, or else that of the body which the mission is on.
func (r *reader) gravity(v node, vehicle string) float64 {
	body := r.m.Body()
	if vehicle == "lunar_rover" && body == "" {
		body = "Moon"
	} else if vehicle == "lunar_rover" && body != "Moon" && !v.Given() {
		r.warn("a lunar_rover is on %s here, under its gravity; for the Moon add crs: moon", body)
	}
	if v.Given() {
		body = v.Text()
	}
	switch strings.ToLower(body) {
	case "earth", "":
		return 9.80665
	case "moon":
		return 1.62
	case "mars":
		return 3.71
	}
	if !v.Given() {
		refuse(v.Fault("the gravity of %s is not known", body).WithHint("add, say, gravity: 1.35 m/s2"))
	}
	return v.positiveQuantity(units.Acceleration)
}

// readEnergies reads the robot's energies and its idle power into mass × cost.
func (r *Robot) readEnergies(v node) {
	budget, reserve := v.Get("energy_budget"), v.Get("reserve")
	convert := func(part node, dimension units.Dimension, example string) float64 {
		value := part.quantity(dimension)
		if part.hasUnit() {
			if part.notNegative(value); r.Joules == 0 {
				refuse(part.Fault("has a unit, but the energy_budget has none").WithHint("give both a unit, or neither"))
			}
			return value / r.Joules
		}
		// Beside 300 Wh, "reserve: 0.2" surely means a fifth, yet it would be read as next to nothing.
		if value != 0 && budget.hasUnit() {
			refuse(part.Fault("needs a unit, since the energy_budget has one").WithHint("write, say, %s", example))
		}
		return value
	}
	const example = "5 Wh; a reserve may also be 20%"
	r.EnergyBudget = convert(budget, units.Energy, example)
	if isPercentage(reserve) {
		r.Reserve = reserve.quantity(units.Share) * r.EnergyBudget
		if budget.hasUnit() { // Rounded, the reserve can be written back in Wh.
			r.Reserve = min(r.EnergyBudget, r.wattHours(r.Reserve)*units.WattHour/r.Joules)
		}
	} else {
		r.Reserve = convert(reserve, units.Energy, example)
	}
	r.SampleEnergy = convert(v.Get("sample_energy"), units.Energy, example)
	if power := v.Get("idle_power"); power.notNegative(power.quantity(units.Power)) > 0 {
		r.IdlePower = convert(power, units.Power, "40 W")
	}
}

// wattHours converts mass × cost, to a microwatt-hour.
func (r *Robot) wattHours(energy float64) float64 {
	return math.Round(energy*r.Joules/units.WattHour*1e6) / 1e6
}
