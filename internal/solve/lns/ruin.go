package lns

import "math"

// ruin damages the plan, and wants the sites that may repair it.
func (w *Worker) ruin() {
	const mostHoles = 4
	w.mutate()
	for w.params.again > 0 && w.chance(w.params.again) {
		w.mutate()
	}
	w.holes = min(len(w.changes)/2, mostHoles)
	w.wantReplacements()
	for _, c := range w.changes[:2*w.holes] {
		w.wantNear(c.site, 2)
	}
}

// mutate makes one random change, which may break limits and leave gaps.
func (w *Worker) mutate() {
	switch p, choice := w.params, w.unit(); {
	case len(w.elite) > 1 && w.chance(p.crossover):
		w.crossover()
	case w.mayHandOver() && w.chance(p.handingOver):
		w.changeHandOver()
	case len(w.depots) > 0 && w.chance(p.unloading):
		w.changeUnloading()
	case choice < p.forcing:
		w.force()
	case choice < p.forcing+p.shuffling:
		w.shuffle()
	case choice < p.forcing+p.shuffling+p.thinning:
		w.thin()
	case choice < p.forcing+p.shuffling+p.thinning+p.swappingTails && len(w.routes) > 1:
		w.swapTails()
	default:
		w.cutStrings()
	}
}

// force adds a stop whatever it costs, so that routes can reach places that no greedy choice would.
// Half of the time it first cuts a string, near that stop or anywhere.
func (w *Worker) force() {
	w.overfillCount(max(int(w.extra), 1))
	site := w.promising(1 + w.below(3))
	switch w.below(4) {
	case 0:
		w.cutString(w.anyStop(1))
	case 1:
		w.cutNear(site, 1, nil)
	}
	w.forceStop(site)
}

// forceStop makes some robot sample a site, if the rules allow it: where that costs least or, now and then, anywhere.
func (w *Worker) forceStop(site int32) {
	const shortRoute, sitesAround = 8, 6
	c, r := candidate{site: site, after: nowhere, cost: math.Inf(1)}, w.anyRoute()
	if !w.takesStop(site) {
		return
	}
	if w.chance(0.5) {
		w.place(&c, false)
	} else {
		w.tryLegs(&c, r, 0, r.last(), false)
	}
	if c.after >= 0 {
		r = c.route
	}
	if w.sparse && (c.after < 0 || w.chance(0.5)) || c.after >= 0 && r.last() < shortRoute && w.chance(0.3) {
		c.after = int32(w.below(r.last()))
	}
	if room := w.roomFor(r, site); c.after >= 0 && (r.at[site] < 0 || w.mayRevisit(site)) && room >= w.least(r, site) {
		w.insert(r, int(c.after), site, min(room, 1+int32(w.below(int(room)))))
		w.changes = w.changes[:len(w.changes)-1]
		w.markLeg(r, int(c.after))
		w.markLeg(r, int(c.after)+1)
		w.favoured = site
		w.wantNear(site, sitesAround)
	}
}

// nearStop returns another stop of a route, near the given one but not next to it, or -1 if a few tries find none.
func (w *Worker) nearStop(r *route, i int) int {
	const tries = 8
	for near, try := w.sitesNear(r.site(i)), 0; try < tries && len(near) > 0; try++ {
		if j := int(r.at[w.pick(near)]); j >= 0 && max(j-i, i-j) > 1 {
			return j
		}
	}
	return -1
}

// shuffle changes the order of a route's stops, or the ways between them, whatever it costs.
func (w *Worker) shuffle() {
	const shortRoute = 12
	if r := w.anyRoute(); len(r.oracles) > 1 && w.chance(w.params.otherWays) {
		r.setWay(w.below(len(r.oracles)))
		r.relink(0, r.last())
		return
	}
	r, i := w.anyStop(1)
	if i < 0 {
		return
	}
	j := w.nearStop(r, i)
	if j < 1 || j == r.last() || r.last() <= shortRoute {
		j = 1 + w.below(r.last()-1)
	}
	from, to := min(i, j), max(i, j)
	m := reversal(from, to)
	if choice := w.below(8); choice == 0 && r.loaded {
		from, to = 1, r.last()-1
		m = reversal(from, to)
	} else if choice < 3 && from < to {
		m = move{from: from, to: from + w.below(to-from), after: to}
	}
	if w.move(r, m); w.chance(w.params.cutAfterShuffle) {
		w.cutAround(r, to, 1+w.below(w.params.shortString))
		w.cutAround(r, from, 1+w.below(w.params.shortString))
	}
}
