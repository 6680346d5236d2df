package baseline

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/travel"
)

// ways holds the cheapest way between one site, the root, and every other.
type ways struct {
	root int
	// legs sums the cost and length of each way. The cost is +Inf where there is none.
	legs []travel.Leg
	// nearer is each site's neighbour on its way, towards the root.
	nearer []int
}

func waysFrom(network travel.Network, from int) *ways {
	return findWays(network, from, network.Leg)
}

func waysTo(network travel.Network, to int) *ways {
	return findWays(network, to, func(near, far int) (travel.Leg, bool) { return network.Leg(far, near) })
}

// findWays is Dijkstra's method for dense graphs, in O(sites²).
func findWays(network travel.Network, root int, leg func(near, far int) (travel.Leg, bool)) *ways {
	// A way through another site must win by more than rounding, so that sites in a row are not listed as passed.
	const clearly = 1 - 1e-14
	n := network.Sites()
	w := &ways{root: root, legs: make([]travel.Leg, n), nearer: make([]int, n)}
	open := make([]int, 0, n)
	for site := range n {
		if site != root {
			w.legs[site].Cost, open = math.Inf(1), append(open, site)
		}
	}
	for near := root; len(open) > 0; {
		nearest, here := 0, w.legs[near]
		for i, far := range open {
			if step, joined := leg(near, far); joined && here.Cost+step.Cost < w.legs[far].Cost*clearly {
				w.legs[far], w.nearer[far] = travel.Leg{Cost: here.Cost + step.Cost, Length: here.Length + step.Length}, near
			}
			if w.legs[far].Cost < w.legs[open[nearest]].Cost {
				nearest = i
			}
		}
		near = open[nearest]
		if network.Direct() || math.IsInf(w.legs[near].Cost, 1) {
			break
		}
		open = slices.Delete(open, nearest, nearest+1)
	}
	return w
}

// outward returns the sites after the root on its way to site.
func (w *ways) outward(site int) []int {
	var way []int
	for ; site != w.root; site = w.nearer[site] {
		way = append(way, site)
	}
	slices.Reverse(way)
	return way
}

// inward returns the sites after site on its way to the root.
func (w *ways) inward(site int) []int {
	var way []int
	for site != w.root {
		site = w.nearer[site]
		way = append(way, site)
	}
	return way
}
