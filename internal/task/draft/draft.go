// Package draft writes a first, commented mission from a user's raw files.
//
// It loads a trial mission to see the ground and the old samples, settles the open choices from that,
// and loads the finished text once more, so that what it returns is known to run.
package draft

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
)

// Result is a mission's text, which has been loaded once to make sure of it.
type Result struct {
	Text    []byte
	Mission *mission.Mission
	// Notes say what was decided for the user, and Warnings what they should look into.
	Notes, Warnings []string
}

// draft is the mission while its open choices are settled one by one. The Request's empty fields are filled in on the way.
type draft struct {
	Request
	areaLayer, sitesLayer string
	surveys               []survey
	fields                []*field
	// rectangle holds the corners that stand in for the area where stray samples would stretch the grids.
	rectangle []string
	// siteGrid and targetGrid are the grids' keys, without braces.
	siteGrid, targetGrid string
	// walk says that only the number of samples binds, since no vehicle was described.
	walk         bool
	walkLimit    float64
	startIsGuess bool
	// clearance is in metres, and footpaths are roads as the mission has them.
	clearance       float64
	footpaths       []string
	notes, warnings []string
}

// Write returns a mission that runs.
func Write(ctx context.Context, request Request) (*Result, error) {
	if err := request.check(); err != nil {
		return nil, err
	}
	d := newDraft(request)
	if err := d.assignRoles(); err != nil {
		return nil, err
	}
	if err := d.listFields(); err != nil {
		return nil, err
	}
	trial, err := d.loadTrial()
	if err != nil {
		return nil, err
	}
	if err := d.chooseFields(ctx, trial); err != nil {
		return nil, err
	}
	parcels := separateParts(trial)
	edges := geo.NewSegmentTree(geo.Sides(slices.Concat(parcels, trial.KeepOut)...)) // from which a clearance counts
	margin := d.chooseClearance(trial, edges)
	d.chooseGrids(trial, margin)
	d.chooseWalk(trial)
	parts := sitesByPart(trial, parcels, edges, d.clearance)
	if err := errors.Join(d.joinParts(trial, parts), d.chooseStart(trial, parts), d.splitRequired(trial)); err != nil {
		return nil, err
	}
	text := d.text(true)
	m, err := mission.Parse(text, d.Folder)
	if err != nil {
		return nil, withoutLine(err)
	}
	d.reviewExtent(m)
	d.reviewClearance(m, edges)
	d.reviewRobot(m)
	return &Result{text, m, d.notes, slices.Concat(m.Warnings, d.warnings)}, nil
}

func newDraft(request Request) *draft {
	d := &draft{Request: request, startIsGuess: request.Start == ""}
	d.Elevation = slices.Clone(d.Elevation)
	if d.Vehicle == "" {
		d.Vehicle = "rover"
		if d.walk = (d.MaxSamples > 0 || d.Precision > 0) && !d.describesVehicle(); d.walk {
			d.Vehicle = "person"
		}
	}
	return d
}

func (d *draft) note(format string, args ...any) { d.notes = withRemark(d.notes, format, args...) }
func (d *draft) warn(format string, args ...any) {
	d.warnings = withRemark(d.warnings, format, args...)
}

// withRemark adds a remark unless it has been made: the mission's text is written more than once, and fields share files.
func withRemark(remarks []string, format string, args ...any) []string {
	if remark := fmt.Sprintf(format, args...); !slices.Contains(remarks, remark) {
		return append(remarks, remark)
	}
	return remarks
}

// loadTrial loads the mission with trial grids, stand-in fields and no robot.
func (d *draft) loadTrial() (*mission.Mission, error) {
	if d.Vehicle == "lunar_rover" && d.CRS == "" && (d.Elevation == nil || !statesCRS(d.Elevation[0])) && d.inDegrees() {
		d.CRS = "moon"
	}
	d.chooseTrialGrids()
	m, err := mission.ParseField(d.text(false), d.Folder)
	if err == nil && d.leaveOutStrays(m) {
		m, err = mission.ParseField(d.text(false), d.Folder)
	}
	return m, withoutLine(err)
}

// flagOfKey names the flag behind each key whose value is written as the user typed it.
var flagOfKey = map[string]string{
	"sites.spacing": "--spacing", "sites.margin": "--clearance", "min_spacing": "--min-spacing", "crs": "--crs",
	"robots[0].start": "--start", "robots[0].end": "--end", "robots[0].energy_budget": "--energy", "robots[0].trips": "--trips",
	"robots[0].mass": "--mass", "robots[0].sample_mass": "--sample-mass", "robots[0].max_payload": "--max-payload",
	"robots[0].speed": "--speed", "robots[0].max_slope": "--max-slope", "robots[0].clearance": "--clearance",
}

// withoutLine drops an error's position in a mission that the user has not seen, and has its hint speak of flags.
func withoutLine(err error) error {
	if bad, ok := errors.AsType[*fault.Error](err); ok && bad.File == "mission" {
		bad.File, bad.Line, bad.Column, bad.Place = "", 0, 0, cmp.Or(flagOfKey[bad.Place], bad.Place)
		bad.Hint = strings.NewReplacer("name it as value", "name it with --value", "such as crs: ", "such as --crs ", "or crs: ", "or --crs ",
			"paths are relative to the mission file", "check the path", "set value to a property's name", "give FILE:PROPERTY with a property's name",
			"{file: FILE, value: COLUMN}", "FILE:COLUMN", "the margin,", "--clearance,", "leave the key out", "leave the flag out").Replace(bad.Hint)
	}
	return err
}

// text returns the mission as it stands. Only a finished one has the limits and the robot.
func (d *draft) text(finished bool) []byte {
	p := &yamlWriter{}
	p.line("# A mission for lipp. Plain lengths are metres, and paths are relative to this file.", "")
	if d.Precision > 0 {
		p.line("# Plan it with --precision "+digits(d.Precision)+" for the fewest samples that reach that typical error.", "")
	}
	p.line("version: 1", "")
	if d.CRS != "" {
		p.line("crs: "+quote(d.CRS), "of plain x and y")
	}
	d.writeGround(p, finished)
	d.writePlaces(p, finished)
	if finished {
		d.writeLimits(p)
	}
	d.writeFields(p)
	if finished {
		d.writeRobot(p)
	}
	return p.Bytes()
}
