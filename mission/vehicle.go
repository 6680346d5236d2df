package mission

import (
	"cmp"
	"math"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/read/document"
)

var flightShape = shape{[]string{"height", "sample_height", "climb_speed", "descent_speed", "airborne"}, 1, "{height: 30 m, sample_height: 2 m}"}

// ArduCopter's default vertical speeds in a mission, in m/s.
const (
	usualClimbSpeed   = 2.5
	usualDescentSpeed = 1.5
)

// vehicle reads the keys that describe a real vehicle beyond its mass and budgets.
func (r *reader) vehicle(v document.Value, robot *Robot) {
	trips, exponent := v.Get("trips"), v.Get("load_exponent")
	robot.Trips = int(r.aboveZero(trips, float64(r.whole(trips, 0))))
	robot.LoadExponent = r.aboveZero(exponent, r.number(exponent, 0))
	robot.Clearance = r.quantity(v.Get("clearance"), units.Length)
	r.idlePower(v, robot)
	r.flight(v.Get("flight"), robot)
	if robot.MaxPayload == nil && robot.SampleMass > 0 && (robot.LoadExponent > 1 || robot.Flight != nil) {
		r.warn("%s has no max_payload, so its energy is reckoned as if it could carry every sample, which overstates it", robot.Name)
	}
}

func (r *reader) idlePower(v document.Value, robot *Robot) {
	power := v.Get("idle_power")
	switch robot.IdlePower = r.quantity(power, units.Power); {
	case robot.IdlePower < 0:
		r.fail(power, "must not be negative, but is %s", power.Text()).hint("give 0 or more")
	case robot.IdlePower == 0:
	case hasUnit(power) && robot.Joules == 0:
		r.fail(power, "has a unit, but the energy_budget has none").hint("give both a unit, or neither")
	case hasUnit(power):
		robot.IdlePower /= robot.Joules
	case hasUnit(v.Get("energy_budget")):
		r.fail(power, "needs a unit, since the energy_budget has one").hint("write, say, 40 W")
	}
}

func (r *reader) flight(v document.Value, robot *Robot) {
	if !v.Given() || !r.object(v, &flightShape) {
		return
	}
	positive := func(key string, dimension units.Dimension) float64 {
		return r.aboveZero(v.Get(key), r.quantity(v.Get(key), dimension))
	}
	height := positive("height", units.Length)
	robot.Flight = &Flight{
		Height: height, SampleHeight: cmp.Or(positive("sample_height", units.Length), height),
		ClimbSpeed:   cmp.Or(positive("climb_speed", units.Speed), usualClimbSpeed),
		DescentSpeed: cmp.Or(positive("descent_speed", units.Speed), usualDescentSpeed),
		Airborne:     r.flag(v.Get("airborne"), false),
	}
}

func (v *validator) checkVehicle(m *Mission, index int) {
	robot := &m.Robots[index]
	v.checkTrips(m, index)
	v.notNegative("clearance", robot.Clearance)
	if v.notNegative("idle_power", robot.IdlePower); robot.IdlePower > 0 && robot.Speed == 0 {
		v.fail("idle_power", "an idle_power needs the robot's speed").hint("add, say, speed: 1.2 m/s")
	}
	// Below 1 the straight line that stands in for the curve would understate the energy.
	if exponent := cmp.Or(robot.LoadExponent, 1); !(exponent >= 1 && exponent <= 3) {
		v.fail("load_exponent", "%g is out of range", exponent).hint("give a number from 1 to 3: 1 for wheels, 1.5 for rotors")
	}
	flight := robot.Flight
	switch {
	case flight == nil:
		return
	case robot.Vehicle != "copter":
		v.fail("flight", "only a copter flies").hint("add vehicle: copter, or leave flight out")
	case robot.Speed == 0:
		v.fail("flight", "a flight needs the copter's speed").hint("add, say, speed: 8 m/s")
	case flight.SampleHeight > flight.Height:
		v.fail("flight.sample_height", "%g m is above the height of %g m", flight.SampleHeight, flight.Height).hint("a copter comes down to sample")
	}
	v.positive("flight.height", flight.Height)
	v.positive("flight.sample_height", flight.SampleHeight)
	v.positive("flight.climb_speed", flight.ClimbSpeed)
	v.positive("flight.descent_speed", flight.DescentSpeed)
}

func (v *validator) checkTrips(m *Mission, index int) {
	robot, routes := &m.Robots[index], 0
	v.within("trips", cmp.Or(robot.Trips, 1), 1, maxRobots)
	for _, other := range m.Robots[:index+1] {
		routes += max(1, other.Trips)
	}
	switch {
	case routes > maxRobots:
		v.fail("trips", "the robots' trips add up to %d or more: the limit is %d", routes, maxRobots).hint("split the survey")
	case robot.Trips <= 1:
	case cmp.Or(robot.End, robot.Start) != robot.Start && robot.UnderWay == nil:
		v.fail("trips", "a robot that makes several trips must end where it starts").hint("leave its end out")
	case m.HandOvers && len(m.Robots) > 1:
		v.fail("trips", "trips cannot be combined with hand_overs, since the pause between two trips is unknown").
			hint("leave one of them out; a site with unload: true lets a robot empty itself within one trip")
	}
}

// vehicle writes idle_power in watts if inWattHours says that the energies have a unit.
func (w *writer) vehicle(r Robot, inWattHours bool) {
	if inWattHours && r.IdlePower != 0 {
		w.key("idle_power").text(formatNumber(watts(r)) + " W")
	} else {
		w.unlessZero("idle_power", r.IdlePower)
	}
	w.unlessZero("trips", float64(r.Trips)).unlessZero("load_exponent", r.LoadExponent).unlessZero("clearance", r.Clearance)
	if f := r.Flight; f != nil {
		w.key("flight").open("{").key("height").number(f.Height).key("sample_height").number(f.SampleHeight)
		if w.key("climb_speed").number(f.ClimbSpeed).key("descent_speed").number(f.DescentSpeed); f.Airborne {
			w.key("airborne").raw("true")
		}
		w.close("}")
	}
}

// watts returns the robot's idle power to a microwatt.
func watts(r Robot) float64 { return math.Round(r.IdlePower*r.Joules*1e6) / 1e6 }
