package teamplan

import "math"

// filling is what one step's recreation works with.
type filling struct {
	wanted []candidate
	// wantedIn holds the step in which each site was last wanted.
	wantedIn []int64
	step     int64
	// favoured is a site that trim must leave alone; -1 for none.
	favoured int32
	// noise blurs the candidates' ratios, and blink is the chance of overlooking a place.
	noise, blink float64
}

// candidate is a site that might take more samples, with a guess at its ratio of gain to price.
type candidate struct {
	site        int32
	bias, ratio float64
}

// place is where samples could go: a visit that exists, or a new one with that number.
type place struct {
	route *route
	visit int
	fresh bool
	// fixed is the price of the visit, each that of one sample, and most the number of samples that fit.
	fixed, each float64
	most        int32
}

// begin starts a trial.
func (w *Worker) begin() {
	w.step++
	w.wanted, w.favoured = w.wanted[:0], -1
	w.noise, w.blink = 0.5*w.random.Float64(), 0
	if w.chance(0.2) {
		w.blink = 0.4 * w.random.Float64()
	}
}

func (w *Worker) want(site int32) {
	if w.wantedIn[site] != w.step && w.focus.open[site] {
		w.wantedIn[site] = w.step
		w.wanted = append(w.wanted, candidate{site, 1 - w.noise*w.random.Float64(), math.Inf(1)})
	}
}

// wantAgain gives each wanted site another try.
func (w *Worker) wantAgain() {
	for i := range w.wanted {
		w.wanted[i].ratio = math.Inf(1)
	}
}

// ban keeps a site from being wanted in this step.
func (w *Worker) ban(site int32) { w.wantedIn[site] = w.step }

// wantNear wants so many of the sites near a site that have no samples.
func (w *Worker) wantNear(site int32, count int) {
	for _, other := range w.near(site) {
		if count == 0 {
			return
		}
		if room := w.room[other]; room > 0 && int(room) == w.problem.Room[other] && w.chance(0.7) {
			w.want(other)
			count--
		}
	}
}

// fill adds samples at the wanted sites, always those that give the most for their price, until none fits or
// reaches the ratio floor. A candidate's ratio is worked out anew only when its guess is the highest.
func (w *Worker) fill(floor float64) {
	for rounds := 1; rounds%256 != 0 || !w.over(); rounds++ {
		best, second := -1, floor
		for i := range w.wanted {
			if ratio := w.wanted[i].ratio; ratio > second && best >= 0 && ratio <= w.wanted[best].ratio {
				second = ratio
			} else if ratio > second {
				if best >= 0 {
					second = w.wanted[best].ratio
				}
				best = i
			}
		}
		if best < 0 {
			return
		}
		w.foresee()
		c := &w.wanted[best]
		at := w.bestPlace(c.site)
		ratio, samples := w.rate(c, &at)
		if c.ratio = ratio; ratio < second || samples == 0 {
			continue
		}
		if !w.put(c.site, &at, samples) {
			c.ratio = 0
		} else if site := c.site; at.fresh {
			w.foresee()
			w.reconsider(at.route, at.visit)
			w.wantNear(site, 2)
		}
	}
}

// put takes samples at a place, unless that turns out to overrun a limit after all.
func (w *Worker) put(site int32, at *place, samples int32) bool {
	r := at.route
	if at.fresh {
		w.insert(r, at.visit, site)
		samples -= r.visits[at.visit].samples
	}
	if w.take(r, at.visit, samples); w.drive() && w.excess() == 0 {
		return true
	}
	if at.fresh {
		w.remove(r, at.visit)
	} else {
		w.take(r, at.visit, -samples)
	}
	w.drive()
	return false
}

// reconsider raises the guesses of candidates that fit well next to a new visit.
func (w *Worker) reconsider(r *route, visit int) {
	for i := range w.wanted {
		c := &w.wanted[i]
		if most := w.roomFor(r, c.site); most > 0 && !math.IsInf(c.ratio, 1) && w.mayVisit(r, c.site) {
			at := place{fixed: math.Inf(1)}
			w.tryLegs(&at, r, c.site, most, visit, visit+2)
			ratio, _ := w.rate(c, &at)
			c.ratio = max(c.ratio, ratio)
		}
	}
}

