package convex

import "github.com/lipp-planner/lipp/internal/base/linalg"

// Posterior is the field after some precision at each site, kept for the sites in its slots.
//
// Changing one precision is a rank-one update. It is applied at once to the targets, but only noted for the
// covariance among the sites, of which most rows are never read.
type Posterior struct {
	// Sites holds the site in each slot.
	Sites []int16
	// Variance is the objective, and Slopes holds by slot how fast added precision lowers it.
	Variance float64
	Slopes   []float64

	width   int       // slots, rounded up for the vector kernels
	targets []float64 // the covariance of each target row with the slots
	own     []float64 // by slot, the site's variance
	// The covariance among the slots is base plus each noted row times itself and its scale.
	base, noted, scales []float64
	// base lies in store, or belongs to an ancestor. Likewise noted lies in notes or in an ancestor's, where it goes on
	// after the numbers that it has inherited. That spares each node a copy, and a deep search much fresh memory.
	store, notes []float64
	inherited    int
	factors      []float64
}

func resized[T any](slice []T, size int) []T {
	if cap(slice) < size {
		return make([]T, size)
	}
	return slice[:size]
}

// Reset makes q the prior at the given sites.
func (q *Posterior) Reset(prior *Prior, sites []int16) {
	q.Sites, q.Variance = append(q.Sites[:0], sites...), prior.Variance
	q.reshape(len(prior.targets))
	q.noteAfresh(q.inherited)
	for slot, v := range sites {
		gather(q.row(q.base, slot), prior.covariance[int(v)*len(prior.Levels):], sites)
	}
	for t, row := range prior.targets {
		gather(q.row(q.targets, t), row, sites)
	}
	q.measure()
}

// reshape sizes the matrices for the sites now in the slots. Narrower ones keep their memory and its content.
func (q *Posterior) reshape(targets int) {
	q.width = max(1, (len(q.Sites)+linalg.Lanes-1)/linalg.Lanes) * linalg.Lanes
	q.store = resized(q.store, len(q.Sites)*q.width)
	q.base = q.store
	q.targets = resized(q.targets, targets*q.width)
	q.Slopes, q.own = resized(q.Slopes, q.width), resized(q.own, q.width)
}

// mostNoted is how many updates are noted before they are applied.
func (q *Posterior) mostNoted() int { return max(q.width, 16) }

// noteAfresh empties the notes. They begin after so many numbers of the old ones, if the most of them fit there.
func (q *Posterior) noteAfresh(after int) {
	room := max(q.mostNoted(), len(q.scales)) * q.width // keepOnly carries its notes over
	if q.noted = q.noted[after:after]; cap(q.noted) < room {
		q.notes = resized(q.notes, 3*room)
		q.noted = q.notes[:0]
	}
	q.scales, q.inherited = q.scales[:0], 0
}

func (q *Posterior) measure() {
	linalg.ColumnSquares(q.Slopes, q.targets)
	for slot := range q.Sites {
		q.own[slot] = q.base[slot*q.width+slot]
	}
}

func (q *Posterior) row(matrix []float64, index int) []float64 {
	return matrix[index*q.width:][:q.width]
}

// gather may work in place, since the columns rise.
func gather(to, from []float64, columns []int16) {
	for i, column := range columns {
		to[i] = from[column]
	}
	clear(to[len(columns):])
}

// Follow makes q a copy of parent, which must neither change nor get another follower while q is in use.
func (q *Posterior) Follow(parent *Posterior) {
	q.Variance, q.width, q.base = parent.Variance, parent.width, parent.base
	q.Sites, q.Slopes = append(q.Sites[:0], parent.Sites...), append(q.Slopes[:0], parent.Slopes...)
	q.targets, q.own = append(q.targets[:0], parent.targets...), append(q.own[:0], parent.own...)
	q.noted, q.inherited, q.scales = parent.noted, len(parent.noted), append(q.scales[:0], parent.scales...)
}

// Own returns the variance at a slot's site.
func (q *Posterior) Own(slot int) float64 { return max(0, q.own[slot]) }

// Shift adds precision at a slot, or takes it back.
func (q *Posterior) Shift(slot int, precision float64) {
	if len(q.scales) >= q.mostNoted() {
		q.applyNoted()
	}
	q.noted = append(q.noted, q.row(q.base, slot)...)
	pivot := q.row(q.noted, len(q.scales))
	q.addNoted(pivot, slot)
	scale := -precision / (1 + precision*max(0, pivot[slot]))
	q.scales = append(q.scales, scale)
	q.Variance += scale * q.Slopes[slot]
	own := q.own[:len(pivot)]
	for i, covariance := range pivot {
		own[i] += scale * covariance * covariance
	}
	linalg.RankOne(q.targets, slot, scale, pivot)
	linalg.ColumnSquares(q.Slopes, q.targets)
}

// addNoted brings a copy of a slot's row of base up to date.
func (q *Posterior) addNoted(row []float64, slot int) {
	q.factors = resized(q.factors, len(q.scales))
	for i, scale := range q.scales {
		q.factors[i] = scale * q.noted[i*q.width+slot]
	}
	linalg.AddRows(row, q.noted, q.factors)
}

func (q *Posterior) applyNoted() {
	q.store = append(q.store[:0], q.base...)
	q.base = q.store
	for slot := range q.Sites {
		q.addNoted(q.row(q.base, slot), slot)
	}
	q.noteAfresh(q.inherited)
}

// Condense prepares q to be followed. If that pays, it keeps only the given slots, which rise, and applies what is noted.
func (q *Posterior) Condense(keep []int16) {
	if narrower := len(keep) <= q.width-linalg.Lanes && 8*len(keep) <= 7*q.width; narrower {
		q.keepOnly(keep)
	}
	if 4*len(q.scales) >= q.mostNoted() {
		q.applyNoted()
	}
}

func (q *Posterior) keepOnly(keep []int16) {
	old := *q
	for i, slot := range keep {
		q.Sites[i] = old.Sites[slot]
	}
	q.Sites = q.Sites[:len(keep)]
	q.reshape(len(old.targets) / old.width)
	for i, slot := range keep {
		gather(q.row(q.base, i), old.row(old.base, int(slot)), keep)
	}
	for t := range len(q.targets) / q.width {
		gather(q.row(q.targets, t), old.row(old.targets, t), keep)
	}
	q.noteAfresh(len(old.noted))
	q.noted, q.scales = q.noted[:len(old.scales)*q.width], old.scales
	for i := range q.scales {
		gather(q.row(q.noted, i), old.row(old.noted, i), keep)
	}
	gather(q.own, old.own, keep)
	gather(q.Slopes, old.Slopes, keep)
}
