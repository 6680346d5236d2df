package solve

import (
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/exact"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/solve/lns"
	"github.com/lipp-planner/lipp/internal/solve/sets"
	"github.com/lipp-planner/lipp/internal/solve/tidy"
)

// prover is a worker of a branch and bound. It explores up to so many nodes, and returns how many.
type prover interface {
	Run(ctx context.Context, nodes int64) int64
}

// provers holds one goroutine's workers of the two searches that can be paused. Each is made when first needed.
type provers struct {
	*run
	byRoutes *exact.Worker
	bySets   *sets.Worker
	// usedShare is the largest share of a limit on routes that the incumbent needs, as of the variance measuredAt.
	usedShare, measuredAt float64
}

const (
	// Limits on routes count as slack if the incumbent needs no more than slackShare of them.
	slackShare = 0.9
	// Where they bind and the count does too, either search may end first on a mission of up to sitesForBoth.
	sitesForBoth = 60
	// So many sets without a route show that the limits on routes bind after all.
	manyRuledOut, manyUndecided = 500, 10
)

// choose returns the workers that suit the problem, as far as the incumbent tells. It returns none if no such search is left.
func (w *provers) choose() []prover {
	var chosen []prover
	if w.options.Method == Heuristic {
		return nil
	}
	if slack, counted := w.judgeLimits(); (slack || counted) && w.setsWorker() != nil {
		ruledOut, undecided := w.bySets.Unrouted()
		if !w.bySets.Finished() && undecided < manyUndecided {
			if chosen = append(chosen, w.bySets); slack && ruledOut < manyRuledOut {
				return chosen
			}
		}
	}
	if w.routesWorker() != nil {
		chosen = append(chosen, w.byRoutes)
	}
	return chosen
}

// judgeLimits reports whether the limits on routes are slack, and whether a small mission has all the samples that it may.
func (w *provers) judgeLimits() (slack, counted bool) {
	p := w.problem
	best, variance := w.store.Best()
	// Under strict rules few sets have a route at all, unless every pair of sites is joined.
	if best == nil || p.Strict && !p.Robots[0].Network.Direct() || p.Sites() > 4*sets.MostSites {
		return false, false
	}
	samples, robot := best.Samples(), &p.Robots[0]
	full := samples == p.SampleLimit() || len(p.Robots) == 1 && !problem.Within(robot.StartLoad()+float64(samples+1)*robot.SampleMass, robot.Payload)
	// A plan may also leave energy over because the next site is too far. It is the count or the spacing that must hold it back.
	heldBack := full || p.MinSpacing > 0
	if variance != w.measuredAt {
		if w.usedShare, w.measuredAt = usedShare(p, best), variance; heldBack && w.usedShare > slackShare && p.Sites() <= sitesForBoth {
			w.usedShare = usedShare(p, tidy.Solution(p, best, tidy.Options{Ways: w.ways}))
		}
	}
	slack = w.usedShare <= slackShare && (heldBack || w.usedShare < 0.5)
	return slack, full && len(p.Robots) == 1 && p.Carrying() && p.Sites() <= sitesForBoth
}

// usedShare returns the largest share of the team's energy, distance or time that a solution needs.
func usedShare(p *problem.Problem, solution problem.Solution) float64 {
	var used, limit problem.Totals
	trace := p.Trace(solution)
	for i, robot := range p.Robots {
		final := trace.Final(i)
		used.Energy, used.Distance, used.Depart = used.Energy+final.Energy, used.Distance+final.Distance, used.Depart+final.Depart
		limit.Energy, limit.Distance, limit.Depart = limit.Energy+robot.Energy, limit.Distance+robot.Distance, limit.Depart+robot.Time
	}
	const tiny = math.SmallestNonzeroFloat64
	return max(used.Energy/(limit.Energy+tiny), used.Distance/(limit.Distance+tiny), used.Depart/(limit.Depart+tiny))
}

func (w *provers) routesWorker() *exact.Worker {
	if w.byRoutes == nil && w.routeSearch() != nil {
		w.byRoutes = w.routeSearch().Worker()
	}
	return w.byRoutes
}

func (w *provers) setsWorker() *sets.Worker {
	if w.bySets == nil && w.setSearch() != nil {
		router := w.routeByHeuristic
		if search := w.routeSearch(); search != nil {
			router = search.Worker().Route
		}
		w.bySets = w.setSearch().Worker(router)
	}
	return w.bySets
}

// routeByHeuristic is the sets.Router for teams. It plans the problem in which only the given samples can be taken,
// and so never shows that there is no route.
func (r *run) routeByHeuristic(ctx context.Context, counts []int) (problem.Solution, bool) {
	const steps = 300
	only := *r.problem
	only.Room = counts
	store := incumbent.New(&only)
	(&run{problem: &only, ways: r.ways}).newImprovers(ctx)(r.options.Seed).Run(ctx, store, lns.Effort{Steps: steps})
	if best, _ := store.Best(); best != nil && slices.Equal(best.Counts(len(counts)), counts) && r.problem.Trace(best).Valid() {
		return best, true
	}
	return nil, false
}
