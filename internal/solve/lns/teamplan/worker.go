// Package teamplan finds good plans for robots that unload on the way or hand samples over, by ruin and recreate
// under simulated annealing. docs/teams.md explains how.
package teamplan

import (
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/lns/frame"
	"github.com/lipp-planner/lipp/internal/solve/ways"
)

type usage = frame.Usage

// Search is what the workers on one problem share. It is safe for concurrent use.
type Search struct{ *frame.Search }

// New prepares the search of any problem. If ctx ends first it hurries, and the search then gives worse plans.
func New(ctx context.Context, p *problem.Problem, ways ways.Set) Search {
	return Search{frame.New(ctx, p, ways, settings.MostInOnePool)}
}

// Worker runs the search on one goroutine. It is a frame.Annealer.
type Worker struct {
	frame.Worker
	routes []route
	// depots lists the unloading sites in reach.
	depots []int32
	// timed says that some robot's time matters.
	timed bool
	// pickups is indexed by tag, and order lists what drive did in turn.
	pickups []pickup
	order   []stretch
	// credit is the share of its price that budget to spare counts for.
	credit float64

	// For each wanted site: a guess at its ratio of gain to price, and a random factor on that.
	ratings, biases []float64
	// blink is the chance of overlooking a place.
	blink float64
	moved []visit
}

// Worker returns a worker whose choices follow from seed.
func (s Search) Worker(seed uint64) *Worker {
	p, w := s.Problem, &Worker{credit: settings.credit}
	w.Init(s.Search, w, &settings.Params, seed)
	w.depots = slices.DeleteFunc(slices.Clone(s.Useful), func(site int32) bool { return !w.unloads(site) })
	for i := range p.Robots {
		robot := &p.Robots[i]
		w.routes = append(w.routes, route{Robot: robot, index: i, oracles: w.Ways[i], own: make([]int32, p.Sites()), limit: frame.Limits(robot)})
		w.timed = w.timed || !math.IsInf(robot.Time, 1) || robot.IdlePower > 0
	}
	return w
}

// Len implements frame.Annealer.
func (w *Worker) Len(route int) int { return len(w.routes[route].visits) }

// At implements frame.Annealer.
func (w *Worker) At(route, stop int) (site, samples int32) {
	v := &w.routes[route].visits[stop]
	return v.Site, v.Samples
}

// Find implements frame.Annealer.
func (w *Worker) Find(site int32) (route, stop int) {
	for k := 0; k < len(w.routes) && w.Counts[site] > 0; k++ {
		if r := &w.routes[k]; r.own[site] > 0 {
			return k, slices.IndexFunc(r.visits, func(v visit) bool { return v.Site == site && v.Samples > 0 })
		}
	}
	return 0, -1
}

// Fits implements frame.Annealer.
func (w *Worker) Fits(route int) bool { return w.routes[route].used.Within(w.routes[route].limit) }

// Cut implements frame.Annealer. Most times, unloading and hand-overs stay.
func (w *Worker) Cut(route, from, to int) {
	r, all := &w.routes[route], w.Chance(settings.cutDrops)
	for i := to - 1; i >= from; i-- {
		v := &r.visits[i]
		if w.Want(v.Site); w.removable(r, i) && (all || w.plain(v)) {
			w.remove(r, i)
		} else if w.Changeable(v.Site) {
			w.take(r, i, min(0, w.least(r, i)-v.Samples))
		}
	}
}

// Add implements frame.Annealer.
func (w *Worker) Add(route, stop int, samples int32) { w.take(&w.routes[route], stop, samples) }

// Load implements frame.Annealer.
func (w *Worker) Load(p *frame.Plan) bool {
	for i, visits := range p.Routes {
		r := &w.routes[i]
		r.visits = r.visits[:0]
		clear(r.own)
		for _, v := range visits {
			r.visits = append(r.visits, visit{Visit: v, from: unknown})
		}
		r.count(1)
		r.touch()
	}
	joined := w.settle()
	w.finish(true)
	return joined
}

// Save implements frame.Annealer.
func (w *Worker) Save(p *frame.Plan) {
	for i := range w.routes {
		p.Routes[i] = p.Routes[i][:0]
		for _, v := range w.routes[i].visits {
			p.Routes[i] = append(p.Routes[i], v.Visit)
		}
	}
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
		if r.changed && keep {
			r.kept = append(r.kept[:0], r.visits...)
		} else if r.changed {
			r.count(-1)
			r.visits, r.stale = append(r.visits[:0], r.kept...), true
			r.count(1)
		}
		r.changed = false
	}
}

func (w *Worker) anyRoute() *route { return &w.routes[w.Below(len(w.routes))] }

// anyVisit picks a visit, in focus if it can. Long routes are picked more often.
func (w *Worker) anyVisit() (*route, int) {
	route, i := w.AnyStop(0)
	return &w.routes[route], i
}

func (w *Worker) unloads(site int32) bool { return w.Problem.Unloads(int(site)) }

// least returns the fewest samples that the rules allow at a visit.
func (w *Worker) least(r *route, i int) int32 {
	if i == 0 && r.Start == r.End {
		return 0
	}
	return w.Least(r.index, r.visits[i].Site)
}

// roomFor returns how many more samples a robot may take at a site.
func (w *Worker) roomFor(r *route, site int32) int32 { return w.RoomFor(r.index, site, r.own[site]) }
