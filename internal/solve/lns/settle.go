package lns

// settle makes a changed plan whole again. It reports false if a leg is missing or waits are circular.
func (w *Worker) settle() bool {
	for again := !w.carrying; again; again = w.problem.HandOvers && w.dropBrokenHandOvers() {
		for _, r := range w.routes {
			if r.changed {
				w.simplify(r)
			}
		}
	}
	return w.closeGaps() && w.drive()
}

// simplify takes out the stops without a purpose, and merges neighbours at one site.
func (w *Worker) simplify(r *route) {
	for stop := r.last() - 1; stop > 0 && !w.problem.Strict; stop-- {
		if r.count(stop) == 0 && w.onlySamples(r, stop) {
			w.cut(r, stop, stop+1)
		}
	}
	for stop := r.last(); stop > 0; stop-- {
		if r.site(stop-1) != r.site(stop) {
			continue
		}
		first, merged := r.visits[stop-1], r.visits[stop]
		if merged.samples += first.samples; merged.gives == 0 {
			merged.gives, merged.keeps, merged.portions = first.gives, first.keeps, first.portions
		}
		if merged.takes == 0 {
			merged.takes = first.takes
		} else if first.takes != 0 {
			w.retag(first.takes, merged.takes)
		}
		if len(r.visits) > 2 {
			r.splice(stop-1, stop+1, merged)
		} else {
			r.splice(0, 2, visit{site: first.site}, merged)
		}
	}
}

// drops reports whether a robot gets rid of samples at a visit.
func (w *Worker) drops(v visit) bool { return v.gives != 0 || w.unloads(v.site) }

// onlySamples reports whether a stop is an inner one at which nothing is unloaded or handed over.
func (w *Worker) onlySamples(r *route, stop int) bool {
	return r.inner(stop) && (w.carrying || r.visits[stop].takes == 0 && !w.drops(r.visits[stop]))
}

// tripEnd returns the first stop, from the given one on, that is not only for samples.
func (w *Worker) tripEnd(r *route, stop int) int {
	if w.carrying {
		return r.last()
	}
	for w.onlySamples(r, stop) {
		stop++
	}
	return stop
}

// trip returns the nearest stops around one that are not only for samples. Between them, the load only grows.
func (w *Worker) trip(r *route, stop int) (first, last int) {
	if w.carrying {
		return 0, r.last()
	}
	stop = max(stop, 1)
	for first = stop - 1; w.onlySamples(r, first); {
		first--
	}
	return first, w.tripEnd(r, stop)
}
