package tidy

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
)

// task is a stop that a route makes on purpose: to start or end, to sample, to hand over or to unload.
// Under strict rules every stop is one. Between tasks the robot follows an oracle's ways.
type task struct {
	problem.Stop
	// load is the mass that comes aboard here, less what is left for teammates.
	load float64
	// id is the task's first place on its route.
	id int
}

// route is one robot's tasks.
type route struct {
	*problem.Robot
	team   *team
	index  int
	tasks  []task
	oracle *travel.Oracle
	// fits says that the tasks keep the robot's limits along the oracle's ways, and energy is what they need.
	fits, handsOver bool
	energy          float64
}

// route returns a robot's present route as tasks, along the first of its kinds of way that fits.
func (t *team) route(robot int) *route {
	p, stops := t.problem, t.solution[robot]
	r := &route{Robot: &p.Robots[robot], team: t, index: robot}
	r.handsOver = slices.ContainsFunc(stops, func(stop problem.Stop) bool { return stop.Transfers != "" })
	r.add(problem.Stop{Site: r.Start})
	for i, stop := range stops {
		switch {
		case p.Strict && i == 0 && r.Start != r.End && !p.Unloads(stop.Site), i == 0 && stop.Transfers != "":
			r.tasks = r.tasks[:0]
			r.add(stop)
		case stop.Samples > 0 || stop.Transfers != "" || i > 0 && (p.Strict || p.Unloads(stop.Site)):
			r.add(stop)
		}
	}
	if last := r.tasks[len(r.tasks)-1]; !p.Strict || last.Site != r.End || len(r.tasks) == 1 || p.Unloads(r.End) && last.Samples > 0 {
		r.add(problem.Stop{Site: r.End})
	}
	if p.Unload == nil && !r.handsOver {
		r.gatherSamples()
	}
	for _, r.oracle = range t.ways[robot] {
		if r.energy, r.fits = r.drive(r.tasks); r.fits {
			break
		}
	}
	return r
}

func (r *route) add(stop problem.Stop) {
	load := float64(stop.Samples) * r.SampleMass
	for transfer := range stop.Transfers.All() {
		mass := float64(transfer.Samples) * r.team.problem.Robots[transfer.Owner].SampleMass
		if !transfer.Collect {
			mass = -mass
		}
		load += mass
	}
	r.tasks = append(r.tasks, task{stop, load, len(r.tasks)})
}

// gatherSamples moves each site's samples to its last visit, which never costs a robot more if it carries them to its end.
func (r *route) gatherSamples() {
	samples, lastVisit, old := map[int]int{}, map[int]int{}, r.tasks
	for i, one := range old {
		if one.Samples > 0 {
			samples[one.Site], lastVisit[one.Site] = samples[one.Site]+one.Samples, i
		}
	}
	r.tasks = nil
	for i, one := range old {
		if one.Samples == 0 {
			r.add(one.Stop)
		} else if lastVisit[one.Site] == i {
			r.add(problem.Stop{Site: one.Site, Samples: samples[one.Site]})
		}
	}
}

// progress is what a robot has used, and has aboard, on leaving a stop.
type progress struct{ energy, distance, time, load float64 }

// travel returns the progress after a leg.
func (r *route) travel(now progress, leg travel.Leg) progress {
	now.energy += leg.Cost*(r.Mass+now.load) + leg.Length*r.EnergyPerLength()
	now.distance += leg.Cost
	now.time += leg.Length * r.Pace
	return now
}

// perform returns the progress after a task, and whether it is within the limits.
func (r *route) perform(now progress, one *task) (progress, bool) {
	now.energy += float64(one.Samples) * r.EnergyPerSample()
	now.time += float64(one.Samples) * r.SampleTime
	if now.load += one.load; r.team.problem.Unloads(one.Site) {
		now.load = 0
	}
	return now, problem.Within(now.energy, r.Energy) && problem.Within(now.distance, r.Distance) &&
		problem.Within(now.time, r.Time) && (r.handsOver || problem.Within(now.load, r.Payload))
}

func (r *route) leg(from, to int) travel.Leg {
	leg := travel.Leg{Cost: r.oracle.Cost(int32(from), int32(to))}
	if r.Pace > 0 {
		leg.Length = r.oracle.Length(int32(from), int32(to))
	}
	return leg
}

// drive returns the energy of doing tasks in order, and whether that is within the limits. Waits are left out.
func (r *route) drive(tasks []task) (energy float64, fits bool) {
	now, fits := r.perform(progress{load: r.StartLoad()}, &tasks[0])
	for i := 1; i < len(tasks) && fits; i++ {
		leg := r.leg(tasks[i-1].Site, tasks[i].Site)
		if math.IsInf(leg.Cost, 1) {
			return 0, false
		}
		now, fits = r.perform(r.travel(now, leg), &tasks[i])
	}
	return now.energy, fits
}

// stops writes tasks out with every site that the robot touches.
func (r *route) stops(tasks []task) problem.Route {
	stops := problem.Route{tasks[0].Stop}
	for _, next := range tasks[1:] {
		stops = extend(stops, r.oracle, next.Stop)
	}
	return stops
}

// extend adds a stop to a route, after the sites on an oracle's way to it or, if oracle is nil, by the single leg.
// A stop at the site where the route already is joins the one there.
func extend(stops problem.Route, oracle *travel.Oracle, next problem.Stop) problem.Route {
	if at := stops[len(stops)-1].Site; oracle != nil {
		for _, site := range oracle.AppendWay(nil, int32(at), int32(next.Site)) {
			stops = append(stops, problem.Stop{Site: int(site)})
		}
	} else if at != next.Site {
		stops = append(stops, problem.Stop{Site: next.Site})
	}
	last := &stops[len(stops)-1]
	last.Samples += next.Samples
	last.Transfers += next.Transfers
	return stops
}
