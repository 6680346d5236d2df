package replan

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// member is one robot while the remaining mission is made. Its Robot turns into that mission's.
type member struct {
	mission.Robot
	// reported is what the crew says of it.
	reported State
	pile     bool
	// stops are those of its trip under way, and later those of its planned trips to come.
	stops []plan.Stop
	later [][]plan.Stop
	// done counts the stops that it has come to, and is 0 if that is not known. Step is how far replay has taken it.
	done, step int
	// tripsDone counts the trips behind it, and fresh says that it has used nothing of this one, as far as the plan knows.
	tripsDone int
	fresh     bool
	// whole holds the budgets of a whole trip.
	whole mission.Budgets
	// began is its clock at the start of the followed plan.
	began  float64
	aboard []lot
	// sampled counts, by site, what it has taken on this trip.
	sampled map[string]int
}

func (r *rest) member(name string) *member {
	if i := slices.IndexFunc(r.team, func(m *member) bool { return m.Name == name }); i >= 0 {
		return r.team[i]
	}
	return nil
}

// going returns the vehicles that carry on.
func (r *rest) going() []*member {
	return slices.DeleteFunc(slices.Clone(r.team), func(m *member) bool { return m.pile || m.reported.Out })
}

// gatherTeam gives each robot its state and its part of the followed plan.
func (r *rest) gatherTeam(followed *plan.Plan, states []State) error {
	var names []string
	for _, robot := range r.Robots {
		m := &member{Robot: robot, pile: robot.IsPile(), sampled: map[string]int{}}
		m.End = cmp.Or(m.End, m.Start)
		m.whole = mission.Budgets{Energy: robot.EnergyBudget, Reserve: robot.Reserve, Distance: robot.DistanceBudget, Time: robot.TimeBudget}
		if earlier := robot.UnderWay; earlier != nil {
			m.began, m.whole = earlier.Clock, *cmp.Or(earlier.Whole, &m.whole)
		}
		if robot.Aboard > 0 {
			m.aboard = []lot{{samples: robot.Aboard, mass: robot.SampleMass, taker: robot.Name}}
		}
		if r.team = append(r.team, m); !m.pile {
			names = append(names, robot.Name)
		}
	}
	for _, state := range states {
		if state.Robot == "" && len(names) == 1 {
			state.Robot = names[0]
		}
		if r.member(state.Robot) == nil {
			return fault.New("", "unknown robot %q", state.Robot).WithHint("the robots are %s", format.List(names))
		}
		r.member(state.Robot).reported = state
	}
	if followed == nil {
		return nil
	}
	if !slices.ContainsFunc(states, func(s State) bool { return s.After != "" || s.TripsDone != nil }) {
		return fault.New("", "how much of the plan has been done?").WithHint("add --after SITE, or leave the plan out and give --taken")
	}
	for i, route := range followed.Routes {
		m := r.team[followed.RobotOf(i)]
		if len(route.Stops) == 0 {
			return fault.New("", "the route of %s has no stops", m.Name).At("routes")
		}
		m.later = append(m.later, route.Stops)
	}
	return nil
}

// catchUp replays the followed plan as far as each robot has come.
func (r *rest) catchUp() error {
	for _, m := range r.team {
		if err := r.locate(m); err != nil {
			return err
		}
		for _, stop := range m.stops[:m.done] {
			r.taken[stop.Site], m.sampled[stop.Site] = r.taken[stop.Site]+stop.Samples, m.sampled[stop.Site]+stop.Samples
		}
	}
	r.replay(func(m *member) int { return stepsInStop * m.done }, nil)
	for _, m := range r.team {
		// At the stop where it is, a robot may still be waiting.
		if m.step < stepsInStop*m.done-1 {
			stop := &m.stops[m.step/stepsInStop]
			giver := r.awaited(m, stop, false).Name
			return fault.New("", "--after: %s cannot have gone on from %s, since %s has not yet left the samples there", m.Name, stop.Site, giver).
				WithHint("give a later stop for %s, or an earlier one for %s", giver, m.Name)
		}
	}
	r.dissolveEarlierPiles()
	return nil
}

