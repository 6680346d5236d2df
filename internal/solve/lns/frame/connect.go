package frame

import "math"

// Exits returns the sites to which a route's robot may try an edge from a site.
func (w *Worker) Exits(route int, site int32) []int32 {
	network := w.Problem.Robots[route].Network
	switch {
	case !network.Listed() && w.Tracking:
		return w.Near(site)
	case !network.Listed():
		return w.Useful
	case w.exits[route] == nil:
		w.exits[route] = make([][]int32, len(w.room))
	}
	exits := &w.exits[route][site]
	if *exits == nil {
		for _, arc := range network.Arcs(int(site)) {
			*exits = append(*exits, int32(arc.To))
		}
	}
	return *exits
}

// Connect closes a gap under strict rules, by Dijkstra's search. It returns the sites between two others on the lightest
// way of single legs, if that weighs no more than most. weigh gives +Inf for a leg that may not be taken.
func (w *Worker) Connect(route int, from, to int32, most float64, weigh func(from, to int32) float64) (between []int32, found bool) {
	f := &w.frontier
	f.Start(len(w.room), from)
	for at, more := f.Next(); more; at, more = f.Next() {
		if at == to {
			w.way = f.AppendWay(w.way[:0], to)
			return w.way[:max(len(w.way)-1, 0)], true
		}
		exits := w.Exits(route, at)
		if len(exits) > w.params.MostInOnePool && w.Clock.Over() {
			break
		}
		for _, next := range exits {
			if !f.Improves(next, f.Weight(at)) {
				continue
			}
			if weight := f.Weight(at) + weigh(at, next); weight <= min(most, math.MaxFloat64) && f.Improves(next, weight) {
				f.Reach(next, at, weight, weight)
			}
		}
	}
	return nil, false
}
