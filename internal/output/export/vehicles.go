package export

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/output/export/preflight"
	"github.com/lipp-planner/lipp/mission"
)

const (
	// DefaultAltitude is the metres above the ground at which a copter flies unless told.
	DefaultAltitude = 30
	// Copters keep airSeparation between them, or get no files. Other vehicles get a warning within groundSeparation.
	airSeparation, groundSeparation = 5, 2
)

// layerSteps are the metres between the heights of a team's copters. The wider is for steep ground.
var layerSteps = []float64{10, 20}

// vehicleFile is a route as an autopilot takes it.
type vehicleFile struct {
	*route
	// height is a copter's above the ground, and sampleHeight that while it samples.
	height, sampleHeight float64
	// layered says that teammates fly above or below it, so that it must follow the ground more closely.
	layered  bool
	items    []item
	data     bytes.Buffer
	track    *preflight.Track
	warnings []string
}

func (v *vehicleFile) warn(format string, args ...any) {
	v.warnings = append(v.warnings, v.name+": "+fmt.Sprintf(format, args...))
}

func (r *route) flies() bool { return r.robot.Vehicle == "copter" }

// home returns the site where the vehicle is armed, and whether it has left there by the time that this route begins.
func (j *job) home(r *route) (site mission.Site, left bool) {
	id := r.stops[0].Site
	if u := r.robot.UnderWay; u != nil && u.Home != "" {
		id, left = u.Home, true
	} else if flight := r.robot.Flight; flight != nil && flight.Airborne {
		id, left = r.stops[len(r.stops)-1].Site, true
	}
	return j.mission.Sites[slices.IndexFunc(j.mission.Sites, func(s mission.Site) bool { return s.ID == id })], left
}

// vehicleFiles is the only way to a vehicle file, and returns none that has not passed the check.
func (j *job) vehicleFiles(f Format, chosen []*route) ([]File, error) {
	if !slices.ContainsFunc(chosen, (*route).flies) && j.SampleHeight != 0 {
		j.warn("--sample-height has no effect, since it is for a robot with vehicle: copter")
	}
	if j.InTurn && j.mission.HandOvers {
		return nil, fault.New("", "--in-turn does not go with hand_overs, for which the robots must be out together")
	}
	j.setHolds()
	j.ground = preflight.NewGround(j.mission)
	made := map[*route]*vehicleFile{}
	var files []File
	for _, r := range chosen {
		if made[r] == nil {
			team, err := j.arrange(f, j.outTogether(r), chosen)
			if err != nil {
				return nil, err
			}
			for _, v := range team {
				made[v.route] = v
			}
		}
		for _, warning := range slices.Concat(made[r].warnings, made[r].track.Warnings) {
			j.warn("%s", warning)
		}
		files = append(files, File{Data: made[r].data.Bytes()})
	}
	return files, nil
}

// outTogether returns the routes that are driven at the same time as r, which is among them.
func (j *job) outTogether(r *route) []*route {
	return slices.DeleteFunc(slices.Clone(j.routes), func(other *route) bool {
		return other != r && (j.InTurn || max(1, other.Trip) != max(1, r.Trip) || other.staysPut())
	})
}

// arrange makes the files of routes that are driven together. Teammates that were not chosen count too, so that
// files which are exported one by one still fit together.
func (j *job) arrange(f Format, together, chosen []*route) (team []*vehicleFile, err error) {
	var copters []*route
	for _, r := range together {
		if r.flies() {
			copters = append(copters, r)
		} else if v, err := j.vehicleFile(f, r, 0, false); err == nil {
			team = append(team, v)
		} else if slices.Contains(chosen, r) {
			return nil, err
		}
	}
	flying, err := j.keepApart(f, copters)
	if err != nil && slices.ContainsFunc(copters, func(r *route) bool { return slices.Contains(chosen, r) }) {
		return nil, err
	}
	for i, v := range team {
		for _, other := range slices.Concat(team[i+1:], flying) {
			if place := preflight.Meeting(v.track, other.track, groundSeparation, false); place != "" {
				text := fmt.Sprintf("%s and %s may come within %d m of each other %s; keep them apart there yourself", v.name, other.name, groundSeparation, place)
				v.warnings, other.warnings = append(v.warnings, text), append(other.warnings, text)
			}
		}
	}
	return append(team, flying...), nil
}

// keepApart lets copters share a height if their ways never come close. Otherwise it gives each a height of its own,
// and relies on their timing alone only if that fails.
func (j *job) keepApart(f Format, copters []*route) ([]*vehicleFile, error) {
	level, err := j.inLayers(f, copters, 0)
	if err != nil || meeting(level, true) == nil {
		return level, err
	}
	var failure error
	for _, step := range layerSteps {
		for _, order := range rotations(copters) {
			layered, err := j.inLayers(f, order, step)
			if err == nil && meeting(layered, false) == nil {
				return layered, nil
			}
			failure = cmp.Or(failure, err, meeting(layered, false))
		}
	}
	if meeting(level, false) != nil {
		return nil, failure
	}
	for _, v := range level {
		v.warn("only its timing keeps it from its teammates, so start them all at once and pause none alone")
	}
	return level, nil
}

