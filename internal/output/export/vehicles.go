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

// defaultAltitude is the metres above the ground at which a copter flies unless told.
const defaultAltitude = 30

// vehicleFile is a route as an autopilot takes it.
type vehicleFile struct {
	*route
	job *job
	// home is where the vehicle is armed, and homeHeight the ground's there. airborne says that it has left there already.
	home       mission.Site
	homeHeight float64
	airborne   bool
	// height is a copter's above the ground, and sampleHeight that while it samples.
	height, sampleHeight float64
	// layered says that teammates fly above or below it, so that it must follow the ground more closely.
	layered bool
	// items are its commands, and speed is the last that they set.
	items    []item
	speed    float64
	data     bytes.Buffer
	track    *preflight.Track
	warnings []string
}

func (v *vehicleFile) warn(format string, args ...any) {
	v.warnings = append(v.warnings, v.Name+": "+fmt.Sprintf(format, args...))
}

func (r *route) flies() bool { return r.Vehicle.Vehicle == "copter" }

func (v *vehicleFile) findHome() {
	id := v.stops[0].Site
	if u := v.Vehicle.UnderWay; u != nil && u.Home != "" {
		id, v.airborne = u.Home, true
	} else if flight := v.Vehicle.Flight; flight != nil && flight.Airborne {
		id, v.airborne = v.stops[len(v.stops)-1].Site, true
	}
	sites := v.job.mission.Sites
	v.home = sites[slices.IndexFunc(sites, func(s mission.Site) bool { return s.ID == id })]
	v.homeHeight = v.job.groundAt(placeOf(v.home))
}

// vehicleFiles is the only way to a vehicle file, and returns none that has not passed the check.
func (j *job) vehicleFiles(chosen []*route) ([]File, error) {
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
			team, err := j.arrange(j.outTogether(r), chosen)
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

// heightOf returns a copter's height above the ground, before any is added for its team.
func (j *job) heightOf(r *route) float64 {
	if flight := r.Vehicle.Flight; flight != nil {
		return cmp.Or(j.Altitude, flight.Height)
	}
	return cmp.Or(j.Altitude, defaultAltitude)
}

// vehicleFile writes and checks one file.
func (j *job) vehicleFile(r *route, raise float64, layered bool) (*vehicleFile, error) {
	v := &vehicleFile{route: r, job: j, height: j.heightOf(r) + raise, layered: layered}
	v.sampleHeight = cmp.Or(j.SampleHeight, v.height)
	if flight := r.Vehicle.Flight; flight != nil && j.SampleHeight == 0 && flight.SampleHeight < flight.Height {
		v.sampleHeight = min(flight.SampleHeight, v.height)
	}
	if r.flies() && v.sampleHeight > j.heightOf(r) && j.SampleHeight != 0 {
		return nil, fault.New("", "--sample-height %g is above the %g m at which %s flies", j.SampleHeight, j.heightOf(r), r.Name).WithHint("a copter comes down to sample")
	}
	if raise > 0 {
		v.warn("it flies %g m above the ground, to stay over its teammates; start them all at once", v.height)
	}
	v.findHome()
	v.warnOfAssumptions()
	v.addCommands()
	if err := j.format.writeVehicle(v); err != nil {
		return nil, err
	}
	var err error
	if v.track, err = j.ground.Check(preflight.Vehicle{
		Name: r.Name, File: v.data.Bytes(), PX4: j.Autopilot == PX4, Robot: r.Vehicle, Stops: r.Stops, Home: v.home, Airborne: v.airborne,
		Height: v.height, SampleHeight: v.sampleHeight, SampleTime: j.sampleTime(r), Sampler: j.servo != nil, FenceCorners: j.FenceCorners,
	}); err != nil {
		return nil, err
	}
	return v, v.checkBudgets()
}

func (v *vehicleFile) warnOfAssumptions() {
	robot := v.Vehicle
	if robot.Vehicle == "" {
		v.warn("the mission does not give its vehicle, so the file is for a rover")
	}
	if v.job.Hold == 0 && robot.SampleTime == 0 {
		v.warn("the mission gives no sample_time, so it holds %d s for each sample", defaultHold)
	}
	if robot.Speed == 0 {
		v.warn("the mission gives no speed, so the file leaves the vehicle's own")
	}
	if !v.flies() {
		return
	}
	switch {
	case !v.job.heights:
		v.warn("with no elevation map it flies level, %g m above its start, whatever the ground does", v.height)
	case v.job.mission.Terrain.Elevation == nil:
		v.warn("with no elevation map it flies %g m above the sites' z, in straight lines, whatever the ground does between them", v.height)
	}
	if v.airborne {
		v.warn("the file is for a copter that is still in the air, and was armed at %s; if it has landed since, replan with --landed", v.home.ID)
	} else if robot.UnderWay == nil && robot.Aboard > 0 {
		v.warn("its altitudes count from %s, so it must be armed there, and not still be in the air", v.home.ID)
	}
	if robot.Flight == nil && v.sampleHeight < v.height {
		v.warn("the plan has not paid for coming down to sample; give the robot a flight, and plan again")
	}
}
