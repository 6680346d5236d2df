package teamplan

import (
	"math"
	"slices"
)

// nearUnloading returns an unloading site, mostly the one with the least detour on the leg that leads to visit i.
func (w *Worker) nearUnloading(r *route, i int) int32 {
	best, least := w.anyOf(w.unloading), math.Inf(1)
	for k := range min(len(w.unloading), 64) {
		site := w.unloading[k]
		if len(w.unloading) > 64 {
			site = w.anyOf(w.unloading)
		}
		if detour, _ := r.detour(i, site); detour < least && w.chance(0.8) {
			best, least = site, detour
		}
	}
	return best
}

// changeUnloading adds, removes or moves a visit to an unloading site, or adds a whole trip.
func (w *Worker) changeUnloading() {
	r, i := w.anyVisitThat(func(v *visit) bool { return w.unloads(v.site) })
	switch kind := w.random.IntN(4); {
	case r != nil && kind == 0:
		w.addTrip(r, i)
		return
	case r != nil && kind < 3 && w.removable(r, i):
		w.remove(r, i)
		if w.chance(0.5) {
			w.clearString(r, i)
		}
		if kind == 1 {
			return
		}
		i += w.random.IntN(5) - 2
	default:
		r, i = w.anyVisit()
	}
	i = min(max(i, 1), r.last())
	r.refresh(i)
	w.wantAround(r, i)
	w.insert(r, i, w.nearUnloading(r, i))
}

// wantAround wants the sites at and near both ends of the leg that leads to visit i.
func (w *Worker) wantAround(r *route, i int) {
	for _, v := range r.visits[max(i-1, 0) : i+1] {
		if w.want(v.site); w.tracking && w.focus.open[v.site] {
			w.wantNear(v.site, sitesAround)
		}
	}
}

// addTrip sends a robot out to one site and back to visit i, where it drops its samples both times.
func (w *Worker) addTrip(r *route, i int) {
	drop, site := r.visits[i], w.promising(3)
	for range w.random.IntN(4) {
		if other := w.promising(3); r.oracles[0].AtLeast(drop.site, other) < r.oracles[0].AtLeast(drop.site, site) {
			site = other
		}
	}
	if !w.mayVisit(r, drop.site) || !w.mayVisit(r, site) {
		return
	}
	r.visits = slices.Insert(r.visits, i+1, visit{site: drop.site, gives: drop.gives, oracle: drop.oracle, from: unknown})
	w.insert(r, i+1, site)
	w.favour(r, i+1)
	if w.chance(0.5) {
		if other, at := w.anyVisit(); other == r && (at < i || at > i+2) {
			w.clearString(r, at)
		}
	}
}
