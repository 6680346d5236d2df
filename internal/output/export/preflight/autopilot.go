package preflight

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
)

// autopilot is what one firmware takes.
type autopilot struct {
	name     string
	firmware int
	// output is its command for setting an output.
	output int
	// commands and corners are what its usual boards store of a mission and of a fence.
	commands, corners int
}

var (
	arduPilot = autopilot{"ArduPilot", 3, doSetServo, 650, 70}
	px4       = autopilot{"PX4", 12, doSetActuator, 500, 64}
)

// mostCommands is what no board of either autopilot stores more than.
const mostCommands = math.MaxInt16

func (t *Track) autopilot() autopilot {
	if t.PX4 {
		return px4
	}
	return arduPilot
}

// checkAccepted refuses what the autopilot would reject or misread.
func (t *Track) checkAccepted() error {
	pilot := t.autopilot()
	switch count := len(t.file.commands); {
	case t.file.firmware != 0 && t.file.firmware != pilot.firmware:
		return t.fail(writerAtFault, "it is not marked for %s", pilot.name)
	case count > mostCommands:
		return t.fail("split the survey into trips", "it has %d commands, and no autopilot stores more than %d", count, mostCommands)
	case count > pilot.commands:
		t.warn("the file has %d commands, and %s stores about %d on many boards; check yours, or split the survey into trips", count, pilot.name, pilot.commands)
	}
	for i, c := range t.file.commands {
		if problem := t.objection(&c); problem != "" {
			return t.fail(writerAtFault, "command %d (%d) %s", i+1, c.id, problem)
		}
	}
	return nil
}

func (t *Track) objection(c *command) string {
	known := []int{navWaypoint, doChangeSpeed, t.autopilot().output}
	if t.flies {
		known = append(known, navTakeOff, navLand)
	} else if t.PX4 {
		known = append(known, navLoiterTime)
	}
	hold := c.params[0]
	switch {
	case !slices.Contains(known, c.id):
		return "is not one for this vehicle under " + t.autopilot().name
	case c.hasPlace() && c.frame != frameRelative || !c.hasPlace() && c.frame != frameMission:
		return "is in the wrong frame"
	case c.id != doSetActuator && slices.ContainsFunc(slices.Concat(c.params[:3], c.params[4:]), math.IsNaN):
		return "lacks a number"
	case c.hasPlace() != math.IsNaN(c.params[3]) && c.id != doSetActuator:
		return "fixes the heading, or lacks a number"
	case c.hasPlace() && (hold < 0 || hold > math.MaxInt16 || hold != math.Floor(hold)):
		return "has a hold that is not a whole number of seconds up to 32767"
	case c.id == doChangeSpeed && (c.params[1] <= 0 || t.PX4 && c.params[0] > 1):
		return "sets a speed that is none, or that PX4 would take for the speed over the ground"
	}
	return ""
}

// node is a corner of a track. The vehicle moves in a straight line from one to the next, or stands still.
type node struct {
	geo.Point
	// z is a height in the map's terms.
	z float64
	// early and late bracket the seconds from the start at which the vehicle is here.
	early, late float64
	// held is the seconds for which it has stood here, and outputs counts the times that an output was set meanwhile.
	held    float64
	outputs int
	// grounded marks where a copter takes off or lands.
	grounded bool
}

// samePlace is a distance that rounding to seven decimals stays under.
const samePlace = 0.02

// How much later than its speeds promise a vehicle may be. Acceleration and turns take time, and so does a landing's last part.
const (
	lateStart, lateCorner, lateLanding = 10.0, 2.0, 20.0
	lateFactor                         = 1.2
)

// Metres a second that bracket a vehicle's own settings, where the file does not replace them.
const (
	fastestUnset             = 20.0
	fastestClimb, slowestSet = 5.0, 1.0
)

// follow carries out the commands.
func (t *Track) follow() error {
	start := placeOf(&t.Stops[0])
	home, startHeight := 0.0, 0.0
	if t.flies {
		if home = t.ground.heightOf(t.Home); math.IsNaN(home) {
			return t.failUnknown(geo.Point{X: t.Home.X, Y: t.Home.Y}, t.Home.ID+", where it is armed and from where its altitudes count")
		}
		first := slices.IndexFunc(t.file.commands, func(c command) bool { return c.hasPlace() })
		if first < 0 || (t.file.commands[first].id == navTakeOff) == t.Airborne || t.file.commands[len(t.file.commands)-1].id != navLand {
			return t.fail(writerAtFault, "it must take off first, unless it is in the air, and land last")
		}
		if startHeight = home; t.Airborne {
			startHeight += t.file.commands[first].params[6]
		}
	}
	t.nodes = []node{{Point: start, z: startHeight, grounded: t.flies && !t.Airborne}}
	t.nodes = append(t.nodes, t.nodes[0])
	t.nodes[1].late = lateStart
	speed, outputSet := 0.0, false
	for i, c := range t.file.commands {
		now := t.nodes[len(t.nodes)-1]
		if outputSet && !(c.hasPlace() && c.at.Distance(now.Point) <= samePlace && t.holdOf(&c) > 0) {
			return t.fail(writerAtFault, "command %d leaves the sampler no time to move", i+1)
		}
		switch outputSet = c.id == t.autopilot().output; {
		case outputSet && now.held == 0:
			return t.fail(writerAtFault, "command %d works the sampler before the vehicle has stopped", i+1)
		case outputSet:
			t.nodes[len(t.nodes)-1].outputs++
		case c.id == doChangeSpeed && c.params[0] <= 1:
			speed = c.params[1]
		case c.id == doChangeSpeed:
		case speed == 0 && t.Robot.Speed > 0 && c.at.Distance(now.Point) > samePlace:
			return t.fail(writerAtFault, "command %d moves it before its speed is set", i+1)
		default:
			t.carryOut(&c, home, speed)
		}
	}
	last := t.nodes[len(t.nodes)-1]
	last.late, last.held, last.outputs = math.Inf(1), 0, 0
	t.nodes = append(t.nodes, last)
	return nil
}

