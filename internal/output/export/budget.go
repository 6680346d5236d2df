package export

import (
	"cmp"
	"fmt"
	"math"

	"github.com/lipp-planner/lipp/internal/output/export/preflight"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/problem"
)

// checkBudgets prices the seconds by which a file outlasts its plan: longer holds, and a copter's greater heights.
// It warns if they take from the reserve or pass the time budget, and refuses if what was asked for would empty the battery.
func (v *vehicleFile) checkBudgets() error {
	robot, flight := v.Vehicle, v.Vehicle.Flight
	seconds, load := 0.0, 0.0
	for k, s := range v.stops {
		planned := s.Wait + float64(s.Samples)*robot.SampleTime
		// Rounding up to whole seconds is not worth a word, and nor is unloading at the end.
		if longer := float64(s.hold) - planned; (longer >= float64(max(1, s.Samples)) || longer < 0) && (s.Samples > 0 || k < len(v.stops)-1) {
			seconds += longer
		}
		if load = max(load, s.Load); flight != nil && s.Samples > 0 {
			// The plan has paid for one descent a sample, and the file makes one a stop.
			deeper := v.height - v.sampleHeight - float64(s.Samples)*(flight.Height-flight.SampleHeight)
			seconds += deeper * (1/flight.ClimbSpeed + 1/flight.DescentSpeed)
		}
	}
	if flight != nil {
		// In the air already or not, it has the difference to climb, and to come down again.
		seconds += (v.height - flight.Height) * (1/flight.ClimbSpeed + 1/flight.DescentSpeed)
	}
	if seconds <= 0 || v.flies() && len(v.stops) == 1 && v.stops[0].hold == 0 {
		return nil
	}
	cause, hint := "these holds", "leave out --hold, or give the robot that sample_time and plan again"
	if flight != nil && v.height > v.job.heightOf(v.route) {
		cause, hint = fmt.Sprintf("the height of %g m that keeps it from its teammates", v.height), "give the robot that flight.height and plan again, or fly --in-turn"
	} else if flight != nil {
		cause, hint = "these holds and heights", "leave out --hold, --altitude and --sample-height, or put their values in the robot's sample_time and flight, and plan again"
	}
	if budget := robot.TimeBudget; budget != nil && v.Time+seconds > *budget {
		v.warn("with %s the route takes %s, and time_budget is %s", cause, readable.Clock(v.Time+seconds), readable.Clock(*budget))
	}
	power := robot.IdlePower
	if flight != nil {
		power += robot.Speed * robot.Mass * math.Pow(1+load/robot.Mass, cmp.Or(robot.LoadExponent, 1))
	}
	needed := v.Energy + seconds*power
	text := fmt.Sprintf("with %s it takes %.0f s longer than planned, and needs %s", cause, seconds, v.Units.Energy.Text(needed))
	asked := v.job.Hold > 0 || flight != nil && (v.job.SampleHeight > 0 || v.height != flight.Height)
	switch {
	case !problem.Within(needed, robot.EnergyBudget) && !asked:
		v.warn("%s, which is more than its energy_budget; give it a sample_time and a reserve, and plan again", text)
	case !problem.Within(needed, robot.EnergyBudget):
		return &preflight.Failure{Vehicle: v.Name, Problem: text + " of an energy_budget of " + v.Units.Energy.Text(robot.EnergyBudget), Hint: hint}
	case !problem.Within(needed, robot.EnergyBudget-robot.Reserve):
		v.warn("%s, which takes %s from its reserve", text, v.Units.Energy.Text(needed-robot.EnergyBudget+robot.Reserve))
	}
	return nil
}
