package mission

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
)

// Error reports bad input: the file, line and key at fault, what is wrong, and a hint.
type Error = fault.Error

// Validate returns an [*Error] for the first thing that keeps the mission from being planned.
// A mission from [Load] or [Parse] has passed it.
func (m *Mission) Validate() error {
	if err := m.validate(true); err != nil {
		return err
	}
	return nil
}

// validator keeps the first fault that it meets. Places are spelled as in a mission file.
type validator struct {
	err *Error
	// list and entry name what is being checked. Entry is -1 for a key that is no list.
	list  string
	entry int
	sites []Site
	index map[string]int
}

func (m *Mission) validate(planning bool) *Error {
	v := &validator{entry: -1, sites: m.Sites}
	if m.Rules != "" {
		v.choice("rules", string(m.Rules), []string{string(Free), string(Strict)})
	}
	v.sizes(m, planning)
	if v.err != nil {
		return v.err
	}
	v.checkSites(m.Sites)
	v.checkEdges(m.Edges)
	v.checkField(m)
	v.checkGround(m)
	v.checkRobots(m)
	v.checkSurveyLimits(m)
	return v.err
}

func (v *validator) enter(list string, entry int) { v.list, v.entry = list, entry }

// fail records a fault at a key of the current entry.
func (v *validator) fail(key, format string, args ...any) failure {
	if v.err != nil {
		return failure{}
	}
	place := v.list
	if v.entry >= 0 {
		place += fmt.Sprintf("[%d]", v.entry)
	}
	v.err = fault.New("", format, args...).At("%s", strings.Trim(place+"."+key, "."))
	return failure{v.err}
}

func (v *validator) finite(key string, value float64) {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		v.fail(key, "must be a finite number, not %v", value).hint("to lift a limit, leave its key out")
	} else if math.Abs(value) > largest {
		v.fail(key, "%g is too large: the limit is %g", value, largest).hint("use a larger unit")
	}
}

func (v *validator) notNegative(key string, value float64) {
	if v.finite(key, value); value < 0 {
		v.fail(key, "must not be negative, but is %g", value).hint("give 0 or more")
	}
}

func (v *validator) optional(key string, value *float64) {
	if value != nil {
		v.notNegative(key, *value)
	}
}

func (v *validator) positive(key string, value float64) {
	if v.finite(key, value); value <= 0 {
		v.fail(key, "must be above 0, but is %g", value).hint("give a positive number")
	} else if value < smallest {
		v.fail(key, "%g is too small: the limit is %g", value, smallest).hint("use a smaller unit")
	}
}

func (v *validator) within(key string, value, least, most int) {
	if value < least || value > most {
		v.fail(key, "%d is out of range", value).hint("give a whole number from %d to %d", least, most)
	}
}

func (v *validator) choice(key, value string, choices []string) {
	if !slices.Contains(choices, value) {
		v.fail(key, "%.60q is unknown", value).hint("%s", choiceHint(value, choices))
	}
}

func choiceHint(value string, choices []string) string {
	all := "the choices are " + strings.Join(choices, ", ")
	if near := fault.Nearest(value, choices); near != "" {
		return fmt.Sprintf("did you mean %q? (%s)", near, all)
	}
	return all
}

func (v *validator) name(key, name string) {
	switch {
	case name == "":
		v.fail(key, "must not be empty").hint("give any short text")
	case len(name) > maxNameBytes:
		v.fail(key, "is too long: the limit is %d bytes", maxNameBytes).hint("shorten it")
	case strings.ContainsFunc(name, unicode.IsControl) || !utf8.ValidString(name):
		v.fail(key, "%q holds a line break or another control character", name).hint("use printable text")
	}
}

func tooMany(what string, count, limit int) *Error {
	return fault.New("", "%d %s are too many: the limit is %d", count, what, limit).WithHint("thin them out, or split the mission")
}

