package teamplan

import "math"

// bare makes the present plan one in which the robots only go to their ends, and reports whether the rules allow it.
func (w *Worker) bare() bool {
	var p plan
	for i := range w.routes {
		r := &w.routes[i]
		p.visits = append(p.visits, []visit{{site: int32(r.Start), from: unknown}, {site: int32(r.End), from: unknown}})
	}
	w.load(&p)
	for k := range w.routes {
		r := &w.routes[k]
		for i, v := range r.visits {
			if w.least(r, i) > w.roomFor(r, v.site) {
				return false
			}
			w.take(r, i, w.least(r, i))
		}
	}
	// Whoever bridges its gap first has the first choice of sites.
	return w.tidy(w.anyRoute()) && w.settle()
}

// findValid looks for a valid plan from a bare one, by annealing on the overrun of the limits.
// An overloaded robot may have to unload or hand over before it can get anywhere.
func (w *Worker) findValid() bool {
	const temperature = 0.03
	tries := 150 * len(w.routes)
	if w.steps++; !w.bare() {
		return false
	}
	w.commit()
	// Visits count a little, or changes that do not help would use up the teammates' budgets.
	badness := func() float64 { return w.excess() + 2*temperature*float64(w.visits()) }
	valid, least := w.excess() == 0, badness()
	for try := 0; !valid && try < tries && !w.over(); try++ {
		w.steps++
		w.begin()
		if !w.chance(0.5) || !w.relieve() {
			w.mutateSome()
		}
		if w.settle() && (w.excess() == 0 || badness() < least-temperature*math.Log(1-w.random.Float64())) {
			valid, least = w.excess() == 0, badness()
			w.commit()
		} else {
			w.rollback()
			w.drive()
		}
	}
	return valid
}

// relieve has a robot that is over its payload or energy get rid of its samples somewhere. It reports whether it could.
func (w *Worker) relieve() bool {
	var r *route
	for k, over := 0, 0; k < len(w.routes); k++ {
		if other := &w.routes[k]; other.used.load > other.limit.load || other.used.energy > other.limit.energy {
			if over++; w.random.IntN(over) == 0 {
				r = other
			}
		}
	}
	if r == nil || !w.problem.HandOvers && len(w.unloading) == 0 {
		return false
	}
	i := w.random.IntN(r.last())
	switch giver, at := w.anyVisitThat(func(v *visit) bool { return v.gives != 0 && v.gives == r.visits[i].takes }); {
	case giver != nil:
		w.addHandOver(giver, at) // to someone else
	case len(w.unloading) > 0 && (!w.problem.HandOvers || w.chance(0.5)):
		w.insert(r, i+1, w.nearUnloading(r, i+1))
	default:
		w.addHandOver(r, i)
	}
	return true
}

func (w *Worker) mutateSome() {
	for w.mutate(); w.chance(0.15); {
		w.mutate()
	}
}

// construct fills the present plan greedily.
func (w *Worker) construct() {
	w.begin()
	for _, site := range w.focus.sites {
		w.want(site)
	}
	w.fill(0)
	w.commit()
	w.noteBest()
	w.reprice()
}

// recreate changes the plan, trims and refills it, and keeps the result by the rule of annealing.
func (w *Worker) recreate(temperature float64) {
	w.begin()
	threshold := w.value + temperature*w.worth*math.Log(1-w.random.Float64())
	w.mutateSome()
	// Filling past the budgets and then trimming trades poor samples elsewhere for good ones here.
	generous := w.chance(0.6)
	if generous {
		w.allow(3 * w.random.Float64())
	}
	valid := w.settle() && w.trim()
	if valid {
		w.refill(generous)
	}
	if generous {
		if w.allow(0); valid {
			valid = w.drive() && w.trim()
		}
		if valid && w.appraise() > threshold-0.2*w.worth {
			w.wantAgain()
			w.fill(w.credit * w.random.Float64())
		}
	}
	if valid {
		w.judge(threshold)
	} else {
		w.rollback()
	}
}

// allow lets the changed routes use so many visits' worth of budget more than they have.
func (w *Worker) allow(visits float64) {
	for k := range w.routes {
		if r := &w.routes[k]; r.changed {
			r.allow(visits / float64(len(r.visits)+2))
		}
	}
}