// rate returns the best ratio of gain to price that a place offers, and with how many samples.
func (w *Worker) rate(c *candidate, at *place) (ratio float64, samples int32) {
	for count := int32(1); count <= at.most; count++ {
		price := max(at.fixed+float64(count)*at.each, 1e-9*w.worth)
		next := c.bias * w.tracker.Gain(c.site, count) / price
		if next <= ratio {
			break
		}
		ratio, samples = next, count
	}
	return ratio, samples
}

// bestPlace finds where one more sample from a site has the lowest price.
func (w *Worker) bestPlace(site int32) place {
	at := place{fixed: math.Inf(1)}
	for k := range w.routes {
		r := &w.routes[k]
		most := w.roomFor(r, site)
		if most <= 0 {
			continue
		}
		if r.own[site] > 0 || w.problem.HandOvers || w.unloads(site) || int(site) == r.Start || int(site) == r.End {
			w.tryVisits(&at, r, site, most)
		}
		if w.mayVisit(r, site) {
			w.tryLegs(&at, r, site, most, 1, len(r.visits))
		}
	}
	return at
}

func (w *Worker) tryVisits(at *place, r *route, site, most int32) {
	for i := range r.visits {
		if r.visits[i].site != site || i == 0 && r.visits[1].site == site {
			continue
		}
		f := &r.figures[i]
		if each := r.samplePrice(f.taken); each <= at.fixed+at.each {
			w.offer(at, place{route: r, visit: i, each: each}, r.fitting(most, f.taken, 0, f.lateIn))
		}
	}
}

// tryLegs tries a new visit with each number from one up to another.
func (w *Worker) tryLegs(at *place, r *route, site, most int32, from, to int) {
	spare := min((r.limit.energy-r.used.energy)/r.Mass, r.limit.distance-r.used.distance)
	tabled := r.oracles[0].Tabled()
	for i := from; i < to; i++ {
		before, after, f := &r.visits[i-1], &r.visits[i], &r.figures[i-1]
		if f.carried.headroom < r.SampleMass || before.site == site || after.site == site {
			continue
		}
		perCost := r.price.energy*(r.Mass+f.load) + r.price.distance
		if !tabled {
			least := r.oracles[0].AtLeast(before.site, site) + r.oracles[0].AtLeast(site, after.site) - after.cost
			if least > spare || least*perCost >= at.fixed+at.each || w.focus.windowed && !w.focus.open[before.site] && !w.focus.open[after.site] && w.plain(before) {
				continue
			}
		}
		detour, onward := r.detour(i, site)
		fixed := detour * perCost
		if !(detour <= spare && fixed < at.fixed+at.each) { // a missing leg can make them NaN
			continue
		}
		delay := 0.0
		if w.timed && r.Pace > 0 {
			oracle := r.oracles[after.oracle]
			delay = r.Pace * (oracle.Length(before.site, site) + oracle.Length(site, after.site) - after.length)
		}
		shorter := onward - after.cost
		ahead := fate{f.carried.cost + shorter, f.carried.price + shorter*r.price.energy, f.carried.headroom}
		if fixed, each := fixed+delay*r.price.time, r.samplePrice(ahead); fixed+each < at.fixed+at.each {
			w.offer(at, place{r, i, true, fixed, each, 0}, r.fitting(most, ahead, detour*(r.Mass+f.load), f.lateOut-delay))
		}
	}
}

func (w *Worker) offer(at *place, better place, most int32) {
	if most > 0 && (w.blink == 0 || !w.chance(w.blink)) {
		*at, at.most = better, most
	}
}

func (r *route) samplePrice(ahead fate) float64 {
	return r.SampleMass*ahead.price + r.SampleEnergy*r.price.energy + r.SampleTime*r.price.time
}

// fitting returns how many samples with a given fate fit, up to most, beside so much more energy and in so much time.
func (r *route) fitting(most int32, ahead fate, energy, time float64) int32 {
	for _, limit := range [...]struct{ space, each float64 }{
		{r.limit.energy - r.used.energy - energy, r.SampleMass*ahead.cost + r.SampleEnergy},
		{ahead.headroom, r.SampleMass},
		{time, r.SampleTime},
	} {
		if limit.space < 0 {
			return 0
		}
		if limit.each*float64(most) > limit.space {
			most = int32(limit.space / limit.each)
		}
	}
	return most
}