func (v *validator) sizes(m *Mission, planning bool) {
	for _, size := range []struct {
		key          string
		count, limit int
	}{
		{"sites", len(m.Sites), maxSites}, {"targets", len(m.Targets), maxTargets}, {"edges", len(m.Edges), maxEdges},
		{"robots", len(m.Robots), maxRobots},
	} {
		if size.count > size.limit && v.err == nil {
			v.err = tooMany(size.key, size.count, size.limit).At("%s", size.key)
		}
	}
	switch {
	case planning && len(m.Sites) == 0:
		v.fail("sites", "the mission has no sites").hint("give a list, a file such as sites.csv, or {spacing: 25} with an area")
	case planning && len(m.Robots) == 0:
		v.fail("robots", "the mission has no robots").hint("list one, with start, mass, sample_mass and energy_budget")
	case m.Targets != nil && len(m.Targets) == 0:
		v.fail("targets", "the list of targets is empty").hint("leave the key out to make the sites the targets")
	case m.Targets == nil && !slices.ContainsFunc(m.Sites, func(s Site) bool { return !s.NoSampling }):
		v.fail("targets", "the mission has no targets, and no sites to sample that could serve as targets").
			hint("give a list, a file such as targets.csv, or {spacing: 25} with an area")
	}
}

func (v *validator) checkSites(sites []Site) {
	v.index = make(map[string]int, len(sites))
	for i, site := range sites {
		v.enter("sites", i)
		v.name("id", site.ID)
		if first, taken := v.index[site.ID]; taken {
			v.fail("id", "duplicate id %q: site number %d has it too", site.ID, first+1).hint("give each site an id of its own")
		}
		v.index[site.ID] = i
		v.finite("x", site.X)
		v.finite("y", site.Y)
		v.finite("z", site.Z)
		v.within("taken", site.Taken, 0, maxAboard)
		v.within("measured", site.Measured, 0, site.Taken)
	}
}

func (v *validator) site(key, id string) {
	if _, known := v.index[id]; !known && v.err == nil {
		v.fail(key, "unknown site %.60q", id).hint("%s", siteHint(id, v.sites))
	}
}

func siteHint(id string, sites []Site) string {
	ids := make([]string, len(sites))
	for i, site := range sites {
		ids[i] = site.ID
	}
	if near := fault.Nearest(id, ids); near != "" {
		return fmt.Sprintf("did you mean %q?", near)
	}
	if len(ids) == 0 {
		return "the mission has no sites"
	}
	return "the sites' ids are " + format.List(ids)
}

func (v *validator) checkEdges(edges []Edge) {
	for i, edge := range edges {
		v.enter("edges", i)
		if i == 0 || edge.From != edges[i-1].From {
			v.site("from", edge.From)
		}
		v.site("to", edge.To)
		v.optional("cost", edge.Cost)
	}
}

func (v *validator) checkGround(m *Mission) {
	v.checkPolygons("area", m.Area)
	v.checkPolygons("keep_out", m.KeepOut)
	v.checkRoads(m.Roads)
	v.checkFlow(m)
	v.checkResistance(m.Terrain.Resistance)
	v.enter("terrain", -1)
	v.notNegative("alpha", m.Terrain.Alpha)
	grid := m.Terrain.Elevation
	if grid == nil {
		return
	}
	v.enter("terrain.elevation", -1)
	v.checkGrid(grid)
	v.checkHeights(grid)
}

func (v *validator) checkHeights(grid *Elevation) {
	if v.err == nil && len(grid.Heights) != grid.Columns*grid.Rows {
		v.fail("heights", "%d heights do not fill %d columns and %d rows", len(grid.Heights), grid.Columns, grid.Rows).
			hint("give one height for each cell, row by row from the south")
	}
	if slices.ContainsFunc(grid.Heights, func(h float32) bool { return h > largest || h < -largest }) {
		v.fail("heights", "a height is beyond ±%g", largest).hint("mark cells that are not ground as nodata")
	}
}

