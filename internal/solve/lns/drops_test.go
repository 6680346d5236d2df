package lns

import (
	"cmp"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/solve/ways"
	"github.com/lipp-planner/lipp/internal/travel"
)

// The store would quietly turn a wrong plan away, so this looks at every plan that annealing passes through.
func TestEveryStepKeepsThePlanValid(t *testing.T) {
	handOvers := 0
	for seed := range uint64(120) {
		kind := testkit.Team{Sites: 12, Robots: 2 + int(seed%3), Strict: seed%4 == 0, Unload: seed%5 < 2, HandOvers: seed%5 > 0}
		p := testkit.RandomTeam(seed, kind)
		if seed%7 > 1 {
			testkit.Mix(p, seed, testkit.AllKeys)
		}
		w := New(t.Context(), p, ways.New(t.Context(), p)).Worker(seed)
		if w.Run(t.Context(), incumbent.New(p), Effort{}); w.record.reduction < 0 || !w.enter(&w.record) {
			continue
		}
		w.reprice()
		w.elite = []plan{w.record.clone(), w.record.clone()}
		for step := range 150 {
			w.step(1)
			w.turnAcrossTrips(1)
			var now plan
			for _, r := range w.routes {
				now.routes = append(now.routes, r.path)
			}
			solution := w.solution(&now)
			evaluation := p.Evaluate(solution)
			if prior := p.Objective.Prior(); !evaluation.Valid() || !w.rough() && math.Abs(prior-w.reduction()-evaluation.Variance) > 1e-6*prior {
				t.Fatalf("seed %d, step %d: variance %v tracked as %v, breaches %v", seed, step, evaluation.Variance, prior-w.reduction(), evaluation.Breaches)
			}
			if slices.ContainsFunc(solution[0], func(stop problem.Stop) bool { return stop.Transfers != "" }) {
				handOvers++
			}
		}
	}
	if handOvers == 0 {
		t.Error("no plan had a hand-over")
	}
}

// field returns scattered sites in a unit square, with robots that start in its middle.
func field(sites, targets int, robots ...problem.Robot) *problem.Problem {
	random := rand.New(rand.NewPCG(1, 1))
	p := &problem.Problem{Names: make([]string, sites), Room: slices.Repeat([]int{2}, sites), Robots: robots}
	places, points := []travel.Place{{X: 0.5, Y: 0.5}}, []geo.Point{{X: 0.5, Y: 0.5}}
	for len(places) < sites {
		point := geo.Point{X: random.Float64(), Y: random.Float64()}
		places, points = append(places, travel.Place{X: point.X, Y: point.Y}), append(points, point)
	}
	kernel := gp.Kernel{Variance: 1, Length: 1 / math.Sqrt(float64(targets))}
	p.Places, p.Objective = points, objective.Sum{gp.NewModel(kernel, 0.1, points, points[:targets], slices.Repeat([]float64{1}, targets))}
	network := travel.NewOpen(places, 0)
	for i := range robots {
		robots[i].Network = network
	}
	return p
}

func robot(mass, energy, payload float64, maxSamples int) problem.Robot {
	return problem.Robot{
		Mass: mass, SampleMass: 0.1, MaxSamples: maxSamples, Pace: 1,
		Energy: energy, Payload: payload, Distance: math.Inf(1), Time: math.Inf(1),
	}
}

func carrierWithScouts(sites int) *problem.Problem {
	p := field(sites, sites, robot(20, 40, math.Inf(1), 0), robot(1, 3, 0.3, 2), robot(1, 4, 0.4, 2))
	p.HandOvers = true
	return p
}

func withTruck(p *problem.Problem) *problem.Problem {
	p.Unload = make([]bool, p.Sites())
	p.Unload[0] = true
	return p
}

func TestStepsAreRepeatable(t *testing.T) {
	p := carrierWithScouts(40)
	first, _ := solved(t, p, 1, 1000).Best()
	if second, _ := solved(t, p, 1, 1000).Best(); first == nil || !reflect.DeepEqual(first, second) {
		t.Errorf("two runs gave\n%v\n%v", first, second)
	}
}

func TestAdoptsHandOversFromTheBoard(t *testing.T) {
	p := carrierWithScouts(40)
	w := New(t.Context(), p, ways.New(t.Context(), p)).Worker(2)
	store := solved(t, p, 1, 2000)
	if w.Run(t.Context(), store, Effort{}); !w.record.exists() {
		t.Fatal("the worker cannot follow the store's plan")
	}
	if got := p.Evaluate(w.solution(&w.record)); !got.Valid() || got.Variance != store.Variance() || len(w.pickups) == 0 {
		t.Errorf("variance %v became %v, with %d pickups and breaches %v", store.Variance(), got.Variance, len(w.pickups), got.Breaches)
	}
}

