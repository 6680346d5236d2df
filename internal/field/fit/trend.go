package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/field/evidence"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/mission"
)

// term is the columns that share one prior: a covariate's slope, its bend, or its classes.
type term struct {
	covariate int
	bend      *mission.Bend
	// spread is the standard deviation by which the column was divided.
	spread float64
}

func (t *term) usualEffect() float64 {
	if t.bend != nil {
		return bendEffect
	}
	return slopeEffect
}

const mostCoefficients = 120

// addTrend gives the survey its columns: the constant, the covariates' and the values.
func (s *survey) addTrend() error {
	s.columns, s.termOf = [][]float64{slices.Repeat([]float64{1}, len(s.places))}, []int{-1}
	for i, c := range s.field.Trend.Covariates() {
		values := c.At(s.places)
		distinct := slices.Compact(slices.Sorted(slices.Values(values)))
		if len(distinct) == 1 {
			return fault.New("", "cannot fit: the covariate %q is the same at every sample", c.Name).WithHint("leave it out of the trend")
		}
		if c.Classes {
			s.addTerm(term{covariate: i, spread: 1}, gp.Indicators(values, len(c.Labels))...)
			continue
		}
		s.addNumber(i, nil, values)
		// A trend on a coordinate is asked for as a plane.
		const fewestToBend, widthInSpreads = 8, 0.7
		if len(distinct) >= fewestToBend && c.Values != nil {
			median := slices.Sorted(slices.Values(values))[len(values)/2]
			bend := &mission.Bend{At: median, Width: widthInSpreads * stat.StdDev(values, nil)}
			s.addNumber(i, bend, evidence.Bent(bend, values))
		}
	}
	if len(s.columns)-1 > mostCoefficients {
		return fault.New("", "cannot fit: the trend has %d coefficients, and the limit is %d", len(s.columns)-1, mostCoefficients).
			WithHint("merge rare classes, or leave a covariate out")
	}
	s.columns = append(s.columns, each(s.spots, func(spot gp.Spot) float64 { return spot.Mean }))
	return nil
}

func (s *survey) addNumber(covariate int, bend *mission.Bend, values []float64) {
	centre, spread := stat.MeanStdDev(values, nil)
	s.addTerm(term{covariate, bend, spread}, each(values, func(value float64) float64 { return (value - centre) / spread }))
}

func (s *survey) addTerm(t term, columns ...[]float64) {
	for _, column := range columns {
		s.columns, s.termOf = append(s.columns, column), append(s.termOf, len(s.terms))
	}
	s.terms = append(s.terms, t)
}

// trendWith returns the field's trend with fitted priors, for samples that have the standard deviation sd about it.
func (s *survey) trendWith(steps []float64, sd float64) *mission.Trend {
	if len(s.terms) == 0 {
		return nil
	}
	trend := slices.Clone(*s.field.Trend)
	for i, t := range s.terms {
		c, prior := &trend[t.covariate], sd*math.Exp(t.usualEffect()+steps[i])/t.spread
		if t.bend == nil {
			c.PriorSD, c.Bend = prior, nil
		} else {
			c.Bend = &mission.Bend{At: t.bend.At, Width: t.bend.Width, PriorSD: prior}
		}
	}
	return &trend
}

// Effect is what the fit found of a covariate, or of one of its classes.
type Effect struct {
	Covariate string `json:"covariate"`
	Class     string `json:"class,omitempty"`
	// Estimate is the slope in the middle of the covariate's range, or how far the class lies above the average one.
	Estimate      float64 `json:"estimate"`
	StandardError float64 `json:"standard_error"`
	// Bend is added to the slope at high values of the covariate, and taken from it at low ones.
	Bend float64 `json:"bend,omitempty"`
}

func effectsOf(ctx context.Context, trend *mission.Trend, kriging *gp.Kriging) ([]Effect, error) {
	estimates, errors, err := kriging.Coefficients(ctx)
	if err != nil {
		return nil, err
	}
	var effects []Effect
	next := 0
	for _, c := range trend.Covariates() {
		labels, shared := []string{""}, 0.0
		if c.Classes {
			// The data cannot tell the classes' average from the mean, so its variance is no error of their differences.
			labels, shared = c.Labels, c.PriorSD*c.PriorSD/float64(len(c.Labels))
		}
		for _, label := range labels {
			effects = append(effects, Effect{Covariate: c.Name, Class: label, Estimate: estimates[next], StandardError: math.Sqrt(max(0, errors[next]*errors[next]-shared))})
			next++
		}
		if c.Bend != nil {
			effects[len(effects)-1].Bend = estimates[next]
			next++
		}
	}
	return effects, nil
}
