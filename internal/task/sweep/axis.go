package sweep

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

const (
	// MostValues bounds a sweep, since each of its plans is tried at each of its values.
	MostValues = 200
	// largestValue is far beyond any battery, and keeps products of values finite.
	largestValue = 1e15
	// wholeTeam stands for every robot at once.
	wholeTeam = -1
)

// Axis is a quantity of the mission, of one robot, or of all robots. A value is in the mission's plain numbers,
// but for a team it is a share of each robot's own.
type Axis struct {
	quantity
	mission *mission.Mission
	robot   int
}

// NewAxis returns the axis of a mission's key, for a named robot or, with no name, for all.
func NewAxis(m *mission.Mission, key, robot string) (*Axis, error) {
	at := slices.Index(Keys(), key)
	if at < 0 {
		return nil, fault.New("", "a sweep cannot vary %.60q", key).WithHint("choose from %s", strings.Join(Keys(), ", "))
	}
	a := &Axis{mission: m, quantity: quantities[at]}
	names := make([]string, len(m.Robots))
	for i := range names {
		names[i] = m.Robots[i].Name
	}
	switch {
	case robot != "" && a.ofMission:
		return nil, fault.New("", "%s holds for all robots together", key).WithHint("leave --robot out")
	case robot != "":
		if a.robot = slices.Index(names, robot); a.robot < 0 {
			return nil, fault.New("", "the mission has no robot %q", robot).WithHint("its robots are %s", strings.Join(names, ", "))
		}
	case len(names) > 1 && !a.ofMission:
		a.robot = wholeTeam
	}
	return a, nil
}

// own returns the mission's own value; +Inf when it has no such limit.
func (a *Axis) own() float64 {
	if a.robot != wholeTeam {
		return a.get(a.mission, &a.mission.Robots[a.robot])
	}
	if slices.ContainsFunc(a.mission.Robots, func(r mission.Robot) bool { return !r.IsPile() && !math.IsInf(a.get(a.mission, &r), 1) }) {
		return 1
	}
	return math.Inf(1)
}

// nested reports whether loosening the quantity keeps every plan valid. It does not where it raises the heaviest load
// that a robot is charged for, or opens a site that strict rules would then have it sample in passing.
func (a *Axis) nested() bool {
	chargedWhenFull := slices.ContainsFunc(a.mission.Robots, func(r mission.Robot) bool { return r.LoadExponent > 1 || r.Flight != nil })
	opensSites := a.mission.Rules == mission.Strict && slices.ContainsFunc(a.mission.Sites, func(s mission.Site) bool { return s.Taken > 0 })
	switch a.key {
	case Samples, "max_payload":
		return !chargedWhenFull
	case "max_samples_per_site":
		return !chargedWhenFull && !opensSites
	case "min_spacing":
		return !opensSites
	}
	return true
}

// looser reports whether every plan that fits at value fits at other too.
func (a *Axis) looser(other, value float64) bool {
	return other == value || (other < value) == a.tightens && a.nested()
}

// unit returns the unit that people see: that in which the mission gave the limit.
func (a *Axis) unit() readable.Unit {
	if a.robot == wholeTeam {
		return readable.Unit{Name: "%", Size: 0.01}
	}
	known := readable.UnitsOf(a.mission, a.robot, &plan.Route{})
	if a.ofMission {
		known.Length = readable.KnownOf(a.mission).LengthUnit(0)
	}
	unit := map[*units.Dimension]readable.Unit{&units.Energy: known.Energy, &units.Mass: known.Mass, &units.Length: known.Length, &units.Time: known.Time}[a.dimension]
	return cmp.Or(unit, readable.Unit{Size: 1})
}

// dataUnit returns the unit of JSON and CSV, which does not depend on how the mission wrote the limit.
func (a *Axis) dataUnit() readable.Unit {
	switch {
	case a.robot != wholeTeam && a.key == Budget && a.mission.Robots[a.robot].Joules > 0:
		return readable.Unit{Name: "Wh", Size: units.WattHour / a.mission.Robots[a.robot].Joules}
	case a.robot != wholeTeam && a.unit().Name != "":
		return readable.Unit{Name: a.dimension.Units[0].Name, Size: 1}
	}
	return a.unit()
}

// datum returns a value in dataUnit, and shown takes it on to unit.
func (a *Axis) datum(value float64) float64 { return tidy(value / a.dataUnit().Size) }
func (a *Axis) shown(datum float64) float64 { return tidy(datum * a.dataUnit().Size / a.unit().Size) }

// tidy keeps twelve digits, and so drops what arithmetic adds, as in 0.30000000000000004.
func tidy(value float64) float64 {
	tidied, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 12, 64), 64) // what is formatted parses
	return tidied
}

func (a *Axis) text(value float64) string { return strings.Replace(a.unit().Text(value), " %", "%", 1) }

// at returns a shallow copy of the mission, set to a value.
func (a *Axis) at(value float64) *mission.Mission {
	m := *a.mission
	m.Robots = slices.Clone(m.Robots)
	for i := range m.Robots {
		robot := &m.Robots[i]
		switch own := a.get(&m, robot); {
		case a.robot == wholeTeam && robot.IsPile(): // it has no limits to relax
		case a.robot == i || a.robot == wholeTeam && math.IsInf(value, 1):
			a.set(&m, robot, value)
		case a.robot == wholeTeam && !math.IsInf(own, 1):
			a.set(&m, robot, own*value)
		}
	}
	return &m
}

// vary returns the mission and its problem p at a value. Its error is the reason why no plan exists there.
func (a *Axis) vary(p *problem.Problem, value float64) (*mission.Mission, *problem.Problem, error) {
	m := a.at(value)
	if slices.ContainsFunc(m.Robots, func(r mission.Robot) bool { return r.EnergyBudget < r.Reserve }) {
		return nil, nil, errors.New("the budget is less than the reserve")
	}
	varied, err := compile.Varied(m, p)
	if refusal, is := errors.AsType[*fault.Error](err); is {
		err = errors.New(refusal.Message)
	}
	return m, varied, err
}

// needed returns the least energy budget at which a solution of p fits.
func (a *Axis) needed(p *problem.Problem, solution problem.Solution) float64 {
	const rounding = 1e-14 // of taking off the reserve and the take-off again
	least, evaluation := 0.0, p.Trace(solution)
	for i := range p.Robots {
		trip := &p.Robots[i]
		robot := &a.mission.Robots[trip.Vehicle]
		if robot.UnderWay != nil && trip.Trip > 1 { // only the trip under way has the budget that is varied
			continue
		}
		budget := (trip.Account.Energy(evaluation.Final(i).Energy) + robot.Reserve) * (1 + rounding)
		if a.robot == trip.Vehicle {
			least = max(least, budget)
		} else if a.robot == wholeTeam && budget > 0 {
			least = max(least, budget/robot.EnergyBudget)
		}
	}
	return least
}
