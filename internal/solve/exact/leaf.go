package exact

import (
	"context"
	"math"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/reach"
)

// offerFullRoute offers the node's route at its most samples, if the node has no candidates and that fits.
// It reports whether it did, since no other plan of the node is then better.
func (w *Worker) offerFullRoute(ctx context.Context, n *node) bool {
	in := w.in
	energy, count := 0.0, 0
	for position, v := range n.route {
		extra := int(n.sites[v].high - n.sites[v].low)
		energy, count = energy+float64(extra)*w.usage.stopSampleEnergy(in, position), count+extra
	}
	if len(n.candidates) > 0 || energy > w.usage.spareEnergy || count > w.usage.spareCount {
		return false
	}
	solution := problem.Solution{w.writeRoute(n)}
	if !in.problem.Trace(solution).Valid() {
		if solution[0] = w.quickerRoute(ctx, n); solution[0] == nil {
			return false
		}
	}
	w.search.store.Offer(solution)
	return true
}

// writeRoute lists every site that the route touches by the cheapest ways, at its most samples.
func (w *Worker) writeRoute(n *node) problem.Route {
	in := w.in
	var route problem.Route
	arrive := func(site int) {
		// Origin and the start are one place.
		if len(route) == 0 || route[len(route)-1].Site != in.global[site] {
			route = append(route, problem.Stop{Site: in.global[site]})
		}
	}
	for position, v := range n.route {
		if position > 0 && !in.problem.Strict {
			for _, site := range in.ways.AppendWay(nil, int(n.route[position-1]), int(v)) {
				arrive(site)
			}
		}
		arrive(int(v))
		route[len(route)-1].Samples += int(n.sites[v].high)
	}
	return route
}

// quickerRoute returns a route with the node's stops that keeps the time limit by dearer but shorter ways, or nil.
func (w *Worker) quickerRoute(ctx context.Context, n *node) problem.Route {
	in := w.in
	if in.problem.Strict || math.IsInf(in.time, 1) || in.robot.Network.Direct() {
		return nil
	}
	var stops []problem.Stop
	for _, v := range n.route {
		stops = append(stops, problem.Stop{Site: in.global[v], Samples: int(n.sites[v].high)})
	}
	route, err := reach.Connect(ctx, in.problem, in.robot, stops)
	if err != nil {
		w.unsettled = min(w.unsettled, n.bound)
	}
	return route
}
