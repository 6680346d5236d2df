package replan

import (
	"math"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/plan"
)

func (r *rest) energy(m *member, used *plan.Stop) (err error) {
	allowed := m.EnergyBudget - m.Reserve
	reserve := m.Reserve
	if allowed <= 0 { // an earlier replan may have cut it down to the energy that was left
		reserve = m.whole.Reserve
	}
	if m.reported.Reserve != "" {
		if reserve, err = m.parseEnergy("--reserve", m.reported.Reserve); err != nil {
			return err
		}
		// A reserve that is given up to get home must not be missing from later trips.
		m.whole.Reserve = max(m.whole.Reserve, reserve)
	}
	switch {
	case m.reported.EnergyLeft != "":
		if m.EnergyBudget, err = m.parseEnergy("--energy-left", m.reported.EnergyLeft); err != nil {
			return err
		}
		if m.fresh && m.tripsDone > 0 && used != nil {
			r.warn("%s is between two trips, so --energy-left is what it has for the next; leave that out for a full battery", m.Name)
		}
	case used == nil || m.reported.Landed && m.Flight != nil && !m.fresh && !m.finished():
		return fault.New("", "how much energy has %s left?", m.Name).WithHint("give --energy-left %s=40%%, or a figure such as 120Wh", m.Name)
	default:
		m.EnergyBudget = max(0, m.Reserve+remaining(allowed, used.Energy, m.stops[len(m.stops)-1].Energy))
		if !m.fresh {
			r.warn("%s is taken to have used just the energy that was planned; --energy-left gives the true figure", m.Name)
		}
	}
	if m.Reserve = min(reserve, m.EnergyBudget); reserve > m.EnergyBudget {
		r.warn("%s is already into its reserve; --reserve %[1]s=0 lets the plan use what is left", m.Name)
	}
	m.whole.Reserve = min(m.whole.Reserve, m.whole.Energy)
	return nil
}

// remaining returns what is left of a limit. Where the whole trip fitted only within rounding, so must its rest.
func remaining(limit, used, planned float64) float64 {
	if problem.Within(planned, limit) {
		limit = max(limit, planned)
	}
	return limit - used
}

// parseEnergy returns mass × cost. A percentage is of a whole trip's budget, however many replans ago that was.
func (m *member) parseEnergy(flag, text string) (float64, error) {
	robot := &m.Robot
	value, err := strconv.ParseFloat(text, 64)
	switch plain := err == nil; {
	case strings.HasSuffix(text, "%"):
		value, err = units.Share.Parse(text)
		value *= m.whole.Energy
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
func (m *member) left(flag, text string, dimension units.Dimension, budget *float64, used *plan.Stop) (*float64, error) {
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
		return nil, fault.New("", "%s has a limit of which nothing says how much is left", m.Name).WithHint("add %s %s=AMOUNT", flag, m.Name)
	case dimension.Name == units.Time.Name:
		return new(max(0, remaining(*budget, used.Depart, m.stops[len(m.stops)-1].Depart))), nil
	}
	return new(max(0, remaining(*budget, used.Distance, m.stops[len(m.stops)-1].Distance))), nil
}
