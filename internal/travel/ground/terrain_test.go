package ground

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/base/heap"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/travel"
)

// checkLine follows a leg's line over the map: it must keep the limits, and cost what the leg says.
func (s *scene) checkLine(t *testing.T, network Network, from, to int) {
	t.Helper()
	s.checkFlatLine(t, network, from, to)
	line := s.line(network, from, to)
	var cost, length float64
	for i, b := range line[1:] {
		pieceCost, pieceLength, steepest := s.walk(line[i], b, 40)
		cost, length = cost+pieceCost, length+pieceLength
		if limit := s.ability.MaxSlope; math.IsNaN(steepest) || limit > 0 && steepest > math.Tan(limit*math.Pi/180)*1.0001 {
			t.Fatalf("the line from %d to %d has the grade %v after %v", from, to, steepest, line[i])
		}
		if !near(b.Z, s.height(b.X, b.Y), 1e-9) {
			t.Fatalf("%v is off the ground", b)
		}
	}
	if leg, _ := network.Leg(from, to); !near(cost, leg.Cost, 0.004) || !near(length, leg.Length, 0.001) {
		t.Fatalf("the line from %d to %d costs %v over %v, the leg is %v", from, to, cost, length, leg)
	}
}

// cheapestByBruteForce is Dijkstra's method over the middle of every patch in 32 directions, from a site to each site.
// The sites must be at the middles of patches.
func (s *scene) cheapestByBruteForce(from int) []float64 {
	e := s.elevation
	side, limit := e.Columns-1, math.Inf(1)
	if s.ability.MaxSlope > 0 {
		limit = math.Tan(s.ability.MaxSlope * math.Pi / 180)
	}
	gentle := make([]bool, side*side)
	for i := range gentle {
		at := func(dx, dy int) float64 { return float64(e.Values[(i/side+dy)*e.Columns+i%side+dx]) }
		gentle[i] = true
		for c := range 4 {
			gentle[i] = gentle[i] && math.Hypot(at(1, c/2)-at(0, c/2), at(c%2, 1)-at(c%2, 0)) <= limit*e.StepX
		}
	}
	middle := func(i int) travel.Place {
		return travel.Place{X: float64(i%side+1) * e.StepX, Y: float64(i/side+1) * e.StepY}
	}
	patch := func(p travel.Place) int {
		return (int(math.Round(p.Y/e.StepY))-1)*side + int(math.Round(p.X/e.StepX)) - 1
	}
	costs := slices.Repeat([]float64{math.Inf(1)}, side*side)
	costs[patch(s.sites[from])] = 0
	for open := (heap.Min[int]{{Item: patch(s.sites[from])}}); len(open) > 0; {
		key, at := open.Pop()
		for move := 0; move < 49 && key == costs[at]; move++ {
			dx, dy := move%7-3, move/7-3
			x, y := at%side+dx, at/side+dy
			if dx%2 == 0 && dy%2 == 0 || dx%3 == 0 && dy%3 == 0 || x < 0 || y < 0 || x >= side || y >= side || costs[y*side+x] <= key {
				continue
			}
			a, b, allowed := middle(at), middle(y*side+x), true
			for i := 0.0; i <= 25 && allowed; i++ {
				px, py := a.X+(b.X-a.X)*i/25, a.Y+(b.Y-a.Y)*i/25
				allowed = gentle[patch(travel.Place{X: px, Y: py})]
			}
			if !allowed {
				continue
			}
			if cost, _, _ := s.walk(a, b, 2); key+cost < costs[y*side+x] {
				costs[y*side+x] = key + cost
				open.Push(key+cost, y*side+x)
			}
		}
	}
	var found []float64
	for _, site := range s.sites {
		found = append(found, costs[patch(site)])
	}
	return found
}

// hillScene has cells of 10 m, and sites at the middles of patches.
func hillScene(seed uint64, cells, sites int, grade, maxSlope float64) *scene {
	random := rand.New(rand.NewPCG(seed, 4))
	s := &scene{based: true, ability: Ability{maxSlope, 0.1}, elevation: newElevation(cells, 10, hills(random, max(2000, 5*float64(cells)), grade))}
	for range sites {
		s.sites = append(s.sites, travel.Place{X: float64(10 + 10*random.IntN(cells-1)), Y: float64(10 + 10*random.IntN(cells-1))})
	}
	return s
}

