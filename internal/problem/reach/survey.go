package reach

import (
	"math"

	"github.com/lipp-planner/lipp/internal/problem"
)

// Survey is what the whole team can sample, whatever the routes.
type Survey struct {
	// Sites lists the sites that can be sampled or must be, and Least and Most the range of samples at each.
	Sites       []int
	Least, Most []int16
	// Total is the most samples of any solution.
	Total int
	// Robots holds each robot's part.
	Robots []Part
}

// Part is what one robot can sample.
type Part struct {
	// Robot has weightless samples if it may put them down on the way.
	Robot *problem.Robot
	Costs
	// Most holds, for each site of the problem, the most samples that it could take there; 0 or less for none.
	Most []int
}

// NewSurvey returns the problem's Survey. A required site that is out of reach has a Most of 0.
func NewSurvey(p *problem.Problem) *Survey {
	s := &Survey{}
	for i := range p.Robots {
		robot := p.Robots[i]
		if !p.Carrying() {
			robot.SampleMass = 0
		}
		part := Part{Robot: &robot, Most: make([]int, p.Sites())}
		if i > 0 && robot.Network == p.Robots[i-1].Network && robot.Start == p.Robots[i-1].Start && robot.End == p.Robots[i-1].End {
			part.Costs = s.Robots[i-1].Costs
		} else {
			part.Costs = Of(p, &robot)
		}
		for site := range part.Most {
			part.Most[site] = part.MostSamples(&robot, site, p.MostSamples(i, site))
		}
		s.Robots, s.Total = append(s.Robots, part), s.Total+part.total()
	}
	required, everything := RequiredSites(p), 0
	for site, room := range p.Room {
		least, most := 0, 0
		for i, part := range s.Robots {
			most += max(0, part.Most[site])
			if site == part.Robot.Start || site == part.Robot.End {
				least = max(least, p.LeastSamplesOf(i, site))
			}
		}
		for _, other := range required {
			if other == site {
				least = 1
			} else if p.TooClose(site, other) {
				most = 0
			}
		}
		if most = min(most, room, p.SampleLimit(), math.MaxInt16); least+most > 0 {
			s.Sites, s.Least, s.Most = append(s.Sites, site), append(s.Least, int16(least)), append(s.Most, int16(most))
			everything += most
		}
	}
	s.Total = min(s.Total, everything, p.SampleLimit())
	return s
}

// total returns the most samples that the robot's payload allows, and that it has the energy and the time to take.
func (part *Part) total() int {
	r := part.Robot
	spare := Loosened(r.Energy) - part.FromStart[r.End]*(r.Mass+r.StartLoad())
	if math.IsInf(part.FromStart[r.End], 1) {
		return 0
	}
	const plenty = 1 << 24
	return max(0, min(Carried(r, plenty), Fitting(spare, r.EnergyPerSample(), plenty), Fitting(Loosened(r.Time), r.SampleTime, plenty)))
}

// RequiredSites lists the sites that must be sampled.
func RequiredSites(p *problem.Problem) (sites []int) {
	for site, required := range p.Required {
		if required {
			sites = append(sites, site)
		}
	}
	return sites
}

// TooClose returns, for each position in sites, the positions that cannot be sampled with it. It is nil without a least spacing.
func TooClose(p *problem.Problem, sites []int) [][]int16 {
	if p.MinSpacing == 0 {
		return nil
	}
	near := make([][]int16, len(sites))
	for i, u := range sites {
		for j, v := range sites {
			if p.TooClose(u, v) {
				near[i] = append(near[i], int16(j))
			}
		}
	}
	return near
}
