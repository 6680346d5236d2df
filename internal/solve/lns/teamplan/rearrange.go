package teamplan

import "slices"

// partner returns another visit of the same route, mostly one whose site is near visit i's.
func (w *Worker) partner(r *route, i int) int {
	if site := r.visits[i].site; len(r.visits) > 8 && w.tracking && w.focus.open[site] {
		skip := w.random.IntN(5)
		for _, other := range w.near(site) {
			if r.own[other] == 0 {
				continue
			}
			if skip--; skip < 0 {
				return slices.IndexFunc(r.visits, func(v visit) bool { return v.site == other })
			}
		}
	}
	return w.random.IntN(len(r.visits))
}

// rearrange changes the order of a route's visits around one of them.
func (w *Worker) rearrange(r *route, i int) {
	if r.last() < 3 {
		return
	}
	inner := func(i int) int { return min(max(i, 1), r.last()-1) }
	j := w.partner(r, i)
	low, high := min(i, j), max(i, j)
	switch kind := w.random.IntN(10); {
	case kind < 3:
		shift := w.random.IntN(2)
		slices.Reverse(r.visits[inner(low+shift) : inner(max(low+shift, high+shift-1))+1])
	case kind < 4:
		first, last := w.trip(r, inner(i))
		slices.Reverse(r.visits[first : last+1])
	case kind < 5:
		i, j = inner(i), inner(j+2*w.random.IntN(2)-1)
		r.visits[i], r.visits[j] = r.visits[j], r.visits[i]
	case kind < 6:
		w.swapTripEnds(r, inner(low), inner(high))
	default:
		first, last := inner(i), inner(i+w.random.IntN(2)*w.random.IntN(4))
		if kind == 6 {
			first, last = w.trip(r, first)
			last = inner(last + 1)
		}
		w.moved = append(w.moved[:0], r.visits[first:last+1]...)
		if w.chance(0.3) {
			slices.Reverse(w.moved)
		}
		if r.visits = slices.Delete(r.visits, first, last+1); j > last {
			j -= len(w.moved)
		}
		r.visits = slices.Insert(r.visits, min(max(j+w.random.IntN(2), 1), r.last()), w.moved...)
	}
	r.touch()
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
	a += w.random.IntN(2)
	w.moved = append(append(append(w.moved[:0], r.visits[b:endB+1]...), r.visits[endA+1:b]...), r.visits[a:endA+1]...)
	copy(r.visits[a:], w.moved)
}

// exchange swaps visits that only sample, from visit i on, with such visits of a teammate that passes nearby.
func (w *Worker) exchange(r *route, i int) {
	other, j := w.anyVisit()
	if site := r.visits[i].site; w.tracking && w.focus.open[site] {
		for _, near := range w.near(site) {
			if nearRoute, at := w.sampledAt(near); nearRoute != nil && nearRoute != r && w.chance(0.6) {
				other, j = nearRoute, at
				break
			}
		}
	}
	if other == r {
		return
	}
	shift, whole := w.random.IntN(2), w.chance(0.6)
	span := func(r *route, from int) (int, int) {
		from = min(max(from, 1), r.last())
		to, most := from, w.random.IntN(5)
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
		return r.own[v.site] > 0 || v.samples == 0 || w.problem.Room[v.site]-int(w.room[v.site]) > r.MaxSamples
	})
}

// passOn books the samples of some visits to another robot.
func (w *Worker) passOn(from, to *route, visits []visit) {
	for i := range visits {
		v := &visits[i]
		v.oracle, v.from = 0, unknown
		from.own[v.site] -= v.samples
		to.own[v.site] += v.samples
		w.journal = append(w.journal, taking{from, v.site, -v.samples}, taking{to, v.site, v.samples})
	}
	from.touch()
}