func (v *validator) checkGrid(grid *Elevation) {
	v.finite("origin", grid.Origin.X)
	v.finite("origin", grid.Origin.Y)
	v.positive("step", grid.StepX)
	v.positive("step", grid.StepY)
	v.within("columns", grid.Columns, 1, maxCells)
	v.within("rows", grid.Rows, 1, maxCells/max(1, grid.Columns))
}

func (v *validator) checkPolygons(key string, polygons []Polygon) {
	vertices := 0
	for i, polygon := range polygons {
		v.enter(key, i)
		if len(polygon) == 0 || slices.ContainsFunc(polygon, func(ring []Point) bool { return len(ring) < 3 }) {
			v.fail("", "an outline needs at least 3 corners").hint("list its corners in order")
		}
		for _, ring := range polygon {
			vertices += len(ring)
			for _, corner := range ring {
				v.finite("", corner.X)
				v.finite("", corner.Y)
			}
		}
	}
	if vertices > maxVertices && v.err == nil {
		v.err = tooMany("corners", vertices, maxVertices).At("%s", key)
	}
}

func (v *validator) checkRobots(m *Mission) {
	for i, robot := range m.Robots {
		v.enter("robots", i)
		if robot.Name != "" {
			v.name("name", robot.Name)
			if slices.ContainsFunc(m.Robots[:i], func(other Robot) bool { return other.Name == robot.Name }) {
				v.fail("name", "duplicate name %q", robot.Name).hint("give each robot a name of its own")
			}
		}
		v.site("start", robot.Start)
		if robot.End != "" {
			v.site("end", robot.End)
		}
		v.positive("mass", robot.Mass)
		v.notNegative("sample_mass", robot.SampleMass)
		fewest := 1
		if m.HandOvers && m.Rules != Strict && len(m.Robots) > 1 || robot.UnderWay != nil {
			fewest = 0 // a carrier
		}
		v.within("max_samples_per_site", robot.MaxSamplesPerSite, fewest, maxSamples)
		v.within("aboard", robot.Aboard, 0, maxAboard)
		v.checkLimits(&robot)
		v.checkAbility(&robot)
		v.checkVehicle(m, i)
		v.checkUnderWay(m, &robot)
	}
}

func (v *validator) checkLimits(robot *Robot) {
	v.notNegative("energy_budget", robot.EnergyBudget)
	v.notNegative("reserve", robot.Reserve)
	if robot.Reserve > robot.EnergyBudget {
		v.fail("reserve", "the reserve is more than the energy_budget").hint("the reserve is the part of the budget that a plan leaves unused")
	}
	v.optional("distance_budget", robot.DistanceBudget)
	v.optional("max_payload", robot.MaxPayload)
	v.optional("time_budget", robot.TimeBudget)
	v.notNegative("sample_energy", robot.SampleEnergy)
	v.notNegative("sample_time", robot.SampleTime)
	if robot.Speed != 0 {
		v.positive("speed", robot.Speed)
	} else if robot.TimeBudget != nil {
		v.fail("time_budget", "a time_budget needs the robot's speed").hint("add, say, speed: 1.2 m/s")
	}
}

func (v *validator) checkAbility(robot *Robot) {
	if robot.Vehicle != "" {
		v.choice("vehicle", robot.Vehicle, vehicles)
	}
	v.optional("alpha", robot.Alpha)
	if v.notNegative("max_slope", robot.MaxSlope); robot.MaxSlope > 90 {
		v.fail("max_slope", "%g degrees is past vertical", robot.MaxSlope).hint("give degrees, or a grade such as 30%%")
	}
	if robot.RollingResistance != 0 {
		v.positive("rolling_resistance", robot.RollingResistance)
	}
	if robot.Joules != 0 {
		v.positive("joules_per_kg_m", robot.Joules)
	}
}

var vehicles = []string{"rover", "boat", "copter", "person", "lunar_rover"}
