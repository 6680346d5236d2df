package baseline

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/internal/travel"
)

// Greedy goes to the site with the most variance reduction per distance, among those that leave enough
// to reach the end, and repeats. It samples the start first and the end last. It takes cheapest ways
// and passes their sites without sampling, even under strict rules. Of search it heeds only the deadline.
func Greedy(ctx context.Context, p *problem.Problem, options Options, search solve.Options) (Result, error) {
	options, err := options.complete(p)
	if err != nil {
		return Result{}, err
	}
	gains, err := newGains(p)
	if err != nil {
		return Result{}, err
	}
	robot := &p.Robots[0]
	g := &greedy{
		problem: p, robot: robot, options: options, gains: gains, home: travel.FanTo(robot.Network, robot.End),
		route: problem.Route{{Site: robot.Start}}, used: problem.Totals{Load: robot.StartLoad()}, sampled: make([]bool, p.Sites()),
	}
	if err := checkReach(p, g.home.Ways[robot.Start].Cost, options.Distance); err != nil {
		return Result{}, err
	}
	if err := g.begin(); err != nil {
		return Result{}, err
	}
	stopped := solve.Done
	for stopped == solve.Done && g.step() {
		if ctx.Err() != nil {
			stopped = solve.ByInterrupt
		} else if !search.Deadline.IsZero() && time.Now().After(search.Deadline) {
			stopped = solve.ByTime
		}
	}
	route := pass(g.route, g.home.Way(g.here()))
	route[len(route)-1].Samples = g.atEnd
	result := Result{Result: rescore(p, route, everySiteBound(p)), Distance: options.Distance, Complete: stopped == solve.Done}
	result.Stopped = stopped
	return result, nil
}

type greedy struct {
	problem *problem.Problem
	robot   *problem.Robot
	options Options
	gains   []*gains
	home    *travel.Fan
	route   problem.Route
	used    problem.Totals
	sampled []bool
	// atEnd is what it will take at the end, for which it keeps time and room.
	atEnd int
}

func (g *greedy) here() int { return g.route[len(g.route)-1].Site }

func (g *greedy) samples(site int) int { return min(g.options.Samples, g.problem.Room[site]) }

// begin settles the samples at both ends. Free rules let it leave out those that it cannot afford.
func (g *greedy) begin() error {
	start, end := g.robot.Start, g.robot.End
	g.atEnd, g.sampled[end] = g.samples(end), true
	if !g.problem.Strict && !g.canFinish(g.used, start) {
		g.atEnd = 0
	}
	if start != end {
		if used := g.after(g.used, travel.Leg{}, g.samples(start)); g.problem.Strict || g.canFinish(used, start) {
			g.sample(start, used)
		}
	}
	if !g.canFinish(g.used, start) {
		return fmt.Errorf("%w: with %d samples a site, even the shortest route is over a limit", ErrNoRoute, g.options.Samples)
	}
	return nil
}

// step goes to the best site and samples it, or reports that none is left.
func (g *greedy) step() bool {
	out := travel.FanFrom(g.robot.Network, g.here())
	best, bestRate, bestUsed := -1, 0.0, g.used
	for site, leg := range out.Ways {
		samples := g.samples(site)
		if g.sampled[site] || samples == 0 || math.IsInf(leg.Cost+g.home.Ways[site].Cost, 1) {
			continue
		}
		used := g.after(g.used, leg, samples)
		if !g.canFinish(used, site) {
			continue
		}
		gain := 0.0
		for _, field := range g.gains {
			gain += field.of(site, samples)
		}
		if gain > 0 && gain/leg.Cost > bestRate {
			best, bestRate, bestUsed = site, gain/leg.Cost, used
		}
	}
	if best < 0 {
		return false
	}
	g.route = pass(g.route, out.Way(best))
	g.sample(best, bestUsed)
	return true
}

func (g *greedy) sample(site int, used problem.Totals) {
	g.used, g.sampled[site] = used, true
	if samples := g.samples(site); samples > 0 {
		g.route[len(g.route)-1].Samples = samples
		for _, field := range g.gains {
			field.observe(site, samples)
		}
	}
}

// after returns what is used after a way and the samples at its end.
func (g *greedy) after(used problem.Totals, way travel.Leg, samples int) problem.Totals {
	r, count := g.robot, float64(samples)
	used.Energy += way.Cost*(r.Mass+used.Load) + way.Length*r.EnergyPerLength() + count*r.EnergyPerSample()
	used.Distance += way.Cost
	used.Depart += way.Length*r.Pace + count*r.SampleTime
	used.Load += count * r.SampleMass
	return used
}

// canFinish reports whether the end is within the limits that the baseline heeds.
func (g *greedy) canFinish(used problem.Totals, site int) bool {
	used = g.after(used, g.home.Ways[site], g.atEnd)
	if g.options.WithinBudget && (!problem.Within(used.Energy, g.robot.Energy) || !problem.Within(used.Load, g.robot.Payload)) {
		return false
	}
	return problem.Within(used.Distance, g.options.Distance) && problem.Within(used.Depart, g.robot.Time)
}

// pass extends a route through sites, without sampling.
func pass(route problem.Route, sites []int) problem.Route {
	for _, site := range sites {
		route = append(route, problem.Stop{Site: site})
	}
	return route
}
