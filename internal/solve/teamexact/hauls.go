package teamexact

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
)

// These limits keep the memory to a few hundred megabytes.
const (
	mostLabels = 2 << 20
	mostHauls  = 2 << 20
)

// label is one way to have taken a haul: where the robot is, and what it has used.
type label struct {
	energy, distance, time float64
	aboard                 int32
	place                  int32
	// sibling is the next label of the same haul, and before the one in the previous layer; -1 for none.
	sibling, before int32
}

// layer holds the hauls of one size, each with the labels that no other beats.
type layer struct {
	hauls  []haul
	first  []int32
	labels []label
	index  haulIndex
}

func (l *layer) reset() {
	l.hauls, l.first, l.labels = l.hauls[:0], l.first[:0], l.labels[:0]
	l.index.reset()
}

func (l *layer) add(h haul, labels []label) {
	at := l.index.place(h, int32(len(l.hauls)))
	if int(at) == len(l.hauls) {
		l.hauls, l.first = append(l.hauls, h), append(l.first, -1)
	}
	for _, added := range labels {
		added.sibling, l.first[at] = l.first[at], int32(len(l.labels))
		l.labels = append(l.labels, added)
	}
}

// step returns the label after following a way and then taking so many samples.
func (m *mover) step(from *label, w *way, samples int, unloads bool) label {
	next := label{
		energy: from.energy + w.cost*m.Mass + w.loaded*float64(from.aboard)*m.SampleMass + float64(samples)*m.SampleEnergy,
		aboard: from.aboard,
	}
	// What no limit counts stays 0, so that it keeps no label alive.
	if m.Distance < math.MaxFloat64 {
		next.distance = from.distance + w.cost
	}
	if m.Time < math.MaxFloat64 {
		next.time = from.time + w.time + float64(samples)*m.SampleTime
	}
	if w.unloads {
		next.aboard = 0
	}
	if !unloads && m.SampleMass > 0 {
		next.aboard += int32(samples)
	}
	return next
}

// canEnd reports whether one of the ways to the end fits after a label.
func (m *mover) canEnd(from *label, ways []*way) bool {
	load := float64(from.aboard) * m.SampleMass
	for _, w := range ways {
		if fits(m.Robot, from.energy+w.cost*m.Mass+w.loaded*load, from.distance+w.cost, from.time+w.time) {
			return true
		}
	}
	return false
}

// admit adds a label to the front of those at one place, unless it is over a limit, stranded or beaten.
func (m *mover) admit(front []label, next *label) []label {
	beats := func(a, b *label) bool {
		return a.energy <= b.energy && a.aboard <= b.aboard && a.distance <= b.distance && a.time <= b.time
	}
	for i := range front {
		if beats(&front[i], next) {
			return front
		}
	}
	if !problem.Within(float64(next.aboard)*m.SampleMass, m.Payload) || !m.canEnd(next, m.finishes[next.place]) {
		return front
	}
	kept := front[:0]
	for i := range front {
		if !beats(next, &front[i]) {
			kept = append(kept, front[i])
		}
	}
	return append(kept, *next)
}

// firstLayer holds the empty haul, if the robot can set out at all.
func (m *mover) firstLayer(p *problem.Problem) *layer {
	start := label{aboard: int32(m.Aboard), place: int32(m.origin()), before: -1}
	if p.Unloads(m.Start) {
		start.aboard = 0
	}
	first := &layer{}
	first.reset()
	if front := m.admit(nil, &start); len(front) > 0 {
		first.add(0, front)
	}
	return first
}

// mayGo applies strict rules to a move from a place to a spot.
func (m *mover) mayGo(h haul, from int32, to int) bool {
	switch target := &m.spots[to]; {
	case int(from) == to:
		return true
	case int(from) != m.origin() && m.spots[from].once && m.spots[from].site == m.End:
		return false
	default:
		return !target.once || to == m.base || h&target.mask == 0
	}
}

// grow fills next with the hauls that have one more sample than those of now, and no bit outside within.
func (m *mover) grow(now, next *layer, within haul, work *meter) bool {
	next.reset()
	var front []label
	var own []int32
	for i, h := range now.hauls {
		own = own[:0]
		for at := now.first[i]; at >= 0; at = now.labels[at].sibling {
			own = append(own, at)
		}
		for to := range m.spots {
			bit := m.spots[to].next(h) & within
			if bit == 0 {
				continue
			}
			if front = m.extend(front[:0], now.labels, own, h, to); len(front) > 0 {
				next.add(h|bit, front)
				work.spend(20)
			}
		}
		if !work.spend(3*len(own)*len(m.spots)) || len(next.labels) > mostLabels {
			return false
		}
	}
	return true
}

