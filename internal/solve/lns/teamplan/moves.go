package teamplan

import (
	"math"
	"slices"
)

// mutate makes one random change or a few, which may break limits and leave gaps.
func (w *Worker) mutate() {
	for again := true; again; again = w.Chance(settings.again) {
		switch {
		case w.Problem.HandOvers && len(w.routes) > 1 && w.Chance(settings.handOver):
			w.changeHandOver()
		case len(w.depots) > 0 && w.Chance(settings.unloading):
			w.changeUnloading()
		case w.Chance(settings.forcing):
			w.Force()
		case len(w.routes) > 1 && w.Chance(settings.exchanging):
			w.exchange(w.anyVisit())
		case w.Chance(settings.rearranging):
			w.rearrange(w.anyVisit())
		case w.Chance(settings.varying):
			w.vary(w.anyVisit())
		default:
			w.CutStrings()
		}
	}
}

// anyVisitThat picks a visit that passes a test, in the focus or next to it; the route is nil if there is none.
func (w *Worker) anyVisitThat(test func(*visit) bool) (picked *route, at int) {
	seen := 0
	for k := range w.routes {
		r := &w.routes[k]
		for i := range r.visits {
			if test(&r.visits[i]) && (!w.Narrowed() || w.Changeable(r.visits[max(i-1, 0)].Site) || w.Changeable(r.visits[min(i+1, r.last())].Site)) {
				if seen++; w.Below(seen) == 0 {
					picked, at = r, i
				}
			}
		}
	}
	return picked, at
}

// cheapLeg returns the number that a new visit to a site should have: mostly where its detour is least or nearly so.
func (w *Worker) cheapLeg(r *route, site int32) (best int, least float64) {
	best, least = 1+w.Below(r.last()), math.Inf(1)
	if w.Chance(0.15) {
		return best, least
	}
	blink := 0.5 * w.Unit()
	for i := 1; i < len(r.visits); i++ {
		if r.refresh(i) {
			if detour, _ := r.detour(i, site); detour < least && !w.Chance(blink) {
				best, least = i, detour
			}
		}
	}
	return best, least
}

// visitTo returns a robot's visit to a site, which it makes if need be, or -1 if the rules forbid one.
func (w *Worker) visitTo(r *route, site int32) int {
	at, _ := w.cheapLeg(r, site)
	if w.Chance(0.5) && r.visits[at].Site == site {
		return at
	}
	if r.visits[at-1].Site == site {
		return at - 1
	}
	if w.mayVisit(r, site) {
		w.insert(r, at, site)
		return at
	}
	if int(site) == r.End && w.Chance(0.5) {
		return r.last()
	}
	return slices.IndexFunc(r.visits, func(v visit) bool { return v.Site == site })
}

// Insert implements frame.Annealer.
func (w *Worker) Insert(site int32) {
	r := w.anyRoute()
	for range w.Below(len(w.routes)) {
		other := w.anyRoute()
		_, detour := w.cheapLeg(r, site)
		if _, rival := w.cheapLeg(other, site); rival < detour {
			r = other
		}
	}
	if other, at := w.Find(site); at >= 0 && w.roomFor(r, site) <= 0 {
		w.Cut(other, at, at+1)
	}
	if at := w.visitTo(r, site); at >= 0 {
		w.favour(r, at)
	}
}

// favour gives a visit a sample that trim will not take away, and wants the sites around it.
func (w *Worker) favour(r *route, i int) {
	site := r.visits[i].Site
	if !w.Tracking || !w.Open[site] {
		return
	}
	if w.roomFor(r, site) > 0 && (r.visits[i].Samples == 0 || w.Chance(0.5)) {
		w.take(r, i, 1)
	}
	w.Favoured = site
	w.Want(site)
	w.WantNear(site, settings.sitesAround)
}

// vary takes fewer samples somewhere, or changes the way that leads to a visit or all of its route's ways.
func (w *Worker) vary(r *route, i int) {
	if len(r.oracles) == 1 || w.Chance(0.3) {
		w.Thin()
		return
	}
	way, all := int8(w.Below(len(r.oracles))), w.Chance(0.4)
	for k := range r.visits {
		if all || k == i {
			r.visits[k].Way, r.visits[k].from = way, unknown
		}
	}
	r.touch()
}
