package frame

import "slices"

// AnyStop returns a random stop, in focus if a few tries find one. It leaves out so many at each end of a route.
// The stop is -1 if there is none.
func (w *Worker) AnyStop(margin int) (route, stop int) {
	const tries = 64
	stops := w.Stops() - 2*margin*len(w.Problem.Robots)
	for try := 0; stops > 0 && try < tries; try++ {
		for route, stop = 0, w.Below(stops); route+1 < len(w.Problem.Robots); route++ {
			length := w.annealer.Len(route) - 2*margin
			if stop < length {
				break
			}
			stop -= length
		}
		if stop += margin; !w.Narrowed() || w.changeableAt(route, stop) || margin == 0 && try == tries-1 {
			return route, stop
		}
	}
	return 0, -1
}

func (w *Worker) changeableAt(route, stop int) bool {
	site, _ := w.annealer.At(route, stop)
	return w.Changeable(site)
}

// CutString takes out a string of stops around an inner one: mostly a few, and now and then many.
// It returns the sites next to the gap.
func (w *Worker) CutString(route, stop int) [2]int32 {
	length := w.params.ShortString
	if w.Chance(w.params.LongCut) {
		length = w.params.LongString
	}
	return w.CutAround(route, stop, 1+w.Below(length))
}

// CutAround is CutString for up to so many stops. It does nothing at a stop that is not an inner one, or not in focus.
func (w *Worker) CutAround(route, stop, length int) (sides [2]int32) {
	from, to, last := stop, stop+1, w.annealer.Len(route)-1
	if stop < 1 || stop >= last || !w.changeableAt(route, stop) {
		return [2]int32{-1, -1}
	}
	for left := w.Below(length); left > 0 && from > 1 && w.changeableAt(route, from-1); left-- {
		from--
	}
	for to-from < length && to < last && w.changeableAt(route, to) {
		to++
	}
	sides[0], _ = w.annealer.At(route, from-1)
	sides[1], _ = w.annealer.At(route, to)
	w.annealer.Cut(route, from, to)
	return sides
}

// CutStrings is string removal. It takes out a string of stops, and perhaps others that pass near it or lie anywhere.
func (w *Worker) CutStrings() {
	route, stop := w.AnyStop(1)
	if stop < 0 {
		return
	}
	seed, _ := w.annealer.At(route, stop)
	if sides := w.CutString(route, stop); w.Chance(w.params.FarCut) {
		w.CutString(w.AnyStop(1))
	} else {
		w.cutNear(seed, w.Below(1+w.params.NearStrings), sides[:])
	}
}

// cutNear takes out so many strings through the stops nearest to a site, other than those at the spared sites.
func (w *Worker) cutNear(seed int32, strings int, spared []int32) {
	for _, site := range w.Near(seed) {
		if strings == 0 {
			return
		}
		if w.Counts[site] > 0 && !slices.Contains(spared, site) {
			if sides := w.CutString(w.annealer.Find(site)); sides[0] >= 0 {
				strings, spared = strings-1, append(spared, sides[:]...)
			}
		}
	}
}

// Thin takes fewer samples at a few stops, or none.
func (w *Worker) Thin() {
	for range 1 + w.Below(w.params.MostThinned) {
		route, stop := w.AnyStop(1)
		inner := stop > 0 && !w.Chance(w.params.ThinEnd)
		if !inner {
			route = w.Below(len(w.Problem.Robots))
			stop = (w.annealer.Len(route) - 1) * w.Below(2)
		}
		site, samples := w.annealer.At(route, stop)
		least := w.Least(route, site)
		if inner && samples <= 1 {
			w.CutAround(route, stop, 1)
		} else if inner {
			least = 1
		}
		if samples > least && (samples > 1 || !inner) && w.Changeable(site) {
			w.annealer.Add(route, stop, -1-int32(w.Below(int(samples-least))))
			w.Want(site)
		}
	}
}

// Force adds a stop whatever it costs, so that routes can reach places that no greedy choice would.
// Half of the time it first cuts a string, near that stop or anywhere.
func (w *Worker) Force() {
	w.Overfill(max(int(w.extra), 1))
	site := w.Promising(1 + w.Below(3))
	switch w.Below(4) {
	case 0:
		w.CutString(w.AnyStop(1))
	case 1:
		w.cutNear(site, 1, nil)
	}
	w.annealer.Insert(site)
}

// Move takes the stops From one To another, both included, into the leg that leaves the stop After.
// With After at From - 1 they stay where they are, and with Reversed that is a 2-opt move. Any other is or-opt.
type Move struct {
	From, To, After int
	Reversed        bool
}

// Reversal returns the move that turns round the stops from one to another.
func Reversal(from, to int) Move { return Move{from, to, from - 1, true} }

// Valid reports whether the move changes a route whose last stop is the given one, and leaves its ends in place.
func (m Move) Valid(last int) bool {
	elsewhere := m.After >= 0 && m.After < last && (m.After < m.From-1 || m.After > m.To)
	return m.From >= 1 && m.To < last && (elsewhere || m.After == m.From-1 && m.Reversed && m.From < m.To)
}

// MoveJoining returns a random move that makes stops i and j neighbours. It need not be Valid.
func (w *Worker) MoveJoining(i, j int) Move {
	side := w.Below(2)
	if w.Chance(w.params.Reversal) {
		return Reversal(min(i, j)+side, max(i, j)-1+side)
	}
	extra := w.Below(1 + w.Below(1+w.params.LongestShift))
	if w.Chance(0.5) {
		return Move{i - extra, i, j - side, side == 0}
	}
	return Move{i, i + extra, j - side, side == 1}
}

// Apply makes a move in a slice that has an entry for each stop.
func Apply[T any](stops []T, m Move) {
	if m.Reversed {
		slices.Reverse(stops[m.From : m.To+1])
	}
	if m.After > m.To {
		rotate(stops[m.From:m.After+1], m.To+1-m.From)
	} else if m.After < m.From-1 {
		rotate(stops[m.After+1:m.To+1], m.From-m.After-1)
	}
}

func rotate[T any](s []T, first int) {
	slices.Reverse(s[:first])
	slices.Reverse(s[first:])
	slices.Reverse(s)
}
