package ground

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/travel"
)

// mostComplete is the number of sites up to which every pair has a leg. Beyond it only neighbours do.
const mostComplete = 1000

// leastForCoarse is the number of cells from which a map may get coarse lines.
const leastForCoarse = 250_000

// effort says how hard lines are searched for.
type effort struct {
	// blocks bounds the work of a search, whatever the size of the map.
	blocks float64
	// nearest is how many terminals each terminal gets a path to, and nearestOfMany that with over mostComplete sites.
	nearest, nearestOfMany int
	// probes is the number of searches that show where the hubs belong, and hubs about the most that are placed.
	probes, hubs int
	// bases is the most that get a path to every site.
	bases int
	// shifts is how often the steps by which bends are shifted get halved.
	shifts int
	// banded is the length, in blocks, of the longest line that gets a search of a band along it. Routes mostly take the short ones.
	banded float64
	// smoothed is how many chains from each site are refined as a whole.
	smoothed int
	// traced is the number of patches that are crossed in trying straight lines.
	traced float64
}

var (
	fullEffort   = effort{blocks: 120_000, nearest: 20, nearestOfMany: 12, probes: 12, hubs: 400, bases: 8, shifts: 4, banded: 40, smoothed: 15, traced: 4e7}
	coarseEffort = effort{blocks: 8_000, nearest: 8, nearestOfMany: 8, probes: 4, hubs: 50, shifts: 1, traced: 1e6}
)

// terrain returns the network of least-cost lines. Unless edges is nil, it has at least those that leave each site.
func (l *Land) terrain(ctx context.Context, conditions Conditions, edges [][]Edge) (Network, error) {
	c, err := l.newCostMap(ctx, conditions)
	if err != nil {
		return nil, err
	}
	if conditions.Deadline.IsZero() || c.grid.Columns*c.grid.Rows < leastForCoarse {
		return l.search(ctx, c, conditions.Alpha, edges, fullEffort)
	}
	// The coarse search shows how fast this machine is. The fine one may take most of the time that is then left.
	const fineOverCoarse, fineShare = 7, 0.8
	began := time.Now()
	coarse, err := l.search(ctx, c, conditions.Alpha, edges, coarseEffort)
	allowed := time.Duration(fineShare * float64(time.Until(conditions.Deadline)))
	if err != nil || fineOverCoarse*time.Since(began) > allowed {
		return coarse, err
	}
	inTime, cancel := context.WithTimeout(ctx, allowed)
	defer cancel()
	fine, err := l.search(inTime, c, conditions.Alpha, edges, fullEffort)
	if err != nil {
		return coarse, ctx.Err()
	}
	return fine, nil
}

// search finds the lines over a cost map.
func (l *Land) search(ctx context.Context, c costMap, alpha float64, edges [][]Edge, effort effort) (Network, error) {
	sites := len(l.sites)
	t := &terrain{land: l, entries: make([]entry, sites), waysIn: make([]span, sites)}
	if c.level {
		t.alpha = alpha
	}
	for site, e := range l.entries {
		t.entries[site], t.waysIn[site] = c.enter(l.places[site], e, l.bases[site])
	}
	roadmap, err := newRoadmap(ctx, c, t.entries, effort.blocks)
	if err != nil {
		return nil, err
	}
	t.paths = newPaths(roadmap, sites, effort)
	if edges != nil {
		return t, t.joinListed(ctx, edges)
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
	err := t.connect(ctx, func(from int) int { return len(heads[from]) }, func(from int, to int32) bool {
		_, listed := slices.BinarySearch(heads[from], to)
		return listed
	})
	t.list()
	return err
}

// joinNear makes paths between all sites if they are few. Otherwise it makes them from each terminal to its
// nearest and its neighbours, and on a mission of moderate size from bases to all sites.
func (t *terrain) joinNear(ctx context.Context) error {
	const mostForAllPairs = 32
	sites, everywhere := len(t.entries), map[int]bool{}
	count := t.effort.nearestOfMany
	if sites <= mostForAllPairs {
		count = sites
	} else if sites <= mostComplete {
		count = t.effort.nearest
		for site, base := range t.land.bases {
			if base && len(everywhere) < t.effort.bases {
				everywhere[site] = true
			}
		}
		if err := t.addHubs(ctx); err != nil {
			return err
		}
	}
	err := t.connect(ctx, func(from int) int {
		if everywhere[from] {
			return len(t.terminals)
		}
		return count
	}, func(from int, to int32) bool { return !everywhere[from] || int(to) < sites })
	if err == nil && count < len(t.terminals)-1 {
		err = t.joinNeighbours(ctx)
	}
	t.addReturns()
	return err
}

// list makes each path a leg.
func (t *terrain) list() {
	arcs := make([][]travel.Arc, len(t.entries))
	for from := range arcs {
		for _, path := range t.from[from] {
			if leg, made := t.siteToSite(from, int(path.to), path.span); made {
				arcs[from] = append(arcs[from], travel.Arc{To: int(path.to), Leg: leg})
			}
		}
	}
	t.legs = travel.NewGraph(arcs)
}

// joinAll gives each pair of sites the cheapest chain of paths, or the straight line if that is cheaper.
func (t *terrain) joinAll(ctx context.Context) error {
	sites := len(t.entries)
	if t.effort.smoothed > 0 {
		if err := t.smoothChains(ctx, sites); err != nil {
			return err
		}
	}
	t.chains, t.straight = make([]*travel.Fan, sites), make([]span, sites*sites)
	graph := t.graph()
	if err := parallel.For(ctx, sites, func(from int) { t.chains[from] = chainsFrom(graph, from) }); err != nil {
		return err
	}
	return parallel.For(ctx, sites, t.straighten)
}

// straighten tries straight lines between a site and those with lower numbers, the most promising first.
// It stops when the site has used its share of effort.traced.
func (t *terrain) straighten(from int) {
	type candidate struct {
		to   int
		gain float64
	}
	var candidates []candidate
	sites, here := len(t.entries), t.entries[from].nudged
	for to := range from {
		if t.joined(from, to) && t.find(int32(from), int32(to)) == nil {
			chained := t.chains[from].Ways[to].Cost + t.chains[to].Ways[from].Cost
			if gain := 1 - t.leastFactor*t.atLeast(here, t.entries[to].nudged, chained/t.leastFactor)/chained; gain > 0 {
				candidates = append(candidates, candidate{to, gain})
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.gain, a.gain) })
	work := t.effort.traced * 2 * float64(from) / float64(sites*sites)
	// On rough ground no try gains anything. A few in a row show that, unless a medium has misled their order.
	const patience = 8
	failures := 0
	for _, c := range candidates {
		there := t.entries[c.to].nudged
		if work -= math.Abs(there.X-here.X)/t.grid.StepX + math.Abs(there.Y-here.Y)/t.grid.StepY; work < 0 || failures == patience && t.medium == nil {
			return
		}
		s, allowed := t.drive(here, there)
		failures++
		if allowed && s.there < t.chains[from].Ways[c.to].Cost {
			t.straight[from*sites+c.to], failures = s, 0
		}
		if allowed && s.back < t.chains[c.to].Ways[from].Cost {
			t.straight[c.to*sites+from], failures = s.reversed(), 0
		}
	}
}
