// Package fit estimates a field's kernel, variance, length and noise from measured samples, by maximum likelihood.
package fit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
)

// Candidate is the best fit of one shape of kernel.
type Candidate struct {
	Kernel gp.Kernel
	// Noise is the error variance of one sample.
	Noise         float64
	Mean          float64
	LogLikelihood float64
	// LeaveOneOut is the root mean square error of predicting each sample from all the others by ordinary kriging.
	// Beyond 2,000 places only the best candidate has one, and the others have NaN.
	LeaveOneOut float64
	// Calibration is the mean of the squared errors over their predicted variances: near 1 when the variances are right.
	Calibration float64
}

// Result is a fitted field.
type Result struct {
	// Candidate is the likeliest of Candidates, which are in falling order of likelihood.
	Candidate
	Candidates []Candidate
	// Samples were taken at so many different Places, and have the standard deviation Spread.
	Samples, Places int
	Spread          float64
	// Approximate says that the likelihood was taken over neighbourhoods, since there are many places.
	Approximate bool
	Variogram   []Bin
	Warnings    []string
}

// Field fits values, measured at places on a plane, with each of shapes, or with every shape when none is given.
// Data that cannot be fitted get a *fault.Error that names no file.
func Field(ctx context.Context, places []geo.Point, values []float64, shapes ...gp.Shape) (*Result, error) {
	data, err := newSurvey(places, values)
	if err != nil {
		return nil, err
	}
	if len(shapes) == 0 {
		for shape := range gp.ShapeNames {
			shapes = append(shapes, gp.Shape(shape))
		}
	}
	groups := newGroups(data.spots)
	result := &Result{
		Candidates: make([]Candidate, len(shapes)), Samples: len(data.values), Places: len(data.spots),
		Spread: data.spread, Approximate: len(groups) > 1, Variogram: data.variogram(),
	}
	err = parallel.For(ctx, len(shapes), func(i int) { result.Candidates[i] = data.maximise(ctx, groups, shapes[i]) })
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(result.Candidates, func(a, b Candidate) int { return cmp.Compare(b.LogLikelihood, a.LogLikelihood) })
	const mostToValidateAll = 2000
	for i := range result.Candidates {
		candidate := &result.Candidates[i]
		if i == 0 || len(data.spots) <= mostToValidateAll {
			if err := data.validate(ctx, candidate); err != nil {
				return nil, err
			}
		}
		data.restoreScale(candidate)
	}
	result.Candidate = result.Candidates[0]
	result.Warnings = data.warnings(result)
	return result, nil
}

// Observations is Field for a mission's observations.
func Observations(ctx context.Context, observations []mission.Observation, shapes ...gp.Shape) (*Result, error) {
	places, values := make([]geo.Point, len(observations)), make([]float64, len(observations))
	for i, observation := range observations {
		places[i], values[i] = geo.Point{X: observation.X, Y: observation.Y}, observation.Value
	}
	return Field(ctx, places, values, shapes...)
}

// validate predicts each sample from the others, those at its own place included.
func (s *survey) validate(ctx context.Context, c *Candidate) error {
	kriging, err := gp.Krige(ctx, gp.Evidence{Kernel: c.Kernel, Noise: c.Noise, Measured: s.spots})
	if err != nil {
		return err
	}
	means, variances, err := kriging.LeaveOut(ctx)
	if err != nil {
		return err
	}
	var squares, scores float64
	for i, value := range s.values {
		at := s.spotOf[i]
		mean, variance := means[at], variances[at]
		if others := float64(s.spots[at].Count - 1); others > 0 {
			theirs := (s.spots[at].Mean*(others+1) - value) / others
			trust := variance / (variance + c.Noise/others)
			mean, variance = mean+trust*(theirs-mean), variance*(1-trust)
		}
		squares += (value - mean) * (value - mean)
		scores += (value - mean) * (value - mean) / (variance + c.Noise)
	}
	count := float64(len(s.values))
	c.Mean, c.LeaveOneOut, c.Calibration = kriging.Mean(), math.Sqrt(squares/count), scores/count
	return nil
}

func (s *survey) warnings(r *Result) []string {
	const (
		fewPlaces = 30
		// Noise alone seldom gains more log-likelihood than this from the two parameters of a pattern.
		chanceGain = 3.5
		strongSkew = 1.25
	)
	var warnings []string
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	if s.copies > 0 {
		warn("%d samples repeat the place and the value of another, and count once", s.copies)
	}
	if r.Places < fewPlaces {
		warn("%d places are too few for a reliable fit: take it as a rough guess, and refit with %d or more, ideally 100", r.Places, fewPlaces)
	}
	count := float64(r.Samples)
	patternless := -count / 2 * (math.Log(2*math.Pi*s.spread*s.spread) + 1)
	if r.LogLikelihood-patternless < chanceGain || r.LeaveOneOut > 0.99*s.spread {
		warn("the data show no spatial pattern: neighbours predict a sample hardly better than the mean does, " +
			"so the length means little; samples closer together may reveal one")
	} else if r.Kernel.Length > s.extent {
		warn("the length is beyond the %.4g that the samples span: they show a trend, and variance and length are uncertain, though their ratio is not", s.extent)
	}
	if skew := s.skew(); skew > strongSkew && s.positive {
		warn("a few high values dominate (skewness %.1f): the log transform may fit better", skew)
	}
	return warnings
}
