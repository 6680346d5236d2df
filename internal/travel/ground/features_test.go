package ground

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/travel"
)

// eachLeg calls visit for every leg between two different sites, and returns how many there are.
func (s *scene) eachLeg(network Network, visit func(from, to int, leg travel.Leg, line []travel.Place)) (count int) {
	for from := range s.sites {
		for to := range s.sites {
			if leg, joined := network.Leg(from, to); joined && from != to {
				visit(from, to, leg, s.line(network, from, to))
				count++
			}
		}
	}
	return count
}

// integral sums a rate over a line in small steps. The rate gets a step's middle and its heading.
func integral(line []travel.Place, rate func(at, heading geo.Point) float64) (total float64) {
	for i, b := range line[1:] {
		from, to := geo.Point{X: line[i].X, Y: line[i].Y}, geo.Point{X: b.X, Y: b.Y}
		steps := math.Ceil(from.Distance(to) / 0.2)
		for step := 0.5; step < steps; step++ {
			total += rate(from.Towards(to, step/steps), to.Minus(from).Unit()) * from.Distance(to) / steps
		}
	}
	return total
}

// room returns how near a line comes to the edges of the area and the zones, where those border free ground.
func (s *scene) room(line []travel.Place) float64 {
	least := math.Inf(1)
	eachEdge(slices.Concat(s.area, s.keepOut), func(_ int, a, b geo.Point) {
		for i, place := range line[1:] {
			edge, piece := geo.Segment{A: a, B: b}, geo.Segment{A: geo.Point{X: line[i].X, Y: line[i].Y}, B: geo.Point{X: place.X, Y: place.Y}}
			least = min(least, edge.Distance(piece.A), edge.Distance(piece.B), piece.Distance(a), piece.Distance(b))
		}
	})
	return least
}

func TestLinesKeepTheClearance(t *testing.T) {
	legs, closed := 0, 0
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 10))
		s := randomZones(random)
		s.scatter(random, 10)
		if seed%8 == 0 {
			s.elevation, s.ability = newElevation(50, 20, hills(random, 4000, 0.1)), Ability{0, 0.1}
		}
		s.clearance = 1 + 25*random.Float64()
		network := s.network(t)
		for site, place := range s.sites {
			if near := s.room([]travel.Place{place, place}) < s.clearance; near != (network.Closed(site) != "") {
				t.Fatalf("seed %d: site %d is near: %v, and %q", seed, site, near, network.Closed(site))
			} else if near {
				closed++
			}
		}
		legs += s.eachLeg(network, func(from, to int, _ travel.Leg, line []travel.Place) {
			if s.checkFlatLine(t, network, from, to); s.room(line) < s.clearance-1e-6 {
				t.Fatalf("seed %d: %v comes within %v, and the clearance is %v", seed, line, s.room(line), s.clearance)
			}
		})
	}
	if legs < 1000 || closed < 20 {
		t.Errorf("only %d legs exist, and %d sites are too near", legs, closed)
	}
}

