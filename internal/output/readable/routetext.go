package readable

import (
	"strconv"

	"github.com/lipp-planner/lipp/internal/base/format"
)

func (r *Route) stopTable() string {
	u := r.Units
	// In plain numbers the distance is what the budget counts. On real ground, people want the length.
	title, farthest := "distance", r.Distance
	if u.Length.Name != "" {
		title, farthest = "length", r.Length
	}
	load, energy, far := u.Mass.Column(r.PeakLoad), u.Energy.Column(r.Energy), u.Length.Column(farthest)
	rows := [][]string{{"stop", "site", "samples", u.Mass.Heading("load"), u.Energy.Heading("energy"), u.Length.Heading(title), "arrive", ""}}
	for i := range r.Stops {
		stop := &r.Stops[i]
		samples, gone, arrive := "-", stop.Distance, ""
		if stop.Samples != 0 {
			samples = strconv.Itoa(stop.Samples)
		}
		if u.Length.Name != "" {
			gone = stop.Length
		}
		if r.Time > 0 {
			arrive = Clock(stop.Arrive)
		}
		rows = append(rows, []string{strconv.Itoa(i + 1), stop.Site, samples, load(stop.Load), energy(stop.Energy), far(gone), arrive, Actions(stop)})
	}
	return format.Grid("rlrrrrrl", rows)
}

// totals sets what the route uses against the robot's limits.
func (r *Route) totals() string {
	u, robot := r.Units, r.Vehicle
	usedEnergy, load, usedDistance, time := r.Usages()
	energy, distance := usedEnergy.text(), usedDistance.text()
	if robot.Reserve > 0 {
		energy += ", besides a reserve of " + u.Energy.Text(robot.Reserve)
	}
	rows := [][]string{{"energy", energy}}
	if u.Energy.Name == "" && r.WattHours > 0 {
		rows = append(rows, []string{"", "that is " + format.Number(r.WattHours) + " Wh from the battery"})
	}
	if robot.IdlePower > 0 && r.Time > 0 {
		rows = append(rows, []string{"", "of which " + u.Energy.Text(robot.IdlePower*r.Time) + " is idle power"})
	}
	switch {
	case format.Number(r.Length) == format.Number(r.Distance):
	case u.Length.Name != "":
		distance += ", counted as " + CostIn(robot) + "; the route is " + u.Length.Text(r.Length) + " long"
	default:
		distance += ", as the sum of the legs' costs; the route is " + u.Length.Text(r.Length) + " long"
	}
	rows = append(rows, []string{"distance", distance}, []string{"payload", load.text()})
	if r.Time > 0 || robot.TimeBudget != nil {
		rows = append(rows, []string{"time", time.text()})
	}
	return format.Grid("ll", rows)
}

func (u Usage) text() string {
	text := u.Unit.Text(u.Used)
	if u.Limit == nil {
		return text
	}
	if text += " of " + u.Unit.Text(*u.Limit); *u.Limit > 0 {
		text += " (" + format.Percent(u.Share()) + ")"
	}
	if excess := u.Excess(); excess != "" {
		text += ", OVER by " + excess
	}
	return text
}
