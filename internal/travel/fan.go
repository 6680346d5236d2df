package travel

import (
	"math"
	"slices"
)

// Fan holds the cheapest way between one site, its root, and every other.
type Fan struct {
	// Ways sums the cost and length of each site's way. The cost is +Inf where there is none.
	Ways []Leg
	root int
	// nearer is each site's neighbour on its way, towards the root.
	nearer []int
	inward bool
}

// FanFrom returns the ways that lead from a site.
func FanFrom(network Network, site int) *Fan { return newFan(network, site, false) }

// FanTo returns the ways that lead to a site.
func FanTo(network Network, site int) *Fan { return newFan(network, site, true) }

func newFan(network Network, root int, inward bool) *Fan {
	// A way through another site must win by more than rounding, so that sites in a row are not listed as passed.
	const clearly = 1 - 1e-14
	f := &Fan{Ways: slices.Repeat([]Leg{{Cost: math.Inf(1)}}, network.Sites()), root: root, nearer: make([]int, network.Sites()), inward: inward}
	f.Ways[root] = Leg{}
	neighbours, direct := neighbourVisitor(network, inward), network.Direct()
	var frontier Frontier
	frontier.Start(len(f.Ways), int32(root))
	for near, more := frontier.Next(); more && (!direct || int(near) == root); near, more = frontier.Next() {
		neighbours(int(near), func(arc Arc) {
			if way := f.Ways[near].plus(arc.Leg); way.Cost < f.Ways[arc.To].Cost*clearly {
				f.Ways[arc.To], f.nearer[arc.To] = way, int(near)
				frontier.Reach(int32(arc.To), near, way.Cost, way.Cost)
			}
		})
	}
	return f
}

// Way returns the sites of a site's way, which must exist, in the order of travel and without the first.
func (f *Fan) Way(site int) []int {
	way := []int{site}
	for ; site != f.root; site = f.nearer[site] {
		way = append(way, f.nearer[site])
	}
	if !f.inward {
		slices.Reverse(way)
	}
	return way[1:]
}
