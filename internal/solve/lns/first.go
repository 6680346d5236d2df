package lns

import (
	"math"
	"slices"
)

// makeValid makes the present plan valid, when it is one that only takes each robot to its end, and reports whether it could.
// That is hard in general, so each try with shuffle is different.
func (w *Worker) makeValid(shuffle bool) bool {
	w.begin()
	// Whoever goes first has the first choice of sites.
	for i, lead := 0, w.below(len(w.routes)); i < len(w.routes); i++ {
		r := w.routes[(lead+i)%len(w.routes)]
		mayServe := func() bool { return r.fits() || !w.carrying && r.joined() }
		if !mayServe() && (!w.problem.Strict || !w.connectAnyhow(r, 0, shuffle) || !mayServe()) {
			return false
		}
	}
	if w.finish(true); !w.samplesAllowed() || !w.relieve() {
		return false
	}
	for _, r := range w.routes {
		if w.carrying && w.sparse && w.windowed() && r.Network.Listed() {
			w.spreadOut(r)
		}
	}
	return true
}

// spreadOut leads a bare route on a large, sparse graph through places near targets, as far apart as the budget allows.
// Steps alone would spend the budget on the sites nearest to the bare route.
func (w *Worker) spreadOut(r *route) {
	const mostFailures, mostCorners = 8, 32
	places, corners := w.problem.Places, []visit{r.visits[0], r.visits[r.last()]}
	for failures := 0; failures < mostFailures && len(corners) < mostCorners && !w.clock.over(); {
		corner, farthest := int32(-1), 0.0
		for range 1 + (mostFailures-failures)/2 {
			site, apart := w.nearTarget(0), math.Inf(1)
			for _, v := range r.visits {
				apart = min(apart, places[site].Distance(places[v.site]))
			}
			if apart > farthest && w.mayPass(r, site) {
				corner, farthest = site, apart
			}
		}
		if corner < 0 {
			failures++
			continue
		}
		after := w.nearestLeg(corners, corner, 0, len(corners)-1)
		from, to := 0, int(r.at[corners[after+1].site])
		if after > 0 {
			from = int(r.at[corners[after].site])
		}
		perStop := r.sample(r.used.distance/2+farthest).energy / r.baseMass
		weigh := func(from, to int32) float64 { return r.ways.Cost(from, to) + perStop*float64(w.least(r, to)) }
		w.begin()
		w.cut(r, from+1, to)
		w.pass(r, from, corner)
		fits := w.connect(r, from+1, math.Inf(1), weigh) && w.connect(r, from, math.Inf(1), weigh) && w.feasible()
		if w.finish(fits); fits {
			corners = slices.Insert(corners, after+1, visit{site: corner})
		} else {
			failures++
		}
	}
}

// insertRequired gives each missing site a stop before others take up the budget, in a random order.
func (w *Worker) insertRequired() {
	missing := w.missingSites()
	for left := len(missing); left > 0 && !w.clock.over(); left-- {
		i := w.below(left)
		c := candidate{site: missing[i]}
		if missing[i] = missing[left-1]; !w.isOpen[c.site] || !w.takesStop(c.site) {
			continue
		}
		w.begin()
		if w.place(&c, true); c.after >= 0 && w.roomFor(c.route, c.site) > 0 {
			w.insert(c.route, int(c.after), c.site, 1)
			w.drive()
			w.reorder()
			w.finish(w.settle() && w.feasible())
		}
	}
}

// construct fills the present plan greedily. With variety it first sends each robot to some random site.
func (w *Worker) construct(variety bool) {
	const rounds, widenings = 8, 4
	w.reprice()
	w.allow(0)
	w.insertRequired()
	for tries := 0; variety && tries < len(w.routes)*(1+w.below(3)); tries++ {
		w.begin()
		w.forceStop(w.promising(2))
		w.finish(w.settle() && w.feasible())
	}
	if w.noise = 0; variety {
		w.noise = w.params.firstNoise
	}
	for range rounds {
		w.begin()
		before, spread := w.reduction(), 0
		for _, r := range w.routes {
			if r.changed = true; w.sparse {
				w.widen(r, widenings)
			}
		}
		if !w.wantAll() {
			spread = 2
		}
		w.fill(0, spread)
		for i := 0; i < len(w.routes) && !w.carrying; i++ {
			w.trim(w.routes[i]) // what teammates have left is known only roughly
		}
		improved := w.feasible() && w.reorder()
		if w.finish(w.settle() && w.feasible()); w.reduction() <= before || !improved || w.clock.over() {
			break
		}
	}
	w.addTrips()
	w.noteBest()
	w.reprice()
}