// excesses returns, in rising order, each leg's cost over that by brute force, less 1, and counts the legs that only brute force has.
func (s *scene) excesses(network Network, sources ...int) (excesses []float64, missing int) {
	for _, from := range sources {
		for to, want := range s.cheapestByBruteForce(from) {
			if leg, joined := network.Leg(from, to); !joined && !math.IsInf(want, 1) {
				missing++
			} else if joined && want > 0 && !math.IsInf(want, 1) {
				excesses = append(excesses, leg.Cost/want-1)
			}
		}
	}
	slices.Sort(excesses)
	return excesses, missing
}

func TestTerrainLegsAreNearTheCheapest(t *testing.T) {
	for seed, maxSlope := range []float64{0, 0, 16, 14} {
		s := hillScene(uint64(seed), 100, 40, 0.2, maxSlope)
		network := s.network(t)
		excesses, missing := s.excesses(network, 0, 1, 2)
		if len(excesses) < 20 || missing > 0 || excesses[len(excesses)/2] > 0.01 || excesses[len(excesses)*9/10] > 0.03 {
			t.Errorf("seed %d: %d legs are missing, and the excesses end in %.3f", seed, missing, excesses[len(excesses)/2:])
		}
	}
}

func TestTerrainLinesKeepTheLimits(t *testing.T) {
	legs := 0
	for seed := range uint64(8) {
		random := rand.New(rand.NewPCG(seed, 5))
		s := randomZones(random)
		// The largest map has blocks of several tiles, and the many sites have chains through hubs.
		cells, sites := []int{25, 100, 100, 500}[seed%4], []int{12, 12, 300, 12}[seed%4]
		s.elevation, s.ability = newElevation(cells, 1000/float64(cells), hills(random, 4000, 0.15)), Ability{13, 0.08}
		for range 20 {
			s.elevation.Values[random.IntN(cells*cells)] = float32(math.NaN())
		}
		s.scatter(random, sites)
		s.sites = slices.DeleteFunc(s.sites, func(p travel.Place) bool { return math.IsNaN(s.height(p.X, p.Y)) })
		network := s.network(t)
		for range 60 {
			from, to := random.IntN(len(s.sites)), random.IntN(len(s.sites))
			if _, joined := network.Leg(from, to); joined && from != to {
				s.checkLine(t, network, from, to)
				legs++
			}
		}
	}
	if legs < 200 {
		t.Errorf("only %d legs exist", legs)
	}
}

// On level ground the answer is known exactly, whether the cells are finer or far coarser than the zones.
func TestLevelTerrainMatchesFlat(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 6))
		s := randomZones(random)
		s.scatter(random, 15)
		exact := s.network(t)
		cells := []int{2, 30, 120}[seed%3]
		s.elevation, s.ability = newElevation(cells, 1600/float64(cells), func(_, _ float64) float64 { return 0 }), Ability{10, 0.1}
		s.elevation.Origin.X, s.elevation.Origin.Y = s.elevation.Origin.X-300, s.elevation.Origin.Y-300
		network := s.network(t)
		for from := range s.sites {
			for to := range s.sites {
				want, wantJoined := exact.Leg(from, to)
				if leg, joined := network.Leg(from, to); joined != wantJoined || leg.Cost < want.Cost*(1-1e-6) || leg.Cost > want.Cost*1.02 {
					t.Fatalf("seed %d: %d to %d is %v, %v; want %v, %v", seed, from, to, leg, joined, want, wantJoined)
				}
			}
		}
	}
}

