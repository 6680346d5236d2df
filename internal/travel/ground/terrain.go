package ground

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/travel"
)

// mostComplete is the number of sites up to which every pair has a leg. Beyond it only neighbours do.
const mostComplete = 1000

// terrain joins sites by cheap lines over an elevation map.
type terrain struct {
	*trails
	land  *Land
	doors []door
	// stubs holds the span from each site to its door.
	stubs []span
	// chains holds the way from each site to each post. When it is nil, graph has the legs.
	chains [][]chain
	graph  *travel.Graph
	// straight holds, by from × sites + to, the straight line where that beats the chain, and else nothing.
	straight []travel.Leg
}

// Terrain returns the network of least-cost lines over an elevation map.
// Unless edges is nil it has just those that leave each site, as by Only.
func (l *Land) Terrain(ctx context.Context, elevation *geo.Grid, ability Ability, edges [][]Edge) (Network, error) {
	surface, err := newSurface(ctx, elevation, l.origin, ability)
	if err != nil {
		return nil, err
	}
	c, sites := course{surface, l.zones}, len(l.sites)
	t := &terrain{land: l, doors: make([]door, sites), stubs: make([]span, sites)}
	for site, d := range l.doors {
		t.doors[site], t.stubs[site] = c.enter(l.place(site), d, l.bases[site])
	}
	roadmap, err := newRoadmap(ctx, c, t.doors)
	if err != nil {
		return nil, err
	}
	t.trails = newTrails(roadmap, sites)
	if edges != nil {
		if err := t.joinListed(ctx, edges); err != nil {
			return nil, err
		}
		return Only(ctx, t, edges)
	}
	if err := t.joinNear(ctx); err != nil {
		return nil, err
	}
	if sites > mostComplete {
		t.list()
		return t, nil
	}
	return t, t.joinAll(ctx)
}

func (t *terrain) joinListed(ctx context.Context, edges [][]Edge) error {
	heads := make([][]int32, len(edges))
	for from, out := range edges {
		for _, edge := range out {
			if edge.To != from && t.joined(from, edge.To) {
				heads[from] = append(heads[from], int32(edge.To))
			}
		}
		slices.Sort(heads[from])
		heads[from] = slices.Compact(heads[from])
	}
	err := t.blaze(ctx, func(from int) int { return len(heads[from]) }, func(from int, to int32) bool {
		_, listed := slices.BinarySearch(heads[from], to)
		return listed
	})
	t.list()
	return err
}

// joinNear makes trails between all sites if they are few. Otherwise it makes them from each post to its
// nearest and its neighbours, and on a mission of moderate size from bases to all sites.
func (t *terrain) joinNear(ctx context.Context) error {
	const mostForAllPairs, mostBases = 32, 8
	sites, everywhere := len(t.doors), map[int]bool{}
	count := 12
	if sites <= mostForAllPairs {
		count = sites
	} else if sites <= mostComplete {
		count = 20
		for site, base := range t.land.bases {
			if base && len(everywhere) < mostBases {
				everywhere[site] = true
			}
		}
		if err := t.addHubs(ctx); err != nil {
			return err
		}
	}
	err := t.blaze(ctx, func(from int) int {
		if everywhere[from] {
			return len(t.posts)
		}
		return count
	}, func(from int, to int32) bool { return !everywhere[from] || int(to) < sites })
	if err == nil && count < len(t.posts)-1 {
		err = t.joinNeighbours(ctx)
	}
	t.addReturns()
	return err
}

// list makes each trail a leg.
func (t *terrain) list() {
	arcs := make([][]travel.Arc, len(t.doors))
	for from := range arcs {
		for _, trail := range t.from[from] {
			arcs[from] = append(arcs[from], travel.Arc{To: int(trail.to), Leg: t.withStubs(from, int(trail.to), trail.leg())})
		}
	}
	t.graph = travel.NewGraph(arcs)
}

// joinAll gives each pair of sites the cheapest chain of trails, or the straight line if that is cheaper.
func (t *terrain) joinAll(ctx context.Context) error {
	sites := len(t.doors)
	t.chains, t.straight = make([][]chain, sites), make([]travel.Leg, sites*sites)
	if err := parallel.For(ctx, sites, func(from int) { t.chains[from] = t.chainsFrom(from) }); err != nil {
		return err
	}
	return parallel.For(ctx, sites, t.straighten)
}

