package teamplan

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/solve/lns/frame"
)

// figures is what drive works out for a visit.
type figures struct {
	// load is aboard on leaving. Samples are left at ready, and the robot goes at depart.
	load, ready, depart float64
	// spare counts the own samples that it could give, at a visit that does.
	spare int32
	// lateIn and lateOut are how much later the robot may arrive and depart without anyone running out of time,
	// or of the energy for idling.
	lateIn, lateOut float64
	// taken is the outlook of a sample that is taken here or brought here, and carried that of one aboard on leaving.
	taken, carried outlook
}

// outlook is what lies ahead of one more unit of mass, until it is unloaded or reaches a robot's end.
type outlook struct {
	// cost is how far this robot carries it, and price the worth of what it takes from all who do.
	cost, price float64
	// headroom is the most mass that the payloads on the way, and the energy of teammates, allow.
	headroom float64
}

// progress is a route's state in the middle of drive. Visit i has the half-steps 2i, arriving, and 2i+1, departing.
type progress struct {
	next    int
	aboard  int32   // own samples
	foreign float64 // the mass of samples that were collected
}

// stretch is a run of half-steps that a robot made without waiting for drive to get on with another.
type stretch struct {
	route    *route
	from, to int
}

// pickup is a visit that collects.
type pickup struct {
	route   *route
	visit   int
	awaited int // how many givers are yet to come
	mass    float64
	ready   float64 // on the team's common clock
}

// drive works out the loads, times and usage of every route, whose legs must all exist. It reports false for a circular wait.
func (w *Worker) drive() bool {
	stale := false
	for k := range w.routes {
		stale = stale || w.routes[k].stale
	}
	if !stale {
		return true
	}
	linked := w.Problem.HandOvers && w.listPickups()
	w.order = w.order[:0]
	unfinished := 0
	for i := range w.routes {
		if r := &w.routes[i]; r.stale || linked {
			r.progress, r.used, r.figures = progress{aboard: int32(r.Aboard)}, usage{}, frame.Resize(r.figures, len(r.visits))
			r.stale, r.blind = true, true
			unfinished++
		}
	}
	for unfinished > 0 {
		before := len(w.order)
		for i := range w.routes {
			if r := &w.routes[i]; r.stale && w.advance(r) {
				r.stale = false
				unfinished--
			}
		}
		if len(w.order) == before {
			return false
		}
	}
	return true
}

// foresee adds to the figures of a driven plan what lies ahead of each visit.
func (w *Worker) foresee() {
	for _, s := range slices.Backward(w.order) {
		if s.route.blind {
			w.lookBack(s)
			s.route.blind = s.from > 0
		}
	}
	// Routes that were driven earlier have no hand-overs.
	for k := range w.routes {
		if r := &w.routes[k]; r.blind {
			w.lookBack(stretch{r, 0, 2 * len(r.visits)})
			r.blind = false
		}
	}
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
		if f.depart = f.ready; v.Takes != 0 {
			pickup := &w.pickups[v.Takes]
			if pickup.awaited > 0 {
				break
			}
			r.foreign, f.depart = r.foreign+pickup.mass, max(f.ready, pickup.ready-r.Delay)
		}
		if w.unloads(v.Site) {
			r.aboard, r.foreign = 0, 0
		}
		f.load, r.used.Time = float64(r.aboard)*r.SampleMass+r.foreign, f.depart
		if f.load > r.used.Load && (i > 0 || r.visits[1].Site != v.Site) {
			r.used.Load = f.load
		}
		r.next++
	}
	if r.next > from {
		w.order = append(w.order, stretch{r, from, r.next})
	}
	if r.next < 2*len(r.visits) {
		return false
	}
	r.used.Energy += r.IdlePower * r.used.Time
	return true
}

func (w *Worker) arrive(r *route, i int) {
	v, f := &r.visits[i], &r.figures[i]
	f.ready = r.used.Time + float64(v.Samples)*r.SampleTime
	r.used.Energy += float64(v.Samples) * r.SampleEnergy
	r.aboard += v.Samples
	if i > 0 {
		r.refresh(i)
		r.used.Energy += v.cost * (r.Mass + r.figures[i-1].load)
		r.used.Distance += v.cost
		f.ready += v.length * r.Pace
	}
	if v.Gives != 0 {
		for share := v.Shares; share != nil; share = share.Next {
			w.leave(r, share.Tag, min(r.aboard, share.Samples), f.ready)
		}
		f.spare = r.aboard
		w.leave(r, v.Gives, max(0, r.aboard-v.Keeps), f.ready)
		w.pickups[v.Gives].mass, r.foreign = w.pickups[v.Gives].mass+r.foreign, 0
	}
}

// leave puts down so many of a robot's own samples for a pickup.
func (w *Worker) leave(r *route, tag, samples int32, ready float64) {
	pickup := &w.pickups[tag]
	pickup.mass, pickup.ready = pickup.mass+float64(samples)*r.SampleMass, max(pickup.ready, ready+r.Delay)
	pickup.awaited--
	r.aboard -= samples
}

// lookBack fills in what a stretch's visits need to know of all that comes after them.
func (w *Worker) lookBack(s stretch) {
	r := s.route
	for step := s.to - 1; step >= s.from; step-- {
		i := step / 2
		v, f := &r.visits[i], &r.figures[i]
		switch {
		case step%2 == 1 && i == r.last():
			f.lateOut, f.carried = r.limit.Time-f.depart, outlook{price: r.price.Load, headroom: r.limit.Load - f.load}
			if r.IdlePower > 0 {
				f.lateOut = min(f.lateOut, (r.limit.Energy-r.used.Energy)/r.IdlePower)
			}
		case step%2 == 1:
			cost, next := r.visits[i+1].cost, &r.figures[i+1]
			f.lateOut, f.carried = next.lateIn, outlook{next.taken.cost + cost, next.taken.price + cost*r.price.Energy, next.taken.headroom}
			if headroom := r.limit.Load - f.load; headroom < f.carried.headroom {
				f.carried.headroom = headroom
			}
			if w.drops(&r.visits[i+1]) {
				f.carried.price += r.price.Load
			}
		case v.Gives != 0:
			taker := w.pickups[v.Gives].route
			there := &taker.figures[w.pickups[v.Gives].visit]
			f.lateIn = min(f.lateOut+f.depart, there.lateOut+there.depart+taker.Delay-r.Delay) - f.ready
			f.taken = outlook{0, there.carried.price, there.carried.headroom}
			if there.carried.cost > 0 {
				f.taken.headroom = min(f.taken.headroom, (taker.limit.Energy-taker.used.Energy)/there.carried.cost)
			}
		case w.unloads(v.Site):
			f.lateIn, f.taken = f.lateOut, outlook{headroom: math.Inf(1)}
		default:
			f.lateIn, f.taken = f.lateOut+f.depart-f.ready, f.carried
		}
	}
}

// excess returns the sum of the shares by which the limits are overrun; 0 for a valid plan.
func (w *Worker) excess() (sum float64) {
	for i := range w.routes {
		sum += w.routes[i].used.Excess(w.routes[i].limit)
	}
	return sum
}