// extend appends the labels that come of going to a spot from each of the given ones, and taking one sample.
func (m *mover) extend(front, labels []label, own []int32, h haul, to int) []label {
	target := &m.spots[to]
	for _, at := range own {
		from := &labels[at]
		if m.strict && !m.mayGo(h, from.place, to) {
			continue
		}
		for _, w := range m.ways[from.place][to] {
			if target.once && int(from.place) == to && w.before != nil {
				continue
			}
			next := m.step(from, w, target.samples, target.unloads)
			next.place, next.before = int32(to), at
			front = m.admit(front, &next)
		}
	}
	// A strict round trip may also sample its base before it sets out, which can pay if it unloads on the way.
	if to == m.base && m.unloading && target.samples > 0 {
		for _, at := range own {
			if from := &labels[at]; int(from.place) == m.origin() {
				next := m.step(from, &way{}, 1, false)
				next.place, next.before = from.place, at
				front = append(front, m.admit(nil, &next)...)
			}
		}
	}
	return front
}

// closes reports whether a route can end with the layer's i-th haul.
func (m *mover) closes(l *layer, i int32) bool {
	for at := l.first[i]; at >= 0; at = l.labels[at].sibling {
		if m.canEnd(&l.labels[at], m.closings[l.labels[at].place]) {
			return true
		}
	}
	return false
}

// cheapestClosing returns the label, and the way after it, that end a route for the least energy; the way is nil if none do.
func (m *mover) cheapestClosing(l *layer) (best int32, closing *way) {
	least := math.Inf(1)
	for at := range l.labels {
		from := &l.labels[at]
		for _, w := range m.closings[from.place] {
			if energy := m.step(from, w, 0, false).energy; energy < least && m.canEnd(from, []*way{w}) {
				best, closing, least = int32(at), w, energy
			}
		}
	}
	return best, closing
}

// fullHauls lists the hauls that the robot can take and to which it cannot add a sample.
// Under strict rules a first sample at a site does not count as an addition, since it takes room from teammates.
func (m *mover) fullHauls(p *problem.Problem, work *meter) (hauls []haul, complete bool) {
	now, next := m.firstLayer(p), &layer{}
	for len(now.hauls) > 0 {
		if !m.grow(now, next, ^haul(0), work) || len(hauls) > mostHauls {
			return nil, false
		}
		for i, h := range now.hauls {
			if m.closes(now, int32(i)) && !m.extensible(h, next) {
				hauls = append(hauls, h)
			}
		}
		work.spend(30 * len(now.hauls))
		now, next = next, now
	}
	return hauls, true
}

func (m *mover) extensible(h haul, next *layer) bool {
	for i := range m.spots {
		at := &m.spots[i]
		if bit := at.next(h); bit != 0 && (!at.once || at.samples == 0 || h&at.mask != 0) {
			if larger, found := next.index.find(h | bit); found && m.closes(next, larger) {
				return true
			}
		}
	}
	return false
}

// route finds again how a haul is taken. Listing keeps only two layers, so this searches inside the haul anew.
// It returns nil when that takes too much.
func (m *mover) route(p *problem.Problem, h haul, work *meter) problem.Route {
	layers, labels := []*layer{m.firstLayer(p)}, 0
	for last := layers[0]; len(last.hauls) > 0 && last.hauls[0] != h; {
		next := &layer{}
		if !m.grow(last, next, h, work) || labels > 2*mostLabels {
			return nil
		}
		last.hauls, last.first, last.index = nil, nil, haulIndex{}
		layers, last, labels = append(layers, next), next, labels+len(next.labels)
	}
	at, closing := m.cheapestClosing(layers[len(layers)-1])
	if closing == nil {
		return nil
	}
	trail := make([]*label, len(layers))
	for i, l := range slices.Backward(layers) {
		trail[i] = &l.labels[at]
		at = trail[i].before
	}
	route := problem.Route{{Site: m.Start}}
	for i, now := range trail[1:] {
		samples := 1
		if int(now.place) != m.origin() {
			samples = m.spots[now.place].samples
			route = m.wayBetween(trail[i], now).appendStops(route)
		}
		route[len(route)-1].Samples += samples
	}
	return closing.appendStops(route)
}

func (m *mover) wayBetween(from, to *label) *way {
	target := &m.spots[to.place]
	var nearest *way
	least := math.Inf(1)
	for _, w := range m.ways[from.place][to.place] {
		next := m.step(from, w, target.samples, target.unloads)
		miss := math.Abs(next.energy-to.energy) + math.Abs(next.distance-to.distance) + math.Abs(next.time-to.time)
		if revisits := target.once && from.place == to.place && w.before != nil; next.aboard == to.aboard && !revisits && miss < least {
			nearest, least = w, miss
		}
	}
	return nearest
}
