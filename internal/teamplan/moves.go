package teamplan

import (
	"math"
	"slices"
)

// mutate makes one random change, which may break limits and leave gaps.
func (w *Worker) mutate() {
	switch {
	case w.problem.HandOvers && w.chance(tune[3]):
		w.changeHandOver()
	case len(w.unloading) > 0 && w.chance(tune[4]):
		w.changeUnloading()
	case w.chance(tune[5]):
		w.force()
	case len(w.routes) > 1 && w.chance(tune[25]):
		w.exchange(w.anyVisit())
	case w.chance(tune[6]):
		w.rearrange(w.anyVisit())
	case w.chance(0.15):
		w.vary()
	default:
		r, i := w.anyVisit()
		w.ruin(r, i)
	}
}

// anyVisit picks a visit in the focus, if a few tries find one. Long routes are picked more often.
func (w *Worker) anyVisit() (r *route, i int) {
	visits := w.visits()
	for range 32 {
		i = w.random.IntN(visits)
		for k := 0; ; k++ {
			if r = &w.routes[k]; i < len(r.visits) {
				break
			}
			i -= len(r.visits)
		}
		if w.changeable(r.visits[i].site) {
			break
		}
	}
	return r, i
}

// anyVisitThat picks a visit that passes a test, in the focus or next to it; the route is nil if there is none.
func (w *Worker) anyVisitThat(test func(*visit) bool) (picked *route, at int) {
	seen := 0
	for k := range w.routes {
		r := &w.routes[k]
		for i := range r.visits {
			if test(&r.visits[i]) && (!w.focus.windowed || w.changeable(r.visits[max(i-1, 0)].site) || w.changeable(r.visits[min(i+1, r.last())].site)) {
				if seen++; w.random.IntN(seen) == 0 {
					picked, at = r, i
				}
			}
		}
	}
	return picked, at
}

func (w *Worker) visits() (count int) {
	for i := range w.routes {
		count += len(w.routes[i].visits)
	}
	return count
}

// promising returns the site with the most to gain among a few random ones.
func (w *Worker) promising(tries int) int32 {
	if !w.tracking {
		return w.anyOf(w.sites)
	}
	best, most := int32(0), -1.0
	for range tries {
		site, gain := w.anyOf(w.focus.sites), 0.0
		if w.room[site] > 0 {
			gain = w.tracker.Gain(site, 1)
		}
		if gain > most || most < 0 {
			best, most = site, gain
		}
	}
	return best
}

// ruin clears a string of visits around the given one, and some strings that pass near it.
func (w *Worker) ruin(r *route, i int) {
	centre := r.visits[i].site
	if w.chance(0.2) {
		w.ban(centre)
	}
	w.clearString(r, i)
	if !w.tracking || !w.focus.open[centre] {
		return
	}
	w.wantNear(centre, int(tune[7]))
	strings := w.random.IntN(int(tune[8]))
	for _, site := range w.near(centre) {
		if strings == 0 {
			return
		}
		if other, at := w.sampledAt(site); other != nil {
			w.clearString(other, at)
			strings--
		}
	}
}

// sampledAt returns a visit that samples a site; the route is nil if there is none.
func (w *Worker) sampledAt(site int32) (*route, int) {
	if int(w.room[site]) == w.problem.Room[site] {
		return nil, 0
	}
	for k := range w.routes {
		if r := &w.routes[k]; r.own[site] > 0 {
			return r, slices.IndexFunc(r.visits, func(v visit) bool { return v.site == site && v.samples > 0 })
		}
	}
	return nil, 0
}

// clearString takes the samples out of a few visits in a row. Most times, unloading and hand-overs stay.
func (w *Worker) clearString(r *route, around int) {
	length, all := 1+w.random.IntN(int(tune[9])), w.chance(tune[10])
	first := max(0, around-w.random.IntN(length))
	for i := min(first+length-1, r.last()); i >= first; i-- {
		v := &r.visits[i]
		if w.want(v.site); w.removable(r, i) && (all || w.plain(v)) {
			w.remove(r, i)
		} else if w.changeable(v.site) {
			w.take(r, i, min(0, w.least(r, i)-v.samples))
		}
	}
}

