package teamplan

import (
	"slices"
	"sort"

	"github.com/lipp-planner/lipp/internal/solve/lns/frame"
)

// listPickups finds the visit of each tag and counts its givers. It reports whether the plan has, or just had, any.
func (w *Worker) listPickups() bool {
	had := len(w.pickups) > 0
	w.pickups = w.pickups[:0]
	for k := range w.routes {
		r := &w.routes[k]
		for i := range r.visits {
			v := &r.visits[i]
			if v.Takes|v.Gives == 0 {
				continue
			}
			taken := w.pickupOf(v.Takes)
			taken.route, taken.visit = r, i
			w.pickupOf(v.Gives).awaited++
			for share := v.Shares; share != nil && v.Gives != 0; share = share.Next {
				w.pickupOf(share.Tag).awaited++
			}
		}
	}
	return had || len(w.pickups) > 0
}

func (w *Worker) pickupOf(tag int32) *pickup {
	for len(w.pickups) <= int(tag) {
		w.pickups = append(w.pickups, pickup{})
	}
	return &w.pickups[tag]
}

func (w *Worker) eachVisit(do func(*route, *visit)) {
	for k := range w.routes {
		r := &w.routes[k]
		for i := range r.visits {
			do(r, &r.visits[i])
		}
	}
}

// dropBrokenHandOvers clears the tags that have lost their other side, and reports whether there were any.
func (w *Worker) dropBrokenHandOvers() (dropped bool) {
	if w.listPickups(); len(w.pickups) == 0 {
		return false
	}
	w.eachVisit(func(r *route, v *visit) {
		broken := func(tag int32) bool {
			to := &w.pickups[tag]
			return to.route == nil || to.route == r || to.route.visits[to.visit].Site != v.Site || w.unloads(v.Site)
		}
		if v.Gives != 0 && broken(v.Gives) {
			v.Gives, v.Keeps, dropped = 0, 0, true
			r.touch()
		}
		for share := v.Shares; share != nil; share = share.Next {
			if v.Gives == 0 || broken(share.Tag) {
				v.Shares, dropped = nil, true
				r.touch()
				break
			}
		}
		if v.Takes != 0 && w.pickups[v.Takes].awaited == 0 {
			v.Takes, dropped = 0, true
			r.touch()
		}
	})
	return dropped
}

// retag sends what was left for one pickup to another.
func (w *Worker) retag(from, to int32) {
	w.eachVisit(func(r *route, v *visit) {
		if v.Gives == from {
			v.Gives = to
			r.touch()
		}
	})
}

// tagOf returns the tag of a visit, and gives it an unused one if it has none.
func (w *Worker) tagOf(r *route, i int) int32 {
	if r.visits[i].Takes == 0 {
		w.listPickups()
		free := max(len(w.pickups), 1)
		if gap := slices.Index(w.pickups[min(1, len(w.pickups)):], pickup{}); gap >= 0 {
			free = gap + 1
		}
		r.visits[i].Takes = int32(free)
		r.touch()
	}
	return r.visits[i].Takes
}

// changeHandOver adds, removes, moves or varies a hand-over.
func (w *Worker) changeHandOver() {
	r, i := w.anyVisitThat(func(v *visit) bool { return v.Gives != 0 })
	kind := w.Below(10)
	if r == nil || kind < 3 {
		w.addHandOver(w.anyVisit())
		return
	}
	v := &r.visits[i]
	r.touch()
	w.wantAround(r, i)
	switch kind {
	case 3:
		w.addTrip(r, i)
	case 4:
		if v.Gives = 0; w.Chance(0.5) {
			w.CutString(r.index, i)
		}
	case 5:
		v.Gives = 0
		w.addHandOver(r, min(max(i+w.Below(5)-2, 0), r.last()))
	case 6:
		if v.Keeps = max(0, v.Keeps+int32(w.Below(4))-2) + int32(w.Below(2)); v.Shares != nil && w.Chance(0.5) {
			v.Shares = &frame.Share{Tag: v.Shares.Tag, Samples: max(1, v.Shares.Samples+int32(2*w.Below(2)-1)), Next: v.Shares.Next}
		}
	default:
		w.movePickup(v.Gives, v.Site)
	}
}

// addHandOver makes a robot leave its samples at or after visit i: at that site, or where a teammate comes near.
func (w *Worker) addHandOver(giver *route, i int) {
	taker := w.likelyTaker(giver)
	site, at := giver.visits[i].Site, -1
	switch kind := w.Below(6); {
	case kind < 3:
		at = w.nearestVisit(taker, giver, site)
		site = taker.visits[at].Site
	case kind == 3:
		site = w.anyNear(site)
	}
	if w.wantAround(giver, i); site != giver.visits[i].Site {
		if w.mayVisit(giver, site) {
			i = min(i+1, giver.last())
			w.insert(giver, i, site)
		} else if i = w.visitTo(giver, site); i < 0 {
			return
		}
	}
	if at < 0 {
		if at = w.visitTo(taker, site); at < 0 {
			return
		}
	}
	giver.visits[i].Gives, giver.visits[i].Keeps = w.tagOf(taker, at), 0
	if giver.touch(); w.Chance(0.1) {
		giver.visits[i].Keeps = int32(1 + w.Below(2))
	}
	if w.Chance(0.2) {
		w.addTrip(giver, i)
	}
}

