package lns

import "slices"

// reorder tries 2-opt and or-opt moves at the changes until none saves any budget, and reports whether one did.
func (w *Worker) reorder() (improved bool) {
	for round := 1; len(w.changes) > 0 && (round%256 != 0 || !w.clock.over()); round++ {
		s := w.changes[len(w.changes)-1]
		w.changes = w.changes[:len(w.changes)-1]
		if round < 64 && slices.Contains(w.changes, s) {
			continue
		}
		r, stop := s.route, int(s.route.at[s.site])
		if s.site == r.site(0) && w.reorderAt(r, 0) || stop > 0 && w.reorderAt(r, stop) {
			improved = true
		}
	}
	return improved
}

// reorderAt makes the first move that pays among those that join a stop to a near one.
func (w *Worker) reorderAt(r *route, i int) bool {
	const shortRoute, enough = 10, 6
	first, last := w.trip(r, i)
	if last-first < 3 {
		return false
	}
	if last-first <= shortRoute {
		for j := first; j <= last; j++ {
			if w.join(r, i, j, first, last) {
				return true
			}
		}
		return false
	}
	longest := max(r.leg(max(i-1, 0)), r.leg(min(i, last-1)))
	if r.loaded {
		longest *= 1.3
	}
	seen := 0
	for _, site := range w.sitesNear(r.site(i)) {
		j := int(r.at[site])
		if j < first {
			continue
		}
		if seen++; seen > enough || r.ways.Cost(r.site(i), site) >= longest {
			break
		}
		if w.join(r, i, j, first, last) || site == r.site(first) && w.join(r, i, first, first, last) {
			return true
		}
	}
	return false
}

// join tries the moves that make stops i and j neighbours, within the trip between two other stops.
func (w *Worker) join(r *route, i, j, first, last int) bool {
	low, high := min(i, j), max(i, j)
	if high-low < 2 {
		return false
	}
	try := func(m move) bool { return m.valid(first, last) && w.tryMove(r, m) }
	if try(reversal(low+1, high)) || try(reversal(low, high-1)) {
		return true
	}
	if !r.inner(i) {
		return false
	}
	shift := func(from, to, after int, reversed bool) bool {
		return after != from-1 && try(move{from, to, after, reversed})
	}
	for extra := range w.params.longestShift {
		// The stretch that starts at i goes after j, or before it in reverse; the one that ends at i, the other way round.
		if shift(i, i+extra, j, false) || shift(i, i+extra, j-1, extra > 0) ||
			extra > 0 && (shift(i-extra, i, j-1, false) || shift(i-extra, i, j, true)) {
			return true
		}
	}
	return false
}

// tryMove makes a move if it saves some of the budget, and reports whether it did.
func (w *Worker) tryMove(r *route, m move) bool {
	added := r.weight.dot(r.added(m))
	if !(added < -leastCost) || !(added+r.weight.dot(r.backward(m)) < -leastCost*(1+r.weight.dot(r.used))) {
		return false
	}
	w.move(r, m)
	return w.drive()
}

// turnAcrossTrips tries one random change of order, which may cross the stops at which samples are dropped.
// It costs no work on the posterior, and is kept by the rule of annealing.
func (w *Worker) turnAcrossTrips(temperature float64) {
	const shortRoute = 8
	r, i := w.anyStop(0)
	j := w.below(len(r.visits))
	if r.last() >= shortRoute {
		j = w.nearStop(r, i)
	}
	if m := w.moveJoining(i, j); j >= 0 && m.valid(0, r.last()) {
		w.begin()
		r.move(m)
		w.finish(w.settle() && w.feasible() && w.accept(w.appraise(), w.threshold(temperature)))
	}
}
