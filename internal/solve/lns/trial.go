package lns

import (
	"math"

	"github.com/lipp-planner/lipp/internal/geo/kdtree"
)

// trial is what one step works with.
type trial struct {
	// wanted lists the sites at which the repair tries to add samples.
	wanted []int32
	// banned is a site that may not come back, and favoured one that may not be trimmed; -1 for none.
	banned, favoured int32
	// noise is the largest share by which a rating is marked down at random.
	noise float64

	wantedIn []int // the trial in which each site was last wanted
	stamp    int

	// changes lists the stops next to which a route has changed. The first holes pairs of them are the legs that the ruin has opened.
	changes    []change
	holes      int
	candidates []candidate
	ratings    []float64      // each candidate's last gain for its cost
	shortlist  []kdtree.Found // the sites that trim looks at
	copied     []visit        // a tail or a stretch on its way to a route
}

type change struct {
	route *route
	site  int32
}

// begin starts a trial.
func (w *Worker) begin() {
	w.stamp++
	w.wanted, w.banned, w.favoured = w.wanted[:0], -1, -1
	w.changes, w.holes = w.changes[:0], 0
	w.overfillCount(0)
}

// finish ends a trial, and keeps its changes or undoes them.
func (w *Worker) finish(keep bool) {
	if tracked := w.tracking && len(w.journal) > 0; tracked && keep {
		w.tracker.Commit()
	} else if tracked {
		w.tracker.Rollback()
	}
	for i := 0; i < len(w.journal) && !keep; i++ {
		w.book(w.journal[i].site, -w.journal[i].samples)
	}
	w.journal = w.journal[:0]
	for _, r := range w.routes {
		if r.changed && keep {
			r.kept.copyFrom(&r.path, r.same)
		} else if r.changed {
			w.replace(r, &r.kept, r.same)
		}
		r.changed, r.same = false, len(r.visits)
	}
	w.drive()
}

// bias draws a factor for a rating.
func (w *Worker) bias() float64 { return 1 - w.noise*w.unit() }

// want adds a site to wanted if it is open.
func (w *Worker) want(site int32) {
	if w.wantedIn[site] != w.stamp && w.isOpen[site] {
		w.wantedIn[site] = w.stamp
		w.wanted = append(w.wanted, site)
	}
}

// wantNear wants so many of the sites nearest to a site that could take a new stop.
func (w *Worker) wantNear(site int32, count int) {
	if count == 0 {
		return
	}
	for _, other := range w.sitesNear(site) {
		if w.takesStop(other) && w.isOpen[other] {
			w.want(other)
			if count--; count == 0 {
				return
			}
		}
	}
}

// wantAll wants every open site or, if there are very many, a random choice of them. It reports whether that is all.
func (w *Worker) wantAll() bool {
	const mostWanted = 1024
	for _, site := range w.missingSites() {
		w.want(site)
	}
	for _, site := range w.sites {
		if len(w.sites) <= mostWanted || w.below(len(w.sites)) < mostWanted {
			w.want(site)
		}
	}
	return len(w.sites) <= mostWanted
}

// wantReplacements follows a ruin. It wants sites near those that were removed, and promising ones from anywhere.
func (w *Worker) wantReplacements() {
	removed := len(w.wanted)
	if removed > 0 && w.favoured < 0 && w.chance(w.params.ban) {
		if w.banned = w.pick(w.wanted); w.problem.Requires(int(w.banned)) {
			w.banned = -1
		}
	}
	if len(w.sites) <= fewSites {
		w.wantAll()
		return
	}
	for _, site := range w.wanted[:removed] {
		w.wantNear(site, 1+w.params.nearSites/removed)
	}
	for range w.params.farSites {
		w.want(w.promising(3))
	}
}

// promising returns the site with the most gain among so many random ones or, half of the time, a missing one.
func (w *Worker) promising(tries int) int32 {
	if !w.tracking {
		return w.pick(w.useful)
	}
	if w.missing > 0 && w.chance(0.5) {
		if site := w.pick(w.missingSites()); w.isOpen[site] {
			return site
		}
	}
	best, most := w.pick(w.sites), math.Inf(-1)
	for site := best; tries > 0; site, tries = w.pick(w.sites), tries-1 {
		if w.takesStop(site) {
			if gain := w.gain(site, 1); gain > most {
				best, most = site, gain
			}
		}
	}
	return best
}
