package convex

import "github.com/lipp-planner/lipp/internal/base/linalg"

// Completions tries every way to add a few more samples. Each takes a few multiplications, so near the leaves
// of a search that is quicker than a relaxation, which is at its weakest there. The zero value is ready for use.
type Completions struct {
	fewest  Posterior
	ranges  []Range
	samples []sample
	// tables holds each field's table for each number of samples that are yet to be chosen.
	tables [][]table
	// Scratch.
	columns, row, gains []float64
}

// sample is one that may be added.
type sample struct {
	slot      int
	precision float64
}

// table describes the samples given those chosen so far, in the upper halves of two square matrices.
// covariance includes their errors, and overlap is the sum over the targets of the products of their covariances.
// A sample lowers the variance by its overlap over its covariance.
type table struct{ covariance, overlap []float64 }

// AnyBelow reports whether the ranges' fewest samples and spare more, within the ranges, can leave a variance below cutoff.
// q is the posterior at the ranges' precisions, and the prior must not be Fragile.
func (c *Completions) AnyBelow(q *Posterior, prior *Prior, ranges []Range, spare int, cutoff float64) bool {
	c.samples, c.ranges = c.samples[:0], append(c.ranges[:0], ranges...)
	for slot, v := range q.Sites {
		// A site's samples may be chosen in any order. That only allows more, and hardly so, since later ones add no more.
		levels, r := prior.Levels[v], &c.ranges[v]
		for count := r.Low; count < r.High; count++ {
			c.samples = append(c.samples, sample{slot, levels[count+1] - levels[count]})
		}
		r.High = r.Low
	}
	c.fewest.Follow(q)
	c.fewest.Clamp(prior, c.ranges)
	if spare = min(spare, len(c.samples)); spare == 0 {
		return c.fewest.Variance < cutoff
	}
	for len(c.tables) <= spare {
		c.tables = append(c.tables, make([]table, len(q.fields)))
	}
	for i := range c.fewest.fields {
		c.fill(&c.tables[spare][i], &c.fewest.fields[i])
	}
	c.gains = resized(c.gains, len(c.samples))
	return c.search(0, spare, c.fewest.Variance-cutoff)
}

func (t *table) resize(n int) {
	t.covariance, t.overlap = resized(t.covariance, n*n), resized(t.overlap, n*n)
}

func (c *Completions) fill(t *table, f *fieldPosterior) {
	n, height := len(c.samples), len(f.targets)/f.width
	t.resize(n)
	c.columns = resized(c.columns, n*height)
	for i, s := range c.samples {
		for target := range height {
			c.columns[i*height+target] = f.targets[target*f.width+s.slot]
		}
	}
	for i, s := range c.samples {
		c.row = f.sites.appendRow(c.row[:0], s.slot)
		for j := i; j < n; j++ {
			t.covariance[i*n+j] = c.row[c.samples[j].slot]
			t.overlap[i*n+j] = linalg.Dot(c.columns[i*height:][:height], c.columns[j*height:][:height])
		}
		t.covariance[i*n+i] += 1 / s.precision
	}
}

// search reports whether spare of the samples from first on gain more than wanted.
func (c *Completions) search(first, spare int, wanted float64) bool {
	n := len(c.samples)
	for i := first; i <= n-spare; i++ {
		rest := wanted
		for _, t := range c.tables[spare] {
			rest -= t.overlap[i*n+i] / t.covariance[i*n+i]
		}
		switch {
		case rest < 0:
			return true
		case spare == 2:
			if c.lastGains(i, rest) {
				return true
			}
		case spare > 2:
			for field := range c.tables[spare] {
				c.tables[spare-1][field].after(&c.tables[spare][field], i, n)
			}
			if c.search(i+1, spare-1, rest) {
				return true
			}
		}
	}
	return false
}

// lastGains reports whether a sample after the chosen one then gains more than wanted. It needs only the diagonals.
func (c *Completions) lastGains(chosen int, wanted float64) bool {
	n, gains := len(c.samples), c.gains[chosen+1:]
	clear(gains)
	for _, t := range c.tables[2] {
		at := chosen*n + chosen
		inverse, own := 1/t.covariance[at], t.overlap[at]
		covariances, overlaps := t.covariance[at+1:][:len(gains)], t.overlap[at+1:][:len(gains)]
		for j, covariance := range covariances {
			at += n + 1
			weight := covariance * inverse
			if gains[j] += (t.overlap[at] - weight*(2*overlaps[j]-weight*own)) / (t.covariance[at] - weight*covariance); gains[j] > wanted {
				return true
			}
		}
	}
	return false
}

// after makes t the table of the samples that follow the chosen one, once that is taken.
func (t *table) after(before *table, chosen, n int) {
	t.resize(n)
	covariances, overlaps := before.covariance[chosen*n:][:n], before.overlap[chosen*n:][:n]
	inverse := 1 / covariances[chosen]
	for i := chosen + 1; i < n; i++ {
		weight := covariances[i] * inverse
		left := (overlaps[i] - weight*overlaps[chosen]) * inverse
		oldCovariance, oldOverlap := before.covariance[i*n:][:n], before.overlap[i*n:][:n]
		covariance, overlap := t.covariance[i*n:][:n], t.overlap[i*n:][:n]
		for j := i; j < n; j++ {
			covariance[j] = oldCovariance[j] - weight*covariances[j]
			overlap[j] = oldOverlap[j] - weight*overlaps[j] - left*covariances[j]
		}
	}
}
