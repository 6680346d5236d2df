package lns

import (
	"math"

	"github.com/lipp-planner/lipp/internal/solve/lns/frame"
)

// candidate is a site at which a route might take more samples.
type candidate struct {
	site  int32
	route int32
	// after is the stop that a new one would follow, or onRoute, or nowhere.
	after int32
	// stale says that the leg for which the figures were found is gone. They are then too hopeful.
	stale bool
	// detour and extraLength are what the new stop adds, and onward is the cost of the leg that would leave it.
	detour, extraLength, onward float64
	// cost is the worth of the budget that the new stop takes with one sample.
	cost float64
	bias float64
	// samples is the number that its rating is for.
	samples int32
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
	w.candidates, w.ratings = w.candidates[:0], w.ratings[:0]
	for i := range w.routes {
		w.offerStops(&w.routes[i], floor)
	}
	for round, placed := 1, 0; ; round++ {
		for ; placed < len(w.Wanted); placed++ {
			w.offerSite(w.Wanted[placed])
		}
		chosen := frame.Choose(w.ratings, floor, w.rerate)
		if chosen < 0 || round%64 == 0 && w.Clock.Over() {
			return
		}
		c := &w.candidates[chosen]
		r, samples := &w.routes[c.route], c.samples
		switch {
		case c.after == onRoute:
			w.Add(r.index, int(r.at[c.site]), samples)
		case c.stale:
			w.place(c, true)
		default:
			after := int(c.after)
			w.insert(r, after, c.site, samples)
			c.after = onRoute
			w.splitLeg(r, after)
			w.WantNear(c.site, spread)
		}
	}
}

func (w *Worker) offerStops(r *route, floor float64) {
	if r.plain && r.MaxSamples == 1 && r.count[r.last()] == 1 || !r.changed && len(w.routes) > 1 && !w.Chance(w.params.otherRoutes) {
		return
	}
	for stop := r.first; stop < len(r.site); stop++ {
		if site := r.site[stop]; w.RoomFor(r.index, site, r.count[stop]) > 0 && w.Open[site] && site != w.Banned {
			w.offer(candidate{site: site, route: int32(r.index), after: onRoute, bias: w.Bias()}, floor)
		}
	}
}

func (w *Worker) offerSite(site int32) {
	if site == w.Banned || !w.TakesStop(site) || len(w.routes) == 1 && w.routes[0].at[site] >= 0 {
		return
	}
	c := candidate{site: site, bias: w.Bias()}
	if w.place(&c, true); c.after >= 0 {
		w.offer(c, math.Inf(-1))
	}
}

// rerate brings a candidate's rating up to date.
func (w *Worker) rerate(index int) {
	c := &w.candidates[index]
	ratio, samples := w.rate(c)
	if ratio < 0 && c.after >= 0 && (c.stale || len(w.routes) > 1) {
		w.place(c, true)
		ratio, samples = w.rate(c)
	}
	if w.ratings[index], c.samples = ratio*c.bias, samples; ratio < 0 {
		c.after = nowhere
	}
}