func TestRescuesARobotThatCannotCarryItsLoadHome(t *testing.T) {
	for _, handOvers := range []bool{false, true} {
		p := field(30, 30, robot(1, 0, math.Inf(1), 2), robot(20, 100, math.Inf(1), 2))
		p.Robots[0].Aboard, p.Robots[0].End = 100, 1
		leg, _ := p.Robots[0].Network.Leg(0, 1)
		p.Robots[0].Energy = 6 * leg.Cost // the load makes it 11
		if p.HandOvers = handOvers; !handOvers {
			p.Unload = make([]bool, p.Sites())
			p.Unload[kdtree.New(p.Places, nil).Nearest(make([]kdtree.Found, 2), p.Places[0])[1].Index] = true
		}
		if best, _ := solved(t, p, 1, 1000).Best(); best == nil {
			t.Errorf("no plan, with hand-overs %t", handOvers)
		}
	}
}

// Replanning turns samples that lie at a site into a robot without energy or payload.
func TestCollectsFromRobotsThatCannotMove(t *testing.T) {
	robots := []problem.Robot{robot(20, 100, math.Inf(1), 0), robot(1, 3, 0.3, 2), robot(1, 4, 0.4, 2)}
	for site := 1; site <= 6; site++ {
		pile := robot(1, 0, 0, 0)
		pile.Start, pile.End, pile.Aboard = site, site, 5
		robots = append(robots, pile)
	}
	p := field(40, 40, robots...)
	p.HandOvers = true
	if best, _ := solved(t, p, 1, 2000).Best(); best == nil {
		t.Error("no plan")
	}
}

func TestSplitsALoadThatNoTeammateCanTakeWhole(t *testing.T) {
	for _, c := range []struct{ aboard, keeps, takers int }{{40, 17, 1}, {10, 0, 2}, {12, 0, 3}, {45, 5, 5}} {
		for _, strict := range []bool{false, true} {
			robots := []problem.Robot{robot(1, 0, 0.1*float64(c.keeps), 0)}
			robots[0].Start, robots[0].End, robots[0].Aboard = 7, 7, c.aboard
			for range c.takers {
				robots = append(robots, robot(1, 10, 0.1*float64((c.aboard-c.keeps)/c.takers), 0))
			}
			p := field(30, 30, robots...)
			p.HandOvers, p.Strict = true, strict
			store := solved(t, p, 1, 100)
			if best, _ := store.Best(); best == nil {
				t.Errorf("no plan for %+v, strict %t", c, strict)
			}
		}
	}
}

// Each robot's energy just suffices for its share of a load, if all meet at one site.
func TestSharesOutALoadOnTightBudgets(t *testing.T) {
	for seed := range uint64(testkit.Seeds(30)) {
		const sites = 20
		random := rand.New(rand.NewPCG(seed, 1))
		p := field(sites, sites, slices.Repeat([]problem.Robot{robot(1, 0, math.Inf(1), 1)}, 2+random.IntN(3))...)
		p.HandOvers = true
		meeting, aboard := random.IntN(sites), 0
		for i := range slices.Backward(p.Robots) {
			r, share := &p.Robots[i], 1+random.IntN(12)
			if r.Start, r.End, aboard = random.IntN(sites), random.IntN(sites), aboard+share; i == 0 {
				r.Aboard = aboard
			}
			there, _ := r.Network.Leg(r.Start, meeting)
			onward, _ := r.Network.Leg(meeting, r.End)
			r.Energy = 1.02 * (there.Cost*(r.Mass+r.StartLoad()) + onward.Cost*(r.Mass+float64(share)*r.SampleMass))
		}
		if best, _ := solved(t, p, 1, 1000).Best(); best == nil {
			t.Errorf("seed %d: no plan", seed)
		}
	}
}