func TestClearanceAndRoads(t *testing.T) {
	type zones = []geo.Polygon
	field, parcels := zones{rectangle(0, 0, 100, 100)}, zones{rectangle(0, 0, 100, 100), rectangle(200, 0, 300, 100)}
	across, road := places(50, 50, 250, 50), [][]geo.Point{ring(100, 50, 150, 170, 200, 50)}
	round := 2 * (math.Sqrt(325-4) + 2*(math.Atan2(10, 15)+math.Asin(2/math.Sqrt(325))) + 10) // tangents, arcs and a side
	var shore []geo.Point
	for i, random := 0.0, rand.New(rand.NewPCG(1, 11)); i < 2000; i++ {
		sin, cos := math.Sincos(2 * math.Pi * i / 2000)
		shore = append(shore, geo.Point{X: cos, Y: sin}.Times(100-0.2*random.Float64()))
	}
	for name, test := range map[string]struct {
		scene
		want   float64
		reason string
	}{
		"round a pond":            {scene{sites: places(-25, 0, 25, 0), keepOut: zones{rectangle(-10, -10, 10, 10)}, clearance: 2}, round, ""},
		"round a rough shore":     {scene{sites: places(-105, 0, 105, 0), keepOut: zones{{shore}}, clearance: 4.9}, 105 * math.Pi, ""},
		"round a fence":           {scene{sites: places(-2, 0, 2, 0), keepOut: zones{{ring(0, -4, 0, 4, 0, 0)}}, clearance: 2}, 8 + 2*math.Pi, ""},
		"over a shared edge":      {scene{sites: places(50, 50, 150, 50), area: zones{field[0], rectangle(100.01, 20, 200, 80)}, clearance: 5}, 100, ""},
		"at just the clearance":   {scene{sites: places(2, 2, 98, 2), area: field, clearance: 2}, 96, ""},
		"a base by the edge":      {scene{sites: places(1, 50, 50, 50), based: true, area: field, clearance: 5}, 49, ""},
		"a site by the edge":      {scene{sites: places(1, 50, 50, 50), area: field, clearance: 5}, 0, "a lies 1 from the area's edge or a zone"},
		"no room at all":          {scene{sites: places(1, 50, 50, 50), based: true, area: field, clearance: 60}, 0, "a has no ground nearby"},
		"too narrow a gap":        {scene{sites: places(10, 50, 90, 50), area: field, keepOut: zones{rectangle(40, 3, 60, 97)}, clearance: 2}, 0, "the clearance leave no way"},
		"parcels apart":           {scene{sites: across, area: parcels}, 0, "no way between"},
		"a road":                  {scene{sites: across, area: parcels, roads: road}, 360, ""},
		"a road with a clearance": {scene{sites: across, area: parcels, roads: road, clearance: 3}, 360, ""},
		"a road on a map":         {scene{sites: across, area: parcels, roads: road, elevation: newElevation(40, 10, func(_, _ float64) float64 { return 0 })}, 360, ""},
		"roads that stop short":   {scene{sites: across, area: parcels, roads: [][]geo.Point{ring(100.3, 50, 149.7, 50), ring(150, 0, 150, 50, 199.8, 50)}}, 200, ""},
		"a road that is shut":     {scene{sites: across, area: parcels, roads: road, keepOut: zones{rectangle(140, 140, 160, 200)}}, 0, "no way between"},
		"a road by a zone":        {scene{sites: across, area: parcels, roads: road, keepOut: zones{rectangle(140, 171, 160, 200)}, clearance: 2}, 0, "no way between"},
		"a site on the road":      {scene{sites: places(50, 50, 125, 110), area: parcels, roads: road}, 115, ""},
	} {
		t.Run(name, func(t *testing.T) {
			test.ability = Ability{0, 0.1}
			network := test.network(t)
			leg, joined := network.Leg(0, 1)
			if joined != (test.reason == "") || !near(leg.Cost, test.want, 0.004) {
				t.Fatalf("got %v, %v; want %v", leg, joined, test.want)
			}
			if reason := network.WhyNot(0, 1, []string{"a", "b"}); !joined && !strings.Contains(reason, test.reason) {
				t.Errorf("the reason is %q", reason)
			}
		})
	}
}

// slowness is the time for a metre over the ground at a speed of 1 through the water, from the triangle of velocities.
func slowness(flow, heading geo.Point) float64 {
	if overGround := flow.Dot(heading) + math.Cos(math.Asin(flow.Cross(heading))); overGround > 0 {
		return 1 / overGround
	}
	return math.Inf(1)
}

func TestUniformFlowLegsAreTheQuickest(t *testing.T) {
	legs, missing := 0, 0
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 12))
		s := randomZones(random)
		s.scatter(random, 8)
		drift := geo.Point{X: random.NormFloat64(), Y: random.NormFloat64()}.Times(0.6)
		s.conditions.Flow = &Flow{Speed: 2, Uniform: drift.Times(2)}
		network := s.network(t)
		if f, _ := network.(*flat); seed%3 == 0 {
			f.fromSite, f.fromCorner = nil, nil
		}
		duration := func(a, b travel.Place) float64 {
			way := geo.Point{X: b.X - a.X, Y: b.Y - a.Y}
			return way.Length() * slowness(drift, way.Unit())
		}
		want, all := s.bestByBruteForce(duration), true
		for from := range s.sites {
			for to := range s.sites {
				if leg, joined := network.Leg(from, to); joined == math.IsInf(want[from][to], 1) || joined && !near(leg.Cost, want[from][to], 1e-9) || leg.Length != leg.Cost {
					t.Fatalf("seed %d: %d to %d is %v, %v; want %v", seed, from, to, leg, joined, want[from][to])
				} else if !joined {
					all, missing = false, missing+1
				}
			}
		}
		if network.Direct() && !all || !network.Direct() && all {
			t.Errorf("seed %d: Direct is %v", seed, network.Direct())
		}
		legs += s.checkLegs(t, network, 1e-5, func(_, heading geo.Point) float64 { return slowness(drift, heading) })
	}
	if legs < 500 || missing < 100 {
		t.Errorf("%d legs exist, and %d do not", legs, missing)
	}
}

