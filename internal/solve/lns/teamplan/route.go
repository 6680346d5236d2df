package teamplan

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/lns/frame"
	"github.com/lipp-planner/lipp/internal/travel"
)

// visit is a stop at which a robot does something. Between visits it follows an oracle's way.
// A route's first and last visits are at its start and end, even if it never leaves.
type visit struct {
	frame.Visit
	// cost and length are those of the way that leads here, if from is the site before.
	from         int32
	cost, length float64
}

const unknown = -1

func newVisit(site int32, way int8) visit {
	return visit{Visit: frame.Visit{Site: site, Way: way}, from: unknown}
}

type route struct {
	*problem.Robot
	index   int
	oracles []*travel.Oracle
	// kept holds the visits from before the changes on trial.
	visits, kept []visit
	// own counts the robot's samples at each site.
	own []int32
	// stale says that the visits have changed since drive, and changed that some are on trial.
	// blind says that the route has been driven since foresee.
	stale, changed, blind bool

	figures     []figures
	used, limit usage
	// price is the worth of one unit of each limit.
	price usage
	// perSample is the worth of what one sample takes from max_samples.
	perSample float64
	progress
}

func (r *route) last() int { return len(r.visits) - 1 }

// allow sets the limits to the robot's, with a share more of each budget.
func (r *route) allow(more float64) {
	r.limit, r.stale = frame.Limits(r.Robot).Times(1+more), true
	r.limit.Load = frame.Limits(r.Robot).Load
}

// perSecond returns the worth of a second, with its idle energy.
func (r *route) perSecond() float64 { return r.price.Time + r.IdlePower*r.price.Energy }

func (r *route) touch() { r.stale, r.changed = true, true }

// detour returns what a visit to a site adds to the cost of the leg that leads to visit i, and the cost from it onward.
func (r *route) detour(i int, site int32) (detour, onward float64) {
	to := &r.visits[i]
	oracle := r.oracles[to.Way]
	onward = oracle.Cost(site, to.Site)
	return oracle.Cost(r.visits[i-1].Site, site) + onward - to.cost, onward
}

// refresh brings the leg that leads to visit i up to date, and reports whether it exists.
func (r *route) refresh(i int) bool {
	v := &r.visits[i]
	if from := r.visits[i-1].Site; v.from != from {
		oracle := r.oracles[v.Way]
		v.from, v.cost, v.length = from, oracle.Cost(from, v.Site), oracle.Length(from, v.Site)
	}
	return v.cost <= math.MaxFloat64
}

// count adds the visits' samples to own or, with a sign of -1, takes them off.
func (r *route) count(sign int32) {
	for i := range r.visits {
		r.own[r.visits[i].Site] += sign * r.visits[i].Samples
	}
}

// take changes the samples at a visit.
func (w *Worker) take(r *route, i int, samples int32) {
	if samples == 0 {
		return
	}
	site := r.visits[i].Site
	r.visits[i].Samples += samples
	r.own[site] += samples
	w.Take(site, samples)
	r.touch()
}

// mayVisit reports whether a robot may make one more visit to a site.
func (w *Worker) mayVisit(r *route, site int32) bool {
	switch {
	case !w.Problem.Strict || w.unloads(site):
		return true
	case w.Least(r.index, site) > 0:
		return r.own[site] == 0 && w.roomFor(r, site) > 0 && w.Changeable(site)
	default:
		return !slices.ContainsFunc(r.visits, func(v visit) bool { return v.Site == site })
	}
}

// insert makes a new visit number i, with the samples that the rules ask for.
func (w *Worker) insert(r *route, i int, site int32) {
	r.visits = slices.Insert(r.visits, i, newVisit(site, r.visits[i].Way))
	r.touch()
	w.take(r, i, w.least(r, i))
}

// removable reports whether remove may be called on a visit.
func (w *Worker) removable(r *route, i int) bool {
	return i > 0 && i < r.last() && (r.visits[i].Samples == 0 || w.Changeable(r.visits[i].Site))
}

func (w *Worker) remove(r *route, i int) {
	w.take(r, i, -r.visits[i].Samples)
	r.visits = slices.Delete(r.visits, i, i+1)
	r.touch()
}

// drops reports whether a robot gets rid of samples at a visit.
func (w *Worker) drops(v *visit) bool { return v.Gives != 0 || w.unloads(v.Site) }

// plain reports whether a visit is only for sampling.
func (w *Worker) plain(v *visit) bool { return v.Takes == 0 && !w.drops(v) }
