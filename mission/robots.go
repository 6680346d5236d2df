package mission

import (
	"math"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/read/document"
)

var robotShape = shape{keys: []string{
	"start", "mass", "sample_mass", "energy_budget", "name", "end", "max_samples_per_site", "distance_budget", "max_payload",
	"reserve", "sample_energy", "time_budget", "speed", "sample_time", "aboard",
	"vehicle", "alpha", "max_slope", "rolling_resistance", "efficiency", "joules_per_kg_m",
	"trips", "idle_power", "load_exponent", "clearance", "flight", "show_in", "under_way",
}, required: 4, example: "{start: base, mass: 40 kg, sample_mass: 0.4 kg, energy_budget: 300 Wh}"}

// What is assumed, aloud, of a robot that needs these and does not state them: tyres on firm soil, an electric drive.
const (
	usualRollingResistance = 0.1
	usualEfficiency        = 0.7
)

func (r *reader) robots(root document.Value) {
	list := root.Get("robots")
	if !list.Given() {
		return
	}
	count := r.list(list, "robots", maxRobots)
	for i, v := range list.Items() {
		if !r.object(v, &robotShape) {
			return
		}
		r.warnOfBlanks(v)
		robot := Robot{
			Name:              r.text(v.Get("name")),
			Vehicle:           r.text(v.Get("vehicle")),
			Mass:              r.quantity(v.Get("mass"), units.Mass),
			SampleMass:        r.quantity(v.Get("sample_mass"), units.Mass),
			MaxSamplesPerSite: r.whole(v.Get("max_samples_per_site"), 1),
			DistanceBudget:    r.optional(v.Get("distance_budget"), units.Length),
			MaxPayload:        r.optional(v.Get("max_payload"), units.Mass),
			TimeBudget:        r.optional(v.Get("time_budget"), units.Time),
			Speed:             r.aboveZero(v.Get("speed"), r.quantity(v.Get("speed"), units.Speed)),
			SampleTime:        r.quantity(v.Get("sample_time"), units.Time),
			Aboard:            r.whole(v.Get("aboard"), 0),
			Alpha:             r.optionalNumber(v.Get("alpha")),
			MaxSlope:          r.slope(v.Get("max_slope")),
		}
		if robot.Name == "" {
			if robot.Name = "robot"; count > 1 {
				robot.Name += strconv.Itoa(i + 1)
			}
		}
		robot.Start, robot.End = r.stop(v.Get("start"), "start"), r.stop(v.Get("end"), "end")
		r.drive(v, &robot, root.Get("gravity"))
		r.energies(v, &robot)
		r.vehicle(v, &robot)
		robot.UnderWay = r.underWay(v.Get("under_way"))
		r.shownUnits(v, &robot)
		r.m.Robots = append(r.m.Robots, robot)
	}
}

// aboveZero refuses a written 0 for the keys whose 0 in a Robot means "not stated".
func (r *reader) aboveZero(v document.Value, value float64) float64 {
	if v.Given() && value <= 0 {
		r.fail(v, "must be above 0, but is %s", v.Text()).hint("give a positive number, or leave the key out")
	}
	return value
}

func isPercentage(v document.Value) bool { return strings.HasSuffix(strings.TrimSpace(v.Text()), "%") }

// slope reads degrees, or a grade in percent.
func (r *reader) slope(v document.Value) float64 {
	if v.Given() && r.m.Terrain.Elevation == nil {
		r.warn("max_slope has no effect without terrain.elevation")
	}
	if isPercentage(v) {
		return r.aboveZero(v, math.Atan(r.quantity(v, units.Share))*180/math.Pi)
	}
	return r.aboveZero(v, r.quantity(v, units.Angle))
}

// drive sets what a climb costs the robot, and the joules behind one unit of mass × cost.
func (r *reader) drive(v document.Value, robot *Robot, gravity document.Value) {
	resistance, efficiency, joules := v.Get("rolling_resistance"), v.Get("efficiency"), v.Get("joules_per_kg_m")
	robot.RollingResistance = r.aboveZero(resistance, r.number(resistance, 0))
	robot.Joules = r.aboveZero(joules, r.number(joules, 0))
	if joules.Given() && efficiency.Given() {
		r.fail(efficiency, "joules_per_kg_m already includes the efficiency").hint("give one of the two")
	}
	derived := !joules.Given() && (efficiency.Given() || hasUnit(v.Get("energy_budget")))
	if climbs := r.m.Terrain.Elevation != nil && robot.Vehicle != "copter" && robot.Vehicle != "boat"; !resistance.Given() && (derived || climbs) {
		robot.RollingResistance = usualRollingResistance
		r.warn("%s has no rolling_resistance, so %g is assumed; measure it before you rely on the plan", robot.Name, usualRollingResistance)
	}
	if !derived {
		return
	}
	share := usualEfficiency
	if !efficiency.Given() {
		r.warn("%s has no efficiency, so %g is assumed; measure it before you rely on the plan", robot.Name, usualEfficiency)
	} else if share = r.quantity(efficiency, units.Share); share <= 0 || share > 1 {
		r.fail(efficiency, "must be above 0 and at most 1, but is %s", efficiency.Text()).hint("write, say, 0.7 or 70%%")
	}
	robot.Joules = r.gravity(gravity, robot.Vehicle) * robot.RollingResistance / share
}

// gravity returns the pull in m/s²: as stated, or else that of the body which the mission is on.
func (r *reader) gravity(v document.Value, vehicle string) float64 {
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
		r.fail(v, "the gravity of %s is not known", body).hint("add, say, gravity: 1.35 m/s2")
	}
	return r.aboveZero(v, r.quantity(v, units.Acceleration))
}

// energies reads the robot's energies into mass × cost.
func (r *reader) energies(v document.Value, robot *Robot) {
	energy := func(v document.Value) float64 {
		value := r.quantity(v, units.Energy)
		if !hasUnit(v) {
			return value
		}
		if value < 0 {
			r.fail(v, "must not be negative, but is %s", v.Text()).hint("give 0 or more")
		}
		if robot.Joules == 0 {
			r.fail(v, "has a unit, but the energy_budget has none").hint("give both a unit, or neither")
		}
		return value / robot.Joules
	}
	budget, reserve := v.Get("energy_budget"), v.Get("reserve")
	robot.EnergyBudget = energy(budget)
	if isPercentage(reserve) {
		robot.Reserve = r.quantity(reserve, units.Share) * robot.EnergyBudget
		if hasUnit(budget) { // Rounded to a microwatt-hour, the reserve can be written back in Wh.
			robot.Reserve = min(robot.EnergyBudget, math.Round(robot.Reserve*robot.Joules/3600*1e6)/1e6*3600/robot.Joules)
		}
	} else {
		robot.Reserve = energy(reserve)
	}
	robot.SampleEnergy = energy(v.Get("sample_energy"))
	// Beside 300 Wh, "reserve: 0.2" surely means a fifth, yet it would be read as next to nothing.
	for _, part := range []document.Value{reserve, v.Get("sample_energy")} {
		if number, plain := part.Number(); plain && number != 0 && hasUnit(budget) {
			r.fail(part, "needs a unit, since the energy_budget has one").hint("write, say, 5 Wh; a reserve may also be 20%%")
		}
	}
}
