package compile

import (
	"cmp"
	"context"
	"errors"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/field/evidence"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/mission"
)

// mostKnown limits sampled spots × (sites + targets), the numbers that a conditioned field keeps: 4 GB.
const mostKnown = 500_000_000

// objectiveOf returns each field's Gaussian process at the mission's sites and targets, given the samples so far.
func objectiveOf(ctx context.Context, m *mission.Mission, sites []geo.Point) (objective.Sum, error) {
	targets, _ := Targets(m)
	fields, places := m.AllFields(), len(sites)+len(m.Targets)
	knowns, spots := make([]gp.Evidence, len(fields)), 0
	for i := range fields {
		knowns[i] = Evidence(m, &fields[i], nil)
		spots += len(knowns[i].Measured) + len(knowns[i].Pending)
	}
	if spots > mostKnown/max(1, places) {
		return nil, missionFault(m, "%d sampled places with %d sites and targets are too many: their product may be at most %d", spots, places, mostKnown).
			At("observations").WithHint("filter the observations, or space the sites and targets wider")
	}
	var sum objective.Sum
	for i, known := range knowns {
		kriging, err := krige(ctx, m, known)
		if err != nil {
			return nil, err
		}
		weights, err := targetWeights(ctx, m, &fields[i])
		if err != nil {
			return nil, err
		}
		for t := range weights {
			weights[t] *= fields[i].Weight
		}
		model := gp.NewModel(known.Kernel, known.Noise, sites, targets, weights)
		if err := kriging.Condition(ctx, model); err != nil {
			return nil, err
		}
		sum = append(sum, model)
	}
	return sum, nil
}

// Targets returns where the field should be known, and the weight of each place.
func Targets(m *mission.Mission) (targets []geo.Point, weights []float64) {
	most := cmp.Or(len(m.Targets), len(m.Sites))
	targets, weights = make([]geo.Point, 0, most), make([]float64, 0, most)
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

// targetWeights returns how much each target counts in one field, without that field's own weight.
//
// A threshold multiplies the mission's weights by 4p(1-p), where p is the probability that the target exceeds it.
// Only samples with values decide that, so the weights stay the same through a replan.
func targetWeights(ctx context.Context, m *mission.Mission, field *mission.NamedField) ([]float64, error) {
	targets, weights := Targets(m)
	if field.Threshold == nil {
		return weights, nil
	}
	known := Evidence(m, field, nil)
	known.Pending = nil
	kriging, err := krige(ctx, m, known)
	if err != nil {
		return nil, err
	}
	means, variances, err := kriging.Predict(ctx, targets)
	// The model is not so sure that a target can count for nothing.
	const leastUndecided = 1e-3
	for t := range weights {
		p := gp.Exceeds(means[t], variances[t], field.Transformed(*field.Threshold))
		weights[t] *= max(leastUndecided, 4*p*(1-p))
	}
	return weights, err
}

// Kriging returns one of m.AllFields() given its observations, the samples already taken,
// and planned[v] more at each site v. Planned may be nil.
func Kriging(ctx context.Context, m *mission.Mission, field *mission.NamedField, planned []int) (*gp.Kriging, error) {
	return krige(ctx, m, Evidence(m, field, planned))
}

func krige(ctx context.Context, m *mission.Mission, known gp.Evidence) (*gp.Kriging, error) {
	if spots := len(known.Measured) + len(known.Pending); spots > gp.MostSpots {
		return nil, missionFault(m, "%d sampled places are more than the limit of %d", spots, gp.MostSpots).
			At("observations").WithHint("filter the observations, or average those that lie close together")
	}
	kriging, err := gp.Krige(ctx, known)
	if errors.Is(err, gp.ErrUndetermined) {
		return nil, missionFault(m, "%v", err).At("trend").WithHint("give each covariate a prior_sd, or remove one that repeats another")
	}
	return kriging, err
}

// Evidence returns what [Kriging] conditions on. Its trend gives the covariates at any place.
func Evidence(m *mission.Mission, field *mission.NamedField, planned []int) gp.Evidence {
	targets, _ := Targets(m)
	known := evidence.Of(field, targets)
	for i, site := range m.Sites {
		count := site.Taken - site.Measured
		if planned != nil {
			count += planned[i]
		}
		if count > 0 {
			known.Pending = append(known.Pending, gp.Spot{Point: geo.Point{X: site.X, Y: site.Y}, Count: count})
		}
	}
	return known
}

// missionFault returns an error about the mission's own file, which is the first if it has any.
func missionFault(m *mission.Mission, format string, args ...any) *fault.Error {
	return fault.New(cmp.Or(m.Files...), format, args...)
}
