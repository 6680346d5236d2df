package fit

import (
	"context"
	"math"

	"gonum.org/v1/gonum/optimize"

	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/field/gp"
)

// The noise, as a share of the variance, is sought between these.
const (
	leastNoiseShare = 1e-8
	mostNoiseShare  = 1e3
)

// likelihood evaluates one shape of kernel on a survey. It holds scratch space.
type likelihood struct {
	*survey
	groups       []group
	shape        gp.Shape
	factor       linalg.Triangle
	ones, solved []float64
}

func (s *survey) newLikelihood(groups []group, shape gp.Shape) *likelihood {
	size := 0
	for _, g := range groups {
		size = max(size, len(g.spots))
	}
	return &likelihood{s, groups, shape, linalg.NewTriangle(size), make([]float64, size), make([]float64, size)}
}

// at returns the likeliest field with the given length and share of noise. Its mean and variance have closed forms.
func (l *likelihood) at(ctx context.Context, length, noiseShare float64) Candidate {
	kernel := gp.Kernel{Shape: l.shape, Variance: 1, Length: length}
	count := float64(len(l.values))
	logDeterminant := (count - float64(len(l.spots))) * math.Log(noiseShare)
	var oneOne, oneValue, valueValue float64
	for _, g := range l.groups {
		size := len(g.spots)
		factor, ones, solved := l.factor[:size], l.ones[:size], l.solved[:size]
		for i, row := range factor {
			for j, distance := range g.distances[i] {
				row[j] = kernel.At(distance)
			}
			row[i] += noiseShare / float64(g.spots[i].Count)
			ones[i], solved[i] = 1, g.spots[i].Mean
		}
		if factor.Factorise(ctx, gp.LeastNoise) != nil {
			return Candidate{LogLikelihood: -math.MaxFloat32}
		}
		factor.Solve(ones)
		factor.Solve(solved)
		for i := g.given; i < size; i++ {
			logDeterminant += math.Log(factor[i][i] * factor[i][i] * float64(g.spots[i].Count))
			oneOne += ones[i] * ones[i]
			oneValue += ones[i] * solved[i]
			valueValue += solved[i] * solved[i]
		}
	}
	mean := oneValue / oneOne
	kernel.Variance = (valueValue - mean*oneValue + l.within/noiseShare) / count
	return Candidate{
		Kernel: kernel, Noise: noiseShare * kernel.Variance, Mean: mean,
		LogLikelihood: -(count*(math.Log(2*math.Pi*kernel.Variance)+1) + logDeterminant) / 2,
		LeaveOneOut:   math.NaN(), Calibration: math.NaN(),
	}
}

// maximise scans a grid of lengths and noise shares, since the likelihood can have several peaks,
// and climbs from the best by Nelder and Mead's method. Both work on logarithms.
func (s *survey) maximise(ctx context.Context, groups []group, shape gp.Shape) Candidate {
	l := s.newLikelihood(groups, shape)
	shortest, longest := math.Log(s.spacing/4), math.Log(3*s.extent)
	best, start := Candidate{LogLikelihood: math.Inf(-1)}, make([]float64, 2)
	loss := func(x []float64) float64 {
		length := min(max(x[0], shortest), longest)
		share := min(max(x[1], math.Log(leastNoiseShare)), math.Log(mostNoiseShare))
		candidate := l.at(ctx, math.Exp(length), math.Exp(share))
		if candidate.LogLikelihood > best.LogLikelihood {
			best, start = candidate, []float64{length, share}
		}
		// The slope outside the bounds leads the simplex back.
		return math.Abs(x[0]-length) + math.Abs(x[1]-share) - candidate.LogLikelihood
	}
	lengths, shares, tolerance := 12, []float64{0.005, 0.1, 1}, 1e-5
	if len(groups) > 1 {
		lengths, shares, tolerance = 6, []float64{0.02, 0.5}, 0.02
	}
	step := (longest - shortest) / float64(lengths)
	for i := range lengths {
		for _, share := range shares {
			loss([]float64{shortest + (float64(i)+0.5)*step, math.Log(share)})
		}
	}
	climb := func() {
		settings := &optimize.Settings{FuncEvaluations: 200, Converger: &optimize.FunctionConverge{Absolute: tolerance, Iterations: 10}}
		// However the climb ends, loss has kept the best point.
		_, _ = optimize.Minimize(optimize.Problem{Func: loss}, start, settings, &optimize.NelderMead{SimplexSize: step / 2})
	}
	climb()
	// The spherical likelihood ripples along the ridge on which variance and noise trade against length.
	if shape == gp.Spherical && len(groups) == 1 {
		peak := start
		for shift := -1.5; shift <= 1.5; shift += 0.05 {
			loss([]float64{peak[0] + shift, peak[1] - shift})
		}
		step /= 8
		climb()
	}
	return best
}
