package lns

import "slices"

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
	for site := range int32(len(s.problem.Required)) {
		if s.problem.Required[site] {
			s.required = append(s.required, site)
		}
	}
	if s.required != nil {
		s.penalty = 2*s.problem.Objective.Prior() + 1e-30
	}
}

// resetSurvey starts again from no samples.
func (w *Worker) resetSurvey() {
	w.left, w.extra, w.missing, w.clashes = int64(w.problem.SampleLimit()), 0, len(w.required), 0
	for _, site := range w.required {
		for _, other := range w.sitesTooClose(site) {
			w.room[other] -= closed
		}
	}
}

// noteSampled follows a site that has got its first sample or, with a sign of -1, has lost its last.
func (w *Worker) noteSampled(site int32, sign int) {
	if w.problem.Requires(int(site)) {
		w.missing -= sign
	}
	for _, other := range w.sitesTooClose(site) {
		w.room[other] -= int64(sign) * closed
		w.clashes += sign * int(min(w.counts[other], 1))
	}
}

func (w *Worker) sitesTooClose(site int32) []int32 {
	if w.problem.MinSpacing == 0 {
		return nil
	}
	if w.tooClose == nil {
		w.tooClose = make([][]int32, len(w.room))
	}
	if w.tooClose[site] == nil {
		w.tooClose[site] = []int32{}
		for _, other := range w.useful {
			if w.problem.TooClose(int(site), int(other)) {
				w.tooClose[site] = append(w.tooClose[site], other)
			}
		}
	}
	return w.tooClose[site]
}

// samplesAllowed reports whether the samples keep max_samples and min_spacing.
func (w *Worker) samplesAllowed() bool { return w.left >= w.extra && w.clashes == 0 }

// complete reports whether a plan samples every required site.
func (w *Worker) complete(p *plan) bool {
	return p.exists() && (w.penalty == 0 || p.reduction > -w.penalty/4)
}

// missingSites returns the required sites that have no sample.
func (w *Worker) missingSites() []int32 {
	if w.missing == 0 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(w.required), func(site int32) bool { return w.counts[site] > 0 })
}

// countUsed returns the share of max_samples that the team uses, and the limit. Both are 0 without one.
func (w *Worker) countUsed() (share, limit float64) {
	if w.problem.MaxSamples == nil {
		return 0, 0
	}
	limit = float64(max(*w.problem.MaxSamples, 1))
	return 1 - float64(w.left-w.extra)/limit, limit
}

// overfillCount lets the present trial take so many samples more than max_samples.
func (w *Worker) overfillCount(samples int) {
	w.left, w.extra = w.left-w.extra+int64(samples), int64(samples)
}
