package teamplan

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/solve/lns/frame"
)

// partner returns another visit of the same route, mostly one whose site is near visit i's.
func (w *Worker) partner(r *route, i int) int {
	if site := r.visits[i].Site; len(r.visits) > 8 && w.Tracking && w.Open[site] {
		skip := w.Below(5)
		for _, other := range w.Near(site) {
			if r.own[other] == 0 {
				continue
			}
			if skip--; skip < 0 {
				return slices.IndexFunc(r.visits, func(v visit) bool { return v.Site == other })
			}
		}
	}
	return w.Below(len(r.visits))
}

// rearrange changes the order of a route's visits around one of them.
func (w *Worker) rearrange(r *route, i int) {
	if r.last() < 3 {
		return
	}
	inner := func(i int) int { return min(max(i, 1), r.last()-1) }
	j := w.partner(r, i)
	first, last := w.trip(r, inner(i))
	m := w.MoveJoining(i, j)
	switch w.Below(10) {
	case 0:
		m = frame.Reversal(first, last)
	case 1:
		m = frame.Move{From: first, To: inner(last + 1), After: j - w.Below(2), Reversed: w.Chance(0.3)}
	case 2:
		i, j = inner(i), inner(j+2*w.Below(2)-1)
		r.visits[i], r.visits[j], m = r.visits[j], r.visits[i], frame.Move{}
	case 3:
		w.swapTripEnds(r, inner(min(i, j)), inner(max(i, j)))
		m = frame.Move{}
	}
	if r.touch(); m.Valid(r.last()) {
		frame.Apply(r.visits, m)
	}
}

// trip returns the first and last of the inner visits around visit i that no drop of samples parts.
func (w *Worker) trip(r *route, i int) (first, last int) {
	first, last = i, i
	for first > 1 && !w.drops(&r.visits[first-1]) {
		first--
	}
	for last < r.last()-1 && !w.drops(&r.visits[last+1]) {
		last++
	}
	return first, last
}

// swapTripEnds exchanges what is left of two trips from the given visits on.
func (w *Worker) swapTripEnds(r *route, a, b int) {
	_, endA := w.trip(r, a)
	_, endB := w.trip(r, b)
	if endA >= b {
		return
	}
	a += w.Below(2)
	w.moved = append(append(append(w.moved[:0], r.visits[b:endB+1]...), r.visits[endA+1:b]...), r.visits[a:endA+1]...)
	copy(r.visits[a:], w.moved)
}

// exchange swaps visits that only sample, from visit i on, with such visits of a teammate that passes nearby.
func (w *Worker) exchange(r *route, i int) {
	other, j := w.anyVisit()
	if site := r.visits[i].Site; w.Tracking && w.Open[site] {
		for _, near := range w.Near(site) {
			if nearRoute, at := w.Find(near); at >= 0 && nearRoute != r.index && w.Chance(0.6) {
				other, j = &w.routes[nearRoute], at
				break
			}
		}
	}
	if other == r {
		return
	}
	shift, whole := w.Below(2), w.Chance(0.6)
	span := func(r *route, from int) (int, int) {
		from = min(max(from, 1), r.last())
		to, most := from, w.Below(5)
		for to < r.last() && w.plain(&r.visits[to]) && (whole || to-from < most) {
			to++
		}
		return from, to
	}
	a, endA := span(r, i+shift)
	b, endB := span(other, j+1-shift)
	if !w.mayInherit(other, r.visits[a:endA]) || !w.mayInherit(r, other.visits[b:endB]) {
		return
	}
	w.moved = append(w.moved[:0], r.visits[a:endA]...)
	w.passOn(r, other, w.moved)
	w.passOn(other, r, other.visits[b:endB])
	r.visits = slices.Replace(r.visits, a, endA, other.visits[b:endB]...)
	other.visits = slices.Replace(other.visits, b, endB, w.moved...)
	w.wantAround(r, a)
	w.wantAround(other, b)
}

// mayInherit reports whether a robot could make a teammate's visits. To keep that simple, they must be new to it.
func (w *Worker) mayInherit(r *route, visits []visit) bool {
	return !slices.ContainsFunc(visits, func(v visit) bool {
		return r.own[v.Site] > 0 || v.Samples == 0 || int(w.Counts[v.Site]) > w.Problem.MostSamples(r.index, int(v.Site))
	})
}

// passOn books the samples of some visits to another robot.
func (w *Worker) passOn(from, to *route, visits []visit) {
	for i := range visits {
		v := &visits[i]
		v.Way, v.from = 0, unknown
		from.own[v.Site] -= v.Samples
		to.own[v.Site] += v.Samples
	}
	from.touch()
}
