package gp

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/geo"
)

// Kriging is a field given its Evidence. It is safe for concurrent use.
type Kriging struct {
	kernel        Kernel
	anisotropy    Anisotropy
	noise, nugget float64
	spots         []Spot // measured, then pending; stretched
	factor        linalg.Triangle
	// The mean is offset plus the basis's functions times their coefficients.
	offset       float64
	basis        *basis
	coefficients []float64
	// whitened holds factor⁻¹ × each function at the spots, and precision is the factor of the coefficients' precision.
	whitened  [][]float64
	precision linalg.Triangle
	// residuals is factor⁻¹ × (values - mean) over the measured spots.
	residuals []float64
}

// Krige conditions the field on evidence, in O(spots³).
// It fails when ctx ends, on numbers that overflow, and with [ErrUndetermined].
func Krige(ctx context.Context, evidence Evidence) (*Kriging, error) {
	k := &Kriging{
		kernel: evidence.Kernel, anisotropy: evidence.Anisotropy, nugget: evidence.Nugget,
		spots: slices.Concat(evidence.Measured, evidence.Pending),
	}
	places, measured := Places(k.spots), len(evidence.Measured)
	for i, place := range k.anisotropy.Stretch(places) {
		k.spots[i].Point = place
	}
	if err := k.factorise(ctx, evidence.Noise); err != nil {
		return nil, err
	}
	if evidence.Mean != nil {
		k.offset = *evidence.Mean
	} else if measured > 0 {
		k.offset = evidence.Measured[0].Mean // a first guess, which keeps a large offset out of the sums
	}
	k.residuals = make([]float64, measured)
	for i, spot := range evidence.Measured {
		k.residuals[i] = spot.Mean - k.offset
	}
	k.factor.Solve(k.residuals)
	k.basis = newBasis(evidence.Trend, places[:measured], evidence.Mean == nil && measured > 0)
	return k, k.estimateTrend(places)
}

// estimateTrend finds the coefficients by generalised least squares, and takes their part out of the residuals.
func (k *Kriging) estimateTrend(places []geo.Point) error {
	measured := len(k.residuals)
	k.whitened = k.basis.columns(places)
	for _, column := range k.whitened {
		k.factor.Solve(column)
		k.coefficients = append(k.coefficients, linalg.Dot(k.residuals, column))
	}
	precision, err := k.basis.factorise(k.whitened, measured)
	if err != nil {
		return err
	}
	precision.SolveBoth(k.coefficients)
	for i, column := range k.whitened {
		linalg.AddScaled(k.residuals, -k.coefficients[i], column[:measured])
	}
	k.precision, err = k.basis.factorise(k.whitened, len(places))
	return err
}

// factorise raises a noise that is too small for rounding, as with a smooth kernel on close spots, until it suffices.
func (k *Kriging) factorise(ctx context.Context, noise float64) error {
	k.factor = linalg.NewTriangle(len(k.spots))
	most := 1
	for _, spot := range k.spots {
		most = max(most, spot.Count)
	}
	for k.noise = max(noise, LeastNoise*(k.kernel.Variance+k.nugget)); ; k.noise *= 100 {
		err := linalg.InBatches(ctx, k.factor, func(rows [][]float64, offset int) {
			for i, row := range rows {
				spot := k.spots[offset+i]
				k.covariances(row, spot.Point, k.nugget)
				row[offset+i] += k.noise / float64(spot.Count)
			}
		})
		if err == nil {
			err = k.factor.Factorise(ctx, k.noise/float64(2*most))
		}
		if !errors.Is(err, linalg.ErrSingular) || k.noise >= k.kernel.Variance || k.noise == 0 {
			return err
		}
	}
}

// covariances fills row with those of a stretched place and the first spots. It adds shared for a spot at that very place.
func (k *Kriging) covariances(row []float64, place geo.Point, shared float64) {
	for j := range row {
		if row[j] = k.kernel.At(place.Distance(k.spots[j].Point)); place == k.spots[j].Point {
			row[j] += shared
		}
	}
}

// Mean returns the field's mean, given or estimated. With a trend it is that at the covariates' average.
func (k *Kriging) Mean() float64 {
	if k.basis.constant {
		return k.offset + k.coefficients[0]
	}
	return k.offset
}

// Coefficients returns the trend's estimated coefficients and their standard errors, covariate by covariate.
// Each class has one, but for the first of a covariate without a prior.
func (k *Kriging) Coefficients(ctx context.Context) (estimates, standardErrors []float64, err error) {
	first := 0
	if k.basis.constant {
		first = 1
	}
	variances, err := k.precision.InverseDiagonal(ctx)
	if err != nil {
		return nil, nil, err
	}
	for _, variance := range variances[first:] {
		standardErrors = append(standardErrors, math.Sqrt(variance))
	}
	return k.coefficients[first:], standardErrors, nil
}

// known completes a place's Explained. Functions holds the basis's columns, in which the place has the index at.
func (k *Kriging) known(explained []float64, functions [][]float64, at int) Known {
	if len(functions) == 0 {
		return Known{Explained: explained}
	}
	unexplained := make([]float64, len(functions))
	for j, function := range functions {
		unexplained[j] = function[at] - linalg.Dot(k.whitened[j], explained)
	}
	k.precision.Solve(unexplained)
	return Known{Explained: explained, TrendError: unexplained}
}