// split has a robot leave at visit i what it kept there for one more visit: any teammate's, or its taker's on another trip.
func (w *Worker) split(giver *route, i int) {
	var at int
	old, taker := giver.visits[i], w.likelyTaker(giver)
	given := giver.figures[i].spare - old.Keeps
	if pickup := w.pickups[old.Gives]; w.Chance(0.5) && w.mayVisit(pickup.route, old.Site) {
		taker, at = pickup.route, w.repeatTrip(pickup.route, pickup.visit)
	} else {
		at = w.visitTo(taker, old.Site)
	}
	// The giver may have got more visits meanwhile.
	if i = slices.IndexFunc(giver.visits, func(other visit) bool { return other.Gives == old.Gives }); at >= 0 && given > 0 {
		v, tag := &giver.visits[i], w.tagOf(taker, at)
		v.Shares, v.Gives, v.Keeps = &frame.Share{Tag: v.Gives, Samples: given, Next: v.Shares}, tag, 0
		giver.touch()
	}
}

// repeatTrip has a robot come back to the site of visit i once it has dropped its samples, for which it makes
// a visit if it has none. It returns the new visit to that site, or -1.
func (w *Worker) repeatTrip(r *route, i int) int {
	nextDrop := func() int { return i + 1 + slices.IndexFunc(r.visits[i+1:], func(v visit) bool { return w.drops(&v) }) }
	site := r.visits[i].Site
	if nextDrop() == i && i < r.last() {
		if len(w.depots) > 0 {
			w.insert(r, i+1, w.nearUnloading(r, i+1))
		} else {
			w.addHandOver(r, i+1)
		}
	}
	at := nextDrop()
	if at == i || !w.mayVisit(r, r.visits[at].Site) {
		return -1
	}
	drop := r.visits[at]
	w.insert(r, at, site)
	w.insert(r, at, drop.Site)
	r.visits[at].Gives = drop.Gives
	return at + 1
}

// fitGift has a robot of a driven plan leave at visit i as many of its own samples as the taker's limits allow.
func (w *Worker) fitGift(giver *route, i int) {
	v := &giver.visits[i]
	taker := w.pickups[v.Gives].route
	keep := func(samples int) bool {
		v.Keeps = int32(samples)
		giver.touch()
		return w.drive() && w.Fits(taker.index)
	}
	keep(sort.Search(int(giver.figures[i].spare), keep))
}

// likelyTaker picks a teammate, more often one that load costs little or, before there are prices, one with room for it.
func (w *Worker) likelyTaker(giver *route) (taker *route) {
	burden := func(r *route) float64 {
		if !w.Tracking {
			return max(r.used.Load-r.limit.Load, (r.used.Energy-r.limit.Energy)/(r.used.Distance+1e-300))
		}
		return r.price.Energy*r.used.Distance + r.price.Load
	}
	for range 1 + w.Below(len(w.routes)) {
		other := &w.routes[(giver.index+1+w.Below(len(w.routes)-1))%len(w.routes)]
		if taker == nil || burden(other) < burden(taker) {
			taker = other
		}
	}
	return taker
}

// nearestVisit returns a visit of a route that another robot, at a site, is near to.
func (w *Worker) nearestVisit(r, seeker *route, site int32) int {
	oracle, blink := seeker.oracles[0], 0.6*w.Unit()
	best := w.Below(len(r.visits))
	least := oracle.Cost(site, r.visits[best].Site)
	for i := range r.visits {
		if other := r.visits[i].Site; oracle.AtLeast(site, other) < least && !w.unloads(other) {
			if cost := oracle.Cost(site, other); cost < least && !w.Chance(blink) {
				best, least = i, cost
			}
		}
	}
	return best
}

func (w *Worker) anyNear(site int32) int32 {
	if w.Tracking && w.Open[site] {
		if near := w.Near(site); len(near) > 0 {
			return near[w.Below(1+w.Below(len(near)))]
		}
	}
	return w.Pick(w.Useful)
}

// movePickup takes a hand-over, with all who share in it, to a site nearby.
func (w *Worker) movePickup(tag, from int32) {
	to := w.anyNear(from)
	for k := range w.routes {
		r := &w.routes[k]
		for i := r.last(); i >= 0; i-- {
			old := r.visits[i]
			if old.Site != from || old.Gives != tag && old.Takes != tag || !w.mayVisit(r, to) {
				continue
			}
			if old.Gives == tag {
				r.visits[i].Gives = 0
			} else {
				r.visits[i].Takes = 0
			}
			at := min(max(i+w.Below(2), 1), r.last())
			if old.Gives == tag {
				at = min(i+1, r.last())
			}
			if w.insert(r, at, to); old.Gives == tag {
				r.visits[at].Gives, r.visits[at].Keeps = tag, old.Keeps
			} else {
				r.visits[at].Takes = tag
			}
			if at <= i {
				i = at
			}
		}
	}
}
