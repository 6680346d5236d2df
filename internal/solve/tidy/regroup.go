package tidy

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
)

// regroup makes up to mostRounds, and another only while rounds × tasks² is below regroupingWork.
const mostRounds, regroupingWork = 8, 2_000_000

// regroup passes samples from robot to robot wherever that saves energy in total, and reports whether it did.
// With energy to spare, a search spreads its samples over more robots or trips than they need.
func (t *team) regroup() (improved bool) {
	if len(t.solution) == 1 || t.problem.Strict {
		return false
	}
	routes, tasks := []*route{}, 0
	for robot := range t.solution {
		if r := t.route(robot); r.fits && !r.handsOver {
			routes, tasks = append(routes, r), tasks+len(r.tasks)
		}
	}
	for round, again := 0, true; again && round < mostRounds && round*tasks*tasks < regroupingWork; round++ {
		again = false
		for _, giver := range routes {
			for _, taker := range slices.Backward(routes) {
				again = taker != giver && giver.passTasks(taker) || again
			}
		}
	}
	changed := map[int]problem.Route{}
	for _, r := range routes {
		changed[r.index] = r.stops(r.tasks)
	}
	return t.offer(changed)
}

// passTasks passes a teammate all of the route's tasks, or else single ones, and reports whether any saved energy.
func (r *route) passTasks(taker *route) (improved bool) {
	if r.pass(1, len(r.tasks)-1, taker) {
		return true
	}
	for i := len(r.tasks) - 2; i > 0; i-- {
		improved = r.pass(i, i+1, taker) || improved
	}
	return improved
}

// pass moves the tasks from one up to another into a teammate's route, each where its detour is least,
// if that saves energy.
func (r *route) pass(from, to int, taker *route) bool {
	p, longer := r.team.problem, taker.tasks
	for _, one := range r.tasks[from:to] {
		if one.Samples == 0 {
			continue
		}
		at, detour, samples := taker.cheapestLeg(longer, one.Site)
		if samples+one.Samples > p.MostSamples(taker.index, one.Site) || math.IsInf(detour, 1) {
			return false
		}
		if to-from == 1 && detour*taker.Mass > r.mostSaved(from) {
			return false
		}
		one.load = float64(one.Samples) * taker.SampleMass
		longer = slices.Concat(longer[:at], []task{one}, longer[at:])
	}
	shorter := slices.Concat(r.tasks[:from], r.tasks[to:])
	less, fits := r.drive(shorter)
	more, fitsToo := taker.drive(longer)
	if !fits || !fitsToo || less+more >= (r.energy+taker.energy)*clearlyLess {
		return false
	}
	r.tasks, r.energy, taker.tasks, taker.energy = shorter, less, longer, more
	return true
}

// cheapestLeg returns the place among tasks where a site adds least, what it adds, and their samples at that site.
func (r *route) cheapestLeg(tasks []task, site int) (at int, least float64, samples int) {
	least = math.Inf(1)
	for i := 1; i < len(tasks); i++ {
		a, b, v := int32(tasks[i-1].Site), int32(tasks[i].Site), int32(site)
		if b == v {
			samples += tasks[i].Samples
		}
		leg := r.oracle.Cost(a, b)
		if r.oracle.AtLeast(a, v)+r.oracle.AtLeast(v, b)-leg > least {
			continue
		}
		// Of equal places the last is best, since the samples are then carried least.
		if detour := r.oracle.Cost(a, v) + r.oracle.Cost(v, b) - leg; detour <= least {
			at, least = i, detour
		}
	}
	return at, least, samples
}

// mostSaved returns, in O(1), an energy that leaving out a task cannot save more than.
func (r *route) mostSaved(i int) float64 {
	one := &r.tasks[i]
	in, out := r.leg(r.tasks[i-1].Site, one.Site), r.leg(one.Site, r.tasks[i+1].Site)
	heaviest := r.Mass + r.StartLoad() + float64(len(r.tasks)*r.MaxSamples)*r.SampleMass
	return (in.Cost+out.Cost)*heaviest + (in.Length+out.Length)*r.EnergyPerLength() +
		one.load*r.energy/r.Mass + float64(one.Samples)*r.EnergyPerSample()
}
