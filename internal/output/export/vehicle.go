package export

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
)

// Commands, frames, autopilots and vehicle types of MAVLink.
const (
	commandWaypoint, commandLand, commandTakeOff = 16, 21, 22
	frameSeaLevel, frameAboveHome                = 0, 3
	autopilotArduPilot, autopilotPX4             = 3, 12
	typeQuadrotor, typeRover, typeBoat           = 2, 10, 11

	// longestHold is the most seconds that ArduPilot's Rover keeps for one waypoint.
	longestHold = 32767
	// manyItems is about what the smallest autopilots store.
	manyItems = 650
)

// item is one command of a vehicle's mission.
type item struct {
	command, hold      int
	lon, lat, altitude float64
}

// items returns a route as commands. The way back is waypoints like the rest, since a return to
// launch would not follow the plan.
func (j *job) items(r *route) []item {
	home, flies := r.stops[0].at, r.robot.Vehicle == "copter"
	var items []item
	add := func(command int, p place, hold int) {
		next := item{command, hold, p.X, p.Y, 0}
		if flies && command != commandLand {
			next.altitude = j.altitude()
		}
		if flies && j.mission.Terrain.Elevation != nil {
			next.altitude = round(next.altitude+p.z-home.z, 2)
		}
		items = append(items, next)
	}
	if flies {
		add(commandTakeOff, home, 0)
	}
	for _, s := range r.stops {
		for _, p := range s.way {
			add(commandWaypoint, p, 0)
		}
		for ; s.hold > longestHold; s.hold -= longestHold {
			add(commandWaypoint, s.at, longestHold)
		}
		add(commandWaypoint, s.at, s.hold)
	}
	if flies {
		add(commandLand, r.stops[len(r.stops)-1].at, 0)
	}
	j.warnOfVehicle(r, len(items))
	return items
}

func (j *job) warnOfVehicle(r *route, items int) {
	switch {
	case r.robot.Vehicle == "":
		j.warn("%s: the mission does not give its vehicle, so the file is for a rover", r.Robot)
	case r.robot.Vehicle == "copter" && j.mission.Terrain.Elevation == nil:
		j.warn("%s: with no elevation map it flies level, %v m above its start, whatever the ground does", r.Robot, j.altitude())
	}
	if j.Hold == 0 && r.robot.SampleTime == 0 {
		j.warn("%s: the mission gives no sample_time, so it holds %d s for each sample", r.Robot, defaultHold)
	}
	if items > manyItems {
		j.warn("%s: the file has %d commands, which is more than some autopilots store", r.Robot, items)
	}
}

func (j *job) writeWPL(w *bytes.Buffer, routes []*route) error {
	row := func(index, current, frame int, it item) {
		fmt.Fprintf(w, "%d\t%d\t%d\t%d\t%d\t0\t0\t0\t%.9f\t%.9f\t%.2f\t1\n", index, current, frame, it.command, it.hold, it.lat, it.lon, it.altitude)
	}
	w.WriteString("QGC WPL 110\n")
	home := routes[0].stops[0].at
	row(0, 1, frameSeaLevel, item{commandWaypoint, 0, home.X, home.Y, home.z}) // the autopilot replaces this row with where it is armed
	for i, it := range j.items(routes[0]) {
		row(i+1, 0, frameAboveHome, it)
	}
	return nil
}

func (j *job) writeQGC(w *bytes.Buffer, routes []*route) error {
	type object = map[string]any
	r := routes[0]
	var items []object
	for i, it := range j.items(r) {
		items = append(items, object{
			"type": "SimpleItem", "doJumpId": i + 1, "command": it.command, "frame": frameAboveHome, "autoContinue": true,
			"params": [7]float64{float64(it.hold), 0, 0, 0, it.lat, it.lon, it.altitude},
		})
	}
	autopilot := autopilotArduPilot
	if j.Autopilot == PX4 {
		autopilot = autopilotPX4
	}
	const relativeAltitudes = 1
	home, speed := r.stops[0].at, cmp.Or(r.robot.Speed, 1)
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(object{
		"fileType": "Plan", "version": 1, "groundStation": "QGroundControl",
		"mission": object{
			"version": 2, "firmwareType": autopilot, "cruiseSpeed": speed, "hoverSpeed": speed, "globalPlanAltitudeMode": relativeAltitudes,
			"vehicleType":         cmp.Or(map[string]int{"copter": typeQuadrotor, "boat": typeBoat}[r.robot.Vehicle], typeRover),
			"plannedHomePosition": [3]float64{home.Y, home.X, home.z}, "items": items,
		},
		// A route may run along the edge of its area, where a fence would stop the vehicle.
		"geoFence":    object{"version": 2, "circles": []object{}, "polygons": []object{}},
		"rallyPoints": object{"version": 2, "points": []object{}},
	})
}
