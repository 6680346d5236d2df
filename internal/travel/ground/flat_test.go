package ground

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/base/lazy"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/travel"
)

func randomZones(random *rand.Rand) *scene {
	s := &scene{}
	if random.IntN(4) > 0 {
		s.area = []geo.Polygon{{star(random, 500, 500, 250, 500, 14), star(random, 500, 500, 40, 120, 6)}}
	}
	for range 1 + random.IntN(4) {
		s.keepOut = append(s.keepOut, geo.Polygon{star(random, 1000*random.Float64(), 1000*random.Float64(), 30, 220, 7)})
	}
	x, y := 700*random.Float64(), 700*random.Float64()
	s.keepOut = append(s.keepOut, geo.Polygon{ring(x, y, x+300, y+200, x+300, y+200.05, x, y+0.05)})
	return s
}

func (s *scene) shortestByBruteForce() [][]float64 {
	return s.bestByBruteForce(func(a, b travel.Place) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) })
}

// bestByBruteForce runs Floyd and Warshall's method over the sites and every vertex.
func (s *scene) bestByBruteForce(measure func(a, b travel.Place) float64) [][]float64 {
	nodes := slices.Clone(s.sites)
	eachEdge(slices.Concat(s.area, s.keepOut), func(_ int, a, _ geo.Point) { nodes = append(nodes, travel.Place{X: a.X, Y: a.Y}) })
	lengths := make([][]float64, len(nodes))
	for i, a := range nodes {
		lengths[i] = make([]float64, len(nodes))
		for j, b := range nodes[:i] {
			lengths[i][j], lengths[j][i] = math.Inf(1), math.Inf(1)
			if s.allowsSegment(a, b) {
				lengths[i][j], lengths[j][i] = measure(a, b), measure(b, a)
			}
		}
	}
	for via := range nodes {
		for _, row := range lengths {
			for to := range row {
				row[to] = min(row[to], row[via]+lengths[via][to])
			}
		}
	}
	return lengths
}

func (s *scene) checkFlatLine(t *testing.T, network Network, from, to int) (length float64) {
	t.Helper()
	line := s.line(network, from, to)
	if line[0] != s.sites[from] || line[len(line)-1] != s.sites[to] {
		t.Fatalf("the line from %d to %d has other ends: %v", from, to, line)
	}
	for i, b := range line[1:] {
		if !s.allowsSegment(line[i], b) {
			t.Fatalf("the line from %d to %d leaves the free ground between %v and %v", from, to, line[i], b)
		}
		length += math.Hypot(b.X-line[i].X, b.Y-line[i].Y)
	}
	return length
}

func TestFlatLegsAreTheShortest(t *testing.T) {
	bent, apart := 0, 0
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 1))
		s := randomZones(random)
		s.scatter(random, 12)
		network, want, allJoined := s.network(t), s.shortestByBruteForce(), true
		// Each of the three ways to find a bent leg gets its turn.
		if f, _ := network.(*flat); seed%3 > 0 {
			f.fromSite, f.fromCorner = nil, nil
			if seed%3 == 1 {
				f.fromCorner = make([]lazy.Slice[float64], len(f.zones.corners))
			}
		}
		for from := range s.sites {
			for to := range s.sites {
				leg, joined := network.Leg(from, to)
				if joined == math.IsInf(want[from][to], 1) || joined && !near(leg.Cost, want[from][to], 1e-12) {
					t.Fatalf("seed %d: %d to %d is %v, %v; want %v", seed, from, to, leg, joined, want[from][to])
				}
				if !joined {
					allJoined, apart = false, apart+1
				} else if length := s.checkFlatLine(t, network, from, to); !near(length, leg.Length, 1e-6) {
					t.Fatalf("seed %d: the line from %d to %d is %v long, the leg %v", seed, from, to, length, leg.Length)
				}
				bent += min(1, len(network.Line(from, to)))
			}
		}
		if network.Direct() != allJoined {
			t.Errorf("seed %d: Direct is %v", seed, network.Direct())
		}
	}
	if bent < 1000 || apart == 0 {
		t.Errorf("only %d legs bend and %d are missing", bent, apart)
	}
}

