package lns

import (
	"math"

	"github.com/lipp-planner/lipp/internal/solve/lns/frame"
)

// ruin damages the plan in one of several ways, and wants the sites that may repair it.
func (w *Worker) ruin() {
	const mostHoles = 4
	switch p, choice := w.params, w.Unit(); {
	case len(w.Elite) > 1 && w.Chance(p.crossover):
		w.crossover()
	case choice < p.forcing:
		w.Force()
	case choice < p.forcing+p.shuffling:
		w.shuffle()
	case choice < p.forcing+p.shuffling+p.thinning:
		w.Thin()
	case choice < p.forcing+p.shuffling+p.thinning+p.swappingTails && len(w.routes) > 1:
		w.swapTails()
	default:
		w.CutStrings()
	}
	w.holes = min(len(w.changes)/2, mostHoles)
	w.WantReplacements()
	for _, c := range w.changes[:2*w.holes] {
		w.WantNear(c.site, 2)
	}
}

// Insert implements frame.Annealer. The stop goes where it costs least or, now and then, anywhere.
func (w *Worker) Insert(site int32) {
	const shortRoute, sitesAround = 8, 6
	c, r := candidate{site: site, after: nowhere, cost: math.Inf(1)}, w.anyRoute()
	if !w.TakesStop(site) {
		return
	}
	if w.Chance(0.5) {
		w.place(&c, false)
	} else {
		w.tryLegs(&c, r, 0, r.last(), false)
	}
	if c.after >= 0 {
		r = &w.routes[c.route]
	}
	if w.Sparse && (c.after < 0 || w.Chance(0.5)) || c.after >= 0 && r.last() < shortRoute && w.Chance(0.3) {
		c.after = int32(w.Below(r.last()))
	}
	if room := w.RoomFor(r.index, site, 0); c.after >= 0 && r.at[site] < 0 && room >= w.Least(r.index, site) {
		w.insert(r, int(c.after), site, min(room, 1+int32(w.Below(int(room)))))
		w.changes = w.changes[:len(w.changes)-1]
		w.markLeg(r, int(c.after))
		w.markLeg(r, int(c.after)+1)
		w.Favoured = site
		w.WantNear(site, sitesAround)
	}
}

// nearStop returns another stop of a route, near the given one but not next to it, or -1 if a few tries find none.
func (w *Worker) nearStop(r *route, i int) int {
	const tries = 8
	for near, try := w.Near(r.site[i]), 0; try < tries && len(near) > 0; try++ {
		if j := int(r.at[w.Pick(near)]); j >= 0 && max(j-i, i-j) > 1 {
			return j
		}
	}
	return -1
}

// shuffle changes the order of a route's stops, or the ways between them, whatever it costs.
func (w *Worker) shuffle() {
	const shortRoute = 12
	if r := w.anyRoute(); len(r.allWays) > 1 && w.Chance(w.params.otherWays) {
		r.save()
		r.setWay(int8(w.Below(len(r.allWays))))
		return
	}
	r, i := w.anyStop()
	if i < 0 {
		return
	}
	j := w.nearStop(r, i)
	if j < 1 || j == r.last() || r.last() <= shortRoute {
		j = 1 + w.Below(r.last()-1)
	}
	from, to := min(i, j), max(i, j)
	m := frame.Reversal(from, to)
	if choice := w.Below(8); choice == 0 && r.loaded {
		from, to = 1, r.last()-1
		m = frame.Reversal(from, to)
	} else if choice < 3 && from < to {
		m = frame.Move{From: from, To: from + w.Below(to-from), After: to}
	}
	if w.move(r, m); w.Chance(w.params.cutAfterShuffle) {
		w.CutAround(r.index, to, 1+w.Below(w.params.ShortString))
		w.CutAround(r.index, from, 1+w.Below(w.params.ShortString))
	}
}
