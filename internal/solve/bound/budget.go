package bound

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/reach"
	"github.com/lipp-planner/lipp/internal/solve/convex"
)

// budget is one inequality that every plan obeys: its sites' charges add up to no more than spare.
type budget struct {
	charges []convex.Charge // by position in the survey's sites
	spare   float64
}

// limits returns the kinds of limit on routes that some robot has. Energy is always among them.
func (s *survey) limits() []problem.Rule {
	kinds := []problem.Rule{problem.RuleEnergy}
	for _, kind := range []problem.Rule{problem.RuleDistance, problem.RuleTime} {
		if slices.ContainsFunc(s.members, func(m member) bool { return !math.IsInf(m.limit(kind), 1) }) {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}

func (m *member) limit(kind problem.Rule) float64 {
	switch kind {
	case problem.RuleDistance:
		return m.Robot.Distance
	case problem.RuleTime:
		return m.Robot.Time
	}
	return m.Robot.Energy
}

// countBudget returns the limit on the number of samples.
func (s *survey) countBudget() budget {
	return budget{slices.Repeat([]convex.Charge{{PerSample: 1}}, len(s.Sites)), float64(s.Total)}
}

// budget adds up the robots' limits of one kind; a robot that has none brings its energy.
// Each is counted in visits to an average site, and a site is charged to the robot that serves it cheapest.
func (s *survey) budget(kind problem.Rule, shape profile) budget {
	b := budget{charges: make([]convex.Charge, len(s.Sites))}
	one, all := make([]float64, len(s.Sites)), make([]float64, len(s.Sites))
	for i := range s.Sites {
		one[i], all[i] = math.Inf(1), math.Inf(1)
	}
	for _, m := range s.members {
		use, spare := s.account(&m, kind, shape)
		total, visits := 0.0, 0.0
		for _, site := range s.Sites {
			if m.Most[site] > 0 {
				total, visits = total+use(site, 1), visits+1
			}
		}
		weight := 0.0
		if total > 0 && !math.IsInf(spare, 1) {
			weight = visits / total
			b.spare += weight * spare
		}
		for i, site := range s.Sites {
			if m.Most[site] > 0 {
				one[i], all[i] = min(one[i], weight*use(site, 1)), min(all[i], weight*use(site, float64(s.Most[i])))
			}
		}
	}
	for i := range b.charges {
		b.charges[i] = convex.Chord(one[i], all[i], int(s.Most[i]))
	}
	return b
}

// account returns what a robot uses of a limit for so many samples at a site, which is concave in their number,
// and the most that this adds up to over the sites of a route.
func (s *survey) account(m *member, kind problem.Rule, shape profile) (use func(site int, samples float64) float64, spare float64) {
	r := m.Robot
	if math.IsInf(m.limit(kind), 1) {
		kind = problem.RuleEnergy
	}
	spare = reach.Loosened(m.limit(kind))
	time := func(site int, samples float64) float64 {
		return r.Pace*m.lengthRate*m.segment(s.distances, site).size + samples*r.SampleTime
	}
	switch kind {
	case problem.RuleDistance:
		return func(site int, _ float64) float64 { return m.segment(m.costs, site).size }, spare
	case problem.RuleTime:
		return time, spare
	}
	load := s.expectedLoad(m, shape)
	return func(site int, samples float64) float64 {
		segment := m.segment(m.costs, site)
		return segment.size*(r.Mass+r.StartLoad()) + samples*r.SampleEnergy + r.IdlePower*time(site, samples) +
			load.cheapest(segment, samples*r.SampleMass, m.ToEnd[site])
	}, spare + load.area()
}

// segment is the part of a route that belongs to one stop: half of the way to it, and half of the way on.
type segment struct {
	size float64
	// lean is how far its middle can lie before the stop.
	lean float64
}

func (m *member) segment(spacings []spacing, site int) segment {
	if site == m.Robot.Start || site == m.Robot.End {
		return segment{}
	}
	pair := spacings[site]
	return segment{(pair[0] + pair[1]) / 2, math.Abs(pair[0]-pair[1]) / 4}
}
