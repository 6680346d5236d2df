package replan_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/task/replan"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// mixedMission has a team with unloading, hand-overs or trips, time budgets, and the other keys now and then.
func mixedMission(random *rand.Rand) *mission.Mission {
	chance := func(in int) bool { return random.IntN(in) == 0 }
	m := &mission.Mission{
		Rules: testkit.Pick(random, mission.Free, mission.Strict), HandOvers: !chance(3),
		Field: mission.Field{Kernel: "matern32", Variance: 1, LengthScale: 30, NoiseVariance: 0.5, Nugget: testkit.Pick(random, 0, 0.1)},
	}
	for i := range 4 + random.IntN(4) {
		m.Sites = append(m.Sites, mission.Site{
			ID: fmt.Sprint("s", i), X: 100 * random.Float64(), Y: 100 * random.Float64(), Unload: chance(7), NoSampling: i < 2 && chance(2), MustSample: i > 2 && chance(12),
		})
	}
	if chance(4) {
		m.MaxSamples = new(3 + random.IntN(6))
	}
	if chance(5) {
		m.MinSpacing = 25
	}
	for i := range testkit.Pick(random, 1, 2, 2, 3) {
		robot := mission.Robot{
			Name: fmt.Sprint("r", i), Start: m.Sites[random.IntN(2)].ID, Mass: 1, SampleMass: testkit.Pick(random, 0.3, 0.3, 0.5, 1),
			MaxSamplesPerSite: 1 + random.IntN(3), EnergyBudget: 200 + 400*random.Float64(), Reserve: testkit.Pick(random, 0, 20.0),
			Speed: testkit.Pick(random, 1, 2.0), SampleTime: testkit.Pick(random, 0, 10.0), IdlePower: testkit.Pick(random, 0, 0, 0.2),
			LoadExponent: testkit.Pick(random, 0, 0, 0, 1.5),
		}
		// A scout that can carry little, and a strong teammate that takes little, make hand-overs pay.
		if i == 0 && !chance(4) {
			robot.MaxPayload = new(robot.SampleMass * float64(random.IntN(3)))
		} else if i > 0 && m.HandOvers && m.Rules == mission.Free && chance(2) {
			robot.MaxSamplesPerSite, robot.SampleMass, robot.EnergyBudget = 0, testkit.Pick(random, 0, 0.4), 900
		}
		if chance(2) {
			robot.TimeBudget = new(120 + 200*random.Float64())
		}
		if chance(4) {
			robot.DistanceBudget = new(150 + 150*random.Float64())
		}
		if chance(5) {
			robot.Vehicle, robot.Flight = "copter", &mission.Flight{Height: 10, SampleHeight: 5, ClimbSpeed: 2.5, DescentSpeed: 1.5}
		}
		if !m.HandOvers && chance(2) {
			robot.Trips = 2 + random.IntN(2)
		} else if chance(3) {
			robot.End = m.Sites[2].ID
		}
		m.Robots = append(m.Robots, robot)
	}
	return m
}

// onSchedule stops each robot at a stop of its plan. Robots stop at different times, but none has gone on with samples that were not yet left.
func onSchedule(random *rand.Rand, m *mission.Mission, p *plan.Plan) (states []lipp.RobotState) {
	stops := make([][]plan.Stop, len(m.Robots))
	for i, route := range p.Routes {
		stops[p.RobotOf(i)] = append(stops[p.RobotOf(i)], route.Stops...)
	}
	last := make([]int, len(m.Robots))
	for i := range last {
		last[i] = random.IntN(len(stops[i]))
	}
	for moved := true; moved; {
		moved = false
		for giver, route := range stops {
			for k, stop := range route {
				for _, left := range stop.Leave {
					taker := slices.IndexFunc(m.Robots, func(r mission.Robot) bool { return r.Name == left.Robot })
					if k > last[giver] && slices.ContainsFunc(stops[taker][:last[taker]], func(s plan.Stop) bool { return s.Site == stop.Site && s.Collect != nil }) {
						last[giver], moved = k, true
					}
				}
			}
		}
	}
	for i, robot := range m.Robots {
		site, visit := stops[i][last[i]].Site, 0
		for _, stop := range stops[i][:last[i]+1] {
			if stop.Site == site {
				visit++
			}
		}
		if !robot.IsPile() {
			states = append(states, lipp.RobotState{Robot: robot.Name, After: fmt.Sprint(site, "@", visit)})
		}
	}
	return states
}

// The rest of a plan is a plan of the remaining mission, also once that has been saved and replanned in its turn.
// So a replan is never worse. Nor is it better than the first mission's bound, as it would be if it forgot a limit.
func TestReplanningOnScheduleLosesNothing(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(testkit.Seeds(60)) {
		random := rand.New(rand.NewPCG(seed, 11))
		m, search := mixedMission(random), lipp.Options{Work: 300, Threads: 1}
		followed, err := lipp.Solve(t.Context(), m, search)
		_, tooWeak := errors.AsType[*mission.Error](err) // to take off
		if _, infeasible := errors.AsType[*lipp.InfeasibleError](err); infeasible || tooWeak || errors.Is(err, lipp.ErrNoPlan) {
			seen["no plan"]++
			continue
		} else if err != nil {
			t.Fatal(seed, err)
		}
		bound := followed.LowerBound
		for round := range 2 {
			states := onSchedule(random, m, followed)
			fail := func(format string, args ...any) {
				t.Helper()
				t.Errorf("seed %d, round %d, %s rules, %v: %s", seed, round, m.Rules, states, fmt.Sprintf(format, args...))
			}
			var report replan.Report
			report.Robots = append(report.Robots, states...)
			rest, onward, err := replan.Rest(m, followed, report)
			if err != nil {
				fail("%v", err)
				break
			}
			saved, err := rest.Marshal()
			if err == nil {
				rest, err = mission.Parse(saved, ".")
			}
			if err == nil {
				onward, err = lipp.Check(t.Context(), rest, onward)
			}
			if err != nil || !onward.Valid() || math.Abs(onward.PosteriorVariance-followed.PosteriorVariance) > 1e-6 {
				fail("the rest of the plan is no plan, or has another variance: %v %.300v", err, fmt.Sprint(onward))
				break
			}
			made, err := lipp.Replan(t.Context(), m, followed, lipp.ReplanOptions{Robots: states, Search: search})
			if err != nil {
				fail("%v", err)
				break
			}
			// Strict rules let a replan pass through the sites that it has finished.
			if got := made.Plan.PosteriorVariance; got > followed.PosteriorVariance+1e-6 || m.Rules == mission.Free && got < bound-1e-6 {
				fail("the variance is %v after %v, with the bound %v", got, followed.PosteriorVariance, bound)
			}
			tally(seen, rest)
			m, followed = rest, made.Plan
		}
	}
	if t.Log(seen); len(seen) < 7 {
		t.Errorf("the missions cover only %v", seen)
	}
}

// tally counts the kinds of state that a remaining mission holds.
func tally(seen map[string]int, rest *mission.Mission) {
	for _, robot := range rest.Robots {
		u := robot.UnderWay
		for name, is := range map[string]bool{
			"lying": u.Pile && u.Carrier == "", "carried": u.Carrier != "", "clock": u.Clock > 0, "own samples": u.Sampled != nil,
			"later trips": robot.Trips > 1 && u.Home != "", "airborne": robot.Flight != nil && robot.Flight.Airborne,
		} {
			if is {
				seen[name]++
			}
		}
	}
}
