package lns

// begin starts a trial.
func (w *Worker) begin() {
	if w.stamp++; w.stamp == 0 {
		clear(w.wantedIn)
		w.stamp++
	}
	w.wanted, w.seams, w.holes, w.banned, w.favoured = w.wanted[:0], w.seams[:0], 0, -1, -1
}

// allow lets the routes use so many stops' worth of budget more than they have.
func (w *Worker) allow(stops float64) {
	for i := range w.routes {
		r := &w.routes[i]
		r.allowed = usage{}.plus(1+stops/float64(len(r.site)+2), r.limit)
	}
}

// step ruins and recreates the plan, and keeps the result by the rule of annealing. temperature is in stops' worth.
func (w *Worker) step(temperature float64) {
	w.begin()
	threshold := w.value - temperature*w.worth*w.random.exponential()
	w.noise = 0.38 * w.random.unit()
	stretch, floor, style := 0.0, 0.0, &w.search.style
	if w.random.chance(0.7) {
		stretch = style.stretch * w.random.unit()
	}
	if stretch > 0 || w.random.chance(0.3) {
		floor = style.floor * w.random.unit()
	}
	w.allow(stretch)
	w.ruin()
	if !w.recreate(floor, threshold) {
		w.rollback()
		return
	}
	w.noteBest()
	if value := w.appraise(); value >= threshold {
		w.value = value
		w.commit()
	} else {
		w.rollback()
	}
}

// recreate repairs a ruined plan and reports whether it is within the limits. It gives up on a plan that is far below threshold.
func (w *Worker) recreate(floor, threshold float64) bool {
	for i := range w.routes {
		if r := &w.routes[i]; r.changed && !w.mend(r) {
			return false
		}
	}
	if w.search.gappy {
		w.widen(&w.routes[w.random.below(len(w.routes))], w.random.below(3))
	}
	w.fill(floor, 1)
	if w.promise() < threshold-2*w.worth {
		return false
	}
	again := w.reorder()
	if w.promise() < threshold-0.45*w.worth {
		return false
	}
	for i := range w.routes {
		if r := &w.routes[i]; !r.feasible() {
			if again = true; !w.trim(r) {
				return false
			}
		}
	}
	if (again || floor > 0 && w.promise() > w.best.reduction) && w.promise() > threshold {
		w.allow(0)
		w.holes, w.banned = min(len(w.seams)/2, 2), -1
		if w.promise() > w.best.reduction {
			floor = 0
		}
		w.fill(floor, 0)
	}
	return w.feasible()
}

func (w *Worker) feasible() bool {
	for i := range w.routes {
		if !w.routes[i].feasible() {
			return false
		}
	}
	return true
}

// promise guesses the reduction once the routes use exactly their budgets, on the hopeful side.
func (w *Worker) promise() float64 {
	promise := w.reduction()
	for i := range w.routes {
		r := &w.routes[i]
		if spare := r.spare(); spare > 0 {
			promise += r.price * spare
		} else {
			promise += r.price * spare / 4
		}
	}
	return promise
}

// appraise returns the present plan's value. Budget to spare counts, for less the more there is,
// so that savings in one place can add up to a stop in another.
func (w *Worker) appraise() float64 {
	value := w.reduction()
	for i := range w.routes {
		r := &w.routes[i]
		spare, scale := r.spare(), 2/float64(len(r.site)+2)
		value += r.price / 2 * spare * scale / (spare + scale)
	}
	return value
}

func (w *Worker) noteBest() {
	if w.reduction() > w.best.reduction+1e-12*w.worth {
		w.store(&w.best)
	}
}

// reprice sets the routes' weights and prices, and the worth of a stop, from what the present stops give.
func (w *Worker) reprice() {
	total, stops := 0.0, 0
	for i := range w.routes {
		r := &w.routes[i]
		r.weigh()
		sum, seen := 0.0, 0
		for stop, site := range r.site {
			if r.count[stop] > 0 && w.focus.open[site] {
				sum -= w.tracker.Gain(site, -r.count[stop])
				seen++
			}
		}
		price := sum / float64(max(seen, 1)) * float64(len(r.site)-1)
		if len(w.focus.fixed) > 0 && r.price > 0 {
			// A window shows only a part of the route, so it only nudges the price.
			price = r.price + (price-r.price)*0.3*float64(seen)/float64(len(r.site))
		}
		r.price = price
		total, stops = total+sum, stops+seen
	}
	if w.worth = total / float64(max(stops, 1)); !(w.worth > 0) {
		w.worth = max(w.tracker.Gain(w.promising(8), 1), 1e-100)
	}
	for i := range w.routes {
		r := &w.routes[i]
		r.price = max(r.price, w.worth)
		r.perDetour = r.price * (r.weight.energy*r.baseMass + r.weight.distance)
	}
	w.value = w.appraise()
}

// construct fills the present plan greedily. With variety it first sends each robot to some random site.
func (w *Worker) construct(variety bool) {
	const mostWanted = 1024
	w.reprice()
	for tries := 0; variety && tries < len(w.routes)*(1+w.random.below(3)); tries++ {
		w.begin()
		w.allow(0)
		w.forceSite(w.promising(2))
		w.settle()
	}
	for range 8 {
		w.begin()
		w.allow(0)
		if w.noise = 0; variety {
			w.noise = 0.3
		}
		before := w.reduction()
		for i := range w.routes {
			if w.routes[i].save(); w.search.gappy {
				w.widen(&w.routes[i], 4)
			}
		}
		for _, site := range w.focus.sites {
			if len(w.focus.sites) <= mostWanted || w.random.below(len(w.focus.sites)) < mostWanted {
				w.want(site)
			}
		}
		w.fill(0, min(len(w.focus.sites)/mostWanted, 2))
		improved := w.feasible() && w.reorder()
		if w.settle(); w.reduction() <= before || !improved || w.clock.over() {
			break
		}
	}
	w.noteBest()
	w.reprice()
}

// settle keeps the changes on trial if they are within the limits.
func (w *Worker) settle() {
	for i := range w.routes {
		if !w.mend(&w.routes[i]) {
			w.rollback()
			return
		}
	}
	if w.feasible() {
		w.commit()
	} else {
		w.rollback()
	}
}

// fit trims the present plan to its limits, and reports whether it could.
func (w *Worker) fit() bool {
	w.begin()
	w.noise = 0
	for i := range w.routes {
		w.trim(&w.routes[i])
	}
	w.commit()
	if !w.feasible() {
		return false
	}
	w.noteBest()
	w.value = w.appraise()
	return true
}
