package feature

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"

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
func (l *layer) parseQGC(text string) error {
	var plan struct {
		Mission  struct{ Items []qgcItem }
		GeoFence struct{ Polygons, Circles []qgcFence }
	}
	if err := json.Unmarshal([]byte(text), &plan); err != nil {
		return l.jsonFault(text, err)
	}
	found := l.gather()
	if l.want == wantPoints {
		found.addCommands(plan.Mission.Items)
		return found.finish("waypoint")
	}
	if l.want == wantLines {
		return found.finish("line")
	}
	fences := slices.Concat(plan.GeoFence.Polygons, plan.GeoFence.Circles)
	for _, item := range plan.Mission.Items {
		if item.Polygon != nil {
			fences = append(fences, qgcFence{Inclusion: true, Polygon: item.Polygon})
		}
	}
	for _, fence := range fences {
		ring, err := fence.ring()
		found.fail(err)
		found.begin(0).polygons = []Polygon{{ring}}
		found.set("inclusion", strconv.FormatBool(fence.Inclusion))
	}
	return found.finish("polygon")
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

func (f *gatherer) addCommands(items []qgcItem) {
	for _, item := range items {
		f.addCommand(0, item.Command, append(item.Params, item.Coordinate...))
		f.addCommands(item.Survey.Items)
	}
}

// addCommand adds a MAVLink command that goes to a place: a waypoint, a loiter, a take-off or a
// landing. Its altitude is the vehicle's and not the ground's, so it is an attribute and no height.
func (f *gatherer) addCommand(line, command int, params []float64) {
	if !slices.Contains([]int{16, 17, 18, 19, 21, 22, 31, 82, 84, 85}, command) || len(params) != 7 || params[4] == 0 && params[5] == 0 {
		return
	}
	*f.begin(line) = pointAt(params[5], params[4])
	f.set("command", strconv.Itoa(command))
	f.set("altitude", format.Float(params[6]))
}

// parseWPL reads a waypoint list. Its first row is the home position, and no waypoint.
func (l *layer) parseWPL(data []byte) error {
	text, _ := userfile.Decode(l.File, data)
	found := l.gather()
	for i, line := range strings.Split(strings.TrimRight(text, " \t\n"), "\n") {
		fields := strings.Fields(line)
		if len(fields) == 0 || fields[0] == "QGC" || fields[0] == "0" || strings.HasPrefix(fields[0], "#") {
			continue
		}
		if len(fields) != 12 {
			return l.fault("the row has %s where a waypoint has 12", format.Count(len(fields), "field")).OnLine(i + 1)
		}
		values := make([]float64, len(fields))
		for j, field := range fields {
			var err error
			if values[j], err = strconv.ParseFloat(field, 64); err != nil {
				return l.fault("%.40q is not a number", field).OnLine(i + 1)
			}
		}
		found.addCommand(i+1, int(values[3]), values[4:11])
	}
	return found.finish("")
}
