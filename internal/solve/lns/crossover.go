package lns

// crossover copies a stretch of an elite plan's route, from a stop where it parts from the present plan to one where they meet again.
func (w *Worker) crossover() {
	elite := w.Elite[w.Below(len(w.Elite))].Routes[w.Below(len(w.routes))]
	step, i := 2*w.Below(2)-1, w.Below(len(elite))
	inner := func(stop int) bool { return stop > 0 && stop < len(elite)-1 }
	for inner(i+step) && !w.parts(elite[i].Site, elite[i+step].Site) {
		i += step
	}
	if !inner(i + step) {
		return
	}
	r, _ := w.stopAt(elite[i].Site)
	first, stretch := elite[i].Site, &w.tails[0]
	stretch.site, stretch.count = stretch.site[:0], stretch.count[:0]
	least := 1 + w.Below(1+w.Below(w.params.longestCopy))
	for i += step; inner(i) && (len(stretch.site) < least || r.at[elite[i].Site] < 0); i += step {
		stretch.site, stretch.count = append(stretch.site, elite[i].Site), append(stretch.count, elite[i].Samples)
	}
	for _, site := range stretch.site {
		if owner, stop := w.stopAt(site); stop > 0 && stop < owner.last() {
			w.Cut(owner.index, stop, stop+1)
		}
	}
	from, to := max(int(r.at[first]), 0), int(r.at[elite[i].Site])
	if !inner(i) && (to < 0 || r.Start == r.End) {
		to = r.last() * w.Below(2)
	}
	forward := to > from || from == 0
	if forward && from == r.last() {
		return
	}
	if between := max(to-from, from-to) - 1; between > 0 && between <= 2*len(stretch.site)+4 {
		w.Cut(r.index, min(from, to)+1, max(from, to))
		from = min(from, to) + 1
	} else if forward {
		from++
	}
	w.changes = w.changes[:0]
	w.markLeg(r, from-1)
	for k, site := range stretch.site {
		if count := min(stretch.count[k], w.RoomFor(r.index, site, 0)); r.at[site] < 0 && count >= w.Least(r.index, site) {
			if w.insert(r, from-1, site, count); forward {
				from++
			}
		}
	}
}

// parts reports whether a site is on a route on which the other site is not next to it.
func (w *Worker) parts(site, other int32) bool {
	r := &w.routes[w.owner[site]]
	apart := r.at[site] - r.at[other]
	return r.at[site] >= 0 && (r.at[other] < 0 || apart > 1 || apart < -1)
}
