package tidy

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve/ways"
	"github.com/lipp-planner/lipp/internal/travel"
)

func energyOf(p *problem.Problem, solution problem.Solution) float64 {
	energy, _ := (&team{problem: p}).rate(solution)
	return energy
}

// tidied fails the test unless tidying keeps the solution valid, with the same counts and no more energy.
func tidied(tb testing.TB, p *problem.Problem, solution problem.Solution, options Options) problem.Solution {
	tb.Helper()
	given := solution.Clone()
	got := Solution(p, solution, options)
	switch {
	case !slices.EqualFunc(given, solution, slices.Equal):
		tb.Fatal("the given solution was changed")
	case !p.Trace(got).Valid():
		tb.Fatalf("%v breaks %v", got, p.Trace(got).Breaches)
	case !slices.Equal(got.Counts(p.Sites()), given.Counts(p.Sites())) || energyOf(p, got) > energyOf(p, given):
		tb.Fatalf("%v became %v", given, got)
	}
	return got
}

// eachWalk calls visit with every valid walk of the only robot that has up to so many stops.
func eachWalk(p *problem.Problem, stops int, visit func(problem.Route)) {
	var walk func(route problem.Route, site int)
	walk = func(route problem.Route, site int) {
		taken := problem.Solution{route}.Counts(p.Sites())[site]
		for samples := range p.MostSamples(0, site) - taken + 1 {
			longer := append(slices.Clip(route), problem.Stop{Site: site, Samples: samples})
			evaluation := p.Trace(problem.Solution{longer})
			if site == p.Robots[0].End && evaluation.Valid() {
				visit(longer)
			}
			for next := 0; next < p.Sites() && len(longer) < stops && problem.Within(evaluation.Final(0).Energy, p.Robots[0].Energy); next++ {
				if _, joined := p.Robots[0].Network.Leg(site, next); joined && next != site {
					walk(longer, next)
				}
			}
		}
	}
	walk(nil, p.Robots[0].Start)
}

func TestNoWalkWithTheSameSamplesNeedsLess(t *testing.T) {
	improved := 0
	for seed := range uint64(testkit.Seeds(60)) {
		p := testkit.Random(seed, 4, seed%3 == 0)
		robot := &p.Robots[0]
		robot.Energy *= 2
		if seed%2 == 0 {
			robot.Pace, robot.IdlePower = 1, 2
		}
		if robot.MaxSamples = min(robot.MaxSamples, 2); seed%5 == 0 {
			p.Unload, robot.MaxSamples = []bool{false, false, true, false}, 1
		}
		best, worst := map[string]float64{}, map[string]problem.Solution{}
		eachWalk(p, 5, func(route problem.Route) {
			solution := problem.Solution{route}
			key, energy := fmt.Sprint(solution.Counts(p.Sites())), energyOf(p, solution)
			if least, seen := best[key]; !seen || energy < least {
				best[key] = energy
			}
			if worst[key] == nil || energy > energyOf(p, worst[key]) {
				worst[key] = solution
			}
		})
		for key, solution := range worst {
			got := tidied(t, p, solution, Options{})
			if energyOf(p, got) > best[key]*(1+1e-9) {
				t.Fatalf("seed %d: %v became %v, which needs %v where %v would do", seed, solution, got, energyOf(p, got), best[key])
			}
			if energyOf(p, got) < energyOf(p, solution) {
				improved++
			}
		}
	}
	if improved < 30 {
		t.Errorf("only %d routes had anything to gain", improved)
	}
}

// scrambled returns a round trip through so many random places, with energy to spare.
func scrambled(seed uint64, stops int, sampleMass, alpha float64) (*problem.Problem, problem.Solution) {
	random := rand.New(rand.NewPCG(seed, 3))
	p := &problem.Problem{Names: make([]string, stops+1), Room: slices.Repeat([]int{3}, stops+1)}
	var places []travel.Place
	var route problem.Route
	for site := range stops + 1 {
		x, y := random.Float64(), random.Float64()
		places, p.Places = append(places, travel.Place{X: x, Y: y, Z: math.Sin(5 * x)}), append(p.Places, geo.Point{X: x, Y: y})
		route = append(route, problem.Stop{Site: site, Samples: min(site, 1+random.IntN(3))})
	}
	p.Robots = []problem.Robot{{
		Network: travel.NewOpen(places, alpha), Mass: 1, SampleMass: sampleMass, MaxSamples: 3,
		Energy: 1e9, Distance: math.Inf(1), Payload: math.Inf(1), Time: math.Inf(1),
	}}
	return p, problem.Solution{append(route, problem.Stop{})}
}

func routeOf(t *testing.T, p *problem.Problem, solution problem.Solution) *route {
	t.Helper()
	return (&team{problem: p, ways: ways.New(t.Context(), p), solution: solution}).route(0)
}

