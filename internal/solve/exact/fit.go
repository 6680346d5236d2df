package exact

import (
	"math"

	"github.com/lipp-planner/lipp/internal/problem/reach"
)

// ledger is what a node's route uses at its fewest samples, which no plan of the node goes below, and what is left.
type ledger struct {
	gaps []gapUse
	// spare is what is left of each limit; spareCount of the samples that payload and time allow.
	spareEnergy, spareDistance, spareTime float64
	spareCount                            int
	most                                  []int16 // scratch: the most samples that fit at each candidate, or -1
}

type gapUse struct {
	cost float64 // no plan of the node crosses the gap for less
	mass float64 // nor with less mass
	// after is the cost still to go from the gap's end. price is the energy of one sample taken at the gap's start.
	after, price float64
}

// fit shrinks a node's ranges and candidates to what the limits still allow, and reports whether any plan is left.
func (l *ledger) fit(in *instance, n *node) bool {
	for {
		if !l.account(in, n) {
			return false
		}
		l.fitStops(in, n)
		if changed := l.fitCandidates(in, n); !changed {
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

func (l *ledger) account(in *instance, n *node) bool {
	robot := in.robot
	l.gaps = l.gaps[:0]
	energy, distance, count := 0.0, 0.0, 0
	for index, from := range n.route[:len(n.route)-1] {
		count += int(n.sites[from].low)
		gap := gapUse{cost: crossing(in, from, n.route[index+1], n.gap(index)), mass: in.mass + float64(count)*robot.SampleMass}
		energy, distance = energy+gap.cost*gap.mass, distance+gap.cost
		l.gaps = append(l.gaps, gap)
	}
	if math.IsInf(distance, 1) {
		return false
	}
	after := 0.0
	for index := len(l.gaps) - 1; index >= 0; index-- {
		gap := &l.gaps[index]
		gap.after, after = after, after+gap.cost
		gap.price = robot.SampleMass*after + robot.SampleEnergy
	}
	count += int(n.sites[in.last].low)
	l.spareEnergy = in.energy - energy - float64(count)*robot.SampleEnergy
	l.spareDistance, l.spareTime, l.spareCount = in.distance-distance, in.time, in.carried-count
	if !math.IsInf(in.time, 1) {
		l.spareTime -= float64(count) * robot.SampleTime
		for index, from := range n.route[:len(n.route)-1] {
			l.spareTime -= robot.Pace * in.length[int(from)*in.stride+int(n.route[index+1])]
		}
		l.spareCount = min(l.spareCount, reach.Fitting(l.spareTime, robot.SampleTime, math.MaxInt32))
	}
	return l.spareEnergy >= 0 && l.spareDistance >= 0 && l.spareCount >= 0
}

// stopPrice returns the energy of one sample at a position of the route.
func (l *ledger) stopPrice(in *instance, position int) float64 {
	if position == len(l.gaps) {
		return in.robot.SampleEnergy
	}
	return l.gaps[position].price
}

// candidatePrice returns the least energy of one sample at a candidate of the gap.
func (g *gapUse) candidatePrice(in *instance, c candidate) float64 {
	return in.robot.SampleMass*(c.onward+g.after) + in.robot.SampleEnergy
}

// detour returns the least energy that going through the candidate adds to the gap.
func (g *gapUse) detour(c candidate) float64 { return (c.via - g.cost) * g.mass }

// sideDetour returns the part of detour that adds up with one on the gap's other side.
func (g *gapUse) sideDetour(c candidate) float64 { return (c.shared - g.cost) * g.mass }

func (l *ledger) fitStops(in *instance, n *node) {
	for position, site := range n.route {
		state := &n.sites[site]
		extra := reach.Fitting(l.spareEnergy, l.stopPrice(in, position), int(state.high-state.low))
		state.high = state.low + int16(min(extra, l.spareCount))
	}
}

// fitCandidates reports whether dropping candidates raised the cost of a gap.
func (l *ledger) fitCandidates(in *instance, n *node) (changed bool) {
	for v := range l.most {
		l.most[v] = -1
	}
	kept, begin := n.candidates[:0], int32(0)
	for index := range l.gaps {
		gap, first := &l.gaps[index], len(kept)
		for _, c := range n.candidates[begin:n.gapEnd[index]] {
			spare := l.spareEnergy - gap.detour(c)
			state := &n.sites[c.site]
			if state.placed || state.dropped || math.IsInf(c.via, 1) || spare < 0 || c.via-gap.cost > l.spareDistance {
				continue
			}
			most := min(reach.Fitting(spare, gap.candidatePrice(in, c), int(state.high)), l.spareCount)
			if !math.IsInf(in.time, 1) {
				most = min(most, l.mostInTime(in, n.route[index], c.site, n.route[index+1]))
			}
			if most > 0 || most == 0 && in.problem.Strict && in.least[c.site] == 0 {
				kept = append(kept, c)
				l.most[c.site] = max(l.most[c.site], int16(most))
			}
		}
		begin, n.gapEnd[index] = n.gapEnd[index], int32(len(kept))
		changed = changed || crossing(in, n.route[index], n.route[index+1], kept[first:]) > gap.cost*(1+1e-12)
	}
	n.candidates = kept
	for v := range n.sites {
		if state := &n.sites[v]; !state.placed {
			state.dropped, state.high = l.most[v] < 0, max(0, l.most[v])
		}
	}
	return changed
}

func (l *ledger) mostInTime(in *instance, from, site, to int16) int {
	length := func(u, v int16) float64 { return in.length[int(u)*in.stride+int(v)] }
	extra := length(from, site) + length(site, to) - length(from, to)
	return reach.Fitting(l.spareTime-in.robot.Pace*extra, in.robot.SampleTime, math.MaxInt16)
}
