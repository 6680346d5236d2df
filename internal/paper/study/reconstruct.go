package study

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem/objective"
)

// diskGrid holds evenly spread places in the disk, at which the whole field's error is measured.
var diskGrid = sync.OnceValue(func() []geo.Point {
	const spacing, reach = 0.06, 8
	var grid []geo.Point
	for row := -reach; row <= reach; row++ {
		for column := -reach; column <= reach; column++ {
			place := geo.Point{X: diskCentre.X + spacing*float64(column), Y: diskCentre.Y + spacing*float64(row)}
			if place.Distance(diskCentre) <= diskRadius {
				grid = append(grid, place)
			}
		}
	}
	return grid
})

// survey samples the true field. The nth sample at a site has the same error in every plan, which sharpens comparisons.
type survey struct {
	field objective.Field
	// means holds, for each site, the mean of its first 1, 2, ... samples.
	means [][mostSamples]float64
	// truth is the true field at the targets and then at diskGrid, and covariances each site's with those places.
	truth       []float64
	covariances [][]float64
}

// rootMeanSquares returns those of the values at the targets and of the values at diskGrid.
func (s *survey) rootMeanSquares(values []float64) (atTargets, overDisk float64) {
	of := func(x []float64) float64 { return math.Sqrt(linalg.Dot(x, x) / float64(len(x))) }
	return of(values[:len(s.field.TargetWeights())]), of(values[len(s.field.TargetWeights()):])
}

func newSurvey(scenario Scenario, measured objective.Field) *survey {
	field := measured.Structure()
	s := &survey{field: measured, means: make([][mostSamples]float64, len(field.Sites)), covariances: make([][]float64, len(field.Sites))}
	places := slices.Concat(field.Targets, diskGrid())
	for _, place := range places {
		s.truth = append(s.truth, trueField(place.X, place.Y))
	}
	random := scenario.random(noiseStream)
	for v, site := range field.Sites {
		total := 0.0
		for i := range mostSamples {
			total += trueField(site.X, site.Y) + math.Sqrt(measured.ErrorVariance(1))*random.NormFloat64()
			s.means[v][i] = total / float64(i+1)
		}
		s.covariances[v] = make([]float64, len(places))
		for i, place := range places {
			s.covariances[v][i] = field.Kernel.At(site.Distance(place))
		}
	}
	return s
}

// errors returns the root mean square error of the posterior mean, at the targets and over the disk.
func (s *survey) errors(counts []int) (atTargets, overDisk float64, err error) {
	var sampled []int
	var weights []float64
	for v, count := range counts {
		if count > 0 {
			sampled, weights = append(sampled, v), append(weights, s.means[v][count-1])
		}
	}
	factor := linalg.NewTriangle(len(sampled))
	for i, v := range sampled {
		for j := range factor[i] {
			factor[i][j] = s.field.SiteSite(v, sampled[j])
		}
		factor[i][i] += s.field.ErrorVariance(counts[v])
	}
	if err := factor.Factorise(context.Background(), 0); err != nil {
		return 0, 0, err
	}
	factor.SolveBoth(weights)
	missed := slices.Clone(s.truth)
	for i, v := range sampled {
		linalg.AddScaled(missed, -weights[i], s.covariances[v])
	}
	atTargets, overDisk = s.rootMeanSquares(missed)
	return atTargets, overDisk, nil
}
