package teamplan

import (
	"math"
	"slices"
)

// nearUnloading returns an unloading site, mostly the one with the least detour on the leg that leads to visit i.
func (w *Worker) nearUnloading(r *route, i int) int32 {
	best, least := w.Pick(w.depots), math.Inf(1)
	for k := range min(len(w.depots), 64) {
		site := w.depots[k]
		if len(w.depots) > 64 {
			site = w.Pick(w.depots)
		}
		if detour, _ := r.detour(i, site); detour < least && w.Chance(0.8) {
			best, least = site, detour
		}
	}
	return best
}

// changeUnloading adds, removes or moves a visit to an unloading site, or adds a whole trip.
func (w *Worker) changeUnloading() {
	r, i := w.anyVisitThat(func(v *visit) bool { return w.unloads(v.Site) })
	switch kind := w.Below(4); {
	case r != nil && kind == 0:
		w.addTrip(r, i)
		return
	case r != nil && kind < 3 && w.removable(r, i):
		w.remove(r, i)
		if w.Chance(0.5) {
			w.CutString(r.index, i)
		}
		if kind == 1 {
			return
		}
		i += w.Below(5) - 2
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
		if w.Want(v.Site); w.Tracking && w.Open[v.Site] {
			w.WantNear(v.Site, settings.sitesAround)
		}
	}
}

// addTrip sends a robot out to one site and back to visit i, where it drops its samples both times.
func (w *Worker) addTrip(r *route, i int) {
	drop, site := r.visits[i], w.Promising(3)
	for range w.Below(4) {
		if other := w.Promising(3); r.oracles[0].AtLeast(drop.Site, other) < r.oracles[0].AtLeast(drop.Site, site) {
			site = other
		}
	}
	if !w.mayVisit(r, drop.Site) || !w.mayVisit(r, site) {
		return
	}
	r.visits = slices.Insert(r.visits, i+1, newVisit(drop.Site, drop.Way))
	r.visits[i+1].Gives = drop.Gives
	w.insert(r, i+1, site)
	w.favour(r, i+1)
	if w.Chance(0.5) {
		if other, at := w.anyVisit(); other == r && (at < i || at > i+2) {
			w.CutString(r.index, at)
		}
	}
}
