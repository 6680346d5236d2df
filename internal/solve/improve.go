package solve

import (
	"context"
	"time"

	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/solve/lns"
	"github.com/lipp-planner/lipp/internal/solve/tidy"
	"github.com/lipp-planner/lipp/internal/solve/ways"
)

// improver is one goroutine's heuristic.
type improver interface {
	Run(ctx context.Context, store *incumbent.Store, effort lns.Effort)
}

// newImprovers prepares the heuristics that serve the problem, and returns a maker of improvers.
func (r *run) newImprovers(ctx context.Context) func(seed uint64) improver {
	p := r.problem
	if r.ways == nil {
		// Even a first plan needs good ways.
		graceful, release := withGrace(ctx, lns.Grace)
		defer release()
		r.ways = ways.New(graceful, p)
	}
	if p.Carrying() {
		shared := lns.New(ctx, p, r.ways)
		return func(seed uint64) improver { return shared.Worker(seed) }
	}
	carrying := *p
	carrying.Unload, carrying.HandOvers = nil, false
	plain, full, store := lns.New(ctx, &carrying, r.ways), lns.New(ctx, p, r.ways), incumbent.New(&carrying)
	return func(seed uint64) improver { return &relay{plain.Worker(seed), full.Worker(seed), store} }
}

// tidied returns a result whose routes take the same samples for the least energy.
func (r *run) tidied(result Result) Result {
	result.Solution = tidy.Solution(r.problem, result.Solution, tidy.Options{Exact: result.Proven, Ways: r.ways})
	return result
}

// relay plans first as if every robot carried its own samples. That is quicker, and valid with unloading
// and hand-overs too, so that allowing them starts from a good plan without.
type relay struct {
	carrying, full improver
	carried        *incumbent.Store
}

func (r *relay) Run(ctx context.Context, store *incumbent.Store, effort lns.Effort) {
	const firstPart = 6
	first := effort
	if effort.Steps > 0 {
		first.Steps = effort.Steps/firstPart + 1
	} else if !effort.Deadline.IsZero() {
		first.Deadline = time.Now().Add(time.Until(effort.Deadline) / firstPart)
	}
	r.carrying.Run(ctx, r.carried, first)
	if best, variance := r.carried.Best(); variance < store.Variance() {
		store.Offer(best)
	}
	r.full.Run(ctx, store, effort)
}
