package sweep

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// The quantities that a sweep varies, named as in a mission.
const (
	Budget = "energy_budget"
	Mass   = "sample_mass"
)

const (
	// MostValues bounds a sweep, since each of its plans is tried at each of its values.
	MostValues = 200
	// largestValue is far beyond any battery, and keeps products of values finite.
	largestValue = 1e15
	// wholeTeam stands for every robot at once.
	wholeTeam = -1
)

// Axis is a quantity of one robot, or of all. For one robot a value is in the mission's plain numbers.
// For a team it is a share of each robot's own.
type Axis struct {
	mission  *mission.Mission
	quantity string
	robot    int
}

// NewAxis returns the axis of a named robot or, with no name, of all that the mission has.
func NewAxis(m *mission.Mission, quantity string, robot string) (*Axis, error) {
	a := &Axis{mission: m, quantity: quantity}
	names := make([]string, len(m.Robots))
	for i := range names {
		names[i] = m.Robots[i].Name
	}
	if robot != "" {
		if a.robot = slices.Index(names, robot); a.robot < 0 {
			return nil, fault.New("", "the mission has no robot %q", robot).WithHint("its robots are %s", strings.Join(names, ", "))
		}
	} else if len(names) > 1 {
		a.robot = wholeTeam
	}
	return a, nil
}

func (a *Axis) field(robot *mission.Robot) *float64 {
	if a.quantity == Mass {
		return &robot.SampleMass
	}
	return &robot.EnergyBudget
}

// own returns the mission's own value.
func (a *Axis) own() float64 {
	if a.robot == wholeTeam {
		return 1
	}
	return *a.field(&a.mission.Robots[a.robot])
}

// looser reports whether every plan that fits at value fits at other too.
func (a *Axis) looser(other, value float64) bool {
	if a.quantity == Mass {
		return other <= value
	}
	return other >= value
}

func (a *Axis) unit() readable.Unit {
	if a.robot == wholeTeam {
		return readable.Unit{Name: "%", Size: 0.01}
	}
	known := readable.UnitsOf(a.mission, a.robot, &plan.Route{})
	if a.quantity == Mass {
		return known.Mass
	}
	return known.Energy
}

// shown returns a value in the axis's unit.
func (a *Axis) shown(value float64) float64 { return tidy(value / a.unit().Size) }

// tidy keeps twelve digits, and so drops what arithmetic adds, as in 0.30000000000000004.
func tidy(value float64) float64 {
	tidied, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 12, 64), 64) // what is formatted parses
	return tidied
}

func (a *Axis) text(value float64) string { return strings.Replace(a.unit().Text(value), " %", "%", 1) }

// vary returns shallow copies of the mission and its problem, set to a value.
func (a *Axis) vary(p *problem.Problem, value float64) (*mission.Mission, *problem.Problem) {
	m, varied := *a.mission, *p
	m.Robots, varied.Robots = slices.Clone(m.Robots), slices.Clone(p.Robots)
	for i := range m.Robots {
		robot := &m.Robots[i]
		switch {
		case a.robot == i || a.robot == wholeTeam && math.IsInf(value, 1):
			*a.field(robot) = value
		case a.robot == wholeTeam:
			*a.field(robot) *= value
		}
		varied.Robots[i].Energy, varied.Robots[i].SampleMass = robot.EnergyBudget-robot.Reserve, robot.SampleMass
	}
	return &m, &varied
}

// needed returns the least budget at which an evaluated solution fits.
func (a *Axis) needed(evaluation *problem.Evaluation) float64 {
	least := 0.0
	for i, robot := range a.mission.Robots {
		budget := evaluation.Final(i).Energy + robot.Reserve
		if a.robot == i {
			return budget
		} else if a.robot == wholeTeam && budget > 0 {
			least = max(least, budget/robot.EnergyBudget)
		}
	}
	return least
}

// Values reads a list such as "1,2,5" or a range such as "100..400Wh", which it divides into so many values.
// A percentage is a share of the mission's own value. A unit on the last value serves those that have none.
func (a *Axis) Values(text string, steps int) ([]float64, error) {
	if steps < 2 || steps > MostValues {
		return nil, fault.New("", "--steps %d is out of range", steps).WithHint("give a number from 2 to %d", MostValues)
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
		values[i] = a.shown(value) * a.unit().Size
	}
	slices.Sort(values)
	return slices.Compact(values), nil
}

func (a *Axis) unreadable(text string) error {
	return fault.New("", "cannot read %.60q as a value of %s", text, a.quantity).
		WithHint("give a range such as 50%%..200%%, or a list such as 1,2,5, with no value below 0")
}

func (a *Axis) value(text string) (float64, error) {
	dimension, example := units.Energy, "300Wh"
	if a.quantity == Mass {
		dimension, example = units.Mass, "0.4kg"
	}
	digits, percent := strings.CutSuffix(text, "%")
	value, notPlain := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	physical := a.unit().Name != ""
	switch {
	case notPlain == nil && percent && a.own() == 0:
		return 0, fault.New("", "the mission's %s is 0, and so is any share of it", a.quantity).WithHint("give the values themselves")
	case notPlain == nil && percent:
		value *= a.own() / 100
	case a.robot == wholeTeam:
		return 0, fault.New("", "%.60q is no percentage, and each robot of a team has its own %s", text, a.quantity).
			WithHint("give shares of it, such as 50%%..200%%, or choose one robot with --robot")
	case notPlain == nil && physical && a.quantity == Budget && value != 0:
		return 0, fault.New("", "%.60q has no unit, but the robot's energy has", text).WithHint("write it as %s or 150%%", example)
	case notPlain != nil:
		var err error
		if value, err = dimension.Parse(text); err != nil {
			return 0, a.unreadable(text)
		}
		if a.quantity == Budget && !physical {
			return 0, fault.New("", "%.60q has a unit, but the mission's energy is a plain number", text).WithHint("give plain numbers or percentages")
		} else if a.quantity == Budget {
			value /= a.mission.Robots[a.robot].Joules
		}
	}
	if !(value >= 0 && value <= largestValue) {
		return 0, a.unreadable(text)
	}
	return value, nil
}
