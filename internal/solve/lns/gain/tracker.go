package gain

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/linalg"
)

// fieldTracker is one field's part of a Tracker.
//
// It keeps two matrices over the pool. M is K(V,V) plus noise, swept (in Goodnight's sense) on the sampled
// sites, and Γ holds the weighted products, over the targets, of the rows that the same sweeps make of K(V,T).
// Adding a site, removing one and changing a count are each one pivot, M -= h hᵀ/d and Γ -= h qᵀ + q hᵀ,
// and each changes the reduction by Γ(v,v)/d. Only the diagonals are kept up to date. The pivots go in a log,
// and a row catches up with the log when it is next needed, so a change costs O(pool × changes on trial).
type fieldTracker struct {
	pool      *fieldPool
	counts    []int32 // by slot
	reduction float64
	diagonals []float64 // of M and of Γ

	log    []float64 // one paired row (h, q) for each pivot
	scales []float64 // 1/d for each pivot
	rows   []float64 // each slot's paired row (M, Γ)
	caught []int32   // the pivots that each row has had; 0 means that it is still the pool's
	terms  []linalg.Term

	trial []change
	net   []change
	kept  struct {
		pivots    int
		reduction float64
		diagonals []float64
	}
	rebuildAt int
}

// change is a slot with a count, past or future.
type change struct{ slot, count int32 }

func (t *fieldTracker) reset(pool *fieldPool, counts []int32) {
	t.pool, t.trial = pool, t.trial[:0]
	t.counts = zeroed(t.counts, pool.slots)
	if counts != nil {
		for _, site := range pool.sites {
			t.counts[pool.slot[site]] += counts[site]
		}
	}
	if !pool.independent {
		t.rows, t.caught = resize(t.rows, len(pool.rows)), resize(t.caught, pool.slots)
		const usualPivots = 128 // room for them saves moving the log as it grows
		if size := usualPivots * 2 * pool.width; cap(t.log) < size {
			t.log = make([]float64, 0, size)
		}
	}
	t.rebuild()
}

func resize[T any](s []T, length int) []T { return slices.Grow(s[:0], length)[:length] }

func zeroed[T any](s []T, length int) []T { return append(s[:0], make([]T, length)...) }

// rebuild replaces the log by one pivot for each sampled site, which also sheds the rounding that has built up.
func (t *fieldTracker) rebuild() {
	t.diagonals = append(t.diagonals[:0], t.pool.diagonals...)
	t.log, t.scales, t.reduction, t.kept.pivots = t.log[:0], t.scales[:0], t.pool.given, 0
	clear(t.caught)
	for slot, count := range t.counts {
		if count > 0 {
			t.counts[slot] = 0
			t.set(int32(slot), count)
		}
	}
	t.rebuildAt = 2*len(t.scales) + t.pool.patience
	t.keep()
}

func (t *fieldTracker) keep() {
	t.trial, t.kept.pivots, t.kept.reduction = t.trial[:0], len(t.scales), t.reduction
	if !t.pool.independent {
		t.kept.diagonals = append(t.kept.diagonals[:0], t.diagonals...)
	}
}

func (t *fieldTracker) gain(slot, from, to int32) float64 {
	pool := t.pool
	m, gamma := t.diagonals[slot], t.diagonals[pool.width+int(slot)]
	before, after := float64(from), float64(to)
	switch {
	case from == 0:
		return gamma * after / (math.Abs(m)*after + pool.noise)
	case pool.independent:
		return gamma * pool.noise * (after - before) / ((m*after + pool.noise) * (m*before + pool.noise))
	default:
		step := pool.noise * (before - after)
		return gamma * step / (m*step - before*after)
	}
}

func (t *fieldTracker) add(site, samples int32) {
	slot := t.pool.slot[site]
	t.trial = append(t.trial, change{slot, t.counts[slot]})
	t.set(slot, t.counts[slot]+samples)
}

