package lns

import "slices"

// longestShift is the most stops that reorder moves elsewhere together.
const longestShift = 3

// reorder tries 2-opt and or-opt moves at the seams until none saves any budget, and reports whether one did.
func (w *Worker) reorder() (improved bool) {
	for round := 1; len(w.seams) > 0 && (round%256 != 0 || !w.clock.over()); round++ {
		s := w.seams[len(w.seams)-1]
		w.seams = w.seams[:len(w.seams)-1]
		if round < 64 && slices.Contains(w.seams, s) {
			continue
		}
		r := &w.routes[s.route]
		stop := int(r.at[s.site])
		if s.site == r.site[0] && w.reorderAt(r, 0) || stop > 0 && w.reorderAt(r, stop) {
			improved = true
		}
	}
	return improved
}

// reorderAt makes the first move that pays among those that join a stop to a near one.
func (w *Worker) reorderAt(r *route, i int) bool {
	const shortRoute, enough = 10, 6
	last := r.last()
	if last < 3 {
		return false
	}
	if last <= shortRoute {
		for j := range r.site {
			if w.join(r, i, j) {
				return true
			}
		}
		return false
	}
	longest := max(r.leg[max(i-1, 0)], r.leg[min(i, last-1)])
	if r.loaded {
		longest *= 1.3
	}
	seen := 0
	for _, site := range w.near(r.site[i]) {
		j := int(r.at[site])
		if j < 0 {
			continue
		}
		if seen++; seen > enough || r.ways.Cost(r.site[i], site) >= longest {
			break
		}
		if w.join(r, i, j) || site == r.site[0] && w.join(r, i, 0) {
			return true
		}
	}
	return false
}

// join tries the moves that make stops i and j neighbours.
func (w *Worker) join(r *route, i, j int) bool {
	low, high, last := min(i, j), max(i, j), r.last()
	if high-low < 2 {
		return false
	}
	if high < last && w.tryReverse(r, low+1, high) || low > 0 && w.tryReverse(r, low, high-1) {
		return true
	}
	if i == 0 || i == last {
		return false
	}
	for extra := range longestShift {
		// The stretch that starts at i goes after j, or before it in reverse; the one that ends at i, the other way round.
		if i+extra < last && (w.tryShift(r, i, i+extra, j, false) || w.tryShift(r, i, i+extra, j-1, extra > 0)) {
			return true
		}
		if extra > 0 && i-extra > 0 && (w.tryShift(r, i-extra, i, j-1, false) || w.tryShift(r, i-extra, i, j, true)) {
			return true
		}
	}
	return false
}

// reversalSaving returns the energy that is saved within a stretch by driving it backward, if its legs cost the same both ways.
func (r *route) reversalSaving(from, to int) float64 {
	return 2*(r.spent[to]-r.spent[from]) - (r.driven[to]-r.driven[from])*(r.mass[from-1]+r.mass[to])
}

// reversal returns what reversing the stops from one to another would add, if the legs between them cost the same both ways.
func (r *route) reversal(from, to int) (energy, distance float64) {
	in := r.ways.Cost(r.site[from-1], r.site[to]) - r.leg[from-1]
	out := r.ways.Cost(r.site[from], r.site[to+1]) - r.leg[to]
	if !r.loaded {
		return (in + out) * r.baseMass, in + out
	}
	return in*r.mass[from-1] + out*r.mass[to] - r.reversalSaving(from, to), in + out
}

// shift returns what moving the stops from one to another into the leg that leaves a third would add.
// If they are to be reversed, it takes the legs between them to cost the same both ways.
func (r *route) shift(from, to, after int, reversed bool) (energy, distance float64) {
	head, tail := r.site[from], r.site[to]
	if reversed {
		head, tail = tail, head
	}
	closing := r.ways.Cost(r.site[from-1], r.site[to+1])
	in, out := r.ways.Cost(r.site[after], head), r.ways.Cost(tail, r.site[after+1])
	distance = closing + in + out - r.leg[from-1] - r.leg[to] - r.leg[after]
	if !r.loaded {
		return distance * r.baseMass, distance
	}
	before, load := r.mass[from-1], r.mass[to]-r.mass[from-1]
	energy = -r.leg[from-1]*before - r.leg[to]*r.mass[to] - r.leg[after]*r.mass[after]
	arriving := r.mass[after]
	if after > to {
		arriving -= load
		energy += closing*before - load*(r.driven[after]-r.driven[to+1])
	} else {
		energy += closing*r.mass[to] + load*(r.driven[from-1]-r.driven[after+1])
	}
	energy += in*arriving + out*(arriving+load) + (arriving-before)*(r.driven[to]-r.driven[from])
	if reversed {
		energy -= r.reversalSaving(from, to)
	}
	return energy, distance
}

