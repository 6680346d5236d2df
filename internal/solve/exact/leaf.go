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
		extra := int(n.sites[v].High - n.sites[v].Low)
		energy, count = energy+float64(extra)*w.usage.stopSampleEnergy(in, position), count+extra
	}
	if len(n.candidates) > 0 || energy > w.usage.spareEnergy || count > w.usage.spareCount {
		return false
	}
	route := w.validRoute(ctx, n)
	if route != nil {
		w.search.store.Offer(problem.Solution{route})
	} else if ctx.Err() != nil && in.hasOtherWays() {
		w.dive.GiveUp(n.bound)
	}
	return route != nil
}

// validRoute returns a route that makes the node's stops at their most samples and keeps the robot's limits.
// It returns nil if there is none, or ctx ends.
func (w *Worker) validRoute(ctx context.Context, n *node) problem.Route {
	in := w.in
	if route := w.writeRoute(n); in.problem.Trace(problem.Solution{route}).Valid() {
		return route
	}
	if !in.hasOtherWays() {
		return nil
	}
	var stops []problem.Stop
	for _, v := range n.route {
		stops = append(stops, problem.Stop{Site: in.global[v], Samples: int(n.sites[v].High)})
	}
	route, _ := reach.Connect(ctx, in.problem, in.robot, stops)
	return route
}

// hasOtherWays reports whether a route may fit by other ways than those of the table.
// A dearer way may be quicker, and with idle energy the best way may depend on the load.
func (in *instance) hasOtherWays() bool {
	return !in.problem.Strict && !in.robot.Network.Direct() && (!math.IsInf(in.time, 1) || in.carry != nil)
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
		route[len(route)-1].Samples += int(n.sites[v].High)
	}
	return route
}
