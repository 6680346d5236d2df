package fit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"

	"github.com/lipp-planner/lipp/internal/field/gp"
)

// The share's log-odds is sought between these: shares of about 1e-8 and 0.999.
const leastLogOdds, mostLogOdds = -18.5, 7

// posterior is what the data and the priors say of one shape's length and share.
type posterior struct {
	*likelihood
	peak point
	// lattice covers all but a trace of the probability, and logMass is the log of its integral.
	lattice []point
	logMass float64
	centre  parameters
}

// clamp returns the nearest parameters that are sought.
func (s *survey) clamp(p parameters) parameters {
	p.logLength = min(max(p.logLength, math.Log(s.spacing/4)), math.Log(3*s.extent))
	p.logOdds = min(max(p.logOdds, leastLogOdds), mostLogOdds)
	return p
}

// climb scans a grid, since the posterior can have several peaks, and climbs from the best point.
func (l *likelihood) climb(along axes) *posterior {
	found := &posterior{likelihood: l, peak: point{logPosterior: math.Inf(-1)}}
	shortest, longest := math.Log(l.spacing/4), math.Log(3*l.extent)
	lengths := 6
	if l.shape == gp.Spherical && len(l.groups) == 1 {
		lengths = 24 // Its likelihood ripples.
	}
	step := (longest - shortest) / float64(lengths)
	for i := range lengths {
		for _, logOdds := range []float64{-4, -0.7} {
			if tried := l.at(parameters{shortest + (float64(i)+0.5)*step, logOdds, along}); tried.logPosterior > found.peak.logPosterior {
				found.peak = tried
			}
		}
	}
	found.peak = l.maximise(found.peak, []float64{found.peak.logLength, found.peak.logOdds}, step/2, func(x []float64) parameters {
		return parameters{x[0], x[1], along}
	})
	return found
}

// maximise climbs by Nelder and Mead's method from best, which lies at start.
func (l *likelihood) maximise(best point, start []float64, step float64, of func([]float64) parameters) point {
	loss := func(x []float64) float64 {
		wanted := of(x)
		tried := l.at(l.clamp(wanted))
		if tried.logPosterior > best.logPosterior {
			best = tried
		}
		// The slope outside the bounds leads the simplex back.
		return math.Abs(wanted.logLength-tried.logLength) + math.Abs(wanted.logOdds-tried.logOdds) - tried.logPosterior
	}
	settings := &optimize.Settings{FuncEvaluations: 80 * len(start), Converger: &optimize.FunctionConverge{Absolute: 0.02, Iterations: 4 * len(start)}}
	// However the climb ends, loss has kept the best point.
	_, _ = optimize.Minimize(optimize.Problem{Func: loss}, start, settings, &optimize.NelderMead{SimplexSize: step})
	return best
}

// offset is a move in the log of the length and in the log-odds of the share.
type offset struct{ length, odds float64 }

func (p parameters) moved(by offset, times float64) parameters {
	p.logLength, p.logOdds = p.logLength+times*by.length, p.logOdds+times*by.odds
	return p
}

// integrate finds the posterior's mass and centre on a lattice whose steps are about one standard deviation.
// Unless thorough, the peak stands for both.
func (p *posterior) integrate(thorough bool) {
	if p.lattice, p.logMass, p.centre = []point{p.peak}, p.peak.logPosterior, p.peak.parameters; !thorough {
		return
	}
	alongRidge, acrossRidge := p.steps()
	p.lattice = p.flood(p.peak, alongRidge, acrossRidge)
	logs := each(p.lattice, func(at point) float64 { return at.logPosterior })
	p.logMass = floats.LogSumExp(logs) + math.Log(alongRidge.length*acrossRidge.odds)
	p.centre.logLength, _ = moments(p.lattice, func(at point) float64 { return at.logLength })
	p.centre.logOdds, _ = moments(p.lattice, func(at point) float64 { return at.logOdds })
	// The share is averaged at that one length. Over all lengths its mean would leave the ridge on which the two trade.
	share, _ := moments(p.flood(p.at(p.centre), acrossRidge), func(at point) float64 { return at.share() })
	p.centre.logOdds = math.Log(share / (1 - share))
}

// steps returns the lattice's two directions, from the curvature at the peak.
func (p *posterior) steps() (alongRidge, acrossRidge offset) {
	const probe = 0.2
	curvature := func(by offset) float64 {
		ahead, behind := p.at(p.peak.moved(by, probe)), p.at(p.peak.moved(by, -probe))
		if min(ahead.logPosterior, behind.logPosterior) == impossible {
			return 0
		}
		return max(0, 2*p.peak.logPosterior-ahead.logPosterior-behind.logPosterior) / (probe * probe)
	}
	// These keep the steps short where the peak is flat.
	const leastForLength, leastForOdds = 2, 0.5
	length, odds := curvature(offset{1, 0}), curvature(offset{0, 1})
	cross := (curvature(offset{1, 1}) - length - odds) / 2
	cross = math.Copysign(min(math.Abs(cross), math.Sqrt(length*odds)), cross)
	length, odds = length+leastForLength, odds+leastForOdds
	step := 1 / math.Sqrt(length-cross*cross/odds)
	return offset{step, -step * cross / odds}, offset{0, 1 / math.Sqrt(odds)}
}

// flood returns the points of a lattice round start, in one or two directions, as far as they matter.
func (p *posterior) flood(start point, directions ...offset) []point {
	const negligible, mostPoints = 5, 400
	points, cells := []point{start}, [][2]int{{}}
	seen := map[[2]int]bool{{}: true}
	for i := 0; i < len(points) && len(points) < mostPoints; i++ {
		if points[i].logPosterior < start.logPosterior-negligible {
			continue
		}
		for d, direction := range directions {
			for _, sign := range []int{-1, 1} {
				cell, next := cells[i], points[i].moved(direction, float64(sign))
				if cell[d] += sign; !seen[cell] && p.clamp(next) == next {
					points, cells = append(points, p.at(next)), append(cells, cell)
				}
				seen[cell] = true
			}
		}
	}
	return points
}

// each returns a value for each item.
func each[T, V any](items []T, of func(T) V) []V {
	values := make([]V, len(items))
	for i, item := range items {
		values[i] = of(item)
	}
	return values
}

// moments returns the posterior mean and variance of a quantity over a lattice.
func moments(lattice []point, of func(point) float64) (mean, variance float64) {
	return stat.PopMeanVariance(each(lattice, of), normalised(each(lattice, func(at point) float64 { return at.logPosterior })))
}
