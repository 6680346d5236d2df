package sweep

import (
	"math"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/mission"
)

// Keys of a mission that a sweep can vary. Keys lists them all.
const (
	Budget  = "energy_budget"
	Mass    = "sample_mass"
	Samples = "max_samples"
)

// quantity is a number of a mission that a sweep can vary.
type quantity struct {
	key string
	// dimension is nil for a count. Its first unit is that of JSON and CSV, when the mission has units.
	dimension *units.Dimension
	// ofMission is set unless each robot has its own. tightens is set when a larger value allows fewer plans.
	ofMission, tightens bool
	// get returns +Inf for a limit that is not given.
	get func(*mission.Mission, *mission.Robot) float64
	set func(*mission.Mission, *mission.Robot, float64)
}

var quantities = []quantity{
	{
		key: Budget, dimension: &units.Energy,
		get: func(_ *mission.Mission, r *mission.Robot) float64 { return r.EnergyBudget },
		set: func(_ *mission.Mission, r *mission.Robot, value float64) { r.EnergyBudget = value },
	},
	{
		key: Samples, ofMission: true,
		get: func(m *mission.Mission, _ *mission.Robot) float64 { return optional(m.MaxSamples) },
		set: func(m *mission.Mission, _ *mission.Robot, value float64) { m.MaxSamples = new(int(value)) },
	},
	{
		key: Mass, dimension: &units.Mass, tightens: true,
		get: func(_ *mission.Mission, r *mission.Robot) float64 { return r.SampleMass },
		set: func(_ *mission.Mission, r *mission.Robot, value float64) { r.SampleMass = value },
	},
	{
		key: "max_payload", dimension: &units.Mass,
		get: func(_ *mission.Mission, r *mission.Robot) float64 { return optional(r.MaxPayload) },
		set: func(_ *mission.Mission, r *mission.Robot, value float64) { r.MaxPayload = &value },
	},
	{
		key: "distance_budget", dimension: &units.Length,
		get: func(_ *mission.Mission, r *mission.Robot) float64 { return optional(r.DistanceBudget) },
		set: func(_ *mission.Mission, r *mission.Robot, value float64) { r.DistanceBudget = &value },
	},
	{
		key: "time_budget", dimension: &units.Time,
		get: func(_ *mission.Mission, r *mission.Robot) float64 { return optional(r.TimeBudget) },
		set: func(_ *mission.Mission, r *mission.Robot, value float64) { r.TimeBudget = &value },
	},
	{
		key: "max_samples_per_site",
		get: func(_ *mission.Mission, r *mission.Robot) float64 { return float64(r.MaxSamplesPerSite) },
		set: func(_ *mission.Mission, r *mission.Robot, value float64) {
			r.MaxSamplesPerSite = max(1, int(math.Round(value)))
		},
	},
	{
		key: "min_spacing", dimension: &units.Length, ofMission: true, tightens: true,
		get: func(m *mission.Mission, _ *mission.Robot) float64 { return m.MinSpacing },
		set: func(m *mission.Mission, _ *mission.Robot, value float64) { m.MinSpacing = value },
	},
}

func optional[T int | float64](limit *T) float64 {
	if limit == nil {
		return math.Inf(1)
	}
	return float64(*limit)
}

// Keys lists what a sweep can vary.
func Keys() (keys []string) {
	for _, q := range quantities {
		keys = append(keys, q.key)
	}
	return keys
}
