package travel

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/lipp-planner/lipp/internal/base/lazy"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/kdtree"
)

const (
	// cacheBits sets the number of ways that a finder remembers.
	cacheBits = 18
	// localArcs is the number of nearest sites that a way round a missing edge may step to.
	localArcs = 16
)

// shared is what the finders of one large network share.
type shared struct {
	network Network
	ways    Ways
	points  []geo.Point
	tree    *kdtree.Tree
	// leastRate is a cost for each unit of straight distance that no edge goes below.
	leastRate float64
	local     []lazy.Slice[Arc] // edges to the nearest sites, where the network lists none
	// Where it lists them, balls hold the ways to near sites and hubs give those to far ones.
	balls []atomic.Pointer[ball]
	hubs  *hubs
}

// finder works out ways on a large network as they are asked for.
type finder struct {
	*shared
	cache    []cachedWay
	frontier Frontier
	reached  []Leg
}

type cachedWay struct {
	pair uint64
	Leg
}

func newFinder(ctx context.Context, network Network, points []geo.Point, ways Ways) *finder {
	a := &shared{network: network, ways: ways, points: points}
	a.leastRate = a.findLeastRate()
	if !ways.SingleLegs {
		a.tree = kdtree.New(points, nil)
		if network.Listed() {
			a.hubs, a.balls = newHubs(ctx, a), make([]atomic.Pointer[ball], min(len(points), mostBalls))
		} else {
			a.local = make([]lazy.Slice[Arc], len(points))
		}
	}
	return &finder{shared: a}
}

func (a *shared) findLeastRate() float64 {
	if a.network.Listed() {
		rate := float64(math.MaxFloat32)
		for from := range a.points {
			for _, arc := range a.network.Arcs(from) {
				if distance := a.distance(int32(from), int32(arc.To)); arc.Cost < rate*distance {
					rate = arc.Cost / distance
				}
			}
		}
		return rate
	}
	if network, knows := a.network.(interface{ LeastCostPerLength() float64 }); knows {
		return network.LeastCostPerLength()
	}
	return 0
}

func (a *shared) distance(from, to int32) float64 { return a.points[from].Distance(a.points[to]) }

func (a *shared) weigh(leg Leg) float64 {
	if a.ways.LengthWeight == 0 {
		return leg.Cost
	}
	return leg.Cost + a.ways.LengthWeight*leg.Length
}

func (a *shared) leg(from, to int32) Leg {
	if leg, joined := a.network.Leg(int(from), int(to)); joined {
		return leg
	}
	return noLeg()
}

func (f *finder) way(from, to int32) Leg {
	if from == to {
		return Leg{}
	}
	if f.cache == nil {
		f.cache = make([]cachedWay, 1<<cacheBits)
	}
	pair := uint64(from)<<32 | uint64(to)
	entry := &f.cache[pair*0x9e3779b97f4a7c15>>(64-cacheBits)]
	if entry.pair != pair {
		*entry = cachedWay{pair, f.search(from, to, nil)}
	}
	return entry.Leg
}

// search finds the way between two different sites, and appends its sites to way unless that is nil.
func (f *finder) search(from, to int32, way *[]int32) Leg {
	if f.ways.SingleLegs {
		return f.leg(from, to)
	}
	if f.hubs == nil {
		if leg := f.leg(from, to); leg.exists() {
			return f.halve(from, to, leg, way)
		}
		return f.explore(from, to, way)
	}
	if leg, near := f.ballOf(from).find(to); near {
		if way != nil && leg.exists() {
			f.spread(from, ballSize, f.network, func(int32) {})
			*way = f.frontier.AppendWay(*way, to)
		}
		return leg
	}
	leg, hub := f.hubs.through(f.shared, from, to)
	if direct := f.leg(from, to); f.weigh(direct) < f.weigh(leg) {
		if way != nil {
			*way = append(*way, to)
		}
		return direct
	}
	if hub < 0 && f.hubs.mayJoin(from, to) {
		return f.explore(from, to, way)
	}
	if way != nil {
		*way = f.hubs.appendWay(*way, from, hub, to)
	}
	return leg
}

// halve breaks a climb at a site near its middle, for as long as that is cheaper.
func (f *finder) halve(from, to int32, leg Leg, way *[]int32) Leg {
	var buffer [3]kdtree.Found
	middle, a, b := buffer[:0], f.points[from], f.points[to]
	if leg.Cost > leg.Length {
		middle = f.tree.Nearest(middle, a.Plus(b).Times(0.5))
	}
	via, least := int32(-1), f.weigh(leg)*clearlyLess
	var first, second Leg
	for _, found := range middle {
		// Each half must be clearly shorter than the whole, or the halving might never end.
		if max(f.distance(from, found.Index), f.distance(found.Index, to)) >= 0.9*f.distance(from, to) {
			continue
		}
		there, onward := f.leg(from, found.Index), f.leg(found.Index, to)
		if weight := f.weigh(there.plus(onward)); weight < least {
			via, least, first, second = found.Index, weight, there, onward
		}
	}
	if via >= 0 {
		first = f.halve(from, via, first, way)
		return first.plus(f.halve(via, to, second, way))
	}
	if way != nil {
		*way = append(*way, to)
	}
	return leg
}

func (f *finder) start(from int32) {
	if f.reached == nil {
		f.reached = make([]Leg, len(f.points))
	}
	f.frontier.Start(len(f.points), from)
	f.reached[from] = Leg{}
}

// explore is the A* search. Where edges are not listed it steps to near sites, or straight to the goal.
func (f *finder) explore(from, to int32, way *[]int32) Leg {
	rate, listed := f.leastRate, f.network.Listed()
	if !listed {
		rate = max(rate, 1)
	}
	f.start(from)
	step := func(at, next int32, leg Leg) {
		total := f.reached[at].plus(leg)
		if weight := f.weigh(total); f.frontier.Improves(next, weight) {
			f.frontier.Reach(next, at, weight, weight+rate*f.distance(next, to))
			f.reached[next] = total
		}
	}
	for at, more := f.frontier.Next(); more; at, more = f.frontier.Next() {
		if at == to {
			if way != nil {
				*way = f.frontier.AppendWay(*way, to)
			}
			return f.reached[to]
		}
		previous := f.frontier.labels[at].previous
		for _, arc := range f.arcs(at) {
			next := int32(arc.To)
			if step(at, next, arc.Leg); !listed && previous >= 0 && f.frontier.Improves(next, 0) {
				step(previous, next, f.leg(previous, next)) // cutting the corner
			}
		}
		if !listed {
			step(at, to, f.leg(at, to))
		}
	}
	return noLeg()
}

// arcs returns the edges that a search may take from a site.
func (a *shared) arcs(from int32) []Arc {
	if a.local == nil {
		return a.network.Arcs(int(from))
	}
	return a.local[from].Get(func() []Arc {
		var buffer [localArcs + 1]kdtree.Found
		arcs := make([]Arc, 0, len(buffer))
		for _, found := range a.tree.Nearest(buffer[:], a.points[from]) {
			if leg, joined := a.network.Leg(int(from), int(found.Index)); joined && found.Index != from {
				arcs = append(arcs, Arc{int(found.Index), leg})
			}
		}
		return arcs
	})
}
