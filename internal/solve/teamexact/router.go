package teamexact

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
)

// pattern is the samples that one robot takes on a whole route. Each spot has a run of bits, and k samples
// there set the lowest k of them. So OR and AND give the most and the fewest samples over many patterns.
type pattern uint64

const patternBits = 64

// spot is a site at which a robot can do something: sample or, under strict rules, use up its one visit.
type spot struct {
	site, slot int
	// mask has the spot's own bits, and tooClose those of the samples that cannot be taken with them.
	mask, tooClose pattern
	// samples is 1, or 0 for a site where the robot may take none, whose bit only records the visit.
	samples int
	// once marks a site to which strict rules apply.
	once, unloads bool
}

// next returns the bit of one more sample, or 0 when there is no room for it.
func (s *spot) next(h pattern) pattern {
	free := s.mask &^ h
	return free & -free
}

// router is one robot with all that it can do. Its places are its spots and then its origin, the start before any move.
type router struct {
	*problem.Robot
	problem *problem.Problem
	work    *workLimit
	// sampling holds those of the spots at which it may take samples.
	spots, sampling []spot
	// ways is indexed by place and then spot. finishes leads from each place to the end; under strict rules
	// it is optimistic, and closings holds the ways that may really end a route.
	ways               [][][]*way
	finishes, closings [][]*way
	// base is the spot of a strict round trip's start, which is visited on return; else -1.
	base int
	// sampleBits are the bits that stand for samples, of which a pattern may have sampleLimit.
	sampleBits  pattern
	sampleLimit int
}

func (r *router) origin() int { return len(r.spots) }

// newRouter returns nil when the robot can reach too much, or the work runs out.
func newRouter(p *problem.Problem, robot int, work *workLimit) *router {
	r := &router{Robot: &p.Robots[robot], problem: p, work: work, base: -1, sampleLimit: p.SampleLimit()}
	fromStart := r.waysFrom(r.Start, false)
	if fromStart == nil {
		return nil
	}
	used := 0
	for site, there := range fromStart {
		most := p.MostSamples(robot, site)
		here := spot{site: site, samples: min(1, most), once: p.Strict && !p.Unloads(site), unloads: p.Unloads(site)}
		if here.once && here.samples == 0 {
			most = 1
		}
		if most == 0 || len(there) == 0 {
			continue
		}
		onward := r.waysFrom(site, false)
		if onward == nil {
			return nil
		}
		if most = r.mostAt(&here, min(most, patternBits+1), there, onward[r.End]); most == 0 {
			continue
		}
		if used+most > patternBits {
			return nil
		}
		here.mask = (1<<most - 1) << used
		used += most
		if here.once && site == r.Start && site == r.End {
			r.base = len(r.spots)
		}
		r.addSpot(here)
	}
	for place := range len(r.spots) + 1 {
		if !r.addWays(place) {
			return nil
		}
	}
	return r
}

func (r *router) addSpot(added spot) {
	if added.samples > 0 {
		r.sampleBits, r.sampling = r.sampleBits|added.mask, append(r.sampling, added)
		for i := range r.spots {
			if other := &r.spots[i]; other.samples > 0 && r.problem.TooClose(other.site, added.site) {
				other.tooClose, added.tooClose = other.tooClose|added.mask, added.tooClose|other.mask
			}
		}
	}
	r.spots = append(r.spots, added)
}

// mostAt lowers most to what the robot could take at a spot if it took nothing else.
func (r *router) mostAt(at *spot, most int, there, back []*way) int {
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
	cost, moving := (costThere+costBack)*(1-1e-12), (timeThere+timeBack)*(1-1e-12)
	for ; most > 0; most-- {
		samples := float64(most*at.samples) * (1 - 1e-12)
		time := moving + samples*r.SampleTime
		if r.fits(cost*r.Mass+samples*(r.SampleEnergy+r.SampleMass*loaded)+time*r.IdlePower, cost, time) &&
			(r.problem.Unload != nil || problem.Within(samples*r.SampleMass, r.Payload)) {
			break
		}
	}
	return most
}

func (r *router) addWays(place int) bool {
	p, source := r.problem, r.Start
	if place < len(r.spots) {
		source = r.spots[place].site
	}
	free := r.waysFrom(source, false)
	allowed := free
	if p.Strict {
		allowed = r.waysFrom(source, true)
	}
	if free == nil || allowed == nil {
		return false
	}
	toSpots := make([][]*way, len(r.spots))
	for i, to := range r.spots {
		toSpots[i] = allowed[to.site]
	}
	closings := allowed[r.End]
	if p.Strict && !p.Unloads(r.End) {
		closings = nil // the end must be sampled, so the route has to be there already
		if source == r.End && place != r.origin() {
			closings = []*way{{site: source}}
		}
	}
	if p.Strict && place == r.origin() && r.Start != r.End && !p.Unloads(r.Start) {
		closings = nil // and so must the start, before anything else
		for i, to := range r.spots {
			toSpots[i] = slices.DeleteFunc(slices.Clone(toSpots[i]), func(w *way) bool { return to.site != source || w.before != nil })
		}
	}
	r.ways, r.finishes, r.closings = append(r.ways, toSpots), append(r.finishes, free[r.End]), append(r.closings, closings)
	return true
}
