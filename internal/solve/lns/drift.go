package lns

import "math"

// drift makes so many small moves, each kept by Metropolis's rule, with the limits replaced by a toll on the budget used.
// Most moves are judged in O(1), so a route's shape changes far faster than by steps. The plan may end up over its limits.
func (w *Worker) drift(moves int, temperature float64) {
	temperature *= w.worth
	// Deaths are tried more often than births, which have more sites to choose from and would otherwise win.
	const births, deaths, recounts = 1.4, 1.8, 1
	slides, turns := w.search.style.slides, w.search.style.turns
	for range moves {
		w.begin()
		allowance := temperature * w.random.exponential()
		choice := w.random.unit() * (births + deaths + recounts + slides + turns)
		if choice < births {
			w.birth(allowance)
			continue
		}
		switch r, stop := w.anyStop(); {
		case r == nil:
		case choice < births+deaths:
			w.death(r, stop, allowance)
		case choice < births+deaths+recounts:
			w.resample(r, stop, allowance)
		case choice < births+deaths+recounts+slides:
			w.slide(r, stop, temperature)
		default:
			w.turn(r, stop, allowance)
		}
	}
	// Each toll follows how many stops its route is over the limit, or under.
	for i := range w.routes {
		r := &w.routes[i]
		over := (r.tightest(r.used) - 1) * float64(len(r.site))
		r.toll = min(max(r.toll*(1+0.008*min(max(over, -4), 4)), 0.02), 20)
	}
}

// tightest returns the largest share of a limit that a usage takes.
func (r *route) tightest(u usage) float64 {
	most := u.energy * r.perLimit.energy
	if share := u.distance * r.perLimit.distance; share > most {
		most = share
	}
	if share := u.time * r.perLimit.time; share > most {
		most = share
	}
	if share := u.load * r.perLimit.load; share > most {
		most = share
	}
	return most
}

// charge returns the toll for using more. Its rate rises with the budget used, and is r.toll × r.price at the limit.
func (w *Worker) charge(r *route, more usage) float64 {
	before, after := r.tightest(r.used), r.tightest(r.used.plus(1, more))
	rate := 1 + ((before+after)/2-1)*float64(len(r.site))*0.15
	if rate < 0.2 {
		rate = 0.2
	}
	if !(more.distance <= math.MaxFloat64) {
		return math.Inf(1)
	}
	return r.toll * r.price * rate * (after - before)
}