// relayed returns a pile, and couriers that can each only just carry it one leg further before they go home empty.
// A robot that cannot move takes what arrives and, with sharing, another takes a part after each leg.
func relayed(seed uint64, legs int, sharing bool) *problem.Problem {
	const sites, part, light = 10, 2, 0.001
	p := field(sites, sites, robot(1, 0, 0, 0))
	network, left := p.Robots[0].Network, part
	cost := func(from, to int) float64 {
		leg, _ := network.Leg(from, to)
		return leg.Cost
	}
	add := func(start, end int, energy float64, samples int) {
		r := robot(light, energy, 0.1*float64(samples), 0)
		r.Network, r.Start, r.End = network, start, end
		p.Robots = append(p.Robots, r)
	}
	if sharing {
		left += part * legs
	}
	order := rand.New(rand.NewPCG(seed, 2)).Perm(sites)
	p.HandOvers, p.Robots[0].Start, p.Robots[0].End, p.Robots[0].Aboard = true, order[0], order[0], left
	for i, from := range order[:legs] {
		to := order[i+1]
		home := slices.MaxFunc(order, func(a, b int) int { return cmp.Compare(cost(from, a), cost(from, b)) })
		if add(from, home, 1.01*(cost(from, to)*(light+0.1*float64(left))+cost(to, home)*light), left); sharing {
			add(to, to, 0, part)
			left -= part
		}
	}
	add(order[legs], order[legs], 0, part)
	return p
}

// One robot starts with more than it may carry, and no teammate can take it all.
// A few of these need samples to go back and forth between two robots, which the search seldom tries.
func TestRelievesAnOverloadedRobotAboutAsOftenAsExhaustiveSearch(t *testing.T) {
	solvable, missed := 0, 0
	for seed := range uint64(testkit.Seeds(40)) {
		p := testkit.RandomTeam(seed, testkit.Team{Sites: 3, Robots: 2 + int(seed/4%2), Strict: seed%4 == 0, Unload: seed%5 == 0, HandOvers: true})
		loaded := &p.Robots[len(p.Robots)-1]
		loaded.Aboard, loaded.SampleMass = 3+int(seed%2), 0.3
		for i := range p.Robots {
			p.Robots[i].Payload, p.Robots[i].MaxSamples = 0.3*float64(1+(int(seed)+i)%2), int(1-min(seed%4, 1))
		}
		if want, _ := testkit.ExhaustiveTeam(p); want != nil {
			if solvable++; math.IsInf(solved(t, p, 1, 5000).Variance(), 1) {
				t.Logf("seed %d: no plan, but %v is one", seed, want)
				missed++
			}
		}
	}
	if solvable < 5 || missed > solvable/10 {
		t.Errorf("missed the plan of %d in %d missions that have one", missed, solvable)
	}
}

func TestRelaysAPileAndSharesOutWhatWasCollected(t *testing.T) {
	for seed := range uint64(10) {
		for legs := 1; legs <= 4; legs++ {
			if best, _ := solved(t, relayed(seed, legs, legs < 4), 1, 3000).Best(); best == nil {
				t.Errorf("seed %d: no plan over %d legs", seed, legs)
			}
		}
	}
}

func TestFerriesAPileInSeveralTrips(t *testing.T) {
	for _, toTruck := range []bool{true, false} {
		pile, mule, store := robot(1, 0, 0, 0), robot(1, 100, 0.3, 0), robot(1, 0, math.Inf(1), 0)
		pile.Start, pile.End, pile.Aboard = 7, 7, 17
		p := field(30, 30, pile, mule, store)
		if p.HandOvers = true; toTruck {
			withTruck(p).Robots = p.Robots[:2]
		}
		if best, _ := solved(t, p, 1, 100).Best(); best == nil {
			t.Errorf("no plan, with a truck %t", toTruck)
		}
	}
}

func TestTripsCoverAMissionTooLargeForOnePool(t *testing.T) {
	const payload = 20
	p := withTruck(field(1500, 500, robot(1, 40, payload*0.1, 1)))
	w := New(t.Context(), p, ways.New(t.Context(), p)).Worker(1)
	store := incumbent.New(p)
	w.Run(t.Context(), store, Effort{Steps: 2500})
	best, variance := store.Best()
	if len(best[0]) < 8*payload {
		t.Errorf("the route has only %d stops", len(best[0]))
	}
	if tracked := store.Prior() - w.record.reduction; math.Abs(tracked-variance) > 0.02*variance {
		t.Errorf("the variance %v is tracked as %v", variance, tracked)
	}
}

func BenchmarkStepsWithDrops(b *testing.B) {
	const steps = 5000
	for name, p := range map[string]*problem.Problem{
		"carrier200": carrierWithScouts(200),
		"truck200":   withTruck(field(200, 200, robot(1, 12, 0.8, 2))),
		"truck10000": withTruck(field(10_000, 1000, robot(1, 40, 2, 2))),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				solved(b, p, 1, steps)
			}
			b.ReportMetric(float64(b.N)*steps/b.Elapsed().Seconds(), "steps/s")
		})
	}
}
