package lns

import "math"

// metropolis makes many small moves, each kept by Metropolis's rule. A Lagrange multiplier on each budget replaces
// the limits, so the plan may end up over them. Most moves are judged in O(1), so a route's shape changes far faster than by steps.
func (w *Worker) metropolis(steps int, temperature float64, _ bool) {
	p, temperature := w.params, temperature*w.Worth
	for range steps * p.movesPerStep {
		w.begin()
		allowance, choice := temperature*w.Exponential(), w.Unit()*(p.births+p.deaths+p.recounts+p.slides+p.turns)-p.births
		if choice < 0 {
			w.birth(allowance)
			continue
		}
		switch r, stop := w.anyStop(); {
		case stop < 0:
		case choice < p.deaths:
			w.death(r, stop, allowance)
		case choice < p.deaths+p.recounts:
			w.recount(r, stop, allowance)
		case choice < p.deaths+p.recounts+p.slides:
			w.slide(r, stop, temperature)
		case r.spare() > p.slack:
			// The order then costs nothing, so turns would only scramble it. What matters is the choice of sites.
			if w.Chance(p.slackSlides) {
				w.slide(r, stop, temperature)
			}
		default:
			w.turn(r, stop, allowance)
		}
	}
	for i := range w.routes {
		const mostOver, least, most = 4, 0.02, 20
		r := &w.routes[i]
		over := (r.tightest(r.used) - 1) * float64(len(r.site))
		r.multiplier = min(max(r.multiplier*(1+p.multiplierStep*min(max(over, -mostOver), mostOver)), least), most)
	}
	if w.Feasible() {
		w.NoteBest()
	}
}

// charge returns what using more costs. Its rate rises with the budget used, and is r.multiplier × r.price at the limit.
func (w *Worker) charge(r *route, more usage) float64 {
	const leastRate = 0.2
	before, after := r.tightest(r.used), r.tightest(r.used.Plus(1, more))
	rate := 1 + ((before+after)/2-1)*float64(len(r.site))*w.params.stiffness
	if rate < leastRate {
		rate = leastRate
	}
	if !(more.Distance <= math.MaxFloat64) {
		return math.Inf(1)
	}
	return r.multiplier * r.price * rate * (after - before)
}

// birth adds a stop at a random site, next to a near stop.
func (w *Worker) birth(allowance float64) {
	site := w.Pick(w.Sites)
	if !w.TakesStop(site) {
		return
	}
	c := candidate{site: site, after: nowhere, cost: math.Inf(1)}
	r, from, to := w.anyRoute(), 0, -1
	skip := w.Below(4) / 3
	for _, other := range w.Near(site) {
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
	room := w.RoomFor(r.index, site, 0)
	if room <= 0 {
		return
	}
	count := room
	if !r.plain {
		count = 1 + int32(w.Below(int(room)))
	}
	if w.charge(r, r.with(&c, count))-w.Gain(site, count) < allowance {
		w.insert(r, after, site, count)
		w.finish(true)
	}
}

// with returns what a route adds with a new stop of so many samples.
func (r *route) with(c *candidate, count int32) usage {
	driving := r.driving(c.detour, c.extraLength, r.massAt(int(c.after)))
	return driving.Plus(float64(count), r.sample(c.onward+r.toGo(int(c.after)+1)))
}

// without returns what a route saves without a stop.
func (r *route) without(stop int) usage {
	return r.bypass(stop).Plus(float64(r.count[stop]), r.sample(r.toGo(stop)))
}

// death takes a stop out.
func (w *Worker) death(r *route, stop int, allowance float64) {
	if w.charge(r, r.without(stop).Times(-1))-w.Gain(r.site[stop], -r.count[stop]) < allowance {
		w.Cut(r.index, stop, stop+1)
		w.finish(true)
	}
}

// recount takes one sample more at a stop, or one less.
func (w *Worker) recount(r *route, stop int, allowance float64) {
	site, samples := r.site[stop], int32(2*w.Below(2)-1)
	if r.count[stop]+samples < 1 || r.plain && samples < 0 || samples > w.RoomFor(r.index, site, r.count[stop]) {
		return
	}
	if w.charge(r, r.sample(r.toGo(stop)).Times(float64(samples)))-w.Gain(site, samples) < allowance {
		w.Add(r.index, stop, samples)
		w.finish(true)
	}
}

// slide moves a stop's samples to one of the sites near it, the best of them after a random allowance for each.
func (w *Worker) slide(r *route, stop int, temperature float64) {
	old, count := r.site[stop], r.count[stop]
	a, b, mass := r.site[stop-1], r.site[stop+1], r.massAt(stop-1)
	if w.Problem.Requires(int(old)) {
		return
	}
	w.Take(old, -count)
	allowance := func() float64 { return temperature * w.Exponential() }
	best, most, tried := old, w.Gain(old, count)+allowance(), 0
	for _, site := range w.Near(old) {
		if r.at[site] >= 0 || !w.Open[site] || w.RoomFor(r.index, site, 0) < max(count, 1) || count < w.Least(r.index, site) {
			continue
		}
		in, out := r.ways.Cost(a, site)-r.leg[stop-1], r.ways.Cost(site, b)-r.leg[stop]
		more := r.driving(in, r.length(a, site)-r.length(a, old), mass).Plus(1, r.driving(out, r.length(site, b)-r.length(old, b), r.massAt(stop)))
		if value := w.Gain(site, count) - w.charge(r, more); value+6*temperature > most {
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
	r.cut(stop, stop+1)
	w.insert(r, stop-1, best, count)
	w.finish(true)
}

// turn makes a stop the neighbour of a near one, by reversing the stretch between them or by moving a few stops.
func (w *Worker) turn(r *route, i int, allowance float64) {
	j := w.nearStop(r, i)
	if j < 0 {
		return
	}
	if m := w.MoveJoining(i, j); m.Valid(r.last()) {
		if added := r.added(m); w.charge(r, added) < allowance && w.charge(r, added.Plus(1, r.backward(m))) < allowance {
			r.move(m)
			w.finish(true)
		}
	}
}