// checkLegs holds each leg to the integral of a rate along its line, to the network's bounds, and to Follow.
func (s *scene) checkLegs(t *testing.T, network Network, share float64, rate func(at, heading geo.Point) float64) int {
	t.Helper()
	optimistic := network.Optimistic()
	return s.eachLeg(network, func(from, to int, leg travel.Leg, line []travel.Place) {
		s.checkFlatLine(t, network, from, to)
		if rate != nil && !near(integral(line, rate), leg.Cost, share) {
			t.Fatalf("%v costs %v, and the leg is %v", line, integral(line, rate), leg)
		}
		distance := math.Hypot(s.sites[from].X-s.sites[to].X, s.sites[from].Y-s.sites[to].Y) * (1 - 1e-12)
		if leg.Cost < network.LeastCostPerLength()*distance || leg.Length < network.LeastLengthPerDistance()*distance {
			t.Fatalf("%v over %v is below the bounds", leg, distance)
		}
		if followed, refusal := network.Follow(from, to, line); refusal != "" || !near(followed.Cost, leg.Cost, 1e-4) || !near(followed.Length, leg.Length, 1e-4) {
			t.Fatalf("along its own line %v is %v: %s", leg, followed, refusal)
		}
		if optimistic == nil {
			return
		}
		if least, joined := optimistic.Leg(from, to); !joined || least.Cost > leg.Cost || least.Length > leg.Length {
			t.Fatalf("%v is below the optimistic %v", leg, least)
		}
	})
}

func TestFlowOfCells(t *testing.T) {
	for seed, strength := range []float64{0.5, 0.9, 1.6} {
		random := rand.New(rand.NewPCG(uint64(seed), 13))
		s := randomZones(random)
		s.scatter(random, 6)
		east := newElevation(20, 45, func(_, y float64) float64 { return strength * math.Sin(y/150) })
		north := newElevation(20, 45, func(x, _ float64) float64 { return 0.3 * math.Cos(x/100) })
		east.Values[210] = float32(math.NaN())
		s.conditions.Flow = &Flow{Speed: 1, East: east, North: north}
		if legs := s.checkLegs(t, s.network(t), 0.005, func(at, heading geo.Point) float64 {
			if flow := (geo.Point{X: east.Nearest(at), Y: north.Nearest(at)}); !math.IsNaN(flow.X) {
				return slowness(flow, heading)
			}
			return 1
		}); legs < 12 {
			t.Errorf("seed %d: only %d legs exist", seed, legs)
		}
	}
}

func TestARiverIsClimbedByItsSlackWater(t *testing.T) {
	east := newElevation(100, 10, func(_, y float64) float64 { return 1.5 * max(0, 1-math.Abs(y-500)/100) })
	s := scene{sites: places(900, 420, 100, 420), area: []geo.Polygon{rectangle(0, 380, 1000, 620)}}
	s.conditions.Flow = &Flow{Speed: 1, East: east, North: newElevation(100, 10, func(_, _ float64) float64 { return 0 })}
	network := s.network(t)
	up, _ := network.Leg(0, 1)
	if down, _ := network.Leg(1, 0); !near(up.Cost, 810, 0.02) || down.Cost > 450 {
		t.Errorf("upstream is %v, and downstream %v", up, down)
	}
}

