package baseline

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/internal/travel"
)

// CIPP runs classical informative path planning: the best route within a distance, with mass ignored.
func CIPP(ctx context.Context, p *problem.Problem, options Options, search solve.Options) (Result, error) {
	sequence, err := NewSequence(p, options, search)
	if err != nil {
		return Result{}, err
	}
	if options.WithinBudget {
		return sequence.WithinBudget(ctx, p)
	}
	return sequence.Best(ctx, p)
}

// Classical returns the problem that C-IPP solves: no mass, no payload, and the distance as the budget.
// Where it can, it has one level: a sample there stands for options.Samples, with their mean's noise.
func Classical(p *problem.Problem, options Options) (*problem.Problem, error) {
	options, err := options.complete(p)
	if err != nil {
		return nil, err
	}
	robot := p.Robots[0]
	robot.Mass, robot.SampleMass, robot.SampleEnergy, robot.Aboard, robot.Payload = 1, 0, 0, 0, math.Inf(1)
	robot.IdlePower, robot.Account, robot.Joules = 0, problem.Account{}, 0
	robot.Energy, robot.Distance, robot.MaxSamples = options.Distance, options.Distance, options.Samples
	classical := p.Alone(robot)
	// A site with room for only some of the samples would need a noise of its own.
	if slices.ContainsFunc(p.Room, func(room int) bool { return 0 < room && room < options.Samples }) {
		return classical, nil
	}
	robot.MaxSamples, robot.SampleTime = 1, robot.SampleTime*float64(options.Samples)
	classical.Objective, classical.Robots[0] = nil, robot
	for _, field := range p.Objective {
		batched := &gp.Model{Covariance: *field.Structure(), Noise: field.ErrorVariance(options.Samples), Weights: field.TargetWeights()}
		classical.Objective = append(classical.Objective, batched)
	}
	classical.Room = make([]int, p.Sites())
	for site, room := range p.Room {
		classical.Room[site] = min(room, 1)
	}
	return classical, nil
}

// Sequence holds C-IPP's plans for ever shorter distances, solved as they are needed.
// They do not depend on the sample mass, so one Sequence serves all problems that differ only in it.
type Sequence struct {
	classical *problem.Problem
	options   Options
	search    solve.Options
	// shortest is the distance of the cheapest way to the end.
	shortest   float64
	candidates []candidate
}

// candidate is the best route within some distance.
type candidate struct {
	route    problem.Route
	distance float64
	found    solve.Result
}

// NewSequence prepares C-IPP on p. It passes over options.WithinBudget.
func NewSequence(p *problem.Problem, options Options, search solve.Options) (*Sequence, error) {
	options, err := options.complete(p)
	if err != nil {
		return nil, err
	}
	classical, err := Classical(p, options)
	if err != nil {
		return nil, err
	}
	robot := &p.Robots[0]
	sequence := &Sequence{classical: classical, options: options, search: search}
	sequence.search.Method, sequence.search.Starts = solve.Auto, nil
	if robot.Start != robot.End {
		sequence.shortest = travel.FanFrom(robot.Network, robot.Start).Ways[robot.End].Cost
	}
	return sequence, checkReach(p, sequence.shortest, options.Distance)
}

// Best returns the plan for the whole distance, valued in p.
func (s *Sequence) Best(ctx context.Context, p *problem.Problem) (Result, error) {
	if len(s.candidates) == 0 {
		if err := s.searchNext(ctx, s.search.Deadline); err != nil {
			return Result{}, err
		}
	}
	return s.result(p, 0), nil
}

// WithinBudget returns the first plan, as the distance shrinks, that fits the energy budget and payload of p.
func (s *Sequence) WithinBudget(ctx context.Context, p *problem.Problem) (Result, error) {
	for i := 0; ; i++ {
		if i == len(s.candidates) {
			// How many searches will follow is unknown, so each gets a share of the time that is left.
			const shares = 8
			deadline := s.search.Deadline
			if !deadline.IsZero() {
				deadline = time.Now().Add(time.Until(deadline) / shares)
			}
			if err := s.searchNext(ctx, deadline); err != nil {
				return Result{}, err
			}
		}
		if !overloaded(p, s.candidates[i].route) {
			return s.result(p, i), nil
		}
		if err := ctx.Err(); err != nil {
			return Result{}, err
		}
	}
}

// nextDistance returns the budget for the next search. It is just short of the last route while proofs come,
// so that no plan is passed over, and then shrinks by a tenth.
func (s *Sequence) nextDistance() (distance float64, exists bool) {
	const justShort, shrink, mostShortSteps = 1 - 1e-6, 0.9, 200
	if len(s.candidates) == 0 {
		return s.options.Distance, true
	}
	last := s.candidates[len(s.candidates)-1]
	if last.distance*justShort <= s.shortest {
		return 0, false
	}
	if last.found.Proven && len(s.candidates) < mostShortSteps {
		return last.distance * justShort, true
	}
	return max(last.distance*shrink, s.shortest), true
}

// searchNext adds a candidate.
func (s *Sequence) searchNext(ctx context.Context, deadline time.Time) error {
	distance, exists := s.nextDistance()
	if !exists {
		return fmt.Errorf("%w: with %d samples a site, even its shortest route is over the budget", ErrNoRoute, s.options.Samples)
	}
	robot := s.classical.Robots[0]
	robot.Energy, robot.Distance = distance, distance
	classical, search := s.classical.Alone(robot), s.search
	search.Deadline = deadline
	found, err := solve.Run(ctx, classical, search)
	if _, impossible := errors.AsType[*solve.Infeasible](err); impossible {
		return fmt.Errorf("%w: with %d samples a site, no route keeps to the limits", ErrNoRoute, s.options.Samples)
	} else if err != nil {
		return err
	}
	route := slices.Clone(Tidy(classical, found.Solution[0]))
	if robot.SampleTime == 0 || math.IsInf(robot.Time, 1) {
		sampleEverySite(classical, route)
	}
	distance = classical.Trace(problem.Solution{route}).Final(0).Distance
	for i := range route {
		route[i].Samples *= s.options.Samples / max(1, robot.MaxSamples)
	}
	s.candidates = append(s.candidates, candidate{route, distance, found})
	return nil
}

// sampleEverySite has a route take all the samples that it may at each of its sites, on the last visit.
func sampleEverySite(p *problem.Problem, route problem.Route) {
	sampled := map[int]bool{}
	for i, stop := range slices.Backward(route) {
		route[i].Samples = 0
		if !sampled[stop.Site] {
			route[i].Samples, sampled[stop.Site] = p.MostSamples(0, stop.Site), true
		}
	}
}

func (s *Sequence) result(p *problem.Problem, i int) Result {
	robot := &p.Robots[0]
	// With every sample and all the distance, and no time to spend on samples, C-IPP relaxes the real problem.
	bound := s.candidates[0].found.Bound
	timed := robot.SampleTime > 0 && !math.IsInf(robot.Time, 1)
	if timed || s.options.Samples < robot.MaxSamples || !coversAllPlans(p, s.options.Distance) {
		bound = everySiteBound(p)
	} else if s.candidates[0].found.Proven {
		bound = s.candidates[0].found.Variance
	}
	result := Result{Result: rescore(p, s.candidates[i].route, bound), Distance: s.options.Distance, Complete: true}
	for _, candidate := range s.candidates[:i+1] {
		if !candidate.found.Proven {
			result.Complete, result.Stopped = false, candidate.found.Stopped
		}
	}
	return result
}
