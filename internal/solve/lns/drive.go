package lns

import (
	"math"
	"slices"
)

// figures is what drive works out for a visit.
type figures struct {
	// load is aboard on leaving. Samples are left at ready, and the robot goes at depart.
	load, ready, depart float64
	// lateIn and lateOut are how much later the robot may arrive and depart without anyone running out of time,
	// or of the energy for idling.
	lateIn, lateOut float64
	// taken is the outlook of a sample that is taken here or brought here, and carried that of one aboard on leaving.
	taken, carried outlook
}

// outlook is what lies ahead of one more unit of mass, until it is unloaded or reaches a robot's end.
type outlook struct {
	// cost is how far this robot carries it, and price the worth of what it takes from teammates who do.
	cost, price float64
	// headroom is the most mass that the payloads on the way, and the energy of teammates, allow.
	headroom float64
}

// schedule is what drive knows of a route.
type schedule struct {
	// stale says that the route has changed since drive.
	stale   bool
	figures []figures
	// The state in the middle of drive. Stop i has the half-steps 2i, arriving, and 2i+1, departing.
	next   int
	aboard cargo
	load   float64
}

// handOvers is what drive knows of the team: the pickups by tag, and the stretches in the order of its work.
type handOvers struct {
	pickups []pickup
	order   []stretch
	piles   cargo // what waits for each pickup in turn
}

// stretch is a run of half-steps that a robot made without waiting for drive to get on with another.
type stretch struct {
	route    *route
	from, to int
}

// pickup is a visit that collects.
type pickup struct {
	route   *route
	stop    int
	awaited int     // how many givers are yet to come
	ready   float64 // on the team's common clock
}

// drive works out the loads, times and usage of every route, whose legs must all exist. It reports false for a circular wait.
func (w *Worker) drive() bool {
	return w.carrying || !slices.ContainsFunc(w.routes, func(r *route) bool { return r.stale }) || w.driveAll()
}

func (w *Worker) driveAll() bool {
	linked := w.problem.HandOvers && w.listPickups()
	w.order, w.piles = w.order[:0], append(w.piles[:0], make(cargo, len(w.pickups)*len(w.routes))...)
	unfinished := 0
	for _, r := range w.routes {
		if r.stale || linked {
			clear(r.aboard)
			r.next, r.aboard[r.index], r.load = 0, int32(r.Aboard), r.StartLoad()
			r.used, r.stale = usage{distance: r.used.distance}, true
			unfinished++
		}
	}
	for unfinished > 0 {
		before := len(w.order)
		for _, r := range w.routes {
			if r.stale && w.advance(r) {
				r.stale = false
				unfinished--
			}
		}
		if len(w.order) == before {
			return false
		}
	}
	for _, s := range slices.Backward(w.order) {
		w.lookBack(s)
	}
	return true
}

// advance takes a robot as far as it can go, and reports whether that is its end.
func (w *Worker) advance(r *route) bool {
	from := r.next
	for i := from / 2; i < len(r.visits); i++ {
		v, f := &r.visits[i], &r.figures[i]
		if r.next == 2*i {
			w.arrive(r, i)
			r.next++
		}
		if f.depart = f.ready; v.takes != 0 {
			pickup := &w.pickups[v.takes]
			if pickup.awaited > 0 {
				break
			}
			for owner, samples := range w.pile(v.takes) {
				r.aboard[owner] += samples
			}
			r.load, f.depart = w.massOf(r.aboard), max(f.ready, pickup.ready-r.Delay)
		}
		if w.unloads(v.site) {
			clear(r.aboard)
			r.load = 0
		}
		f.load, r.used.time = r.load, f.depart
		if f.load > r.used.load && (i > 0 || r.site(1) != v.site) {
			r.used.load = f.load
		}
		r.totals[i].mass = r.Mass + f.load
		r.next++
	}
	if r.next > from {
		w.order = append(w.order, stretch{r, from, r.next})
	}
	if r.next < 2*len(r.visits) {
		return false
	}
	r.used.energy = r.totals[r.last()].spent + float64(r.samples)*r.SampleEnergy + r.IdlePower*r.used.time
	return true
}

