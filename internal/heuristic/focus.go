package heuristic

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/gp"
	"github.com/lipp-planner/lipp/internal/nearby"
	"github.com/lipp-planner/lipp/internal/posterior"
)

const (
	// neighbours is the length of a site's list of near sites.
	neighbours = 32
	// With more than mostOpenStops, the windowStops around some place are open, and the next rimStops are only seen.
	mostOpenStops, windowStops, rimStops = 160, 80, 64
)

// focus is the part of the mission that steps may change. On a large mission it moves.
type focus struct {
	sites []int32 // where samples may be added or removed
	open  []bool  // the same, by site
	near  [][]int32
	// windowed says that some stops are outside.
	windowed bool

	spare  []int32 // memory for the lists in near
	tree   *nearby.Tree
	pool   posterior.Pool
	counts []int32
	sorted []nearby.Found
}

// near returns the sites in focus that are nearest to a site, the nearest first.
func (w *Worker) near(site int32) []int32 {
	if list := w.focus.near[site]; list != nil {
		return list
	}
	return w.listNear(site)
}

func (w *Worker) listNear(site int32) []int32 {
	f, points := &w.focus, w.search.problem.Field.Sites
	length := min(neighbours+1, len(f.sites))
	if cap(w.found) != length {
		w.found = make([]nearby.Found, 0, length)
	}
	found := w.found[:0]
	if w.search.nearByCost {
		ways := w.routes[0].allWays[0]
		for _, other := range f.sites {
			found = nearby.Keep(found, nearby.Found{Index: other, Far: min(ways.Cost(site, other), ways.Cost(other, site))})
		}
	} else {
		if f.tree == nil {
			f.tree = nearby.New(points, f.sites)
		}
		found = f.tree.Nearest(found, points[site])
	}
	if len(f.spare) < length {
		f.spare = make([]int32, length*min(len(f.sites), 256))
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
		if w.hasRoom(other) {
			w.want(other)
			if count--; count == 0 {
				return
			}
		}
	}
}

// refocus chooses the focus for the present plan and sets the tracker to it. If the tracker will not see
// every sample, it takes the plan's reduction on trust. The lower fineness is, the farther from the routes it looks.
// It returns false if the time ran out.
func (w *Worker) refocus(reduction, fineness float64) bool {
	f, s, pool := &w.focus, w.search, w.search.whole
	partial := false
	if pool == nil {
		sites := w.chooseFocus(fineness)
		if pool, partial = &f.pool, f.windowed; !s.field.Fill(pool, sites, w.clock.over) {
			return false
		}
	} else if f.sites == nil {
		f.sites = s.useful
		for _, site := range f.sites {
			f.open[site] = true
		}
	}
	f.counts = resize(f.counts, len(w.room))
	clear(f.counts)
	for i := range w.routes {
		for stop, site := range w.routes[i].site {
			f.counts[site] += w.routes[i].count[stop]
		}
	}
	w.tracker.Reset(pool, f.counts)
	w.offset, w.taken = 0, w.taken[:0]
	if partial {
		w.offset = reduction - w.tracker.Reduction()
	}
	return true
}

// chooseFocus opens the stops, or a window of them, and a few other sites for each. It returns the sites for the pool.
func (w *Worker) chooseFocus(fineness float64) []int32 {
	f, field := &w.focus, w.search.problem.Field
	clear(f.open)
	clear(f.near)
	f.sites, f.tree = f.sites[:0], nil
	centre := field.Sites[w.random.pick(w.search.useful)]
	if r := &w.routes[w.random.below(len(w.routes))]; w.random.chance(0.7) {
		centre = field.Sites[w.random.pick(r.site)]
	}
	stops := w.stopsAround(centre)
	radius, rim := math.Inf(1), stops[:0]
	if f.windowed = len(stops) > mostOpenStops; f.windowed {
		stops, rim = stops[:windowStops], stops[windowStops:windowStops+rimStops]
		radius = rim[0].Far
	}
	for _, stop := range stops {
		f.add(stop.Index)
	}
	size := min(max(int(tune[10]), int(tune[11])*len(stops)), mostInOnePool)
	if w.search.gappy {
		w.addAdjacent(size, centre, radius)
	} else {
		w.addScattered(size, fineness, centre, radius)
	}
	sites := f.sites
	for _, stop := range rim {
		if !f.open[stop.Index] {
			sites = append(sites, stop.Index)
		}
	}
	return sites
}

