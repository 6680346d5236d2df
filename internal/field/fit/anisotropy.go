package fit

import (
	"context"
	"math"

	"github.com/lipp-planner/lipp/internal/field/gp"
)

// axes is anisotropy as log(1 / ratio) times the cosine and the sine of twice the angle.
// Unlike angle and ratio, these vary smoothly through the isotropic field, which is zero.
type axes struct{ cos, sin float64 }

func (a axes) size() float64 { return math.Hypot(a.cos, a.sin) }

func (a axes) anisotropy() gp.Anisotropy {
	return gp.Anisotropy{Angle: math.Mod(math.Atan2(a.sin, a.cos)*90/math.Pi+180, 180), Ratio: math.Exp(-a.size())}
}

// findAxes returns the anisotropy that the data support, or none.
func (s *survey) findAxes(ctx context.Context, isotropic *posterior) axes {
	const (
		fewestPlaces = 40
		// An isotropic field gains this much log-likelihood from two more parameters less than once in a hundred times.
		chanceGain = 5
		// A ratio above this changes a map too little to be worth a key.
		slightRatio = 0.8
	)
	if len(s.places) < fewestPlaces {
		return axes{}
	}
	peak := isotropic.peak
	best := s.newLikelihood(ctx, isotropic.shape).maximise(peak, []float64{peak.logLength, peak.logOdds, 0, 0}, 0.4, func(x []float64) parameters {
		return parameters{x[0], x[1], axes{x[2], x[3]}}
	})
	if best.logPosterior-peak.logPosterior < chanceGain || best.axes.anisotropy().Ratio > slightRatio {
		return axes{}
	}
	return best.axes
}