// straighten tries straight lines between a site and those before it, the most promising first, for its share of a fixed amount of work.
func (t *terrain) straighten(from int) {
	const mostTraced = 4e7 // patches
	type hope struct {
		to   int
		gain float64
	}
	var hopes []hope
	sites, here := len(t.doors), t.doors[from].sight
	for to := range from {
		if t.joined(from, to) && t.find(int32(from), int32(to)) == nil {
			chained := t.chains[from][to].cost + t.chains[to][from].cost
			if gain := 1 - t.atLeast(here, t.doors[to].sight, chained)/chained; gain > 0 {
				hopes = append(hopes, hope{to, gain})
			}
		}
	}
	slices.SortStableFunc(hopes, func(a, b hope) int { return cmp.Compare(b.gain, a.gain) })
	work := mostTraced * 2 * float64(from) / float64(sites*sites)
	for _, h := range hopes {
		there := t.doors[h.to].sight
		if work -= math.Abs(there.X-here.X)/t.step.X + math.Abs(there.Y-here.Y)/t.step.Y; work < 0 {
			return
		}
		s, allowed := t.drive(here, there)
		if allowed && s.there < t.chains[from][h.to].cost {
			t.straight[from*sites+h.to] = s.leg()
		}
		if allowed && s.back < t.chains[h.to][from].cost {
			t.straight[h.to*sites+from] = s.reversed().leg()
		}
	}
}

func (t *terrain) withStubs(from, to int, leg travel.Leg) travel.Leg {
	if t.land.place(from) == t.land.place(to) {
		return travel.Leg{}
	}
	out, in := t.stubs[from], t.stubs[to]
	return travel.Leg{Cost: out.there + leg.Cost + in.back, Length: out.length + leg.Length + in.length}
}

func (t *terrain) Sites() int             { return len(t.doors) }
func (t *terrain) Listed() bool           { return t.graph != nil }
func (t *terrain) Closed(site int) string { return t.doors[site].closed }

// Direct is false: a way through other sites can be shorter than the cheapest line, if dearer.
func (*terrain) Direct() bool { return false }

// LeastCostPerLength returns a cost for each unit of distance on the plane that no leg goes below.
func (*terrain) LeastCostPerLength() float64 { return travel.LeastSlopeFactor * (1 - 1e-6) }

func (t *terrain) Arcs(from int) []travel.Arc {
	if t.graph == nil {
		return nil
	}
	return t.graph.Arcs(from)
}

func (t *terrain) Leg(from, to int) (travel.Leg, bool) {
	if from == to {
		return travel.Leg{}, true
	}
	if t.graph != nil {
		return t.graph.Leg(from, to)
	}
	leg, chain := t.straight[from*len(t.doors)+to], &t.chains[from][to]
	if chain.previous < 0 {
		return travel.Leg{}, false
	}
	if leg.Length == 0 {
		leg = travel.Leg{Cost: chain.cost, Length: chain.length}
	}
	return t.withStubs(from, to, leg), true
}

// bends returns the line of a leg that exists, from door to door.
func (t *terrain) bends(from, to int) []geo.Point {
	switch {
	case t.graph != nil:
		return t.find(int32(from), int32(to)).points
	case t.straight[from*len(t.doors)+to].Length > 0:
		return []geo.Point{t.doors[from].sight, t.doors[to].sight}
	}
	return t.follow(t.chains[from], int32(to))
}

func (t *terrain) Line(from, to int) []travel.Place {
	leg, joined := t.Leg(from, to)
	if !joined || leg.Length == 0 {
		return nil
	}
	const heightTolerance = 2e-3 // of the leg's length
	points := t.profile(t.bends(from, to), heightTolerance*leg.Length)
	return t.land.line(from, to, points, func(p geo.Point, _ float64) float64 { return t.height(p) })
}

func (t *terrain) WhyNot(from, to int, names []string) string {
	if !t.joined(from, to) {
		return whyNot(t.doors, from, to, names, "steep ground, missing heights or the zones")
	}
	var way []string
	chains := t.chainsFrom(from)
	for site := chains[to].previous; site >= 0 && int(site) != from; site = chains[site].previous {
		way = append(way, names[site])
	}
	slices.Reverse(way)
	return fmt.Sprintf("with over %d sites on an elevation map only neighbours are joined, so add stops at %s", mostComplete, strings.Join(way, ", "))
}
