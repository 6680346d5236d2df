package lns

import "math"

// candidate is a site at which a route might take more samples.
type candidate struct {
	site, route int32
	// after is the stop that a new one would follow, or onRoute, or nowhere.
	after int32
	// stale says that the leg for which the figures were found is gone. They are then too hopeful.
	stale bool
	// detour and extraTime are what the new stop adds, and onward is the cost of the leg that would leave it.
	detour, extraTime, onward float64
	// cost is the worth of the budget that the new stop takes with one sample.
	cost float64
	bias float64
}

const (
	onRoute = -1
	nowhere = -2
	// leastCost stands for a cost of nothing or less, as a share of the budget.
	leastCost = 1e-12
)

// fill adds samples at the wanted sites and at the stops, always those that give the most for their cost,
// until none fits or gives floor times what its share of the budget is worth. With spread, each new stop
// makes so many of its neighbours wanted.
func (w *Worker) fill(floor float64, spread int) {
	w.candidates, w.ratings, w.floor = w.candidates[:0], w.ratings[:0], floor
	for i := range w.routes {
		w.offerStops(&w.routes[i])
	}
	for round, placed := 1, 0; ; round++ {
		for ; placed < len(w.wanted); placed++ {
			w.offerSite(w.wanted[placed])
		}
		c, samples := w.choose()
		if c == nil || round%64 == 0 && w.clock.over() {
			return
		}
		r := &w.routes[c.route]
		switch {
		case c.after == onRoute:
			w.add(r, int(r.at[c.site]), samples)
		case c.stale:
			w.place(c, true)
		default:
			after := int(c.after)
			w.insert(r, after, c.site, samples)
			c.after = onRoute
			w.splitLeg(r, after)
			w.wantNear(c.site, spread)
		}
	}
}

func (w *Worker) bias() float64 { return 1 - w.noise*w.random.unit() }

func (w *Worker) offerStops(r *route) {
	if r.plain && r.MaxSamples == 1 && r.count[r.last()] == 1 || !r.changed && len(w.routes) > 1 && !w.random.chance(0.2) {
		return
	}
	for stop := r.first; stop < len(r.site); stop++ {
		if site := r.site[stop]; w.roomFor(r, site, r.count[stop]) > 0 && w.focus.open[site] && site != w.banned {
			w.offer(candidate{site: site, route: r.index, after: onRoute, bias: w.bias()})
		}
	}
}

func (w *Worker) offerSite(site int32) {
	if site == w.banned || !w.hasRoom(site) {
		return
	}
	c := candidate{site: site, bias: w.bias()}
	if w.place(&c, true); c.after >= 0 {
		w.offer(c)
	}
}

// hasRoom reports whether a site could take a new stop. Under strict rules one without any Room can be a short cut.
func (w *Worker) hasRoom(site int32) bool {
	if len(w.routes) == 1 && w.routes[0].at[site] >= 0 {
		return false
	}
	return w.room[site] > 0 || w.search.problem.Strict && w.search.problem.Room[site] == 0
}

// choose returns the candidate with the most gain for its cost, and how many samples it should take.
// Gains mostly fall as samples are added, so it rates again only those whose last rating could win.
func (w *Worker) choose() (best *candidate, samples int32) {
	for {
		top, most, second := -1, w.floor, w.floor
		for i, rating := range w.ratings {
			if rating > second {
				if second = rating; rating > most {
					top, most, second = i, rating, most
				}
			}
		}
		if top < 0 {
			return nil, 0
		}
		if samples = w.rerate(top); w.ratings[top] >= second && w.ratings[top] > w.floor {
			return &w.candidates[top], samples
		}
	}
}

// rerate brings a candidate's rating up to date, and returns the samples that it is for.
func (w *Worker) rerate(index int) int32 {
	c := &w.candidates[index]
	ratio, samples := w.rate(c)
	if ratio < 0 && c.after >= 0 && (c.stale || len(w.routes) > 1) {
		w.place(c, true)
		ratio, samples = w.rate(c)
	}
	if w.ratings[index] = ratio * c.bias; ratio < 0 {
		c.after = nowhere
	}
	return samples
}