func TestResistanceBendsLines(t *testing.T) {
	strip := newElevation(100, 10, func(x, _ float64) float64 { return 1 + 2*max(0, math.Copysign(1, 30-math.Abs(x-110))) })
	refracted := math.Inf(1)
	for rise := 0.0; rise < 240; rise += 0.01 {
		refracted = min(refracted, math.Hypot(160, 240-rise)+3*math.Hypot(60, rise))
	}
	track := geo.Buffer([][]geo.Point{ring(0, 0, 500, 500, 1000, 0)}, 0.5)
	for name, test := range map[string]struct {
		sites []travel.Place
		Resistance
		want float64
	}{
		"a strip":          {places(0, 100, 220, 340), Resistance{Zones: []geo.Polygon{rectangle(80, -900, 140, 900)}, Factors: []float64{3}}, refracted},
		"a strip of cells": {places(0, 100, 220, 340), Resistance{Cells: strip}, refracted},
		"round a bog":      {places(0, 0, 160, 0), Resistance{Zones: []geo.Polygon{rectangle(30, -40, 130, 40)}, Factors: []float64{9}}, 200},
		"a narrow track":   {places(0, 0, 1000, 0), Resistance{Zones: track, Factors: []float64{0.3, 0.3}}, 300 * math.Sqrt2},
		"the last counts":  {places(0, 0, 100, 0), Resistance{Zones: []geo.Polygon{rectangle(-900, -900, 900, 900), rectangle(-800, -800, 800, 800)}, Factors: []float64{9, 2}}, 200},
	} {
		s := scene{sites: test.sites, conditions: Conditions{Resistance: &test.Resistance}}
		network := s.network(t)
		if leg, _ := network.Leg(0, 1); !near(leg.Cost, test.want, 0.01) {
			t.Errorf("%s: got %v by %v, want %v", name, leg, network.Line(0, 1), test.want)
		}
		s.checkLegs(t, network, 0, nil)
	}
}

func TestResistanceOnHills(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 14))
	s := randomZones(random)
	s.scatter(random, 8)
	s.elevation, s.ability = newElevation(50, 20, hills(random, 4000, 0.1)), Ability{0, 0.1}
	soft, firm := []geo.Polygon{{star(random, 400, 400, 100, 300, 9)}}, []geo.Polygon{{star(random, 600, 600, 100, 300, 9)}}
	s.conditions.Resistance = &Resistance{Zones: slices.Concat(soft, firm), Factors: []float64{2.5, 0.5}}
	s.checkLegs(t, s.network(t), 0.004, func(at, heading geo.Point) float64 {
		ahead, behind := at.Plus(heading.Times(0.01)), at.Minus(heading.Times(0.01))
		rate := max(0.1, 1+(s.height(ahead.X, ahead.Y)-s.height(behind.X, behind.Y))/0.02/0.1)
		if inAny(firm, at.X, at.Y) {
			return 0.5 * rate
		} else if inAny(soft, at.X, at.Y) {
			return 2.5 * rate
		}
		return rate
	})
}

func TestFlightPaysForEveryRiseAndFall(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 15))
	s := randomZones(random)
	s.scatter(random, 8)
	ground := scene{elevation: newElevation(25, 40, func(_, _ float64) float64 { return 30 * random.Float64() })}
	for i, site := range s.sites {
		s.sites[i].Z = ground.height(site.X, site.Y)
	}
	wind := geo.Point{X: 0.3, Y: -0.2}
	s.conditions = Conditions{Flight: &Flight{Up: 3, Down: 5, Elevation: ground.elevation}, Flow: &Flow{Speed: 1, Uniform: wind}}
	network := s.network(t)
	s.checkLegs(t, network, 0.002, func(at, heading geo.Point) float64 {
		ahead, behind := at.Plus(heading.Times(0.01)), at.Minus(heading.Times(0.01))
		grade := (ground.height(ahead.X, ahead.Y) - ground.height(behind.X, behind.Y)) / 0.02
		return slowness(wind, heading) + max(3*grade, -5*grade)
	})
	if network.Direct() {
		t.Error("flights over hills are direct")
	}
}

func TestFlightCases(t *testing.T) {
	void := newElevation(100, 10, func(x, y float64) float64 {
		switch {
		case math.Abs(x-500) < 100 && math.Abs(y-500) < 100:
			return math.NaN()
		case math.Abs(x-500) < 10:
			return 40
		}
		return 0
	})
	for name, test := range map[string]struct {
		elevation *geo.Grid
		rise      float64
		want      [2]float64
	}{
		"between sites of different height": {nil, 10, [2]float64{830, 850}},
		"over a void in a ridge":            {void, 0, [2]float64{1120, 1120}},
	} {
		s := scene{sites: []travel.Place{{X: 100, Y: 500}, {X: 900, Y: 500, Z: test.rise}}, conditions: Conditions{Flight: &Flight{Up: 3, Down: 5, Elevation: test.elevation}}}
		network := s.network(t)
		for from, want := range test.want {
			if leg, _ := network.Leg(from, 1-from); !near(leg.Cost, want, 1e-9) || leg.Length != leg.Cost || network.Direct() != (test.elevation == nil) {
				t.Errorf("%s: got %v, want %v", name, leg, want)
			}
		}
	}
}

