package testkit

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
)

// walk is a route so far, with what it has used.
type walk struct {
	route                        problem.Route
	energy, distance, time, load float64
}

// situation is all that a walk's future depends on, beside what it has used.
type situation struct {
	site    int
	counts  uint64 // four bits a site
	visited uint16 // under strict rules only
}

// Exhaustive returns the best solution of a one-robot problem of up to 16 sites and its variance, or nil and +Inf.
// It tries every walk edge by edge, and relies on no shortest path, bound or order of sampling.
// A walk is dropped only when it is over a limit, or when another in the same situation has used no more of anything.
func Exhaustive(p *problem.Problem) (problem.Solution, float64) {
	var best problem.Solution
	least := math.Inf(1)
	for _, route := range Routes(p, 0) {
		solution := problem.Solution{route}
		counts := solution.Counts(p.Sites())
		if !Allowed(p, counts) {
			continue
		}
		if variance := p.Objective.Posterior(counts); variance < least {
			best, least = solution, variance
		}
	}
	return best, least
}

// Allowed reports whether the team's counts keep max_samples, must_sample and min_spacing. It shares no code with the evaluator.
func Allowed(p *problem.Problem, counts []int) bool {
	total := 0
	for site, count := range counts {
		if total += count; count == 0 && p.Required != nil && p.Required[site] {
			return false
		}
		for other, earlier := range counts[:site] {
			if count > 0 && earlier > 0 && p.Places[site].Distance(p.Places[other])*(1+problem.Slack) < p.MinSpacing {
				return false
			}
		}
	}
	return p.MaxSamples == nil || total <= *p.MaxSamples
}

// Routes returns the route of least energy for each set of sample counts that the robot can collect and carry to its end.
// It leaves the limits on all samples together to [Allowed].
func Routes(p *problem.Problem, robot int) []problem.Route {
	w := walker{problem: p.Alone(p.Robots[robot]), robot: &p.Robots[robot], seen: map[situation][]walk{}, finished: map[uint64]int{}}
	start := walk{load: w.robot.StartLoad()}
	w.arrive(start, situation{site: w.robot.Start})
	if p.Strict && w.robot.Start == w.robot.End {
		start.route = problem.Route{{Site: w.robot.Start}}
		w.leave(start, situation{site: w.robot.Start})
	}
	for ; len(w.queue) > 0; w.queue = w.queue[1:] {
		w.leave(w.queue[0].walk, w.queue[0].situation)
	}
	return w.routes
}

type queued struct {
	walk      walk
	situation situation
}

type walker struct {
	problem  *problem.Problem
	robot    *problem.Robot
	seen     map[situation][]walk
	queue    []queued
	finished map[uint64]int // index into routes and energies
	energies []float64
	routes   []problem.Route
}

func (w *walker) leave(from walk, at situation) {
	travel.EachArc(w.robot.Network, at.site, func(arc travel.Arc) {
		if at.visited&(1<<arc.To) != 0 {
			return
		}
		next := from
		next.energy += arc.Cost*(w.robot.Mass+from.load) + arc.Length*w.robot.Pace*w.robot.IdlePower
		next.distance += arc.Cost
		next.time += arc.Length * w.robot.Pace
		w.arrive(next, situation{arc.To, at.counts, at.visited})
	})
}

func (w *walker) arrive(before walk, at situation) {
	p, r := w.problem, w.robot
	if p.Strict {
		at.visited |= 1 << at.site
	}
	taken := int(at.counts >> (4 * at.site) & 15)
	for samples := p.LeastSamplesOf(0, at.site); taken+samples <= p.MostSamples(0, at.site); samples++ {
		next, now := before, at
		next.load += float64(samples) * r.SampleMass
		next.energy += float64(samples) * (r.SampleEnergy + r.SampleTime*r.IdlePower)
		next.time += float64(samples) * r.SampleTime
		now.counts += uint64(samples) << (4 * at.site)
		if !problem.Within(next.energy, r.Energy) || !problem.Within(next.distance, r.Distance) ||
			!problem.Within(next.time, r.Time) || !problem.Within(next.load, r.Payload) {
			return
		}
		if slices.ContainsFunc(w.seen[now], func(other walk) bool {
			return other.energy <= next.energy && other.distance <= next.distance && other.time <= next.time
		}) {
			continue
		}
		next.route = append(slices.Clip(before.route), problem.Stop{Site: at.site, Samples: samples})
		w.seen[now] = append(w.seen[now], next)
		w.queue = append(w.queue, queued{next, now})
		switch i, known := w.finished[now.counts]; {
		case at.site != r.End:
		case !known:
			w.finished[now.counts] = len(w.routes)
			w.routes, w.energies = append(w.routes, next.route), append(w.energies, next.energy)
		case next.energy < w.energies[i]:
			w.routes[i], w.energies[i] = next.route, next.energy
		}
	}
}
