// Package preflight decides whether a vehicle file is safe to run. It reads the file's own bytes and follows them as
// the autopilot would, over the mission's ground. It shares no code with the package that writes the files, so that
// a mistake there is not repeated here. docs/export.md lists the rules and their sources.
package preflight

import (
	"fmt"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Vehicle is a file, and what it is meant to make a robot do.
type Vehicle struct {
	Name  string
	File  []byte
	PX4   bool
	Robot *mission.Robot
	Stops []plan.Stop
	// Home is where the vehicle is armed. Airborne says that a copter has taken off from there already.
	Home     mission.Site
	Airborne bool
	// Height is what a copter keeps above the ground between stops, and SampleHeight while it samples.
	Height, SampleHeight float64
	// SampleTime is the seconds for one sample. With Sampler, each sample also sets an output and resets it.
	SampleTime float64
	Sampler    bool
	// FenceCorners is what its board stores of a fence; 0 if that is not known.
	FenceCorners int
}

// Failure says why a file must not be run, and what to do about it.
type Failure struct{ Vehicle, Problem, Hint string }

func (f *Failure) Error() string {
	return fmt.Sprintf("no vehicle file is written: %s: %s\nhint: %s", f.Vehicle, f.Problem, f.Hint)
}

// writerAtFault is the hint for what no input should be able to cause.
const writerAtFault = "lipp wrote the file wrongly; please report this, with the mission and the plan"

// Track is the way that a file takes a vehicle.
type Track struct {
	Vehicle
	// Warnings are what the user should know of a file that has passed.
	Warnings []string

	ground *Ground
	file   *file
	flies  bool
	nodes  []node
	// bases holds the places of the starts, ends and unloading sites, once they are needed.
	bases []geo.Point
}

// Check follows one vehicle's file. A file that is not safe gives a [*Failure].
func (g *Ground) Check(v Vehicle) (*Track, error) {
	file, err := parse(v.File)
	t := &Track{Vehicle: v, ground: g, file: file, flies: v.Robot.Vehicle == "copter"}
	if err != nil {
		return nil, t.fail(writerAtFault, "a ground station could not read it: %v", err)
	}
	if err := file.moveOntoPlane(g.mission); err != nil {
		return nil, err
	}
	for _, check := range []func() error{t.checkAccepted, t.follow, t.checkStops, t.checkHeights, t.checkZones, t.checkFence} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func (t *Track) fail(hint, format string, args ...any) error {
	return &Failure{t.Name, fmt.Sprintf(format, args...), hint}
}

func (t *Track) warn(format string, args ...any) {
	t.Warnings = append(t.Warnings, t.Name+": "+fmt.Sprintf(format, args...))
}

// where names a place by the nearest stop, and by its coordinates.
func (t *Track) where(p geo.Point) string {
	nearest := &t.Stops[0]
	for i := range t.Stops {
		if placeOf(&t.Stops[i]).Distance(p) < placeOf(nearest).Distance(p) {
			nearest = &t.Stops[i]
		}
	}
	text := "at " + nearest.Site
	if away := placeOf(nearest).Distance(p); away >= 1 {
		text = fmt.Sprintf("%.0f m from %s", away, nearest.Site)
	}
	if degrees, err := t.ground.mission.ToLonLat([]geo.Point{p}); err == nil {
		text += fmt.Sprintf(" (lon %.6f, lat %.6f)", degrees[0].X, degrees[0].Y)
	}
	return text
}

func placeOf(stop *plan.Stop) geo.Point { return geo.Point{X: stop.X, Y: stop.Y} }
