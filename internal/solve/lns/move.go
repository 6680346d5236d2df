package lns

import "slices"

// move takes the stops from one to another, both included, into the leg that leaves the stop after.
// With after at from - 1 they stay where they are, and with reversed that is a 2-opt move. Any other is or-opt.
type move struct {
	from, to, after int
	reversed        bool
}

// reversal returns the move that turns round the stops from one to another.
func reversal(from, to int) move { return move{from, to, from - 1, true} }

// valid reports whether the move changes the order of the stops between two others, and no more.
func (m move) valid(first, last int) bool {
	elsewhere := m.after >= first && m.after < last && (m.after < m.from-1 || m.after > m.to)
	return m.from > first && m.to < last && (elsewhere || m.after == m.from-1 && m.reversed && m.from < m.to)
}

// moveJoining returns a random move that makes stops i and j neighbours. It need not be valid.
func (w *Worker) moveJoining(i, j int) move {
	side := w.below(2)
	if w.chance(w.params.reversal) {
		return reversal(min(i, j)+side, max(i, j)-1+side)
	}
	extra := w.below(1 + w.below(1+w.params.longestShift))
	if w.chance(0.5) {
		return move{i - extra, i, j - side, side == 0}
	}
	return move{i, i + extra, j - side, side == 1}
}

// apply makes a move in a slice that has an entry for each stop.
func apply[T any](stops []T, m move) {
	if m.reversed {
		slices.Reverse(stops[m.from : m.to+1])
	}
	if m.after > m.to {
		rotate(stops[m.from:m.after+1], m.to+1-m.from)
	} else if m.after < m.from-1 {
		rotate(stops[m.after+1:m.to+1], m.from-m.after-1)
	}
}

func rotate[T any](s []T, first int) {
	slices.Reverse(s[:first])
	slices.Reverse(s[first:])
	slices.Reverse(s)
}