// cheapLeg returns the number that a new visit to a site should have: mostly where its detour is least or nearly so.
func (w *Worker) cheapLeg(r *route, site int32) (best int, least float64) {
	best, least = 1+w.random.IntN(r.last()), math.Inf(1)
	if w.chance(0.15) {
		return best, least
	}
	blink := 0.5 * w.random.Float64()
	for i := 1; i < len(r.visits); i++ {
		if r.refresh(i) {
			if detour, _ := r.detour(i, site); detour < least && !w.chance(blink) {
				best, least = i, detour
			}
		}
	}
	return best, least
}

// visitTo returns a robot's visit to a site, which it makes if need be, or -1 if the rules forbid one.
func (w *Worker) visitTo(r *route, site int32) int {
	at, _ := w.cheapLeg(r, site)
	if w.chance(0.5) && r.visits[at].site == site {
		return at
	}
	if r.visits[at-1].site == site {
		return at - 1
	}
	if w.mayVisit(r, site) {
		w.insert(r, at, site)
		return at
	}
	if int(site) == r.End && w.chance(0.5) {
		return r.last()
	}
	return slices.IndexFunc(r.visits, func(v visit) bool { return v.site == site })
}

// force makes some robot sample a site, whatever it costs.
func (w *Worker) force() {
	site, r := w.promising(1+w.random.IntN(4)), w.anyRoute()
	for range w.random.IntN(len(w.routes)) {
		other := w.anyRoute()
		_, detour := w.cheapLeg(r, site)
		if _, rival := w.cheapLeg(other, site); rival < detour {
			r = other
		}
	}
	if other, at := w.sampledAt(site); other != nil && w.roomFor(r, site) <= 0 {
		w.clearString(other, at)
	}
	if at := w.visitTo(r, site); at >= 0 {
		w.favour(r, at)
	}
}

// favour gives a visit a sample that trim will not take away, and wants the sites around it.
func (w *Worker) favour(r *route, i int) {
	site := r.visits[i].site
	if !w.tracking || !w.focus.open[site] {
		return
	}
	if w.roomFor(r, site) > 0 && (r.visits[i].samples == 0 || w.chance(0.5)) {
		w.take(r, i, 1)
	}
	w.favoured = site
	w.want(site)
	w.wantNear(site, int(tune[7]))
}

// vary changes one detail of a visit: a sample fewer, or the way that leads to it.
func (w *Worker) vary() {
	r, i := w.anyVisit()
	v := &r.visits[i]
	if len(r.oracles) == 1 || w.chance(0.3) {
		if v.samples > w.least(r, i) && w.changeable(v.site) {
			w.ban(v.site)
			w.take(r, i, -1)
		}
		return
	}
	oracle, from, to := int8(w.random.IntN(len(r.oracles))), i, i+1
	if w.chance(0.4) {
		from, to = 0, len(r.visits)
	}
	r.hasten(oracle, from, to)
}

func (r *route) hasten(oracle int8, from, to int) {
	for i := from; i < to; i++ {
		r.visits[i].oracle, r.visits[i].from = oracle, unknown
	}
	r.touch()
}

// partner returns another visit of the same route, mostly one whose site is near visit i's.
func (w *Worker) partner(r *route, i int) int {
	if site := r.visits[i].site; len(r.visits) > 8 && w.tracking && w.focus.open[site] {
		skip := w.random.IntN(5)
		for _, other := range w.near(site) {
			if r.own[other] == 0 {
				continue
			}
			if skip--; skip < 0 {
				return slices.IndexFunc(r.visits, func(v visit) bool { return v.site == other })
			}
		}
	}
	return w.random.IntN(len(r.visits))
}

