package lns

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/solve/lns/gain"
)

const (
	// neighbours is the length of a site's list of near sites.
	neighbours = 32
	// A window opens windowStops stops, among windowSites sites.
	windowStops, windowSites = 32, 112
	// productsPerStep sets a window's life: it serves one step for so many products that its pool took to fill.
	productsPerStep = 350_000
	// surveySites is the size of a focus that is spread over the whole mission.
	surveySites = 384
	// mostFixed is the most stops outside the focus whose samples are taken into account.
	mostFixed = 192
)

// focus is the part of the mission that steps may change. On a large mission it moves.
type focus struct {
	sites []int32 // where samples may be added or removed
	open  []bool  // the same, by site
	near  [][]int32
	// fixed holds the stops outside, or the nearest of them if partial.
	fixed   []gain.Fixed
	partial bool
	// ready says that the tracker follows the present plan. It does not if the time ran out while the pool was filled.
	ready bool
	// steps is how many more steps it should serve, to be worth what it cost.
	steps int

	visible []int32 // the open and the fixed sites
	spare   []int32 // memory for the lists in near
	tree    *kdtree.Tree
	pool    gain.Pool
	counts  []int32
	sorted  []kdtree.Found
}

// window is the part of the plane within radius of either centre.
type window struct {
	centres [2]geo.Point
	radius  float64
}

func (v *window) distance(p geo.Point) float64 {
	return min(p.Distance(v.centres[0]), p.Distance(v.centres[1]))
}

// near returns the sites in focus that are nearest to a site, the nearest first.
func (w *Worker) near(site int32) []int32 {
	if list := w.focus.near[site]; list != nil {
		return list
	}
	return w.listNear(site)
}

func (w *Worker) listNear(site int32) []int32 {
	f, points := &w.focus, w.search.problem.Places
	length := min(neighbours+1, len(f.visible))
	if cap(w.found) != length {
		w.found = make([]kdtree.Found, 0, length)
	}
	found := w.found[:0]
	if w.search.nearByCost {
		ways := w.routes[0].allWays[0]
		for _, other := range f.visible {
			found = kdtree.Keep(found, kdtree.Found{Index: other, Far: min(ways.Cost(site, other), ways.Cost(other, site))})
		}
	} else {
		if f.tree == nil {
			f.tree = kdtree.New(points, f.visible)
		}
		found = f.tree.Nearest(found, points[site])
	}
	if len(f.spare) < length {
		f.spare = make([]int32, length*min(len(f.visible), 256))
	}
	list := f.spare[:0:length]
	for _, one := range found {
		if one.Index != site && !math.IsInf(one.Far, 1) {
			list = append(list, one.Index)
		}
	}
	f.spare, f.near[site] = f.spare[length:], list
	return list
}

// wantNear wants so many of the sites nearest to a site that could take a new stop.
func (w *Worker) wantNear(site int32, count int) {
	if count == 0 {
		return
	}
	for _, other := range w.near(site) {
		if w.hasRoom(other) && w.focus.open[other] {
			w.want(other)
			if count--; count == 0 {
				return
			}
		}
	}
}

// refocus chooses the focus for the present plan and sets the tracker to it. If the tracker will not see
// every sample, it takes the plan's reduction on trust. The lower fineness is, the farther from the stops it looks,
// and at survey it spreads over the whole mission. It returns false if the time ran out.
func (w *Worker) refocus(reduction, fineness float64) bool {
	f, s, pool := &w.focus, w.search, w.search.whole
	f.counts = resize(f.counts, len(w.room))
	for site, room := range s.problem.Room {
		f.counts[site] = int32(min(room, math.MaxInt32)) - w.room[site]
	}
	if f.ready = false; pool == nil {
		w.chooseFocus(fineness)
		if pool = &f.pool; !s.field.Fill(pool, f.sites, f.fixed, w.clock.over) {
			return false
		}
		f.steps = batch + int(s.field.FillCost(len(f.visible))/productsPerStep)
	} else if f.sites == nil {
		f.sites, f.visible, f.steps = s.useful, s.useful, math.MaxInt
		for _, site := range f.sites {
			f.open[site] = true
		}
	}
	w.tracker.Reset(pool, f.counts)
	w.offset, w.taken, f.ready = 0, w.taken[:0], true
	if f.partial {
		w.offset = reduction - w.tracker.Reduction()
	}
	return true
}

// survey is the fineness of the focus in which a first plan is made.
const survey = -1

