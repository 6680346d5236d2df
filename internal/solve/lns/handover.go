package lns

import "math"

func (s *Search) mayHandOver() bool { return s.problem.HandOvers && len(s.problem.Robots) > 1 }

// changeHandOver adds, removes, moves or varies a hand-over.
func (w *Worker) changeHandOver() {
	r, i := w.anyVisitThat(func(v *visit) bool { return v.gives != 0 })
	kind := w.below(10)
	if r == nil || kind < 3 {
		w.addHandOver(w.anyStop(0))
		return
	}
	v := r.edit(i)
	w.wantNear(v.site, w.params.dropSites)
	switch kind {
	case 3:
		w.addTrip(r, i)
	case 4:
		if v.gives = 0; w.chance(0.5) {
			w.cutString(r, i)
		}
	case 5:
		v.gives = 0
		w.addHandOver(r, min(max(i+w.below(5)-2, 0), r.last()))
	case 6:
		if v.keeps = max(0, v.keeps+int32(w.below(4))-2) + int32(w.below(2)); v.portions != nil && w.chance(0.5) {
			v.portions = &portion{tag: v.portions.tag, samples: max(1, v.portions.samples+int32(2*w.below(2)-1)), next: v.portions.next}
		}
	default:
		w.movePickup(v.gives, v.site)
	}
}

// addHandOver makes a robot leave its samples at or after visit i: at that site, or where a teammate comes near.
func (w *Worker) addHandOver(giver *route, i int) {
	taker := w.likelyTaker(giver)
	site, at := giver.site(i), -1
	switch kind := w.below(6); {
	case kind < 3:
		at = w.nearestVisit(taker, giver, site)
		site = taker.site(at)
	case kind == 3:
		site = w.anyNear(site)
	}
	if w.wantNear(site, w.params.dropSites); site != giver.site(i) {
		if w.mayPass(giver, site) {
			i = min(i+1, giver.last())
			w.pass(giver, i-1, site)
		} else if i = w.visitTo(giver, site); i < 0 {
			return
		}
	}
	if at < 0 {
		if at = w.visitTo(taker, site); at < 0 {
			return
		}
	}
	v := giver.edit(i)
	if v.gives, v.keeps = w.tagOf(taker, at), 0; w.chance(0.1) {
		v.keeps = int32(1 + w.below(2))
	}
}

// likelyTaker picks a teammate, more often one that load costs little or, before there are prices, one with room for it.
func (w *Worker) likelyTaker(giver *route) (taker *route) {
	burden := func(r *route) float64 {
		if !w.tracking {
			return max(r.used.load-r.limit.load, (r.used.energy-r.limit.energy)/(r.used.distance+1e-300))
		}
		return r.pricePerMass(r.used.distance)
	}
	for range 1 + w.below(len(w.routes)) {
		other := w.anyTeammate(giver)
		if taker == nil || burden(other) < burden(taker) {
			taker = other
		}
	}
	return taker
}

// nearestVisit returns a visit of a route that another robot, at a site, is near to.
func (w *Worker) nearestVisit(r, seeker *route, site int32) int {
	oracle, overlook := seeker.ways, 0.6*w.unit()
	best := w.below(len(r.visits))
	least := oracle.Cost(site, r.site(best))
	for i := range r.visits {
		if other := r.site(i); oracle.AtLeast(site, other) < least && !w.unloads(other) {
			if cost := oracle.Cost(site, other); cost < least && !w.chance(overlook) {
				best, least = i, cost
			}
		}
	}
	return best
}

func (w *Worker) anyNear(site int32) int32 {
	if w.tracking && w.isOpen[site] {
		if near := w.sitesNear(site); len(near) > 0 {
			return near[w.below(1+w.below(len(near)))]
		}
	}
	return w.pick(w.useful)
}

// movePickup takes a hand-over, with all who share in it, to a site nearby.
func (w *Worker) movePickup(tag, from int32) {
	to := w.anyNear(from)
	for _, r := range w.routes {
		for i := r.last(); i >= 0; i-- {
			old := r.visits[i]
			if old.site != from || old.gives != tag && old.takes != tag || !w.mayPass(r, to) {
				continue
			}
			if old.gives == tag {
				r.edit(i).gives = 0
				after := min(i, r.last()-1)
				w.pass(r, after, to)
				r.edit(after+1).gives, r.edit(after+1).keeps = tag, old.keeps
			} else {
				r.edit(i).takes = 0
				after := min(max(i-w.below(2), 0), r.last()-1)
				w.pass(r, after, to)
				r.edit(after + 1).takes = tag
			}
		}
	}
}

// visitTo returns a robot's stop at a site, or -1 if the rules forbid one. If need be it makes one,
// mostly where the detour is least or nearly so.
func (w *Worker) visitTo(r *route, site int32) int {
	after, least, overlook := w.below(r.last()), math.Inf(1), 0.5*w.unit()
	if !w.chance(0.15) {
		for stop := range r.last() {
			if detour := r.detour(stop, site); detour < least && !w.chance(overlook) {
				after, least = stop, detour
			}
		}
	}
	switch {
	case r.site(after+1) == site && w.chance(0.5):
		return after + 1
	case r.site(after) == site:
		return after
	case w.mayPass(r, site):
		w.pass(r, after, site)
		return after + 1
	case int(site) == r.Start && w.chance(0.5):
		return 0
	}
	return int(r.at[site])
}
