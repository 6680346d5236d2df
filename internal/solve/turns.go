package solve

import (
	"cmp"
	"context"
	"math"

	"github.com/lipp-planner/lipp/internal/solve/exact"
	"github.com/lipp-planner/lipp/internal/solve/lns"
	"github.com/lipp-planner/lipp/internal/solve/teamexact"
)

// A node of the exact search and a step of the heuristic each take some microseconds, and count as one step of work.
const (
	// Missions of up to quickSites are often proven within quickNodes, sooner than the heuristic is prepared.
	quickSites, quickNodes = 40, 400
	// warmUpSteps give the exact method a plan to beat.
	warmUpSteps = 100
	// teamUnitsPerStep turns steps into the team search's units of work.
	teamUnitsPerStep = 10_000
)

// proveQuickly gives the exact search a first, short go at a small mission, and returns the worker that it used, if any.
func (r *run) proveQuickly(ctx context.Context, nodes int64) (worker *exact.Worker, used int64) {
	if r.problem.Sites() > quickSites || r.prover() == nil {
		return nil, 0
	}
	worker = r.prover().Worker()
	return worker, worker.Run(ctx, nodes)
}

// teamProofs reports whether proofs are the team search's job.
func (r *run) teamProofs() bool {
	return r.options.Method != Heuristic && (len(r.problem.Robots) > 1 || !r.problem.Carrying())
}

// takeTurns runs the searches one after the other, for counts of steps that double, so that the clock decides nothing.
func (r *run) takeTurns(ctx context.Context) {
	left := cmp.Or(r.options.Work, math.MaxInt64)
	worker, used := r.proveQuickly(ctx, min(quickNodes, left/2))
	if left -= used; r.closeEnough() {
		return
	}
	improver := r.improvers()(r.options.Seed)
	if worker == nil && r.prover() != nil {
		worker = r.prover().Worker()
	}
	turn := int64(warmUpSteps)
	if worker == nil && !r.teamProofs() && r.options.Work > 0 && r.options.Gap == 0 {
		turn = left // nothing can end the run early, and one long annealing beats several short ones
	}
	for first := true; left > 0 && (first || !r.over(ctx)); first, turn = false, min(2*turn, 1<<40) {
		if first || worker == nil || r.options.Method != Exact {
			steps := min(turn, left)
			improver.Run(ctx, r.store, lns.Effort{Steps: steps})
			left -= steps
		}
		nodes := min(4*turn, left)
		if worker != nil {
			left -= worker.Run(ctx, nodes)
		} else if r.teamProofs() && nodes > 0 {
			teamexact.Run(ctx, r.problem, r.store, min(turn, nodes)*teamUnitsPerStep)
		}
		if large := worker == nil || turn > 30*warmUpSteps || left <= 0; large && !r.closeEnough() {
			r.relax(ctx)
		}
	}
}
