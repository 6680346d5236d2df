package feature

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// qgcItem is a command of a QGroundControl plan, or a survey that holds commands.
type qgcItem struct {
	Command    int
	Params     []float64 // null reads as 0, which is how MAVLink says "here" too
	Coordinate []float64 // where older files keep the last three parameters
	Polygon    [][2]float64
	Survey     struct{ Items []qgcItem } `json:"TransectStyleComplexItem"`
}

type qgcFence struct {
	Inclusion bool
	Polygon   [][2]float64
	Circle    struct {
		Center [2]float64
		Radius float64
	}
}

// parseQGC reads a plan's waypoints, or its fences and survey areas.
func parseQGC(file, text string, want wanted) (*layer, error) {
	var plan struct {
		Mission  struct{ Items []qgcItem }
		GeoFence struct{ Polygons, Circles []qgcFence }
	}
	if err := json.Unmarshal([]byte(text), &plan); err != nil {
		return nil, jsonFault(file, text, err)
	}
	found := features{file: file}
	if want == wantPoints {
		if err := found.addCommands(plan.Mission.Items); err != nil {
			return nil, err
		}
		return found.layer("waypoint")
	}
	if want == wantLines {
		return found.layer("line")
	}
	fences := slices.Concat(plan.GeoFence.Polygons, plan.GeoFence.Circles)
	for _, item := range plan.Mission.Items {
		if item.Polygon != nil {
			fences = append(fences, qgcFence{Inclusion: true, Polygon: item.Polygon})
		}
	}
	for _, fence := range fences {
		ring, err := fence.ring()
		if err == nil {
			err = found.begin(0)
		}
		if err != nil {
			return nil, err
		}
		found.set("inclusion", strconv.FormatBool(fence.Inclusion))
		found.geometry().polygons = []Polygon{{ring}}
	}
	return found.layer("polygon")
}

// ring gives a circle as a polygon that stays on the safe side of it.
func (fence qgcFence) ring() (Ring, error) {
	var ring Ring
	for _, corner := range fence.Polygon {
		ring = append(ring, geo.Point{X: corner[1], Y: corner[0]})
	}
	if ring != nil {
		return ring, nil
	}
	const sides = 48
	centre, radius := []geo.Point{{X: fence.Circle.Center[1], Y: fence.Circle.Center[0]}}, fence.Circle.Radius
	if !fence.Inclusion {
		radius /= math.Cos(math.Pi / sides)
	}
	frame, err := crs.NewFrame(crs.WGS84(), centre)
	if err == nil {
		err = frame.From(crs.WGS84(), centre)
	}
	if err != nil {
		return nil, err
	}
	for i := range sides {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / sides)
		ring = append(ring, geo.Point{X: centre[0].X + radius*cos, Y: centre[0].Y + radius*sin})
	}
	return ring, frame.To(crs.WGS84(), ring)
}

func (f *features) addCommands(items []qgcItem) error {
	for _, item := range items {
		if err := f.addCommand(0, item.Command, append(item.Params, item.Coordinate...)); err != nil {
			return err
		}
		if err := f.addCommands(item.Survey.Items); err != nil {
			return err
		}
	}
	return nil
}

// addCommand adds a MAVLink command that goes to a place: a waypoint, a loiter, a take-off or a
// landing. Its altitude is the vehicle's and not the ground's, so it is an attribute and no height.
func (f *features) addCommand(line, command int, params []float64) error {
	if !slices.Contains([]int{16, 17, 18, 19, 21, 22, 31, 82, 84, 85}, command) || len(params) != 7 || params[4] == 0 && params[5] == 0 {
		return nil
	}
	if err := f.begin(line); err != nil {
		return err
	}
	*f.geometry() = pointAt(params[5], params[4], math.NaN())
	f.set("command", strconv.Itoa(command))
	f.set("altitude", format.Float(params[6]))
	return nil
}

// parseWPL reads a waypoint list. Its first row is the home position, and no waypoint.
func parseWPL(file string, data []byte) (*layer, error) {
	text, _ := userfile.Decode(file, data)
	found := features{file: file}
	for i, line := range strings.Split(strings.TrimRight(text, " \t\n"), "\n") {
		fields := strings.Fields(line)
		if len(fields) == 0 || fields[0] == "QGC" || fields[0] == "0" || strings.HasPrefix(fields[0], "#") {
			continue
		}
		if len(fields) != 12 {
			return nil, fault.New(file, "the row has %s where a waypoint has 12", format.Count(len(fields), "field")).OnLine(i + 1)
		}
		values := make([]float64, len(fields))
		for j, field := range fields {
			var err error
			if values[j], err = strconv.ParseFloat(field, 64); err != nil {
				return nil, fault.New(file, "%.40q is not a number", field).OnLine(i + 1)
			}
		}
		if err := found.addCommand(i+1, int(values[3]), values[4:11]); err != nil {
			return nil, err
		}
	}
	return found.layer("")
}
