package lns

import (
	"math"
	"time"

	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/solve/lns/gain"
)

// Worker runs the search on one goroutine.
type Worker struct {
	search *Search
	random random
	clock  clock
	// firstPlanGrace is how long the making of a first plan may go on when the run should end.
	firstPlanGrace time.Duration
	// lifetime counts the steps of earlier runs.
	lifetime int64

	routes  []route
	tracker gain.Tracker
	// offset is the reduction that the tracker does not see, as it comes from samples far outside the focus.
	offset float64
	room   []int32 // the samples that the team may still take at each site
	owner  []int32 // the route that last took in each site
	focus  focus
	// value is what annealing compares: the reduction, and some credit for budget to spare.
	value float64
	// worth is what a stop typically adds to the reduction.
	worth float64
	// donors are other good plans, from which steps may copy.
	donors []plan

	// best is the best plan of the present annealing, and record the best of the run.
	best, record plan
	publisher

	// What one step works with.
	taken      []change // samples on trial, to undo in room
	wanted     []int32  // the sites to try to add
	wantedIn   []uint32 // the step in which each site was last wanted
	stamp      uint32
	seams      []seam
	candidates []candidate
	ratings    []float64 // each candidate's last gain for its cost
	banned     int32     // a site that may not come back, or -1
	favoured   int32     // a site that may not be trimmed, or -1
	// floor is the least rating that fill takes, and noise the most by which a rating is marked down at random.
	floor, noise float64
	shortlist    []kdtree.Found // the sites that trim looks at
	found        []kdtree.Found
	tails        [2]path
	bridging
}

type change struct{ site, samples int32 }

// seam is a stop next to which a route has changed.
type seam struct{ route, site int32 }

// plan is a path for each robot.
type plan struct {
	paths     []path
	reduction float64 // -Inf for no plan
}

func (p *plan) exists() bool { return len(p.paths) > 0 && !math.IsInf(p.reduction, -1) }

func (p *plan) stops() (stops int) {
	for i := range p.paths {
		stops += len(p.paths[i].site)
	}
	return stops
}

func (p *plan) copyFrom(other *plan) {
	if p.paths == nil {
		p.paths = make([]path, len(other.paths))
	}
	for i := range other.paths {
		p.paths[i].copyFrom(&other.paths[i])
	}
	p.reduction = other.reduction
}

// Worker returns a worker whose choices follow from seed.
func (s *Search) Worker(seed uint64) *Worker {
	p := s.problem
	n := p.Sites()
	w := &Worker{search: s, random: random(seed * 0x9e3779b97f4a7c15), routes: make([]route, len(p.Robots))}
	w.room, w.owner, w.wantedIn = make([]int32, n), make([]int32, n), make([]uint32, n)
	w.focus.open, w.focus.near = make([]bool, n), make([][]int32, n)
	w.wanted, w.seams = make([]int32, 0, fewSites), make([]seam, 0, fewSites)
	w.candidates, w.taken = make([]candidate, 0, min(n, 2*fewSites)), make([]change, 0, fewSites)
	w.ratings = make([]float64, 0, cap(w.candidates))
	for i := range w.routes {
		w.routes[i] = newRoute(s, i)
	}
	w.best = plan{make([]path, len(p.Robots)), math.Inf(-1)}
	w.firstPlanGrace = 10 * time.Millisecond
	w.record.reduction, w.perOfferCost = math.Inf(-1), nanosecondsPerStep
	return w
}

func (w *Worker) reduction() float64 { return w.offset + w.tracker.Reduction() }

// least returns the fewest samples at a stop that may take any.
func (w *Worker) least(site int32) int32 { return int32(w.search.problem.LeastSamples(int(site))) }

// roomFor returns how many more samples a robot that has so many from a site may take there.
func (w *Worker) roomFor(r *route, site, has int32) int32 {
	return min(w.room[site], int32(r.MaxSamples)-has)
}

func (w *Worker) take(site, samples int32) {
	w.tracker.Add(site, samples)
	w.room[site] -= samples
	w.taken = append(w.taken, change{site, samples})
}

func (w *Worker) insert(r *route, after int, site, count int32) {
	r.insert(after, site, count)
	w.take(site, count)
	w.owner[site] = r.index
	w.seams = append(w.seams, seam{r.index, site})
}

func (w *Worker) add(r *route, stop int, samples int32) {
	r.add(stop, samples)
	w.take(r.site[stop], samples)
}

// cut takes out the stops from one up to another, and wants their sites back.
func (w *Worker) cut(r *route, from, to int) {
	for i := from; i < to; i++ {
		w.take(r.site[i], -r.count[i])
		w.want(r.site[i])
	}
	r.cut(from, to)
	w.markLeg(r, from-1)
}

// markLeg notes that the leg that leaves a stop is new.
func (w *Worker) markLeg(r *route, stop int) {
	w.seams = append(w.seams, seam{r.index, r.site[stop]}, seam{r.index, r.site[stop+1]})
}

func (w *Worker) want(site int32) {
	if w.wantedIn[site] != w.stamp && w.focus.open[site] {
		w.wantedIn[site] = w.stamp
		w.wanted = append(w.wanted, site)
	}
}

func (w *Worker) commit() {
	w.tracker.Commit()
	w.taken = w.taken[:0]
	for i := range w.routes {
		w.routes[i].changed = false
	}
}

func (w *Worker) rollback() {
	w.tracker.Rollback()
	for _, c := range w.taken {
		w.room[c.site] += c.samples
	}
	w.taken = w.taken[:0]
	for i := range w.routes {
		if r := &w.routes[i]; r.changed {
			r.restore()
			w.own(r)
		}
	}
}

func (w *Worker) own(r *route) {
	if len(w.routes) > 1 {
		for _, site := range r.site {
			w.owner[site] = r.index
		}
	}
}

// load makes a plan the present one. The tracker is out of date until refocus.
func (w *Worker) load(p *plan) {
	w.focus.ready = false
	for site, room := range w.search.problem.Room {
		w.room[site] = int32(min(room, math.MaxInt32))
	}
	for i := range w.routes {
		r := &w.routes[i]
		r.setPath(&p.paths[i])
		r.changed = false
		w.own(r)
		for stop, site := range r.site {
			w.room[site] -= r.count[stop]
		}
	}
}

func (w *Worker) store(p *plan) {
	for i := range w.routes {
		p.paths[i].copyFrom(&w.routes[i].path)
	}
	p.reduction = w.reduction()
}

func (w *Worker) stops() (stops int) {
	for i := range w.routes {
		stops += len(w.routes[i].site)
	}
	return stops
}
