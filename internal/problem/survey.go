package problem

import "math"

// SampleLimit returns the most samples that all robots together may take.
func (p *Problem) SampleLimit() int {
	if p.MaxSamples == nil {
		return math.MaxInt32
	}
	return *p.MaxSamples
}

// SurveyLimit returns one of the limits on all samples together that the problem has, or "" if it has none.
func (p *Problem) SurveyLimit() Rule {
	switch {
	case p.MaxSamples != nil:
		return RuleTotal
	case p.Required != nil:
		return RuleRequired
	case p.MinSpacing > 0:
		return RuleSpacing
	}
	return ""
}

// RoutesOnly returns the problem without the limits on all samples together.
func (p *Problem) RoutesOnly() *Problem {
	routing := *p
	routing.MaxSamples, routing.Required, routing.MinSpacing = nil, nil, 0
	return &routing
}

// Requires reports whether the site must be sampled.
func (p *Problem) Requires(site int) bool { return p.Required != nil && p.Required[site] }

// TooClose reports whether two different sites lie too close together for both to be sampled.
func (p *Problem) TooClose(u, v int) bool {
	return p.MinSpacing > 0 && u != v && !Within(p.MinSpacing, p.Places[u].Distance(p.Places[v]))
}

// checkSurvey checks the limits that concern the samples of the whole team.
func (p *Problem) checkSurvey(evaluation *Evaluation, tallies []tally) {
	total, sampled := 0, []int(nil)
	for site := range p.Sites() {
		count := tallies[site].team
		if total += count; count <= 0 && p.Requires(site) {
			evaluation.breach(-1, RuleRequired, "%s must be sampled, and is not", p.Names[site])
		}
		if count <= 0 || p.MinSpacing == 0 {
			continue
		}
		for _, other := range sampled {
			if p.TooClose(other, site) {
				evaluation.breach(-1, RuleSpacing, "%s and %s are sampled %.6g apart, min_spacing asks for %.6g",
					p.Names[other], p.Names[site], p.Places[other].Distance(p.Places[site]), p.MinSpacing)
				break
			}
		}
		sampled = append(sampled, site)
	}
	if total > p.SampleLimit() {
		evaluation.breach(-1, RuleTotal, "the plan takes %d samples, max_samples allows %d", total, p.SampleLimit())
	}
}