func (w *Worker) offer(c candidate) {
	w.candidates, w.ratings = append(w.candidates, c), append(w.ratings, 0)
	last := len(w.candidates) - 1
	if w.rerate(last); c.after == onRoute && w.ratings[last] <= w.floor {
		w.candidates, w.ratings = w.candidates[:last], w.ratings[:last]
	}
}

// rate returns the most gain for its cost that a candidate offers, with its samples, or -1 if nothing fits.
func (w *Worker) rate(c *candidate) (ratio float64, samples int32) {
	r := &w.routes[c.route]
	switch c.after {
	case onRoute:
		return w.rateStop(r, c.site)
	case nowhere:
		return -1, 0
	}
	room, after := w.roomFor(r, c.site, 0), int(c.after)
	used := r.used
	fixed := usage{energy: c.detour * r.massAt(after), distance: c.detour, time: c.extraTime}
	if used = used.plus(1, fixed); !used.within(r.allowed) || room < w.least(c.site) {
		return -1, 0
	}
	if room == 0 {
		if c.cost < -leastCost*r.price {
			return math.MaxFloat32, 0
		}
		return -1, 0
	}
	if r.plain {
		return w.tracker.Gain(c.site, room) / max(c.cost, leastCost*r.price), room
	}
	each := r.sample(c.onward + r.toGo(after+1))
	fixedCost, eachCost := r.weight.dot(fixed), r.weight.dot(each)
	ratio = -1
	for count := int32(1); count <= room && used.plus(float64(count), each).within(r.allowed); count += 1 + count/4 {
		next := w.tracker.Gain(c.site, count) / (r.price * max(fixedCost+float64(count)*eachCost, leastCost))
		if next <= ratio {
			break
		}
		ratio, samples = next, count
	}
	return ratio, samples
}

func (w *Worker) rateStop(r *route, site int32) (ratio float64, samples int32) {
	stop := int(r.at[site])
	room := w.roomFor(r, site, r.count[stop])
	if room <= 0 {
		return -1, 0
	}
	each := r.sample(r.toGo(stop))
	if samples = room; !r.plain {
		samples = min(room, 1+r.count[stop]/4)
		if !r.used.plus(float64(samples), each).within(r.allowed) {
			if samples = 1; !r.used.plus(1, each).within(r.allowed) {
				return -1, 0
			}
		}
	}
	return w.tracker.Gain(site, samples) / (r.price * max(float64(samples)*r.weight.dot(each), leastCost)), samples
}

// place finds the leg in which a new stop costs least. On long routes it tries only the legs at near stops,
// at the seams and at the routes' ends. With fitting, it passes over legs where the stop is over a limit.
func (w *Worker) place(c *candidate, fitting bool) {
	const enough, shortRoutes, longRoutes = 3, 20, 64
	c.after, c.cost, c.stale = nowhere, math.Inf(1), false
	seen := 0
	if w.stops() > shortRoutes {
		for _, site := range w.near(c.site) {
			r := &w.routes[w.owner[site]]
			if stop := int(r.at[site]); stop >= 0 {
				w.tryLegs(c, r, max(stop-1, 0), min(stop+1, r.last()), fitting)
				if seen++; seen >= enough+len(w.routes)/2 {
					break
				}
			}
		}
	}
	// A site far from every stop of a long plan can hope only for the seams.
	everywhere := seen == 0 && (w.holes == 0 || w.stops() < longRoutes)
	for i := range w.routes {
		if r := &w.routes[i]; everywhere {
			w.tryLegs(c, r, 0, r.last(), fitting)
		} else if len(w.routes) > 1 {
			w.tryLegs(c, r, 0, 1, fitting)
			w.tryLegs(c, r, r.last()-1, r.last(), fitting)
		}
	}
	if everywhere {
		return
	}
	for _, s := range w.seams[:min(len(w.seams), 2*w.holes)] {
		r := &w.routes[s.route]
		if stop := max(int(r.at[s.site]), 0); stop < r.last() {
			w.tryLegs(c, r, stop, stop+1, fitting)
		}
	}
}

