package miqp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/internal/solve/tidy"
)

// tolerance is the share of the variance by which a solver's bound and the rescored plan may differ in a proof.
const tolerance = 1e-6

// leastTrustedNoise is the noise, as a share of the kernel's variance, below which a solver's bound is not passed on.
// Amax grows as the noise falls, until it magnifies the solver's tolerances past any use.
const leastTrustedNoise = 1e-6

// Solve runs the first solver on the PATH, and returns its plan, rescored and valid.
// Of options it heeds Deadline, Gap, Seed and Threads.
func Solve(ctx context.Context, p *problem.Problem, options solve.Options) (solve.Result, error) {
	model, err := Build(p, Options{})
	if err != nil {
		return solve.Result{}, err
	}
	return model.Solve(ctx, options)
}

// Solve is the function [Solve] for a model of any form. It changes the model.
func (m *Model) Solve(ctx context.Context, options solve.Options) (solve.Result, error) {
	solver, err := findSolver()
	if err != nil {
		return solve.Result{}, err
	}
	// A solver's tolerance on the objective is absolute, so the prior is brought to a fixed size.
	const scaledPrior, mostTries = 100, 8
	scale := 1.0
	if prior := m.problem.Objective.Prior(); prior > 0 {
		scale = scaledPrior / prior
	}
	m.scaleObjective(scale)
	for try := 1; ; try++ {
		answer, err := solver.run(ctx, m.program, options)
		switch {
		case err != nil:
			return solve.Result{}, err
		case answer.infeasible:
			return solve.Result{}, &solve.Infeasible{Reason: solver.name + " finds no route to the end within the limits"}
		case answer.values == nil:
			return solve.Result{}, fmt.Errorf("%s: %w", solver.name, solve.ErrNoPlan)
		}
		route, chosen, err := m.read(answer.values)
		if err != nil {
			return solve.Result{}, fmt.Errorf("%s: %w", solver.name, err)
		}
		evaluation := m.problem.Evaluate(problem.Solution{route})
		if evaluation.Valid() {
			route = tidy.Solution(m.problem, problem.Solution{route}, tidy.Options{Exact: answer.stopped == solve.ByProof})[0]
			return m.claim(route, evaluation.Variance, answer.bound/scale, answer.stopped), nil
		}
		if try == mostTries || ctx.Err() != nil || !options.Deadline.IsZero() && time.Now().After(options.Deadline) {
			return solve.Result{}, fmt.Errorf("%w: that of %s breaks a limit: %s", solve.ErrNoPlan, solver.name, evaluation.Breaches[0].Message)
		}
		// The solver's tolerances let a plan through that is just over a limit. Rule it out, and ask again.
		m.require(name("exclude", strconv.Itoa(try)), atMost, float64(len(chosen)-1), sum(1, chosen)...)
	}
}

func (p *program) scaleObjective(scale float64) {
	for i := range p.linear {
		p.linear[i].coefficient *= scale
	}
	for i := range p.quadratic {
		p.quadratic[i].coefficient *= scale
	}
}

// claim says no more than the solver's bound supports once the plan is rescored.
func (m *Model) claim(route problem.Route, variance, bound float64, stopped solve.Reason) solve.Result {
	untrusted := slices.ContainsFunc(m.problem.Objective, func(field objective.Field) bool {
		return field.ErrorVariance(1) < leastTrustedNoise*field.Structure().Kernel.Variance
	})
	// A bound above a plan in hand shows that the solver's arithmetic failed.
	if !(bound > 0) || bound > variance*(1+tolerance) || untrusted {
		bound = 0
	}
	result := solve.Result{Solution: problem.Solution{route}, Variance: variance, Bound: min(bound, variance), Stopped: stopped}
	if stopped == solve.ByProof {
		if result.Proven = bound >= variance*(1-tolerance); !result.Proven {
			result.Stopped = solve.Done
		}
	}
	return result
}

// read returns the route in a solver's values, and the binary variables that choose it.
func (m *Model) read(values map[string]float64) (route problem.Route, chosen []int, err error) {
	set := func(variable int) bool { return math.Round(values[m.variables[variable].name]) == 1 }
	next := map[*vertex]*edge{}
	for _, e := range m.edges {
		if set(e.taken) {
			next[e.from] = e
		}
	}
	route = problem.Route{{Site: m.start().site}}
	for v := m.start(); ; {
		for level, z := range v.levels {
			if set(z) {
				route[len(route)-1].Samples, chosen = level+1, append(chosen, z)
			}
		}
		if v == m.end() {
			return route, chosen, nil
		}
		e := next[v]
		if e == nil {
			return nil, nil, errors.New("its solution holds no route from the start to the end")
		}
		delete(next, v)
		for _, site := range m.ways.AppendWay(nil, v.site, e.to.site) {
			route = append(route, problem.Stop{Site: site})
		}
		v, chosen = e.to, append(chosen, e.taken)
	}
}
