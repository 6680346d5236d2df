package frame

import (
	"math"
	"slices"
)

// closed is taken off a site's room for each reason that min_spacing gives against sampling it.
const closed = 1 << 32

// survey is how the present plan stands against the limits on the whole team's samples.
//
// max_samples and min_spacing show as less room at sites. must_sample is a penalty instead: a plan that lacks
// a required site is worth less than any that has them all, and so annealing also serves to find a first such plan.
type survey struct {
	// left is how many more samples the team may take, of which extra are over max_samples and must be trimmed again.
	left, extra int64
	// missing counts the required sites without a sample, and clashes the pairs of sampled sites that are too close.
	missing, clashes int
	// tooClose holds, once asked for, the useful sites within min_spacing of a site.
	tooClose [][]int32
}

// prepareSurvey lists the required sites, and sets the penalty for lacking one.
func (s *Search) prepareSurvey() {
	for site := range int32(len(s.Problem.Required)) {
		if s.Problem.Required[site] {
			s.required = append(s.required, site)
		}
	}
	if s.required != nil {
		s.penalty = 2*s.Problem.Objective.Prior() + 1e-30
	}
}

// resetSurvey starts again from no samples.
func (w *Worker) resetSurvey() {
	w.left, w.extra, w.missing, w.clashes = int64(w.Problem.SampleLimit()), 0, len(w.required), 0
	for _, site := range w.required {
		for _, other := range w.sitesTooClose(site) {
			w.room[other] -= closed
		}
	}
}

// noteSampled follows a site that has got its first sample or, with a sign of -1, has lost its last.
func (w *Worker) noteSampled(site int32, sign int) {
	if w.Problem.Requires(int(site)) {
		w.missing -= sign
	}
	for _, other := range w.sitesTooClose(site) {
		w.room[other] -= int64(sign) * closed
		w.clashes += sign * int(min(w.Counts[other], 1))
	}
}

func (w *Worker) sitesTooClose(site int32) []int32 {
	if w.Problem.MinSpacing == 0 {
		return nil
	}
	if w.tooClose == nil {
		w.tooClose = make([][]int32, len(w.room))
	}
	if w.tooClose[site] == nil {
		w.tooClose[site] = []int32{}
		for _, other := range w.Useful {
			if w.Problem.TooClose(int(site), int(other)) {
				w.tooClose[site] = append(w.tooClose[site], other)
			}
		}
	}
	return w.tooClose[site]
}

// Allowed reports whether the samples keep max_samples and min_spacing.
func (w *Worker) Allowed() bool { return w.left >= w.extra && w.clashes == 0 }

// complete reports whether a plan samples every required site.
func (w *Worker) complete(p *Plan) bool {
	return p.Exists() && (w.penalty == 0 || p.Reduction > -w.penalty/4)
}

// Missing returns the required sites that have no sample.
func (w *Worker) Missing() []int32 {
	if w.missing == 0 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(w.required), func(site int32) bool { return w.Counts[site] > 0 })
}

// CountUsed returns the share of max_samples that the team uses, and the limit. Both are 0 without one.
func (w *Worker) CountUsed() (share, limit float64) {
	if w.Problem.MaxSamples == nil {
		return 0, 0
	}
	limit = float64(max(*w.Problem.MaxSamples, 1))
	return 1 - float64(w.left-w.extra)/limit, limit
}

// Overfill lets the present trial take so many samples more than max_samples.
func (w *Worker) Overfill(samples int) {
	w.left, w.extra = w.left-w.extra+int64(samples), int64(samples)
}

// TrimCount ends overfilling. It drops the samples that give least, on any route, until max_samples is kept,
// and reports whether it dropped any. With the filling before it, that swaps poor samples for better ones.
func (w *Worker) TrimCount() (trimmed bool) {
	w.Overfill(0)
	for before := int64(math.MinInt64); w.left < 0 && w.left > before; trimmed = true {
		route, stop, whole := w.leastUsefulSample()
		if before = w.left; whole {
			w.annealer.Cut(route, stop, stop+1)
		} else if stop >= 0 {
			w.annealer.Add(route, stop, -1)
		}
	}
	return trimmed
}

// leastUsefulSample returns the stop, or -1, where one sample less loses least, and whether the stop then has no purpose.
func (w *Worker) leastUsefulSample() (worstRoute, worstStop int, whole bool) {
	least := math.Inf(1)
	worstStop = -1
	for route := range w.Problem.Robots {
		for stop, last := 0, w.annealer.Len(route)-1; stop <= last; stop++ {
			site, samples := w.annealer.At(route, stop)
			inner := stop > 0 && stop < last
			if samples == 0 || !w.Open[site] || samples == 1 && (site == w.Favoured || !inner && w.Least(route, site) > 0) {
				continue
			}
			if loss := -w.Gain(site, -1); loss < least {
				if loss /= w.Bias(); loss < least {
					least, worstRoute, worstStop, whole = loss, route, stop, inner && samples == 1
				}
			}
		}
	}
	return worstRoute, worstStop, whole
}
