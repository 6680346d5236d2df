package convex

import "github.com/lipp-planner/lipp/internal/base/linalg"

// fieldPosterior is one field's part of a Posterior. Changing one precision is a rank-one update of it.
type fieldPosterior struct {
	variance float64
	slopes   []float64
	stale    bool // slopes is out of date

	width   int       // the slots, padded
	targets []float64 // the covariance of each target row with the slots
	own     []float64 // by slot, the site's variance
	sites   siteCovariance
	squares []float64 // scratch
}

func resized[T any](slice []T, size int) []T {
	if cap(slice) < size {
		return make([]T, size)
	}
	return slice[:size]
}

// gather may work in place, since the columns rise.
func gather(to, from []float64, columns []int16) {
	for i, column := range columns {
		to[i] = from[column]
	}
	clear(to[len(columns):])
}

// reset makes q the prior, which has so many sites, at some of them.
func (q *fieldPosterior) reset(prior *fieldPrior, all int, sites []int16) {
	q.variance, q.width, q.stale = prior.variance, padded(len(sites)), true
	q.targets, q.slopes, q.own = resized(q.targets, len(prior.targets)*q.width), resized(q.slopes, q.width), resized(q.own, q.width)
	q.sites.reset(prior.covariance, all, sites)
	for slot, v := range sites {
		q.own[slot] = prior.covariance[int(v)*all+int(v)]
	}
	for t, row := range prior.targets {
		gather(q.targets[t*q.width:][:q.width], row, sites)
	}
}

// follow makes q a copy of parent, which has so many slots.
func (q *fieldPosterior) follow(parent *fieldPosterior, slots int) {
	q.variance, q.width, q.slopes = parent.variance, parent.width, append(q.slopes[:0], parent.slopes...)
	q.targets, q.own = append(q.targets[:0], parent.targets...), append(q.own[:0], parent.own...)
	q.sites.follow(&parent.sites, slots)
}

func (q *fieldPosterior) shift(slot int, precision float64) {
	pivot, scale := q.sites.shift(slot, precision)
	q.variance += scale * q.slope(slot)
	q.squares = resized(q.squares, q.width)
	linalg.ColumnSquares(q.squares, pivot)
	linalg.AddScaled(q.own, scale, q.squares)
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

func (q *fieldPosterior) keepOnly(keep []int16) {
	width := padded(len(keep))
	narrow := func(matrix []float64) []float64 {
		rows := len(matrix) / q.width
		for i := range rows {
			gather(matrix[i*width:][:width], matrix[i*q.width:], keep)
		}
		return matrix[:rows*width]
	}
	q.targets, q.own, q.slopes = narrow(q.targets), narrow(q.own), narrow(q.slopes)
	q.width = width
	q.sites.keepOnly(keep)
}
