package solve

import (
	"cmp"
	"context"
	"math"

	"github.com/lipp-planner/lipp/internal/solve/lns"
	"github.com/lipp-planner/lipp/internal/solve/teamexact"
)

// A node of an exact search and a step of the heuristic each take some microseconds, and count as one step of work.
const (
	// Missions of up to quickSites are often proven within quickNodes, sooner than the heuristic is prepared.
	quickSites, quickNodes = 40, 400
	// warmUpSteps give the exact method a plan to beat.
	warmUpSteps = 100
	// teamUnitsPerStep turns steps into the team search's units of work.
	teamUnitsPerStep = 10_000
)

// proveQuickly gives the search over routes a short go at a small mission, and returns the nodes that it used.
func (w *provers) proveQuickly(ctx context.Context, nodes int64) int64 {
	if w.problem.Sites() > quickSites || w.routesWorker() == nil {
		return 0
	}
	return w.byRoutes.Run(ctx, nodes)
}

// teamProofs reports whether the team search serves the problem.
func (r *run) teamProofs() bool {
	return r.options.Method != Heuristic && (len(r.problem.Robots) > 1 || !r.problem.Carrying())
}

// takeTurns runs the searches one after the other, for counts of steps that double, so that the clock decides nothing.
func (r *run) takeTurns(ctx context.Context) {
	work, provers := cmp.Or(r.options.Work, math.MaxInt64), &provers{run: r}
	if r.used += provers.proveQuickly(ctx, min(quickNodes, work/2)); r.closeEnough() {
		return
	}
	improver, turn := r.improvers()(r.options.Seed), int64(warmUpSteps)
	onlyHeuristic := r.routeSearch() == nil && !r.teamProofs() && r.options.Work > 0 && !r.mayEndEarly()
	var chosen []prover
	for first := true; r.used < work && (first || !r.over(ctx)); first, turn = false, min(2*turn, 1<<40) {
		if onlyHeuristic && !math.IsInf(r.store.Variance(), 1) {
			turn = work - r.used // one long annealing beats several short ones
		}
		if len(chosen) == 0 || r.options.Method != Exact {
			steps := min(turn, work-r.used)
			improver.Run(ctx, r.store, lns.Effort{Steps: steps})
			r.used += steps
			r.checkRequired(ctx)
		}
		nodes := min(4*turn, work-r.used)
		chosen = provers.choose()
		for _, prover := range chosen {
			r.used += prover.Run(ctx, nodes/int64(len(chosen)))
		}
		if r.teamProofs() && nodes > 0 && !r.closeEnough() {
			teamexact.Run(ctx, r.problem, r.store, min(turn, nodes)*teamUnitsPerStep)
		}
		if large := len(chosen) == 0 || turn > 30*warmUpSteps || r.used >= work; large && !r.closeEnough() {
			r.relax(ctx)
		}
	}
}
