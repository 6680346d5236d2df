// Package gain follows the objective while a search adds and removes samples.
//
// Fields is the objective made ready for this. A Pool holds the covariances of a few hundred of its sites,
// and a Tracker knows at any time, in O(1) for each field, what more or fewer samples at a site of a pool would change.
package gain

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/problem/objective"
)

// Fields is an objective made ready for pools. It is safe for concurrent use.
//
// Its reductions are a search's guide, not a plan's figure: noise is at least 1e-6 of the kernel's variance,
// negligible covariances count as 0, and among thousands of targets close ones are merged.
type Fields []*field

// New prepares an objective in O(targets × log targets).
func New(sum objective.Sum) Fields {
	fields := make(Fields, len(sum))
	for i := range sum {
		fields[i] = newField(sum[i])
	}
	return fields
}

// Rough reports whether reductions may differ from the objective's by more than about 1e-9 of the prior.
func (fields Fields) Rough() bool { return slices.ContainsFunc(fields, (*field).rough) }

// FillCost returns about how many multiplications Fill takes a field for so many sites, fixed ones included.
func (fields Fields) FillCost(sites int) (cost float64) {
	for _, f := range fields {
		cost += f.fillCost(sites) / float64(len(fields))
	}
	return cost
}

// Pool holds the prior covariances of some sites. Once filled it is safe for concurrent reading.
type Pool struct{ fields []fieldPool }

// Fixed is a site with samples that a Tracker is not to change.
type Fixed struct{ Site, Samples int32 }

// Fill makes pool hold the given sites once the fixed samples are taken. Those count in a Tracker's reduction, and cost
// it nothing. With both kinds of site counted, Fill takes O(sites² × targets) time, and O(sites²) memory that it reuses.
// It asks stop every millisecond or so, and returns false with the pool unusable if told to.
func (fields Fields) Fill(pool *Pool, sites []int32, fixed []Fixed, stop func() bool) bool {
	pool.fields = resize(pool.fields, len(fields))
	for i, f := range fields {
		if !f.fill(&pool.fields[i], sites, fixed, stop) {
			return false
		}
	}
	return true
}

// Independent returns a pool of all sites if no two places tell anything about each other or about one target,
// and otherwise nil. Its size is linear in the sites, and a Tracker's changes on it take O(1).
func (fields Fields) Independent() *Pool {
	var pool Pool
	for _, f := range fields {
		one := f.independent()
		if one == nil {
			return nil
		}
		pool.fields = append(pool.fields, *one)
	}
	return &pool
}

// Tracker holds sample counts at the sites of a pool, and the variance reduction that they give.
// Changes are on trial until Commit or Rollback. It serves one goroutine.
type Tracker struct{ fields []fieldTracker }

// Reset starts again on a pool, with counts[v] samples at each of its sites v, or none if counts is nil.
// The zero Tracker needs it first. It keeps its memory from pool to pool.
func (t *Tracker) Reset(pool *Pool, counts []int32) {
	t.fields = resize(t.fields, len(pool.fields))
	for i := range t.fields {
		t.fields[i].reset(&pool.fields[i], counts)
	}
}

// Reduction returns how far the samples lower the objective.
func (t *Tracker) Reduction() (sum float64) {
	for i := range t.fields {
		sum += t.fields[i].reduction
	}
	return sum
}

// Gain returns what Add would add to the reduction. It is negative for fewer samples.
func (t *Tracker) Gain(site, samples int32) (sum float64) {
	for i := range t.fields {
		f := &t.fields[i]
		slot := f.pool.slot[site]
		sum += f.gain(slot, f.counts[slot], f.counts[slot]+samples)
	}
	return sum
}

// Add takes so many more samples at a site of the pool, or fewer if samples is negative.
func (t *Tracker) Add(site, samples int32) {
	for i := 0; i < len(t.fields) && samples != 0; i++ {
		t.fields[i].add(site, samples)
	}
}

// Rollback undoes the changes on trial.
func (t *Tracker) Rollback() {
	for i := range t.fields {
		t.fields[i].rollback()
	}
}

// Commit keeps the changes on trial.
func (t *Tracker) Commit() {
	for i := range t.fields {
		t.fields[i].commit()
	}
}
