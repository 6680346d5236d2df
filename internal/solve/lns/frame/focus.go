package frame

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
	// Sites lists where samples may be added or removed, and Open holds the same by site.
	Sites []int32
	Open  []bool
	// narrowed says that some stops are outside. fixed holds those, or the nearest of them if partial.
	narrowed, partial bool
	fixed             []gain.Fixed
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

// Narrowed reports whether some stops lie outside the focus.
func (w *Worker) Narrowed() bool { return w.Tracking && w.narrowed }

// Changeable reports whether the samples at a site may change now.
func (w *Worker) Changeable(site int32) bool { return !w.Tracking || w.Open[site] }

// Near returns the sites in focus that are nearest to a site, the nearest first; none before there is a focus.
func (w *Worker) Near(site int32) []int32 {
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
		oracle := w.Ways[0][0]
		for _, other := range w.visible {
			found = kdtree.Keep(found, kdtree.Found{Index: other, Far: min(oracle.Cost(site, other), oracle.Cost(other, site))})
		}
	} else if length > 0 {
		if w.visibleTree == nil {
			w.visibleTree = kdtree.New(w.Problem.Places, w.visible)
		}
		found = w.visibleTree.Nearest(found, w.Problem.Places[site])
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
	if w.Tracking = false; pool == nil {
		w.chooseWindow(fineness)
		if pool = &w.pool; !w.Fields.Fill(pool, w.Sites, w.fixed, w.Clock.Over) {
			return false
		}
		w.life = batch + int(w.Fields.FillCost(len(w.visible))/productsPerStep)
	} else if w.Sites == nil {
		w.visible, w.life = w.Useful, math.MaxInt
		for _, site := range w.Useful {
			w.open(site)
		}
	}
	w.tracker.Reset(pool, w.Counts)
	if w.unseen, w.journal, w.Tracking = 0, w.journal[:0], true; w.partial {
		w.unseen = reduction - w.Reduction()
	}
	return true
}

// chooseWindow opens the stops around one or two places, and a few other sites for each. Two places let budget move between them.
func (w *Worker) chooseWindow(fineness float64) {
	clear(w.Open)
	clear(w.near)
	w.Sites, w.fixed, w.visibleTree, w.partial = w.Sites[:0], w.fixed[:0], nil, false
	view := window{radius: math.Inf(1)}
	for i := range view.centres {
		site := w.Pick(w.Useful)
		if w.Chance(0.5) {
			site, _ = w.annealer.At(w.AnyStop(0))
		}
		view.centres[i] = w.Problem.Places[site]
	}
	if w.Chance(0.5) {
		view.centres[1] = view.centres[0]
	}
	stops, opened, size := w.stopsAround(&view), w.params.WindowStops, w.params.WindowSites
	if fineness == everywhere {
		opened, size = w.params.FirstSites/4, w.params.FirstSites
	}
	if w.narrowed = len(stops) > opened; w.narrowed && (fineness != everywhere || len(stops) > opened+mostFixed) {
		view.radius = stops[opened].distance
	}
	for i, stop := range stops {
		switch count := w.Counts[stop.site]; {
		case i < opened:
			w.open(stop.site)
		case len(w.fixed) == mostFixed:
			w.partial = true
		case count > 0:
			w.fixed = append(w.fixed, gain.Fixed{Site: stop.site, Samples: count})
		}
	}
	open := stops[:len(w.Sites)]
	for _, site := range w.Missing() {
		if _, useful := slices.BinarySearch(w.Useful, site); useful && len(w.Sites) < size {
			w.tryOpen(site, &window{radius: math.Inf(1)})
		}
	}
	if w.Sparse && w.Listed {
		w.openAdjacent(size, &view)
	} else {
		w.openScattered(open, size, fineness, &view)
	}
	w.visible = append(w.visible[:0], w.Sites...)
	for _, fixed := range w.fixed {
		w.visible = append(w.visible, fixed.Site)
	}
}

func (w *Worker) open(site int32) { w.Open[site], w.Sites = true, append(w.Sites, site) }

// tryOpen opens a site that is neither open nor sampled, and lies in the window. It reports whether it did.
func (w *Worker) tryOpen(site int32, view *window) bool {
	may := !w.Open[site] && w.Counts[site] == 0 && view.distance(w.Problem.Places[site]) <= view.radius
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
	places, stops := w.Problem.Places, make([]nearStop, 0, w.Stops())
	for route := range w.Problem.Robots {
		for stop, last := 0, w.annealer.Len(route)-1; stop <= last; stop++ {
			site, _ := w.annealer.At(route, stop)
			next, _ := w.annealer.At(route, min(max(stop-1+2*w.Below(2), 0), last))
			stops = append(stops, nearStop{site, view.distance(places[site]), places[site].Distance(places[next])})
		}
	}
	slices.SortFunc(stops, func(a, b nearStop) int { return cmp.Or(cmp.Compare(a.distance, b.distance), int(a.site-b.site)) })
	return slices.CompactFunc(stops, func(a, b nearStop) bool { return a.site == b.site })
}

// openScattered opens sites in a window: near the stops, near targets, and anywhere.
func (w *Worker) openScattered(stops []nearStop, size int, fineness float64, view *window) {
	places, local := w.Problem.Places, 0.3+0.6*fineness
	var buffer [4]kdtree.Found
	for tries := 0; len(w.Sites) < size && tries < 4*size; tries++ {
		var at geo.Point
		switch stop := stops[tries%len(stops)]; {
		case w.Chance(local):
			at = w.scatter(places[stop.site], stop.leg*math.Exp(-1.5*fineness*w.Unit()))
		case !math.IsInf(view.radius, 1):
			at = w.scatter(view.centres[tries%2], view.radius)
		case w.Chance(0.5):
			at = places[w.NearTarget(w.Unit())]
		default:
			at = places[w.Pick(w.Useful)]
		}
		for _, found := range w.tree().Nearest(buffer[:], at) {
			if w.tryOpen(found.Index, view) {
				break
			}
		}
	}
}

// NearTarget returns the useful site nearest to a place that is up to so many kernel lengths from a random target.
func (w *Worker) NearTarget(lengths float64) int32 {
	field := w.Problem.Objective[0].Structure()
	if len(field.Targets) == 0 {
		return w.Pick(w.Useful)
	}
	var buffer [1]kdtree.Found
	return w.fieldTree().Nearest(buffer[:], w.scatter(field.Targets[w.Below(len(field.Targets))], lengths*field.Kernel.Length))[0].Index
}

// scatter returns a random place in a circle.
func (w *Worker) scatter(centre geo.Point, radius float64) geo.Point {
	sin, cos := math.Sincos(2 * math.Pi * w.Unit())
	return centre.Plus(geo.Point{X: cos, Y: sin}.Times(radius * math.Sqrt(w.Unit())))
}

// openAdjacent opens sites in a window that edges join to open ones, since no others can be reached.
func (w *Worker) openAdjacent(size int, view *window) {
	for tries := 0; len(w.Sites) < size && tries < 16*size; tries++ {
		if exits := w.Exits(w.Below(len(w.Problem.Robots)), w.Pick(w.Sites)); len(exits) > 0 {
			w.tryOpen(w.Pick(exits), view)
		}
	}
}
