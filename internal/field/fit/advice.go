package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/mission"
)

func (s *survey) notes(r *Result) []string {
	var notes []string
	if s.copies > 0 {
		notes = append(notes, fmt.Sprintf("Left out as copies: %s with the place and the value of another.", format.Count(s.copies, "sample")))
	}
	switch s.source {
	case NoiseUnknown:
		notes = append(notes, "Too few samples share a spot to tell noise from nugget. It is all taken as nugget, so a plan\n"+
			"promises no gain from repeats at a spot. If you know how much they differ, give --sampling-error.")
	case NoiseFromRepeats:
		notes = append(notes, fmt.Sprintf("The noise comes from %d repeats at a spot. What else differs between close places is nugget.", s.further))
	case NoiseGiven:
		notes = append(notes, "The noise is the square of the given sampling error. What else differs between close places is nugget.")
	}
	if r.Approximate {
		notes = append(notes, "With so many places the likelihood is taken over neighbourhoods. The leave-one-out error is exact.")
	}
	return notes
}

func (s *survey) warnings(m *mission.Mission, r *Result, best *posterior) []string {
	const (
		fewPlaces = 30
		// Noise alone seldom gains more log-likelihood than this from the two parameters of a pattern.
		chanceGain    = 2.5
		strongSkew    = 1.25
		largeStretch  = 0.05
		overconfident = 1.5
	)
	var warnings []string
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	if r.Places < fewPlaces {
		warn("%d places are too few for a reliable fit: it leans on what is usual for such fields; refit with %d or more, ideally 100", r.Places, fewPlaces)
	}
	patternless := best.at(parameters{logLength: math.Log(s.spacing / 4), logOdds: mostLogOdds})
	if gain := best.peak.logLikelihood - patternless.logLikelihood; *r.LeaveOneOut > 0.99*s.spread || gain < chanceGain && len(s.terms) == 0 {
		warn("the data show no spatial pattern: neighbours predict a sample hardly better than the mean does, " +
			"so the length means little; samples closer together may reveal one")
	} else if r.Field.LengthScale > s.extent {
		warn("the length is beyond the %.4g that the samples span: they show a trend, and variance and length are uncertain, though their ratio is not; "+
			"try --trend x --trend y", s.extent)
	}
	if r.Calibration > overconfident {
		warn("the squared errors are %.1f times what the fit expects, so the errors that it promises may be too small; look for wrong values", r.Calibration)
	}
	least := slices.MinFunc(s.field.Observations, func(a, b mission.Observation) int { return cmp.Compare(a.Value, b.Value) }).Value
	if skew := stat.Moment(3, s.values, nil); skew > strongSkew && least >= 0 && r.Transform == "" {
		transform := "log"
		if least == 0 {
			transform = "log1p"
		}
		warn("a few high values dominate (skewness %.1f): the %s transform may fit better", skew, transform)
	}
	if plane, err := crs.Parse(m.PlaneCRS()); err == nil && plane != nil {
		if stretch := crs.FrameOf(plane).Stretch(s.places); stretch > largeStretch {
			warn("the samples spread so far over the globe that distances near their rim are off by up to %s on a plane: "+
				"fit the region that you will sample, with --where", format.PercentUp(stretch))
		}
	}
	return warnings
}
