package export

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/plan"
)

// defaultHold is the seconds for a sample when the mission gives none, and for unloading or a hand-over.
const defaultHold = 10

// sampleTime returns the seconds that one sample needs.
func (j *job) sampleTime(r *route) float64 {
	return cmp.Or(j.Hold.Seconds(), r.Vehicle.SampleTime, defaultHold)
}

// secondsForSample returns the hold for one sample. A sampler needs whole seconds: one to settle, one or more to run, and one to stop.
func (j *job) secondsForSample(r *route) float64 {
	if j.servo != nil {
		return min(longestHold, max(3, wholeSeconds(j.sampleTime(r))))
	}
	return j.sampleTime(r)
}

// work returns the whole seconds that a robot is busy at a stop, before any wait.
func (j *job) work(r *route, s *stop) float64 {
	seconds := float64(s.Samples) * j.secondsForSample(r)
	if s.handles() && seconds == 0 {
		seconds = defaultHold
	}
	if seconds == 0 {
		return 0
	}
	return max(1, wholeSeconds(seconds))
}

// wholeSeconds rounds up, but not for a rounding error.
func wholeSeconds(seconds float64) float64 { return math.Ceil(seconds - 1e-6) }

// setHolds works out how long each robot stays at each stop. Holds are longer than the plan's times
// where they round up or stand in for times that it lacks, so the waits are worked out afresh: no
// robot leaves a hand-over before the samples are there.
func (j *job) setHolds() {
	ready := map[*plan.Stop]float64{} // when the robot has done its work there
	collections := 0
	for _, r := range j.routes {
		for _, s := range r.stops {
			collections += len(s.Collect)
		}
	}
	// Each pass carries a delay over at least one more hand-over.
	for pass, changed := 0, true; changed && pass <= collections+1; pass++ {
		changed = false
		for _, r := range j.routes {
			now := 0.0
			for k := range r.stops {
				s := &r.stops[k]
				if k > 0 {
					now += s.Arrive - r.stops[k-1].Depart
				}
				hold := j.work(r, s)
				changed, ready[s.Stop] = changed || ready[s.Stop] != now+hold, now+hold
				for _, left := range j.leftFor(r, s) {
					hold = max(hold, wholeSeconds(ready[left]-now))
				}
				if r.flies() && k == len(r.stops)-1 {
					hold = min(hold, wholeSeconds(float64(s.Samples)*j.secondsForSample(r))) // the rest is done once it has landed
				}
				s.hold, now = int(min(hold, longestStop)), now+hold
			}
		}
	}
}

// longestStop is a month. It bounds the waypoints that an absurd time would need.
const longestStop = 30 * 24 * 3600

// leftFor returns the teammates' stops at which the samples that r collects at s may have been left.
func (j *job) leftFor(r *route, s *stop) []*plan.Stop {
	var stops []*plan.Stop
	for _, mate := range j.routes {
		if !slices.ContainsFunc(s.Collect, func(h plan.HandOver) bool { return h.Robot == mate.Robot }) {
			continue
		}
		for _, other := range mate.stops {
			if other.Site == s.Site && other.Depart-other.Wait <= s.Depart+1e-6 &&
				slices.ContainsFunc(other.Leave, func(h plan.HandOver) bool { return h.Robot == r.Robot }) {
				stops = append(stops, other.Stop)
			}
		}
	}
	return stops
}
