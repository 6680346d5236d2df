package fit

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/field/gp"
)

// parameters are those of a field that have no closed form.
type parameters struct {
	// logLength is of the geometric mean of the lengths along and across the main axis.
	logLength float64
	// logOdds is that of the share.
	logOdds float64
	axes    axes
}

// share is the part of a sample's variance that is nugget and noise.
func (p parameters) share() float64 { return 1 / (1 + math.Exp(-p.logOdds)) }

// kernel is the smooth part of a field whose samples have the variance 1.
func (p parameters) kernel(shape gp.Shape) gp.Kernel {
	return gp.Kernel{Shape: shape, Variance: 1 - p.share(), Length: math.Exp(p.logLength + p.axes.size()/2)}
}

// likelihood evaluates one shape of kernel on a survey. It holds scratch space.
type likelihood struct {
	*survey
	ctx      context.Context //nolint:containedctx // The optimiser calls back without one.
	shape    gp.Shape
	factor   linalg.Triangle
	whitened [][]float64
}

func (s *survey) newLikelihood(ctx context.Context, shape gp.Shape) *likelihood {
	size := 0
	for _, g := range s.groups {
		size = max(size, len(g.members))
	}
	return &likelihood{s, ctx, shape, linalg.NewTriangle(size), linalg.NewRows(len(s.columns), size)}
}

// products is all that the likelihood needs of the data at given parameters.
type products struct {
	// gram holds the products of the survey's columns under the inverse of the covariance matrix.
	gram           linalg.Triangle
	logDeterminant float64
}

// products returns nil where the matrix is singular.
func (l *likelihood) products(p parameters) *products {
	kernel, share, places := p.kernel(l.shape), p.share(), p.axes.anisotropy().Stretch(l.places)
	found := &products{gram: linalg.NewTriangle(len(l.columns))}
	for _, g := range l.groups {
		size := len(g.members)
		factor := l.factor[:size]
		for i, spot := range g.members {
			row, here := factor[i], places[spot]
			for j, other := range g.members[:i] {
				row[j] = kernel.At(here.Distance(places[other]))
			}
			row[i] = kernel.Variance + share*l.errorOf(spot)
		}
		if factor.Factorise(l.ctx, gp.LeastNoise) != nil {
			return nil
		}
		for i := g.given; i < size; i++ {
			found.logDeterminant += 2 * math.Log(factor[i][i])
		}
		for c, column := range l.columns {
			whitened := l.whitened[c][:size]
			for i, spot := range g.members {
				whitened[i] = column[spot]
			}
			factor.Solve(whitened)
			for d := range c + 1 {
				found.gram[c][d] += linalg.Dot(whitened[g.given:], l.whitened[d][g.given:])
			}
		}
	}
	return found
}

// regression is the trend fitted to products, with given priors on its coefficients.
type regression struct {
	// logLikelihood is the restricted one: the mean and the coefficients are integrated out, and the variance is its likeliest.
	logLikelihood float64
	// squares is the weighted sum of the squared residuals.
	squares float64
	factor  linalg.Triangle
}

// regress takes, for each term of the trend, the step by which its effect differs from the usual one.
func (s *survey) regress(found *products, steps []float64) regression {
	last, r := len(s.columns)-1, regression{logLikelihood: -found.logDeterminant / 2}
	r.factor = linalg.NewTriangle(len(s.columns))
	for c, row := range r.factor {
		precision := 0.0
		if c > 0 && c < last {
			effect := s.terms[s.termOf[c]].usualEffect() + steps[s.termOf[c]]
			precision, r.logLikelihood = math.Exp(-2*effect), r.logLikelihood-effect
		}
		copy(row, found.gram[c])
		if r.factor[:c].Extend(row, precision); c < last {
			r.logLikelihood -= math.Log(row[c])
		}
	}
	freedom := float64(len(s.places) - 1)
	r.squares = max(r.factor[last][last]*r.factor[last][last], gp.LeastNoise)
	r.logLikelihood -= freedom / 2 * (math.Log(2*math.Pi*r.squares/freedom) + 1)
	return r
}

// coefficients returns those of the survey's columns but the last.
func (r regression) coefficients() []float64 {
	last := len(r.factor) - 1
	coefficients := append([]float64{}, r.factor[last][:last]...)
	r.factor[:last].SolveTransposed(coefficients)
	return coefficients
}

// point is parameters with what the data say of them.
type point struct {
	parameters
	logLikelihood, logPosterior float64
	// variance is that of a sample about the trend.
	variance float64
}

// impossible stands for a log of 0 where an optimiser must compute with it.
const impossible = -math.MaxFloat32

// at evaluates parameters. It sums over the size of the covariates' effects, moving them all together.
func (l *likelihood) at(p parameters) point {
	found := l.products(p)
	if found == nil {
		return point{p, impossible, impossible, 1}
	}
	steps := make([]float64, len(l.terms))
	likeliest := l.regress(found, steps)
	logLikelihood := likeliest.logLikelihood
	if len(steps) > 0 {
		logs := make([]float64, len(effectSteps))
		for i, step := range effectSteps {
			for t := range steps {
				steps[t] = step
			}
			r := l.regress(found, steps)
			if logs[i] = r.logLikelihood + effectLogPrior(step); r.logLikelihood > likeliest.logLikelihood {
				likeliest = r
			}
		}
		logLikelihood = floats.LogSumExp(logs)
	}
	return point{p, logLikelihood, logLikelihood + l.logPrior(l.shape, p), l.varianceOf(likeliest)}
}

// varianceOf returns the posterior mean, which is a little above the likeliest value. A plan's promise needs that margin.
func (s *survey) varianceOf(r regression) float64 {
	return r.squares / float64(max(2, len(s.places)-3))
}

// effects finds each term's own step: that of its posterior mean square while the others stay, a few times over.
// A covariate that explains little is thus shrunk hard, and one that explains much is left nearly free.
func (s *survey) effects(found *products) []float64 {
	const rounds = 3
	steps, logs := make([]float64, len(s.terms)), make([]float64, len(effectSteps))
	for range rounds {
		for t := range steps {
			for i, step := range effectSteps {
				steps[t] = step
				logs[i] = s.regress(found, steps).logLikelihood + effectLogPrior(step)
			}
			square := 0.0
			for i, weight := range normalised(logs) {
				square += weight * math.Exp(2*effectSteps[i])
			}
			steps[t] = math.Log(square) / 2
		}
	}
	return steps
}

// normalised returns weights that sum to 1, from their logs.
func normalised(logs []float64) []float64 {
	total, weights := floats.LogSumExp(logs), make([]float64, len(logs))
	for i, value := range logs {
		weights[i] = math.Exp(value - total)
	}
	return weights
}
