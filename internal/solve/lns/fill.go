package lns

import "math"

// candidate is a site at which a route might take more samples.
type candidate struct {
	route *route
	site  int32
	// after is the stop that a new one would follow, or nowhere. With onRoute, it is the stop that would take more.
	after   int32
	onRoute bool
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
	nowhere = -1
	// leastCost stands for a cost of nothing or less, as a share of the budget.
	leastCost = 1e-12
)

// fill adds samples at the wanted sites and at the stops, always those that give the most for their cost,
// until none fits or gives floor times what its share of the budget is worth. With spread, each new stop
// makes so many of its neighbours wanted.
func (w *Worker) fill(floor float64, spread int) {
	w.candidates, w.ratings = w.candidates[:0], w.ratings[:0]
	for _, r := range w.routes {
		w.offerStops(r, floor)
	}
	for round, placed := 1, 0; ; round++ {
		for ; placed < len(w.wanted); placed++ {
			w.offerSite(w.wanted[placed])
		}
		chosen := choose(w.ratings, floor, w.rerate)
		if chosen < 0 || round%64 == 0 && w.clock.over() {
			return
		}
		c := &w.candidates[chosen]
		r, samples := c.route, c.samples
		switch {
		case c.onRoute:
			w.add(r, int(c.after), samples)
			w.drive()
		case c.stale:
			w.place(c, true)
		default:
			after := int(c.after)
			w.insert(r, after, c.site, samples)
			w.drive()
			c.after = nowhere
			w.splitLeg(r, after)
			c.after, c.onRoute = int32(after+1), true
			w.wantNear(c.site, spread)
		}
	}
}

// choose returns the candidate with the highest rating above floor, or -1. It is the lazy greedy choice: ratings mostly
// fall as samples are added, so only a candidate whose last rating could win is brought up to date, by rerate.
func choose(ratings []float64, floor float64, rerate func(candidate int)) int {
	for {
		top, most, second := -1, floor, floor
		for i, rating := range ratings {
			if rating > second {
				if second = rating; rating > most {
					top, most, second = i, rating, most
				}
			}
		}
		if top < 0 {
			return -1
		}
		if rerate(top); ratings[top] >= second && ratings[top] > floor {
			return top
		}
	}
}

func (w *Worker) offerStops(r *route, floor float64) {
	if r.plain && r.MaxSamples == 1 && r.count(r.last()) == 1 || !r.changed && len(w.routes) > 1 && !w.chance(w.params.otherRoutes) {
		return
	}
	for stop := r.first; stop < len(r.visits); stop++ {
		if site := r.site(stop); w.roomFor(r, site) > 0 && w.isOpen[site] && site != w.banned && (int(r.at[site]) == stop || !w.unloads(site)) {
			w.addCandidate(candidate{site: site, route: r, after: int32(stop), onRoute: true, bias: w.bias()}, floor)
		}
	}
}

func (w *Worker) offerSite(site int32) {
	if site == w.banned || !w.takesStop(site) || len(w.routes) == 1 && w.routes[0].at[site] >= 0 && !w.mayRevisit(site) {
		return
	}
	c := candidate{site: site, bias: w.bias()}
	if w.place(&c, true); c.after >= 0 {
		w.addCandidate(c, math.Inf(-1))
	}
}

// rerate brings a candidate's rating up to date.
func (w *Worker) rerate(index int) {
	c := &w.candidates[index]
	ratio, samples := w.rate(c)
	if ratio < 0 && c.after >= 0 && !c.onRoute && (c.stale || len(w.routes) > 1 || !w.carrying) {
		w.place(c, true)
		ratio, samples = w.rate(c)
	}
	if w.ratings[index], c.samples = ratio*c.bias, samples; ratio < 0 {
		c.after = nowhere
	}
}

func (w *Worker) addCandidate(c candidate, floor float64) {
	w.candidates, w.ratings = append(w.candidates, c), append(w.ratings, 0)
	last := len(w.candidates) - 1
	if w.rerate(last); w.ratings[last] <= floor {
		w.candidates, w.ratings = w.candidates[:last], w.ratings[:last]
	}
}

// rate returns the most gain for its cost that a candidate offers, with its samples, or -1 if nothing fits.
func (w *Worker) rate(c *candidate) (ratio float64, samples int32) {
	r := c.route
	if c.after == nowhere {
		return -1, 0
	} else if c.onRoute {
		return w.rateStop(r, int(c.after))
	}
	room, after := w.roomFor(r, c.site), int(c.after)
	fixed := r.driving(c.detour, c.extraLength, r.massAt(after))
	left := r.leftAfter(after)
	if !fixed.within(left) || room < w.least(r, c.site) {
		return -1, 0
	}
	if room == 0 {
		if c.cost < -leastCost*r.price {
			return math.MaxFloat32, 0
		}
		return -1, 0
	}
	if r.plain {
		return w.gain(c.site, room) / max(c.cost, leastCost*r.price), room
	}
	each := r.sample(c.onward + r.toGo(after+1))
	fixedCost, eachCost := r.weight.dot(fixed), r.sampleShare(each, after+1)
	ratio = -1
	for count := int32(1); count <= room && fixed.plus(float64(count), each).within(left); count += 1 + count/4 {
		next := w.gain(c.site, count) / (r.price * max(fixedCost+float64(count)*eachCost, leastCost))
		if next <= ratio {
			break
		}
		ratio, samples = next, count
	}
	return ratio, samples
}

func (w *Worker) rateStop(r *route, stop int) (ratio float64, samples int32) {
	site := r.site(stop)
	room := w.roomFor(r, site)
	if room <= 0 {
		return -1, 0
	}
	each := r.sample(r.toGo(stop))
	if samples = room; !r.plain {
		samples = min(room, 1+r.count(stop)/4)
		if left := r.leftAt(stop); !each.times(float64(samples)).within(left) {
			if samples = 1; !each.within(left) {
				return -1, 0
			}
		}
	}
	return w.gain(site, samples) / (r.price * max(float64(samples)*r.sampleShare(each, stop), leastCost)), samples
}
