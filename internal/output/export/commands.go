package export

import (
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
)

// Commands and frames of MAVLink, and the kinds of speed that it can set.
const (
	commandWaypoint, commandLoiter, commandLand, commandTakeOff = 16, 19, 21, 22
	commandSpeed, commandServo, commandActuator                 = 178, 183, 187
	frameSeaLevel, frameNone, frameAboveHome                    = 0, 2, 3
	speedOverGround, speedOfClimb, speedOfDescent               = 1, 2, 3

	// longestHold is the most seconds that ArduPilot's Rover keeps for one waypoint.
	longestHold = 32767
)

// item is one command of a vehicle's mission. A param that is NaN leaves something as it is.
type item struct {
	command, frame int
	params         [7]float64
	// at is on the plane. It becomes params 5 and 6 of an item in frameAboveHome.
	at geo.Point
}

// addCommands turns the route into commands. The way back is waypoints like the rest, since a return to
// launch would not follow the plan.
func (v *vehicleFile) addCommands() {
	var here place
	for k := range v.stops {
		stop := &v.stops[k]
		way := v.waypoints(k)
		for _, next := range way[:len(way)-1] {
			v.setSpeed(here, next)
			v.goTo(commandWaypoint, next, 0)
			here = next
		}
		if k > 0 {
			v.setSpeed(here, way[len(way)-1])
		}
		if here = way[len(way)-1]; k == 0 && v.flies() {
			if !v.airborne {
				v.goTo(commandTakeOff, here, 0)
			}
			v.goTo(commandWaypoint, here, 0)
			v.setVerticalSpeeds()
		}
		v.visit(stop, here, k == 0 && v.flies(), k == len(v.stops)-1)
	}
	if v.flies() {
		v.goTo(commandLand, place{here.Point, v.job.groundAt(v.stops[len(v.stops)-1].at)}, 0)
	}
}

// visit comes to a stop, unless it is there already, and does its work.
func (v *vehicleFile) visit(stop *stop, over place, there, last bool) {
	at := over
	descends := v.flies() && stop.Samples > 0 && v.sampleHeight < v.height
	if descends {
		if at.z = v.job.groundAt(stop.at) + v.sampleHeight; !there {
			v.goTo(commandWaypoint, over, 0)
		}
	}
	seconds := stop.hold
	if v.job.servo != nil && stop.Samples > 0 {
		// An output is set in no time, so a hold on each side lets the vehicle settle and the servo move.
		each, before := int(v.job.secondsForSample(v.route)), 1
		for range min(stop.Samples, mostLabels) {
			v.hold(at, before)
			v.setServo(v.job.servo.on)
			v.hold(at, each-2)
			v.setServo(v.job.servo.off)
			seconds, before = seconds-before-(each-2), 2
		}
	}
	if seconds > 0 || !there {
		v.hold(at, seconds)
	}
	if descends && !last {
		v.goTo(commandWaypoint, over, 0)
	}
}

// hold goes to a place and stays. PX4 stays at a waypoint only as a copter, so its rovers and boats loiter.
func (v *vehicleFile) hold(at place, seconds int) {
	command := commandWaypoint
	if v.job.Autopilot == PX4 && !v.flies() && seconds > 0 {
		command = commandLoiter
	}
	for ; seconds > longestHold; seconds -= longestHold {
		v.goTo(command, at, longestHold)
	}
	v.goTo(command, at, seconds)
}

// goTo leaves the heading to the autopilot.
func (v *vehicleFile) goTo(command int, to place, hold int) {
	const leastAltitude = 0.02
	altitude := 0.0
	if v.flies() {
		// ArduPilot reads 0 as "keep the present altitude".
		if altitude = round(to.z-v.homeHeight, 2); math.Abs(altitude) < leastAltitude && command != commandLand {
			altitude = leastAltitude
		}
	}
	v.items = append(v.items, item{command, frameAboveHome, [7]float64{0: float64(hold), 3: math.NaN(), 6: altitude}, to.Point})
}

func (v *vehicleFile) do(command int, params [7]float64) {
	v.items = append(v.items, item{command: command, frame: frameNone, params: params})
}

// setSpeed sets the speed over the ground for a move, if that is a change. An autopilot holds that speed whatever
// the current or the wind does, while the plan is for the robot's speed through the water or the air.
func (v *vehicleFile) setSpeed(from, to place) {
	const noChange, keepThrottle = 0.01, -1
	speed := v.Vehicle.Speed
	if speed == 0 || from.Point == to.Point {
		return
	}
	if flow := v.job.mission.Flow; flow != nil && (v.flies() || v.Vehicle.Vehicle == "boat") {
		const places, slowest = 16, 0.05
		heading, pace := to.Minus(from.Point).Unit(), 0.0
		for i := range places {
			drift := flow.At(from.Towards(to.Point, (float64(i)+0.5)/places))
			across := drift.Cross(heading)
			pace += 1 / max(slowest*speed, drift.Dot(heading)+math.Sqrt(max(0, speed*speed-across*across))) / places
		}
		speed = 1 / pace
	}
	if math.Abs(speed-v.speed) > noChange*speed {
		v.speed = speed
		v.do(commandSpeed, [7]float64{speedOverGround, max(0.001, round(speed, 3)), keepThrottle})
	}
}

func (v *vehicleFile) setVerticalSpeeds() {
	const keepThrottle = -1
	switch flight := v.Vehicle.Flight; {
	case flight == nil:
	case v.job.Autopilot == PX4: // which takes any speed for that over the ground
		v.warn("a PX4 mission cannot set vertical speeds; set MPC_Z_V_AUTO_UP to %g and MPC_Z_V_AUTO_DN to %g, as planned", flight.ClimbSpeed, flight.DescentSpeed)
	default:
		v.do(commandSpeed, [7]float64{speedOfClimb, flight.ClimbSpeed, keepThrottle})
		v.do(commandSpeed, [7]float64{speedOfDescent, flight.DescentSpeed, keepThrottle})
	}
}

func (v *vehicleFile) setServo(width int) {
	if v.job.Autopilot != PX4 {
		v.do(commandServo, [7]float64{float64(v.job.servo.channel), float64(width)})
		return
	}
	// PX4 takes a value from -1 to 1 for each actuator of a set. By default those stand for 1000 and 2000 µs.
	keep := math.NaN()
	params := [7]float64{keep, keep, keep, keep, keep, keep, 0}
	params[v.job.servo.channel-1] = float64(width-1500) / 500
	v.do(commandActuator, params)
}
