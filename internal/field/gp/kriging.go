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

// MostSpots limits the different places that have been sampled. Their matrix then takes 1.6 GB.
const MostSpots = 20_000

// Spot is a place with the samples taken there. Their mean tells all that they do of the field.
type Spot struct {
	geo.Point
	Count int
	Mean  float64
}

// Pool gathers values by place, in the order of first appearance. It also returns each value's spot.
func Pool(places []geo.Point, values []float64) (spots []Spot, spotOf []int) {
	index := make(map[geo.Point]int, len(places))
	spotOf = make([]int, len(places))
	for i, place := range places {
		at, seen := index[place]
		if !seen {
			at, index[place] = len(spots), len(spots)
			spots = append(spots, Spot{Point: place})
		}
		spot := &spots[at]
		spot.Count++
		spot.Mean += (values[i] - spot.Mean) / float64(spot.Count)
		spotOf[i] = at
	}
	return spots, spotOf
}

// Evidence is what is known of a field before a plan.
type Evidence struct {
	Kernel Kernel
	Noise  float64
	// Mean is the field's. When nil it is estimated from Measured, or taken as 0 without any.
	Mean     *float64
	Measured []Spot
	// Pending samples have no values yet. They lower the variance, and leave the mean as it is.
	Pending []Spot
}

// Kriging is a field given its Evidence. It is safe for concurrent use.
type Kriging struct {
	kernel Kernel
	noise  float64
	spots  []Spot // measured, then pending
	factor linalg.Triangle
	mean   float64
	// residuals is factor⁻¹ × (values - mean) over the measured spots.
	residuals []float64
	// ones is factor⁻¹ × 1, and onesNorm its length; nil when the mean is given.
	ones     []float64
	onesNorm float64
}

// Krige conditions the field on evidence, in O(spots³). It fails only when ctx ends, or on numbers that overflow.
func Krige(ctx context.Context, evidence Evidence) (*Kriging, error) {
	k := &Kriging{kernel: evidence.Kernel, spots: slices.Concat(evidence.Measured, evidence.Pending)}
	if err := k.factorise(ctx, evidence.Noise); err != nil {
		return nil, err
	}
	measured := len(evidence.Measured)
	if evidence.Mean != nil {
		k.mean = *evidence.Mean
	} else if measured > 0 {
		k.mean = evidence.Measured[0].Mean // a first guess, which keeps a large offset out of the sums
	}
	k.residuals = make([]float64, measured)
	for i, spot := range evidence.Measured {
		k.residuals[i] = spot.Mean - k.mean
	}
	k.factor.Solve(k.residuals)
	if evidence.Mean == nil && measured > 0 {
		k.ones = slices.Repeat([]float64{1}, len(k.spots))
		k.factor.Solve(k.ones)
		k.onesNorm = math.Sqrt(linalg.Dot(k.ones, k.ones))
		ones := k.ones[:measured]
		shift := linalg.Dot(ones, k.residuals) / linalg.Dot(ones, ones)
		k.mean += shift
		linalg.AddScaled(k.residuals, -shift, ones)
	}
	return k, nil
}

// factorise raises a noise that is too small for rounding, as with a smooth kernel on close spots, until it suffices.
func (k *Kriging) factorise(ctx context.Context, noise float64) error {
	k.factor = linalg.NewTriangle(len(k.spots))
	most := 1
	for _, spot := range k.spots {
		most = max(most, spot.Count)
	}
	for k.noise = max(noise, LeastNoise*k.kernel.Variance); ; k.noise *= 100 {
		err := linalg.InBatches(ctx, k.factor, func(rows [][]float64, offset int) {
			for i, row := range rows {
				spot := k.spots[offset+i]
				k.covariances(row, spot.Point)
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

func (k *Kriging) covariances(row []float64, place geo.Point) {
	for j := range row {
		row[j] = k.kernel.At(place.Distance(k.spots[j].Point))
	}
}

// Mean returns the field's mean, given or estimated.
func (k *Kriging) Mean() float64 { return k.mean }

// explain fills rows with the places' Explained.
func (k *Kriging) explain(rows [][]float64, places []geo.Point) {
	for i, row := range rows {
		k.covariances(row, places[i])
	}
	k.factor.SolveRows(rows)
}

func (k *Kriging) known(explained []float64) Known {
	if k.ones == nil {
		return Known{Explained: explained}
	}
	return Known{Explained: explained, TrendError: []float64{(1 - linalg.Dot(k.ones, explained)) / k.onesNorm}}
}

// Predict returns the mean and the variance of the field, without a sample's noise, at each place.
func (k *Kriging) Predict(ctx context.Context, places []geo.Point) (means, variances []float64, err error) {
	means, variances = make([]float64, len(places)), make([]float64, len(places))
	err = parallel.ForWith(ctx, (len(places)+linalg.Batch-1)/linalg.Batch, func() func(int) {
		scratch := linalg.NewRows(linalg.Batch, len(k.spots))
		return func(job int) {
			offset := job * linalg.Batch
			rows := scratch[:min(linalg.Batch, len(places)-offset)]
			k.explain(rows, places[offset:])
			for i, row := range rows {
				known := k.known(row)
				means[offset+i] = k.mean + linalg.Dot(k.residuals, row)
				variances[offset+i] = max(0, k.kernel.Variance+known.change(known))
			}
		}
	})
	return means, variances, err
}

// Condition sets what the evidence tells of the model's sites and targets. It keeps a number for each place and spot.
func (k *Kriging) Condition(ctx context.Context, m *Model) error {
	places := slices.Concat(m.Sites, m.Targets)
	pooled, pooledAt := Pool(places, make([]float64, len(places)))
	places = places[:len(pooled)]
	for i, spot := range pooled {
		places[i] = spot.Point
	}
	distinct := make([]Known, len(places))
	err := linalg.InBatches(ctx, linalg.NewRows(len(places), len(k.spots)), func(rows [][]float64, offset int) {
		k.explain(rows, places[offset:])
		for i, row := range rows {
			distinct[offset+i] = k.known(row)
		}
	})
	known := make([]Known, len(pooledAt))
	for i, at := range pooledAt {
		known[i] = distinct[at]
	}
	m.SitesKnown, m.TargetsKnown, m.Earlier = known[:len(m.Sites)], known[len(m.Sites):], k.spots
	return err
}

// LeaveOut returns the field's mean and variance at each spot as all the other spots tell them, without
// solving afresh for each (Dubrule's identities). No spot may be pending.
func (k *Kriging) LeaveOut(ctx context.Context) (means, variances []float64, err error) {
	precisions, err := k.factor.InverseDiagonal(ctx)
	if err != nil {
		return nil, nil, err
	}
	weights, ones := slices.Clone(k.residuals), slices.Clone(k.ones)
	k.factor.SolveTransposed(weights)
	k.factor.SolveTransposed(ones)
	for i, one := range ones {
		precisions[i] -= one * one / (k.onesNorm * k.onesNorm)
	}
	means, variances = make([]float64, len(k.spots)), make([]float64, len(k.spots))
	for i, spot := range k.spots {
		means[i] = spot.Mean - weights[i]/precisions[i]
		variances[i] = max(0, 1/precisions[i]-k.noise/float64(spot.Count))
	}
	return means, variances, nil
}
