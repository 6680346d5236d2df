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

// searchIndex is what the finders of one large network share.
type searchIndex struct {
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
	*searchIndex
	cache    []cachedWay
	frontier Frontier
	reached  []Leg
}

type cachedWay struct {
	pair uint64
	Leg
}

func newFinder(ctx context.Context, network Network, points []geo.Point, ways Ways) *finder {
	s := &searchIndex{network: network, ways: ways, points: points}
	s.leastRate = s.findLeastRate()
	if !ways.SingleLegs {
		s.tree = kdtree.New(points, nil)
		if network.Listed() {
			s.hubs, s.balls = newHubs(ctx, s), make([]atomic.Pointer[ball], min(len(points), mostBalls))
		} else {
			s.local = make([]lazy.Slice[Arc], len(points))
		}
	}
	return &finder{searchIndex: s}
}

func (s *searchIndex) findLeastRate() float64 {
	if s.network.Listed() {
		rate := float64(math.MaxFloat32)
		for from := range s.points {
			for _, arc := range s.network.Arcs(from) {
				if distance := s.distance(int32(from), int32(arc.To)); arc.Cost < rate*distance {
					rate = arc.Cost / distance
				}
			}
		}
		return rate
	}
	if network, knows := s.network.(interface{ LeastCostPerLength() float64 }); knows {
		return network.LeastCostPerLength()
	}
	return 0
}

func (s *searchIndex) distance(from, to int32) float64 { return s.points[from].Distance(s.points[to]) }

func (s *searchIndex) weigh(leg Leg) float64 {
	if s.ways.LengthWeight == 0 {
		return leg.Cost
	}
	return leg.Cost + s.ways.LengthWeight*leg.Length
}

func (s *searchIndex) leg(from, to int32) Leg {
	if leg, joined := s.network.Leg(int(from), int(to)); joined {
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
	leg, hub := f.hubs.through(f.searchIndex, from, to)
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
func (s *searchIndex) arcs(from int32) []Arc {
	if s.local == nil {
		return s.network.Arcs(int(from))
	}
	return s.local[from].Get(func() []Arc {
		var buffer [localArcs + 1]kdtree.Found
		arcs := make([]Arc, 0, len(buffer))
		for _, found := range s.tree.Nearest(buffer[:], s.points[from]) {
			if leg, joined := s.network.Leg(int(from), int(found.Index)); joined && found.Index != from {
				arcs = append(arcs, Arc{int(found.Index), leg})
			}
		}
		return arcs
	})
}
