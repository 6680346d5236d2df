package lns

import "math"

// place finds the leg in which a new stop costs least. On long routes without drops it tries only the legs at near stops,
// at the changes and at the routes' ends. With fitting, it passes over legs where the stop is over a limit.
func (w *Worker) place(c *candidate, fitting bool) {
	const enough, shortRoutes, longRoutes = 3, 20, 64
	c.after, c.cost, c.stale = nowhere, math.Inf(1), false
	seen, stops := 0, w.stops()
	if stops > shortRoutes && w.carrying {
		for _, site := range w.sitesNear(c.site) {
			if r, stop := w.stopAt(site); stop >= 0 {
				w.tryLegs(c, r, max(stop-1, 0), min(stop+1, r.last()), fitting)
				if seen++; seen >= enough+len(w.routes)/2 {
					break
				}
			}
		}
	}
	// A site far from every stop of a long plan can hope only for the changes.
	everywhere := seen == 0 && (w.holes == 0 || stops < longRoutes || !w.carrying)
	for _, r := range w.routes {
		if everywhere {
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
		if stop := max(int(s.route.at[s.site]), 0); stop < s.route.last() {
			w.tryLegs(c, s.route, stop, stop+1, fitting)
		}
	}
}

// tryLegs moves a candidate to the best of the legs between two stops, if that is better than where it is.
func (w *Worker) tryLegs(c *candidate, r *route, from, to int, fitting bool) {
	site, ways := c.site, r.ways
	if r.at[site] >= 0 && !w.mayRevisit(site) || !w.carrying && w.roomFor(r, site) < min(w.roomAt(site), 1) {
		return
	}
	if to-from > 2 && ways.Slow() {
		from = w.nearestLeg(r.visits, site, from, to)
		to = from + 1
	}
	in, out := ways.Rows(site)
	a, ends, mayBeFull := r.site(from), r.visits[from+1:to+1], fitting && !r.carrying
	for i := range ends {
		var there, onward float64
		b := ends[i].site
		if in != nil {
			there, onward = in[a], out[b]
		} else {
			there, onward = ways.Cost(a, site), ways.Cost(site, b)
		}
		a = b
		// A detour costs at least what it takes from the empty robot, unless it is a short cut or saves time.
		detour := there + onward - ends[i].cost
		mayWin := detour*r.perDetour < c.cost || detour < 0 || r.timed && r.carrying
		if mayWin && !(mayBeFull && r.figures[from+i].carried.headroom < r.SampleMass) {
			w.tryLeg(c, r, from+i, detour, onward, fitting)
		}
	}
}

// tryLeg is tryLegs for the leg that leaves one stop, given the costs of the detour and of the leg onward.
func (w *Worker) tryLeg(c *candidate, r *route, after int, detour, onward float64, fitting bool) {
	cost, energy, extraLength := detour*r.perDetour, detour*r.baseMass, 0.0
	if r.loaded {
		energy = detour*r.massAt(after) + r.SampleMass*(onward+r.toGo(after+1))
		cost = r.price * (r.weight.energy*energy + r.weight.distance*detour)
	}
	if !r.carrying {
		cost += r.SampleMass * r.figures[after+1].taken.price
	}
	if r.timed {
		extraLength = r.ways.Length(r.site(after), c.site) + r.ways.Length(c.site, r.site(after+1)) - r.visits[after+1].length
		cost += r.price * r.weight.dot(r.driving(0, extraLength, 0))
	}
	if !(cost < c.cost) { // a missing edge can make it NaN
		return
	}
	if fitting {
		more := r.driving(detour, extraLength, 0)
		if more.energy += energy; !r.plain && w.roomAt(c.site) > 0 {
			more = more.plus(1, r.sample(0))
		}
		if !more.within(r.leftAfter(after)) {
			return
		}
	}
	c.route, c.after, c.stale = r, int32(after), false
	c.cost, c.detour, c.extraLength, c.onward = cost, detour, extraLength, onward
}

// nearestLeg returns the leg between two stops to which a site adds least as the crow flies.
func (w *Worker) nearestLeg(stops []visit, site int32, from, to int) (nearest int) {
	points := w.problem.Places
	least, there := math.Inf(1), points[site].Distance(points[stops[from].site])
	for after := from; after < to; after++ {
		a, b := points[stops[after].site], points[stops[after+1].site]
		onward := points[site].Distance(b)
		if detour := there + onward - a.Distance(b); detour < least {
			nearest, least = after, detour
		}
		there = onward
	}
	return nearest
}

// splitLeg brings the candidates up to date with a new stop after the given one.
func (w *Worker) splitLeg(r *route, after int) {
	site, longer := r.site(after+1), max(r.leg(after), r.leg(after+1))
	// Where costs are slow to find, it guesses them from distances.
	points, slow, perDistance := w.problem.Places, r.ways.Slow(), 0.0
	if slow {
		distance := points[site].Distance(points[r.site(after)]) + points[site].Distance(points[r.site(after+2)])
		perDistance = min(1, (r.leg(after)+r.leg(after+1))/(distance+1e-300))
	}
	for i := range w.candidates {
		c := &w.candidates[i]
		if c.route == r && c.after > int32(after) {
			c.after++
		} else if c.route == r && c.after == int32(after) {
			c.stale = true
		}
		if c.onRoute || c.after == nowhere {
			continue
		}
		// By the triangle inequality, a site far from the new stop gains nothing from its legs.
		cost, apart := c.cost, 0.0
		if slow {
			apart = points[site].Distance(points[c.site]) * perDistance
		} else if !w.sparse {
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
