package replan

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// status is one robot's part of a Report.
type status struct {
	State
	// reached is the stop that after names, and moreAboard the samples that were taken beyond the plan's.
	reached    *plan.Stop
	moreAboard int
}

func sortByRobot(robots []mission.Robot, report Report) ([]*status, error) {
	names, statuses := make([]string, len(robots)), make([]*status, len(robots))
	for i, robot := range robots {
		names[i], statuses[i] = robot.Name, &status{}
	}
	for _, state := range report.Robots {
		robot := slices.Index(names, state.Robot)
		if robot < 0 && (state.Robot != "" || len(robots) > 1) {
			return nil, fault.New("", "unknown robot %q", state.Robot).WithHint("the robots are %s", format.List(names))
		}
		statuses[max(0, robot)].State = state
	}
	return statuses, nil
}

// update gives a robot its new start, load and limits.
func (r *rest) update(robot *mission.Robot, s *status) error {
	if err := r.place(robot, s); err != nil {
		return err
	}
	if err := load(robot, s); err != nil {
		return err
	}
	// The plan says what has been used only of a robot that stands on it.
	var used *plan.Stop
	if s.reached != nil && s.reached.Site == robot.Start {
		used = s.reached
	}
	if err := r.energy(robot, s, used); err != nil {
		return err
	}
	var err error
	if robot.DistanceBudget, err = left(robot, "--distance-left", s.DistanceLeft, units.Length, robot.DistanceBudget, used); err != nil {
		return err
	}
	robot.TimeBudget, err = left(robot, "--time-left", s.TimeLeft, units.Time, robot.TimeBudget, used)
	return err
}

func (r *rest) place(robot *mission.Robot, s *status) error {
	place, isPlace := units.ParsePlace(s.At)
	switch {
	case s.At == "" && s.reached == nil:
		return fault.New("", "where is %s?", robot.Name).
			WithHint("give --after %[1]s=SITE with the plan, or --at %[1]s=SITE, or --at %[1]s=lon=5.74,lat=50.97", robot.Name)
	case s.At == "":
		robot.Start = s.reached.Site
		return nil
	case !isPlace && strings.Contains(s.At, ",") && !r.hasSite(s.At):
		return fault.New("", "--at: %q is neither a site nor a place", s.At).WithHint("name the coordinates: lon=5.74,lat=50.97 or x=120,y=45")
	case !isPlace:
		robot.Start = s.At
		return r.checkSite("--at", s.At)
	case r.Edges != nil:
		return fault.New("", "--at: the mission lists its edges, and none leads from a new place").WithHint("give the site that %s is heading for", robot.Name)
	}
	onPlane := r.FromCRS
	if place.Degrees {
		onPlane = r.FromLonLat
	}
	points, err := onPlane([]mission.Point{{X: place.X, Y: place.Y}})
	if err != nil {
		return err
	}
	site := mission.Site{ID: "here", X: points[0].X, Y: points[0].Y, NoSampling: true}
	for n := 2; r.hasSite(site.ID); n++ {
		site.ID = "here" + strconv.Itoa(n)
	}
	if site.Z = r.height(points[0], robot); math.IsNaN(site.Z) {
		return fault.New("", "--at: %s lies off the mission's part of the elevation map", s.At).WithHint("check that the coordinates are not swapped")
	}
	r.Sites, robot.Start = append(r.Sites, site), site.ID
	return nil
}

func (r *rest) hasSite(id string) bool {
	return slices.ContainsFunc(r.Sites, func(s mission.Site) bool { return s.ID == id })
}

// height returns that of the elevation map, or else of the nearest site. It is NaN where the robot needs the map and is off it.
func (r *rest) height(p mission.Point, robot *mission.Robot) float64 {
	if grid := r.Terrain.Elevation; grid != nil {
		if height := grid.Height(p); !math.IsNaN(height) || robot.Vehicle != "boat" && robot.Vehicle != "copter" {
			return height
		}
	}
	nearest := r.Sites[0]
	for _, site := range r.Sites {
		if math.Hypot(site.X-p.X, site.Y-p.Y) < math.Hypot(nearest.X-p.X, nearest.Y-p.Y) {
			nearest = site
		}
	}
	return nearest.Z
}