func (w *Worker) offer(c candidate, floor float64) {
	w.candidates, w.ratings = append(w.candidates, c), append(w.ratings, 0)
	last := len(w.candidates) - 1
	if w.rerate(last); w.ratings[last] <= floor {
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
	room, after := w.RoomFor(r.index, c.site, 0), int(c.after)
	fixed := r.driving(c.detour, c.extraLength, r.massAt(after))
	used := r.used.Plus(1, fixed)
	if !used.Within(r.allowed) || room < w.Least(r.index, c.site) {
		return -1, 0
	}
	if room == 0 {
		if c.cost < -leastCost*r.price {
			return math.MaxFloat32, 0
		}
		return -1, 0
	}
	if r.plain {
		return w.Gain(c.site, room) / max(c.cost, leastCost*r.price), room
	}
	each := r.sample(c.onward + r.toGo(after+1))
	fixedCost, eachCost := r.weight.Dot(fixed), r.sampleShare(each)
	ratio = -1
	for count := int32(1); count <= room && used.Plus(float64(count), each).Within(r.allowed); count += 1 + count/4 {
		next := w.Gain(c.site, count) / (r.price * max(fixedCost+float64(count)*eachCost, leastCost))
		if next <= ratio {
			break
		}
		ratio, samples = next, count
	}
	return ratio, samples
}

func (w *Worker) rateStop(r *route, site int32) (ratio float64, samples int32) {
	stop := int(r.at[site])
	room := w.RoomFor(r.index, site, r.count[stop])
	if room <= 0 {
		return -1, 0
	}
	each := r.sample(r.toGo(stop))
	if samples = room; !r.plain {
		samples = min(room, 1+r.count[stop]/4)
		if !r.used.Plus(float64(samples), each).Within(r.allowed) {
			if samples = 1; !r.used.Plus(1, each).Within(r.allowed) {
				return -1, 0
			}
		}
	}
	return w.Gain(site, samples) / (r.price * max(float64(samples)*r.sampleShare(each), leastCost)), samples
}

// place finds the leg in which a new stop costs least. On long routes it tries only the legs at near stops,
// at the changes and at the routes' ends. With fitting, it passes over legs where the stop is over a limit.
func (w *Worker) place(c *candidate, fitting bool) {
	const enough, shortRoutes, longRoutes = 3, 20, 64
	c.after, c.cost, c.stale = nowhere, math.Inf(1), false
	seen, stops := 0, w.Stops()
	if stops > shortRoutes {
		for _, site := range w.Near(c.site) {
			if r, stop := w.stopAt(site); stop >= 0 {
				w.tryLegs(c, r, max(stop-1, 0), min(stop+1, r.last()), fitting)
				if seen++; seen >= enough+len(w.routes)/2 {
					break
				}
			}
		}
	}
	// A site far from every stop of a long plan can hope only for the changes.
	everywhere := seen == 0 && (w.holes == 0 || stops < longRoutes)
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
	for _, s := range w.changes[:min(len(w.changes), 2*w.holes)] {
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
		energy, extraLength := detour*r.baseMass, 0.0
		if r.loaded {
			energy = detour*r.mass[after] + r.SampleMass*(onward+r.toGo(after+1))
			cost = r.price * (r.weight.Energy*energy + r.weight.Distance*detour)
		}
		if r.timed {
			extraLength = ways.Length(a, site) + ways.Length(site, b) - ways.Length(a, b)
			cost += r.price * r.weight.Dot(r.driving(0, extraLength, 0))
		}
		// A missing edge can make the cost NaN.
		if !(cost < c.cost) || fitting && !w.fits(r, site, r.driving(detour, extraLength, 0).Plus(1, usage{Energy: energy})) {
			continue
		}
		c.route, c.after, c.stale = int32(r.index), int32(after), false
		c.cost, c.detour, c.extraLength, c.onward = cost, detour, extraLength, onward
	}
}

// nearestLeg returns the leg between two stops to which a site adds least as the crow flies.
func (w *Worker) nearestLeg(stops []int32, site int32, from, to int) (nearest int) {
	points := w.Problem.Places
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
	used := r.used.Plus(1, driving)
	if !r.plain && w.Room(site) > 0 {
		used = used.Plus(1, r.sample(0))
	}
	return used.Within(r.allowed)
}

// splitLeg brings the candidates up to date with a new stop after the given one.
func (w *Worker) splitLeg(r *route, after int) {
	site, longer := r.site[after+1], max(r.leg[after], r.leg[after+1])
	// Where costs are slow to find, it guesses them from distances.
	points, slow, perDistance := w.Problem.Places, r.ways.Slow(), 0.0
	if slow {
		distance := points[site].Distance(points[r.site[after]]) + points[site].Distance(points[r.site[after+2]])
		perDistance = min(1, (r.leg[after]+r.leg[after+1])/(distance+1e-300))
	}
	for i := range w.candidates {
		c := &w.candidates[i]
		if c.after < 0 {
			continue
		}
		if int(c.route) == r.index {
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
		} else if !w.Sparse {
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