func TestFlatBoundaries(t *testing.T) {
	type zones = []geo.Polygon
	none, field := math.Inf(1), zones{rectangle(0, 0, 100, 100)}
	for name, test := range map[string]struct {
		scene
		want   float64
		reason string
	}{
		"along the boundary":       {scene{sites: places(0, 0, 100, 0), area: field}, 100, ""},
		"corner to corner":         {scene{sites: places(0, 0, 100, 100), area: field}, 100 * math.Sqrt2, ""},
		"in a sharp tip":           {scene{sites: places(0, 0, 100, 0), area: zones{{ring(0, 0, 100, -1, 100, 1)}}}, 100, ""},
		"round a square":           {scene{sites: places(-3, 0, 13, 0), keepOut: zones{rectangle(0, -4, 10, 4)}}, 20, ""},
		"across a zone's diagonal": {scene{sites: places(0, 0, 10, 10), keepOut: zones{rectangle(0, 0, 10, 10)}}, 20, ""},
		"a fence without width":    {scene{sites: places(-3, 0, 3, 0), keepOut: zones{{ring(0, -4, 0, 4, 0, 0)}}}, 10, ""},
		"zones that share an edge": {scene{sites: places(-3, 0, 13, 0), keepOut: zones{rectangle(0, -4, 10, 0), rectangle(0, 0, 10, 4)}}, 20, ""},
		"the same zone twice":      {scene{sites: places(-3, 0, 13, 0), keepOut: zones{rectangle(0, -4, 10, 4), rectangle(0, -4, 10, 4)}}, 20, ""},
		"areas that share an edge": {scene{sites: places(5, 5, 15, 5), area: zones{rectangle(0, 0, 10, 10), rectangle(10, 2, 20, 8)}}, 10, ""},
		"areas that overlap":       {scene{sites: places(0, 4, 4, 0), area: zones{rectangle(-9, -1, 9, 1), rectangle(-1, -9, 1, 9)}}, 2 * math.Sqrt(10), ""},
		"in the millions": {
			scene{sites: places(5e6-3, 7e6, 5e6+13, 7e6), keepOut: zones{rectangle(5e6, 7e6-4, 5e6+10, 7e6+4)}}, 20, "",
		},
		"a gate outside":           {scene{sites: places(-10, 50, 30, 90), based: true, area: field}, 60, ""},
		"a start astray":           {scene{sites: places(49.9, 50, 80, 50), based: true, area: field, keepOut: zones{rectangle(40, 40, 50, 60)}}, 30.1, ""},
		"a rounded boundary":       {scene{sites: places(-0.001, 50, 30, 50), area: field}, 30.001, ""},
		"a site outside":           {scene{sites: places(-10, 50, 30, 90), area: field}, none, "a lies outside the area, 10 away"},
		"a base far outside":       {scene{sites: places(-90, 50, 30, 90), based: true, area: field}, none, "a lies outside the area, 90 away"},
		"a gate behind a zone":     {scene{sites: places(-10, 50, 30, 90), based: true, area: field, keepOut: zones{rectangle(-6, -99, -4, 199)}}, none, "a is cut off"},
		"a site in a zone":         {scene{sites: places(5, 5, 45, 50), area: field, keepOut: zones{rectangle(40, 40, 50, 60)}}, none, "b lies in a keep-out zone"},
		"a zone from side to side": {scene{sites: places(5, 5, 95, 5), area: field, keepOut: zones{rectangle(40, 0, 50, 100)}}, none, "no way between"},
	} {
		t.Run(name, func(t *testing.T) {
			network := test.network(t)
			leg, joined := network.Leg(0, 1)
			if joined != (test.reason == "") || joined && !near(leg.Cost, test.want, 1e-12) || network.Direct() != joined {
				t.Fatalf("got %v, %v, direct %v; want %v", leg, joined, network.Direct(), test.want)
			}
			if reason := network.WhyNot(0, 1, []string{"a", "b"}); !joined && !strings.Contains(reason, test.reason) {
				t.Errorf("the reason is %q", reason)
			}
		})
	}
}

