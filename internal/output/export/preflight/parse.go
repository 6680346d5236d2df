package preflight

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
)

// The MAVLink commands and frames that the check understands. It refuses all others.
const (
	navWaypoint, navLoiterTime, navLand, navTakeOff = 16, 19, 21, 22
	doChangeSpeed, doSetServo, doSetActuator        = 178, 183, 187

	frameMission, frameRelative = 2, 3
)

// command is one item of a mission. Params holds NaN where the file has none.
type command struct {
	id, frame int
	params    [7]float64
	// at is the place of a command that has one.
	at geo.Point
}

func (c *command) hasPlace() bool { return c.id < doChangeSpeed }

// fencePolygon keeps a vehicle in, or else out.
type fencePolygon struct {
	inclusion bool
	corners   []geo.Point
}

// file is what a ground station uploads. Its places are in degrees at first, and then on the mission's plane.
type file struct {
	commands []command
	// firmware is MAVLink's number for the autopilot, or 0 if the file does not say.
	firmware int
	// replacesFence says that an upload overwrites the vehicle's fence, even with nothing.
	replacesFence bool
	fence         []fencePolygon
}

func parse(data []byte) (f *file, err error) {
	if rows, isList := strings.CutPrefix(string(data), "QGC WPL 110\n"); isList {
		f, err = parseList(rows)
	} else {
		f, err = parsePlan(data)
	}
	if err != nil {
		return nil, err
	}
	for i := range f.commands {
		f.commands[i].at = geo.Point{X: f.commands[i].params[5], Y: f.commands[i].params[4]}
	}
	for _, p := range f.places() {
		if !(math.Abs(p.X) <= 180 && math.Abs(p.Y) <= 90) {
			return nil, fmt.Errorf("lon %v, lat %v is no place", p.X, p.Y)
		}
	}
	return f, nil
}

func parseList(rows string) (*file, error) {
	f, index := &file{}, 0
	for row := range strings.Lines(rows) {
		var numbers []float64
		for cell := range strings.SplitSeq(strings.TrimSuffix(row, "\n"), "\t") {
			number, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				return nil, fmt.Errorf("row %d: %w", index, err)
			}
			numbers = append(numbers, number)
		}
		if len(numbers) != 12 || numbers[0] != float64(index) || numbers[11] != 1 {
			return nil, fmt.Errorf("row %d is not 12 numbers that start with its index and end with 1", index)
		}
		// The autopilot overwrites row 0 with its home.
		if index++; index > 1 {
			f.commands = append(f.commands, command{id: int(numbers[3]), frame: int(numbers[2]), params: [7]float64(numbers[4:11])})
		}
	}
	return f, nil
}

func parsePlan(data []byte) (*file, error) {
	var document struct {
		FileType string
		Mission  struct {
			FirmwareType int
			Items        []struct {
				Type                     string
				Command, Frame, DoJumpID int
				AutoContinue             bool
				Params                   []*float64
			}
		}
		GeoFence struct {
			Polygons []struct {
				Version   int
				Inclusion bool
				Polygon   [][2]float64
			}
		}
	}
	if err := json.Unmarshal(data, &document); err != nil {
		return nil, err
	} else if document.FileType != "Plan" {
		return nil, errors.New("its fileType is not Plan")
	}
	f := &file{firmware: document.Mission.FirmwareType, replacesFence: true}
	for i, item := range document.Mission.Items {
		if item.Type != "SimpleItem" || item.DoJumpID != i+1 || !item.AutoContinue || len(item.Params) != 7 {
			return nil, fmt.Errorf("item %d is not a simple item with its number and 7 params", i+1)
		}
		next := command{id: item.Command, frame: item.Frame}
		for k, param := range item.Params {
			if next.params[k] = math.NaN(); param != nil {
				next.params[k] = *param
			}
		}
		f.commands = append(f.commands, next)
	}
	for _, polygon := range document.GeoFence.Polygons {
		if polygon.Version != 1 || len(polygon.Polygon) < 3 {
			return nil, errors.New("a polygon of the fence lacks version 1 or three corners")
		}
		next := fencePolygon{inclusion: polygon.Inclusion}
		for _, latLon := range polygon.Polygon {
			next.corners = append(next.corners, geo.Point{X: latLon[1], Y: latLon[0]})
		}
		f.fence = append(f.fence, next)
	}
	return f, nil
}

func (f *file) places() []*geo.Point {
	var places []*geo.Point
	for i := range f.commands {
		if f.commands[i].hasPlace() {
			places = append(places, &f.commands[i].at)
		}
	}
	for _, polygon := range f.fence {
		for i := range polygon.corners {
			places = append(places, &polygon.corners[i])
		}
	}
	return places
}

// moveOntoPlane keeps seven decimals of each degree, as an autopilot does.
func (f *file) moveOntoPlane(m *mission.Mission) error {
	places := f.places()
	degrees := make([]geo.Point, len(places))
	for i, p := range places {
		degrees[i] = geo.Point{X: math.Round(p.X*1e7) / 1e7, Y: math.Round(p.Y*1e7) / 1e7}
	}
	onPlane, err := m.FromLonLat(degrees)
	for i, p := range onPlane {
		*places[i] = p
	}
	return err
}
