package bound

import (
	"math"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/reach"
	"github.com/lipp-planner/lipp/internal/solve/convex"
)

// budget is one inequality that every plan obeys: its sites' charges add up to no more than spare.
type budget struct {
	charges []convex.Charge // by position in the survey's sites
	spare   float64
}

// limits returns the kinds of limit that some robot has.
func (s *survey) limits() []problem.Rule {
	var kinds []problem.Rule
	for _, kind := range []problem.Rule{problem.RuleEnergy, problem.RuleDistance, problem.RuleTime, problem.RulePayload} {
		for _, m := range s.members {
			if !math.IsInf(m.limit(kind), 1) {
				kinds = append(kinds, kind)
				break
			}
		}
	}
	return kinds
}

func (m *member) limit(kind problem.Rule) float64 {
	switch r := m.robot; {
	case kind == problem.RuleDistance:
		return r.Distance
	case kind == problem.RuleTime:
		return r.Time
	case kind == problem.RuleEnergy:
		return r.Energy
	case r.SampleMass > 0:
		return r.Payload
	}
	return math.Inf(1)
}

// budget adds up the robots' limits of one kind; a robot that has none brings its energy.
// Each is counted in visits to an average site, and a site is charged to the robot that serves it cheapest.
func (s *survey) budget(kind problem.Rule, shape profile) budget {
	b := budget{charges: make([]convex.Charge, len(s.sites))}
	one, all := make([]float64, len(s.sites)), make([]float64, len(s.sites))
	for i := range s.sites {
		one[i], all[i] = math.Inf(1), math.Inf(1)
	}
	for _, m := range s.members {
		use, spare := s.account(&m, kind, shape)
		total, visits := 0.0, 0.0
		for _, site := range s.sites {
			if m.most[site] > 0 {
				total, visits = total+use(site, 1), visits+1
			}
		}
		weight := 0.0
		if total > 0 && !math.IsInf(spare, 1) {
			weight = visits / total
			b.spare += weight * spare
		}
		for i, site := range s.sites {
			if m.most[site] > 0 {
				one[i], all[i] = min(one[i], weight*use(site, 1)), min(all[i], weight*use(site, float64(s.most[i])))
			}
		}
	}
	for i := range b.charges {
		b.charges[i] = convex.Chord(one[i], all[i], int(s.most[i]))
	}
	return b
}

// account returns what a robot uses of a limit for so many samples at a site, which is concave in their number,
// and the most that this adds up to over the sites of a route.
func (s *survey) account(m *member, kind problem.Rule, shape profile) (use func(site int, samples float64) float64, spare float64) {
	r := m.robot
	if math.IsInf(m.limit(kind), 1) {
		kind = problem.RuleEnergy
	}
	spare = reach.Loosened(m.limit(kind))
	switch kind {
	case problem.RuleDistance:
		return func(site int, _ float64) float64 { return m.segment(m.costs, site).size }, spare
	case problem.RuleTime:
		return func(site int, samples float64) float64 {
			return r.Pace*m.segment(s.lengths, site).size + samples*r.SampleTime
		}, spare
	case problem.RulePayload:
		return func(_ int, samples float64) float64 { return samples * r.SampleMass }, spare - r.StartLoad()
	}
	load := s.expectedLoad(m, shape)
	return func(site int, samples float64) float64 {
		segment := m.segment(m.costs, site)
		return segment.size*(r.Mass+r.StartLoad()) + samples*r.SampleEnergy + load.cheapest(segment, samples*r.SampleMass, m.toEnd[site])
	}, spare + load.area()
}

// segment is the part of a route that belongs to one stop: half of the way to it, and half of the way on.
type segment struct {
	size float64
	// lean is how far its middle can lie before the stop.
	lean float64
}

func (m *member) segment(spacings []spacing, site int) segment {
	if site == m.robot.Start || site == m.robot.End {
		return segment{}
	}
	pair := spacings[site]
	return segment{(pair[0] + pair[1]) / 2, math.Abs(pair[0]-pair[1]) / 4}
}