// tryLegs moves a candidate to the best of the legs between two stops, if that is better than where it is.
func (w *Worker) tryLegs(c *candidate, r *route, from, to int, fitting bool) {
	site, ways := c.site, r.ways
	if r.at[site] >= 0 {
		return
	}
	if to-from > 2 && ways.Slow() {
		from = w.nearestLeg(r.site, site, from, to)
		to = from + 1
	}
	in, out := ways.Rows(site)
	sites := r.site[from : to+1]
	for i, leg := range r.leg[from:to] {
		a, b, after := sites[i], sites[i+1], from+i
		var there, onward float64
		if in != nil {
			there, onward = in[a], out[b]
		} else {
			there, onward = ways.Cost(a, site), ways.Cost(site, b)
		}
		detour := there + onward - leg
		cost := detour * r.perDetour
		if r.plain && !(cost < c.cost) {
			continue
		}
		energy, extraTime := detour*r.baseMass, 0.0
		if r.loaded {
			energy = detour*r.mass[after] + r.SampleMass*(onward+r.toGo(after+1))
			cost = r.price * (r.weight.energy*energy + r.weight.distance*detour)
		}
		if r.timed {
			extraTime = r.Pace * (ways.Length(a, site) + ways.Length(site, b) - ways.Length(a, b))
			cost += r.price * r.weight.time * extraTime
		}
		// A missing edge can make the cost NaN.
		if !(cost < c.cost) || fitting && !w.fits(r, site, usage{energy, detour, extraTime, 0}) {
			continue
		}
		c.route, c.after, c.stale = r.index, int32(after), false
		c.cost, c.detour, c.extraTime, c.onward = cost, detour, extraTime, onward
	}
}

// nearestLeg returns the leg between two stops to which a site adds least as the crow flies.
func (w *Worker) nearestLeg(stops []int32, site int32, from, to int) (nearest int) {
	points := w.search.problem.Places
	least, there := math.Inf(1), points[site].Distance(points[stops[from]])
	for after := from; after < to; after++ {
		a, b := points[stops[after]], points[stops[after+1]]
		onward := points[site].Distance(b)
		if detour := there + onward - a.Distance(b); detour < least {
			nearest, least = after, detour
		}
		there = onward
	}
	return nearest
}

// fits reports whether a route can afford a new stop, given what it adds to the driving.
func (w *Worker) fits(r *route, site int32, driving usage) bool {
	used := r.used.plus(1, driving)
	if !r.plain && w.room[site] > 0 {
		used = used.plus(1, r.sample(0))
	}
	return used.within(r.allowed)
}

// splitLeg brings the candidates up to date with a new stop after the given one.
func (w *Worker) splitLeg(r *route, after int) {
	site, longer := r.site[after+1], max(r.leg[after], r.leg[after+1])
	// Where costs are slow to find, it guesses them from distances.
	points, slow, perDistance := w.search.problem.Places, r.ways.Slow(), 0.0
	if slow {
		distance := points[site].Distance(points[r.site[after]]) + points[site].Distance(points[r.site[after+2]])
		perDistance = min(1, (r.leg[after]+r.leg[after+1])/(distance+1e-300))
	}
	for i := range w.candidates {
		c := &w.candidates[i]
		if c.after < 0 {
			continue
		}
		if c.route == r.index {
			if c.after > int32(after) {
				c.after++
			} else if c.after == int32(after) {
				c.stale = true
			}
		}
		// By the triangle inequality, a site far from the new stop gains nothing from its legs.
		cost, apart := c.cost, 0.0
		if slow {
			apart = points[site].Distance(points[c.site]) * perDistance
		} else if !w.search.gappy {
			apart = r.ways.Cost(site, c.site)
		}
		if 2*(apart-longer)*r.perDetour > cost && apart > 0 {
			continue
		}
		if w.tryLegs(c, r, after, after+2, true); c.cost < cost {
			w.rerate(i)
		}
	}
}
