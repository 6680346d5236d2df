package lns

import "slices"

// swapTails is 2-opt*. Two robots swap the tails of their routes where these pass near each other, or swap all their stops.
// A tail ends where its robot next unloads or hands over.
func (w *Worker) swapTails() {
	a, i := w.anyStop(1)
	if i < 0 {
		return
	}
	b, j := w.anyTeammate(a), 1
	if w.chance(0.15) {
		i = 1
	} else {
		j = 1 + w.below(b.last())
		skip := w.below(3)
		for _, site := range w.sitesNear(a.site(i)) {
			if other, stop := w.stopAt(site); other != a && stop > 0 {
				if b, j = other, min(stop+w.below(2), other.last()); skip == 0 {
					break
				}
				skip--
			}
		}
	}
	a.changed, b.changed = true, true
	if w.chance(0.3) && b.last() > 2 {
		b.move(reversal(1, b.last()-1))
		j = b.last() + 1 - j
		w.markLeg(b, 0)
	}
	tailA, tailB := a.visits[i:w.tripEnd(a, i)], b.visits[j:w.tripEnd(b, j)]
	if w.canTake(a, i, tailB) && w.canTake(b, j, tailA) {
		w.copied = append(append(w.copied[:0], tailA...), tailB...)
		w.replaceTail(a, i, w.copied[len(tailA):])
		w.replaceTail(b, j, w.copied[:len(tailA)])
	}
}

// canTake reports whether a tail may replace a route's stops from the given one to the end of that trip.
func (w *Worker) canTake(r *route, from int, tail []visit) bool {
	return !slices.ContainsFunc(tail, func(v visit) bool {
		stop, most := int(r.at[v.site]), w.problem.MostSamples(r.index, int(v.site))
		stays := stop >= 0 && (stop < from || stop == r.last())
		if !w.carrying { // routes may come back to a site, so this must be its only stop
			stays = stop >= 0 || w.counts[v.site] > v.samples
		}
		return stays || int(v.samples) > most && (!w.isOpen[v.site] || most == 0) || v.samples < w.least(r, v.site)
	})
}

func (w *Worker) replaceTail(r *route, from int, tail []visit) {
	for i := range tail {
		v := &tail[i]
		v.linked = 0 // robots differ in their ways
		if extra := int(v.samples) - w.problem.MostSamples(r.index, int(v.site)); extra > 0 {
			w.take(v.site, -int32(extra))
			v.samples -= int32(extra)
		}
	}
	r.splice(from, w.tripEnd(r, from), tail...)
	w.own(r)
	w.markLeg(r, from-1)
	w.markLeg(r, from+len(tail)-1)
}
