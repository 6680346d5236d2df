package ground

import (
	"fmt"
	"math"
	"strings"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/travel"
)

// terrain joins sites by cheap lines over ground whose cost changes from place to place.
type terrain struct {
	*paths
	land    *Land
	entries []entry
	alpha   float64
	// waysIn holds the span from each site to its entry.
	waysIn []span
	// chains holds the way from each site to each terminal. When it is nil, legs lists them.
	chains []*travel.Fan
	legs   *travel.Graph
	// straight holds, by from × sites + to, the straight line where that beats the chain, and else nothing.
	straight []span
}

// siteToSite returns the leg whose line between the sites' entries has the given span, unless a flow forbids it.
func (t *terrain) siteToSite(from, to int, between span) (travel.Leg, bool) {
	if t.land.places[from] == t.land.places[to] {
		return travel.Leg{}, true
	}
	total := t.waysIn[from].plus(between).plus(t.waysIn[to].reversed())
	if math.IsInf(total.there, 1) {
		return travel.Leg{}, false
	}
	return t.leg(from, to, total), true
}

// leg returns the leg whose line from site to site has the given span.
func (t *terrain) leg(from, to int, s span) travel.Leg {
	if t.flows() {
		s.length = s.there
	}
	return travel.Leg{Cost: s.there * t.land.slopeFactor(t.alpha, from, to), Length: s.length}
}

func (t *terrain) flows() bool {
	_, flows := t.medium.(*flowField)
	return flows
}

func (t *terrain) Coarse() bool           { return t.effort == coarseEffort }
func (t *terrain) Sites() int             { return len(t.entries) }
func (t *terrain) Listed() bool           { return t.legs != nil }
func (t *terrain) Closed(site int) string { return t.entries[site].closed }

// Direct is false: a way through other sites can be shorter than the cheapest line, if dearer.
func (*terrain) Direct() bool { return false }

// rounding keeps a bound below sums that would equal it.
const rounding = 1 - 1e-6

func (t *terrain) LeastCostPerLength() float64 {
	if t.level {
		return travel.NewOpen(t.land.sites, t.alpha).LeastCostPerLength() * t.leastFactor * rounding
	}
	return travel.LeastSlopeFactor * t.leastFactor * rounding
}

func (t *terrain) LeastLengthPerDistance() float64 {
	if t.flows() {
		return t.leastFactor * rounding
	}
	return rounding
}

func (t *terrain) Arcs(from int) []travel.Arc {
	if t.legs == nil {
		return nil
	}
	return t.legs.Arcs(from)
}

func (t *terrain) Leg(from, to int) (travel.Leg, bool) {
	if from == to {
		return travel.Leg{}, true
	}
	if t.legs != nil {
		return t.legs.Leg(from, to)
	}
	if straight := t.straight[from*len(t.entries)+to]; straight.length > 0 {
		return t.siteToSite(from, to, straight)
	}
	chain := t.chains[from].Ways[to]
	if math.IsInf(chain.Cost, 1) {
		return travel.Leg{}, false
	}
	return t.siteToSite(from, to, span{there: chain.Cost, length: chain.Length})
}

// bends returns the line of a leg that exists, from entry to entry.
func (t *terrain) bends(from, to int) []geo.Point {
	switch {
	case t.legs != nil:
		return t.find(int32(from), int32(to)).points
	case t.straight[from*len(t.entries)+to].length > 0:
		return []geo.Point{t.entries[from].nudged, t.entries[to].nudged}
	}
	return t.follow(from, t.chains[from].Way(to))
}

func (t *terrain) Line(from, to int) []travel.Place {
	leg, joined := t.Leg(from, to)
	if !joined || leg.Length == 0 {
		return nil
	}
	if t.level {
		return t.land.line(from, to, t.bends(from, to), nil)
	}
	const heightTolerance = 2e-3 // of the leg's length
	points := t.profile(t.bends(from, to), heightTolerance*leg.Length)
	return t.land.line(from, to, points, t.height)
}

func (t *terrain) WhyNot(from, to int, names []string) string {
	if !t.joined(from, to) && t.level {
		return whyNot(t.entries, from, to, names, t.land.obstacles())
	} else if !t.joined(from, to) {
		return whyNot(t.entries, from, to, names, "steep ground, missing heights or the zones")
	}
	chains := chainsFrom(t.graph(), from)
	if math.IsInf(chains.Ways[to].Cost, 1) || t.legs == nil {
		return "no line was found that the robot can make against the flow"
	}
	var way []string
	for _, site := range chains.Way(to) {
		if site != to {
			way = append(way, names[site])
		}
	}
	return fmt.Sprintf("with over %d sites on such ground only neighbours are joined, so add stops at %s", mostComplete, strings.Join(way, ", "))
}
