package sweep

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// Values reads a list such as "1,2,5" or a range such as "100..400Wh", which it divides into so many values.
// A percentage is a share of the mission's own value. A unit on the last value serves those that have none.
func (a *Axis) Values(text string, steps int) ([]float64, error) {
	if err := CheckSteps(steps); err != nil {
		return nil, err
	}
	parts := strings.Split(text, ",")
	from, to, isRange := strings.Cut(text, "..")
	if isRange {
		parts = []string{from, to}
	}
	if len(parts) > MostValues {
		return nil, fault.New("", "%d values are too many: the limit is %d", len(parts), MostValues)
	}
	if strings.Contains(text, "...") {
		return nil, a.unreadable(text)
	}
	lastUnit := strings.TrimLeft(parts[len(parts)-1], "0123456789.eE+- ")
	values := make([]float64, len(parts))
	for i, part := range parts {
		part = strings.TrimSpace(part)
		if _, err := strconv.ParseFloat(part, 64); err == nil {
			part += lastUnit
		}
		var err error
		if values[i], err = a.value(part); err != nil {
			return nil, err
		}
	}
	if isRange {
		first, last := values[0], values[1]
		values = make([]float64, steps)
		for i := range values {
			values[i] = first + (last-first)*float64(i)/float64(steps-1)
		}
	}
	for i, value := range values {
		if values[i] = a.datum(value) * a.dataUnit().Size; a.counts() {
			m := a.at(math.Round(value))
			values[i] = a.get(m, &m.Robots[a.robot])
		}
	}
	slices.Sort(values)
	// A value may be more than a mission can have, or need another key, as a time needs a speed.
	if a.key != Budget && a.key != Mass {
		if err := a.at(values[len(values)-1]).Validate(); err != nil {
			return nil, err
		}
	}
	return slices.Compact(values), nil
}

// CheckSteps refuses a number of values that a range cannot be divided into.
func CheckSteps(steps int) error {
	if steps < 2 || steps > MostValues {
		return fault.New("", "--steps %d is out of range", steps).WithHint("give a number from 2 to %d", MostValues)
	}
	return nil
}

// counts reports whether the values are whole numbers.
func (a *Axis) counts() bool { return a.dimension == nil && a.robot != wholeTeam }

func (a *Axis) unreadable(text string) error {
	return fault.New("", "cannot read %.60q as a value of %s", text, a.key).
		WithHint("give a range such as 50%%..200%%, or a list such as 1,2,5, with no value below 0")
}

func (a *Axis) value(text string) (float64, error) {
	digits, percent := strings.CutSuffix(text, "%")
	value, notPlain := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	switch plain, unit := notPlain == nil, a.unit(); {
	case plain && percent && math.IsInf(a.own(), 1):
		return 0, fault.New("", "the mission has no %s to take a share of", a.key).WithHint("give the values themselves, as in --vary %s=5..40", a.key)
	case plain && percent && a.own() == 0:
		return 0, fault.New("", "the mission's %s is 0, and so is any share of it", a.key).WithHint("give the values themselves")
	case plain && percent:
		value *= a.own() / 100
	case a.robot == wholeTeam:
		return 0, fault.New("", "%.60q is no percentage, and each robot of a team has its own %s", text, a.key).
			WithHint("give shares of it, such as 50%%..200%%, or choose one robot with --robot")
	case a.dimension == nil && (!plain || value != math.Round(value)):
		return 0, fault.New("", "%.60q is no whole number of samples", text).WithHint("give a range such as 10..40, or a list such as 10,20,50")
	case plain && value != 0 && unit.Name != "" && (a.key == Budget || unit.Size != 1 && a.key != Mass):
		return 0, fault.New("", "%.60q has no unit, but the robot's %s has", text, a.key).WithHint("write it as %s%s or as a percentage", digits, unit.Name)
	case !plain:
		var err error
		if value, err = a.dimension.Parse(text); err != nil {
			return 0, a.unreadable(text)
		}
		if joules := a.mission.Robots[a.robot].Joules; a.key == Budget && joules == 0 {
			return 0, fault.New("", "%.60q has a unit, but the mission's energy is a plain number", text).WithHint("give plain numbers or percentages")
		} else if a.key == Budget {
			value /= joules
		}
	}
	if !(value >= 0 && value <= largestValue) {
		return 0, a.unreadable(text)
	}
	return value, nil
}
