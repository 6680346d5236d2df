package compare

import (
	"math"

	"github.com/lipp-planner/lipp/internal/problem"
)

// PathLength is the ratio of LIPP's distance to C-IPP's, with the two bounds on it (section V-A of the paper).
type PathLength struct {
	// Samples is C-IPP's at each site.
	Samples int     `json:"cipp_samples"`
	Ratio   float64 `json:"ratio"`
	// Paper is the paper's bound, which needs all three conditions. General needs no equal legs.
	Paper   Bound `json:"paper_bound"`
	General Bound `json:"general_bound"`

	// NoMoreEnergy says that LIPP spends no more on moving than C-IPP does.
	NoMoreEnergy bool `json:"lipp_needs_no_more_energy"`
	// SamplesEveryStop says that LIPP samples before each leg, as strict rules have it do on all but a round trip.
	SamplesEveryStop bool `json:"lipp_samples_before_each_leg"`
	// EqualLegs says that the legs within each route cost the same.
	EqualLegs bool `json:"equal_legs"`
}

// Bound is a limit on the ratio.
type Bound struct {
	Value float64 `json:"value"`
	// Applies says that its conditions hold, and Met that the ratio is within it, whether they do or not.
	Applies bool `json:"conditions_hold"`
	Met     bool `json:"met"`
}

// MeasurePathLength compares LIPP's route with C-IPP's. It returns nil when C-IPP's has no length.
func MeasurePathLength(p *problem.Problem, lipp, classical problem.Route) *PathLength {
	robot := p.Robots[0]
	robot.SampleEnergy, robot.IdlePower = 0, 0
	moving := p.Alone(robot)
	ours, theirs := moving.Trace(problem.Solution{lipp}).Final(0), moving.Trace(problem.Solution{classical}).Final(0)
	if theirs.Distance == 0 {
		return nil
	}
	length := &PathLength{
		Ratio: ours.Distance / theirs.Distance, NoMoreEnergy: problem.Within(ours.Energy, theirs.Energy), SamplesEveryStop: true,
		EqualLegs: equalLegs(&robot, lipp, ours.Distance) && equalLegs(&robot, classical, theirs.Distance),
	}
	for _, stop := range lipp[:len(lipp)-1] {
		length.SamplesEveryStop = length.SamplesEveryStop && stop.Samples > 0
	}
	mass, sample, most := robot.Mass+robot.StartLoad(), robot.SampleMass, float64(robot.MaxSamples)
	ourStops, theirStops := float64(len(lipp)), float64(len(classical))
	bound := func(value float64, applies bool) Bound {
		return Bound{value, applies, problem.Within(length.Ratio, value)}
	}
	length.General = bound((mass+sample*most*(theirStops-1))/(mass+sample), length.NoMoreEnergy && length.SamplesEveryStop)
	length.Paper = bound(most*(mass+sample*theirStops/2)/(mass+sample*ourStops/2), length.General.Applies && length.EqualLegs)
	return length
}

func equalLegs(robot *problem.Robot, route problem.Route, distance float64) bool {
	for i := 1; i < len(route); i++ {
		leg, _ := robot.Network.Leg(route[i-1].Site, route[i].Site)
		if mean := distance / float64(len(route)-1); math.Abs(leg.Cost-mean) > problem.Slack*mean {
			return false
		}
	}
	return true
}
