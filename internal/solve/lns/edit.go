package lns

// The edits here keep a route, the team's samples and the trial's notes in step.

// add takes so many more samples at a stop, or fewer.
func (w *Worker) add(r *route, stop int, samples int32) {
	r.add(stop, samples)
	w.take(r.site(stop), samples)
}

// insert adds a stop after the given one.
func (w *Worker) insert(r *route, after int, site, samples int32) {
	r.insert(after, site, samples)
	w.take(site, samples)
	w.owner[site], w.changes = int32(r.index), append(w.changes, change{r, site})
}

// pass adds a stop after the given one, with only the samples that the rules ask for.
func (w *Worker) pass(r *route, after int, site int32) { w.insert(r, after, site, w.least(r, site)) }

// mayPass reports whether pass may be called.
func (w *Worker) mayPass(r *route, site int32) bool {
	if r.at[site] >= 0 && !w.mayRevisit(site) || site == w.banned {
		return false
	}
	least := w.least(r, site)
	return (w.changeable(site) || !w.carrying && least == 0) && w.roomFor(r, site) >= least
}

// mayRevisit reports whether a route may have several stops at a site. A robot that keeps its samples has no use for that.
func (w *Worker) mayRevisit(site int32) bool {
	return !w.carrying && (!w.problem.Strict || w.unloads(site))
}

// cut takes out the inner stops from one up to, but without, another, and wants their sites back.
func (w *Worker) cut(r *route, from, to int) {
	for stop := from; stop < to; stop++ {
		w.take(r.site(stop), -r.count(stop))
		w.want(r.site(stop))
	}
	r.splice(from, to)
	w.markLeg(r, from-1)
}

// move changes the order of a route's stops.
func (w *Worker) move(r *route, m move) {
	w.markLeg(r, m.from-1)
	if w.markLeg(r, m.to); m.after != m.from-1 {
		w.markLeg(r, m.after)
	}
	r.move(m)
}

// replace gives a route a copy of another path, whose samples are already counted. Its first so many visits are the same.
func (w *Worker) replace(r *route, other *path, same int) {
	r.way = other.way
	r.splice(same, len(r.visits), other.visits[same:]...)
	w.own(r)
}

func (w *Worker) own(r *route) {
	for stop := 0; stop < len(r.visits) && len(w.routes) > 1; stop++ {
		w.owner[r.site(stop)] = int32(r.index)
	}
}

// markLeg notes that the leg that leaves a stop is new.
func (w *Worker) markLeg(r *route, stop int) {
	w.changes = append(w.changes, change{r, r.site(stop)}, change{r, r.site(stop + 1)})
}
