package fit

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lipp-planner/lipp/internal/field/gp"
)

// shapePrior is what is supposed of one kernel before the data. docs/fit.md gives the reasons.
type shapePrior struct {
	// odds favours rough kernels. A kernel that is too smooth costs far more accuracy than one that is too rough.
	odds float64
	// length, as a share of the survey's extent, is the likeliest. All shapes then fall to one half at the same distance.
	length float64
	// share is the prior of the nugget's and the noise's share of all variance. A smooth kernel needs them more.
	share distuv.Beta
}

var shapePriors = [...]shapePrior{
	gp.Exponential:        {1, 0.1, distuv.Beta{Alpha: 0.7, Beta: 2.5}},
	gp.Matern32:           {0.1, 0.072, distuv.Beta{Alpha: 0.9, Beta: 2.5}},
	gp.Spherical:          {0.1, 0.2, distuv.Beta{Alpha: 0.9, Beta: 2.5}},
	gp.Matern52:           {0.02, 0.066, distuv.Beta{Alpha: 1.1, Beta: 2.5}},
	gp.SquaredExponential: {0.003, 0.059, distuv.Beta{Alpha: 1.1, Beta: 2.5}},
}

const (
	// The log of the length has Student's distribution, whose heavy tails give way to plenty of data.
	lengthSpread, lengthFreedom = 0.6, 4
	// stretchSpread is the prior standard deviation of each of the two terms of anisotropy.
	stretchSpread = 0.8

	// An effect is a coefficient's prior standard deviation, for a covariate and a field that each have a standard deviation of 1.
	// Its log is normal, about slopeEffect or bendEffect.
	slopeEffect, bendEffect, effectSpread = -0.3, -1.5, 1.2
)

// effectSteps are the offsets from its usual value at which the log of an effect is tried.
var effectSteps = []float64{-2.8, -2.1, -1.4, -0.7, 0, 0.7, 1.4, 2.1, 2.8, 3.5}

func effectLogPrior(step float64) float64 {
	return distuv.Normal{Sigma: effectSpread}.LogProb(step) + math.Log(effectSteps[1]-effectSteps[0])
}

// logPrior is a density in the log of the length and the log-odds of the share.
func (s *survey) logPrior(shape gp.Shape, p parameters) float64 {
	prior, share := &shapePriors[shape], p.share()
	length := distuv.StudentsT{Mu: math.Log(prior.length * s.extent), Sigma: lengthSpread, Nu: lengthFreedom}
	stretch := p.axes.size() / stretchSpread
	return math.Log(prior.odds) + length.LogProb(p.logLength) + prior.share.LogProb(share) + math.Log(share*(1-share)) - stretch*stretch/2
}