func TestTerrainCases(t *testing.T) {
	ramp := func(grade float64) *geo.Grid {
		return newElevation(100, 10, func(x, _ float64) float64 { return grade * x })
	}
	wall := func(height float64, cells int, gap bool) *geo.Grid {
		step := 1000 / float64(cells)
		return newElevation(cells, step, func(x, y float64) float64 {
			if x > 500 && x < 500+step && (!gap || y < 900 || y > 900+2*step) {
				return height
			}
			return 0
		})
	}
	across, nan := places(100, 500, 900, 500), math.NaN()
	for name, test := range map[string]struct {
		scene
		there, back float64
		reason      string
	}{
		"level, at an odd angle": {scene{sites: places(13, 17, 913, 387), elevation: ramp(0)}, math.Hypot(900, 370), math.Hypot(900, 370), ""},
		"a gentle ramp":          {scene{sites: across, elevation: ramp(0.05)}, 1200, 400, ""},
		"a steep ramp":           {scene{sites: across, elevation: ramp(0.3)}, 3200, 80, ""},
		"too steep a ramp":       {scene{sites: across, elevation: ramp(0.4)}, 0, 0, "a is on a slope of 21.8°, and max_slope is 20°"},
		"a cliff":                {scene{sites: across, elevation: wall(50, 100, false)}, 0, 0, "no way between"},
		"a strip of nodata":      {scene{sites: across, elevation: wall(nan, 100, false)}, 0, 0, "no way between"},
		"a gap of one patch":     {scene{sites: across, elevation: wall(50, 1000, true)}, 1132.4, 1132.4, ""},
		"off the map":            {scene{sites: places(100, 500, 1003, 500), elevation: ramp(0)}, 0, 0, "b has no height"},
		"on the map's rim":       {scene{sites: places(0, 0, 1000, 0), elevation: ramp(0)}, 1000, 1000, ""},
		"a base off the map":     {scene{sites: places(-5, 500, 100, 500), based: true, elevation: ramp(0)}, 105, 105, ""},
		"on nodata":              {scene{sites: places(100, 500, 503, 500), elevation: wall(nan, 100, false)}, 0, 0, "b has no height"},
		"beside nodata":          {scene{sites: places(100, 500, 498, 500), elevation: wall(nan, 100, false)}, 398, 398, ""},
		"at the foot of a cliff": {scene{sites: places(100, 505, 495, 505), elevation: wall(50, 100, false)}, 395, 395, ""},
		"the same place":         {scene{sites: places(100, 500, 100, 500), elevation: ramp(0.1)}, 0, 0, ""},
		"a gate behind a bank": {
			scene{sites: places(480, 500, 900, 500), based: true, elevation: wall(50, 100, false), area: []geo.Polygon{rectangle(550, 0, 1000, 1000)}}, 0, 0, "on its way in",
		},
		"a strip narrower than a tile": {
			scene{sites: places(100, 100, 700, 900), elevation: ramp(0), area: []geo.Polygon{{ring(69, 60, 71, 60, 731, 940, 729, 940)}}}, 1000, 1000, "",
		},
	} {
		t.Run(name, func(t *testing.T) {
			test.ability = Ability{20, 0.1}
			network := test.network(t)
			there, joined := network.Leg(0, 1)
			back, _ := network.Leg(1, 0)
			if joined != (test.reason == "") || !near(there.Cost, test.there, 1e-3) || !near(back.Cost, test.back, 1e-3) {
				t.Fatalf("got %v and %v, %v; want %v and %v", there, back, joined, test.there, test.back)
			}
			if line := network.Line(0, 1); len(line) > 4 {
				t.Errorf("the line has needless bends: %v", line)
			}
			if !joined && !strings.Contains(network.WhyNot(0, 1, []string{"a", "b"}), test.reason) {
				t.Errorf("the reason is %q", network.WhyNot(0, 1, []string{"a", "b"}))
			}
		})
	}
}

// A map this large is searched in blocks, and its holes leave little more than the narrowest ways.
func TestNoWayThroughIsLost(t *testing.T) {
	const cells = 900
	random := rand.New(rand.NewPCG(1, 8))
	s := &scene{ability: Ability{0, 0.1}, elevation: newElevation(cells, 10, func(x, y float64) float64 {
		if x > 1200 || y > 1200 || random.Float64() < 0.17 {
			return math.NaN()
		}
		return 0
	})}
	region := map[tile]int{}
	var flood func(at tile, number int)
	flood = func(at tile, number int) {
		if _, seen := region[at]; seen || at.X < 1 || at.Y < 1 || math.IsNaN(s.height(float64(10*at.X), float64(10*at.Y))) {
			return
		}
		region[at] = number
		for i := range 9 {
			flood(tile{at.X + i%3 - 1, at.Y + i/3 - 1}, number)
		}
	}
	var regions []int
	for len(s.sites) < 100 {
		at := tile{1 + random.IntN(119), 1 + random.IntN(119)}
		if flood(at, len(s.sites)+1); region[at] > 0 {
			s.sites, regions = append(s.sites, travel.Place{X: float64(10 * at.X), Y: float64(10 * at.Y)}), append(regions, region[at])
		}
	}
	network, counts := s.network(t), map[bool]int{}
	for from := range s.sites {
		for to := range s.sites {
			_, joined := network.Leg(from, to)
			if counts[joined]++; joined != (regions[from] == regions[to]) {
				t.Fatalf("%v to %v: joined is %v", s.sites[from], s.sites[to], joined)
			}
		}
	}
	if counts[true] < 1000 || counts[false] < 1000 {
		t.Errorf("the map tests little: %v", counts)
	}
}

