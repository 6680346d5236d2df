package lns

import "math"

// ruin damages the plan in one of several ways, and wants the sites that may repair it.
func (w *Worker) ruin() {
	switch choice := w.random.unit(); {
	case len(w.donors) > 1 && w.random.chance(w.search.style.grafts):
		w.graft()
	case choice < 0.3:
		w.force()
	case choice < 0.4:
		w.twist()
	case choice < 0.5:
		w.thin()
	case choice < 0.6 && len(w.routes) > 1:
		w.cross()
	default:
		w.cutStrings()
	}
	const mostHoles, nearSites = 4, 10
	w.holes = min(len(w.seams)/2, mostHoles)
	removed := len(w.wanted)
	// Without one of its sites, the plan cannot be put back as it was.
	if removed > 0 && w.favoured < 0 && w.random.chance(0.35) {
		w.banned = w.random.pick(w.wanted)
	}
	if len(w.focus.sites) <= fewSites {
		for _, site := range w.focus.sites {
			w.want(site)
		}
		return
	}
	for _, site := range w.wanted[:removed] {
		w.wantNear(site, 1+nearSites/removed)
	}
	for _, s := range w.seams[:2*w.holes] {
		w.wantNear(s.site, 2)
	}
	for range int(w.search.style.farSites) {
		w.want(w.promising(3))
	}
}

// promising returns the site with the most gain among a few random ones.
func (w *Worker) promising(tries int) int32 {
	best, most := w.focus.sites[0], math.Inf(-1)
	for range tries {
		if site := w.random.pick(w.focus.sites); w.hasRoom(site) {
			if gain := w.tracker.Gain(site, 1); gain > most {
				best, most = site, gain
			}
		}
	}
	return best
}

// anyStop returns a random stop in focus between the ends of a route; the route is nil if it finds none.
func (w *Worker) anyStop() (*route, int) {
	inner := w.stops() - 2*len(w.routes)
	for tries := 0; inner > 0 && tries < 64; tries++ {
		stop := w.random.below(inner)
		r := &w.routes[0]
		for ; stop >= len(r.site)-2; r = &w.routes[r.index+1] {
			stop -= len(r.site) - 2
		}
		if w.focus.open[r.site[stop+1]] {
			return r, stop + 1
		}
	}
	return nil, 0
}

// stringLength returns how many stops in a row to take out: mostly a few, and now and then many.
func (w *Worker) stringLength() int {
	if w.random.chance(0.07) {
		return 1 + w.random.below(int(w.search.style.longString))
	}
	return 1 + w.random.below(3)
}

// cutAround takes out up to so many stops in a row, among them the given one.
func (w *Worker) cutAround(r *route, stop, length int) {
	from, to := stop, stop+1
	for left := w.random.below(length); left > 0 && from > 1 && w.focus.open[r.site[from-1]]; left-- {
		from--
	}
	for to-from < length && to < r.last() && w.focus.open[r.site[to]] {
		to++
	}
	w.cut(r, from, to)
}

// cutStrings takes out a string of stops, and perhaps others that pass near it or lie anywhere.
func (w *Worker) cutStrings() {
	r, stop := w.anyStop()
	if r == nil {
		return
	}
	seed := r.site[stop]
	w.cutAround(r, stop, w.stringLength())
	if w.random.chance(0.2) {
		if r, stop = w.anyStop(); r != nil {
			w.cutAround(r, stop, w.stringLength())
		}
		return
	}
	w.cutNear(seed, w.random.below(2+min(len(w.routes)-1, 1)))
}

// cutNear takes out so many strings through the stops nearest to a site.
func (w *Worker) cutNear(seed int32, strings int) {
	for _, site := range w.near(seed) {
		if strings == 0 {
			return
		}
		r := &w.routes[w.owner[site]]
		if stop := int(r.at[site]); stop > 0 && stop < r.last() && w.focus.open[site] && !w.atSeam(site) {
			w.cutAround(r, stop, w.stringLength())
			strings--
		}
	}
}