// holdOf returns the seconds that the autopilot waits at a command's place. PX4 waits at a waypoint only as a copter.
func (t *Track) holdOf(c *command) float64 {
	if c.id == navLoiterTime || c.id == navWaypoint && (t.flies || !t.PX4) {
		return c.params[0]
	}
	return 0
}

func (t *Track) carryOut(c *command, home, speed float64) {
	now := t.nodes[len(t.nodes)-1]
	to := node{Point: c.at, z: now.z}
	if c.id == navTakeOff {
		to.Point = now.Point
	}
	// ArduPilot cuts an altitude down to whole centimetres, and reads 0 as the present one.
	if keeps := !t.PX4 && math.Abs(c.params[6]) < 0.011; t.flies && c.id != navLand && !keeps {
		to.z = home + c.params[6]
	}
	t.move(to, speed)
	if c.id == navLand {
		t.move(node{Point: to.Point, z: t.ground.heightAtStop(&t.Stops[len(t.Stops)-1]), grounded: true, late: lateLanding}, speed)
	}
	if hold := t.holdOf(c); hold > 0 {
		to = t.nodes[len(t.nodes)-1]
		to.early, to.late, to.held, to.outputs = to.early+hold, to.late+hold, hold, 0
		t.nodes = append(t.nodes, to)
	}
}

// move appends a node with its times. Speed is 0 where the file has not set it.
func (t *Track) move(to node, speed float64) {
	now := t.nodes[len(t.nodes)-1]
	run, rise := now.Distance(to.Point), math.Abs(to.z-now.z)
	if run == 0 && rise == 0 {
		return
	}
	slowest, fastest := slowestSet, max(fastestClimb, speed)
	if flight := t.Robot.Flight; flight != nil {
		slowest, fastest = min(slowest, flight.ClimbSpeed, flight.DescentSpeed), max(fastest, flight.ClimbSpeed, flight.DescentSpeed)
	}
	to.early = now.early + max(run/cmp.Or(speed, fastestUnset), rise/fastest)
	longest := rise / slowest
	if run > samePlace {
		longest = max(longest, math.Hypot(run, rise)/speed)
	}
	to.late += now.late + lateCorner + lateFactor*longest
	t.nodes = append(t.nodes, to)
}

// checkStops makes sure that the vehicle comes to each stop in turn, and stays for its samples.
func (t *Track) checkStops() error {
	type work struct {
		seconds float64
		outputs int
	}
	const near = 3 * samePlace
	next, wanted := 0, work{}
	for i := range t.Stops {
		stop := &t.Stops[i]
		for next < len(t.nodes) && t.nodes[next].Distance(placeOf(stop)) > near {
			next++
		}
		if next == len(t.nodes) {
			return t.fail(writerAtFault, "it does not come to stop %d, %s", i+1, stop.Site)
		}
		wanted.seconds, wanted.outputs = wanted.seconds+float64(stop.Samples)*t.SampleTime, wanted.outputs+2*stop.Samples
		if i+1 < len(t.Stops) && placeOf(&t.Stops[i+1]).Distance(placeOf(stop)) <= 2*near {
			continue // stops at one place make one stay
		}
		done := work{}
		for ; next < len(t.nodes) && t.nodes[next].Distance(placeOf(stop)) <= near; next++ {
			done = work{done.seconds + t.nodes[next].held, done.outputs + t.nodes[next].outputs}
		}
		if done.seconds < wanted.seconds-1e-3 || t.Sampler && done.outputs != wanted.outputs {
			return t.fail(writerAtFault, "at %s it holds %g s of %g s, and sets the sampler %d times", stop.Site, done.seconds, wanted.seconds, done.outputs)
		}
		wanted = work{}
	}
	if end := &t.Stops[len(t.Stops)-1]; t.nodes[len(t.nodes)-1].Distance(placeOf(end)) > near {
		return t.fail(writerAtFault, "it does not end at %s", end.Site)
	}
	return nil
}
