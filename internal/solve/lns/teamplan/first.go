package teamplan

import (
	"math"
	"slices"
)

// Start implements frame.Annealer, by annealing on the overrun of the limits.
// An overloaded robot may have to unload or hand over before it can get anywhere.
func (w *Worker) Start(bool) bool {
	// Whoever bridges its gap first has the first choice of sites.
	if !w.repair(w.anyRoute()) || !w.settle() || !w.Allowed() {
		return false
	}
	w.finish(true)
	for try, least := 0, w.badness(); !w.Feasible() && try < settings.firstSteps*len(w.routes) && !w.Clock.Over(); try++ {
		w.Clock.Steps++
		if w.begin(); !w.Chance(0.6) || !w.relieve() {
			w.mutate()
		}
		keep := w.settle() && w.Allowed() && (w.Feasible() || w.badness() < least+settings.firstTemperature*w.Exponential())
		if w.finish(keep); w.drive() && keep {
			least = w.badness()
		}
	}
	return w.Feasible()
}

// badness is what Start lowers. Visits count a little, or changes that do not help would use up the teammates' budgets.
// Overload counts by its mass, whoever has it, so that placing a part of it is progress.
func (w *Worker) badness() float64 {
	const forAny = 0.5
	weight := 3 * float64(len(w.routes))
	sum, overload, aboard := 2*settings.firstTemperature*float64(w.Stops()), 0.0, 0.0
	for i := range w.routes {
		r := &w.routes[i]
		used := r.used
		used.Load = 0
		// No relief is worth sending a robot far beyond its budget.
		excess := used.Excess(r.limit)
		sum += excess + 2*weight*math.Pow(excess, 4)
		overload, aboard = overload+max(0, r.used.Load-r.limit.Load), aboard+r.StartLoad()+r.SampleMass
	}
	if overload > 0 {
		sum += forAny + weight*overload/aboard
	}
	return sum
}

// relieve has a robot that is over its payload or energy get rid of samples somewhere. It reports whether it could try.
func (w *Worker) relieve() bool {
	var r *route
	for k, over := 0, 0; k < len(w.routes); k++ {
		if other := &w.routes[k]; other.used.Load > other.limit.Load || other.used.Energy > other.limit.Energy {
			if over++; w.Below(over) == 0 {
				r = other
			}
		}
	}
	handOvers := w.Problem.HandOvers && len(w.routes) > 1
	if r == nil || !handOvers && len(w.depots) == 0 {
		return false
	}
	i := w.Below(len(r.visits))
	switch giver, at := w.anyVisitThat(func(v *visit) bool { return v.Gives != 0 && v.Gives == r.visits[i].Takes }); {
	case giver != nil && w.Chance(0.5):
		if w.fitGift(giver, at); w.Chance(0.3) {
			return true
		}
		w.split(giver, at)
		r = giver
	case giver != nil:
		w.addHandOver(giver, at) // to someone else
		r = giver
	case r.visits[i].Gives != 0 && r.visits[i].Keeps > 0:
		w.split(r, i)
	case len(w.depots) > 0 && (!handOvers || w.Chance(0.5)):
		i = min(i+1, r.last())
		w.insert(r, i, w.nearUnloading(r, i))
		return true
	default:
		w.addHandOver(r, i)
	}
	// A taker that cannot take it all takes a part.
	if w.Chance(0.8) && w.settle() {
		if i = slices.IndexFunc(r.visits, func(v visit) bool { return v.Gives != 0 && !w.Fits(w.pickups[v.Gives].route.index) }); i >= 0 {
			w.fitGift(r, i)
		}
	}
	return true
}

// Construct implements frame.Annealer. It adds one trip to an unloading site after another, for as long as that pays.
func (w *Worker) Construct(bool) {
	const failuresPerRobot = 3
	w.fillEverywhere()
	for failures := 0; failures < failuresPerRobot*len(w.routes) && len(w.depots) > 0 && !w.Clock.Over(); {
		w.begin()
		r, site, before := w.anyRoute(), w.Promising(3), w.Reduction()
		if w.insert(r, r.last(), w.nearUnloading(r, r.last())); w.mayVisit(r, site) {
			w.insert(r, r.last(), site)
			w.favour(r, r.last()-1)
		}
		valid := w.settle() && w.trim()
		if valid {
			w.WantAll()
			w.fill(0)
		}
		better := valid && w.Allowed() && w.Reduction() > before+w.Worth/2
		if w.finish(better); !better {
			failures++
		}
		w.Reprice()
	}
	w.NoteBest()
}

// fillEverywhere fills the present plan greedily, from all sites in focus.
func (w *Worker) fillEverywhere() {
	w.Reprice()
	w.begin()
	w.WantAll()
	w.fill(0)
	w.finish(true)
	w.NoteBest()
	w.Reprice()
}
