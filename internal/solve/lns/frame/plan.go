package frame

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
)

// Visit is a stop at which a robot does something. Under free rules the sites that it only passes are left to the ways.
type Visit struct {
	Site, Samples int32
	// Takes tags a visit at which the robot collects, and Gives is the tag of the visit that it leaves samples for;
	// 0 for none. It leaves all that it has, but for Keeps of its own.
	Takes, Gives, Keeps int32
	// Shares lists what it first leaves for other teammates at this stop, if it Gives at all.
	Shares *Share
	// Way says which of the robot's oracles gives the way that leads here.
	Way int8
}

// Share is so many of a robot's own samples, left for the visit with a tag. Plans share it, so it never changes.
type Share struct {
	Tag, Samples int32
	Next         *Share
}

// Plan is a solution as the annealers keep it: each robot's visits, from its start to its end.
type Plan struct {
	Routes    [][]Visit
	Reduction float64 // -Inf for no plan
}

// Exists reports whether p holds a plan.
func (p *Plan) Exists() bool { return len(p.Routes) > 0 && !math.IsInf(p.Reduction, -1) }

func (p *Plan) stops() (stops int) {
	for _, visits := range p.Routes {
		stops += len(visits)
	}
	return stops
}

// Clone returns a copy that shares nothing with p.
func (p *Plan) Clone() Plan {
	clone := Plan{Reduction: p.Reduction}
	for _, visits := range p.Routes {
		clone.Routes = append(clone.Routes, slices.Clone(visits))
	}
	return clone
}

// Resize returns a slice of the given length, in the memory of s if that is large enough.
func Resize[T any](s []T, length int) []T { return slices.Grow(s[:0], length)[:length] }

// barePlan returns the plan that only takes each robot to its end, and reports whether the sites have room for it.
func (w *Worker) barePlan() (bare Plan, allowed bool) {
	w.count(&bare)
	for route, robot := range w.Problem.Robots {
		visits := []Visit{{Site: int32(robot.Start)}, {Site: int32(robot.End)}}
		for i := range visits {
			if v := &visits[i]; i == 1 || robot.Start != robot.End {
				if v.Samples = w.Least(route, v.Site); v.Samples > w.RoomFor(route, v.Site, 0) {
					return bare, false
				}
				w.book(v.Site, v.Samples)
			}
		}
		bare.Routes = append(bare.Routes, visits)
	}
	return bare, true
}

// Solution writes a plan out with every site that it touches.
func (w *Worker) Solution(p *Plan) problem.Solution {
	solution := make(problem.Solution, len(p.Routes))
	tags := make([][]Visit, len(p.Routes)) // the visit at each stop, if any
	for robot, visits := range p.Routes {
		route, at := problem.Route{{Site: int(visits[0].Site), Samples: int(visits[0].Samples)}}, []Visit{visits[0]}
		for i, v := range visits[1:] {
			w.way = w.Ways[robot][v.Way].AppendWay(w.way[:0], visits[i].Site, v.Site)
			for _, site := range w.way {
				route, at = append(route, problem.Stop{Site: int(site)}), append(at, Visit{})
			}
			route[len(route)-1].Samples += int(v.Samples)
			at[len(at)-1] = v
		}
		solution[robot], tags[robot] = route, at
	}
	if w.Problem.HandOvers {
		writeTransfers(w.Problem, solution, tags)
	}
	return solution
}

// simplest writes a plan out, less the hand-overs that it can do without. With budget to spare, annealing keeps them.
func (w *Worker) simplest(p *Plan) problem.Solution {
	simpler := p.Clone()
	for _, visits := range simpler.Routes {
		for i, v := range slices.Backward(visits) {
			if visits[i].Gives, visits[i].Shares = 0, nil; v.Gives != 0 && !w.Problem.Trace(w.Solution(&simpler)).Valid() {
				visits[i] = v
			}
		}
	}
	return w.Solution(&simpler)
}

// planOf turns a valid solution into a plan. If robots carry their samples to the end, those of a site all move to its
// last visit, which never costs more.
func (w *Worker) planOf(solution problem.Solution) Plan {
	p, plan := w.Problem, Plan{Routes: make([][]Visit, len(solution))}
	for robot, route := range solution {
		earlier := map[int]*Visit{}
		plan.Routes[robot] = make([]Visit, len(route))
		for i, stop := range route {
			v := &plan.Routes[robot][i]
			if *v = (Visit{Site: int32(stop.Site), Samples: int32(stop.Samples)}); earlier[stop.Site] != nil && p.Carrying() {
				v.Samples, earlier[stop.Site].Samples = v.Samples+earlier[stop.Site].Samples, 0
			}
			earlier[stop.Site] = v
		}
	}
	readTransfers(p, solution, &plan)
	for robot, all := range plan.Routes {
		var visits []Visit
		if len(all) == 1 || !p.Strict && p.Carrying() && all[0].Samples > 0 {
			visits = []Visit{{Site: all[0].Site}}
		}
		for i, v := range all {
			if i == 0 || i == len(all)-1 || p.Strict || v != (Visit{Site: v.Site}) || p.Unloads(int(v.Site)) {
				visits = append(visits, v)
			}
		}
		plan.Routes[robot] = visits
	}
	return plan
}