func TestFollowJudgesOtherLines(t *testing.T) {
	ridge := newElevation(100, 10, func(x, y float64) float64 { return 50 * max(0, 1-math.Abs(x-505)/10) * max(0, math.Copysign(1, y-600)) })
	zones := []geo.Polygon{rectangle(400, 200, 600, 300), {ring(500, 0, 500, 100, 500, 50)}}
	for name, test := range map[string]struct {
		bends     []travel.Place
		clearance float64
		want      float64
		refusal   string
	}{
		"a detour":                 {places(100, 100, 500, 150, 900, 100), 0, 800 + 2*math.Hypot(400, 50), ""},
		"along a zone, rounded":    {places(100, 299.999, 900, 299.999), 0, 1200, ""},
		"through a zone":           {places(100, 299, 900, 299), 0, 0, "crosses a keep-out zone, after its point 2"},
		"over a fence":             {places(100, 50, 500, 50, 900, 50), 0, 0, "crosses a keep-out zone"},
		"within the clearance":     {places(100, 301, 900, 301), 2, 0, "does not keep the clearance of 2"},
		"over a cliff":             {places(100, 700, 900, 700), 0, 0, "steeper than max_slope"},
		"off the map":              {places(100, 1100, 900, 1100), 0, 0, "has no height"},
		"along a cliff's foot":     {places(495.001, 500, 495.001, 900, 495.001, 500), 0, 1600, ""},
		"a little way up its face": {places(496, 500, 496, 900, 496, 500), 0, 0, "steeper than max_slope"},
	} {
		s := scene{sites: places(100, 500, 900, 500), keepOut: zones, elevation: ridge, ability: Ability{20, 0.1}, clearance: test.clearance}
		leg, refusal := s.network(t).Follow(0, 1, slices.Concat(s.sites[:1], test.bends, s.sites[1:]))
		if !strings.Contains(refusal, test.refusal) || (refusal == "") != (test.refusal == "") || !near(leg.Cost, test.want, 1e-4) {
			t.Errorf("%s: got %v, %q; want %v", name, leg, refusal, test.want)
		}
	}
}

// The closed patches of a map are just more zones, so the exact search on level ground knows which sites are joined.
func TestNoWayAlongAWallIsLost(t *testing.T) {
	counts := map[bool]int{}
	for seed := range uint64(16) {
		random := rand.New(rand.NewPCG(seed, 16))
		s, cells := &scene{}, []int{20, 110}[seed%2]
		var lanes [][]geo.Point
		for range 14 {
			lane := ring(50+900*random.Float64(), 50+900*random.Float64(), 50+900*random.Float64(), 50+900*random.Float64())
			at := lane[0].Towards(lane[1], random.Float64())
			lanes, s.sites = append(lanes, lane), append(s.sites, travel.Place{X: at.X, Y: at.Y})
		}
		s.area = geo.Buffer(lanes, 0.3+4*random.Float64())
		step := 1000 / float64(cells)
		elevation := newElevation(cells, step, func(x, y float64) float64 {
			if random.Float64() < 1.2/float64(cells) && !slices.ContainsFunc(s.sites, func(p travel.Place) bool { return math.Hypot(p.X-x, p.Y-y) < 1.5*step }) {
				s.keepOut = append(s.keepOut, geo.Polygon{geo.Box{Min: geo.Point{X: x, Y: y}, Max: geo.Point{X: x, Y: y}}.Grown(step - 1e-4).Ring()})
				return math.NaN()
			}
			return 0
		})
		// Patches that meet at a corner are joined, which these zones would be along their sides too if they did not overlap there.
		for _, a := range slices.Clone(s.keepOut) {
			for _, b := range s.keepOut {
				if apart := geo.Bounds(a[0]).Centre().Minus(geo.Bounds(b[0]).Centre()); near(apart.X, 2*step, 1e-9) && math.Abs(apart.Y) < 1.5*step || near(apart.Y, 2*step, 1e-9) && math.Abs(apart.X) < 1.5*step {
					s.keepOut = append(s.keepOut, geo.Strip(geo.Segment{A: geo.Bounds(a[0]).Centre(), B: geo.Bounds(b[0]).Centre()}, 0.1))
				}
			}
		}
		exact := s.network(t)
		s.keepOut, s.elevation, s.ability = nil, elevation, Ability{0, 0.1}
		network := s.network(t)
		for from := range s.sites {
			for to := range from {
				want, wantJoined := exact.Leg(from, to)
				leg, joined := network.Leg(from, to)
				if counts[joined]++; joined != wantJoined || leg.Cost > 1.05*want.Cost {
					t.Fatalf("seed %d: %d to %d is %v, %v; want %v, %v", seed, from, to, leg, joined, want, wantJoined)
				}
			}
		}
	}
	if counts[true] < 300 || counts[false] < 100 {
		t.Errorf("the maps test little: %v", counts)
	}
}

