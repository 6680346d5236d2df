package lns

import (
	"math"

	"github.com/lipp-planner/lipp/internal/problem"
)

// budget is a route's limits, and what they are worth.
type budget struct {
	limit, perLimit usage
	// allowed is the limit for now, which is stretched by the share overfill.
	allowed  usage
	overfill float64
	// weight turns a usage into a share of the budget.
	weight usage
	// price is roughly what the whole budget would buy at the margin. The Metropolis phase charges multiplier times that.
	price, multiplier float64
	// perDetour is the worth of the budget that one unit of cost takes from the empty robot.
	perDetour float64
	// perSample is the share of the budget that a sample takes by counting against max_samples.
	perSample float64
}

func newBudget(robot *problem.Robot) budget {
	// The slack is a little less than the evaluator's, since sums are rounded differently here.
	limit := usage{robot.Energy, robot.Distance, robot.Time, robot.Payload}.times(1 + 0.9*problem.Slack)
	perLimit := limit.each(limit, func(limit, _ float64) float64 { return 1 / (limit + 1e-100) }) // a limit may be 0
	return budget{limit: limit, perLimit: perLimit, multiplier: 1}
}

// allow lets the routes use so many stops' worth of budget more than they have.
func (w *Worker) allow(stops float64) {
	w.overfillCount(int(stops))
	for _, r := range w.routes {
		r.overfill = stops / float64(len(r.visits)+2)
		r.allowed = r.limit.times(1 + r.overfill)
	}
}

// leftAt returns how much more a route is allowed to use for samples at a stop.
func (r *route) leftAt(stop int) usage {
	left := r.allowed.plus(-1, r.used)
	if !r.carrying {
		left.time, left.load = r.figures[stop].lateIn+r.overfill*r.used.time, r.figures[stop].taken.headroom
	}
	return left
}

// leftAfter is leftAt for a new stop after the given one.
func (r *route) leftAfter(stop int) usage {
	left := r.allowed.plus(-1, r.used)
	if !r.carrying {
		left.time, left.load = r.figures[stop].lateOut+r.overfill*r.used.time, r.figures[stop].carried.headroom
	}
	return left
}

// sampleShare returns the share of the budget that one sample takes, given what it uses and a stop that it comes to.
func (r *route) sampleShare(each usage, stop int) float64 {
	share := r.weight.dot(each) + r.perSample
	if !r.carrying {
		share += r.SampleMass * r.figures[stop].taken.price / r.price
	}
	return share
}

// tightest returns the largest share of a limit that a usage takes.
func (r *route) tightest(u usage) float64 {
	most := u.energy * r.perLimit.energy
	for _, share := range [...]float64{u.distance * r.perLimit.distance, u.time * r.perLimit.time, u.load * r.perLimit.load} {
		if share > most {
			most = share
		}
	}
	return most
}

// spare returns the share of its budget that the route leaves. Payload is left out, as no shorter route frees any.
func (r *route) spare() float64 {
	return 1 - r.tightest(usage{energy: r.used.energy, distance: r.used.distance, time: r.used.time})
}

// weigh sets the weights so that the limits that bind count most. The team uses the share count of max_samples,
// of which one sample takes perSample; +Inf without that limit.
func (r *route) weigh(count, perSample float64) {
	used, trips := r.used, 1.0
	if !r.carrying {
		used.load, trips = r.meanLoad()
	}
	most, sum := max(r.tightest(used), count, 1e-9), 0.0
	weight := func(share, per float64) float64 {
		if per == 0 || math.IsInf(per, 1) {
			return 0
		}
		weight := math.Pow(0.3+0.7*share/most, 8)
		sum += weight
		return weight * per
	}
	r.weight = used.each(r.limit, func(used, limit float64) float64 { return weight(used/limit, 1/limit) })
	r.weight.load, r.perSample = r.weight.load/trips, weight(count, perSample)
	sum = max(sum, 1e-9)
	r.weight, r.perSample = r.weight.times(1/sum), r.perSample/sum
	if math.IsInf(r.limit.energy, 1) && r.used.energy > 0 {
		r.weight.energy = 1e-5 / r.used.energy // enough to keep the route short
	}
	r.perDetour = r.price * (r.weight.energy*r.baseMass + r.weight.distance)
}

// estimate guesses the reduction once the routes use exactly their budgets, on the hopeful side.
func (w *Worker) estimate() float64 {
	estimate := w.reduction()
	for _, r := range w.routes {
		if spare := r.spare(); spare > 0 {
			estimate += r.price * spare
		} else {
			estimate += r.price * spare / 4
		}
	}
	return estimate
}

// appraise returns the present plan's value. Budget to spare counts, for less the more there is,
// so that savings in one place can add up to a stop in another.
func (w *Worker) appraise() float64 {
	value := w.reduction()
	for _, r := range w.routes {
		spare, scale := r.spare(), 2/float64(len(r.visits)+2)
		value += r.price / 2 * spare * scale / (spare + scale)
	}
	return value
}

// reprice sets worth, the worth of the routes' budgets, and value. A budget is worth about what its route's stops give.
func (w *Worker) reprice() {
	const nudge = 0.3
	// While a required site is missing, stops count with their penalty, so that prices and temperatures are on its scale
	// and nothing else holds on to any budget.
	gain := w.tracker.Gain
	if w.missing > 0 {
		gain = w.gain
	}
	allGiven, allSeen, total := 0.0, 0, 0.0
	for _, r := range w.routes {
		given, seen := 0.0, 0
		for _, v := range r.visits {
			if v.samples > 0 && w.isOpen[v.site] {
				given, seen = given-gain(v.site, -v.samples), seen+1
			}
		}
		price := given / float64(max(seen, 1)) * float64(r.last())
		if w.narrowed() && r.price > 0 {
			// A window shows only a part of the route, so it only nudges the price.
			price = r.price + (price-r.price)*nudge*float64(seen)/float64(len(r.visits))
		}
		r.price, allGiven, allSeen = price, allGiven+given, allSeen+seen
	}
	if w.worth = allGiven / float64(max(allSeen, 1)); !(w.worth > 0) {
		w.worth = max(gain(w.promising(8), 1), 1e-100)
	}
	for _, r := range w.routes {
		if r.price = max(r.price, w.worth); !w.carrying {
			r.price, r.stale = max(r.price, w.worth*float64(r.last())*0.7), true // it may carry for others
		}
		total += r.price
	}
	count, limit := w.countUsed()
	for _, r := range w.routes {
		r.weigh(count, total/r.price/limit) // a sample has one price on all routes
	}
	w.drive()
	w.value = w.appraise()
}
