package replan

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/mission"
)

// Measurement is the result for one sample. See lipp.Measurement.
type Measurement struct {
	Site   string
	Values []float64
}

// addMeasured makes observations of samples that were taken.
func (r *rest) addMeasured(measured []Measurement) error {
	fields := r.AllFields()
	r.Fields, r.Observations = slices.Clone(r.Fields), slices.Clip(r.Observations)
	for i := range r.Fields {
		r.Fields[i].Observations = slices.Clip(r.Fields[i].Observations)
	}
	for _, sample := range measured {
		if err := r.checkSite("--measured", sample.Site); err != nil {
			return err
		}
		site := r.site(sample.Site)
		if site.Measured++; site.Measured > site.Taken {
			return fault.New("", "--measured: %s has more results than its %s", site.ID, format.Count(site.Taken, "sample")).
				WithHint("say what was taken there, with --after or --taken")
		}
		if len(sample.Values) != len(fields) {
			return fault.New("", "--measured: %s has %s, and the mission has %s", site.ID, format.Count(len(sample.Values), "value"), format.Count(len(fields), "field")).
				WithHint("give one value for each field, in their order, with commas between them and a point for decimals")
		}
		for i, value := range sample.Values {
			observation := mission.Observation{X: site.X, Y: site.Y, Value: fields[i].Transformed(value)}
			switch {
			case math.IsNaN(observation.Value) || math.IsInf(observation.Value, 0):
				return fault.New("", "--measured: cannot use %g, at %s", value, site.ID).WithHint("give a finite value that the field's transform takes")
			case len(r.Fields) == 0:
				r.Observations = append(r.Observations, observation)
			default:
				r.Fields[i].Observations = append(r.Fields[i].Observations, observation)
			}
		}
	}
	return nil
}