// leastBySets is Held and Karp's method without any bound.
func leastBySets(r *route) float64 {
	tasks := r.tasks[1 : len(r.tasks)-1]
	n, start := len(tasks), progress{}
	best, least := slices.Repeat([]progress{{energy: math.Inf(1)}}, n<<n), math.Inf(1)
	for i := range tasks {
		best[n<<i+i], _ = r.perform(r.travel(start, r.leg(r.Start, tasks[i].Site)), &tasks[i])
	}
	for key, now := range best {
		done, at := key/n, tasks[key%n].Site
		for i := range tasks {
			if next, _ := r.perform(r.travel(now, r.leg(at, tasks[i].Site)), &tasks[i]); done>>i&1 == 0 && next.energy < best[(done|1<<i)*n+i].energy {
				best[(done|1<<i)*n+i] = next
			}
		}
		if done == 1<<n-1 {
			least = min(least, r.travel(now, r.leg(at, r.End)).energy)
		}
	}
	return least
}

func TestTheBoundCutsOffNoBetterOrder(t *testing.T) {
	for seed := range uint64(testkit.Seeds(48)) {
		p, solution := scrambled(seed, 11, []float64{0, 0.02, 1}[seed%3], float64(seed%2))
		if seed%4 > 1 {
			p.Robots[0].Pace, p.Robots[0].SampleEnergy = 1, 0.1
		}
		r := routeOf(t, p, solution)
		want := leastBySets(r)
		best := r.bestOrder(want * []float64{1.001, 1.5}[seed/12%2])
		if best == nil || math.Abs(energyOf(p, problem.Solution{best})-want) > 1e-9*want {
			t.Errorf("seed %d: the order is %v, but one needs %v", seed, best, want)
		}
	}
}

func TestQPathsNeverOverstate(t *testing.T) {
	for seed := range uint64(testkit.Seeds(24)) {
		p, solution := scrambled(seed, 8, []float64{0, 0.02, 1}[seed%3], float64(seed%2))
		o := &ordering{route: routeOf(t, p, solution)}
		o.listNodes()
		o.listLinks()
		b, want := newBound(o), leastBySets(o.route)
		if got := newQPaths(b, 1.1*want).toFinish(state{node: o.end + 1}); got > want*(1+1e-9) || got < want/2 {
			t.Errorf("seed %d: the bound is %v, the least energy %v", seed, got, want)
		}
	}
}

func TestNoReversalOrMoveSavesEnergyOnALongRoute(t *testing.T) {
	for seed := range uint64(8) {
		p, solution := scrambled(seed, 50, []float64{0, 0.01, 0.5, 0.05}[seed%4], float64(seed/4))
		if seed%4 == 3 {
			p.Unload = make([]bool, p.Sites())
			p.Unload[7], p.Robots[0].Pace, p.Robots[0].IdlePower = true, 1, 0.5
		}
		r := routeOf(t, p, tidied(t, p, solution, Options{}))
		for from := 1; from < len(r.tasks); from++ {
			for to := from + 2; to < len(r.tasks); to++ {
				head, middle, tail := r.tasks[:from], r.tasks[from:to], r.tasks[to:]
				reversed, last := slices.Clone(middle), len(middle)-1
				slices.Reverse(reversed)
				for _, moved := range [][]task{reversed, slices.Concat(middle[1:], middle[:1]), slices.Concat(middle[last:], middle[:last])} {
					if energy, _ := r.drive(slices.Concat(head, moved, tail)); energy < r.energy*(1-1e-3) {
						t.Fatalf("seed %d: a move among tasks %d to %d takes the energy from %v to %v", seed, from, to, r.energy, energy)
					}
				}
			}
		}
	}
}

func TestTeamsStayValid(t *testing.T) {
	for seed := range uint64(testkit.Seeds(40)) {
		p := testkit.RandomTeam(seed, testkit.Team{Sites: 3, Robots: 2, Strict: seed%4 == 0, Unload: seed%3 == 0, HandOvers: seed%2 == 1})
		if solution, _ := testkit.ExhaustiveTeam(p); solution != nil {
			tidied(t, p, solution, Options{Exact: true})
		}
	}
}

func TestOneTripDoesWhatNeedsNoSecond(t *testing.T) {
	p, solution := scrambled(1, 12, 0, 0)
	p.Robots = append(p.Robots, p.Robots[0])
	split := problem.Solution{slices.Concat(solution[0][:7], solution[0][:1]), slices.Concat(solution[0][:1], solution[0][7:])}
	if got := tidied(t, p, split, Options{}); len(got[0]) != 14 || len(got[1]) != 1 {
		t.Errorf("the trips are %v", got)
	}
}

func BenchmarkSolution(b *testing.B) {
	for _, sampleMass := range []float64{0.002, 0.2} {
		for _, stops := range []int{12, 20, 25, 30, 40, 400} {
			b.Run(fmt.Sprintf("mass=%g/stops=%d", sampleMass, stops), func(b *testing.B) {
				p, solution := scrambled(1, stops, sampleMass, 0)
				for b.Loop() {
					Solution(p, solution, Options{Exact: true})
				}
			})
		}
	}
}