func (w *Worker) atSeam(site int32) bool {
	for _, s := range w.seams {
		if s.site == site {
			return true
		}
	}
	return false
}

// thin takes fewer samples at a few stops, or none.
func (w *Worker) thin() {
	for range 1 + w.random.below(4) {
		r, stop := w.anyStop()
		if r == nil || w.random.chance(0.1) {
			r = &w.routes[w.random.below(len(w.routes))]
			stop = max(r.first, r.last()*w.random.below(2))
		}
		site, inner := r.site[stop], stop > 0 && stop < r.last()
		if !w.focus.open[site] {
			continue
		}
		if extra := r.count[stop] - max(w.least(site), int32(min(stop, r.last()-stop, 1))); extra > 0 && (!r.plain || len(w.routes) > 1) {
			w.add(r, stop, -1-int32(w.random.below(int(extra))))
			w.want(site)
		} else if inner {
			w.cut(r, stop, stop+1)
		}
	}
}

// force adds a stop whatever it costs, so that routes can reach places that no greedy choice would.
func (w *Worker) force() {
	site := w.promising(1 + w.random.below(3))
	if w.random.chance(0.5) {
		if r, stop := w.anyStop(); r != nil && w.random.chance(0.5) {
			w.cutAround(r, stop, w.stringLength())
		} else {
			w.cutNear(site, 1)
		}
	}
	w.forceSite(site)
}

func (w *Worker) forceSite(site int32) {
	if !w.hasRoom(site) {
		return
	}
	c := candidate{site: site, after: nowhere, cost: math.Inf(1)}
	r := &w.routes[w.random.below(len(w.routes))]
	if w.random.chance(0.5) {
		w.holes = 0
		w.place(&c, false)
	} else {
		w.tryLegs(&c, r, 0, r.last(), false)
	}
	if c.after >= 0 {
		r = &w.routes[c.route]
	}
	if w.search.gappy && (c.after < 0 || w.random.chance(0.5)) || c.after >= 0 && r.last() < 8 && w.random.chance(0.3) {
		c.after = int32(w.random.below(r.last()))
	}
	if room := w.roomFor(r, site, 0); c.after >= 0 && r.at[site] < 0 && room >= w.least(site) {
		w.insert(r, int(c.after), site, min(room, 1+int32(w.random.below(int(room)))))
		w.seams = w.seams[:len(w.seams)-1]
		w.markLeg(r, int(c.after))
		w.markLeg(r, int(c.after)+1)
		w.favoured = site
		w.wantNear(site, 6)
	}
}

// twist changes the order of a route's stops, or the ways between them, whatever it costs.
func (w *Worker) twist() {
	r, i := w.anyStop()
	if other := &w.routes[w.random.below(len(w.routes))]; len(other.allWays) > 1 && w.random.chance(0.3) {
		other.setHaste(w.random.below(len(other.allWays)))
		return
	}
	if r == nil {
		return
	}
	j := 1 + w.random.below(r.last()-1)
	if near := w.near(r.site[i]); len(near) > 0 && r.last() > 12 {
		for range 8 {
			if stop := int(r.at[w.random.pick(near)]); stop > 0 && stop < r.last() && max(stop-i, i-stop) > 2 {
				j = stop
				break
			}
		}
	}
	from, to := min(i, j), max(i, j)
	switch choice := w.random.below(8); {
	case choice == 0 && r.loaded:
		from, to = 1, r.last()-1
		r.reverse(from, to)
	case choice < 3 && from < to:
		middle := from + 1 + w.random.below(to-from)
		r.exchange(from, middle, to+1)
		w.markLeg(r, from+to-middle)
	default:
		r.reverse(from, to)
	}
	w.markLeg(r, from-1)
	w.markLeg(r, to)
	if w.random.chance(0.7) {
		if w.focus.open[r.site[to]] {
			w.cutAround(r, to, 1+w.random.below(3))
		}
		if from < r.last() && w.focus.open[r.site[from]] {
			w.cutAround(r, from, 1+w.random.below(3))
		}
	}
}
