package lns

// longestGraft is the most stops that graft copies before it looks for the next meeting.
const longestGraft = 40

// graft copies a stretch of a donor's route, from a stop where it parts from the present plan to one where they meet again.
func (w *Worker) graft() {
	donor := &w.donors[w.random.below(len(w.donors))].paths[w.random.below(len(w.routes))]
	step, i := 2*w.random.below(2)-1, w.random.below(len(donor.site))
	inner := func(stop int) bool { return stop > 0 && stop < len(donor.site)-1 }
	for inner(i+step) && !w.parts(donor.site[i], donor.site[i+step]) {
		i += step
	}
	if !inner(i + step) {
		return
	}
	first, r := donor.site[i], &w.routes[w.owner[donor.site[i]]]
	stretch := &w.tails[0]
	stretch.site, stretch.count = stretch.site[:0], stretch.count[:0]
	least := 1 + w.random.below(1+w.random.below(longestGraft))
	for i += step; inner(i) && (len(stretch.site) < least || r.at[donor.site[i]] < 0); i += step {
		stretch.site, stretch.count = append(stretch.site, donor.site[i]), append(stretch.count, donor.count[i])
	}
	for _, site := range stretch.site {
		if owner := &w.routes[w.owner[site]]; owner.at[site] > 0 && int(owner.at[site]) < owner.last() {
			w.cut(owner, int(owner.at[site]), int(owner.at[site])+1)
		}
	}
	from, to := max(int(r.at[first]), 0), int(r.at[donor.site[i]])
	if !inner(i) && (to < 0 || r.Start == r.End) {
		to = r.last() * w.random.below(2)
	}
	forward := to > from || from == 0
	if forward && from == r.last() {
		return
	}
	if between := max(to-from, from-to) - 1; between > 0 && between <= 2*len(stretch.site)+4 {
		w.cut(r, min(from, to)+1, max(from, to))
		from = min(from, to) + 1
	} else if forward {
		from++
	}
	w.seams = w.seams[:0]
	w.markLeg(r, from-1)
	for k, site := range stretch.site {
		if count := min(stretch.count[k], w.roomFor(r, site, 0)); r.at[site] < 0 && count >= w.least(site) {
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