// locate finds the trip that a robot is on, and the stop that it has come to.
func (r *rest) locate(m *member) error {
	trips, reported, planned := max(1, m.Trips), &m.reported, m.later != nil
	switch {
	case m.pile:
		m.stops = slices.Concat(m.later...)
		m.done = len(m.stops)
		return nil
	case reported.After != "" && !planned:
		return fault.New("", "--after needs the plan that was being followed").WithHint("lipp replan MISSION PLAN --after SITE")
	case reported.TripsDone == nil:
		if reported.After == "" && trips > 1 && !reported.Out {
			r.warn("%s is taken to be on its first trip; --trips-done says otherwise", m.Name)
		}
	case *reported.TripsDone < 0 || *reported.TripsDone > trips:
		return fault.New("", "--trips-done: %s makes at most %s", m.Name, format.Count(trips, "trip"))
	case planned && *reported.TripsDone > len(m.later):
		return fault.New("", "--trips-done: the plan has only %s for %s", format.Count(len(m.later), "trip"), m.Name)
	default:
		for range *reported.TripsDone {
			r.finishTrip(m)
		}
		reported.Out = reported.Out || m.tripsDone == trips
	}
	if reported.After != "" {
		stops := slices.Concat(m.later...)
		if reported.TripsDone != nil && len(m.later) > 0 {
			stops = m.later[0]
		}
		index, err := findStop(stops, reported.After, m.Name)
		if err != nil {
			return err
		}
		// The last stop of a trip is also where the next begins.
		for m.done = index + 1; m.done > 0 && m.done >= len(m.later[0]) && m.tripsDone+1 < trips; {
			m.done -= len(m.later[0])
			r.finishTrip(m)
		}
	}
	if len(m.later) > 0 {
		m.stops, m.later = slices.Clone(m.later[0]), m.later[1:]
	}
	if m.done == 0 && (reported.After != "" || reported.TripsDone != nil) {
		m.stops, m.done = slices.Insert(m.stops, 0, plan.Stop{Site: m.Start}), 1
	}
	m.fresh = m.done == 1 && !works(&m.stops[0])
	return nil
}

// finishTrip books a robot's next planned trip as done, and readies the robot for another.
func (r *rest) finishTrip(m *member) {
	if len(m.later) > 0 {
		for _, stop := range m.later[0] {
			r.taken[stop.Site] += stop.Samples
		}
		m.later = m.later[1:]
	}
	m.Robot, m.aboard = compile.OnTrip(m.Robot, 2), nil
	m.tripsDone++
}

func works(stop *plan.Stop) bool {
	return stop.Samples+stop.Unloaded+len(stop.Leave)+len(stop.Collect) > 0
}

// findStop takes a site's only visit, or else the only one at which something happens.
func findStop(stops []plan.Stop, name, robot string) (int, error) {
	site, visit := name, 0
	if at := strings.LastIndexByte(name, '@'); at > 0 && !slices.ContainsFunc(stops, func(s plan.Stop) bool { return s.Site == name }) {
		if number, err := strconv.Atoi(name[at+1:]); err == nil && number > 0 {
			site, visit = name[:at], number
		}
	}
	var visits, working []int
	var ids []string
	for i, stop := range stops {
		if ids = append(ids, stop.Site); stop.Site != site {
			continue
		}
		if visits = append(visits, i); works(&stop) {
			working = append(working, i)
		}
	}
	switch {
	case len(visits) < max(1, visit):
		return 0, fault.New("", "--after: the route of %s has no stop %q", robot, name).WithHint("its stops are %s", format.List(ids))
	case visit > 0 || len(visits) == 1:
		return visits[max(1, visit)-1], nil
	case len(working) == 1 && visits[0] != 0:
		return working[0], nil
	}
	return 0, fault.New("", "--after: %s comes to %s %d times", robot, site, len(visits)).WithHint("say which visit, such as %s@1", site)
}
