package solve_test

import (
	"fmt"
	"testing"

	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
)

// trips returns a survey by one rover that makes so many trips, and the same with a robot of its own for each trip.
func trips(seed uint64, sites, count int) (together, apart *mission.Mission) {
	together, apart = survey(seed, sites, 0), survey(seed, sites, 0)
	rover := mission.Robot{Name: "rover", Start: "s0", Mass: 15, SampleMass: 0.5, MaxSamplesPerSite: 2, EnergyBudget: 45_000}
	for trip := range count {
		apart.Robots = append(apart.Robots, rover)
		apart.Robots[trip].Name = fmt.Sprint("trip", trip)
	}
	rover.Trips = count
	together.Robots = []mission.Robot{rover}
	return together, apart
}

// BenchmarkTrips plans five trips over 500 sites together and one after another, in ten seconds each, on all cores.
// Run it with -benchtime 1x.
func BenchmarkTrips(b *testing.B) {
	for seed := range uint64(4) {
		b.Run(fmt.Sprint("seed=", seed), func(b *testing.B) {
			together, apart := trips(seed, 500, 5)
			compareWithOneAfterAnother(b, together, apart)
		})
	}
}

func TestTripsPlannedTogetherBeatOneAfterAnother(t *testing.T) {
	const work, count = 3000, 3
	together, apart := trips(1, 60, count)
	joint := planned(t, compiled(t, together), solve.Options{Work: work, Method: solve.Heuristic}).Variance
	inTurn := oneAfterAnother(t, apart, func(int) solve.Options { return solve.Options{Work: work / count, Method: solve.Heuristic} })
	if joint >= inTurn {
		t.Errorf("trips planned together leave %v, one after another %v", joint, inTurn)
	}
}
