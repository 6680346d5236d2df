package mission

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// Validate returns an [*Error] for the first thing that keeps the mission from being planned.
// A mission from [Load] or [Parse] has passed it.
func (m *Mission) Validate() error { return m.validate(true) }

// ValidateField is [Mission.Validate] for predicting the field: the mission needs no sites or robots.
func (m *Mission) ValidateField() error { return m.validate(false) }

func (m *Mission) validate(planning bool) error {
	return catch(func() {
		if m.Rules != "" {
			under("").choice("rules", string(m.Rules), []string{string(Free), string(Strict)})
		}
		m.checkSizes(planning)
		checkID := m.checkSites()
		for i, edge := range m.Edges {
			at := entry{"edges", i}
			if i == 0 || edge.From != m.Edges[i-1].From {
				checkID(at, "from", edge.From)
			}
			checkID(at, "to", edge.To)
			at.optional("cost", edge.Cost)
		}
		m.checkFields()
		m.checkGround()
		for i := range m.Robots {
			m.checkRobot(i, checkID)
		}
		m.checkSurveyLimits()
	})
}

func (m *Mission) checkSizes(planning bool) {
	at := under("")
	at.check("sites", atMost("sites", len(m.Sites), maxSites))
	at.check("targets", atMost("targets", len(m.Targets), maxTargets))
	at.check("edges", atMost("edges", len(m.Edges), maxEdges))
	at.check("robots", atMost("robots", len(m.Robots), maxRobots))
	switch {
	case planning && len(m.Sites) == 0:
		refuse(at.fault("sites", "the mission has no sites").WithHint("give a list, a file such as sites.csv, or {spacing: 25} with an area"))
	case planning && len(m.Robots) == 0:
		refuse(at.fault("robots", "the mission has no robots").WithHint("list one, with start, mass, sample_mass and energy_budget"))
	case m.Targets != nil && len(m.Targets) == 0:
		refuse(at.fault("targets", "the list of targets is empty").WithHint("leave the key out to make the sites the targets"))
	case m.Targets == nil && !slices.ContainsFunc(m.Sites, func(s Site) bool { return !s.NoSampling }):
		refuse(at.fault("targets", "the mission has no targets, and no sites to sample that could serve as targets").
			WithHint("give a list, a file such as targets.csv, or {spacing: 25} with an area"))
	}
}

// idCheck refuses, at a key of an entry, an id that is no site's.
type idCheck func(at entry, key, id string)

func (m *Mission) checkSites() idCheck {
	index := make(map[string]int, len(m.Sites))
	for i, site := range m.Sites {
		at := entry{"sites", i}
		at.check("id", badName(site.ID))
		if first, taken := index[site.ID]; taken {
			refuse(at.fault("id", "duplicate id %q: site number %d has it too", site.ID, first+1).WithHint("give each site an id of its own"))
		}
		index[site.ID] = i
		at.finite("x", site.X)
		at.finite("y", site.Y)
		at.finite("z", site.Z)
		at.within("taken", site.Taken, 0, maxAboard)
		at.within("measured", site.Measured, 0, site.Taken)
	}
	return func(at entry, key, id string) {
		if _, known := index[id]; !known {
			at.check(key, m.unknownSite(id))
		}
	}
}

func (m *Mission) checkGround() {
	checkPolygons("area", m.Area)
	checkPolygons("keep_out", m.KeepOut)
	m.checkRoads()
	m.checkFlow()
	if m.Terrain.Resistance != nil {
		m.Terrain.Resistance.check(under("terrain.resistance"))
	}
	under("terrain").notNegative("alpha", m.Terrain.Alpha)
	if m.Terrain.Elevation != nil {
		m.Terrain.Elevation.check(under("terrain.elevation"), true)
	}
}

func (m *Mission) checkSurveyLimits() {
	if m.MaxSamples != nil {
		under("").within("max_samples", *m.MaxSamples, 0, math.MaxInt32)
	}
	under("").notNegative("min_spacing", m.MinSpacing)
	for i, site := range m.Sites {
		if site.MustSample && !site.informs() {
			refuse(entry{"sites", i}.fault("must_sample", "%q must be sampled, but is marked as a place that is only passed", site.ID).
				WithHint("drop must_sample, or list the place under sites without sample: false"))
		}
	}
}

// entry names the object that is being validated, as a mission file would: robots[2]. Its methods check one key each.
type entry struct {
	list string
	// index is -1 for an object that is in no list.
	index int
}

// under names the object under a key, or the mission itself.
func under(key string) entry { return entry{key, -1} }

func (at entry) path(key string) string {
	if at.index >= 0 {
		return strings.Trim(fmt.Sprintf("%s[%d].%s", at.list, at.index, key), ".")
	}
	return strings.Trim(at.list+"."+key, ".")
}

func (at entry) fault(key, format string, args ...any) *Error {
	return fault.New("", format, args...).At("%s", at.path(key))
}

// check refuses err, if there is one, at the key.
func (at entry) check(key string, err error) {
	if err != nil {
		refuseAt(err, func(format string, args ...any) *Error { return at.fault(key, format, args...) })
	}
}

func isFinite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }

func (at entry) finite(key string, value float64) {
	if !isFinite(value) {
		refuse(at.fault(key, "must be a finite number, not %v", value).WithHint("to lift a limit, leave its key out"))
	} else if math.Abs(value) > largest {
		refuse(at.fault(key, "%g is too large: the limit is %g", value, largest).WithHint("use a larger unit"))
	}
}

func (at entry) points(key string, points ...Point) {
	for _, p := range points {
		at.finite(key, p.X)
		at.finite(key, p.Y)
	}
}

func (at entry) notNegative(key string, value float64) {
	if at.finite(key, value); value < 0 {
		at.check(key, negative(fmt.Sprintf("%g", value)))
	}
}

func (at entry) optional(key string, value *float64) {
	if value != nil {
		at.notNegative(key, *value)
	}
}

func (at entry) positive(key string, value float64) {
	if at.finite(key, value); value <= 0 {
		refuse(at.fault(key, "must be above 0, but is %g", value).WithHint("give a positive number"))
	} else if value < smallest {
		refuse(at.fault(key, "%g is too small: the limit is %g", value, smallest).WithHint("use a smaller unit"))
	}
}

// positiveIfSet is for the keys whose 0 means "not stated".
func (at entry) positiveIfSet(key string, value float64) {
	if value != 0 {
		at.positive(key, value)
	}
}

func (at entry) within(key string, value, least, most int) {
	if value < least || value > most {
		refuse(at.fault(key, "%d is out of range", value).WithHint("give a whole number from %d to %d", least, most))
	}
}

func (at entry) choice(key, value string, choices []string) {
	if !slices.Contains(choices, value) {
		refuse(at.fault(key, "%.60q is unknown", value).WithHint("%s", choiceHint(value, choices)))
	}
}

func choiceHint(value string, choices []string) string {
	all := "the choices are " + strings.Join(choices, ", ")
	if near := fault.Nearest(value, choices); near != "" {
		return fmt.Sprintf("did you mean %q? (%s)", near, all)
	}
	return all
}

func badName(name string) error {
	switch {
	case name == "":
		return fault.New("", "must not be empty").WithHint("give any short text")
	case len(name) > maxNameBytes:
		return fault.New("", "is too long: the limit is %d bytes", maxNameBytes).WithHint("shorten it")
	case strings.ContainsFunc(name, unicode.IsControl) || !utf8.ValidString(name):
		return fault.New("", "%q holds a line break or another control character", name).WithHint("use printable text")
	}
	return nil
}
