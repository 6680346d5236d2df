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
}

// fit shrinks a node's ranges and candidates to what the limits still allow, and reports whether any plan is left.
func (u *usage) fit(in *instance, n *node) bool {
	for {
		if !u.account(in, n) {
			return false
		}
		u.fitStops(in, n)
		if changed := u.fitCandidates(in, n); !changed {
			return true
		}
	}
}

// crossing returns the least cost of a gap: by its own leg, or through its cheapest candidate.
// The two differ only under strict rules, where a leg may be missing or dear.
func crossing(in *instance, from, to int16, candidates []candidate) float64 {
	cost := in.legs[int(from)*in.stride+int(to)]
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
		count += int(n.sites[from].low)
		gap := gapUse{cost: crossing(in, from, n.route[index+1], n.gap(index)), mass: in.mass + float64(count)*robot.SampleMass}
		energy, distance = energy+gap.cost*gap.mass, distance+gap.cost
		u.gaps = append(u.gaps, gap)
	}
	if math.IsInf(distance, 1) {
		return false
	}
	after := 0.0
	for index := len(u.gaps) - 1; index >= 0; index-- {
		gap := &u.gaps[index]
		gap.after, after = after, after+gap.cost
		gap.perSample = robot.SampleMass*after + robot.SampleEnergy
	}
	count += int(n.sites[in.last].low)
	u.spareEnergy = in.energy - energy - float64(count)*robot.SampleEnergy
	u.spareDistance, u.spareTime, u.spareCount = in.distance-distance, in.time, in.carried-count
	if !math.IsInf(in.time, 1) {
		u.spareTime -= float64(count) * robot.SampleTime
		for index, from := range n.route[:len(n.route)-1] {
			u.spareTime -= robot.Pace * in.length[int(from)*in.stride+int(n.route[index+1])]
		}
		u.spareCount = min(u.spareCount, reach.Fitting(u.spareTime, robot.SampleTime, math.MaxInt32))
	}
	return u.spareEnergy >= 0 && u.spareDistance >= 0 && u.spareCount >= 0
}

// stopSampleEnergy returns the energy of one sample at a position of the route.
func (u *usage) stopSampleEnergy(in *instance, position int) float64 {
	if position == len(u.gaps) {
		return in.robot.SampleEnergy
	}
	return u.gaps[position].perSample
}

// sampleEnergy returns the least energy of one sample at a candidate of the gap.
func (g *gapUse) sampleEnergy(in *instance, c candidate) float64 {
	return in.robot.SampleMass*(c.onward+g.after) + in.robot.SampleEnergy
}

// detour returns the least energy that going through the candidate adds to the gap.
func (g *gapUse) detour(c candidate) float64 { return (c.via - g.cost) * g.mass }

// sideDetour returns the part of detour that adds up with one on the gap's other side.
func (g *gapUse) sideDetour(c candidate) float64 { return (c.shared - g.cost) * g.mass }

func (u *usage) fitStops(in *instance, n *node) {
	for position, site := range n.route {
		state := &n.sites[site]
		extra := reach.Fitting(u.spareEnergy, u.stopSampleEnergy(in, position), int(state.high-state.low))
		state.high = state.low + int16(min(extra, u.spareCount))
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
			spare := u.spareEnergy - gap.detour(c)
			state := &n.sites[c.site]
			if state.placed || state.dropped || math.IsInf(c.via, 1) || spare < 0 || c.via-gap.cost > u.spareDistance {
				continue
			}
			most := min(reach.Fitting(spare, gap.sampleEnergy(in, c), int(state.high)), u.spareCount)
			if !math.IsInf(in.time, 1) {
				most = min(most, u.mostInTime(in, n.route[index], c.site, n.route[index+1]))
			}
			if most > 0 || most == 0 && in.problem.Strict && in.least[c.site] == 0 {
				kept = append(kept, c)
				u.most[c.site] = max(u.most[c.site], int16(most))
			}
		}
		begin, n.gapEnd[index] = n.gapEnd[index], int32(len(kept))
		changed = changed || crossing(in, n.route[index], n.route[index+1], kept[first:]) > gap.cost*(1+1e-12)
	}
	n.candidates = kept
	for v := range n.sites {
		if state := &n.sites[v]; !state.placed {
			state.dropped, state.high = u.most[v] < 0, max(0, u.most[v])
		}
	}
	return changed
}

func (u *usage) mostInTime(in *instance, from, site, to int16) int {
	length := func(a, b int16) float64 { return in.length[int(a)*in.stride+int(b)] }
	extra := length(from, site) + length(site, to) - length(from, to)
	return reach.Fitting(u.spareTime-in.robot.Pace*extra, in.robot.SampleTime, math.MaxInt16)
}
