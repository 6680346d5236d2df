package lns

import "slices"

// cutString takes out a string of stops around an inner one: mostly a few, and now and then many.
// It returns the sites next to the gap.
func (w *Worker) cutString(r *route, stop int) [2]int32 {
	length := w.params.shortString
	if w.chance(w.params.longCut) {
		length = w.params.longString
	}
	return w.cutAround(r, stop, 1+w.below(length))
}

// cutAround is cutString for up to so many stops. It does nothing at a stop that is not an inner one, or not in focus.
func (w *Worker) cutAround(r *route, stop, length int) (sides [2]int32) {
	from, to := stop, stop+1
	mayCut := func(stop int) bool { return r.inner(stop) && w.changeable(r.site(stop)) }
	if !mayCut(stop) {
		return [2]int32{-1, -1}
	}
	for left := w.below(length); left > 0 && mayCut(from-1); left-- {
		from--
	}
	for to-from < length && mayCut(to) {
		to++
	}
	sides = [2]int32{r.site(from - 1), r.site(to)}
	w.cut(r, from, to)
	return sides
}

// cutStrings is string removal. It takes out a string of stops, and perhaps others that pass near it or lie anywhere.
func (w *Worker) cutStrings() {
	r, stop := w.anyStop(1)
	if stop < 0 {
		return
	}
	seed := r.site(stop)
	if sides := w.cutString(r, stop); w.chance(w.params.farCut) {
		w.cutString(w.anyStop(1))
	} else {
		w.cutNear(seed, w.below(1+w.params.nearStrings), sides[:])
	}
}

// cutNear takes out so many strings through the stops nearest to a site, other than those at the spared sites.
func (w *Worker) cutNear(seed int32, strings int, spared []int32) {
	for _, site := range w.sitesNear(seed) {
		if strings == 0 {
			return
		}
		if w.counts[site] > 0 && !slices.Contains(spared, site) {
			if sides := w.cutString(w.stopAt(site)); sides[0] >= 0 {
				strings, spared = strings-1, append(spared, sides[:]...)
			}
		}
	}
}

// thin takes fewer samples at a few stops, or none.
func (w *Worker) thin() {
	for range 1 + w.below(w.params.mostThinned) {
		r, stop := w.anyStop(1)
		inner := stop > 0 && !w.chance(w.params.thinEnd)
		if !inner {
			r = w.anyRoute()
			stop = r.last() * w.below(2)
		}
		site, samples := r.site(stop), r.count(stop)
		least := w.leastAt(r, stop)
		if inner && samples <= 1 {
			w.cutAround(r, stop, 1)
		} else if inner {
			least = 1
		}
		if samples > least && (samples > 1 || !inner) && w.changeable(site) {
			w.add(r, stop, -1-int32(w.below(int(samples-least))))
			w.want(site)
		}
	}
}