func TestCoarseLinesKeepTheLimits(t *testing.T) {
	s := hillScene(3, 520, 40, 0.25, 20)
	s.conditions.Deadline = time.Now().Add(time.Hour)
	fine := s.network(t)
	s.conditions.Deadline = time.Now()
	coarse := s.network(t)
	if fine.Coarse() || !coarse.Coarse() {
		t.Fatalf("with time to spare the lines are coarse: %v; with none: %v", fine.Coarse(), coarse.Coarse())
	}
	if legs := s.checkLegs(t, coarse, 0, nil); legs < 500 || legs != s.eachLeg(fine, func(from, to int, _ travel.Leg, _ []travel.Place) {
		if from < 2 {
			s.checkLine(t, coarse, from, to)
		}
	}) {
		t.Errorf("%d coarse legs are too few", legs)
	}
}

// A map that lies turned and bent on the plane is rough enough here that resampling it would show.
func TestCostAndSlopeHoldOnWarpedCells(t *testing.T) {
	const side = 70
	toCells := func(p geo.Point) geo.Point {
		return geo.Point{X: (0.9*p.X+0.3*p.Y+p.X*p.Y/1e6)/25 + 2, Y: (0.3*p.X-0.9*p.Y+p.X*p.X/2e6)/20 + 48}
	}
	warped, column, row, err := geo.NewWarped(geo.Box{Max: geo.Point{X: 1000, Y: 1000}}.Grown(80), side, side, func(points []geo.Point) error {
		for i, p := range points {
			points[i] = toCells(p)
		}
		return nil
	})
	if warped == nil || err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 17))
	file := scene{elevation: newElevation(side, 1, func(_, _ float64) float64 { return 8 * random.Float64() })}
	for i := range warped.Columns * warped.Rows {
		warped.Values = append(warped.Values, float32(file.elevation.At(column+i%warped.Columns, row+i/warped.Columns)))
	}
	height := func(p geo.Point) float64 { return file.height(toCells(p).X+0.5, toCells(p).Y+0.5) }
	s := randomZones(random)
	s.scatter(random, 12)
	for i, site := range s.sites {
		s.sites[i].Z = height(geo.Point{X: site.X, Y: site.Y})
	}
	rise := func(at, heading geo.Point) float64 {
		return (height(at.Plus(heading.Times(1e-3))) - height(at.Minus(heading.Times(1e-3)))) / 2e-3
	}
	s.conditions = Conditions{Elevation: warped, Ability: Ability{19, 0.1}}
	steps, steep := 0, 0
	legs := s.checkLegs(t, s.network(t), 0.002, func(at, heading geo.Point) float64 {
		if steps++; math.Hypot(rise(at, heading), rise(at, heading.Left())) > 1.001*math.Tan(19*math.Pi/180) {
			steep++ // A line may touch a steep patch.
		}
		return max(0.1, 1+rise(at, heading)/0.1)
	})
	if legs < 20 || steep > steps/2000 {
		t.Errorf("%d legs exist, and %d of their %d steps are too steep", legs, steep, steps)
	}
	s.conditions = Conditions{Flight: &Flight{Up: 3, Down: 5, Elevation: warped}}
	s.checkLegs(t, s.network(t), 0.002, func(at, heading geo.Point) float64 { return 1 + max(3*rise(at, heading), -5*rise(at, heading)) })
}
