// Package compile turns a mission into the numbers that the searches see, and their solutions back into plans.
package compile

import (
	"context"
	"math"
	"time"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
	"github.com/lipp-planner/lipp/mission"
)

// Problem returns a valid mission as numbers. Sites and robots keep their order, and a robot stands once for each of its trips.
func Problem(ctx context.Context, m *mission.Mission) (*problem.Problem, error) {
	return ProblemBy(ctx, m, time.Time{})
}

// ProblemBy is [Problem] for a plan that is due at a deadline, unless that is zero. On a large map it may have coarse legs.
func ProblemBy(ctx context.Context, m *mission.Mission, deadline time.Time) (*problem.Problem, error) {
	networks, err := networks(ctx, m, siteIndex(m), deadline)
	if err != nil {
		return nil, err
	}
	p, err := withoutField(m, networks)
	if err != nil {
		return nil, err
	}
	p.Objective, err = objectiveOf(ctx, m, p.Places)
	return p, err
}

// Varied is [Problem] for a mission that differs from that of p only in its limits, in its robots' masses, and in
// which sites may or must be sampled. It shares the legs and the field of p, and so is quick.
func Varied(m *mission.Mission, p *problem.Problem) (*problem.Problem, error) {
	varied, err := withoutField(m, networksOf(p))
	if err != nil {
		return nil, err
	}
	varied.Objective = p.Objective
	return varied, nil
}

func withoutField(m *mission.Mission, networks []travel.Network) (*problem.Problem, error) {
	p := &problem.Problem{
		Strict:    m.Rules == mission.Strict,
		HandOvers: m.HandOvers && len(m.Robots) > 1,
		Names:     make([]string, len(m.Sites)),
		Places:    make([]geo.Point, len(m.Sites)),
		Room:      make([]int, len(m.Sites)),
	}
	most := teamMostSamples(m)
	for i, site := range m.Sites {
		p.Names[i], p.Places[i] = site.ID, geo.Point{X: site.X, Y: site.Y}
		if !site.NoSampling {
			p.Room[i] = max(0, most-site.Taken)
		}
		if site.Unload {
			mark(p, &p.Unload, i)
		}
	}
	setSurveyLimits(m, p)
	var err error
	if p.Robots, err = Robots(m, networks); err != nil {
		return nil, err
	}
	for _, robot := range p.Robots {
		// Strict rules would have every trip sample the base, where it unloads.
		if p.Strict && robot.Trip > 1 && p.Room[robot.Start] > 0 {
			mark(p, &p.Unload, robot.Start)
		}
	}
	foldOwnLimits(p)
	assumePaces(p)
	return p, nil
}

// mark sets a site in one of the problem's lists that stay nil until a site is set.
func mark(p *problem.Problem, list *[]bool, site int) {
	if *list == nil {
		*list = make([]bool, p.Sites())
	}
	(*list)[site] = true
}

// setSurveyLimits sets the limits on all samples together. Those already taken meet must_sample, and keep others away.
func setSurveyLimits(m *mission.Mission, p *problem.Problem) {
	p.MaxSamples, p.MinSpacing = m.MaxSamples, m.MinSpacing
	for i, site := range m.Sites {
		if site.MustSample && site.Taken == 0 {
			mark(p, &p.Required, i)
		}
		if site.Taken == 0 || p.MinSpacing == 0 {
			continue
		}
		for other := range p.Room {
			if m.Sites[other].Taken == 0 && p.TooClose(i, other) {
				p.Room[other] = 0
			}
		}
	}
}

func siteIndex(m *mission.Mission) map[string]int {
	index := make(map[string]int, len(m.Sites))
	for i, site := range m.Sites {
		index[site.ID] = i
	}
	return index
}

func limit(optional *float64) float64 {
	if optional == nil {
		return math.Inf(1)
	}
	return *optional
}