func (w *Worker) arrive(r *route, i int) {
	v, f := &r.visits[i], &r.figures[i]
	f.ready = r.used.time + float64(v.samples)*r.SampleTime
	r.aboard[r.index] += v.samples
	r.load += float64(v.samples) * r.SampleMass
	if i > 0 {
		r.totals[i].spent = r.totals[i-1].spent + v.cost*r.totals[i-1].mass
		f.ready += v.length * r.Pace
	}
	if v.gives != 0 {
		r.aboard.give(r.index, v, func(tag int32, owner int, samples int32) { w.pile(tag)[owner] += samples })
		for tag := range v.takers {
			pickup := &w.pickups[tag]
			pickup.awaited, pickup.ready = pickup.awaited-1, max(pickup.ready, f.ready+r.Delay)
		}
		r.load = w.massOf(r.aboard)
	}
}

// pile returns what is left for the pickup with a tag.
func (w *Worker) pile(tag int32) cargo { return w.piles[int(tag)*len(w.routes):][:len(w.routes)] }

func (w *Worker) massOf(samples cargo) (mass float64) {
	for owner, count := range samples {
		mass += float64(count) * w.routes[owner].SampleMass
	}
	return mass
}

// lookBack fills in what a stretch's visits need to know of all that comes after them.
func (w *Worker) lookBack(s stretch) {
	r := s.route
	for step := s.to - 1; step >= s.from; step-- {
		i := step / 2
		v, f := &r.visits[i], &r.figures[i]
		switch {
		case step%2 == 1 && i == r.last():
			f.lateOut, f.carried = r.limit.time-f.depart, outlook{headroom: r.limit.load - f.load}
			if r.IdlePower > 0 {
				f.lateOut = min(f.lateOut, (r.limit.energy-r.used.energy)/r.IdlePower)
			}
		case step%2 == 1:
			cost, next := r.visits[i+1].cost, &r.figures[i+1]
			f.lateOut, f.carried = next.lateIn, outlook{next.taken.cost + cost, next.taken.price, next.taken.headroom}
			if headroom := r.limit.load - f.load; headroom < f.carried.headroom {
				f.carried.headroom = headroom
			}
		case v.gives != 0:
			taker := w.pickups[v.gives].route
			there := &taker.figures[w.pickups[v.gives].stop]
			f.lateIn = min(f.lateOut+f.depart, there.lateOut+there.depart+taker.Delay-r.Delay) - f.ready
			f.taken = outlook{0, there.carried.price + taker.pricePerMass(there.carried.cost), there.carried.headroom}
			if there.carried.cost > 0 {
				f.taken.headroom = min(f.taken.headroom, (taker.limit.energy-taker.used.energy)/there.carried.cost)
			}
		case w.unloads(v.site):
			f.lateIn, f.taken = f.lateOut, outlook{headroom: math.Inf(1)}
		default:
			f.lateIn, f.taken = f.lateOut+f.depart-f.ready, f.carried
		}
	}
}

// pricePerMass returns the worth of what one more unit of load takes from a route, over so much cost.
func (r *route) pricePerMass(cost float64) float64 {
	return r.price * (r.weight.energy*cost + r.weight.load)
}

// meanLoad returns about how much a robot has aboard at the end of a trip, and the number of its trips.
func (r *route) meanLoad() (load, trips float64) {
	for stop, f := range r.figures {
		if f.load > 0 && (stop == r.last() || r.figures[stop+1].load < f.load) {
			load, trips = load+f.load+r.SampleMass/2, trips+1
		}
	}
	trips = max(trips, 1)
	return min(load/trips, r.limit.load), trips
}
