package replan

import (
	"cmp"
	"slices"

	"github.com/lipp-planner/lipp/plan"
)

// lot is samples that one robot took, and that have stayed together since.
type lot struct {
	samples int
	mass    float64
	// taker is the robot by which the followed plan knows them, and owner that by which the remaining mission does.
	// Owner is empty for samples without mass that are not their carrier's own, which no limit is concerned with.
	taker, owner string
	// For a lot on the ground: where, from and for whom, and since when.
	site, giver, receiver string
	since                 float64
	// pile is the entry of the remaining mission that holds the lot, until it is collected from there.
	pile *pile
}

// take removes up to so many samples from the lots that match, oldest first.
func take(lots *[]lot, samples int, matches func(*lot) bool) (taken []lot) {
	for i := range *lots {
		if l := &(*lots)[i]; samples > 0 && matches(l) {
			part := *l
			part.samples = min(samples, l.samples)
			taken, samples, l.samples = append(taken, part), samples-part.samples, l.samples-part.samples
		}
	}
	*lots = slices.DeleteFunc(*lots, func(l lot) bool { return l.samples == 0 })
	return taken
}

func count(lots []lot, matches func(*lot) bool) (samples int) {
	for i := range lots {
		if matches(&lots[i]) {
			samples += lots[i].samples
		}
	}
	return samples
}

// Each stop of a route is two steps: to sample and leave, and then to collect and unload.
const stepsInStop = 2

// replay takes the robots along their routes until each has made its steps, or waits for samples that are not there.
// With visit, each step is also reported, with the lots that were left or collected.
func (r *rest) replay(steps func(*member) int, visit func(m *member, stop int, left, collected []lot)) {
	for moved := true; moved; {
		moved = false
		for _, m := range r.team {
			for ; m.step < steps(m); m.step, moved = m.step+1, true {
				index := m.step / stepsInStop
				var left, collected []lot
				if stop := &m.stops[index]; m.step%stepsInStop == 0 {
					left = r.sampleAndLeave(m, stop)
				} else if r.awaited(m, stop, visit != nil) != nil {
					break
				} else {
					collected = r.collectAndUnload(m, stop, visit != nil)
				}
				if visit != nil {
					visit(m, index, left, collected)
				}
			}
		}
	}
}

func (r *rest) sampleAndLeave(m *member, stop *plan.Stop) (left []lot) {
	if stop.Samples > 0 {
		m.aboard = append(m.aboard, lot{samples: stop.Samples, mass: m.SampleMass, taker: m.Name, owner: m.Name})
	}
	for _, h := range stop.Leave {
		for _, l := range take(&m.aboard, h.Samples, func(l *lot) bool { return l.taker == cmp.Or(h.TakenBy, m.Name) }) {
			l.site, l.giver, l.receiver, l.since = stop.Site, m.Name, h.Robot, m.began+stop.Depart-stop.Wait
			left = append(left, l)
		}
	}
	r.lying = append(r.lying, left...)
	return left
}

func leftFor(m *member, stop *plan.Stop, h plan.HandOver) func(*lot) bool {
	return func(l *lot) bool {
		return l.site == stop.Site && l.giver == h.Robot && l.receiver == m.Name && l.taker == cmp.Or(h.TakenBy, h.Robot)
	}
}

// awaited returns a teammate that has yet to leave what m collects at a stop. Of one that is out and
// whose progress is not known, the past takes the plan's word, and the future expects nothing.
func (r *rest) awaited(m *member, stop *plan.Stop, future bool) *member {
	for _, h := range stop.Collect {
		giver := r.member(h.Robot)
		if count(r.lying, leftFor(m, stop, h)) < h.Samples && giver.step < stepsInStop*len(giver.stops) && (future && !giver.reported.Out || !future && giver.done > 0) {
			return giver
		}
	}
	return nil
}

func (r *rest) collectAndUnload(m *member, stop *plan.Stop, future bool) (collected []lot) {
	for _, h := range stop.Collect {
		lots := take(&r.lying, h.Samples, leftFor(m, stop, h))
		if missing := h.Samples - count(lots, anyLot); missing > 0 && !future {
			taker := cmp.Or(h.TakenBy, h.Robot)
			lots = append(lots, lot{samples: missing, mass: r.member(taker).SampleMass, taker: taker})
		}
		collected = append(collected, lots...)
	}
	for _, l := range collected {
		l.pile = nil
		m.aboard = append(m.aboard, l)
	}
	if stop.Unloaded > 0 {
		m.aboard = nil
	}
	return collected
}

func anyLot(*lot) bool { return true }
