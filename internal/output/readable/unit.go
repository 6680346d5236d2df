package readable

import (
	"fmt"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Unit shows one kind of figure. With no name, it shows the mission's plain numbers.
type Unit struct {
	Name string `json:"name"`
	// Size is how many of the plan's units make one of these.
	Size float64 `json:"size"`
}

// Text writes a value of the plan in this unit, with its name.
func (u Unit) Text(value float64) string {
	if u.Name == "" {
		return format.Number(value)
	}
	return format.Number(value/u.Size) + " " + u.Name
}

// Heading adds the unit to the title of a column or an axis.
func (u Unit) Heading(title string) string {
	if u.Name == "" {
		return title
	}
	return title + " (" + u.Name + ")"
}

// Column returns a writer that gives values up to largest the same places, so that they line up.
func (u Unit) Column(largest float64) func(float64) string {
	if size := largest / u.Size; size >= 1e-4 && size < 1e12 {
		return func(value float64) string { return fmt.Sprintf("%.*f", format.Places(size), value/u.Size) }
	}
	return func(value float64) string { return format.Number(value / u.Size) }
}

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

// Units are those of one robot's route.
type Units struct{ Energy, Mass, Length, Time Unit }

// UnitsOf returns the units of a robot's limits, or else those that suit its route, as far as the mission says what its numbers mean.
func UnitsOf(m *mission.Mission, robot int, route *plan.Route) Units {
	r, plain := &m.Robots[robot], Unit{"", 1}
	u := Units{plain, plain, plain, Unit{"s", 1}}
	u.Energy.Name, u.Energy.Size = r.EnergyUnit()
	if r.Joules > 0 {
		u.Mass = Unit{"kg", 1}
	}
	u.Length = Known{Metres: r.Joules > 0 || m.CRS() != ""}.LengthUnit(route.Length)
	switch {
	case route.Time >= 3600:
		u.Time = Unit{"h", 3600}
	case route.Time >= 120:
		u.Time = Unit{"min", 60}
	}
	u.Length, u.Mass, u.Time = given(units.Length, r.Units.Length, u.Length), given(units.Mass, r.Units.Mass, u.Mass), given(units.Time, r.Units.Time, u.Time)
	return u
}

// given returns the unit that the mission names, or else the usual one.
func given(dimension units.Dimension, name string, usual Unit) Unit {
	if unit, known := dimension.Named(name); known {
		return Unit(unit)
	}
	return usual
}

// Clock writes seconds as hours:minutes:seconds.
func Clock(seconds float64) string {
	whole := math.Round(seconds)
	return fmt.Sprintf("%.0f:%02.0f:%02.0f", math.Floor(whole/3600), math.Floor(math.Mod(whole, 3600)/60), math.Mod(whole, 60))
}
