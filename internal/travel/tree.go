package travel

import (
	"math"
	"slices"
)

// CostsFrom returns the cost of the cheapest way from a site to each site; +Inf where there is none.
func CostsFrom(network Network, site int) []float64 { return cheapestTree(network, site, false) }

// CostsTo returns the cost of the cheapest way from each site to a site; +Inf where there is none.
func CostsTo(network Network, site int) []float64 { return cheapestTree(network, site, true) }

// cheapestTree is Dijkstra's method. On a network that is neither direct nor listed it asks about every pair.
func cheapestTree(network Network, root int, inward bool) []float64 {
	costs := slices.Repeat([]float64{math.Inf(1)}, network.Sites())
	neighbours, direct := neighbourVisitor(network, inward), network.Direct()
	var frontier Frontier
	frontier.Start(len(costs), int32(root))
	for site, more := frontier.Next(); more; site, more = frontier.Next() {
		if costs[site] = frontier.Weight(site); direct && int(site) != root {
			continue
		}
		neighbours(int(site), func(arc Arc) {
			if cost := costs[site] + arc.Cost; frontier.Improves(int32(arc.To), cost) {
				frontier.Reach(int32(arc.To), site, cost, cost)
			}
		})
	}
	return costs
}

// neighbourVisitor returns EachArc on the network, or on its reverse.
func neighbourVisitor(network Network, reversed bool) func(site int, visit func(Arc)) {
	if !reversed {
		return func(site int, visit func(Arc)) { EachArc(network, site, visit) }
	}
	if !network.Listed() {
		return func(site int, visit func(Arc)) {
			for from := range network.Sites() {
				if leg, joined := network.Leg(from, site); joined {
					visit(Arc{from, leg})
				}
			}
		}
	}
	entering := make([][]Arc, network.Sites())
	for from := range entering {
		for _, arc := range network.Arcs(from) {
			entering[arc.To] = append(entering[arc.To], Arc{from, arc.Leg})
		}
	}
	return func(site int, visit func(Arc)) {
		for _, arc := range entering[site] {
			visit(arc)
		}
	}
}
