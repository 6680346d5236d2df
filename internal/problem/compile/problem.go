// Package compile turns a mission into the numbers that the searches see, and their solutions back into plans.
package compile

import (
	"context"
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/mission"
)

// Problem returns a valid mission as numbers. Sites and robots keep their order.
func Problem(ctx context.Context, m *mission.Mission) (*problem.Problem, error) {
	p := &problem.Problem{
		Strict:    m.Rules == mission.Strict,
		HandOvers: m.HandOvers && len(m.Robots) > 1,
		Names:     make([]string, len(m.Sites)),
		Places:    make([]geo.Point, len(m.Sites)),
		Room:      make([]int, len(m.Sites)),
	}
	most := 0
	for _, robot := range m.Robots {
		most = max(most, robot.MaxSamplesPerSite)
	}
	index := siteIndex(m)
	for i, site := range m.Sites {
		p.Names[i], p.Places[i] = site.ID, geo.Point{X: site.X, Y: site.Y}
		if !site.NoSampling {
			p.Room[i] = max(0, most-site.Taken)
		}
		if site.Unload {
			if p.Unload == nil {
				p.Unload = make([]bool, len(m.Sites))
			}
			p.Unload[i] = true
		}
	}
	networks, err := networks(ctx, m, index)
	if err != nil {
		return nil, err
	}
	for i := range m.Robots {
		robot := robotNumbers(&m.Robots[i], index)
		robot.Network = networks[i]
		p.Robots = append(p.Robots, robot)
	}
	assumePaces(p)
	p.Objective, err = objectiveOf(ctx, m, p.Places)
	return p, err
}

func siteIndex(m *mission.Mission) map[string]int {
	index := make(map[string]int, len(m.Sites))
	for i, site := range m.Sites {
		index[site.ID] = i
	}
	return index
}

func robotNumbers(r *mission.Robot, index map[string]int) problem.Robot {
	robot := problem.Robot{
		Name: r.Name, Start: index[r.Start], End: index[r.Start],
		Mass: r.Mass, SampleMass: r.SampleMass, MaxSamples: r.MaxSamplesPerSite, Aboard: r.Aboard,
		Energy: r.EnergyBudget - r.Reserve, Distance: limit(r.DistanceBudget), Payload: limit(r.MaxPayload), Time: limit(r.TimeBudget),
		SampleEnergy: r.SampleEnergy, SampleTime: r.SampleTime, Joules: r.Joules,
	}
	if r.End != "" {
		robot.End = index[r.End]
	}
	if r.Speed > 0 {
		robot.Pace = 1 / r.Speed
	}
	return robot
}

func limit(optional *float64) float64 {
	if optional == nil {
		return math.Inf(1)
	}
	return *optional
}