// chooseFocus opens the stops around one or two places, and a few other sites for each. Two places let budget move between them.
func (w *Worker) chooseFocus(fineness float64) {
	f, points := &w.focus, w.search.problem.Places
	clear(f.open)
	clear(f.near)
	f.sites, f.fixed, f.tree = f.sites[:0], f.fixed[:0], nil
	view := window{radius: math.Inf(1)}
	for i := range view.centres {
		if view.centres[i] = points[w.random.pick(w.search.useful)]; w.random.chance(0.5) {
			view.centres[i] = points[w.random.pick(w.routes[w.random.below(len(w.routes))].site)]
		}
	}
	if w.random.chance(0.5) {
		view.centres[1] = view.centres[0]
	}
	stops, opened, size := w.stopsAround(&view), windowStops, windowSites
	if fineness == survey {
		opened, size = mostFixed/2, surveySites
	}
	if len(stops) > opened && (fineness != survey || len(stops) > opened+mostFixed) {
		view.radius = stops[opened].Far
	}
	f.partial = false
	for i, stop := range stops {
		switch count := f.counts[stop.Index]; {
		case i < opened:
			f.add(stop.Index)
		case len(f.fixed) == mostFixed:
			f.partial = true
		case count > 0:
			f.fixed = append(f.fixed, gain.Fixed{Site: stop.Index, Samples: count})
		}
	}
	if w.search.gappy && slices.ContainsFunc(w.routes, func(r route) bool { return r.Network.Listed() }) {
		w.addAdjacent(size, &view)
	} else {
		w.addScattered(size, fineness, &view)
	}
	f.visible = append(f.visible[:0], f.sites...)
	for _, fixed := range f.fixed {
		f.visible = append(f.visible, fixed.Site)
	}
}

func (f *focus) add(site int32) {
	f.open[site], f.sites = true, append(f.sites, site)
}

// mayOpen reports whether a site is neither open nor sampled, and lies in the window.
func (w *Worker) mayOpen(site int32, view *window) bool {
	return !w.focus.open[site] && w.focus.counts[site] == 0 && view.distance(w.search.problem.Places[site]) <= view.radius
}

// stopsAround returns the sites on the routes with their distances from a window's centres, the nearest first.
func (w *Worker) stopsAround(view *window) []kdtree.Found {
	stops := w.focus.sorted[:0]
	for i := range w.routes {
		for _, site := range w.routes[i].site {
			stops = append(stops, kdtree.Found{Index: site, Far: view.distance(w.search.problem.Places[site])})
		}
	}
	slices.SortFunc(stops, func(a, b kdtree.Found) int { return cmp.Or(cmp.Compare(a.Far, b.Far), int(a.Index-b.Index)) })
	w.focus.sorted = stops
	return slices.Compact(stops)
}

// addScattered opens sites in a window: near the stops, near targets, and anywhere.
func (w *Worker) addScattered(size int, fineness float64, view *window) {
	f, field, tree := &w.focus, w.search.problem.Model(), w.search.tree()
	stops, local := len(f.sites), 0.3+0.6*fineness
	if fineness == survey {
		local = 0
	}
	var buffer [4]kdtree.Found
	for tries := 0; len(f.sites) < size && tries < 4*size; tries++ {
		var at geo.Point
		switch {
		case w.random.chance(local):
			site := f.sites[tries%stops]
			at = w.scatter(field.Sites[site], w.legAt(site)*math.Exp(-1.5*fineness*w.random.unit()))
		case !math.IsInf(view.radius, 1):
			at = w.scatter(view.centres[tries%2], view.radius)
		case len(field.Targets) > 0 && w.random.chance(0.5):
			at = w.scatter(field.Targets[w.random.below(len(field.Targets))], field.Kernel.Length*w.random.unit())
		default:
			at = field.Sites[w.random.pick(w.search.useful)]
		}
		for _, found := range tree.Nearest(buffer[:], at) {
			if w.mayOpen(found.Index, view) {
				f.add(found.Index)
				break
			}
		}
	}
}

// legAt returns how far it is to one of the stops next to a site's.
func (w *Worker) legAt(site int32) float64 {
	r, points := &w.routes[w.owner[site]], w.search.problem.Places
	next := min(max(int(r.at[site])-1+2*w.random.below(2), 0), r.last())
	return points[site].Distance(points[r.site[next]])
}

// scatter returns a random place in a circle.
func (w *Worker) scatter(centre geo.Point, radius float64) geo.Point {
	sin, cos := math.Sincos(2 * math.Pi * w.random.unit())
	radius *= math.Sqrt(w.random.unit())
	return geo.Point{X: centre.X + radius*cos, Y: centre.Y + radius*sin}
}

// addAdjacent opens sites in a window that edges join to open ones, since no others can be reached.
func (w *Worker) addAdjacent(size int, view *window) {
	f := &w.focus
	for tries := 0; len(f.sites) < size && tries < 16*size; tries++ {
		r := &w.routes[w.random.below(len(w.routes))]
		if arcs := r.Network.Arcs(int(w.random.pick(f.sites))); len(arcs) > 0 {
			if to := int32(arcs[w.random.below(len(arcs))].To); w.mayOpen(to, view) {
				f.add(to)
			}
		}
	}
}
