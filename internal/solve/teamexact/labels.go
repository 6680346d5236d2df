package teamexact

import (
	"math"

	"github.com/lipp-planner/lipp/internal/problem"
)

// These limits keep the memory to a few hundred megabytes.
const (
	mostLabels   = 2 << 20
	mostPatterns = 2 << 20
)

// label is one way to have taken a pattern: where the robot is, and what it has used.
type label struct {
	energy, distance, time float64
	aboard                 int32
	place                  int16
	// way says which of the ways from the place before leads here.
	way uint16
	// sibling is the next label of the same pattern, and before the one in the previous layer; -1 for none.
	sibling, before int32
}

// layer holds the patterns of one size, each with the labels that no other beats.
type layer struct {
	patterns []pattern
	first    []int32
	labels   []label
	index    patternIndex
}

func (l *layer) reset() {
	l.patterns, l.first, l.labels = l.patterns[:0], l.first[:0], l.labels[:0]
	l.index.reset()
}

func (l *layer) add(h pattern, labels []label) {
	at := l.index.place(h, int32(len(l.patterns)))
	if int(at) == len(l.patterns) {
		l.patterns, l.first = append(l.patterns, h), append(l.first, -1)
	}
	for _, added := range labels {
		added.sibling, l.first[at] = l.first[at], int32(len(l.labels))
		l.labels = append(l.labels, added)
	}
}

// step returns the label after following a way and then taking so many samples.
func (r *router) step(from *label, w *way, samples int, unloads bool) label {
	next := label{
		energy: from.energy + w.energy(r.Robot, float64(from.aboard)*r.SampleMass) + float64(samples)*r.EnergyPerSample(),
		aboard: from.aboard,
	}
	// What no limit counts stays 0, so that it keeps no label alive.
	if r.Distance < math.MaxFloat64 {
		next.distance = from.distance + w.cost
	}
	if r.Time < math.MaxFloat64 {
		next.time = from.time + w.time + float64(samples)*r.SampleTime
	}
	if w.unloads {
		next.aboard = 0
	}
	if !unloads && r.SampleMass > 0 {
		next.aboard += int32(samples)
	}
	return next
}

// canEnd reports whether one of the ways to the end fits after a label.
func (r *router) canEnd(from *label, ways []*way) bool {
	load := float64(from.aboard) * r.SampleMass
	for _, w := range ways {
		if r.fits(from.energy+w.energy(r.Robot, load), from.distance+w.cost, from.time+w.time) {
			return true
		}
	}
	return false
}

// admit adds a label to the front of those at one place, unless it is over a limit, stranded or beaten.
func (r *router) admit(front []label, next *label) []label {
	beats := func(a, b *label) bool {
		return a.energy <= b.energy && a.aboard <= b.aboard && a.distance <= b.distance && a.time <= b.time
	}
	for i := range front {
		if beats(&front[i], next) {
			return front
		}
	}
	if !problem.Within(float64(next.aboard)*r.SampleMass, r.Payload) || !r.canEnd(next, r.finishes[next.place]) {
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

// firstLayer holds the empty pattern, if the robot can set out at all.
func (r *router) firstLayer() *layer {
	start := label{aboard: int32(r.Aboard), place: int16(r.origin()), before: -1}
	if r.problem.Unloads(r.Start) {
		start.aboard = 0
	}
	first := &layer{}
	first.reset()
	if front := r.admit(nil, &start); len(front) > 0 {
		first.add(0, front)
	}
	return first
}

// mayGo applies strict rules to a move from a place to a spot.
func (r *router) mayGo(h pattern, from int16, to int) bool {
	switch target := &r.spots[to]; {
	case int(from) == to:
		return true
	case int(from) != r.origin() && r.spots[from].once && r.spots[from].site == r.End:
		return false
	default:
		return !target.once || to == r.base || h&target.mask == 0
	}
}

// surveyAllows reports whether one more sample at a spot keeps the pattern itself within the survey's limits.
func (r *router) surveyAllows(h pattern, at *spot) bool {
	return at.samples == 0 || h&at.tooClose == 0 && ones(h&r.sampleBits) < r.sampleLimit
}

// grow fills next with the patterns that have one more sample than those of now, and no bit outside within.
func (r *router) grow(now, next *layer, within pattern) bool {
	next.reset()
	var front []label
	var own []int32
	for i, h := range now.patterns {
		own = own[:0]
		for at := now.first[i]; at >= 0; at = now.labels[at].sibling {
			own = append(own, at)
		}
		for to := range r.spots {
			bit := r.spots[to].next(h) & within
			if bit == 0 || !r.surveyAllows(h, &r.spots[to]) {
				continue
			}
			if front = r.extend(front[:0], now.labels, own, h, to); len(front) > 0 {
				next.add(h|bit, front)
				r.work.spend(20)
			}
		}
		if !r.work.spend(3*len(own)*len(r.spots)) || len(next.labels) > mostLabels {
			return false
		}
	}
	return true
}

// extend appends the labels that come of going to a spot from each of the given ones, and taking one sample.
func (r *router) extend(front, labels []label, own []int32, h pattern, to int) []label {
	target := &r.spots[to]
	for _, at := range own {
		from := &labels[at]
		if r.problem.Strict && !r.mayGo(h, from.place, to) {
			continue
		}
		for i, w := range r.ways[from.place][to] {
			if target.once && int(from.place) == to && w.before != nil {
				continue
			}
			next := r.step(from, w, target.samples, target.unloads)
			next.place, next.way, next.before = int16(to), uint16(i), at
			front = r.admit(front, &next)
		}
	}
	// A strict round trip may also sample its base before it sets out, which can pay if it unloads on the way.
	if to == r.base && r.problem.Unload != nil && target.samples > 0 {
		for _, at := range own {
			if from := &labels[at]; int(from.place) == r.origin() {
				next := r.step(from, &way{}, 1, false)
				next.place, next.before = from.place, at
				front = append(front, r.admit(nil, &next)...)
			}
		}
	}
	return front
}

// closes reports whether a route can end with the layer's i-th pattern.
func (r *router) closes(l *layer, i int32) bool {
	for at := l.first[i]; at >= 0; at = l.labels[at].sibling {
		if r.canEnd(&l.labels[at], r.closings[l.labels[at].place]) {
			return true
		}
	}
	return false
}

// fullPatterns lists the patterns that the robot can take and to which it cannot add a sample.
// Under strict rules a first sample at a site does not count as an addition, since it takes room from teammates.
func (r *router) fullPatterns() (patterns []pattern, complete bool) {
	now, next := r.firstLayer(), &layer{}
	for len(now.patterns) > 0 {
		if !r.grow(now, next, ^pattern(0)) || len(patterns) > mostPatterns {
			return nil, false
		}
		for i, h := range now.patterns {
			if r.closes(now, int32(i)) && !r.extensible(h, next) {
				patterns = append(patterns, h)
			}
		}
		r.work.spend(30 * len(now.patterns))
		now, next = next, now
	}
	return patterns, true
}

func (r *router) extensible(h pattern, next *layer) bool {
	for i := range r.spots {
		at := &r.spots[i]
		if bit := at.next(h); bit != 0 && (!at.once || at.samples == 0 || h&at.mask != 0) {
			if larger, found := next.index.find(h | bit); found && r.closes(next, larger) {
				return true
			}
		}
	}
	return false
}
