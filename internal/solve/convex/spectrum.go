package convex

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lipp-planner/lipp/internal/base/linalg"
)

// Spectrum gives relaxations that know that k sampled sites tell at most k independent things about a field.
//
// Fractions of a sample at every site would tell a little of each of the field's many fine patterns, which no plan can.
// So the targets are turned into independent patterns, by falling worth. A threshold is taken off each one's worth,
// which leaves only the first few, and each sample is credited with the threshold instead.
type Spectrum struct {
	prior  *Prior
	fields []patterns
}

// patterns holds a field's target rows in the basis in which the sites' covariance makes them independent.
type patterns struct {
	worth []float64 // falling
	rows  [][]float64
}

// NewSpectrum returns nil if ctx ends first, or the noise is too small. It costs O(sites³).
func NewSpectrum(ctx context.Context, prior *Prior) *Spectrum {
	if prior.Noiseless || len(prior.Levels) == 0 {
		return nil
	}
	s := &Spectrum{prior: prior}
	for i := range prior.fields {
		field, found := findPatterns(ctx, prior, &prior.fields[i])
		if !found {
			return nil
		}
		s.fields = append(s.fields, field)
	}
	return s
}

// ridge returns what is added to a site's variance to keep the covariance well conditioned. It is below the site's least error variance.
func (p *Prior) ridge(v int) float64 { return 0.01 / max(1, p.Levels[v][len(p.Levels[v])-1]) }

func findPatterns(ctx context.Context, prior *Prior, f *fieldPrior) (found patterns, ok bool) {
	n, count := len(prior.Levels), len(f.targets)
	factor := linalg.NewTriangle(n)
	for v, row := range factor {
		copy(row, f.covariance[v*n:])
		row[v] += prior.ridge(v)
	}
	if count == 0 || factor.Factorise(ctx, 0) != nil {
		return found, false
	}
	whitened, gram := linalg.NewRows(count, n), mat.NewSymDense(count, nil)
	for t, row := range whitened {
		copy(row, f.targets[t])
	}
	factor.SolveRows(whitened)
	for t, row := range whitened {
		for u := range t + 1 {
			gram.SetSym(u, t, linalg.Dot(row, whitened[u]))
		}
	}
	var eigen mat.EigenSym
	if ctx.Err() != nil || !eigen.Factorize(gram, true) {
		return found, false
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for i, worth := range slices.Backward(eigen.RawValues()) {
		row := make([]float64, n)
		for t, target := range f.targets {
			linalg.AddScaled(row, vectors.At(t, i), target)
		}
		found.worth, found.rows = append(found.worth, worth), append(found.rows, row)
	}
	return found, true
}

// Patterns returns how many patterns each field has.
func (s *Spectrum) Patterns() int { return len(s.fields[0].worth) }

// Truncated returns a prior that keeps so many patterns, which must be fewer than all.
// A plan's variance is at least what that prior leaves, less credit for each of its samples.
func (s *Spectrum) Truncated(keep int) (truncated *Prior, credit float64) {
	p, n := *s.prior, len(s.prior.Levels)
	p.fields = slices.Clone(p.fields)
	for i, field := range s.fields {
		f, threshold := &p.fields[i], max(0, field.worth[keep])
		f.targets = nil
		for t, worth := range field.worth[:keep] {
			row := make([]float64, n)
			if worth > threshold {
				linalg.AddScaled(row, math.Sqrt(1-threshold/worth), field.rows[t])
			}
			f.targets = append(f.targets, row)
		}
		// A site's samples tell a share of one pattern: that of its signal in signal and error together.
		share := 0.0
		for v, levels := range p.Levels {
			for i, level := range levels[1:] {
				signal := f.covariance[v*n+v]
				share = max(share, (signal+p.ridge(v))/(signal+1/level)/float64(i+1))
			}
		}
		const rounding = 1e-6 // of the largest worth; far more than the eigenvalues' error
		credit += share * (threshold + rounding*field.worth[0])
	}
	return &p, credit
}
