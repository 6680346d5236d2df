package frame

import "math"

// trial is what one step works with.
type trial struct {
	// Wanted lists the sites at which the repair tries to add samples.
	Wanted []int32
	// Banned is a site that may not come back, and Favoured one that may not be trimmed; -1 for none.
	Banned, Favoured int32
	// Noise is the largest share by which a rating is marked down at random.
	Noise float64

	wantedIn []uint32 // the trial in which each site was last wanted
	stamp    uint32
}

// Begin starts a trial.
func (w *Worker) Begin() {
	if w.stamp++; w.stamp == 0 {
		clear(w.wantedIn)
		w.stamp++
	}
	w.Wanted, w.Banned, w.Favoured = w.Wanted[:0], -1, -1
	w.Overfill(0)
}

// Bias draws a factor for a rating.
func (w *Worker) Bias() float64 { return 1 - w.Noise*w.Unit() }

// Want adds a site to Wanted if it is open.
func (w *Worker) Want(site int32) {
	if w.wantedIn[site] != w.stamp && w.Open[site] {
		w.wantedIn[site] = w.stamp
		w.Wanted = append(w.Wanted, site)
	}
}

// WantNear wants so many of the sites nearest to a site that could take a new stop.
func (w *Worker) WantNear(site int32, count int) {
	if count == 0 {
		return
	}
	for _, other := range w.Near(site) {
		if w.TakesStop(other) && w.Open[other] {
			w.Want(other)
			if count--; count == 0 {
				return
			}
		}
	}
}

// WantAll wants every open site or, if there are very many, a random choice of them. It reports whether that is all.
func (w *Worker) WantAll() bool {
	const mostWanted = 1024
	for _, site := range w.Missing() {
		w.Want(site)
	}
	for _, site := range w.Sites {
		if len(w.Sites) <= mostWanted || w.Below(len(w.Sites)) < mostWanted {
			w.Want(site)
		}
	}
	return len(w.Sites) <= mostWanted
}

// WantReplacements follows a ruin. It wants sites near those that were removed, and promising ones from anywhere.
func (w *Worker) WantReplacements() {
	removed := len(w.Wanted)
	if removed > 0 && w.Favoured < 0 && w.Chance(w.params.Ban) {
		if w.Banned = w.Pick(w.Wanted); w.Problem.Requires(int(w.Banned)) {
			w.Banned = -1
		}
	}
	if len(w.Sites) <= FewSites {
		w.WantAll()
		return
	}
	for _, site := range w.Wanted[:removed] {
		w.WantNear(site, 1+w.params.NearSites/removed)
	}
	for range w.params.FarSites {
		w.Want(w.Promising(3))
	}
}

// Promising returns the site with the most gain among so many random ones or, half of the time, a missing one.
func (w *Worker) Promising(tries int) int32 {
	if !w.Tracking {
		return w.Pick(w.Useful)
	}
	if w.missing > 0 && w.Chance(0.5) {
		if site := w.Pick(w.Missing()); w.Open[site] {
			return site
		}
	}
	best, most := w.Pick(w.Sites), math.Inf(-1)
	for site := best; tries > 0; site, tries = w.Pick(w.Sites), tries-1 {
		if w.TakesStop(site) {
			if gain := w.Gain(site, 1); gain > most {
				best, most = site, gain
			}
		}
	}
	return best
}

// Choose returns the candidate with the highest rating above floor, or -1. It is the lazy greedy choice: ratings mostly
// fall as samples are added, so only a candidate whose last rating could win is brought up to date, by rerate.
func Choose(ratings []float64, floor float64, rerate func(candidate int)) int {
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