// Predict returns the mean and the variance of the smooth field, without nugget or noise, at each place.
func (k *Kriging) Predict(ctx context.Context, places []geo.Point) (means, variances []float64, err error) {
	means, variances = make([]float64, len(places)), make([]float64, len(places))
	functions, stretched := k.basis.columns(places), k.anisotropy.Stretch(places)
	err = parallel.ForWith(ctx, (len(places)+linalg.Batch-1)/linalg.Batch, func() func(int) {
		scratch := linalg.NewRows(linalg.Batch, len(k.spots))
		return func(job int) {
			offset := job * linalg.Batch
			rows := scratch[:min(linalg.Batch, len(places)-offset)]
			for i, row := range rows {
				k.covariances(row, stretched[offset+i], 0)
			}
			k.factor.SolveRows(rows)
			for i, row := range rows {
				at := offset + i
				known := k.known(row, functions, at)
				means[at], variances[at] = k.offset+linalg.Dot(k.residuals, row), max(0, k.kernel.Variance+known.change(known))
				for j, function := range functions {
					means[at] += k.coefficients[j] * function[at]
				}
			}
		}
	})
	return means, variances, err
}

// Condition gives a model from [NewModel] the evidence's nugget and anisotropy, and sets what its samples
// tell of the sites and targets. It keeps a number for each place and spot.
func (k *Kriging) Condition(ctx context.Context, m *Model) error {
	sites, targets := m.Sites, m.Targets
	m.Sites, m.Targets = k.anisotropy.Stretch(sites), k.anisotropy.Stretch(targets)
	m.Nugget = max(0, k.nugget)
	if len(k.spots)+len(k.whitened) == 0 {
		return nil
	}
	known, err := k.knownAt(ctx, slices.Concat(sites, targets), slices.Concat(m.Sites, m.Targets), len(sites))
	m.SitesKnown, m.TargetsKnown, m.Earlier = known[:len(sites)], known[len(sites):], k.spots
	return err
}

// knownAt returns the Known of each place, of which the first so many are sites. Equal places share their numbers,
// but for a site on an earlier spot: it shares that spot's nugget, which a target there does not.
func (k *Kriging) knownAt(ctx context.Context, places, stretched []geo.Point, sites int) ([]Known, error) {
	type value struct {
		geo.Point
		shared float64
	}
	nuggets := make(map[geo.Point]float64, len(k.spots))
	for _, spot := range k.spots {
		nuggets[spot.Point] = k.nugget
	}
	var distinct []value
	var unstretched []geo.Point
	index, indexOf := map[value]int{}, make([]int, len(places))
	for i, place := range stretched {
		v := value{Point: place}
		if i < sites {
			v.shared = nuggets[place]
		}
		if _, seen := index[v]; !seen {
			index[v], distinct, unstretched = len(distinct), append(distinct, v), append(unstretched, places[i])
		}
		indexOf[i] = index[v]
	}
	functions, found := k.basis.columns(unstretched), make([]Known, len(distinct))
	err := linalg.InBatches(ctx, linalg.NewRows(len(distinct), len(k.spots)), func(rows [][]float64, offset int) {
		for i, row := range rows {
			k.covariances(row, distinct[offset+i].Point, distinct[offset+i].shared)
		}
		k.factor.SolveRows(rows)
		for i, row := range rows {
			found[offset+i] = k.known(row, functions, offset+i)
		}
	})
	known := make([]Known, len(places))
	for i, at := range indexOf {
		known[i] = found[at]
	}
	return known, err
}

// LeaveOut returns the smooth field's mean and variance at each spot as all the other spots tell them, without
// solving afresh for each (Dubrule's identities). No spot may be pending.
func (k *Kriging) LeaveOut(ctx context.Context) (means, variances []float64, err error) {
	precisions, err := k.factor.InverseDiagonal(ctx)
	if err != nil {
		return nil, nil, err
	}
	weights, solved := slices.Clone(k.residuals), make([][]float64, len(k.whitened))
	k.factor.SolveTransposed(weights)
	for j, column := range k.whitened {
		solved[j] = slices.Clone(column)
		k.factor.SolveTransposed(solved[j])
	}
	means, variances = make([]float64, len(k.spots)), make([]float64, len(k.spots))
	lost := make([]float64, len(solved))
	for i, spot := range k.spots {
		for j, column := range solved {
			lost[j] = column[i]
		}
		k.precision.Solve(lost)
		precisions[i] -= linalg.Dot(lost, lost)
		means[i] = spot.Mean - weights[i]/precisions[i]
		variances[i] = max(0, 1/precisions[i]-k.nugget-k.noise/float64(spot.Count))
	}
	return means, variances, nil
}

// Exceeds returns the probability that a field with the given mean and variance lies above a level.
func Exceeds(mean, variance, level float64) float64 {
	return math.Erfc((level-mean)/math.Sqrt(2*max(variance, math.SmallestNonzeroFloat64))) / 2
}
