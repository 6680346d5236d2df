package compile

import (
	"context"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/mission"
)

// mostKnown limits sampled spots × (sites + targets), the numbers that a conditioned field keeps: 4 GB.
const mostKnown = 500_000_000

// objectiveOf returns the Gaussian process at the mission's sites and targets, given the samples so far.
func objectiveOf(ctx context.Context, m *mission.Mission, sites []geo.Point) (objective.Sum, error) {
	targets, weights := Targets(m)
	known := evidence(m, nil)
	model := gp.NewModel(known.Kernel, known.Noise, sites, targets, weights)
	spots, places := len(known.Measured)+len(known.Pending), len(sites)+len(m.Targets)
	if spots == 0 {
		return objective.Sum{model}, nil
	}
	if spots > mostKnown/max(1, places) {
		return nil, missionFault(m, "%d sampled places with %d sites and targets are too many: their product may be at most %d", spots, places, mostKnown).
			At("observations").WithHint("filter the observations, or space the sites and targets wider")
	}
	kriging, err := krige(ctx, m, known)
	if err != nil {
		return nil, err
	}
	return objective.Sum{model}, kriging.Condition(ctx, model)
}

// Targets returns where the field should be known, and the weight of each place.
func Targets(m *mission.Mission) (targets []geo.Point, weights []float64) {
	for _, site := range m.Sites {
		if m.Targets == nil && !site.NoSampling {
			targets, weights = append(targets, geo.Point{X: site.X, Y: site.Y}), append(weights, 1)
		}
	}
	for _, target := range m.Targets {
		targets, weights = append(targets, geo.Point{X: target.X, Y: target.Y}), append(weights, target.Weight)
	}
	return targets, weights
}

// Kriging returns the field given the mission's observations, the samples already taken,
// and planned[v] more at each site v. Planned may be nil.
func Kriging(ctx context.Context, m *mission.Mission, planned []int) (*gp.Kriging, error) {
	return krige(ctx, m, evidence(m, planned))
}

func krige(ctx context.Context, m *mission.Mission, known gp.Evidence) (*gp.Kriging, error) {
	if spots := len(known.Measured) + len(known.Pending); spots > gp.MostSpots {
		return nil, missionFault(m, "%d sampled places are more than the limit of %d", spots, gp.MostSpots).
			At("observations").WithHint("filter the observations, or average those that lie close together")
	}
	return gp.Krige(ctx, known)
}

func evidence(m *mission.Mission, planned []int) gp.Evidence {
	known := gp.Evidence{
		Kernel: gp.Kernel{Shape: gp.Shape(slices.Index(gp.ShapeNames, m.Field.Kernel)), Variance: m.Field.Variance, Length: m.Field.LengthScale},
		Noise:  m.Field.NoiseVariance, Mean: m.Field.Mean,
	}
	places, values := make([]geo.Point, len(m.Observations)), make([]float64, len(m.Observations))
	for i, observation := range m.Observations {
		places[i], values[i] = geo.Point{X: observation.X, Y: observation.Y}, observation.Value
	}
	known.Measured, _ = gp.Pool(places, values)
	for i, site := range m.Sites {
		count := site.Taken
		if planned != nil {
			count += planned[i]
		}
		if count > 0 {
			known.Pending = append(known.Pending, gp.Spot{Point: geo.Point{X: site.X, Y: site.Y}, Count: count})
		}
	}
	return known
}

// missionFault returns an error about the mission's own file.
func missionFault(m *mission.Mission, format string, args ...any) *fault.Error {
	file := ""
	if len(m.Files) > 0 {
		file = m.Files[0]
	}
	return fault.New(file, format, args...)
}
