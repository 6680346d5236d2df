package readable

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/mission"
)

// Known says which of a whole mission's numbers have a unit, for a map that all its robots share.
type Known struct{ Metres, Kilograms bool }

// KnownOf returns what is known of a mission's units.
func KnownOf(m *mission.Mission) Known {
	physical := slices.ContainsFunc(m.Robots, func(r mission.Robot) bool { return r.Joules > 0 })
	return Known{Metres: physical || m.CRS() != "" || m.Terrain.Elevation != nil, Kilograms: physical}
}

// LengthUnit returns the unit that suits lengths up to longest.
func (k Known) LengthUnit(longest float64) Unit {
	switch {
	case !k.Metres:
		return Unit{"", 1}
	case longest >= 1000:
		return Unit{"km", 1000}
	}
	return Unit{"m", 1}
}

// Length writes a length on the mission's plane.
func (k Known) Length(value float64) string { return k.LengthUnit(value).Text(value) }

// Mass writes a mass.
func (k Known) Mass(value float64) string {
	if k.Kilograms {
		return format.Number(value) + " kg"
	}
	return format.Number(value)
}