func (t *fieldTracker) set(slot, to int32) {
	pool, from := t.pool, t.counts[slot]
	t.reduction += t.gain(slot, from, to)
	t.counts[slot] = to
	if pool.independent {
		return
	}
	m, gamma := t.diagonals[slot], t.diagonals[pool.width+int(slot)]
	// The slot's own entry of h makes the one formula of the pivot serve its row and column too.
	var d, own, newM, rowScale float64
	switch {
	case from == 0:
		d = math.Abs(m) + pool.noise/float64(to)
		own, newM, rowScale = d-1, -1/d, 1/d
	case to == 0:
		d = m
		own, newM, rowScale = d+1, -1/d-pool.noise/float64(from), 1/d
	default:
		step := float64(from) * float64(to) / (pool.noise * float64(from-to))
		d = m - step
		own, newM, rowScale = m, -m*step/d, step/d
	}
	row := t.appendRow(slot)
	row[slot], row[pool.width+int(slot)] = own, gamma
	linalg.Pivot(row, t.diagonals, 1/d, gamma/(2*d))
	t.scales = append(t.scales, 1/d)
	t.diagonals[slot], t.diagonals[pool.width+int(slot)] = newM, gamma*rowScale*rowScale
}

// appendRow puts the slot's present paired row at the end of the log.
func (t *fieldTracker) appendRow(slot int32) []float64 {
	size := 2 * t.pool.width
	source, cached := t.pool.rows[int(slot)*size:][:size], t.rows[int(slot)*size:][:size]
	caught := int(t.caught[slot])
	if caught > 0 {
		source = cached
	}
	if caught < t.kept.pivots {
		t.eliminate(cached, source, slot, caught, t.kept.pivots)
		source, t.caught[slot] = cached, int32(t.kept.pivots)
	}
	end := len(t.log)
	t.log = slices.Grow(t.log, size)[:end+size]
	t.eliminate(t.log[end:], source, slot, t.kept.pivots, len(t.scales))
	return t.log[end:]
}

// eliminate applies a range of the log to a slot's row. It skips pivots too far away to matter.
func (t *fieldTracker) eliminate(dst, src []float64, slot int32, from, to int) {
	const batch = 24 // more rows than this at once defeat the prefetcher
	width, terms := t.pool.width, t.terms[:0]
	for pivot := from; pivot < to; pivot++ {
		offset := 2 * width * pivot
		h, q := t.log[offset+int(slot)], t.log[offset+width+int(slot)]
		if math.Abs(h)+math.Abs(q)*t.pool.perGamma < t.pool.negligible {
			continue
		}
		if len(terms) == batch {
			linalg.Eliminate(dst, src, t.log, terms)
			src, terms = dst, terms[:0]
		}
		terms = append(terms, linalg.Term{Offset: offset, HH: h * t.scales[pivot], GH: q, GQ: h})
	}
	linalg.Eliminate(dst, src, t.log, terms)
	t.terms = terms
}

func (t *fieldTracker) rollback() {
	for _, c := range slices.Backward(t.trial) {
		t.counts[c.slot] = c.count
	}
	t.trial, t.reduction = t.trial[:0], t.kept.reduction
	if !t.pool.independent {
		t.log, t.scales = t.log[:2*t.pool.width*t.kept.pivots], t.scales[:t.kept.pivots]
		copy(t.diagonals, t.kept.diagonals)
	}
}

func (t *fieldTracker) commit() {
	if t.pool.independent {
		t.keep()
		return
	}
	// Most trials put back much of what they took out. Only the net changes need burden the log.
	t.net = t.net[:0]
	for i, c := range t.trial {
		first := !slices.ContainsFunc(t.trial[:i], func(earlier change) bool { return earlier.slot == c.slot })
		if first && c.count != t.counts[c.slot] {
			t.net = append(t.net, change{c.slot, t.counts[c.slot]})
		}
	}
	if len(t.net) > 0 && t.kept.pivots+len(t.net) > t.rebuildAt {
		t.rebuild()
		return
	}
	if len(t.net) < len(t.trial) {
		t.rollback()
		for _, c := range t.net {
			t.set(c.slot, c.count)
		}
	}
	t.keep()
}
