package travel

import (
	"context"
	"slices"
)

const (
	// ballSize is the number of nearest sites to which a large listed network gives the best way.
	ballSize = 384
	ballBits = 9
	// mostBalls is the most that are kept: 160 MB of them.
	mostBalls = 1 << 14
	// spreadHubs is the number of hubs that are spread over the network.
	spreadHubs = 24
)

// ball is a hash table of the best ways from one site to its nearest.
type ball struct {
	from  int32
	whole bool                 // no other site can be reached
	keys  [1 << ballBits]int32 // sites + 1
	legs  [1 << ballBits]Leg
}

func (b *ball) slot(site int32) uint32 {
	slot := uint32(site) * 0x9e3779b1 >> (32 - ballBits)
	for b.keys[slot] != 0 && b.keys[slot] != site+1 {
		slot = (slot + 1) % (1 << ballBits)
	}
	return slot
}

func (b *ball) find(site int32) (leg Leg, known bool) {
	if slot := b.slot(site); b.keys[slot] != 0 {
		return b.legs[slot], true
	}
	return noLeg(), b.whole
}

func (f *finder) ballOf(from int32) *ball {
	kept := &f.balls[int(from)%len(f.balls)]
	if b := kept.Load(); b != nil && b.from == from {
		return b
	}
	b := &ball{from: from}
	b.whole = f.spread(from, ballSize, f.network, func(site int32) {
		slot := b.slot(site)
		b.keys[slot], b.legs[slot] = site+1, f.reached[site]
	})
	kept.Store(b)
	return b
}

// spread is Dijkstra's search. It visits up to so many sites, the nearest first, and reports whether it ran out of sites.
func (f *finder) spread(from int32, most int, network Network, visit func(site int32)) bool {
	f.start(from)
	for range most {
		at, more := f.frontier.Next()
		if !more {
			return true
		}
		visit(at)
		for _, arc := range network.Arcs(int(at)) {
			total, to := f.reached[at].plus(arc.Leg), int32(arc.To)
			if weight := f.weigh(total); f.frontier.Improves(to, weight) {
				f.frontier.Reach(to, at, weight, weight)
				f.reached[to] = total
			}
		}
	}
	return false
}

// hubs holds the best ways between every site and a few chosen ones. The way between far sites leads through one.
type hubs struct {
	sites []int32
	// in and out are indexed by site × hubs + hub.
	in, out []spoke
}

// spoke is the way from a site to a hub, or from a hub to a site.
type spoke struct {
	Leg
	inward int32 // the site's neighbour on it
}

func newHubs(ctx context.Context, s *searchIndex) *hubs {
	n, order := len(s.points), s.tree.Order()
	h := &hubs{sites: slices.Compact(slices.Sorted(slices.Values(s.ways.Ends)))}
	ends := len(h.sites)
	spread := spreadHubs
	if s.ways.LengthWeight > 0 {
		spread /= 4 // these ways are only a second choice
	}
	for i := range spread {
		// The middle of a range of the tree is on its edge; a third of the way along is well inside.
		h.sites = append(h.sites, order[(3*i+1)*n/(3*spread)])
	}
	h.in = slices.Repeat([]spoke{{Leg: noLeg()}}, n*len(h.sites))
	h.out = slices.Clone(h.in)
	f, backward := finder{searchIndex: s}, reverse(s.network)
	for hub, from := range h.sites {
		if hub >= ends && ctx.Err() != nil {
			break
		}
		record := func(spokes []spoke) func(int32) {
			return func(site int32) {
				spokes[int(site)*len(h.sites)+hub] = spoke{f.reached[site], f.frontier.labels[site].previous}
			}
		}
		f.spread(from, n, s.network, record(h.out))
		f.spread(from, n, backward, record(h.in))
	}
	return h
}

func (h *hubs) of(spokes []spoke, site int32) []spoke {
	return spokes[int(site)*len(h.sites):][:len(h.sites)]
}

// through returns the best way through a hub, and the hub, which is -1 if there is no such way.
func (h *hubs) through(s *searchIndex, from, to int32) (best Leg, hub int) {
	best, hub = noLeg(), -1
	out := h.of(h.out, to)
	for i, in := range h.of(h.in, from) {
		if way := in.plus(out[i].Leg); s.weigh(way) < s.weigh(best) {
			best, hub = way, i
		}
	}
	return best, hub
}

// mayJoin reports false if the hubs show that no way leads from one site to another.
func (h *hubs) mayJoin(from, to int32) bool {
	for i := range h.sites {
		if h.of(h.out, from)[i].exists() && !h.of(h.out, to)[i].exists() || h.of(h.in, to)[i].exists() && !h.of(h.in, from)[i].exists() {
			return false
		}
	}
	return true
}

func (h *hubs) appendWay(way []int32, from int32, hub int, to int32) []int32 {
	for from != h.sites[hub] {
		from = h.of(h.in, from)[hub].inward
		way = append(way, from)
	}
	first := len(way)
	for ; to != h.sites[hub]; to = h.of(h.out, to)[hub].inward {
		way = append(way, to)
	}
	slices.Reverse(way[first:])
	return way
}
