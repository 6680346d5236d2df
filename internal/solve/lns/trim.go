package lns

import (
	"math"

	"github.com/lipp-planner/lipp/internal/geo/kdtree"
)

// shortlistLength is the number of a long route's least useful stops that trim keeps in view between looks at them all.
const shortlistLength = 12

// removal is a stop to take out whole, or to take one sample less at.
type removal struct {
	route *route // nil for none
	stop  int
	whole bool
	ratio float64 // what it loses for what it saves
}

func noRemoval() removal { return removal{ratio: math.Inf(1)} }

// consider keeps the better of two removals, with some noise.
func (w *Worker) consider(best *removal, other removal) {
	if other.ratio < best.ratio {
		if other.ratio /= w.bias(); other.ratio < best.ratio {
			*best = other
		}
	}
}

func (w *Worker) remove(d removal) {
	if d.whole {
		w.cut(d.route, d.stop, d.stop+1)
	} else {
		w.add(d.route, d.stop, -1)
	}
	w.drive()
}

// trim removes the samples and stops that give least for what they use, until the route is within its limits.
// It reports whether it got there.
func (w *Worker) trim(r *route) bool {
	for round := 0; !r.fits(); round++ {
		best := noRemoval()
		if round%(shortlistLength/2) != 0 && len(r.visits) >= 3*shortlistLength && w.carrying {
			w.searchShortlist(&best, r)
		}
		if best.route == nil {
			w.searchRoute(&best, r)
		}
		for _, teammate := range w.routes {
			if teammate != r && len(w.pickups) > 0 { // its samples may burden r
				w.searchRoute(&best, teammate)
			}
		}
		if best.route == nil || round%64 == 63 && w.clock.over() {
			return false
		}
		if w.remove(best); best.whole {
			w.shortlist = append(w.shortlist, kdtree.Found{Index: best.route.site(best.stop - 1)}, kdtree.Found{Index: best.route.site(best.stop)})
		}
	}
	return true
}

// searchRoute considers all of a route's stops, and renews the shortlist.
func (w *Worker) searchRoute(best *removal, r *route) {
	var buffer [shortlistLength]kdtree.Found
	over, list, long := r.overrun(), buffer[:0], len(r.visits) >= 3*shortlistLength
	for stop := r.first; stop < len(r.visits); stop++ {
		if !r.carrying {
			over = r.overrunAt(stop)
		}
		d := w.removalAt(r, stop, &over)
		if w.consider(best, d); long && d.route != nil {
			list = kdtree.Keep(list, kdtree.Found{Index: r.site(stop), Far: d.ratio})
		}
	}
	w.shortlist = append(w.shortlist[:0], list...)
}

func (w *Worker) searchShortlist(best *removal, r *route) {
	over := r.overrun()
	for _, listed := range w.shortlist {
		if stop := int(r.at[listed.Index]); stop >= 0 {
			w.consider(best, w.removalAt(r, stop, &over))
		}
	}
}

// removalAt returns the better of the two removals at a stop.
func (w *Worker) removalAt(r *route, stop int, over *overrun) removal {
	site, count, best := r.site(stop), r.count(stop), noRemoval()
	if !w.isOpen[site] || over.share == 0 {
		return best
	}
	removable, each := w.onlySamples(r, stop), 0.0
	if !r.plain {
		each = over.weight.dot(r.sample(r.toGo(stop)))
		if each > leastCost && (count > 1 || !removable && count > w.leastAt(r, stop)) {
			best = removal{r, stop, false, -w.gain(site, -1) / over.useful(each)}
		}
	}
	if !removable {
		return best
	}
	saving, loss := over.weight.dot(r.bypass(stop))+float64(count)*each, 0.0
	if site == w.favoured {
		loss = math.MaxFloat32
	} else if count > 0 {
		loss = -w.gain(site, -count)
	}
	if saving > leastCost && loss < best.ratio*over.useful(saving) {
		best = removal{r, stop, true, loss / over.useful(saving)}
	}
	return best
}

// overrun is how far a route is over its limits.
type overrun struct {
	// weight turns a usage into a share of the limits that are exceeded, and share is the excess as one.
	weight usage
	share  float64
}

func (r *route) overrun() overrun {
	return overrun{share: r.used.excess(r.limit), weight: r.used.each(r.limit, func(used, limit float64) float64 {
		if used <= limit {
			return 0
		}
		return 1 / used
	})}
}

// overrunAt is overrun for the limits, a teammate's too, that a sample at a stop counts against.
func (r *route) overrunAt(stop int) (over overrun) {
	f := &r.figures[stop]
	excess := usage{r.used.energy - r.limit.energy, r.used.distance - r.limit.distance, -f.lateIn, -f.taken.headroom}
	over.weight = excess.each(excess, func(excess, _ float64) float64 {
		if excess <= 0 {
			return 0
		}
		over.share = 1
		return 1 / excess
	})
	return over
}

// useful returns what a saving counts for. What it saves beyond the excess counts half.
func (o *overrun) useful(saving float64) float64 {
	if saving > o.share {
		return (saving + o.share) / 2
	}
	return saving
}

// trimCount ends overfilling. It removes the samples that give least, on any route, until max_samples is kept,
// and reports whether it removed any. With the filling before it, that swaps poor samples for better ones.
func (w *Worker) trimCount() (trimmed bool) {
	for w.overfillCount(0); w.left < 0; trimmed = true {
		best := noRemoval()
		for _, r := range w.routes {
			for stop := range r.visits {
				site, count, removable := r.site(stop), r.count(stop), w.onlySamples(r, stop)
				if w.isOpen[site] && (count > 1 || count == 1 && site != w.favoured && (removable || w.leastAt(r, stop) == 0)) {
					w.consider(&best, removal{r, stop, removable && count == 1, -w.gain(site, -1)})
				}
			}
		}
		if best.route == nil {
			return true
		}
		w.remove(best)
	}
	return trimmed
}
