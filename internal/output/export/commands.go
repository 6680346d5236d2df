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

// script collects a vehicle's commands.
type script struct {
	*job
	*vehicleFile
	// datum is the ground's height where the vehicle is armed.
	datum float64
	// speed is that which was set last.
	speed float64
	list  []item
}

// commands returns a route as commands. The way back is waypoints like the rest, since a return to
// launch would not follow the plan.
func (j *job) commands(v *vehicleFile) []item {
	home, left := j.home(v.route)
	s := &script{job: j, vehicleFile: v, datum: j.groundAt(place{geo.Point{X: home.X, Y: home.Y}, home.Z})}
	var here place
	for k := range v.stops {
		stop := &v.stops[k]
		way := j.waypoints(v, k)
		for _, next := range way[:len(way)-1] {
			s.setSpeed(here, next)
			s.goTo(commandWaypoint, next, 0)
			here = next
		}
		if k > 0 {
			s.setSpeed(here, way[len(way)-1])
		}
		if here = way[len(way)-1]; k == 0 && v.flies() {
			if !left {
				s.goTo(commandTakeOff, here, 0)
			}
			s.goTo(commandWaypoint, here, 0)
			s.setVerticalSpeeds()
		}
		s.visit(stop, here, k == 0 && v.flies(), k == len(v.stops)-1)
	}
	if v.flies() {
		s.goTo(commandLand, place{here.Point, j.groundAt(v.stops[len(v.stops)-1].at)}, 0)
	}
	return s.list
}

// visit comes to a stop, unless it is there already, and does its work.
func (s *script) visit(stop *stop, over place, there, last bool) {
	at := over
	descends := s.flies() && stop.Samples > 0 && s.sampleHeight < s.height
	if descends {
		if at.z = s.groundAt(stop.at) + s.sampleHeight; !there {
			s.goTo(commandWaypoint, over, 0)
		}
	}
	seconds := stop.hold
	if s.servo != nil && stop.Samples > 0 {
		// An output is set in no time, so a hold on each side lets the vehicle settle and the servo move.
		each, before := int(s.secondsForSample(s.route)), 1
		for range min(stop.Samples, mostLabels) {
			s.hold(at, before)
			s.setServo(s.servo.on)
			s.hold(at, each-2)
			s.setServo(s.servo.off)
			seconds, before = seconds-before-(each-2), 2
		}
	}
	if seconds > 0 || !there {
		s.hold(at, seconds)
	}
	if descends && !last {
		s.goTo(commandWaypoint, over, 0)
	}
}

// hold goes to a place and stays. PX4 stays at a waypoint only as a copter, so its rovers and boats loiter.
func (s *script) hold(at place, seconds int) {
	command := commandWaypoint
	if s.Autopilot == PX4 && !s.flies() && seconds > 0 {
		command = commandLoiter
	}
	for ; seconds > longestHold; seconds -= longestHold {
		s.goTo(command, at, longestHold)
	}
	s.goTo(command, at, seconds)
}

// goTo leaves the heading to the autopilot.
func (s *script) goTo(command int, to place, hold int) {
	const leastAltitude = 0.02
	altitude := 0.0
	if s.flies() {
		// ArduPilot reads 0 as "keep the present altitude".
		if altitude = round(to.z-s.datum, 2); math.Abs(altitude) < leastAltitude && command != commandLand {
			altitude = leastAltitude
		}
	}
	s.list = append(s.list, item{command, frameAboveHome, [7]float64{0: float64(hold), 3: math.NaN(), 6: altitude}, to.Point})
}

func (s *script) do(command int, params [7]float64) {
	s.list = append(s.list, item{command: command, frame: frameNone, params: params})
}

// setSpeed sets the speed over the ground for a move, if that is a change. An autopilot holds that speed whatever
// the current or the wind does, while the plan is for the robot's speed through the water or the air.
func (s *script) setSpeed(from, to place) {
	const noChange, keepThrottle = 0.01, -1
	speed := s.robot.Speed
	if speed == 0 || from.Point == to.Point {
		return
	}
	if flow := s.mission.Flow; flow != nil && (s.flies() || s.robot.Vehicle == "boat") {
		const places, slowest = 16, 0.05
		heading, pace := to.Minus(from.Point).Unit(), 0.0
		for i := range places {
			drift := flow.At(from.Towards(to.Point, (float64(i)+0.5)/places))
			across := drift.Cross(heading)
			pace += 1 / max(slowest*speed, drift.Dot(heading)+math.Sqrt(max(0, speed*speed-across*across))) / places
		}
		speed = 1 / pace
	}
	if math.Abs(speed-s.speed) > noChange*speed {
		s.speed = speed
		s.do(commandSpeed, [7]float64{speedOverGround, max(0.001, round(speed, 3)), keepThrottle})
	}
}

func (s *script) setVerticalSpeeds() {
	const keepThrottle = -1
	switch flight := s.robot.Flight; {
	case flight == nil:
	case s.Autopilot == PX4: // which takes any speed for that over the ground
		s.vehicleFile.warn("a PX4 mission cannot set vertical speeds; set MPC_Z_V_AUTO_UP to %g and MPC_Z_V_AUTO_DN to %g, as planned", flight.ClimbSpeed, flight.DescentSpeed)
	default:
		s.do(commandSpeed, [7]float64{speedOfClimb, flight.ClimbSpeed, keepThrottle})
		s.do(commandSpeed, [7]float64{speedOfDescent, flight.DescentSpeed, keepThrottle})
	}
}

func (s *script) setServo(width int) {
	if s.Autopilot != PX4 {
		s.do(commandServo, [7]float64{float64(s.servo.channel), float64(width)})
		return
	}
	// PX4 takes a value from -1 to 1 for each actuator of a set. By default those stand for 1000 and 2000 µs.
	keep := math.NaN()
	params := [7]float64{keep, keep, keep, keep, keep, keep, 0}
	params[s.servo.channel-1] = float64(width-1500) / 500
	s.do(commandActuator, params)
}
