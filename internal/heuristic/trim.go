package heuristic

import "math"

// trim drops the samples and stops that give least for what they use, until the route is within its limits.
// It reports whether it got there.
func (w *Worker) trim(r *route) bool {
	for round := 1; !r.feasible(); round++ {
		stop, whole := w.leastUseful(r)
		switch {
		case stop < 0 || round%64 == 0 && w.clock.over():
			return false
		case whole:
			w.cut(r, stop, stop+1)
		default:
			w.add(r, stop, -1)
		}
	}
	return true
}

// leastUseful returns the stop to take out, or to take one sample less at; -1 if nothing helps.
func (w *Worker) leastUseful(r *route) (worst int, whole bool) {
	// Only the limits that are exceeded count, and saving more than the excess is worth little.
	var weight usage
	excess := 0.0
	over := func(used, limit float64) float64 {
		if used <= limit {
			return 0
		}
		excess += 1 - limit/used
		return 1 / used
	}
	weight = usage{over(r.used.energy, r.limit.energy), over(r.used.distance, r.limit.distance), over(r.used.time, r.limit.time), over(r.used.load, r.limit.load)}
	worst, least := -1, math.Inf(1)
	consider := func(stop int, samples int32, saving float64, all bool) {
		if !(saving > leastCost) {
			return
		}
		if saving > excess {
			saving = excess + (saving-excess)/2
		}
		site := r.site[stop]
		loss := 0.0
		if samples > 0 {
			loss = -w.tracker.Gain(site, -samples)
		}
		if all && site == w.favoured {
			loss = math.MaxFloat32
		}
		if loss < least*saving {
			if ratio := loss / saving / w.bias(); ratio < least {
				worst, whole, least = stop, all, ratio
			}
		}
	}
	for stop := r.first; stop < len(r.site); stop++ {
		site, count := r.site[stop], r.count[stop]
		if !w.focus.open[site] {
			continue
		}
		inner, each := stop > 0 && stop < r.last(), 0.0
		if !r.plain {
			each = weight.dot(r.sample(r.toGo(stop)))
			if count > 1 || !inner && count > w.least(site) {
				consider(stop, 1, each, false)
			}
		}
		if inner {
			consider(stop, count, weight.dot(r.bypass(stop))+float64(count)*each, true)
		}
	}
	return worst, whole
}

// bypass returns the driving that is saved by going straight past a stop, apart from carrying its samples.
func (r *route) bypass(stop int) usage {
	a, site, b := r.site[stop-1], r.site[stop], r.site[stop+1]
	detour := r.leg[stop-1] + r.leg[stop] - r.ways.Cost(a, b)
	saved := usage{energy: detour * r.massAt(stop-1), distance: detour}
	if r.timed {
		saved.time = r.Pace * (r.ways.Length(a, site) + r.ways.Length(site, b) - r.ways.Length(a, b))
	}
	return saved
}
