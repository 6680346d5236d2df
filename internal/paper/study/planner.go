package study

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/lipp-planner/lipp/internal/paper/baseline"
	"github.com/lipp-planner/lipp/internal/paper/miqp"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
)

// planner is a method with its samples a site, which are 0 where it chooses them itself.
type planner struct {
	method  string
	samples int
}

// reference is what other planners are measured against.
var reference = planner{cipp, mostSamples}

func (s *Settings) planners() []planner {
	var planners []planner
	for _, method := range s.Methods {
		if method == lipp || method == lippMIQP {
			planners = append(planners, planner{method, 0})
			continue
		}
		for _, samples := range s.Samples {
			planners = append(planners, planner{method, samples})
		}
	}
	return planners
}

// plan runs a planner on one thread, which makes it repeatable.
func (t *trial) plan(ctx context.Context, s *Settings, p *problem.Problem, planner planner) (outcome, error) {
	if found, known := t.massBlind[planner]; known {
		return found, nil
	}
	begun := time.Now()
	search := solve.Options{Method: solve.Auto, Threads: 1, Seed: s.Seed}
	if s.TimeLimit > 0 {
		// As a context the limit ends a search, without the search pacing itself by the clock.
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.TimeLimit)
		defer cancel()
	}
	route, complete, err := t.search(ctx, p, planner, search)
	found := outcome{route: route, status: unproven, seconds: time.Since(begun).Seconds()}
	_, impossible := errors.AsType[*solve.Infeasible](err)
	switch {
	case impossible || errors.Is(err, baseline.ErrNoRoute):
		found.status = noPlan
	case errors.Is(err, solve.ErrNoPlan) || errors.Is(err, context.DeadlineExceeded):
		found.status = notFound
	case err != nil:
		return outcome{}, err
	case complete && (planner.method == greedy || planner.method == greedyHeld):
		found.status = finished
	case complete:
		found.status = proven
	}
	switch planner.method {
	case cipp, greedy, cippMIQP:
		t.massBlind[planner] = found
	case cippHeld:
		found.seconds = math.NaN() // its searches are shared among the masses
	}
	return found, nil
}

func (t *trial) search(ctx context.Context, p *problem.Problem, planner planner, search solve.Options) (route problem.Route, complete bool, err error) {
	options := baseline.Options{Samples: planner.samples, Distance: t.distance, WithinBudget: planner.method == greedyHeld}
	var result baseline.Result
	switch planner.method {
	case lipp:
		if result.Result, err = solve.Run(ctx, p, search); err != nil {
			return nil, false, err
		}
		return baseline.Tidy(p, result.Solution[0]), result.Proven, nil
	case lippMIQP, cippMIQP:
		return bySolver(ctx, p, planner, options, search)
	case greedy, greedyHeld:
		result, err = baseline.Greedy(ctx, p, options, search)
	default:
		sequence := t.sequences[planner.samples]
		if sequence == nil {
			if sequence, err = baseline.NewSequence(p, options, search); err != nil {
				return nil, false, err
			}
			t.sequences[planner.samples] = sequence
		}
		if planner.method == cipp {
			result, err = sequence.Best(ctx, p)
		} else {
			result, err = sequence.WithinBudget(ctx, p)
		}
	}
	if err != nil {
		return nil, false, err
	}
	return result.Solution[0], result.Complete, nil
}

// bySolver hands LIPP's or C-IPP's model to an outside solver, as the paper does.
func bySolver(ctx context.Context, p *problem.Problem, planner planner, options baseline.Options, search solve.Options) (route problem.Route, proven bool, err error) {
	classical := planner.method == cippMIQP
	if classical {
		if p, err = baseline.Classical(p, options); err != nil {
			return nil, false, err
		}
	}
	model, err := miqp.Build(p, miqp.Options{Classical: classical})
	if err != nil {
		return nil, false, err
	}
	search.Gap = solverGap
	search.Deadline, _ = ctx.Deadline()
	result, err := model.Solve(ctx, search)
	if err != nil {
		return nil, false, err
	}
	route = result.Solution[0]
	for i := range route {
		route[i].Samples *= max(1, planner.samples)
	}
	return route, result.Proven, nil
}