// rearrange changes the order of a route's visits around one of them.
func (w *Worker) rearrange(r *route, i int) {
	if r.last() < 3 {
		return
	}
	inner := func(i int) int { return min(max(i, 1), r.last()-1) }
	j := w.partner(r, i)
	low, high := min(i, j), max(i, j)
	switch kind := w.random.IntN(10); {
	case kind < 3:
		shift := w.random.IntN(2)
		slices.Reverse(r.visits[inner(low+shift) : inner(max(low+shift, high+shift-1))+1])
	case kind < 4:
		first, last := w.trip(r, inner(i))
		slices.Reverse(r.visits[first : last+1])
	case kind < 5:
		i, j = inner(i), inner(j+2*w.random.IntN(2)-1)
		r.visits[i], r.visits[j] = r.visits[j], r.visits[i]
	case kind < 6:
		w.swapTripEnds(r, inner(low), inner(high))
	default:
		first, last := inner(i), inner(i+w.random.IntN(2)*w.random.IntN(4))
		if kind == 6 {
			first, last = w.trip(r, first)
			last = inner(last + 1)
		}
		w.moved = append(w.moved[:0], r.visits[first:last+1]...)
		if w.chance(0.3) {
			slices.Reverse(w.moved)
		}
		if r.visits = slices.Delete(r.visits, first, last+1); j > last {
			j -= len(w.moved)
		}
		r.visits = slices.Insert(r.visits, min(max(j+w.random.IntN(2), 1), r.last()), w.moved...)
	}
	r.touch()
}

// trip returns the first and last of the inner visits around visit i that no drop of samples parts.
func (w *Worker) trip(r *route, i int) (first, last int) {
	for first = i; first > 1 && !w.drops(&r.visits[first-1]); first-- {
	}
	for last = i; last < r.last()-1 && !w.drops(&r.visits[last+1]); last++ {
	}
	return first, last
}

// swapTripEnds exchanges what is left of two trips from the given visits on.
func (w *Worker) swapTripEnds(r *route, a, b int) {
	_, endA := w.trip(r, a)
	_, endB := w.trip(r, b)
	if endA >= b {
		return
	}
	a += w.random.IntN(2)
	w.moved = append(append(append(w.moved[:0], r.visits[b:endB+1]...), r.visits[endA+1:b]...), r.visits[a:endA+1]...)
	copy(r.visits[a:], w.moved)
}

// exchange swaps visits that only sample, from visit i on, with such visits of a teammate that passes nearby.
func (w *Worker) exchange(r *route, i int) {
	other, j := w.anyVisit()
	if site := r.visits[i].site; w.tracking && w.focus.open[site] {
		for _, near := range w.near(site) {
			if nearRoute, at := w.sampledAt(near); nearRoute != nil && nearRoute != r && w.chance(0.6) {
				other, j = nearRoute, at
				break
			}
		}
	}
	if other == r {
		return
	}
	shift, whole := w.random.IntN(2), w.chance(0.6)
	span := func(r *route, from int) (int, int) {
		from = min(max(from, 1), r.last())
		to, most := from, w.random.IntN(5)
		for to < r.last() && w.plain(&r.visits[to]) && (whole || to-from < most) {
			to++
		}
		return from, to
	}
	a, endA := span(r, i+shift)
	b, endB := span(other, j+1-shift)
	if !w.mayInherit(other, r.visits[a:endA]) || !w.mayInherit(r, other.visits[b:endB]) {
		return
	}
	w.moved = append(w.moved[:0], r.visits[a:endA]...)
	w.passOn(r, other, w.moved)
	w.passOn(other, r, other.visits[b:endB])
	r.visits = slices.Replace(r.visits, a, endA, other.visits[b:endB]...)
	other.visits = slices.Replace(other.visits, b, endB, w.moved...)
	w.wantAround(r, a)
	w.wantAround(other, b)
}

// mayInherit reports whether a robot could make a teammate's visits. To keep that simple, they must be new to it.
func (w *Worker) mayInherit(r *route, visits []visit) bool {
	return !slices.ContainsFunc(visits, func(v visit) bool {
		return r.own[v.site] > 0 || v.samples == 0 || w.problem.Room[v.site]-int(w.room[v.site]) > r.MaxSamples
	})
}

// passOn books the samples of some visits to another robot.
func (w *Worker) passOn(from, to *route, visits []visit) {
	for i := range visits {
		v := &visits[i]
		v.oracle, v.from = 0, unknown
		from.own[v.site] -= v.samples
		to.own[v.site] += v.samples
		w.journal = append(w.journal, taking{from, v.site, -v.samples}, taking{to, v.site, v.samples})
	}
	from.touch()
}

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
			w.wantNear(v.site, int(tune[7]))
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
