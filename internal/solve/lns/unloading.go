package lns

import "math"

// unloadAfter adds a stop at an unloading site after the given one, mostly at the site with the least detour.
func (w *Worker) unloadAfter(r *route, after int) {
	const mostTried = 64
	best, least := w.pick(w.depots), math.Inf(1)
	for _, site := range w.depots[:min(len(w.depots), mostTried)] {
		if len(w.depots) > mostTried {
			site = w.pick(w.depots)
		}
		if detour := r.detour(after, site); detour < least && w.chance(0.8) {
			best, least = site, detour
		}
	}
	w.pass(r, after, best)
}

// detour returns what a new stop after the given one adds to the cost.
func (r *route) detour(after int, site int32) float64 {
	return r.ways.Cost(r.site(after), site) + r.ways.Cost(site, r.site(after+1)) - r.leg(after)
}

// changeUnloading adds, removes or moves a stop at an unloading site, or adds a whole trip.
func (w *Worker) changeUnloading() {
	r, i := w.anyVisitThat(func(v *visit) bool { return w.unloads(v.site) })
	switch kind := w.below(4); {
	case r != nil && kind == 0:
		w.addTrip(r, i)
		return
	case r != nil && kind < 3 && r.inner(i) && (r.count(i) == 0 || w.changeable(r.site(i))):
		if w.cut(r, i, i+1); w.chance(0.5) {
			w.cutString(r, i)
		}
		if kind == 1 {
			return
		}
		i += w.below(5) - 2
	default:
		r, i = w.anyStop(0)
	}
	i = min(max(i, 1), r.last())
	w.unloadAfter(r, i-1)
	w.markLeg(r, i-1)
	w.markLeg(r, i)
}

// addTrip sends a robot out to one site and back to stop i, where it drops its samples both times.
func (w *Worker) addTrip(r *route, i int) {
	drop, site := r.visits[i], w.promising(3)
	for range w.below(4) {
		if other := w.promising(3); r.ways.AtLeast(drop.site, other) < r.ways.AtLeast(drop.site, site) {
			site = other
		}
	}
	if !w.mayPass(r, drop.site) || !w.mayPass(r, site) {
		return
	}
	r.splice(i+1, i+1, visit{site: drop.site, gives: drop.gives})
	if w.favour(r, i, site); w.chance(0.5) {
		if other, at := w.anyStop(0); other == r && (at < i || at > i+2) {
			w.cutString(r, at)
		}
	}
}

// favour adds a stop that trim will not take away, and wants the sites around it.
func (w *Worker) favour(r *route, after int, site int32) {
	if w.pass(r, after, site); w.tracking && w.isOpen[site] {
		w.add(r, after+1, min(w.roomFor(r, site), 1))
		w.favoured = site
		w.wantNear(site, w.params.dropSites)
	}
}

// addTrips adds one trip to an unloading site after another to a new plan, for as long as that pays.
func (w *Worker) addTrips() {
	const failuresPerRobot = 3
	for failures := 0; failures < failuresPerRobot*len(w.routes) && len(w.depots) > 0 && !w.clock.over(); {
		w.reprice()
		w.begin()
		r, site, before := w.anyRoute(), w.promising(3), w.reduction()
		if w.unloadAfter(r, r.last()-1); w.mayPass(r, site) {
			w.favour(r, r.last()-1, site)
		}
		w.allow(0)
		w.wantAll()
		better := w.recreate(0, math.Inf(-1)) && w.reduction() > before+w.worth/2
		if w.finish(better); !better {
			failures++
		}
	}
}

// anyVisitThat picks a visit that passes a test, in the focus or next to it; the route is nil if there is none.
func (w *Worker) anyVisitThat(test func(*visit) bool) (picked *route, at int) {
	seen := 0
	for r, i := range w.allStops {
		if test(&r.visits[i]) && (!w.narrowed() || w.isOpen[r.site(max(i-1, 0))] || w.isOpen[r.site(min(i+1, r.last()))]) {
			if seen++; w.below(seen) == 0 {
				picked, at = r, i
			}
		}
	}
	return picked, at
}
