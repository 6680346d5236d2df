package lns

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
)

// visit is a stop at which a robot does something. Under free rules the sites that it only passes are left to the ways.
type visit struct {
	site, samples int32
	// cost and length are those of the way that leads here.
	cost, length float64
	// linked is 1 + the site from which they were looked up, so that a new visit has none.
	linked int32

	// takes tags a visit at which the robot collects, and gives is the tag of the visit that it leaves samples for;
	// 0 for none. It leaves all that it has but for keeps, which are its own if it has any.
	takes, gives, keeps int32
	// portions lists what it first leaves for other teammates at this stop, if it gives at all.
	portions *portion
}

// portion is so many samples, left for the visit with a tag. Plans share it, so it never changes.
type portion struct {
	tag, samples int32
	next         *portion
}

// path is a robot's visits, and which of its oracles gives the ways between them.
// It begins at the robot's start and ends at its end, so it has two visits even if the robot never leaves.
type path struct {
	visits []visit
	way    int
}

// copyFrom makes a path equal to another, given that their first so many visits are.
func (p *path) copyFrom(other *path, same int) {
	p.visits, p.way = append(p.visits[:same], other.visits[same:]...), other.way
}

func (p *path) setWay(way int) {
	p.way = way
	for i := range p.visits {
		p.visits[i].linked = 0
	}
}

// plan is a solution as the search keeps it.
type plan struct {
	routes    []path
	reduction float64 // -Inf for no plan
}

// exists reports whether p holds a plan.
func (p *plan) exists() bool { return len(p.routes) > 0 && !math.IsInf(p.reduction, -1) }

func (p *plan) stops() (stops int) {
	for _, route := range p.routes {
		stops += len(route.visits)
	}
	return stops
}

// clone returns a copy that shares nothing with p.
func (p *plan) clone() plan {
	clone := plan{reduction: p.reduction}
	for _, route := range p.routes {
		clone.routes = append(clone.routes, path{slices.Clone(route.visits), route.way})
	}
	return clone
}

// barePlan returns the plan that only takes each robot to its end, and reports whether the sites have room for it.
func (w *Worker) barePlan() (bare plan, allowed bool) {
	w.count(&bare)
	for _, r := range w.routes {
		visits := []visit{{site: int32(r.Start)}, {site: int32(r.End)}}
		for i := range visits {
			if v := &visits[i]; i == 1 || r.Start != r.End {
				if v.samples = w.least(r, v.site); v.samples > w.roomAt(v.site) {
					return bare, false
				}
				w.book(v.site, v.samples)
			}
		}
		bare.routes = append(bare.routes, path{visits: visits})
	}
	return bare, true
}

// solution writes a plan out with every site that it touches.
func (w *Worker) solution(p *plan) problem.Solution {
	solution := make(problem.Solution, len(p.routes))
	tags := make([][]visit, len(p.routes)) // the visit at each stop, if any
	for robot, path := range p.routes {
		visits := path.visits
		route, at := problem.Route{{Site: int(visits[0].site), Samples: int(visits[0].samples)}}, []visit{visits[0]}
		for i, v := range visits[1:] {
			w.way = w.ways[robot][path.way].AppendWay(w.way[:0], visits[i].site, v.site)
			for _, site := range w.way {
				route, at = append(route, problem.Stop{Site: int(site)}), append(at, visit{})
			}
			route[len(route)-1].Samples += int(v.samples)
			at[len(at)-1] = v
		}
		solution[robot], tags[robot] = route, at
	}
	if w.problem.HandOvers {
		writeTransfers(w.problem, solution, tags)
	}
	return solution
}

// simplest writes a plan out, less the hand-overs that it can do without. With budget to spare, annealing keeps them.
func (w *Worker) simplest(p *plan) problem.Solution {
	simpler := p.clone()
	for _, route := range simpler.routes {
		visits := route.visits
		for i, v := range slices.Backward(visits) {
			if visits[i].gives, visits[i].portions = 0, nil; v.gives != 0 && !w.problem.Trace(w.solution(&simpler)).Valid() {
				visits[i] = v
			}
		}
	}
	return w.solution(&simpler)
}

// planOf turns a valid solution into a plan. If robots carry their samples to the end, those of a site all move to its
// last visit, which never costs more.
func (w *Worker) planOf(solution problem.Solution) plan {
	p, plan, stops := w.problem, plan{}, make([][]visit, len(solution))
	for robot, route := range solution {
		earlier := map[int]*visit{}
		stops[robot] = make([]visit, len(route))
		for i, stop := range route {
			v := &stops[robot][i]
			if *v = (visit{site: int32(stop.Site), samples: int32(stop.Samples)}); earlier[stop.Site] != nil && w.carrying {
				v.samples, earlier[stop.Site].samples = v.samples+earlier[stop.Site].samples, 0
			}
			earlier[stop.Site] = v
		}
	}
	readTransfers(p, solution, stops)
	for _, all := range stops {
		var visits []visit
		if len(all) == 1 || !p.Strict && w.carrying && all[0].samples > 0 {
			visits = []visit{{site: all[0].site}}
		}
		for i, v := range all {
			if i == 0 || i == len(all)-1 || p.Strict || v != (visit{site: v.site}) || w.unloads(v.site) {
				visits = append(visits, v)
			}
		}
		plan.routes = append(plan.routes, path{visits: visits})
	}
	return plan
}
