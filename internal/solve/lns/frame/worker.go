package frame

import (
	"math"
	"time"

	"github.com/lipp-planner/lipp/internal/solve/ways"
	"github.com/lipp-planner/lipp/internal/travel"
)

// Annealer holds the routes of the present plan, one for each robot. A route's first and last stops are at its start
// and end, even if it never leaves. Changes are on trial until the annealer commits them or rolls them back.
type Annealer interface {
	// Len returns the number of a route's stops.
	Len(route int) int
	// At returns the site and the samples of a stop.
	At(route, stop int) (site, samples int32)
	// Find returns a stop at which a site is sampled. The stop is -1 if there is none.
	Find(site int32) (route, stop int)
	// Fits reports whether a route is within its robot's limits.
	Fits(route int) bool

	// Cut takes out the inner stops from one up to another, or at least their samples, and wants their sites back.
	Cut(route, from, to int)
	// Add takes so many more samples at a stop, or fewer.
	Add(route, stop int, samples int32)
	// Insert makes some robot sample a site, whatever that costs, if the rules allow it.
	Insert(site int32)

	// Load makes a plan the present one, and reports whether its legs exist. Save writes the present one's routes.
	Load(p *Plan) bool
	Save(p *Plan)
	// Start makes the present plan valid, when it is one that only takes each robot to its end, and reports
	// whether it could. That is hard in general, so each try with shuffle is different.
	Start(shuffle bool) bool
	// Construct fills the present plan greedily and, with variety, somewhat at random.
	Construct(variety bool)
	// Reprice sets the worth of the robots' budgets, and the Worker's Value.
	Reprice()
	// Anneal cools the present plan until the run's progress reaches until. A fresh plan starts hotter.
	Anneal(fresh bool, until float64)
}

// Worker runs the search on one goroutine. An annealer embeds it.
type Worker struct {
	*Search
	Random
	Clock Clock
	Ways  ways.Set
	// Grace caps the grace of a first plan. Tests lower it.
	Grace time.Duration

	// Best is the best plan of the present annealing, and Record the best of all.
	Best, Record Plan
	// Elite holds other good plans, from which steps may copy.
	Elite []Plan
	// Value is what annealing compares: the reduction, and some credit for budget to spare.
	// Worth is what a stop typically adds to it, and the unit of temperatures.
	Value, Worth float64

	samples
	survey
	focus
	trial
	offers
	annealer Annealer
	params   *Params
	// lifetime counts the steps of earlier runs.
	lifetime int64
	// begun says that an earlier run has tried for a first plan.
	begun    bool
	frontier travel.Frontier
	way      []int32
	exits    [][][]int32 // by route and site
}

// Init prepares a worker whose choices follow from seed.
func (w *Worker) Init(s *Search, annealer Annealer, params *Params, seed uint64) {
	n := s.Problem.Sites()
	w.Search, w.annealer, w.params, w.Ways, w.Random = s, annealer, params, s.ways.Fork(), Random(seed*0x9e3779b97f4a7c15)
	w.Counts, w.room, w.wantedIn = make([]int32, n), make([]int64, n), make([]uint32, n)
	w.Open, w.near, w.exits = make([]bool, n), make([][]int32, n), make([][][]int32, len(s.Problem.Robots))
	w.Best.Reduction, w.Record.Reduction, w.perOfferCost = math.Inf(-1), math.Inf(-1), nanosecondsPerStep
	w.Grace = Grace(nil)
}

// Stops returns the number of the present plan's stops.
func (w *Worker) Stops() (stops int) {
	for route := range w.Problem.Robots {
		stops += w.annealer.Len(route)
	}
	return stops
}

// Feasible reports whether all routes are within their limits, and the samples Allowed.
func (w *Worker) Feasible() bool {
	for route := range w.Problem.Robots {
		if !w.annealer.Fits(route) {
			return false
		}
	}
	return w.Allowed()
}

// load makes a plan the present one, and reports whether its legs exist. Tracking is off until refocus.
func (w *Worker) load(p *Plan) bool {
	w.count(p)
	return w.annealer.Load(p)
}

// loadByAnyWay loads a plan, with quicker or cheaper ways for the routes that need them, and reports whether it is feasible.
func (w *Worker) loadByAnyWay(p *Plan) bool {
	for way, changed := 1, true; changed && w.load(p); way++ {
		if changed = false; w.Feasible() {
			return true
		}
		for route, visits := range p.Routes {
			for i := 0; i < len(visits) && way < len(w.Ways[route]) && !w.annealer.Fits(route); i++ {
				visits[i].Way, changed = int8(way), true
			}
		}
	}
	return false
}

func (w *Worker) save(p *Plan) {
	p.Routes, p.Reduction = Resize(p.Routes, len(w.Problem.Robots)), w.Reduction()
	w.annealer.Save(p)
}

// NoteBest keeps the present plan, which must be feasible, if it is the best of this annealing.
func (w *Worker) NoteBest() {
	if w.Reduction() > w.Best.Reduction+1e-12*w.Worth {
		w.save(&w.Best)
	}
}

// Threshold draws the value that the next plan must reach to be kept, by the rule of simulated annealing.
func (w *Worker) Threshold(temperature float64) float64 {
	return w.Value - temperature*w.Worth*w.Exponential()
}

// Accept judges the feasible plan on trial by its value, and reports whether to keep it.
func (w *Worker) Accept(value, threshold float64) bool {
	if w.NoteBest(); value >= threshold {
		w.Value = value
	}
	return value >= threshold
}

// Yield is what a route's samples give.
type Yield struct {
	// PerStop is the mean loss from leaving out one of the Seen stops, those in focus among all that are Sampling.
	PerStop        float64
	Seen, Sampling int
}

// Yields returns each route's yield, and sets Worth. While a required site is missing, those stops count with their
// penalty, so that prices and temperatures are on its scale and nothing else holds on to any budget.
func (w *Worker) Yields() []Yield {
	yields, total, seen := make([]Yield, len(w.Problem.Robots)), 0.0, 0
	gain := w.tracker.Gain
	if w.missing > 0 {
		gain = w.Gain
	}
	for route := range yields {
		y := &yields[route]
		for stop := range w.annealer.Len(route) {
			site, samples := w.annealer.At(route, stop)
			if y.Sampling += int(min(samples, 1)); samples > 0 && w.Open[site] {
				y.PerStop, y.Seen = y.PerStop-gain(site, -samples), y.Seen+1
			}
		}
		total, seen, y.PerStop = total+y.PerStop, seen+y.Seen, y.PerStop/float64(max(y.Seen, 1))
	}
	if w.Worth = total / float64(max(seen, 1)); !(w.Worth > 0) {
		w.Worth = max(gain(w.Promising(8), 1), 1e-100)
	}
	return yields
}