// birth adds a stop at a random site, next to a near stop.
func (w *Worker) birth(allowance float64) {
	site := w.random.pick(w.focus.sites)
	if !w.hasRoom(site) {
		return
	}
	c := candidate{site: site, after: nowhere, cost: math.Inf(1)}
	r, from, to := &w.routes[w.random.below(len(w.routes))], 0, -1
	skip := w.random.below(4) / 3
	for _, other := range w.near(site) {
		if owner := &w.routes[w.owner[other]]; owner.at[other] >= 0 {
			r, from, to = owner, max(int(owner.at[other])-1, 0), min(int(owner.at[other])+1, owner.last())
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
	room := w.roomFor(r, site, 0)
	if room <= 0 {
		return
	}
	count := room
	if !r.plain {
		count = 1 + int32(w.random.below(int(room)))
	}
	if w.charge(r, r.with(&c, count))-w.tracker.Gain(site, count) < allowance {
		w.insert(r, after, site, count)
		w.commit()
	}
}

// with returns what a route adds with a new stop of so many samples.
func (r *route) with(c *candidate, count int32) usage {
	driving := usage{energy: c.detour * r.massAt(int(c.after)), distance: c.detour, time: c.extraTime}
	return driving.plus(float64(count), r.sample(c.onward+r.toGo(int(c.after)+1)))
}

// without returns what a route saves without a stop.
func (r *route) without(stop int) usage {
	return r.bypass(stop).plus(float64(r.count[stop]), r.sample(r.toGo(stop)))
}

// death takes a stop out.
func (w *Worker) death(r *route, stop int, allowance float64) {
	if w.charge(r, usage{}.plus(-1, r.without(stop)))-w.tracker.Gain(r.site[stop], -r.count[stop]) < allowance {
		w.cut(r, stop, stop+1)
		w.commit()
	}
}

// resample takes one sample more at a stop, or one less.
func (w *Worker) resample(r *route, stop int, allowance float64) {
	site, samples := r.site[stop], int32(2*w.random.below(2)-1)
	if r.count[stop]+samples < 1 || r.plain && samples < 0 || samples > w.roomFor(r, site, r.count[stop]) {
		return
	}
	if w.charge(r, usage{}.plus(float64(samples), r.sample(r.toGo(stop))))-w.tracker.Gain(site, samples) < allowance {
		w.add(r, stop, samples)
		w.commit()
	}
}

// slide moves a stop's samples to one of the sites near it, the best of them after a random allowance for each.
func (w *Worker) slide(r *route, stop int, temperature float64) {
	const mostTried = 8
	old, count := r.site[stop], r.count[stop]
	a, b, mass := r.site[stop-1], r.site[stop+1], r.massAt(stop-1)
	w.tracker.Add(old, -count)
	allowance := func() float64 { return temperature * w.random.exponential() }
	best, most, tried := old, w.tracker.Gain(old, count)+allowance(), 0
	for _, site := range w.near(old) {
		if r.at[site] >= 0 || !w.focus.open[site] || w.room[site] < max(count, 1) {
			continue
		}
		in, out := r.ways.Cost(a, site)-r.leg[stop-1], r.ways.Cost(site, b)-r.leg[stop]
		more := usage{energy: in*mass + out*r.massAt(stop), distance: in + out}
		if r.timed {
			more.time = r.Pace * (r.ways.Length(a, site) + r.ways.Length(site, b) - r.ways.Length(a, old) - r.ways.Length(old, b))
		}
		if value := w.tracker.Gain(site, count) - w.charge(r, more); value+6*temperature > most {
			if value += allowance(); value > most {
				best, most = site, value
			}
		}
		if tried++; tried >= mostTried {
			break
		}
	}
	if best == old {
		w.tracker.Rollback()
		return
	}
	w.room[old] += count
	r.cut(stop, stop+1)
	w.insert(r, stop-1, best, count)
	w.commit()
}

// turn makes a stop the neighbour of a near one, by reversing the stretch between them or by moving a few stops.
func (w *Worker) turn(r *route, i int, allowance float64) {
	near := w.near(r.site[i])
	if len(near) == 0 {
		return
	}
	j := -1
	for tries := 0; tries < 8 && max(j-i, i-j)*min(j+1, 1) < 2; tries++ {
		j = int(r.at[w.random.pick(near)])
	}
	if j < 0 || max(j-i, i-j) < 2 {
		return
	}
	side := w.random.below(2)
	if w.random.chance(0.55) {
		from, to := min(i, j)+side, max(i, j)-1+side
		if from < 1 || to >= r.last() {
			return
		}
		energy, distance := r.reversal(from, to)
		if w.charge(r, usage{energy: energy, distance: distance}) >= allowance {
			return
		}
		if moreEnergy, moreDistance := r.backward(from, to, from-1); w.charge(r, usage{energy: energy + moreEnergy, distance: distance + moreDistance}) < allowance {
			r.reverse(from, to)
			w.commit()
		}
		return
	}
	extra := w.random.below(1 + w.random.below(1+longestShift))
	from, to, after, reversed := i, i+extra, j-side, side == 1
	if w.random.chance(0.5) {
		from, to, reversed = i-extra, i, !reversed
	}
	if from < 1 || to >= r.last() || after < 0 || after >= r.last() || after >= from-1 && after <= to {
		return
	}
	energy, distance := r.shift(from, to, after, reversed)
	if w.charge(r, usage{energy: energy, distance: distance}) >= allowance {
		return
	}
	if reversed {
		moreEnergy, moreDistance := r.backward(from, to, after)
		energy, distance = energy+moreEnergy, distance+moreDistance
	}
	if w.charge(r, usage{energy: energy, distance: distance}) < allowance {
		r.move(from, to, after, reversed)
		w.commit()
	}
}
