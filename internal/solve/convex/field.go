package convex

import "github.com/lipp-planner/lipp/internal/base/linalg"

// fieldPosterior is one field's part of a Posterior.
//
// Changing one precision is a rank-one update. It is applied at once to the targets, but only noted for the
// covariance among the sites, of which most rows are never read.
type fieldPosterior struct {
	variance float64
	slopes   []float64
	stale    bool // slopes is out of date

	slots   int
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

// reset makes q the prior, which has so many sites, at some of them.
func (q *fieldPosterior) reset(prior *fieldPrior, all int, sites []int16) {
	q.variance = prior.variance
	q.reshape(len(sites), len(prior.targets))
	q.noteAfresh(q.inherited)
	for slot, v := range sites {
		gather(q.row(q.base, slot), prior.covariance[int(v)*all:], sites)
		q.own[slot] = q.base[slot*q.width+slot]
	}
	for t, row := range prior.targets {
		gather(q.row(q.targets, t), row, sites)
	}
	q.stale = true
}

// reshape sizes the matrices. Narrower ones keep their memory and its content.
func (q *fieldPosterior) reshape(slots, targets int) {
	q.slots, q.width = slots, max(1, (slots+linalg.Lanes-1)/linalg.Lanes)*linalg.Lanes
	q.store = resized(q.store, slots*q.width)
	q.base = q.store
	q.targets = resized(q.targets, targets*q.width)
	q.slopes, q.own = resized(q.slopes, q.width), resized(q.own, q.width)
}

// mostNoted is how many updates are noted before they are applied.
func (q *fieldPosterior) mostNoted() int { return max(q.width, 16) }

// noteAfresh empties the notes. They begin after so many numbers of the old ones, if the most of them fit there.
func (q *fieldPosterior) noteAfresh(after int) {
	room := max(q.mostNoted(), len(q.scales)) * q.width // keepOnly carries its notes over
	if q.noted = q.noted[after:after]; cap(q.noted) < room {
		q.notes = resized(q.notes, 3*room)
		q.noted = q.notes[:0]
	}
	q.scales, q.inherited = q.scales[:0], 0
}

func (q *fieldPosterior) row(matrix []float64, index int) []float64 {
	return matrix[index*q.width:][:q.width]
}

// gather may work in place, since the columns rise.
func gather(to, from []float64, columns []int16) {
	for i, column := range columns {
		to[i] = from[column]
	}
	clear(to[len(columns):])
}

func (q *fieldPosterior) follow(parent *fieldPosterior) {
	q.variance, q.slots, q.width, q.base = parent.variance, parent.slots, parent.width, parent.base
	q.slopes = append(q.slopes[:0], parent.slopes...)
	q.targets, q.own = append(q.targets[:0], parent.targets...), append(q.own[:0], parent.own...)
	q.noted, q.inherited, q.scales = parent.noted, len(parent.noted), append(q.scales[:0], parent.scales...)
}

func (q *fieldPosterior) shift(slot int, precision float64) {
	if len(q.scales) >= q.mostNoted() {
		q.applyNoted()
	}
	q.noted = append(q.noted, q.row(q.base, slot)...)
	pivot := q.row(q.noted, len(q.scales))
	q.addNoted(pivot, slot)
	scale := -precision / (1 + precision*max(0, pivot[slot]))
	q.scales = append(q.scales, scale)
	q.variance += scale * q.slope(slot)
	own := q.own[:len(pivot)]
	for i, covariance := range pivot {
		own[i] += scale * covariance * covariance
	}
	linalg.RankOne(q.targets, slot, scale, pivot)
	q.stale = true
}

// slope returns one slot's slope, which costs far less than bringing them all up to date.
func (q *fieldPosterior) slope(slot int) (sum float64) {
	if !q.stale {
		return q.slopes[slot]
	}
	for i := slot; i < len(q.targets); i += q.width {
		sum += q.targets[i] * q.targets[i]
	}
	return sum
}

func (q *fieldPosterior) refresh() {
	if q.stale {
		linalg.ColumnSquares(q.slopes, q.targets)
		q.stale = false
	}
}

// addNoted brings a copy of a slot's row of base up to date.
func (q *fieldPosterior) addNoted(row []float64, slot int) {
	q.factors = resized(q.factors, len(q.scales))
	for i, scale := range q.scales {
		q.factors[i] = scale * q.noted[i*q.width+slot]
	}
	linalg.AddRows(row, q.noted, q.factors)
}

func (q *fieldPosterior) applyNoted() {
	q.store = append(q.store[:0], q.base...)
	q.base = q.store
	for slot := range q.slots {
		q.addNoted(q.row(q.base, slot), slot)
	}
	q.noteAfresh(q.inherited)
}

func (q *fieldPosterior) keepOnly(keep []int16) {
	old := *q
	q.reshape(len(keep), len(old.targets)/old.width)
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
	gather(q.slopes, old.slopes, keep)
}
