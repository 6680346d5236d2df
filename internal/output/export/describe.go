package export

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/output/readable"
)

// property is a named value of a route or a stop, or a member of a JSON object.
type property struct {
	name  string
	value any
}

func (p property) text() string {
	if number, ok := p.value.(float64); ok {
		return format.Float(number)
	}
	return fmt.Sprint(p.value)
}

func (j *job) routeProperties(r *route) []property {
	properties := slices.Concat([]property{{"kind", "route"}, {"name", r.Name}}, r.driver(), []property{{"samples", r.Samples}}, r.totals(r.Energy, r.Length, r.Time))
	if j.broken != "" {
		properties = append(properties, property{"breaks", j.broken})
	}
	return properties
}

func (r *route) stopProperties(s *stop) []property {
	return slices.Concat([]property{{"kind", "stop"}, {"name", s.Site}}, r.driver(), []property{
		{"stop", s.number}, {"site", s.Site}, {"samples", s.Samples},
		{"labels", strings.Join(s.labels, ", ")}, {"then", readable.Actions(s.Stop)}, {"load", round(s.Load, 6)},
	}, r.totals(s.Energy, s.Length, s.Arrive))
}

func (r *route) driver() []property {
	if r.Trip == 0 {
		return []property{{"robot", r.Robot}}
	}
	return []property{{"robot", r.Robot}, {"trip", r.Trip}}
}

// totals gives energy in watt-hours where the mission has units, and time where it has speeds.
func (r *route) totals(energy, length, seconds float64) []property {
	totals := []property{{"energy", round(energy, 6)}, {"length", round(length, 6)}}
	if r.Units.Energy.Name == "Wh" {
		totals[0] = property{"energy_wh", round(energy/r.Units.Energy.Size, 3)}
	}
	if r.Time > 0 {
		totals = append(totals, property{"time_s", round(seconds, 1)})
	}
	return totals
}

// summary describes a route in a sentence.
func (j *job) summary(r *route) string {
	text := fmt.Sprintf("Length %s, energy %s.", r.Units.Length.Text(r.Length), r.Units.Energy.Text(r.Energy))
	if shift := j.mission.DatumWarning(); shift != "" {
		text += " " + strings.TrimSuffix(shift, ".") + "."
	}
	if j.broken != "" {
		return "Do not follow this plan: " + j.broken + ". " + text
	}
	return text
}

// task says what the robot does at a stop.
func (r *route) task(s *stop) string {
	var tasks []string
	if s.number == 1 {
		tasks = append(tasks, "start")
	}
	if s.Samples > 0 {
		tasks = append(tasks, fmt.Sprintf("take %s (%s)", format.Count(s.Samples, "sample"), strings.Join(s.labels, ", ")))
	}
	if actions := readable.Actions(s.Stop); actions != "" {
		tasks = append(tasks, actions)
	}
	if s.number == len(r.stops) {
		tasks = append(tasks, "end")
	} else if tasks == nil {
		tasks = append(tasks, "pass")
	}
	return fmt.Sprintf("%s, stop %d: %s", r.Name, s.number, strings.Join(tasks, ", "))
}

// title names the plan after its mission's file.
func (j *job) title() string {
	if len(j.mission.Files) == 0 {
		return "lipp plan"
	}
	name := filepath.Base(j.mission.Files[0])
	return userfile.Stem(name)
}
