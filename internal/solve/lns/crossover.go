package lns

// crossover copies a stretch of an elite plan's route, from a stop where it parts from the present plan to one where they meet again.
func (w *Worker) crossover() {
	elite := w.elite[w.below(len(w.elite))].routes[w.below(len(w.routes))].visits
	step, i := 2*w.below(2)-1, w.below(len(elite))
	inner := func(stop int) bool { return stop > 0 && stop < len(elite)-1 }
	for inner(i+step) && !w.parts(elite[i].site, elite[i+step].site) {
		i += step
	}
	if !inner(i + step) {
		return
	}
	r, _ := w.stopAt(elite[i].site)
	first, stretch := elite[i].site, w.copied[:0]
	least := 1 + w.below(1+w.below(w.params.longestCopy))
	for i += step; inner(i) && (len(stretch) < least || r.at[elite[i].site] < 0); i += step {
		stretch = append(stretch, elite[i])
	}
	w.copied = stretch
	for _, v := range stretch {
		if owner, stop := w.stopAt(v.site); owner.inner(stop) {
			w.cut(owner, stop, stop+1)
		}
	}
	from, to := max(int(r.at[first]), 0), int(r.at[elite[i].site])
	if to < 0 || !inner(i) && r.Start == r.End {
		to = r.last() * w.below(2)
	}
	forward := to > from || from == 0
	if forward && from == r.last() {
		return
	}
	if between := max(to-from, from-to) - 1; between > 0 && between <= 2*len(stretch)+4 {
		w.cut(r, min(from, to)+1, max(from, to))
		from = min(from, to) + 1
	} else if forward {
		from++
	}
	w.changes = w.changes[:0]
	w.markLeg(r, from-1)
	for _, v := range stretch {
		if count := min(v.samples, w.roomFor(r, v.site)); r.at[v.site] < 0 && count >= w.least(r, v.site) {
			if w.insert(r, from-1, v.site, count); forward {
				from++
			}
		}
	}
}

// parts reports whether a site is on a route on which the other site is not next to it.
func (w *Worker) parts(site, other int32) bool {
	r := w.routes[w.owner[site]]
	apart := r.at[site] - r.at[other]
	return r.at[site] >= 0 && (r.at[other] < 0 || apart > 1 || apart < -1)
}
