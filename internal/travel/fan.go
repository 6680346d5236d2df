package travel

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/base/heap"
)

// Fan is a shortest-path tree: the cheapest way between one site, its root, and every other.
type Fan struct {
	// Ways sums the cost and length of each site's way. Both are +Inf where there is none.
	Ways []Leg
	root int
	// nearer is each site's neighbour on its way, towards the root.
	nearer []int32
	inward bool
}

// FanFrom returns the ways that lead from a site. On a network that is neither direct nor listed it asks about every pair.
func FanFrom(network Network, site int) *Fan { return NewFan(network, site, clearlyLess) }

// FanTo returns the ways that lead to a site.
func FanTo(network Network, site int) *Fan {
	f := FanFrom(reverse(network), site)
	f.inward = true
	return f
}

// NewFan is FanFrom where a way replaces another only if it costs less than the given share of it. It is Dijkstra's method.
func NewFan(network Network, root int, share float64) *Fan {
	f := &Fan{Ways: slices.Repeat([]Leg{noLeg()}, network.Sites()), root: root, nearer: make([]int32, network.Sites())}
	f.Ways[root] = Leg{}
	open, direct := make(heap.Min[int32], 0, len(f.Ways)), network.Direct()
	for open.Push(0, int32(root)); len(open) > 0; {
		cost, near := open.Pop()
		if cost > f.Ways[near].Cost {
			continue
		}
		EachArc(network, int(near), func(arc Arc) {
			if way := f.Ways[near].plus(arc.Leg); way.Cost < f.Ways[arc.To].Cost*share {
				f.Ways[arc.To], f.nearer[arc.To] = way, near
				open.Push(way.Cost, int32(arc.To))
			}
		})
		if direct {
			break
		}
	}
	return f
}

// Way returns the sites of a site's way, which must exist, in the order of travel and without the first.
func (f *Fan) Way(site int) []int {
	way := []int{site}
	for site != f.root {
		site = int(f.nearer[site])
		way = append(way, site)
	}
	if !f.inward {
		slices.Reverse(way)
	}
	return way[1:]
}

// Passes reports whether a site has a way, and that leads through another site.
func (f *Fan) Passes(site int) bool {
	return site != f.root && f.Ways[site].exists() && int(f.nearer[site]) != f.root
}

// CostsFrom returns the cost of the cheapest way from a site to each site; +Inf where there is none.
func CostsFrom(network Network, site int) []float64 {
	costs := make([]float64, network.Sites())
	for to, way := range NewFan(network, site, 1).Ways {
		costs[to] = way.Cost
	}
	return costs
}

// CostsTo returns the cost of the cheapest way from each site to a site; +Inf where there is none.
func CostsTo(network Network, site int) []float64 { return CostsFrom(reverse(network), site) }

// reversed is an unlisted network whose legs are turned round.
type reversed struct{ Network }

func (r reversed) Leg(from, to int) (Leg, bool) { return r.Network.Leg(to, from) }

// reverse returns a network with every leg turned round. Its lines are of no use.
func reverse(network Network) Network {
	if !network.Listed() {
		return reversed{network}
	}
	counts, entering := make([]int, network.Sites()), make([][]Arc, network.Sites())
	for from := range counts {
		for _, arc := range network.Arcs(from) {
			counts[arc.To]++
		}
	}
	for from := range counts {
		for _, arc := range network.Arcs(from) {
			if entering[arc.To] == nil {
				entering[arc.To] = make([]Arc, 0, counts[arc.To])
			}
			entering[arc.To] = append(entering[arc.To], Arc{from, arc.Leg})
		}
	}
	return &Graph{entering}
}
