package readable

import (
	"fmt"
	"math"

	"github.com/lipp-planner/lipp/mission"
)

// unit shows one kind of figure. With no name, it shows the mission's plain numbers.
type unit struct {
	name string
	// size is how many of the plan's units make one of these.
	size float64
}

func (u unit) text(value float64) string {
	if u.name == "" {
		return Number(value)
	}
	return Number(value/u.size) + " " + u.name
}

func (u unit) heading(title string) string {
	if u.name == "" {
		return title
	}
	return title + " (" + u.name + ")"
}

// column returns a writer that gives values up to largest the same places, so that they line up.
func (u unit) column(largest float64) func(float64) string {
	if size := largest / u.size; size >= 1e-4 && size < 1e12 {
		return func(value float64) string { return fmt.Sprintf("%.*f", places(size), value/u.size) }
	}
	return func(value float64) string { return Number(value / u.size) }
}

// units are those of one robot's route.
type units struct{ energy, mass, length, time unit }

func unitsOf(robot *mission.Robot, length, seconds float64) units {
	plain := unit{"", 1}
	u := units{plain, plain, plain, unit{"s", 1}}
	if robot.Joules > 0 {
		u.energy, u.mass, u.length = unit{"Wh", 3600 / robot.Joules}, unit{"kg", 1}, unit{"m", 1}
		if length >= 1000 {
			u.length = unit{"km", 1000}
		}
	}
	switch {
	case seconds >= 3600:
		u.time = unit{"h", 3600}
	case seconds >= 120:
		u.time = unit{"min", 60}
	}
	return u
}

// clock writes seconds as hours:minutes:seconds.
func clock(seconds float64) string {
	whole := math.Round(seconds)
	return fmt.Sprintf("%.0f:%02.0f:%02.0f", math.Floor(whole/3600), math.Floor(math.Mod(whole, 3600)/60), math.Mod(whole, 60))
}