// refill also tries some promising sites from anywhere, and more samples along the changed routes.
func (w *Worker) refill(generous bool) {
	for range 4 {
		w.want(w.promising(3))
	}
	for k := range w.routes {
		for r, tries := &w.routes[k], 4; r.changed && tries > 0; tries-- {
			w.want(r.visits[w.random.IntN(len(r.visits))].site)
		}
	}
	floor := 0.0
	if generous || w.chance(0.6) {
		floor = 2 * w.credit * w.random.Float64()
	}
	w.fill(floor)
}

// reorder tries another order of one route's visits, which costs no work on the posterior.
func (w *Worker) reorder(temperature float64) {
	if w.rearrange(w.anyVisit()); w.settle() && w.excess() == 0 {
		w.judge(w.value + temperature*w.worth*math.Log(1-w.random.Float64()))
	} else {
		w.rollback()
	}
}

func (w *Worker) judge(threshold float64) {
	w.noteBest()
	if value := w.appraise(); value >= threshold {
		w.value = value
		w.commit()
	} else {
		w.rollback()
	}
}

func (w *Worker) noteBest() {
	if !w.record.exists() || w.reduction() > w.record.reduction+1e-12*w.worth {
		w.store(&w.record)
	}
}

// appraise returns the present plan's value. Budget to spare counts, up to about two stops' worth,
// so that savings in one place can add up to a sample in another.
func (w *Worker) appraise() float64 {
	value := w.reduction()
	for i := range w.routes {
		r := &w.routes[i]
		spare := worthOf(r.limit.energy-r.used.energy, r.price.energy) + worthOf(r.limit.distance-r.used.distance, r.price.distance) +
			worthOf(r.limit.time-r.used.time, r.price.time)
		most := 6 * w.worth
		value += w.credit * spare * most / (spare + most)
	}
	return value
}

func worthOf(amount, price float64) float64 {
	if price == 0 {
		return 0 // the amount may be infinite
	}
	return amount * price
}

// reprice sets the worth of a stop and of each robot's limits, from what the present samples give.
func (w *Worker) reprice() {
	w.drive()
	total, stops := 0.0, 0
	for k := range w.routes {
		r := &w.routes[k]
		sum, seen, sampling := 0.0, 0, 0
		for _, v := range r.visits {
			if v.samples == 0 {
				continue
			}
			if sampling++; w.focus.open[v.site] {
				sum, seen = sum-w.tracker.Gain(v.site, -v.samples), seen+1
			}
		}
		r.worth = sum / float64(max(seen, 1)) * float64(sampling)
		total, stops = total+sum, stops+seen
	}
	if w.worth = total / float64(max(stops, 1)); !(w.worth > 0) {
		w.worth = max(w.tracker.Gain(w.promising(8), 1), 1e-100)
	}
	for k := range w.routes {
		w.price(&w.routes[k])
	}
	w.drive()
	w.value = w.appraise()
}

// price shares a route's worth out among its limits. The tighter a limit, the more it gets.
func (w *Worker) price(r *route) {
	tightness := func(used, limit float64) float64 {
		if limit == 0 || math.IsInf(limit, 1) {
			return 0
		}
		return (0.02 + math.Pow(min(used/limit, 1), 6)) * (0.5 + w.random.Float64())
	}
	trips, full := 0.0, 0.0
	for i := range r.visits {
		if load := r.figures[i].load; load > 0 && (i == r.last() || w.drops(&r.visits[i+1])) {
			trips++
			full += load + r.SampleMass/2
		}
	}
	trips = max(trips, 1)
	tight := usage{
		tightness(r.used.energy, r.limit.energy), tightness(r.used.distance, r.limit.distance),
		tightness(r.used.time, r.limit.time), tightness(full/trips, r.limit.load),
	}
	worth := max(r.worth, w.worth*float64(len(r.visits)-1)*0.5) / max(tight.energy+tight.distance+tight.time+tight.load, 0.3)
	per := func(tight, limit float64) float64 {
		if tight == 0 {
			return 0
		}
		return worth * tight / limit
	}
	r.price = usage{per(tight.energy, r.limit.energy), per(tight.distance, r.limit.distance), per(tight.time, r.limit.time), per(tight.load, r.limit.load*trips)}
	r.stale = true
}