func TestManySitesInClustersAreJoined(t *testing.T) {
	s := hillScene(1, 100, 0, 0.05, 0)
	random, names := rand.New(rand.NewPCG(1, 7)), []string(nil)
	for i := range mostComplete + 1 {
		s.sites = append(s.sites, travel.Place{X: float64(50+i%2*800) + 100*random.Float64(), Y: 100 + 100*random.Float64()})
		names = append(names, fmt.Sprint(i))
	}
	network := s.network(t)
	if !network.Listed() || slices.Contains(travel.CostsFrom(network, 0), math.Inf(1)) || slices.Contains(travel.CostsTo(network, 0), math.Inf(1)) {
		t.Fatal("some site is out of reach")
	}
	if leg, joined := network.Leg(3, 3); !joined || leg.Cost != 0 {
		t.Errorf("staying at a site is %v, %v", leg, joined)
	}
	_, stops, _ := strings.Cut(network.WhyNot(0, 1, names), "add stops at ")
	from := 0
	for _, stop := range append(strings.Split(stops, ", "), "1") {
		to := slices.Index(names, stop)
		if _, joined := network.Leg(from, to); !joined {
			t.Fatalf("the stops %s are no way", stops)
		}
		s.checkLine(t, network, from, to)
		from = to
	}
}

func TestTerrainIsTheSameOnAnyCores(t *testing.T) {
	s := hillScene(2, 80, 200, 0.2, 18)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := travel.Legs(s.network(t))
	runtime.GOMAXPROCS(5)
	if !reflect.DeepEqual(one, travel.Legs(s.network(t))) {
		t.Error("the legs differ")
	}
}

func TestTerrainStopsWhenCancelled(t *testing.T) {
	s := hillScene(2, 80, 5, 0.2, 0)
	ctx, cancel := context.WithCancel(t.Context())
	land, err := NewLand(ctx, Layout{Sites: s.sites, Bases: make([]bool, 5)}, 0)
	if err != nil {
		t.Fatal(err)
	}
	cancel()
	if _, err := land.Network(ctx, Conditions{Elevation: s.elevation, Ability: s.ability}, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

var benchmarkGrounds = []struct {
	name            string
	grade, maxSlope float64
}{{"gentle", 0.04, 0}, {"hilly", 0.2, 0}, {"steep", 0.3, 20}}

func BenchmarkTerrain(b *testing.B) {
	for _, ground := range benchmarkGrounds {
		all := hillScene(1, 2000, 10_000, ground.grade, ground.maxSlope)
		for _, sites := range []int{30, 500, 10_000} {
			b.Run(fmt.Sprintf("%s/%d", ground.name, sites), func(b *testing.B) {
				s := *all
				s.sites = s.sites[:sites]
				for b.Loop() {
					s.network(b)
				}
			})
		}
	}
}

// BenchmarkExcess reports how much dearer legs are than by brute force on the full map, in per cent.
func BenchmarkExcess(b *testing.B) {
	for _, ground := range benchmarkGrounds {
		b.Run(ground.name, func(b *testing.B) {
			s := hillScene(1, 1000, 500, ground.grade, ground.maxSlope)
			for b.Loop() {
				network, from := s.network(b), 1
				for network.Closed(from) != "" {
					from++
				}
				excesses, missing := s.excesses(network, from)
				b.ReportMetric(100*excesses[len(excesses)/2], "median%")
				b.ReportMetric(100*excesses[len(excesses)*95/100], "p95%")
				b.ReportMetric(100*excesses[len(excesses)-1], "worst%")
				b.ReportMetric(float64(len(excesses)), "legs")
				b.ReportMetric(float64(missing), "missing")
			}
		})
	}
}