func load(robot *mission.Robot, s *status) error {
	if s.Aboard != nil {
		robot.Aboard = *s.Aboard
		return nil
	}
	switch {
	case s.reached == nil:
	case robot.SampleMass > 0:
		// Teammates' samples may weigh otherwise. Rounding up errs on the safe side.
		robot.Aboard = int(math.Ceil(s.reached.Load/robot.SampleMass - 1e-6))
	case s.reached.Load > 0:
		robot.Mass += s.reached.Load
		if robot.MaxPayload != nil {
			robot.MaxPayload = new(max(0, *robot.MaxPayload-s.reached.Load))
		}
	}
	robot.Aboard = max(0, robot.Aboard+s.moreAboard)
	return nil
}

func (r *rest) energy(robot *mission.Robot, s *status, used *plan.Stop) (err error) {
	if s.Reserve != "" {
		if robot.Reserve, err = parseEnergy(robot, "--reserve", s.Reserve); err != nil {
			return err
		}
	}
	switch {
	case s.EnergyLeft != "":
		if robot.EnergyBudget, err = parseEnergy(robot, "--energy-left", s.EnergyLeft); err != nil {
			return err
		}
	case used != nil:
		robot.EnergyBudget = max(0, robot.EnergyBudget-used.Energy)
		r.warn("%s is taken to have used just the energy that was planned; --energy-left gives the true figure", robot.Name)
	default:
		return fault.New("", "how much energy has %s left?", robot.Name).WithHint("give --energy-left %s=40%%, or a figure such as 120Wh", robot.Name)
	}
	if robot.Reserve > robot.EnergyBudget {
		robot.Reserve = robot.EnergyBudget
		r.warn("%s is already into its reserve; --reserve %[1]s=0 lets the plan use what is left", robot.Name)
	}
	return nil
}

// parseEnergy returns mass × cost. A percentage is of the mission's full budget.
func parseEnergy(robot *mission.Robot, flag, text string) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	switch plain := err == nil; {
	case strings.HasSuffix(text, "%"):
		value, err = units.Share.Parse(text)
		value *= robot.EnergyBudget
	case plain && value != 0 && robot.Joules > 0:
		return 0, fault.New("", "%s: %s needs a unit", flag, text).WithHint("give, say, %sWh or %[1]s%%", text)
	case !plain && robot.Joules == 0:
		return 0, fault.New("", "%s: cannot use %q, since the energy_budget of %s has no unit", flag, text, robot.Name).
			WithHint("give a plain number, or a share such as 40%%")
	case !plain:
		value, err = units.Energy.Parse(text)
		value /= robot.Joules
	}
	return value, checkAmount(flag, text, value, err)
}

func checkAmount(flag, text string, value float64, err error) error {
	if err != nil {
		return fault.New("", "%s: cannot use %q: %v", flag, text, err)
	}
	if usable := value >= 0 && !math.IsInf(value, 0); !usable {
		return fault.New("", "%s: cannot use %q", flag, text).WithHint("give a finite amount of 0 or more")
	}
	return nil
}

// left returns what remains of a limit on distance or time.
func left(robot *mission.Robot, flag, text string, dimension units.Dimension, budget *float64, used *plan.Stop) (*float64, error) {
	switch {
	case text != "":
		value, err := strconv.ParseFloat(text, 64)
		if err != nil {
			value, err = dimension.Parse(text)
		}
		return &value, checkAmount(flag, text, value, err)
	case budget == nil:
		return budget, nil
	case used == nil:
		return nil, fault.New("", "%s has a limit of which nothing says how much is left", robot.Name).WithHint("add %s %s=AMOUNT", flag, robot.Name)
	case dimension.Name == units.Time.Name:
		return new(max(0, *budget-used.Depart)), nil
	}
	return new(max(0, *budget-used.Distance)), nil
}
