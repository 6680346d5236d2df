package compile

import (
	"context"
	"slices"

	"github.com/lipp-planner/lipp/internal/gp"
	"github.com/lipp-planner/lipp/mission"
)

// field returns the Gaussian process at the mission's sites and targets.
func field(_ context.Context, m *mission.Mission) (*gp.Model, error) {
	var sites, targets []gp.Point
	var weights []float64
	for _, site := range m.Sites {
		sites = append(sites, gp.Point{X: site.X, Y: site.Y})
		if m.Targets == nil && !site.NoSampling {
			targets, weights = append(targets, gp.Point{X: site.X, Y: site.Y}), append(weights, 1)
		}
	}
	for _, target := range m.Targets {
		targets, weights = append(targets, gp.Point{X: target.X, Y: target.Y}), append(weights, target.Weight)
	}
	kernel := gp.Kernel{Shape: gp.Shape(slices.Index(gp.ShapeNames, m.Field.Kernel)), Variance: m.Field.Variance, Length: m.Field.LengthScale}
	return gp.NewModel(kernel, m.Field.NoiseVariance, sites, targets, weights), nil
}