func (j *job) inLayers(f Format, copters []*route, step float64) (files []*vehicleFile, err error) {
	lowest := 0.0
	for _, r := range copters {
		raise := 0.0
		if step > 0 {
			raise = max(0, lowest-j.heightOf(r))
		}
		v, err := j.vehicleFile(f, r, raise, step > 0)
		if err != nil {
			return nil, err
		}
		files, lowest = append(files, v), v.height+step
	}
	return files, nil
}

// rotations returns each rotation of a list and of its reverse. For up to three entries those are all their orders.
func rotations(routes []*route) (orders [][]*route) {
	const most = 4
	reversed := slices.Clone(routes)
	slices.Reverse(reversed)
	for i := range min(len(routes), most) {
		orders = append(orders, slices.Concat(routes[i:], routes[:i]))
		if len(routes) > 2 {
			orders = append(orders, slices.Concat(reversed[i:], reversed[:i]))
		}
	}
	return orders
}

func meeting(copters []*vehicleFile, anyTime bool) error {
	for i, v := range copters {
		for _, other := range copters[i+1:] {
			if place := preflight.Meeting(v.track, other.track, airSeparation, anyTime); place != "" {
				return &preflight.Failure{
					Vehicle: v.name, Problem: fmt.Sprintf("it may come within %d m of %s %s", airSeparation, other.name, place),
					Hint: "give each copter its own start and end, well apart and clear of the other's way, or add --in-turn and fly them one after another",
				}
			}
		}
	}
	return nil
}

// heightOf returns a copter's height above the ground, before any is added for its team.
func (j *job) heightOf(r *route) float64 {
	if flight := r.robot.Flight; flight != nil {
		return cmp.Or(j.Altitude, flight.Height)
	}
	return cmp.Or(j.Altitude, DefaultAltitude)
}

// vehicleFile writes and checks one file.
func (j *job) vehicleFile(f Format, r *route, raise float64, layered bool) (*vehicleFile, error) {
	v := &vehicleFile{route: r, height: j.heightOf(r) + raise, layered: layered}
	v.sampleHeight = cmp.Or(j.SampleHeight, v.height)
	if flight := r.robot.Flight; flight != nil && j.SampleHeight == 0 && flight.SampleHeight < flight.Height {
		v.sampleHeight = min(flight.SampleHeight, v.height)
	}
	if r.flies() && v.sampleHeight > j.heightOf(r) && j.SampleHeight != 0 {
		return nil, fault.New("", "--sample-height %g is above the %g m at which %s flies", j.SampleHeight, j.heightOf(r), r.name).WithHint("a copter comes down to sample")
	}
	if raise > 0 {
		v.warn("it flies %g m above the ground, to stay over its teammates; start them all at once", v.height)
	}
	j.warnOfAssumptions(v)
	v.items = j.commands(v)
	if err := f.writeVehicle(j, v); err != nil {
		return nil, err
	}
	home, left := j.home(r)
	var err error
	if v.track, err = j.ground.Check(preflight.Vehicle{
		Name: r.name, File: v.data.Bytes(), PX4: j.Autopilot == PX4, Robot: r.robot, Stops: r.Stops, Home: home, Airborne: left,
		Height: v.height, SampleHeight: v.sampleHeight, SampleTime: j.sampleTime(r), Sampler: j.servo != nil, FenceCorners: j.FenceCorners,
	}); err != nil {
		return nil, err
	}
	return v, j.checkBudgets(v)
}

func (j *job) warnOfAssumptions(v *vehicleFile) {
	robot := v.robot
	if robot.Vehicle == "" {
		v.warn("the mission does not give its vehicle, so the file is for a rover")
	}
	if j.Hold == 0 && robot.SampleTime == 0 {
		v.warn("the mission gives no sample_time, so it holds %d s for each sample", defaultHold)
	}
	if robot.Speed == 0 {
		v.warn("the mission gives no speed, so the file leaves the vehicle's own")
	}
	if !v.flies() {
		return
	}
	switch {
	case !j.heights:
		v.warn("with no elevation map it flies level, %g m above its start, whatever the ground does", v.height)
	case j.mission.Terrain.Elevation == nil:
		v.warn("with no elevation map it flies %g m above the sites' z, in straight lines, whatever the ground does between them", v.height)
	}
	if home, left := j.home(v.route); left {
		v.warn("the file is for a copter that is still in the air, and was armed at %s; if it has landed since, replan with --landed", home.ID)
	} else if robot.UnderWay == nil && robot.Aboard > 0 {
		v.warn("its altitudes count from %s, so it must be armed there, and not still be in the air", home.ID)
	}
	if robot.Flight == nil && v.sampleHeight < v.height {
		v.warn("the plan has not paid for coming down to sample; give the robot a flight, and plan again")
	}
}
