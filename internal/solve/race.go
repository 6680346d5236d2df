package solve

import (
	"context"
	"math"
	"sync"
	"time"

	"github.com/lipp-planner/lipp/internal/exact"
	"github.com/lipp-planner/lipp/internal/heuristic"
	"github.com/lipp-planner/lipp/internal/teamexact"
)

// race runs the searches on all threads, and shares out the time by the clock.
func (r *run) race(ctx context.Context) {
	if r.proveQuickly(ctx, quickNodes); r.closeEnough() {
		return
	}
	var racers sync.WaitGroup
	for thread := range r.options.Threads {
		racers.Go(func() {
			racer := racer{run: r, leads: thread == 0, improver: r.improvers()(r.options.Seed<<10 + uint64(thread)), lastGap: 1}
			racer.race(ctx)
		})
	}
	racers.Wait()
}

// racer is one thread of a race. The one that leads also does what is done only once.
type racer struct {
	*run
	leads    bool
	improver improver
	// lastGap is the board's gap at lastLook, and lastVariance its variance.
	lastGap, lastVariance float64
	lastLook              time.Duration
}

const shortestSpell = 2 * time.Millisecond

func (r *racer) race(ctx context.Context) {
	r.improver.Run(ctx, r.board, heuristic.Effort{Steps: min(warmUpSteps, int64(10_000/r.problem.Sites()))})
	if prover := r.prover(); prover != nil {
		r.alternate(ctx, prover.Worker())
		return
	}
	if r.leads {
		r.bound(ctx)
	}
	for !r.over(ctx) {
		// Without a deadline, or if a smaller gap may end the run, the annealings grow. Otherwise one takes all the time.
		spell := r.spell(2)
		if r.options.Gap == 0 && !r.options.Deadline.IsZero() {
			spell = time.Until(r.options.Deadline)
		}
		r.improve(ctx, spell)
	}
}

// bound does what can be done for the bound of a problem that the exact search does not take.
func (r *racer) bound(ctx context.Context) {
	r.relaxBriefly(ctx)
	if !r.teamProofs() || r.over(ctx) {
		return
	}
	// The team search cannot be paused, and says what it has proven only when it ends.
	work := int64(0)
	if !r.options.Deadline.IsZero() && r.options.Method != Exact {
		share := 0.7
		if r.options.Threads == 1 {
			share = 0.5
		}
		work = max(1, int64(share*float64(time.Until(r.options.Deadline))))
	}
	teamexact.Run(ctx, r.problem, r.board, work)
}

// relaxBriefly spends at most a quarter of one thread's time on the relaxation.
func (r *racer) relaxBriefly(ctx context.Context) {
	if !r.options.Deadline.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(r.options.Deadline)/4)
		defer cancel()
	}
	r.relax(ctx)
}

// alternate gives spells of growing length to both searches. The exact one gets most of each while a proof looks to be in time.
func (r *racer) alternate(ctx context.Context, prover *exact.Worker) {
	for !r.over(ctx) {
		improved := r.board.Variance() < r.lastVariance*(1-1e-4)
		growth, heuristicShare := 0.5, 0.08
		switch hopeful := r.proofLooksTimely(); {
		case r.options.Method == Exact:
			heuristicShare = 0
		case !hopeful:
			growth, heuristicShare = 1.5, 0.8
			if r.leads {
				r.relaxBriefly(ctx)
			}
		case improved || time.Since(r.began) < 10*shortestSpell:
			heuristicShare = 0.3
		}
		spell := r.spell(growth)
		forHeuristic := time.Duration(heuristicShare * float64(spell))
		proving, cancel := context.WithTimeout(ctx, spell-forHeuristic)
		prover.Run(proving, math.MaxInt64)
		cancel()
		if forHeuristic > 0 && !r.over(ctx) {
			r.improve(ctx, forHeuristic)
		}
	}
}

// proofLooksTimely extrapolates the gap, which falls by about as much with each doubling of the time.
func (r *racer) proofLooksTimely() bool {
	const patience, doublingsWithoutDeadline = 100 * time.Millisecond, 12.0
	now, gap := time.Since(r.began), 1-r.board.Bound()/r.board.Variance()
	fall := (r.lastGap - gap) / math.Log2(float64(now)/float64(r.lastLook+1))
	r.lastGap, r.lastVariance, r.lastLook = gap, r.board.Variance(), now
	doublings := doublingsWithoutDeadline
	if !r.options.Deadline.IsZero() {
		doublings = math.Log2(float64(r.options.Deadline.Sub(r.began)) / float64(now))
	}
	return now < patience || gap-r.options.Gap < fall*(doublings+1)
}

// spell returns the given multiple of the time so far, or all that is left if little would remain after it.
func (r *racer) spell(growth float64) time.Duration {
	spell := max(shortestSpell, time.Duration(growth*float64(time.Since(r.began))))
	if left := time.Until(r.options.Deadline); !r.options.Deadline.IsZero() && left < 2*spell {
		return left
	}
	return spell
}

func (r *racer) improve(ctx context.Context, spell time.Duration) {
	until := time.Now().Add(spell)
	r.improver.Run(ctx, r.board, heuristic.Effort{Deadline: until})
	if !r.options.Deadline.IsZero() && r.options.Deadline.Sub(until) < shortestSpell && time.Until(until) < 50*shortestSpell {
		r.stop() // too little is left for another annealing
	}
}
