package exact

import "github.com/lipp-planner/lipp/internal/vec"

// posterior is the field given a node's relaxed precisions, kept for the sites whose count is still open.
// Changing one precision costs one rank-one update.
type posterior struct {
	sites []int16 // the site in each slot
	width int     // slots, rounded up for the vector kernels
	// rows holds the covariance of each slot with the others, and then that of each target row with the slots.
	rows     []float64
	leverage []float64 // by slot: the fall in variance for each unit of precision added
	variance float64
	pivot    []float64
}

func resized[T any](slice []T, size int) []T {
	if cap(slice) < size {
		return make([]T, size)
	}
	return slice[:size]
}

// shape sizes the matrices for the sites now in the slots.
func (q *posterior) shape(in *instance) {
	q.width = (len(q.sites) + vec.Lanes - 1) / vec.Lanes * vec.Lanes
	q.rows = resized(q.rows, (len(q.sites)+len(in.targets))*q.width)
	q.leverage, q.pivot = resized(q.leverage, q.width), resized(q.pivot, q.width)
}

// rebuild starts again from the prior, and only adds samples, which loses no digits.
func (q *posterior) rebuild(in *instance, n *node) {
	q.sites = q.sites[:0]
	for v, state := range n.sites[:in.origin] {
		if state.high > 0 || state.precision > 0 {
			q.sites = append(q.sites, int16(v))
		}
	}
	q.shape(in)
	for slot, v := range q.sites {
		q.gather(slot, in.covariance[int(v)*in.origin:], q.sites)
	}
	for t, row := range in.targets {
		q.gather(len(q.sites)+t, row, q.sites)
	}
	q.variance = in.prior
	q.measure()
	for slot, v := range q.sites {
		if precision := n.sites[v].precision; precision > 0 {
			q.shift(slot, precision)
		}
	}
}

func (q *posterior) gather(row int, from []float64, columns []int16) {
	to := q.rows[row*q.width:][:q.width]
	clear(to[len(columns):])
	to = to[:len(columns)]
	for i, column := range columns {
		to[i] = from[column]
	}
}

// inherit copies the parent's posterior. It leaves out the sites that the parent node had settled, once that narrows the rows.
func (q *posterior) inherit(in *instance, from *posterior, parent *node, scratch []int16) {
	open := scratch[:0]
	for slot, v := range from.sites {
		if state := &parent.sites[v]; state.low < state.high || state.precision != in.precision[v][state.low] {
			open = append(open, int16(slot))
		}
	}
	q.variance = from.variance
	if len(open) > from.width-vec.Lanes || 8*len(open) > 7*from.width {
		q.sites = append(q.sites[:0], from.sites...)
		q.shape(in)
		copy(q.rows, from.rows)
		copy(q.leverage, from.leverage)
		return
	}
	q.sites = q.sites[:0]
	for _, slot := range open {
		q.sites = append(q.sites, from.sites[slot])
	}
	q.shape(in)
	for row, slot := range open {
		q.gather(row, from.rows[int(slot)*from.width:], open)
	}
	for t := range in.targets {
		q.gather(len(open)+t, from.rows[(len(from.sites)+t)*from.width:], open)
	}
	q.measure()
}

func (q *posterior) measure() { vec.ColumnSquares(q.leverage, q.rows[len(q.sites)*q.width:]) }

// own returns the variance at a slot's site.
func (q *posterior) own(slot int) float64 { return max(0, q.rows[slot*q.width+slot]) }

// shift adds precision at a slot, or takes it back.
func (q *posterior) shift(slot int, precision float64) {
	scale := -precision / (1 + precision*q.own(slot))
	q.variance += scale * q.leverage[slot]
	copy(q.pivot, q.rows[slot*q.width:])
	vec.RankOne(q.rows, slot, scale, q.pivot)
	q.measure()
}
