package readable

import (
	"fmt"
	"math"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Unit shows one kind of figure. With no name, it shows the mission's plain numbers.
type Unit struct {
	Name string
	// Size is how many of the plan's units make one of these.
	Size float64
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

// column returns a writer that gives values up to largest the same places, so that they line up.
func (u Unit) column(largest float64) func(float64) string {
	if size := largest / u.Size; size >= 1e-4 && size < 1e12 {
		return func(value float64) string { return fmt.Sprintf("%.*f", format.Places(size), value/u.Size) }
	}
	return func(value float64) string { return format.Number(value / u.Size) }
}

// Units are those of one robot's route.
type Units struct{ Energy, Mass, Length, Time Unit }

// UnitsOf returns the units that suit a robot's route, as far as the mission says what its numbers mean.
func UnitsOf(m *mission.Mission, robot int, route *plan.Route) Units {
	plain := Unit{"", 1}
	u := Units{plain, plain, plain, Unit{"s", 1}}
	joules := m.Robots[robot].Joules
	if joules > 0 {
		u.Energy, u.Mass = Unit{"Wh", 3600 / joules}, Unit{"kg", 1}
	}
	if joules > 0 || m.CRS() != "" {
		u.Length = Unit{"m", 1}
		if route.Length >= 1000 {
			u.Length = Unit{"km", 1000}
		}
	}
	switch {
	case route.Time >= 3600:
		u.Time = Unit{"h", 3600}
	case route.Time >= 120:
		u.Time = Unit{"min", 60}
	}
	return u
}

// Clock writes seconds as hours:minutes:seconds.
func Clock(seconds float64) string {
	whole := math.Round(seconds)
	return fmt.Sprintf("%.0f:%02.0f:%02.0f", math.Floor(whole/3600), math.Floor(math.Mod(whole, 3600)/60), math.Mod(whole, 60))
}
