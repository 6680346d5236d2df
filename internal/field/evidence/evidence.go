// Package evidence turns a mission's field and its observations into the terms of the Gaussian process.
package evidence

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
)

// Of returns what is known of a field. Without observations its mean counts as known: the mean over the targets.
func Of(field *mission.NamedField, targets []geo.Point) gp.Evidence {
	known := gp.Evidence{
		Kernel: gp.Kernel{Shape: gp.Shape(slices.Index(gp.ShapeNames, field.Kernel)), Variance: field.Variance, Length: field.LengthScale},
		Noise:  field.NoiseVariance, Nugget: field.Nugget, Mean: field.Mean,
	}
	if field.Anisotropy != nil {
		known.Anisotropy = gp.Anisotropy(*field.Anisotropy)
	}
	for _, c := range field.Trend.Covariates() {
		known.Trend = append(known.Trend, gp.Covariate{At: c.At, Classes: len(c.Labels), PriorSD: c.PriorSD})
		if c.Bend != nil {
			known.Trend = append(known.Trend, gp.Covariate{
				At: func(places []geo.Point) []float64 { return Bent(c.Bend, c.At(places)) }, PriorSD: c.Bend.PriorSD,
			})
		}
	}
	for i := 0; len(field.Observations) == 0 && i < len(known.Trend); i++ {
		known.Trend[i].Centre = stat.Mean(known.Trend[i].At(targets), nil)
	}
	values := make([]float64, len(field.Observations))
	for i, observation := range field.Observations {
		values[i] = observation.Value
	}
	known.Measured, _ = gp.Pool(field.ObservedPlaces(), values)
	return known
}

// Bent returns a bend's term for each value of its covariate: a hyperbola, whose slope turns from -1 to 1.
// Unlike a square it grows no faster than the covariate, so it is safe beyond the sampled range.
func Bent(bend *mission.Bend, values []float64) []float64 {
	bent := make([]float64, len(values))
	for i, value := range values {
		bent[i] = math.Hypot(value-bend.At, bend.Width)
	}
	return bent
}
