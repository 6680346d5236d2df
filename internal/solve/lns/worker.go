package lns

import (
	"math"
	"slices"
	"time"

	"github.com/lipp-planner/lipp/internal/solve/ways"
	"github.com/lipp-planner/lipp/internal/travel"
)

// Worker runs the search on one goroutine.
type Worker struct {
	*Search
	random
	clock clock
	ways  ways.Set
	// grace caps the grace of a first plan. Tests lower it.
	grace time.Duration

	// routes holds the present plan, and owner the route that last took in each site.
	routes []*route
	owner  []int32

	// best is the best plan of the present annealing, and record the best of all.
	best, record plan
	// elite holds other good plans, from which steps may copy.
	elite []plan
	// value is what annealing compares: the reduction, and some credit for budget to spare.
	// worth is what a stop typically adds to it, and the unit of temperatures.
	value, worth float64

	samples
	survey
	focus
	trial
	offers
	handOvers
	// lifetime counts the steps of earlier runs.
	lifetime int64
	// begun says that an earlier run has tried for a first plan.
	begun    bool
	frontier travel.Frontier
	way      []int32
}

// Worker returns a worker whose choices follow from seed.
func (s *Search) Worker(seed uint64) *Worker {
	n := s.problem.Sites()
	w := &Worker{Search: s, random: random(seed * 0x9e3779b97f4a7c15), ways: s.ways.Fork(), grace: Grace(nil), owner: make([]int32, n)}
	w.counts, w.room, w.wantedIn = make([]int32, n), make([]int64, n), make([]int, n)
	w.isOpen, w.near = make([]bool, n), make([][]int32, n)
	w.best.reduction, w.record.reduction, w.perOfferCost = math.Inf(-1), math.Inf(-1), nanosecondsPerStep
	for i := range s.problem.Robots {
		w.routes = append(w.routes, newRoute(s.problem, i, w.ways[i]))
	}
	return w
}

// stops returns the number of the present plan's stops.
func (w *Worker) stops() (stops int) {
	for _, r := range w.routes {
		stops += len(r.visits)
	}
	return stops
}

// feasible reports whether all routes are within their limits, and the samples within the survey's.
func (w *Worker) feasible() bool {
	return !slices.ContainsFunc(w.routes, func(r *route) bool { return !r.fits() }) && w.samplesAllowed()
}

// load makes a plan the present one, and reports whether its legs exist. Tracking is off until refocus.
func (w *Worker) load(p *plan) bool {
	w.count(p)
	for i, r := range w.routes {
		w.replace(r, &p.routes[i], 0)
	}
	w.finish(true)
	return w.drive() && !slices.ContainsFunc(w.routes, func(r *route) bool { return !r.joined() })
}

// loadByAnyWay loads a plan, with quicker or cheaper ways for the routes that need them, and reports whether it is feasible.
func (w *Worker) loadByAnyWay(p *plan) bool {
	for way, changed := 1, true; changed && w.load(p); way++ {
		if changed = false; w.feasible() {
			return true
		}
		for i, r := range w.routes {
			if way < len(r.oracles) && !r.fits() {
				p.routes[i].setWay(way)
				changed = true
			}
		}
	}
	return false
}

func (w *Worker) save(p *plan) {
	p.routes, p.reduction = resize(p.routes, len(w.routes)), w.reduction()
	for i, r := range w.routes {
		p.routes[i].copyFrom(&r.path, 0)
	}
}

// noteBest keeps the present plan, which must be feasible, if it is the best of this annealing.
func (w *Worker) noteBest() {
	if w.reduction() > w.best.reduction+1e-12*w.worth {
		w.save(&w.best)
	}
}

// stopAt returns the route that last took in a site, and its stop there or -1.
func (w *Worker) stopAt(site int32) (*route, int) {
	r := w.routes[w.owner[site]]
	return r, int(r.at[site])
}

func (w *Worker) anyRoute() *route { return w.routes[w.below(len(w.routes))] }

// anyTeammate returns the route of a random other robot.
func (w *Worker) anyTeammate(r *route) *route {
	return w.routes[(r.index+1+w.below(len(w.routes)-1))%len(w.routes)]
}

// anyStop returns a random stop, in focus if a few tries find one. It leaves out so many at each end of a route.
// The stop is -1 if there is none.
func (w *Worker) anyStop(margin int) (*route, int) {
	const tries = 64
	stops := w.stops() - 2*margin*len(w.routes)
	for try := 0; stops > 0 && try < tries; try++ {
		r, stop := w.routes[0], margin+w.below(stops)
		for stop >= len(r.visits)-margin {
			r, stop = w.routes[r.index+1], stop-(len(r.visits)-2*margin)
		}
		if !w.narrowed() || w.isOpen[r.site(stop)] || margin == 0 && try == tries-1 {
			return r, stop
		}
	}
	return w.routes[0], -1
}
