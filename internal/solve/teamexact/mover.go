package teamexact

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
)

// haul is the samples that one robot takes on a whole route. Each spot has a run of bits, and k samples
// there set the lowest k of them. So OR and AND give the most and the fewest samples over many hauls.
type haul uint64

const haulBits = 64

// spot is a site at which a robot can do something: sample or, under strict rules, use up its one visit.
type spot struct {
	site int
	mask haul
	// samples is 1, or 0 for a site without room whose bit only records the visit.
	samples int
	// once marks a site to which strict rules apply.
	once, unloads bool
}

// next returns the bit of one more sample, or 0 when there is no room for it.
func (s *spot) next(h haul) haul {
	free := s.mask &^ h
	return free & -free
}

// mover is one robot with all that it can do. Its places are its spots and then its origin, the start before any move.
type mover struct {
	*problem.Robot
	strict, unloading bool
	spots             []spot
	// ways is indexed by place and then spot. finishes leads from each place to the end; under strict rules
	// it is optimistic, and closings holds the ways that may really end a route.
	ways               [][][]*way
	finishes, closings [][]*way
	// base is the spot of a strict round trip's start, which is visited on return; else -1.
	base int
}

func (m *mover) origin() int { return len(m.spots) }

// newMover returns nil when the robot can reach too much, or the work runs out.
func newMover(p *problem.Problem, robot int, work *meter) *mover {
	m := &mover{Robot: &p.Robots[robot], strict: p.Strict, unloading: p.Unload != nil, base: -1}
	fromStart := waysFrom(p, m.Robot, m.Start, false, work)
	if fromStart == nil {
		return nil
	}
	used := 0
	for site, there := range fromStart {
		here := spot{site: site, samples: min(1, p.Room[site]), once: p.Strict && !p.Unloads(site), unloads: p.Unloads(site)}
		most := p.MostSamples(robot, site)
		if here.once && here.samples == 0 {
			most = 1
		}
		if most == 0 || len(there) == 0 {
			continue
		}
		onward := waysFrom(p, m.Robot, site, false, work)
		if onward == nil {
			return nil
		}
		if most = m.mostAt(&here, min(most, haulBits+1), there, onward[m.End]); most == 0 {
			continue
		}
		if used+most > haulBits {
			return nil
		}
		here.mask = (1<<most - 1) << used
		used += most
		if here.once && site == m.Start && site == m.End {
			m.base = len(m.spots)
		}
		m.spots = append(m.spots, here)
	}
	for place := range len(m.spots) + 1 {
		if !m.addWays(p, place, work) {
			return nil
		}
	}
	return m
}

// mostAt lowers most to what the robot could take at a spot if it took nothing else.
func (m *mover) mostAt(at *spot, most int, there, back []*way) int {
	if len(back) == 0 {
		return 0
	}
	least := func(ways []*way) (cost, loaded, time float64) {
		cost, loaded, time = math.Inf(1), math.Inf(1), math.Inf(1)
		for _, w := range ways {
			cost, loaded, time = min(cost, w.cost), min(loaded, w.loaded), min(time, w.time)
		}
		return cost, loaded, time
	}
	costThere, _, timeThere := least(there)
	costBack, loaded, timeBack := least(back)
	cost := (costThere + costBack) * (1 - 1e-12)
	for ; most > 0; most-- {
		samples := float64(most*at.samples) * (1 - 1e-12)
		if fits(m.Robot, cost*m.Mass+samples*(m.SampleEnergy+m.SampleMass*loaded), cost, (timeThere+timeBack)*(1-1e-12)+samples*m.SampleTime) &&
			(m.unloading || problem.Within(samples*m.SampleMass, m.Payload)) {
			break
		}
	}
	return most
}

func (m *mover) addWays(p *problem.Problem, place int, work *meter) bool {
	source := m.Start
	if place < len(m.spots) {
		source = m.spots[place].site
	}
	free := waysFrom(p, m.Robot, source, false, work)
	allowed := free
	if m.strict {
		allowed = waysFrom(p, m.Robot, source, true, work)
	}
	if free == nil || allowed == nil {
		return false
	}
	toSpots := make([][]*way, len(m.spots))
	for i, to := range m.spots {
		toSpots[i] = allowed[to.site]
	}
	closings := allowed[m.End]
	if m.strict && !p.Unloads(m.End) {
		closings = nil // the end must be sampled, so the route has to be there already
		if source == m.End && place != m.origin() {
			closings = []*way{{site: source}}
		}
	}
	if m.strict && place == m.origin() && m.Start != m.End && !p.Unloads(m.Start) {
		closings = nil // and so must the start, before anything else
		for i, to := range m.spots {
			toSpots[i] = slices.DeleteFunc(slices.Clone(toSpots[i]), func(w *way) bool { return to.site != source || w.before != nil })
		}
	}
	m.ways, m.finishes, m.closings = append(m.ways, toSpots), append(m.finishes, free[m.End]), append(m.closings, closings)
	return true
}
