package lns

// edit returns a visit whose hand-overs are about to change.
func (r *route) edit(stop int) *visit {
	r.stale, r.changed, r.same = true, true, min(r.same, stop)
	return &r.visits[stop]
}

// allStops yields each stop of each route.
func (w *Worker) allStops(yield func(r *route, stop int) bool) {
	for _, r := range w.routes {
		for stop := range r.visits {
			if !yield(r, stop) {
				return
			}
		}
	}
}

// listPickups finds the visit of each tag and counts its givers. It reports whether the plan has, or just had, any.
func (w *Worker) listPickups() bool {
	had := len(w.pickups) > 0
	w.pickups = w.pickups[:0]
	for r, stop := range w.allStops {
		v := &r.visits[stop]
		if v.takes != 0 {
			taken := w.pickupOf(v.takes)
			taken.route, taken.stop = r, stop
		}
		for tag := range v.takers {
			w.pickupOf(tag).awaited++
		}
	}
	return had || len(w.pickups) > 0
}

func (w *Worker) pickupOf(tag int32) *pickup {
	for len(w.pickups) <= int(tag) {
		w.pickups = append(w.pickups, pickup{})
	}
	return &w.pickups[tag]
}

// dropBrokenHandOvers clears the tags that have lost their other side, and reports whether there were any.
func (w *Worker) dropBrokenHandOvers() (dropped bool) {
	if w.listPickups(); len(w.pickups) == 0 {
		return false
	}
	for r, stop := range w.allStops {
		v := &r.visits[stop]
		broken := func(tag int32) bool {
			to := &w.pickups[tag]
			return to.route == nil || to.route == r || to.route.site(to.stop) != v.site || w.unloads(v.site)
		}
		if v.gives != 0 && broken(v.gives) {
			r.edit(stop).gives, v.keeps, dropped = 0, 0, true
		}
		for part := v.portions; part != nil; part = part.next {
			if v.gives == 0 || broken(part.tag) {
				r.edit(stop).portions, dropped = nil, true
			}
		}
		if v.takes != 0 && w.pickups[v.takes].awaited == 0 {
			r.edit(stop).takes, dropped = 0, true
		}
	}
	return dropped
}

// retag sends what was left for one pickup to another.
func (w *Worker) retag(from, to int32) {
	for r, stop := range w.allStops {
		if r.visits[stop].gives == from {
			r.edit(stop).gives = to
		}
	}
}

// tagOf returns the tag of a stop, and gives it an unused one if it has none.
func (w *Worker) tagOf(r *route, stop int) int32 {
	if r.visits[stop].takes == 0 {
		w.listPickups()
		free := int32(1)
		for *w.pickupOf(free) != (pickup{}) {
			free++
		}
		r.edit(stop).takes = free
	}
	return r.visits[stop].takes
}
