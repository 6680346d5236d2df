package lns

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/solve/lns/frame"
)

// swapTails is 2-opt*. Two robots swap the tails of their routes where these pass near each other, or swap all their stops.
func (w *Worker) swapTails() {
	a, i := w.anyStop()
	if i < 0 {
		return
	}
	b, j := &w.routes[(a.index+1+w.Below(len(w.routes)-1))%len(w.routes)], 1
	if w.Chance(0.15) {
		i = 1
	} else {
		j = 1 + w.Below(b.last())
		skip := w.Below(3)
		for _, site := range w.Near(a.site[i]) {
			if other, stop := w.stopAt(site); other != a && stop > 0 {
				if b, j = other, min(stop+w.Below(2), other.last()); skip == 0 {
					break
				}
				skip--
			}
		}
	}
	a.save()
	b.save()
	if w.Chance(0.3) && b.last() > 2 {
		b.move(frame.Reversal(1, b.last()-1))
		j = b.last() + 1 - j
		w.markLeg(b, 0)
	}
	tailA, tailB := &w.tails[0], &w.tails[1]
	tailA.copyFrom(&path{site: a.site[i:a.last()], count: a.count[i:a.last()]})
	tailB.copyFrom(&path{site: b.site[j:b.last()], count: b.count[j:b.last()]})
	if !w.canTake(a, i, tailB) || !w.canTake(b, j, tailA) {
		return
	}
	w.replaceTail(a, i, tailB)
	w.replaceTail(b, j, tailA)
}

// canTake reports whether a tail may replace a route's stops from the given one up to its end.
func (w *Worker) canTake(r *route, from int, tail *path) bool {
	for i, site := range tail.site {
		stop := int(r.at[site])
		if stop >= 0 && (stop < from || stop == r.last()) {
			return false
		}
		most := w.Problem.MostSamples(r.index, int(site))
		if int(tail.count[i]) > most && (!w.Open[site] || most == 0) || tail.count[i] < w.Least(r.index, site) {
			return false
		}
	}
	return true
}

func (w *Worker) replaceTail(r *route, from int, tail *path) {
	for i, site := range tail.site {
		if extra := int(tail.count[i]) - w.Problem.MostSamples(r.index, int(site)); extra > 0 {
			w.Take(site, -int32(extra))
			tail.count[i] -= int32(extra)
		}
	}
	last := r.last()
	r.forget(from, last)
	r.site, r.count = slices.Replace(r.site, from, last, tail.site...), slices.Replace(r.count, from, last, tail.count...)
	r.relink(from-1, r.last())
	w.own(r)
	w.markLeg(r, from-1)
	w.markLeg(r, r.last()-1)
}
