package exact

import (
	"math"

	"github.com/lipp-planner/lipp/internal/problem/reach"
)

// usage is what a node's route uses at its fewest samples, which no plan of the node goes below, and what is left.
type usage struct {
	gaps []gapUse
	// spare is what is left of each limit; spareCount of the samples that payload and time allow.
	spareEnergy, spareDistance, spareTime float64
	spareCount                            int
	most                                  []int16 // scratch: the most samples that fit at each candidate, or -1
}

type gapUse struct {
	cost float64 // no plan of the node crosses the gap for less
	mass float64 // nor with less mass
	// after is the cost still to go from the gap's end. perSample is the energy of one sample taken at the gap's start.
	after, perSample float64
	// carry is the cost that samples pay, and load the part of their mass that is not in mass. See instance.carry.
	carry, load float64
	from, to    int16
}

// fit shrinks a node's ranges and candidates to what the limits still allow, and reports whether any plan is left.
func (u *usage) fit(in *instance, n *node) bool {
	if !n.keepApart(in) {
		return false
	}
	for {
		if !u.account(in, n) {
			return false
		}
		u.fitStops(in, n)
		if changed := u.fitCandidates(in, n); !changed {
			return u.fitsRequired(in, n)
		}
	}
}

// keepApart closes the sites that lie too close to a sampled stop, and reports whether none of them is sampled too.
func (n *node) keepApart(in *instance) bool {
	for _, v := range n.route {
		if in.tooClose == nil || n.sites[v].Low == 0 {
			continue
		}
		for _, other := range in.tooClose[v] {
			if n.sites[other].High = 0; n.sites[other].Low > 0 {
				return false
			}
		}
	}
	return true
}

// fitsRequired reports whether each required site that is no stop yet is still a candidate, with a sample to spare for it.
func (u *usage) fitsRequired(in *instance, n *node) bool {
	missing := 0
	for _, v := range in.required {
		if n.roles[v] == dropped {
			return false
		} else if n.roles[v] != placed {
			missing++
		}
	}
	return missing <= u.spareCount
}

// crossing returns the least cost of a gap: by its own leg, or through its cheapest candidate.
// The two differ only under strict rules, where a leg may be missing or dear.
func crossing(in *instance, from, to int16, candidates []candidate) float64 {
	cost := in.between(in.legs, from, to)
	if len(candidates) > 0 && candidates[0].via < cost {
		return candidates[0].via
	}
	return cost
}

func (u *usage) account(in *instance, n *node) bool {
	robot := in.robot
	u.gaps = u.gaps[:0]
	energy, distance, count := 0.0, 0.0, 0
	for index, from := range n.route[:len(n.route)-1] {
		count += int(n.sites[from].Low)
		to, load := n.route[index+1], float64(count)*robot.SampleMass
		gap := gapUse{cost: crossing(in, from, to, n.gap(index)), mass: in.mass + load, from: from, to: to}
		if math.IsInf(gap.cost, 1) {
			return false
		}
		if gap.carry = gap.cost; in.carry != nil {
			gap.mass, gap.load, gap.carry = 1, load, in.between(in.carry, from, to)
		}
		energy, distance = energy+gap.cost*gap.mass+gap.carry*gap.load, distance+gap.carry
		u.gaps = append(u.gaps, gap)
	}
	after := 0.0
	for index := len(u.gaps) - 1; index >= 0; index-- {
		gap := &u.gaps[index]
		gap.after, after = after, after+gap.carry
		gap.perSample = robot.SampleMass*after + in.sampleEnergy
	}
	count += int(n.sites[in.last].Low)
	u.spareEnergy = in.energy - energy - float64(count)*in.sampleEnergy
	u.spareDistance, u.spareTime, u.spareCount = in.distance-distance, in.time, in.carried-count
	if !math.IsInf(in.time, 1) {
		u.spareTime -= float64(count) * robot.SampleTime
		for _, gap := range u.gaps {
			u.spareTime -= robot.Pace * in.between(in.length, gap.from, gap.to)
		}
		u.spareCount = min(u.spareCount, reach.Fitting(u.spareTime, robot.SampleTime, math.MaxInt32))
	}
	return u.spareEnergy >= 0 && u.spareDistance >= 0 && u.spareCount >= 0
}

// stopSampleEnergy returns the energy of one sample at a position of the route.
func (u *usage) stopSampleEnergy(in *instance, position int) float64 {
	if position == len(u.gaps) {
		return in.sampleEnergy
	}
	return u.gaps[position].perSample
}

// sampleEnergy returns the least energy of one sample at a candidate of the gap.
func (g *gapUse) sampleEnergy(in *instance, c candidate) float64 {
	if in.carry != nil {
		c.onward = in.between(in.carry, c.site, g.to)
	}
	return in.robot.SampleMass*(c.onward+g.after) + in.sampleEnergy
}

// detour returns the least energy that going through the candidate adds to the gap.
func (g *gapUse) detour(c candidate) float64 { return (c.via - g.cost) * g.mass }

// sideDetour returns the part of detour that adds up with one on the gap's other side.
func (g *gapUse) sideDetour(c candidate) float64 { return (c.shared - g.cost) * g.mass }

func (u *usage) fitStops(in *instance, n *node) {
	for position, site := range n.route {
		state := &n.sites[site]
		extra := reach.Fitting(u.spareEnergy, u.stopSampleEnergy(in, position), int(state.High-state.Low))
		state.High = state.Low + int16(min(extra, u.spareCount))
	}
}

// fitCandidates reports whether dropping candidates raised the cost of a gap.
func (u *usage) fitCandidates(in *instance, n *node) (changed bool) {
	for v := range u.most {
		u.most[v] = -1
	}
	kept, begin := n.candidates[:0], int32(0)
	for index := range u.gaps {
		gap, first := &u.gaps[index], len(kept)
		for _, c := range n.candidates[begin:n.gapEnd[index]] {
			spare, further := u.spareEnergy-gap.detour(c), c.via-gap.cost
			if in.carry != nil {
				further = in.detour(in.carry, gap.from, c.site, gap.to)
				spare -= further * gap.load
			}
			if n.roles[c.site] != insertable || math.IsInf(c.via, 1) || spare < 0 || further > u.spareDistance {
				continue
			}
			most := min(reach.Fitting(spare, gap.sampleEnergy(in, c), int(n.sites[c.site].High)), u.spareCount)
			if !math.IsInf(in.time, 1) {
				spareTime := u.spareTime - in.robot.Pace*in.detour(in.length, gap.from, c.site, gap.to)
				most = reach.Fitting(spareTime, in.robot.SampleTime, max(0, most))
			}
			if most > 0 || most == 0 && in.problem.Strict && in.least[c.site] == 0 {
				kept = append(kept, c)
				u.most[c.site] = max(u.most[c.site], int16(most))
			}
		}
		begin, n.gapEnd[index] = n.gapEnd[index], int32(len(kept))
		changed = changed || crossing(in, gap.from, gap.to, kept[first:]) > gap.cost*(1+1e-12)
	}
	n.candidates = kept
	for v, most := range u.most {
		if n.roles[v] == insertable {
			if n.sites[v].High = max(0, most); most < 0 {
				n.roles[v] = dropped
			}
		}
	}
	return changed
}
