package teamplan

import (
	"math"
	"slices"
)

const (
	// A ruin clears strings of up to longestString visits: one, and up to mostOtherStrings near it.
	longestString, mostOtherStrings = 4, 2
	// sitesAround is how many unsampled sites are tried around a change.
	sitesAround = 4
)

// mutate makes one random change, which may break limits and leave gaps.
func (w *Worker) mutate() {
	switch {
	case w.problem.HandOvers && w.chance(0.25):
		w.changeHandOver()
	case len(w.unloading) > 0 && w.chance(0.2):
		w.changeUnloading()
	case w.chance(0.2):
		w.force()
	case len(w.routes) > 1 && w.chance(0.15):
		w.exchange(w.anyVisit())
	case w.chance(0.16):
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
	w.wantNear(centre, sitesAround)
	strings := w.random.IntN(mostOtherStrings + 1)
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
	length, all := 1+w.random.IntN(longestString), w.chance(0.15)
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
	w.wantNear(site, sitesAround)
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
