package travel

import (
	"container/heap"
	"math"
)

// CostsFrom returns the cost of the cheapest way from a site to each site; +Inf where there is none.
func CostsFrom(network Network, site int) []float64 { return cheapestTree(network, site, false) }

// CostsTo returns the cost of the cheapest way from each site to a site; +Inf where there is none.
func CostsTo(network Network, site int) []float64 { return cheapestTree(network, site, true) }

// cheapestTree is Dijkstra's method. On a network that is neither direct nor listed it asks about every pair.
func cheapestTree(network Network, root int, inward bool) []float64 {
	costs := make([]float64, network.Sites())
	for site := range costs {
		costs[site] = math.Inf(1)
	}
	costs[root] = 0
	queue := &siteQueue{{root, 0}}
	neighbours := neighbourVisitor(network, inward)
	for queue.Len() > 0 {
		nearest := heap.Pop(queue).(queuedSite)
		if nearest.cost > costs[nearest.site] {
			continue
		}
		neighbours(nearest.site, func(arc Arc) {
			if cost := nearest.cost + arc.Cost; cost < costs[arc.To] {
				costs[arc.To] = cost
				if !network.Direct() {
					heap.Push(queue, queuedSite{arc.To, cost})
				}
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

type queuedSite struct {
	site int
	cost float64
}

type siteQueue []queuedSite

func (q siteQueue) Len() int           { return len(q) }
func (q siteQueue) Less(i, j int) bool { return q[i].cost < q[j].cost }
func (q siteQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *siteQueue) Push(entry any)    { *q = append(*q, entry.(queuedSite)) }
func (q *siteQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
