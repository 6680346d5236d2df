package solve_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
)

// survey returns a hilly square kilometre whose sites are also its targets, with robots of three kinds at three bases.
// A larger team has the smaller one's robots and more.
func survey(seed uint64, sites, robots int) *mission.Mission {
	random := rand.New(rand.NewPCG(seed, 6))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	m := &mission.Mission{
		Rules: mission.Free, Terrain: mission.Terrain{Alpha: 0.01},
		Field: mission.Field{
			Kernel: testkit.Pick(random, "squared_exponential", "matern32", "matern52"), Variance: 1,
			LengthScale: between(100, 200), NoiseVariance: 0.05,
		},
	}
	for i := range sites {
		x, y := between(0, 1000), between(0, 1000)
		m.Sites = append(m.Sites, mission.Site{ID: fmt.Sprint("s", i), X: x, Y: y, Z: 15 * math.Sin(x/200) * math.Cos(y/260)})
	}
	kinds := []mission.Robot{
		{Name: "copter", Mass: 4, SampleMass: 0.2, MaxSamplesPerSite: 1, MaxPayload: new(1.6), Alpha: new(0.0)},
		{Name: "rover", Mass: 15, SampleMass: 0.5, MaxSamplesPerSite: 2},
		{Name: "hauler", Mass: 60, SampleMass: 1, MaxSamplesPerSite: 3, Alpha: new(0.02)},
	}
	first := random.IntN(len(kinds))
	for i := range robots {
		robot := kinds[(first+i)%len(kinds)]
		robot.Name, robot.Start = fmt.Sprint(robot.Name, i), m.Sites[random.IntN(3)].ID
		robot.EnergyBudget = robot.Mass * between(1500, 3000)
		m.Robots = append(m.Robots, robot)
	}
	return m
}

func compiled(tb testing.TB, m *mission.Mission) *problem.Problem {
	tb.Helper()
	p, err := compile.Problem(tb.Context(), m)
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

func planned(tb testing.TB, p *problem.Problem, options solve.Options) solve.Result {
	tb.Helper()
	result, err := solve.Run(tb.Context(), p, options)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// oneAfterAnother plans each robot alone, knowing the samples of those before it, and returns the team's variance.
// effort gives the options for the next of so many robots that are left.
func oneAfterAnother(tb testing.TB, m *mission.Mission, effort func(left int) solve.Options) float64 {
	tb.Helper()
	sofar := *m
	sofar.Sites = slices.Clone(m.Sites)
	var solution problem.Solution
	for robot := range m.Robots {
		p := compiled(tb, &sofar)
		route := planned(tb, p.Alone(p.Robots[robot]), effort(len(m.Robots)-robot)).Solution[0]
		for _, stop := range route {
			sofar.Sites[stop.Site].Taken += stop.Samples
		}
		solution = append(solution, route)
	}
	evaluation := compiled(tb, m).Evaluate(solution)
	if !evaluation.Valid() {
		tb.Fatal(evaluation.Breaches)
	}
	return evaluation.Variance
}

// BenchmarkJoint gives joint planning and planning one robot after another ten seconds each, on all cores.
// Time that one robot does not need goes to the next. Run it with -benchtime 1x.
func BenchmarkJoint(b *testing.B) {
	for _, robots := range []int{2, 4, 12} {
		for seed := range uint64(6) {
			b.Run(fmt.Sprintf("robots=%d/seed=%d", robots, seed), func(b *testing.B) {
				m := survey(seed, 200, robots)
				compareWithOneAfterAnother(b, m, m)
			})
		}
	}
}

func compareWithOneAfterAnother(b *testing.B, together, singly *mission.Mission) {
	b.Helper()
	const limit = 10 * time.Second
	var joint, apart float64
	for b.Loop() {
		joint = planned(b, compiled(b, together), solve.Options{Deadline: time.Now().Add(limit)}).Variance
		end := time.Now().Add(limit)
		apart = oneAfterAnother(b, singly, func(left int) solve.Options {
			return solve.Options{Deadline: time.Now().Add(time.Until(end) / time.Duration(left))}
		})
	}
	b.ReportMetric(joint, "joint")
	b.ReportMetric(apart, "apart")
	b.ReportMetric(100*(1-joint/apart), "%less")
	if joint > apart*(1+1e-9) {
		b.Errorf("joint planning leaves %v, one robot after another %v", joint, apart)
	}
}

func TestJointPlanningBeatsOneAfterAnother(t *testing.T) {
	const work, robots = 8000, 4
	m := survey(1, 50, robots)
	joint := planned(t, compiled(t, m), solve.Options{Work: work, Method: solve.Heuristic}).Variance
	apart := oneAfterAnother(t, m, func(int) solve.Options { return solve.Options{Work: work / robots, Method: solve.Heuristic} })
	if joint >= apart {
		t.Errorf("joint planning leaves %v, one robot after another %v", joint, apart)
	}
}