func (f *focus) add(site int32) {
	if !f.open[site] {
		f.open[site], f.sites = true, append(f.sites, site)
	}
}

// stopsAround returns the sites on the routes with their distances from a place, the nearest first.
func (w *Worker) stopsAround(centre gp.Point) []nearby.Found {
	stops := w.focus.sorted[:0]
	for i := range w.routes {
		for _, site := range w.routes[i].site {
			stops = append(stops, nearby.Found{Index: site, Far: centre.Distance(w.search.problem.Field.Sites[site])})
		}
	}
	slices.SortFunc(stops, func(a, b nearby.Found) int { return cmp.Or(cmp.Compare(a.Far, b.Far), int(a.Index-b.Index)) })
	w.focus.sorted = stops
	return slices.Compact(stops)
}

// addScattered opens sites within a circle: near the stops, near targets, and anywhere.
func (w *Worker) addScattered(size int, fineness float64, centre gp.Point, radius float64) {
	f, field, tree := &w.focus, w.search.problem.Field, w.search.tree()
	stops, local := len(f.sites), 0.3+0.65*fineness
	if stops <= 2*len(w.routes) {
		local = 0.05
	}
	var buffer [6]nearby.Found
	for tries := 0; len(f.sites) < size && tries < 4*size; tries++ {
		var at gp.Point
		switch {
		case w.random.chance(local):
			site := f.sites[tries%stops]
			at = w.scatter(field.Sites[site], w.legAt(site)*math.Exp(-tune[12]*fineness*w.random.unit()))
		case f.windowed:
			at = w.scatter(centre, radius)
		case len(field.Targets) > 0 && w.random.chance(0.5):
			at = w.scatter(field.Targets[w.random.below(len(field.Targets))], field.Kernel.Length*w.random.unit())
		default:
			at = field.Sites[w.random.pick(w.search.useful)]
		}
		for _, found := range tree.Nearest(buffer[:], at) {
			if !f.open[found.Index] && w.room[found.Index] > 0 && centre.Distance(field.Sites[found.Index]) <= radius {
				f.add(found.Index)
				break
			}
		}
	}
}

// legAt returns how far it is to one of the stops next to a site's.
func (w *Worker) legAt(site int32) float64 {
	r, points := &w.routes[w.owner[site]], w.search.problem.Field.Sites
	next := min(max(int(r.at[site])-1+2*w.random.below(2), 0), r.last())
	return points[site].Distance(points[r.site[next]])
}

// scatter returns a random place in a circle.
func (w *Worker) scatter(centre gp.Point, radius float64) gp.Point {
	sin, cos := math.Sincos(2 * math.Pi * w.random.unit())
	radius *= math.Sqrt(w.random.unit())
	return gp.Point{X: centre.X + radius*cos, Y: centre.Y + radius*sin}
}

// addAdjacent opens sites within a circle that edges join to open ones, since no others can be reached.
func (w *Worker) addAdjacent(size int, centre gp.Point, radius float64) {
	f, points := &w.focus, w.search.problem.Field.Sites
	if !slices.ContainsFunc(w.routes, func(r route) bool { return r.Network.Listed() }) {
		w.addScattered(size, 0.5, centre, radius)
		return
	}
	for tries := 0; len(f.sites) < size && tries < 16*size; tries++ {
		r := &w.routes[w.random.below(len(w.routes))]
		if arcs := r.Network.Arcs(int(w.random.pick(f.sites))); len(arcs) > 0 {
			if to := arcs[w.random.below(len(arcs))].To; centre.Distance(points[to]) <= radius {
				f.add(int32(to))
			}
		}
	}
}
