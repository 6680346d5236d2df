package convex

import "github.com/lipp-planner/lipp/internal/base/linalg"

// Posterior is the objective after some precision at each site, kept for the sites in its slots.
type Posterior struct {
	// Sites holds the site in each slot.
	Sites []int16
	// Variance is the objective, and Slopes holds by slot how fast added precision lowers it.
	Variance float64
	Slopes   []float64

	fields []fieldPosterior
}

// Reset makes q the prior at the given sites.
func (q *Posterior) Reset(prior *Prior, sites []int16) {
	q.Sites, q.fields = append(q.Sites[:0], sites...), resized(q.fields, len(prior.fields))
	for i := range q.fields {
		q.fields[i].reset(&prior.fields[i], len(prior.Levels), sites)
	}
	q.addUp()
}

// Follow makes q a copy of parent, which must neither change nor get another follower while q is in use.
func (q *Posterior) Follow(parent *Posterior) {
	q.Sites, q.fields = append(q.Sites[:0], parent.Sites...), resized(q.fields, len(parent.fields))
	for i := range q.fields {
		q.fields[i].follow(&parent.fields[i])
	}
	q.addUp()
}

// Update is a change to a Posterior that is under way. Meanwhile the Posterior has no Slopes.
type Update struct{ q *Posterior }

// Update makes many changes at once, and works the slopes out only at the end.
func (q *Posterior) Update(change func(Update)) {
	slopes := q.Slopes
	q.Slopes = nil
	change(Update{q})
	q.Slopes = slopes
	q.addUp()
}

// Shift adds precision at a slot, or takes it back.
func (u Update) Shift(slot int, precision float64) {
	for i := range u.q.fields {
		u.q.fields[i].shift(slot, precision)
	}
}

func (u Update) slope(slot int) (sum float64) {
	for i := range u.q.fields {
		sum += u.q.fields[i].slope(slot)
	}
	return sum
}

// Condense prepares q to be followed. If that pays, it keeps only the given slots, which rise.
func (q *Posterior) Condense(keep []int16) {
	width := q.fields[0].width
	narrower := len(keep) <= width-linalg.Lanes && 8*len(keep) <= 7*width
	if narrower {
		for i, slot := range keep {
			q.Sites[i] = q.Sites[slot]
		}
		q.Sites = q.Sites[:len(keep)]
	}
	for i := range q.fields {
		f := &q.fields[i]
		if narrower {
			f.keepOnly(keep)
		}
		if 4*len(f.scales) >= f.mostNoted() {
			f.applyNoted()
		}
	}
	q.addUp()
}

// Own returns the variance at a slot's site. Of several fields it is the mean, weighted by their slopes.
// It only steers the choice of a point, so no bound rests on it.
func (q *Posterior) Own(slot int) float64 {
	if len(q.fields) == 1 {
		return max(0, q.fields[0].own[slot])
	}
	sum, weight := 0.0, 1e-300
	for i := range q.fields {
		f := &q.fields[i]
		sum, weight = sum+f.slopes[slot]*max(0, f.own[slot]), weight+f.slopes[slot]
	}
	return sum / weight
}

func (q *Posterior) addUp() {
	for i := range q.fields {
		q.fields[i].refresh()
	}
	first := &q.fields[0]
	if q.Variance = first.variance; len(q.fields) == 1 {
		q.Slopes = first.slopes
		return
	}
	q.Slopes = append(q.Slopes[:0], first.slopes...)
	for i := 1; i < len(q.fields); i++ {
		q.Variance += q.fields[i].variance
		linalg.AddScaled(q.Slopes, 1, q.fields[i].slopes)
	}
}

// Range is the counts that a site may have, and its precision at the relaxed point.
type Range struct {
	Precision float64
	Low, High int16
}

// Open reports whether the count is yet to be settled.
func (r Range) Open() bool { return r.Low < r.High }

// Rebuild makes q the posterior at the ranges' precisions, without the sites that have none and may get none.
// It only adds samples, which loses no digits.
func (q *Posterior) Rebuild(prior *Prior, ranges []Range) {
	q.Sites = q.Sites[:0]
	for v, r := range ranges {
		if r.High > 0 || r.Precision > 0 {
			q.Sites = append(q.Sites, int16(v))
		}
	}
	q.Reset(prior, q.Sites)
	q.Update(func(u Update) {
		for slot, v := range q.Sites {
			if precision := ranges[v].Precision; precision > 0 {
				u.Shift(slot, precision)
			}
		}
	})
}

// Clamp brings the precisions back within their ranges.
func (q *Posterior) Clamp(prior *Prior, ranges []Range) {
	q.Update(func(u Update) {
		for slot, v := range q.Sites {
			r, levels := &ranges[v], prior.Levels[v]
			if within := min(max(r.Precision, levels[r.Low]), levels[r.High]); within != r.Precision {
				u.Shift(slot, within-r.Precision)
				r.Precision = within
			}
		}
	})
}
