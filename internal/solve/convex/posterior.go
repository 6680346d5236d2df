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
	kept   []int16 // scratch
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
		q.fields[i].follow(&parent.fields[i], len(q.Sites))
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

// keepOnly keeps only the given slots, which rise, if that pays.
func (q *Posterior) keepOnly(keep []int16) {
	if width := q.fields[0].width; len(keep) > width-linalg.Lanes || 8*len(keep) > 7*width {
		return
	}
	for i, slot := range keep {
		q.Sites[i] = q.Sites[slot]
	}
	q.Sites = q.Sites[:len(keep)]
	for i := range q.fields {
		q.fields[i].keepOnly(keep)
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
