package exact

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
)

// Route looks for a solution that takes just the given samples at each site of the problem. It is the search without
// its bound: it inserts the farthest site first, in each gap where it fits. Without a solution, decided says that none exists.
func (w *Worker) Route(ctx context.Context, counts []int) (solution problem.Solution, decided bool) {
	const mostNodes = 20_000
	o := ordering{Worker: w, nodesLeft: mostNodes}
	root, missing := w.in.root(), 0
	for _, count := range counts {
		missing += count
	}
	for v, site := range w.in.global[:w.in.origin] {
		state, count := &root.sites[v], int16(counts[site])
		if count > state.High || count < state.Low {
			return nil, true
		}
		if o.counts, state.High, missing = append(o.counts, count), count, missing-int(count); root.roles[v] == placed {
			state.Low = count
		}
	}
	if missing > 0 {
		return nil, true // some are out of reach
	}
	if route := o.search(ctx, root, 0); route != nil {
		return problem.Solution{route}, true
	}
	return nil, o.nodesLeft >= 0 && ctx.Err() == nil
}

// ordering is one call of Route.
type ordering struct {
	*Worker
	counts    []int16
	nodesLeft int
}

func (o *ordering) search(ctx context.Context, n *node, depth int) problem.Route {
	if o.nodesLeft--; o.nodesLeft < 0 || ctx.Err() != nil || !o.usage.fit(o.in, n) {
		return nil
	}
	for v, count := range o.counts {
		if n.sites[v].High < count {
			return nil
		}
	}
	if len(n.candidates) == 0 {
		return o.validRoute(ctx, n)
	}
	child := &o.levels.At(depth).node
	for _, m := range o.insertions(n) {
		if child.become(o.in, n, m); m.kind == insert {
			child.sites[m.site].Low = o.counts[m.site]
		}
		if route := o.search(ctx, child, depth+1); route != nil {
			return route
		}
	}
	return nil
}

// insertions returns the moves for the site with the largest detour, the cheapest first. Sites without samples come last:
// under strict rules a route may pass them or not.
func (o *ordering) insertions(n *node) (moves []move) {
	o.noteDetours(n)
	site := n.candidates[0].site
	for v, detour := range o.cheapest[:o.in.origin] {
		if o.counts[v] > 0 && !math.IsInf(detour, 1) && (o.counts[site] == 0 || detour > o.cheapest[site]) {
			site = int16(v)
		}
	}
	if o.counts[site] == 0 {
		moves = append(moves, move{kind: exclude, site: site, bound: -1})
	}
	for index := range o.usage.gaps {
		for _, c := range n.gap(index) {
			if gap := &o.usage.gaps[index]; c.site == site {
				energy := gap.detour(c) + float64(o.counts[site])*gap.sampleEnergy(o.in, c)
				moves = append(moves, move{kind: insert, site: site, value: int16(index), bound: energy})
			}
		}
	}
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.bound, b.bound) })
	return moves
}