// Whole-numbered rectangles put sites on walls and corners, and many corners in a row.
func TestFlatLegsAmongTies(t *testing.T) {
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 2))
		s := &scene{area: []geo.Polygon{rectangle(-1, -1, 15, 15)}}
		for i := range 9 {
			x, y := float64(i%3*5+random.IntN(2)), float64(i/3*5+random.IntN(2))
			s.keepOut = append(s.keepOut, rectangle(x, y, x+float64(1+random.IntN(3)), y+float64(1+random.IntN(3))))
		}
		for len(s.sites) < 10 {
			if x, y := float64(random.IntN(17)-1), float64(random.IntN(17)-1); s.allows(x-0.1, y-0.1) || s.allows(x+0.1, y+0.1) {
				s.sites = append(s.sites, travel.Place{X: x, Y: y})
			}
		}
		network, want := s.network(t), s.shortestByBruteForce()
		for from := range s.sites {
			for to := range from {
				if leg, _ := network.Leg(from, to); !near(leg.Cost, want[from][to], 1e-12) {
					t.Fatalf("seed %d: %v to %v costs %v, want %v", seed, s.sites[from], s.sites[to], leg.Cost, want[from][to])
				}
				s.checkFlatLine(t, network, from, to)
			}
		}
	}
}

// Rings drawn on a small grid cross themselves, double back and share edges. No leg may pass through what they enclose.
func TestFlatLegsAmongTangledZones(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 9))
		s := &scene{}
		for range 3 {
			var tangle []geo.Point
			for range 3 + random.IntN(4) {
				tangle = append(tangle, geo.Point{X: float64(200 + 100*random.IntN(7)), Y: float64(200 + 100*random.IntN(7))})
			}
			s.keepOut = append(s.keepOut, geo.Polygon{tangle})
		}
		s.scatter(random, 6)
		s.sites = append(s.sites, places(0, 500, 1000, 500)...)
		network := s.network(t)
		for from := range s.sites {
			for to := range from {
				if _, joined := network.Leg(from, to); joined {
					s.checkFlatLine(t, network, from, to)
				} else if to == 6 {
					t.Fatalf("seed %d: no way round %v", seed, s.keepOut)
				}
			}
		}
	}
}

func TestListedEdgesFollowTheGround(t *testing.T) {
	stated := 7.0
	for _, elevation := range []*geo.Grid{nil, newElevation(10, 10, func(_, _ float64) float64 { return 5 })} {
		s := scene{
			sites: places(37, 50, 53, 50, 45, 50, 10, 10), keepOut: []geo.Polygon{rectangle(40, 46, 50, 54)},
			edges: [][]Edge{{{To: 1}, {To: 2}}, {{To: 0, Cost: &stated}}, nil, nil}, elevation: elevation, ability: Ability{0, 0.1},
		}
		network := s.network(t)
		there, _ := network.Leg(0, 1)
		back, _ := network.Leg(1, 0)
		if !network.Listed() || len(network.Arcs(0)) != 1 || !near(there.Cost, 20, 1e-6) || back.Cost != stated || !near(back.Length, 20, 1e-6) {
			t.Errorf("arcs %v, back %v", network.Arcs(0), back)
		}
		s.checkFlatLine(t, network, 1, 0)
		names := []string{"a", "b", "c", "d"}
		if blocked, unlisted := network.WhyNot(0, 2, names), network.WhyNot(0, 3, names); blocked != "c lies in a keep-out zone" || unlisted != "" {
			t.Errorf("reasons %q and %q", blocked, unlisted)
		}
	}
}

func BenchmarkFlat(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 3))
	s := &scene{area: []geo.Polygon{{star(random, 500, 500, 470, 500, 400)}}}
	for range 10 {
		s.keepOut = append(s.keepOut, geo.Polygon{star(random, 1000*random.Float64(), 1000*random.Float64(), 45, 50, 24)})
	}
	s.scatter(random, 10_000)
	// In strips from west to east, so that most sites follow a near one.
	slices.SortFunc(s.sites, func(p, q travel.Place) int { return int(p.Y/20)*1e4 + int(p.X) - int(q.Y/20)*1e4 - int(q.X) })
	b.Run("build", func(b *testing.B) {
		for b.Loop() {
			s.network(b)
		}
	})
	network := s.network(b)
	for name, other := range map[string]func(int) int{"near": func(i int) int { return (i + 3) % 10_000 }, "any": func(int) int { return random.IntN(10_000) }} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				from := random.IntN(10_000)
				network.Leg(from, other(from))
			}
		})
	}
}
