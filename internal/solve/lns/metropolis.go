package lns

import "math"

// metropolis makes many small moves, each kept by Metropolis's rule. A Lagrange multiplier on each budget replaces
// the limits, so the plan may end up over them. Most moves are judged in O(1), so a route's shape changes far faster than by steps.
func (w *Worker) metropolis(steps int, temperature float64) {
	p, temperature := w.params, temperature*w.worth
	for range steps * p.movesPerStep {
		w.begin()
		allowance, choice := temperature*w.exponential(), w.unit()*(p.births+p.deaths+p.recounts+p.slides+p.turns)-p.births
		if choice < 0 {
			w.birth(allowance)
			continue
		}
		switch r, stop := w.anyStop(1); {
		case stop < 0:
		case choice < p.deaths:
			w.death(r, stop, allowance)
		case choice < p.deaths+p.recounts:
			w.recount(r, stop, allowance)
		case choice < p.deaths+p.recounts+p.slides:
			w.slide(r, stop, temperature)
		case r.spare() > p.slack:
			// The order then costs nothing, so turns would only scramble it. What matters is the choice of sites.
			if w.chance(p.slackSlides) {
				w.slide(r, stop, temperature)
			}
		default:
			w.turn(r, stop, allowance)
		}
	}
	for _, r := range w.routes {
		const mostOver, least, most = 4, 0.02, 20
		over := (r.tightest(r.used) - 1) * float64(len(r.visits))
		r.multiplier = min(max(r.multiplier*(1+p.multiplierStep*min(max(over, -mostOver), mostOver)), least), most)
	}
	if w.feasible() {
		w.noteBest()
	}
}

// charge returns what using more costs. Its rate rises with the budget used, and is r.multiplier × r.price at the limit.
func (w *Worker) charge(r *route, more usage) float64 {
	const leastRate = 0.2
	before, after := r.tightest(r.used), r.tightest(r.used.plus(1, more))
	rate := 1 + ((before+after)/2-1)*float64(len(r.visits))*w.params.stiffness
	if rate < leastRate {
		rate = leastRate
	}
	if !(more.distance <= math.MaxFloat64) {
		return math.Inf(1)
	}
	return r.multiplier * r.price * rate * (after - before)
}

// birth adds a stop at a random site, next to a near stop.
func (w *Worker) birth(allowance float64) {
	site := w.pick(w.sites)
	if !w.takesStop(site) {
		return
	}
	c := candidate{site: site, after: nowhere, cost: math.Inf(1)}
	r, from, to := w.anyRoute(), 0, -1
	skip := w.below(4) / 3
	for _, other := range w.sitesNear(site) {
		if owner, stop := w.stopAt(other); stop >= 0 {
			r, from, to = owner, max(stop-1, 0), min(stop+1, owner.last())
			if skip--; skip < 0 {
				break
			}
		}
	}
	if to < 0 {
		to = r.last()
	}
	if w.tryLegs(&c, r, from, to, false); c.after < 0 {
		return
	}
	after := int(c.after)
	room := w.roomFor(r, site)
	if room <= 0 {
		return
	}
	count := room
	if !r.plain {
		count = 1 + int32(w.below(int(room)))
	}
	if w.charge(r, r.with(&c, count))-w.gain(site, count) < allowance {
		w.insert(r, after, site, count)
		w.finish(true)
	}
}

// death takes a stop out.
func (w *Worker) death(r *route, stop int, allowance float64) {
	if w.charge(r, r.without(stop).times(-1))-w.gain(r.site(stop), -r.count(stop)) < allowance {
		w.cut(r, stop, stop+1)
		w.finish(true)
	}
}

// recount takes one sample more at a stop, or one less.
func (w *Worker) recount(r *route, stop int, allowance float64) {
	site, samples := r.site(stop), int32(2*w.below(2)-1)
	if r.count(stop)+samples < 1 || r.plain && samples < 0 || samples > w.roomFor(r, site) {
		return
	}
	if w.charge(r, r.sample(r.toGo(stop)).times(float64(samples)))-w.gain(site, samples) < allowance {
		w.add(r, stop, samples)
		w.finish(true)
	}
}

// slide moves a stop's samples to one of the sites near it, the best of them after a random allowance for each.
func (w *Worker) slide(r *route, stop int, temperature float64) {
	old, count := r.site(stop), r.count(stop)
	a, b, mass := r.site(stop-1), r.site(stop+1), r.massAt(stop-1)
	if w.problem.Requires(int(old)) {
		return
	}
	w.take(old, -count)
	allowance := func() float64 { return temperature * w.exponential() }
	best, most, tried := old, w.gain(old, count)+allowance(), 0
	for _, site := range w.sitesNear(old) {
		if r.at[site] >= 0 || !w.isOpen[site] || w.roomFor(r, site) < max(count, 1) || count < w.least(r, site) {
			continue
		}
		in, out := r.ways.Cost(a, site)-r.leg(stop-1), r.ways.Cost(site, b)-r.leg(stop)
		more := r.driving(in, r.length(a, site)-r.length(a, old), mass).plus(1, r.driving(out, r.length(site, b)-r.length(old, b), r.massAt(stop)))
		if value := w.gain(site, count) - w.charge(r, more); value+6*temperature > most {
			if value += allowance(); value > most {
				best, most = site, value
			}
		}
		if tried++; tried >= w.params.slideSites {
			break
		}
	}
	if best == old {
		w.finish(false)
		return
	}
	r.splice(stop, stop+1)
	w.insert(r, stop-1, best, count)
	w.finish(true)
}

// turn makes a stop the neighbour of a near one, by reversing the stretch between them or by moving a few stops.
func (w *Worker) turn(r *route, i int, allowance float64) {
	j := w.nearStop(r, i)
	if j < 0 {
		return
	}
	if m := w.moveJoining(i, j); m.valid(0, r.last()) {
		if added := r.added(m); w.charge(r, added) < allowance && w.charge(r, added.plus(1, r.backward(m))) < allowance {
			r.move(m)
			w.finish(true)
		}
	}
}
