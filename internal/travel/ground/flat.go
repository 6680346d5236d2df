package ground

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lipp-planner/lipp/internal/base/lazy"
	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/travel"
)

const (
	// mostTabled is the number of distances to corners that are kept: 200 MB.
	mostTabled = 25_000_000
	// mostRemembered is the number of bent legs that are kept when no table fits.
	mostRemembered = 1 << 20
)

// flat joins sites by the shortest lines over free ground. It works out what a leg needs when first asked.
type flat struct {
	*Land
	alpha  float64
	direct bool
	// drift is a uniform flow as a share of the vehicle's speed. The quickest lines in it bend at corners too.
	drift geo.Point
	// clearances holds the distance from each site's entry to the nearest wall.
	clearances             []float64
	siteLinks, cornerLinks []lazy.Slice[link]
	inwardLinks            []lazy.Slice[link] // nil without a flow
	// fromSite or fromCorner holds distances to every corner. Both are nil if neither fits.
	fromSite, fromCorner []lazy.Slice[float64]
	remembered           sync.Map
	remembers            atomic.Int32
}

func (l *Land) newFlat(alpha float64, drift geo.Point) *flat {
	sites, corners := len(l.sites), len(l.zones.corners)
	f := &flat{
		Land: l, alpha: travel.NewOpen(l.sites, alpha).Alpha, drift: drift, clearances: make([]float64, sites),
		siteLinks: make([]lazy.Slice[link], sites), cornerLinks: make([]lazy.Slice[link], corners),
	}
	if drift != (geo.Point{}) {
		f.inwardLinks = make([]lazy.Slice[link], sites)
	}
	switch {
	case min(sites, corners) > mostTabled/max(1, corners):
	case sites <= 2*corners && sites <= mostTabled/corners:
		f.fromSite = make([]lazy.Slice[float64], sites)
	default:
		f.fromCorner = make([]lazy.Slice[float64], corners)
	}
	for site, entry := range l.entries {
		f.clearances[site] = l.zones.walls.Distance(entry.nudged)
	}
	return f
}

// flat returns the network of shortest lines. A leg costs its length × max(0.1, 1 + alpha × rise).
func (l *Land) flat(ctx context.Context, alpha float64, drift geo.Point) (Network, error) {
	const nearlyStalled = 0.999999 // From here on, some headings make no way.
	f, sites, corners := l.newFlat(alpha, drift), len(l.sites), len(l.zones.corners)
	if f.alpha != 0 || drift.Length() > nearlyStalled || slices.ContainsFunc(l.entries, func(e entry) bool { return e.closed != "" }) {
		return f, nil
	}
	// Shortest lines obey the triangle inequality, so all that Direct needs is that the first site reaches the rest.
	if err := parallel.For(ctx, corners, func(c int) { f.linksOfCorner(int32(c)) }); err != nil {
		return nil, err
	}
	distances := f.distances(f.linksOfSite(0))
	var apart atomic.Bool
	err := parallel.For(ctx, sites, func(site int) {
		if !f.reaches(distances, site) {
			apart.Store(true)
		}
	})
	f.direct = !apart.Load()
	return f, err
}

// reaches reports whether the first site, whose distances to the corners are given, is joined to another.
func (f *flat) reaches(distances []float64, site int) bool {
	nudged := f.entries[site].nudged
	if f.zones.clear(f.entries[0].nudged, nudged) {
		return true
	}
	for i := range f.zones.corners {
		if c := &f.zones.corners[i]; !math.IsInf(distances[i], 1) && c.nudged.Distance(nudged) < 2*f.clearances[site] && f.zones.clear(nudged, c.nudged) {
			return true
		}
	}
	return slices.ContainsFunc(f.linksOfSite(site), func(l link) bool { return !math.IsInf(distances[l.corner], 1) })
}

func (f *flat) Sites() int             { return len(f.sites) }
func (*flat) Listed() bool             { return false }
func (*flat) Arcs(int) []travel.Arc    { return nil }
func (f *flat) Direct() bool           { return f.direct }
func (f *flat) Closed(site int) string { return f.entries[site].closed }

func (f *flat) WhyNot(from, to int, names []string) string {
	if _, joined := f.shortest().Leg(from, to); joined {
		return fmt.Sprintf("the flow is %.3g times the robot's speed, so it cannot make that way", f.drift.Length())
	}
	return whyNot(f.entries, from, to, names, f.obstacles())
}

func (f *flat) LeastCostPerLength() float64 {
	return travel.NewOpen(f.sites, f.alpha).LeastCostPerLength() * f.LeastLengthPerDistance()
}

func (f *flat) LeastLengthPerDistance() float64 { return 1 / (1 + f.drift.Length()) }

func (f *flat) Leg(from, to int) (travel.Leg, bool) {
	a, b := &f.entries[from], &f.entries[to]
	if a.closed != "" || b.closed != "" {
		return travel.Leg{}, from == to
	}
	if f.places[from] == f.places[to] {
		return travel.Leg{}, true
	}
	first, second := f.order(from, to)
	a, b = &f.entries[first], &f.entries[second]
	length := f.measure(a.at, b.at)
	if !f.straight(first, second, a.at.Distance(b.at)) {
		length = f.bent(first, second)
	}
	if length += f.measure(f.places[first], a.at) + f.measure(b.at, f.places[second]); math.IsInf(length, 1) {
		return travel.Leg{}, false
	}
	return travel.Leg{Cost: length * f.slopeFactor(f.alpha, from, to), Length: length}, true
}

// order returns the direction in which a leg is worked out. Without a flow it is one for both, so that they agree to the last bit.
func (f *flat) order(from, to int) (first, second int) {
	if f.inwardLinks != nil {
		return from, to
	}
	return min(from, to), max(from, to)
}

func (f *flat) straight(from, to int, length float64) bool {
	return length < 0.999*(f.clearances[from]+f.clearances[to]) || f.zones.clear(f.entries[from].nudged, f.entries[to].nudged)
}

func (f *flat) Line(from, to int) []travel.Place {
	if leg, joined := f.Leg(from, to); !joined || leg.Length == 0 {
		return nil
	}
	first, second := f.order(from, to)
	bends := []geo.Point{f.entries[second].nudged}
	if !f.zones.clear(f.entries[first].nudged, f.entries[second].nudged) {
		way, _ := f.wayBack(f.entries[first].spot, f.entries[second].spot)
		for _, at := range way {
			bends = append(bends, f.zones.corners[at].nudged)
		}
	}
	if bends = append(bends, f.entries[first].nudged); from == first {
		slices.Reverse(bends)
	}
	if line := f.line(from, to, bends, nil); len(line) > 2 {
		return line
	}
	return nil
}
