package lns

import (
	"math"
	"slices"
	"sort"
)

// relieve makes a plan without samples valid, by annealing on the overrun of the limits, and reports whether it could.
// An overloaded robot may have to unload or hand over before it can get anywhere.
func (w *Worker) relieve() bool {
	if w.feasible() {
		return true
	}
	p := w.params
	temperature := p.reliefTemperature * math.Exp(2*w.unit()) // a hotter try may get out of a dead end
	for try, least := 0, w.badness(); !w.feasible() && try < p.reliefSteps*len(w.routes) && !w.clock.over(); try++ {
		w.clock.steps++
		if w.begin(); !w.chance(0.6) || !w.shedLoad() {
			w.mutate()
		}
		keep := w.settle() && w.shareOut() && w.samplesAllowed() && (w.feasible() || w.badness() < least+temperature*w.exponential())
		if w.finish(keep); keep {
			least = w.badness()
		}
	}
	return w.feasible()
}

// badness is what relieve lowers. Visits count a little, or changes that do not help would use up the teammates' budgets.
// Overload counts by its mass, whoever has it, so that placing a part of it is progress.
func (w *Worker) badness() float64 {
	const forAny = 0.5
	weight := 3 * float64(len(w.routes))
	sum, overload, aboard := 2*w.params.reliefTemperature*float64(w.stops()), 0.0, 0.0
	for _, r := range w.routes {
		used := r.used
		used.load = 0
		// No relief is worth sending a robot far beyond its budget.
		excess := used.excess(r.limit)
		sum += excess + 2*weight*math.Pow(excess, 4)
		overload, aboard = overload+max(0, r.used.load-r.limit.load), aboard+r.StartLoad()+r.SampleMass
	}
	if overload > 0 {
		sum += forAny + weight*overload/aboard
	}
	return sum
}

// shedLoad has a robot that is over its payload or energy get rid of samples somewhere. It reports whether it could try.
func (w *Worker) shedLoad() bool {
	var r *route
	over := 0
	for _, other := range w.routes {
		if other.used.load > other.limit.load || other.used.energy > other.limit.energy {
			if over++; w.below(over) == 0 {
				r = other
			}
		}
	}
	if r == nil || !w.mayHandOver() && len(w.depots) == 0 {
		return false
	}
	i := w.below(len(r.visits))
	switch giver, at := w.anyVisitThat(func(v *visit) bool { return v.gives != 0 && v.gives == r.visits[i].takes }); {
	case giver != nil && w.chance(0.5):
		if w.fitGift(giver, at); w.chance(0.7) {
			w.split(giver, at)
		}
	case giver != nil:
		w.addHandOver(giver, at) // to someone else
	case r.visits[i].gives != 0 && r.visits[i].keeps > 0:
		w.split(r, i)
	case len(w.depots) > 0 && (!w.mayHandOver() || w.chance(0.5)):
		w.unloadAfter(r, min(i, r.last()-1))
	default:
		w.addHandOver(r, i)
	}
	return true
}

// shareOut has some givers leave only what their takers can take, and perhaps the rest for others.
// It reports whether the plan can still be driven.
func (w *Worker) shareOut() bool {
	for w.chance(0.7) {
		giver, stop := w.anyVisitThat(func(v *visit) bool { return v.gives != 0 && !w.pickups[v.gives].route.fits() })
		if giver == nil {
			break
		}
		if w.fitGift(giver, stop); w.chance(0.5) {
			if w.split(giver, stop); !w.settle() {
				return false
			}
		}
	}
	return true
}

// split has a robot leave at visit i what it kept there for one more visit: any teammate's, or its taker's on another trip.
func (w *Worker) split(giver *route, i int) {
	var at int
	old, taker := giver.visits[i], w.likelyTaker(giver)
	given := w.pile(old.gives).total()
	if pickup := w.pickups[old.gives]; w.chance(0.5) && w.mayPass(pickup.route, old.site) {
		taker, at = pickup.route, w.repeatTrip(pickup.route, pickup.stop)
	} else {
		at = w.visitTo(taker, old.site)
	}
	// The giver may have got more visits meanwhile.
	if i = slices.IndexFunc(giver.visits, func(other visit) bool { return other.gives == old.gives }); at >= 0 && given > 0 {
		v, tag := giver.edit(i), w.tagOf(taker, at)
		v.portions, v.gives, v.keeps = &portion{tag: v.gives, samples: given, next: v.portions}, tag, 0
	}
}

// repeatTrip has a robot come back to the site of visit i once it has dropped its samples, for which it makes
// a visit if it has none. It returns the new visit to that site, or -1.
func (w *Worker) repeatTrip(r *route, i int) int {
	nextDrop := func() int { return i + 1 + slices.IndexFunc(r.visits[i+1:], w.drops) }
	site := r.site(i)
	if nextDrop() == i && i < r.last() {
		if len(w.depots) > 0 {
			w.unloadAfter(r, i)
		} else {
			w.addHandOver(r, i+1)
		}
	}
	at := nextDrop()
	if at == i || !w.mayPass(r, r.site(at)) {
		return -1
	}
	drop := r.visits[at]
	w.pass(r, at-1, site)
	w.pass(r, at-1, drop.site)
	r.edit(at).gives = drop.gives
	return at + 1
}

// fitGift has a robot of a driven plan leave at visit i as many samples as the taker's limits allow.
func (w *Worker) fitGift(giver *route, i int) {
	taker := w.pickups[giver.visits[i].gives].route
	keep := func(samples int) bool {
		giver.edit(i).keeps = int32(samples)
		return w.drive() && taker.fits()
	}
	keep(0)
	keep(sort.Search(int(w.pile(giver.visits[i].gives).total()), keep))
}
