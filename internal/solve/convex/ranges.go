package convex

// Range is the counts that a site may have, and its precision at the relaxed point.
type Range struct {
	Precision float64
	Low, High int16
}

// Open reports whether the count is yet to be settled.
func (r Range) Open() bool { return r.Low < r.High }

// Curve returns what a site offers within its range.
func (p *Prior) Curve(v int16, r Range) Curve { return p.Levels[v][r.Low : r.High+1] }

// Between returns the count below an open range's precision, and how far the precision is from that count's and the next one's.
func (p *Prior) Between(v int16, r Range) (count int16, down, up float64) {
	levels, count := p.Levels[v], r.Low
	for count+1 < r.High && levels[count+1] <= r.Precision {
		count++
	}
	return count, r.Precision - levels[count], levels[count+1] - r.Precision
}

// Fill puts every site at its most samples. q's variance is then a bound by itself.
func (q *Posterior) Fill(prior *Prior, ranges []Range) {
	for v, levels := range prior.Levels {
		ranges[v].Precision = levels[ranges[v].High]
	}
	q.Rebuild(prior, ranges)
}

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
			if low, high := levels[r.Low], levels[r.High]; r.Precision < low || r.Precision > high {
				within := min(max(r.Precision, low), high)
				u.Shift(slot, within-r.Precision)
				r.Precision = within
			}
		}
	})
}

// Condense lets q forget the sites whose count is settled. After it q may be read and followed, but not changed.
func (q *Posterior) Condense(prior *Prior, ranges []Range) {
	q.kept = q.kept[:0]
	for slot, v := range q.Sites {
		if r := ranges[v]; r.Open() || r.Precision != prior.Levels[v][r.Low] {
			q.kept = append(q.kept, int16(slot))
		}
	}
	q.keepOnly(q.kept)
}
