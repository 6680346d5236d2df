package lns

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/solve/lns/frame"
)

// reorder tries 2-opt and or-opt moves at the changes until none saves any budget, and reports whether one did.
func (w *Worker) reorder() (improved bool) {
	for round := 1; len(w.changes) > 0 && (round%256 != 0 || !w.Clock.Over()); round++ {
		s := w.changes[len(w.changes)-1]
		w.changes = w.changes[:len(w.changes)-1]
		if round < 64 && slices.Contains(w.changes, s) {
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
	for _, site := range w.Near(r.site[i]) {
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
	low, high := min(i, j), max(i, j)
	if high-low < 2 {
		return false
	}
	if w.tryMove(r, frame.Reversal(low+1, high)) || w.tryMove(r, frame.Reversal(low, high-1)) {
		return true
	}
	if i == 0 || i == r.last() {
		return false
	}
	shift := func(from, to, after int, reversed bool) bool {
		return after != from-1 && w.tryMove(r, frame.Move{From: from, To: to, After: after, Reversed: reversed})
	}
	for extra := range w.params.LongestShift {
		// The stretch that starts at i goes after j, or before it in reverse; the one that ends at i, the other way round.
		if shift(i, i+extra, j, false) || shift(i, i+extra, j-1, extra > 0) ||
			extra > 0 && (shift(i-extra, i, j-1, false) || shift(i-extra, i, j, true)) {
			return true
		}
	}
	return false
}

// tryMove makes a move if it is valid and saves some of the budget, and reports whether it did.
func (w *Worker) tryMove(r *route, m frame.Move) bool {
	if !m.Valid(r.last()) {
		return false
	}
	added := r.weight.Dot(r.added(m))
	if !(added < -leastCost) || !(added+r.weight.Dot(r.backward(m)) < -leastCost*(1+r.weight.Dot(r.used))) {
		return false
	}
	w.move(r, m)
	return true
}

// move makes a move, and notes the stops at the legs that it replaces.
func (w *Worker) move(r *route, m frame.Move) {
	w.markLeg(r, m.From-1)
	if w.markLeg(r, m.To); m.After != m.From-1 {
		w.markLeg(r, m.After)
	}
	r.move(m)
}

// added returns in O(1) what a move would add, if the legs that it reverses cost the same both ways.
func (r *route) added(m frame.Move) usage {
	from, to, after, site := m.From, m.To, m.After, r.site
	head, tail := site[from], site[to]
	if m.Reversed {
		head, tail = tail, head
	}
	before, behind, arriving := r.massAt(from-1), r.massAt(to), r.massAt(after)
	load, next, length := behind-before, site[after+1], 0.0
	if after == from-1 {
		next = site[to+1]
	} else if after > to {
		arriving -= load
	}
	in, out := r.ways.Cost(site[after], head), r.ways.Cost(tail, next)
	cost := in + out - r.leg[from-1] - r.leg[to]
	energy := in*arriving + out*(arriving+load) - r.leg[from-1]*before - r.leg[to]*behind
	if r.timed {
		length = r.length(site[after], head) + r.length(tail, next) - r.length(site[from-1], site[from]) - r.length(site[to], site[to+1])
	}
	if after != from-1 {
		// The gap closes, and the stretch's samples ride along the legs that they pass, or no longer do.
		closing := r.ways.Cost(site[from-1], site[to+1])
		cost += closing - r.leg[after]
		energy += (arriving-before)*(r.driven[to]-r.driven[from]) - r.leg[after]*r.massAt(after)
		if after > to {
			energy += closing*before - load*(r.driven[after]-r.driven[to+1])
		} else {
			energy += closing*behind + load*(r.driven[from-1]-r.driven[after+1])
		}
		if r.timed {
			length += r.length(site[from-1], site[to+1]) - r.length(site[after], next)
		}
	}
	if m.Reversed && r.loaded {
		energy += (r.driven[to]-r.driven[from])*(before+behind) - 2*(r.spent[to]-r.spent[from])
	}
	added := r.driving(cost, length, 0)
	added.Energy += energy
	return added
}

// backward returns what the legs that a move reverses add by costing more one way than the other.
func (r *route) backward(m frame.Move) (added usage) {
	leaving := r.massAt(m.After) // the mass at the end of the reversed stretch
	if m.After < m.From {
		leaving += r.massAt(m.To) - r.massAt(m.From-1)
	}
	for i := m.From; i < m.To && m.Reversed; i++ {
		a, b := r.site[i], r.site[i+1]
		added = added.Plus(1, r.driving(r.ways.Cost(b, a)-r.leg[i], r.length(b, a)-r.length(a, b), leaving+r.massAt(m.From-1)-r.massAt(i)))
	}
	return added
}
