package baseline

import (
	"math"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/objective"
)

// mostPairs limits sites × targets for the greedy baseline, which keeps a number for each pair.
const mostPairs = 25_000_000

// gains gives one field's variance reduction of sampling each site next. An observation costs O(sites × targets).
type gains struct {
	field objective.Field
	// toTargets holds each site's covariance with the targets, given the samples so far, times the root of their weights.
	toTargets [][]float64
	// explained holds each site's row of the Cholesky factor of the samples so far.
	explained [][]float64
}

// newGains returns the gains of each of a problem's fields.
func newGains(p *problem.Problem) ([]*gains, error) {
	sites, targets := p.Sites(), p.Objective.Targets()
	if sites*targets*len(p.Objective) > mostPairs {
		return nil, fault.New("", "%d sites and %d targets are too many for the greedy baseline", sites, targets).
			WithHint("their product, times the fields, may be at most %d; use fewer targets", mostPairs)
	}
	var all []*gains
	for _, field := range p.Objective {
		g := &gains{field: field, toTargets: make([][]float64, sites), explained: make([][]float64, sites)}
		for site := range sites {
			g.toTargets[site] = make([]float64, targets)
			for t, weight := range field.TargetWeights() {
				g.toTargets[site][t] = math.Sqrt(weight) * field.SiteTarget(site, t)
			}
		}
		all = append(all, g)
	}
	return all, nil
}

// spread returns the variance of the mean of so many samples at a site.
func (g *gains) spread(site, samples int) float64 {
	return max(0, g.field.SiteSite(site, site)-linalg.Dot(g.explained[site], g.explained[site])) + g.field.ErrorVariance(samples)
}

func (g *gains) of(site, samples int) float64 {
	return linalg.Dot(g.toTargets[site], g.toTargets[site]) / g.spread(site, samples)
}

// observe takes in samples at a site, whose own gain is not kept up afterwards.
func (g *gains) observe(site, samples int) {
	deviation := math.Sqrt(g.spread(site, samples))
	for other := range g.explained {
		if other == site || g.toTargets[other] == nil {
			continue
		}
		share := (g.field.SiteSite(site, other) - linalg.Dot(g.explained[site], g.explained[other])) / deviation
		linalg.AddScaled(g.toTargets[other], -share/deviation, g.toTargets[site])
		g.explained[other] = append(g.explained[other], share)
	}
	g.toTargets[site] = nil
}
