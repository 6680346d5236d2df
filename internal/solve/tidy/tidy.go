// Package tidy lowers the energy of a solution without changing how many samples it takes at any site.
//
// The searches minimise variance, and leave a route in any order that fits. This package then finds the order of
// least energy: exactly on a short route, and by local search on a long one.
package tidy

import (
	"context"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/ways"
)

// Options steer Solution. The zero value serves.
type Options struct {
	// Exact spends up to about a second a route on the exact order of routes that are not short.
	Exact bool
	// Ways saves preparing the problem's ways again; it may be nil.
	Ways ways.Set
}

const (
	// A route of up to shortRoute tasks always gets the exact order. With Options.Exact, so does one of up to
	// about easyRoute, and so may one of up to longRoute.
	shortRoute, easyRoute, longRoute = 12, 22, 48
	// clearlyLess is the share of an energy that another must go below, so that rounding changes nothing.
	clearlyLess = 1 - 1e-11
)

// Solution returns a valid solution with the same samples at each site and no more energy in total.
// One that breaks a rule comes back as it is. The work is bounded, and the result is repeatable.
func Solution(p *problem.Problem, solution problem.Solution, options Options) problem.Solution {
	if solution == nil || !p.Trace(solution).Valid() {
		return solution
	}
	if options.Ways == nil {
		options.Ways = ways.New(context.Background(), p)
	}
	// The counts stay as they are, so the limits on them need no more checks.
	t := &team{problem: p.RoutesOnly(), ways: options.Ways.Fork(), solution: slices.Clone(solution)}
	t.energy, _ = t.rate(t.solution)
	t.reorder(options.Exact)
	if t.regroup() {
		t.reorder(options.Exact)
	}
	return t.solution
}

// team holds the best solution so far.
type team struct {
	problem  *problem.Problem
	ways     ways.Set
	solution problem.Solution
	energy   float64
}

// rate returns the evaluator's word on a solution.
func (t *team) rate(solution problem.Solution) (energy float64, valid bool) {
	evaluation := t.problem.Trace(solution)
	for robot := range solution {
		energy += evaluation.Final(robot).Energy
	}
	return energy, evaluation.Valid()
}

// offer puts new routes, by robot, into the solution if it is then valid and needs less energy.
func (t *team) offer(routes map[int]problem.Route) bool {
	solution := slices.Clone(t.solution)
	for robot, route := range routes {
		solution[robot] = route
	}
	energy, valid := t.rate(solution)
	if !valid || energy >= t.energy*clearlyLess {
		return false
	}
	t.solution, t.energy = solution, energy
	return true
}

// reorder puts each route in its best order.
func (t *team) reorder(exact bool) {
	for robot := range t.solution {
		if r := t.route(robot); r.fits {
			r.improve(exact)
			t.offer(map[int]problem.Route{robot: r.stops(r.tasks)})
		}
		// The exact search takes no account of waits.
		if r := t.route(robot); !r.handsOver && (len(r.tasks)-2 <= shortRoute || exact && len(r.tasks)-2 <= longRoute) {
			if best := r.bestOrder(t.problem.Trace(t.solution).Final(robot).Energy); best != nil {
				t.offer(map[int]problem.Route{robot: best})
			}
		}
	}
}
