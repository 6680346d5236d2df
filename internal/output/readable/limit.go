package readable

import (
	"cmp"
	"fmt"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/plan"
)

var limitNames = map[string]string{
	"energy_budget": "energy budget", "distance_budget": "distance budget", "time_budget": "time budget", "max_payload": "payload",
	"max_samples": "number of samples", "max_samples_per_site": "samples per site", "min_spacing": "spacing", "sample_mass": "sample mass",
}

// LimitName returns a mission's key in words, such as "payload" for max_payload.
func LimitName(key string) string { return cmp.Or(limitNames[key], format.Text(key)) }

// Samples counts a plan's samples, and the sites that they come from.
func Samples(p *plan.Plan) (samples, sites int) {
	sampled := map[string]bool{}
	for _, route := range p.Routes {
		for _, stop := range route.Stops {
			if stop.Samples > 0 {
				samples, sampled[stop.Site] = samples+stop.Samples, true
			}
		}
	}
	return samples, len(sampled)
}

// Effort writes a plan's samples and sites: "12 samples at 7 sites".
func Effort(p *plan.Plan) string {
	samples, sites := Samples(p)
	return format.Count(samples, "sample") + " at " + format.Count(sites, "site")
}

func forPrecision(p *plan.Plan) bool { return p.Survey != nil && p.Survey.Precision > 0 }

// Limit says in a sentence what keeps a plan from taking more samples. It is empty when that is not known.
func Limit(p *plan.Plan) string {
	switch samples, _ := Samples(p); {
	case p.LimitedBy == "", samples == 0 && p.Status != plan.Optimal: // then the search may be what fell short
		return ""
	case p.LimitedBy == "max_samples_per_site":
		return "Every site that can be reached has all the samples that it may (max_samples_per_site)."
	case p.LimitedBy != "precision" || !forPrecision(p):
		return fmt.Sprintf("The %s (%s) holds the plan back.", LimitName(p.LimitedBy), format.Text(p.LimitedBy))
	case p.Survey.FewestSamples >= samples:
		return "The plan stops at the precision asked for, which no plan reaches with fewer samples."
	case p.Survey.FewestSamples > 1:
		return fmt.Sprintf("The plan stops at the precision asked for. Fewer samples might reach it, but not fewer than %d.", p.Survey.FewestSamples)
	}
	return "The plan stops at the precision asked for. Fewer samples might reach it."
}
