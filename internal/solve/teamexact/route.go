package teamexact

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
)

// route finds again how a pattern is taken. Listing keeps only two layers, so this searches inside the pattern anew.
// It returns nil when that takes too much.
func (r *router) route(h pattern) problem.Route {
	layers, labels := []*layer{r.firstLayer()}, 0
	for last := layers[0]; len(last.patterns) > 0 && last.patterns[0] != h; {
		next := &layer{}
		if !r.grow(last, next, h) || labels > 2*mostLabels {
			return nil
		}
		last.patterns, last.first, last.index = nil, nil, patternIndex{}
		layers, last, labels = append(layers, next), next, labels+len(next.labels)
	}
	at, closing := r.cheapestClosing(layers[len(layers)-1])
	if closing == nil {
		return nil
	}
	trail := make([]*label, len(layers))
	for i, l := range slices.Backward(layers) {
		trail[i] = &l.labels[at]
		at = trail[i].before
	}
	route := problem.Route{{Site: r.Start}}
	for i, now := range trail[1:] {
		samples := 1
		if int(now.place) != r.origin() {
			samples = r.spots[now.place].samples
			route = r.ways[trail[i].place][now.place][now.way].appendStops(route)
		}
		route[len(route)-1].Samples += samples
	}
	return closing.appendStops(route)
}

// cheapestClosing returns the label, and the way after it, that end a route for the least energy; the way is nil if none do.
func (r *router) cheapestClosing(l *layer) (best int32, closing *way) {
	least := math.Inf(1)
	for at := range l.labels {
		from := &l.labels[at]
		for _, w := range r.closings[from.place] {
			if energy := r.step(from, w, 0, false).energy; energy < least && r.canEnd(from, []*way{w}) {
				best, closing, least = int32(at), w, energy
			}
		}
	}
	return best, closing
}
