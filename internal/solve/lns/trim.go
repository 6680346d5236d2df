package lns

import (
	"math"

	"github.com/lipp-planner/lipp/internal/geo/kdtree"
)

// shortlistLength is the number of a long route's least useful stops that trim keeps in view between looks at them all.
const shortlistLength = 12

// trim drops the samples and stops that give least for what they use, until the route is within its limits.
// It reports whether it got there.
func (w *Worker) trim(r *route) bool {
	for round := 0; !r.feasible(); round++ {
		all := round%(shortlistLength/2) == 0 || len(r.site) < 3*shortlistLength
		worst := w.leastUseful(r, all)
		if worst.stop < 0 && !all {
			worst = w.leastUseful(r, true)
		}
		switch {
		case worst.stop < 0 || round%64 == 63 && w.Clock.Over():
			return false
		case worst.whole:
			w.Cut(r.index, worst.stop, worst.stop+1)
			w.shortlist = append(w.shortlist, kdtree.Found{Index: r.site[worst.stop-1]}, kdtree.Found{Index: r.site[worst.stop]})
		default:
			w.Add(r.index, worst.stop, -1)
		}
	}
	return true
}

// drop is a stop to take out whole, or to take one sample less at.
type drop struct {
	stop  int // -1 for none
	whole bool
	ratio float64 // what it loses for what it saves
}

// overrun is how far a route is over its limits.
type overrun struct {
	// weight turns a usage into a share of the limits that are exceeded, and share is the excess as one.
	weight usage
	share  float64
}

func (r *route) overrun() overrun {
	return overrun{share: r.used.Excess(r.limit), weight: r.used.Each(r.limit, func(used, limit float64) float64 {
		if used <= limit {
			return 0
		}
		return 1 / used
	})}
}

// leastUseful returns the best drop among all stops, and then renews the shortlist, or among those on the shortlist.
func (w *Worker) leastUseful(r *route, all bool) drop {
	over, worst := r.overrun(), drop{stop: -1, ratio: math.Inf(1)}
	consider := func(d drop) {
		if d.ratio < worst.ratio {
			if d.ratio /= w.Bias(); d.ratio < worst.ratio {
				worst = d
			}
		}
	}
	if !all {
		for _, listed := range w.shortlist {
			if stop := int(r.at[listed.Index]); stop >= 0 {
				consider(w.dropAt(r, stop, &over))
			}
		}
		return worst
	}
	var buffer [shortlistLength]kdtree.Found
	list, long := buffer[:0], len(r.site) >= 3*shortlistLength
	for stop := r.first; stop < len(r.site); stop++ {
		d := w.dropAt(r, stop, &over)
		if consider(d); long && d.stop >= 0 {
			list = kdtree.Keep(list, kdtree.Found{Index: r.site[stop], Far: d.ratio})
		}
	}
	w.shortlist = append(w.shortlist[:0], list...)
	return worst
}

// dropAt returns the better of the two drops at a stop.
func (w *Worker) dropAt(r *route, stop int, over *overrun) drop {
	site, count, best := r.site[stop], r.count[stop], drop{stop: -1, ratio: math.Inf(1)}
	if !w.Open[site] {
		return best
	}
	inner, each := stop > 0 && stop < r.last(), 0.0
	if !r.plain {
		each = over.weight.Dot(r.sample(r.toGo(stop)))
		if each > leastCost && (count > 1 || !inner && count > w.Least(r.index, site)) {
			best = drop{stop, false, -w.Gain(site, -1) / over.useful(each)}
		}
	}
	if !inner {
		return best
	}
	saving, loss := over.weight.Dot(r.bypass(stop))+float64(count)*each, 0.0
	if site == w.Favoured {
		loss = math.MaxFloat32
	} else if count > 0 {
		loss = -w.Gain(site, -count)
	}
	if saving > leastCost && loss < best.ratio*over.useful(saving) {
		best = drop{stop, true, loss / over.useful(saving)}
	}
	return best
}

// useful returns what a saving counts for. What it saves beyond the excess counts half.
func (o *overrun) useful(saving float64) float64 {
	if saving > o.share {
		return (saving + o.share) / 2
	}
	return saving
}

// bypass returns the driving that is saved by going straight past a stop, apart from carrying its samples.
func (r *route) bypass(stop int) usage {
	a, site, b := r.site[stop-1], r.site[stop], r.site[stop+1]
	detour := r.leg[stop-1] + r.leg[stop] - r.ways.Cost(a, b)
	return r.driving(detour, r.length(a, site)+r.length(site, b)-r.length(a, b), r.massAt(stop-1))
}
