package export

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"strconv"

	"github.com/lipp-planner/lipp/internal/geo"
)

// MAVLink's numbers for autopilots and vehicles.
const (
	firmwareArduPilot, firmwarePX4     = 3, 12
	typeQuadrotor, typeRover, typeBoat = 2, 10, 11
)

// latLons returns points of the plane as latitude and longitude.
func (j *job) latLons(points []geo.Point) ([][2]float64, error) {
	degrees, err := j.mission.ToLonLat(points)
	pairs := make([][2]float64, len(degrees))
	for i, p := range degrees {
		pairs[i] = [2]float64{round(p.Y, degreeDecimals), round(p.X, degreeDecimals)}
	}
	return pairs, err
}

// placeItems gives the items their latitudes and longitudes, and returns those of the home with its height.
func (v *vehicleFile) placeItems() (home [3]float64, err error) {
	points := []geo.Point{placeOf(v.home).Point}
	for _, it := range v.items {
		if it.frame == frameAboveHome {
			points = append(points, it.at)
		}
	}
	pairs, err := v.job.latLons(points)
	if err != nil {
		return home, err
	}
	home = [3]float64{pairs[0][0], pairs[0][1], round(v.homeHeight, 2)}
	for i := range v.items {
		if it := &v.items[i]; it.frame == frameAboveHome {
			pairs = pairs[1:]
			copy(it.params[4:], pairs[0][:])
		}
	}
	return home, nil
}

func (v *vehicleFile) writeWPL() error {
	home, err := v.placeItems()
	if err != nil {
		return err
	}
	if len(v.job.mission.Area)+len(v.job.mission.KeepOut) > 0 {
		v.warn("a waypoint list holds no fence, so the vehicle keeps its own; --format qgc carries the area and the zones")
	}
	row := func(index, current int, it item) {
		fmt.Fprintf(&v.data, "%d\t%d\t%d\t%d\t", index, current, it.frame, it.command)
		for _, param := range it.params[:4] {
			v.data.WriteString(strconv.FormatFloat(param, 'f', -1, 64) + "\t") // as NaN, since Mission Planner refuses a nan
		}
		fmt.Fprintf(&v.data, "%.9f\t%.9f\t%.2f\t1\n", it.params[4], it.params[5], it.params[6])
	}
	v.data.WriteString("QGC WPL 110\n")
	// The autopilot replaces this row with where it is armed.
	row(0, 1, item{command: commandWaypoint, frame: frameSeaLevel, params: [7]float64{4: home[0], home[1], home[2]}})
	for i, it := range v.items {
		row(i+1, 0, it)
	}
	return nil
}

func (v *vehicleFile) writeQGC() error {
	type object = map[string]any
	home, err := v.placeItems()
	if err != nil {
		return err
	}
	var items, polygons []object
	for i, it := range v.items {
		var params [7]any
		for k, param := range it.params {
			if !math.IsNaN(param) {
				params[k] = param
			}
		}
		items = append(items, object{"type": "SimpleItem", "doJumpId": i + 1, "command": it.command, "frame": it.frame, "autoContinue": true, "params": params})
	}
	fence, err := v.fence()
	if err != nil {
		return err
	}
	for i, ring := range fence {
		corners, err := v.job.latLons(ring)
		if err != nil {
			return err
		}
		polygons = append(polygons, object{"version": 1, "inclusion": i == 0, "polygon": corners})
	}
	firmware := firmwareArduPilot
	if v.job.Autopilot == PX4 {
		firmware = firmwarePX4
	}
	const relativeAltitudes = 1
	speed := cmp.Or(v.Vehicle.Speed, 1)
	encoder := json.NewEncoder(&v.data)
	encoder.SetIndent("", "  ")
	return encoder.Encode(object{
		"fileType": "Plan", "version": 1, "groundStation": "QGroundControl",
		"mission": object{
			"version": 2, "firmwareType": firmware, "cruiseSpeed": speed, "hoverSpeed": speed, "globalPlanAltitudeMode": relativeAltitudes,
			"vehicleType":         cmp.Or(map[string]int{"copter": typeQuadrotor, "boat": typeBoat}[v.Vehicle.Vehicle], typeRover),
			"plannedHomePosition": home, "items": items,
		},
		"geoFence":    object{"version": 2, "circles": []object{}, "polygons": polygons},
		"rallyPoints": object{"version": 2, "points": []object{}},
	})
}
