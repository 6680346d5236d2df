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
	// productsPerStep sets a window's life: it serves one step for so many products that its pool took to fill.
	productsPerStep = 350_000
	// mostFixed is the most stops outside the focus whose samples are taken into account.
	mostFixed = 192
	// everywhere is the fineness of the focus in which a first plan is made.
	everywhere = -1
)

// focus is the part of the mission that steps may change. On a large mission it is a window that moves.
type focus struct {
	// sites lists where samples may be added or removed, and isOpen holds the same by site.
	sites  []int32
	isOpen []bool
	// stopsOutside says that some stops are outside. fixed holds those, or the nearest of them if partial.
	stopsOutside, partial bool
	fixed                 []gain.Fixed
	// life is how many more steps the window should serve, to be worth what it cost.
	life int

	near        [][]int32
	visible     []int32 // the open and the fixed sites
	spare       []int32 // memory for the lists in near
	visibleTree *kdtree.Tree
	pool        gain.Pool
}

// window is the part of the plane within radius of either centre.
type window struct {
	centres [2]geo.Point
	radius  float64
}

func (v *window) distance(p geo.Point) float64 {
	return min(p.Distance(v.centres[0]), p.Distance(v.centres[1]))
}

// narrowed reports whether some stops lie outside the focus.
func (w *Worker) narrowed() bool { return w.tracking && w.stopsOutside }

// changeable reports whether the samples at a site may change now.
func (w *Worker) changeable(site int32) bool { return !w.tracking || w.isOpen[site] }

// sitesNear returns the sites in focus that are nearest to a site, the nearest first; none before there is a focus.
func (w *Worker) sitesNear(site int32) []int32 {
	if list := w.near[site]; list != nil {
		return list
	}
	return w.listNear(site)
}

func (w *Worker) listNear(site int32) []int32 {
	var buffer [neighbours + 1]kdtree.Found
	length := min(len(buffer), len(w.visible))
	found := buffer[:0:length]
	if w.nearByCost {
		oracle := w.ways[0][0]
		for _, other := range w.visible {
			found = kdtree.Keep(found, kdtree.Found{Index: other, Far: min(oracle.Cost(site, other), oracle.Cost(other, site))})
		}
	} else if length > 0 {
		if w.visibleTree == nil {
			w.visibleTree = kdtree.New(w.problem.Places, w.visible)
		}
		found = w.visibleTree.Nearest(found, w.problem.Places[site])
	}
	if len(w.spare) < length {
		w.spare = make([]int32, length*min(len(w.visible), 256))
	}
	list := w.spare[:0:length]
	for _, one := range found {
		if one.Index != site && !math.IsInf(one.Far, 1) {
			list = append(list, one.Index)
		}
	}
	w.spare, w.near[site] = w.spare[length:], list
	return list
}

// refocus chooses the focus for the present plan and starts tracking. If the tracker will not see every sample,
// it takes the plan's reduction on trust. The lower fineness is, the farther from the stops it looks.
// It returns false if the time ran out.
func (w *Worker) refocus(reduction, fineness float64) bool {
	pool := w.whole
	if w.tracking = false; pool == nil {
		w.chooseWindow(fineness)
		if pool = &w.pool; !w.fields.Fill(pool, w.sites, w.fixed, w.clock.over) {
			return false
		}
		w.life = batch + int(w.fields.FillCost(len(w.visible))/productsPerStep)
	} else if w.sites == nil {
		w.visible, w.life = w.useful, math.MaxInt
		for _, site := range w.useful {
			w.open(site)
		}
	}
	w.tracker.Reset(pool, w.counts)
	if w.unseen, w.journal, w.tracking = 0, w.journal[:0], true; w.partial {
		w.unseen = reduction - w.reduction()
	}
	return true
}

