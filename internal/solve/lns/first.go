package lns

import (
	"math"
	"slices"
)

// Start implements frame.Annealer. Only under strict rules can a plan that is not feasible be made so.
func (w *Worker) Start(shuffle bool) bool {
	w.begin()
	// Whoever goes first has the first choice of sites.
	for i, lead := 0, w.Below(len(w.routes)); i < len(w.routes); i++ {
		if r := &w.routes[(lead+i)%len(w.routes)]; !r.feasible() && (!w.Problem.Strict || !w.strictWay(r, shuffle)) {
			return false
		}
	}
	if w.finish(true); !w.Allowed() {
		return false
	}
	for i := range w.routes {
		if r := &w.routes[i]; w.Sparse && w.Windowed() && r.Network.Listed() {
			w.spreadOut(r)
		}
	}
	return true
}

// strictWay fills a route of two stops with a cheap way between them, and reports whether that is within the limits.
func (w *Worker) strictWay(r *route, shuffle bool) bool {
	// Which limit binds is unknown, so tries differ in what length and a stop count for, beside cost.
	perLength, perStop := 0.0, 0.0
	if w.Noise = 0; shuffle {
		odds := func() float64 { return math.Exp(12*w.Unit() - 8) }
		perStop, perLength, w.Noise = odds()*min(r.limit.Energy/r.baseMass, r.limit.Distance, math.MaxFloat32)/10, 10*odds(), w.Unit()
	}
	return r.Start != r.End && !r.Network.Direct() && w.connect(r, 0, math.Inf(1), func(from, to int32) float64 {
		return (r.ways.Cost(from, to) + perLength*r.length(from, to) + perStop*float64(w.Least(r.index, to))) * w.Bias()
	}) && r.feasible()
}

// spreadOut leads a bare route on a large, sparse graph through places near targets, as far apart as the budget allows.
// Steps alone would spend the budget on the sites nearest to the bare route.
func (w *Worker) spreadOut(r *route) {
	const mostFailures, mostCorners = 8, 32
	places, corners := w.Problem.Places, []int32{r.site[0], r.site[r.last()]}
	for failures := 0; failures < mostFailures && len(corners) < mostCorners && !w.Clock.Over(); {
		corner, farthest := int32(-1), 0.0
		for range 1 + (mostFailures-failures)/2 {
			site, apart := w.NearTarget(0), math.Inf(1)
			for _, stop := range r.site {
				apart = min(apart, places[site].Distance(places[stop]))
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
		from, to := 0, int(r.at[corners[after+1]])
		if after > 0 {
			from = int(r.at[corners[after]])
		}
		perStop := r.sample(r.used.Distance/2+farthest).Energy / r.baseMass
		weigh := func(from, to int32) float64 { return r.ways.Cost(from, to) + perStop*float64(w.Least(r.index, to)) }
		w.begin()
		w.Cut(r.index, from+1, to)
		w.insert(r, from, corner, w.Least(r.index, corner))
		fits := w.connect(r, from+1, math.Inf(1), weigh) && w.connect(r, from, math.Inf(1), weigh) && w.Feasible()
		if w.finish(fits); fits {
			corners = slices.Insert(corners, after+1, corner)
		} else {
			failures++
		}
	}
}

// insertRequired gives each missing site a stop before others take up the budget, in a random order.
func (w *Worker) insertRequired() {
	missing := w.Missing()
	for left := len(missing); left > 0 && !w.Clock.Over(); left-- {
		i := w.Below(left)
		c := candidate{site: missing[i]}
		if missing[i] = missing[left-1]; !w.Open[c.site] || !w.TakesStop(c.site) {
			continue
		}
		w.begin()
		if w.place(&c, true); c.after >= 0 && w.RoomFor(int(c.route), c.site, 0) > 0 {
			w.insert(&w.routes[c.route], int(c.after), c.site, 1)
			w.reorder()
			w.finish(w.Feasible())
		}
	}
}

// Construct implements frame.Annealer. With variety it first sends each robot to some random site.
func (w *Worker) Construct(variety bool) {
	const rounds, widenings = 8, 4
	w.Reprice()
	w.allow(0)
	w.insertRequired()
	for tries := 0; variety && tries < len(w.routes)*(1+w.Below(3)); tries++ {
		w.begin()
		w.Insert(w.Promising(2))
		w.finish(w.closeGaps() && w.Feasible())
	}
	if w.Noise = 0; variety {
		w.Noise = w.params.firstNoise
	}
	for range rounds {
		w.begin()
		before, spread := w.Reduction(), 0
		for i := range w.routes {
			if w.routes[i].save(); w.Sparse {
				w.widen(&w.routes[i], widenings)
			}
		}
		if !w.WantAll() {
			spread = 2
		}
		w.fill(0, spread)
		improved := w.Feasible() && w.reorder()
		if w.finish(w.closeGaps() && w.Feasible()); w.Reduction() <= before || !improved || w.Clock.Over() {
			break
		}
	}
	w.NoteBest()
	w.Reprice()
}
