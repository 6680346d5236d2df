package teamplan

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
)

// visit is a stop at which a robot does something. Between visits it follows an oracle's way.
// A route's first and last visits are at its start and end, even if it never leaves.
type visit struct {
	site, samples int32
	// takes tags a visit at which the robot collects, and gives is the tag of the visit that it leaves samples for;
	// 0 for none. It leaves all that it has, but for keeps of its own.
	takes, gives, keeps int32
	// oracle chooses the way that leads here. cost and length are that way's, if from is the site before.
	oracle       int8
	from         int32
	cost, length float64
}

const unknown = -1

// usage holds one figure for each of a robot's limits.
type usage struct{ energy, distance, time, load float64 }

type route struct {
	*problem.Robot
	index   int
	oracles []*travel.Oracle
	visits  []visit
	// own counts the robot's samples at each site.
	own []int32
	// stale says that the visits have changed since drive, and changed that they have since the last commit.
	// blind says that the route has been driven since foresee.
	stale, changed, blind bool

	figures     []figures
	used, limit usage
	// price is the worth of one unit of each limit, and worth that of the whole budget.
	price usage
	worth float64
	progress
}

func (r *route) last() int { return len(r.visits) - 1 }

// allow sets the limits to the robot's, with a share more of each budget.
func (r *route) allow(more float64) {
	// A little less than the evaluator's slack, since sums are rounded differently here.
	const slack = 1 + 0.9*problem.Slack
	r.limit, r.stale = usage{r.Energy * (slack + more), r.Distance * (slack + more), r.Time * (slack + more), r.Payload * slack}, true
}

func (r *route) touch() { r.stale, r.changed = true, true }

// detour returns what a visit to a site adds to the cost of the leg that leads to visit i, and the cost from it onward.
func (r *route) detour(i int, site int32) (detour, onward float64) {
	to := &r.visits[i]
	oracle := r.oracles[to.oracle]
	onward = oracle.Cost(site, to.site)
	return oracle.Cost(r.visits[i-1].site, site) + onward - to.cost, onward
}

// refresh brings the leg that leads to visit i up to date, and reports whether it exists.
func (r *route) refresh(i int) bool {
	v := &r.visits[i]
	if from := r.visits[i-1].site; v.from != from {
		oracle := r.oracles[v.oracle]
		v.from, v.cost, v.length = from, oracle.Cost(from, v.site), oracle.Length(from, v.site)
	}
	return v.cost <= math.MaxFloat64
}

// plan holds each robot's visits.
type plan struct {
	visits    [][]visit // empty for no plan
	reduction float64
}

func (p *plan) exists() bool { return len(p.visits) > 0 }

func resize[T any](s []T, length int) []T { return slices.Grow(s[:0], length)[:length] }

func (w *Worker) reduction() float64 { return w.unseen + w.tracker.Reduction() }

func (w *Worker) store(p *plan) {
	p.visits, p.reduction = resize(p.visits, len(w.routes)), w.reduction()
	for i := range w.routes {
		p.visits[i] = append(p.visits[i][:0], w.routes[i].visits...)
	}
}

// load makes a plan the present one, with tracking off until refocus.
func (w *Worker) load(p *plan) {
	for site, room := range w.problem.Room {
		w.room[site] = int32(min(room, math.MaxInt32))
	}
	for i := range w.routes {
		r := &w.routes[i]
		r.visits = append(r.visits[:0], p.visits[i]...)
		r.touch()
		clear(r.own)
		for _, v := range r.visits {
			r.own[v.site] += v.samples
			w.room[v.site] -= v.samples
		}
	}
	w.tracking = false
	w.commit()
}

// taking is a change in a robot's samples at a site.
type taking struct {
	route         *route
	site, samples int32
}

// take changes the samples at a visit.
func (w *Worker) take(r *route, i int, samples int32) {
	if samples == 0 {
		return
	}
	site := r.visits[i].site
	r.visits[i].samples += samples
	r.own[site] += samples
	w.room[site] -= samples
	w.journal = append(w.journal, taking{r, site, samples})
	if r.touch(); w.tracking {
		w.tracker.Add(site, samples)
	}
}

// changeable reports whether the samples at a site may change now.
func (w *Worker) changeable(site int32) bool { return !w.tracking || w.focus.open[site] }

// mayVisit reports whether a robot may make one more visit to a site.
func (w *Worker) mayVisit(r *route, site int32) bool {
	switch {
	case !w.problem.Strict || w.unloads(site):
		return true
	case w.problem.Room[site] > 0:
		return r.own[site] == 0 && w.roomFor(r, site) > 0 && w.changeable(site)
	default:
		return !slices.ContainsFunc(r.visits, func(v visit) bool { return v.site == site })
	}
}

// insert makes a new visit number i, with the samples that the rules ask for.
func (w *Worker) insert(r *route, i int, site int32) {
	r.visits = slices.Insert(r.visits, i, visit{site: site, oracle: r.visits[i].oracle, from: unknown})
	r.touch()
	w.take(r, i, w.least(r, i))
}

// removable reports whether remove may be called on a visit.
func (w *Worker) removable(r *route, i int) bool {
	return i > 0 && i < r.last() && (r.visits[i].samples == 0 || w.changeable(r.visits[i].site))
}

func (w *Worker) remove(r *route, i int) {
	w.take(r, i, -r.visits[i].samples)
	r.visits = slices.Delete(r.visits, i, i+1)
	r.touch()
}

// drops reports whether a robot gets rid of samples at a visit.
func (w *Worker) drops(v *visit) bool { return v.gives != 0 || w.unloads(v.site) }

// plain reports whether a visit is only for sampling.
func (w *Worker) plain(v *visit) bool { return v.takes == 0 && !w.drops(v) }

func (w *Worker) commit() {
	if w.tracking {
		w.tracker.Commit()
	}
	w.journal, w.kept.visits = w.journal[:0], resize(w.kept.visits, len(w.routes))
	for i := range w.routes {
		if r := &w.routes[i]; r.changed {
			w.kept.visits[i], r.changed = append(w.kept.visits[i][:0], r.visits...), false
		}
	}
}

func (w *Worker) rollback() {
	if w.tracking && len(w.journal) > 0 {
		w.tracker.Rollback()
	}
	for _, t := range w.journal {
		t.route.own[t.site] -= t.samples
		w.room[t.site] += t.samples
	}
	w.journal = w.journal[:0]
	for i := range w.routes {
		if r := &w.routes[i]; r.changed {
			r.visits, r.stale, r.changed = append(r.visits[:0], w.kept.visits[i]...), true, false
		}
	}
}
