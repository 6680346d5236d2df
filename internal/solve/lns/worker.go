// Package lns finds good plans fast for robots that carry their own samples, by large neighbourhood search:
// ruin and recreate under simulated annealing. docs/heuristic.md explains how.
package lns

import (
	"context"

	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/lns/frame"
	"github.com/lipp-planner/lipp/internal/solve/ways"
)

// Effort says how long a run goes on.
type Effort = frame.Effort

type usage = frame.Usage

// Search is what the workers on one problem share. It is safe for concurrent use.
type Search struct{ *frame.Search }

// New prepares the search of a problem in which every robot carries its own samples.
// If ctx ends first it hurries, and the search then gives worse plans.
func New(ctx context.Context, p *problem.Problem, ways ways.Set) Search {
	return Search{frame.New(ctx, p, ways, mostInOnePool)}
}

// Worker runs the search on one goroutine. It is a frame.Annealer.
type Worker struct {
	frame.Worker
	params *params
	routes []route
	owner  []int32 // the route that last took in each site

	// What one step works with. changes lists the stops next to which a route has changed.
	// The first holes pairs of them are the legs that the ruin has opened.
	changes    []change
	holes      int
	candidates []candidate
	ratings    []float64      // each candidate's last gain for its cost
	shortlist  []kdtree.Found // the sites that trim looks at
	tails      [2]path
}

type change struct{ route, site int32 }

// Worker returns a worker whose choices follow from seed.
func (s Search) Worker(seed uint64) *Worker {
	w := &Worker{params: paramsFor(s.Search), owner: make([]int32, s.Problem.Sites())}
	w.Init(s.Search, w, &w.params.Params, seed)
	for i := range s.Problem.Robots {
		w.routes = append(w.routes, newRoute(s.Problem, i, w.Ways[i]))
	}
	return w
}

// Len implements frame.Annealer.
func (w *Worker) Len(route int) int { return len(w.routes[route].site) }

// At implements frame.Annealer.
func (w *Worker) At(route, stop int) (site, samples int32) {
	return w.routes[route].site[stop], w.routes[route].count[stop]
}

// Find implements frame.Annealer.
func (w *Worker) Find(site int32) (route, stop int) {
	r, stop := w.stopAt(site)
	return r.index, stop
}

// Fits implements frame.Annealer.
func (w *Worker) Fits(route int) bool { return w.routes[route].feasible() }

// Cut implements frame.Annealer.
func (w *Worker) Cut(route, from, to int) {
	r := &w.routes[route]
	for i := from; i < to; i++ {
		w.Take(r.site[i], -r.count[i])
		w.Want(r.site[i])
	}
	r.cut(from, to)
	w.markLeg(r, from-1)
}

// Add implements frame.Annealer.
func (w *Worker) Add(route, stop int, samples int32) {
	w.routes[route].add(stop, samples)
	w.Take(w.routes[route].site[stop], samples)
}

// Load implements frame.Annealer. A route keeps to one kind of way.
func (w *Worker) Load(p *frame.Plan) (joined bool) {
	joined = true
	for i, visits := range p.Routes {
		r := &w.routes[i]
		r.forget(0, len(r.site))
		r.site, r.count = r.site[:0], r.count[:0]
		for _, v := range visits {
			r.site, r.count = append(r.site, v.Site), append(r.count, v.Samples)
		}
		r.setWay(visits[1].Way)
		w.own(r)
		r.changed, joined = false, joined && r.joined()
	}
	return joined
}

// Save implements frame.Annealer.
func (w *Worker) Save(p *frame.Plan) {
	for i := range w.routes {
		r := &w.routes[i]
		p.Routes[i] = frame.Resize(p.Routes[i], len(r.site))
		for stop, site := range r.site {
			p.Routes[i][stop] = frame.Visit{Site: site, Samples: r.count[stop], Way: r.way}
		}
	}
}

// stopAt returns the route that last took in a site, and its stop there or -1.
func (w *Worker) stopAt(site int32) (*route, int) {
	r := &w.routes[w.owner[site]]
	return r, int(r.at[site])
}

func (w *Worker) anyRoute() *route { return &w.routes[w.Below(len(w.routes))] }

// anyStop returns a random inner stop in focus, or -1.
func (w *Worker) anyStop() (*route, int) {
	route, stop := w.AnyStop(1)
	return &w.routes[route], stop
}

func (w *Worker) insert(r *route, after int, site, count int32) {
	r.insert(after, site, count)
	w.Take(site, count)
	w.owner[site] = int32(r.index)
	w.changes = append(w.changes, change{int32(r.index), site})
}

// markLeg notes that the leg that leaves a stop is new.
func (w *Worker) markLeg(r *route, stop int) {
	w.changes = append(w.changes, change{int32(r.index), r.site[stop]}, change{int32(r.index), r.site[stop+1]})
}

// begin starts a trial.
func (w *Worker) begin() {
	w.Begin()
	w.changes, w.holes = w.changes[:0], 0
}

// finish ends a trial, and keeps its changes or undoes them.
func (w *Worker) finish(keep bool) {
	if keep {
		w.KeepSamples()
	} else {
		w.UndoSamples()
	}
	for i := range w.routes {
		r := &w.routes[i]
		if r.changed && !keep {
			r.restore()
			w.own(r)
		}
		r.changed = false
	}
}

func (w *Worker) own(r *route) {
	if len(w.routes) > 1 {
		for _, site := range r.site {
			w.owner[site] = int32(r.index)
		}
	}
}