// chooseWindow opens the stops around one or two places, and a few other sites for each. Two places let budget move between them.
func (w *Worker) chooseWindow(fineness float64) {
	clear(w.isOpen)
	clear(w.near)
	w.sites, w.fixed, w.visibleTree, w.partial = w.sites[:0], w.fixed[:0], nil, false
	view := window{radius: math.Inf(1)}
	for i := range view.centres {
		site := w.pick(w.useful)
		if w.chance(0.5) {
			r, stop := w.anyStop(0)
			site = r.site(stop)
		}
		view.centres[i] = w.problem.Places[site]
	}
	if w.chance(0.5) {
		view.centres[1] = view.centres[0]
	}
	stops, opened, size := w.stopsAround(&view), w.params.windowStops, w.params.windowSites
	if fineness == everywhere {
		opened, size = w.params.firstSites/4, w.params.firstSites
	}
	if w.stopsOutside = len(stops) > opened; w.stopsOutside && (fineness != everywhere || len(stops) > opened+mostFixed) {
		view.radius = stops[opened].distance
	}
	for i, stop := range stops {
		switch count := w.counts[stop.site]; {
		case i < opened:
			w.open(stop.site)
		case len(w.fixed) == mostFixed:
			w.partial = true
		case count > 0:
			w.fixed = append(w.fixed, gain.Fixed{Site: stop.site, Samples: count})
		}
	}
	open := stops[:len(w.sites)]
	for _, site := range w.missingSites() {
		if _, useful := slices.BinarySearch(w.useful, site); useful && len(w.sites) < size {
			w.tryOpen(site, &window{radius: math.Inf(1)})
		}
	}
	if w.sparse && w.listed {
		w.openAdjacent(size, &view)
	} else {
		w.openScattered(open, size, fineness, &view)
	}
	w.visible = append(w.visible[:0], w.sites...)
	for _, fixed := range w.fixed {
		w.visible = append(w.visible, fixed.Site)
	}
}

func (w *Worker) open(site int32) { w.isOpen[site], w.sites = true, append(w.sites, site) }

// tryOpen opens a site that is neither open nor sampled, and lies in the window. It reports whether it did.
func (w *Worker) tryOpen(site int32, view *window) bool {
	may := !w.isOpen[site] && w.counts[site] == 0 && view.distance(w.problem.Places[site]) <= view.radius
	if may {
		w.open(site)
	}
	return may
}

// nearStop is a site on a route, with its distance from a window's centres and from a stop next to it.
type nearStop struct {
	site          int32
	distance, leg float64
}

// stopsAround returns the sites on the routes, the nearest to a window's centres first.
func (w *Worker) stopsAround(view *window) []nearStop {
	places, stops := w.problem.Places, make([]nearStop, 0, w.stops())
	for _, r := range w.routes {
		for stop := range r.visits {
			site, next := r.site(stop), r.site(min(max(stop-1+2*w.below(2), 0), r.last()))
			stops = append(stops, nearStop{site, view.distance(places[site]), places[site].Distance(places[next])})
		}
	}
	slices.SortFunc(stops, func(a, b nearStop) int { return cmp.Or(cmp.Compare(a.distance, b.distance), int(a.site-b.site)) })
	return slices.CompactFunc(stops, func(a, b nearStop) bool { return a.site == b.site })
}

// openScattered opens sites in a window: near the stops, near targets, and anywhere.
func (w *Worker) openScattered(stops []nearStop, size int, fineness float64, view *window) {
	places, local := w.problem.Places, 0.3+0.6*fineness
	var buffer [4]kdtree.Found
	for tries := 0; len(w.sites) < size && tries < 4*size; tries++ {
		var at geo.Point
		switch stop := stops[tries%len(stops)]; {
		case w.chance(local):
			at = w.scatter(places[stop.site], stop.leg*math.Exp(-1.5*fineness*w.unit()))
		case !math.IsInf(view.radius, 1):
			at = w.scatter(view.centres[tries%2], view.radius)
		case w.chance(0.5):
			at = places[w.nearTarget(w.unit())]
		default:
			at = places[w.pick(w.useful)]
		}
		for _, found := range w.tree().Nearest(buffer[:], at) {
			if w.tryOpen(found.Index, view) {
				break
			}
		}
	}
}

// nearTarget returns the useful site nearest to a place that is up to so many kernel lengths from a random target.
func (w *Worker) nearTarget(lengths float64) int32 {
	field := w.problem.Objective[0].Structure()
	if len(field.Targets) == 0 {
		return w.pick(w.useful)
	}
	var buffer [1]kdtree.Found
	return w.fieldTree().Nearest(buffer[:], w.scatter(field.Targets[w.below(len(field.Targets))], lengths*field.Kernel.Length))[0].Index
}

// scatter returns a random place in a circle.
func (w *Worker) scatter(centre geo.Point, radius float64) geo.Point {
	sin, cos := math.Sincos(2 * math.Pi * w.unit())
	return centre.Plus(geo.Point{X: cos, Y: sin}.Times(radius * math.Sqrt(w.unit())))
}

// openAdjacent opens sites in a window that edges join to open ones, since no others can be reached.
func (w *Worker) openAdjacent(size int, view *window) {
	for tries := 0; len(w.sites) < size && tries < 16*size; tries++ {
		if exits := w.exits(w.anyRoute(), w.pick(w.sites)); len(exits) > 0 {
			w.tryOpen(w.pick(exits), view)
		}
	}
}