// backward returns what the legs from one stop to another would add by costing more one way than the other,
// if they were driven in reverse just after a third stop.
func (r *route) backward(from, to, after int) (energy, distance float64) {
	leaving := r.massAt(after) // the mass at the end of the reversed stretch
	if after < from {
		leaving += r.massAt(to) - r.massAt(from-1)
	}
	for i := from; i < to; i++ {
		extra := r.ways.Cost(r.site[i+1], r.site[i]) - r.leg[i]
		energy += extra * (leaving + r.massAt(from-1) - r.massAt(i))
		distance += extra
	}
	return energy, distance
}

func (r *route) pays(energy, distance float64) bool {
	return r.weight.energy*energy+r.weight.distance*distance < -leastCost
}

// paysInTime is pays for a move that replaces some legs by others, each given as the stops at its two ends.
func (r *route) paysInTime(energy, distance float64, gone, made [][2]int) bool {
	extra := 0.0
	if r.timed {
		for i := range gone {
			extra += r.ways.Length(r.site[made[i][0]], r.site[made[i][1]]) - r.ways.Length(r.site[gone[i][0]], r.site[gone[i][1]])
		}
	}
	return r.weight.dot(usage{energy, distance, extra * r.Pace, 0}) < -leastCost
}

func (w *Worker) tryReverse(r *route, from, to int) bool {
	energy, distance := r.reversal(from, to)
	if !r.pays(energy, distance) {
		return false
	}
	moreEnergy, moreDistance := r.backward(from, to, from-1)
	if !r.paysInTime(energy+moreEnergy, distance+moreDistance, [][2]int{{from - 1, from}, {to, to + 1}}, [][2]int{{from - 1, to}, {from, to + 1}}) {
		return false
	}
	before := r.weight.dot(r.used)
	// Lengths may differ by direction too, which only the totals show.
	if r.reverse(from, to); !(r.weight.dot(r.used) < before) {
		r.reverse(from, to)
		return false
	}
	w.markLeg(r, from-1)
	w.markLeg(r, to)
	return true
}

func (w *Worker) tryShift(r *route, from, to, after int, reversed bool) bool {
	if after < 0 || after >= r.last() || after >= from-1 && after <= to {
		return false
	}
	energy, distance := r.shift(from, to, after, reversed)
	if !r.pays(energy, distance) {
		return false
	}
	head, tail := from, to
	if reversed {
		moreEnergy, moreDistance := r.backward(from, to, after)
		energy, distance, head, tail = energy+moreEnergy, distance+moreDistance, to, from
	}
	gone := [][2]int{{from - 1, from}, {to, to + 1}, {after, after + 1}}
	if !r.paysInTime(energy, distance, gone, [][2]int{{from - 1, to + 1}, {after, head}, {tail, after + 1}}) {
		return false
	}
	before, seams := r.weight.dot(r.used), len(w.seams)
	for _, leg := range gone {
		w.markLeg(r, leg[0])
	}
	r.move(from, to, after, reversed)
	if r.weight.dot(r.used) < before {
		return true
	}
	w.seams = w.seams[:seams]
	if after > to {
		r.move(after-(to-from), after, from-1, reversed)
	} else {
		r.move(after+1, after+1+to-from, to, reversed)
	}
	return false
}

// move puts the stops from one to another into the leg that leaves a third.
func (r *route) move(from, to, after int, reversed bool) {
	if reversed {
		r.reverse(from, to)
	}
	if after > to {
		r.exchange(from, to+1, after+1)
	} else {
		r.exchange(after+1, from, to+1)
	}
}
