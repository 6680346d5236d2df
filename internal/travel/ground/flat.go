package ground

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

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
	// stubs holds each site's distance to its door, and clearances the door's to the nearest wall.
	stubs, clearances      []float64
	siteLinks, cornerLinks []lazy[link]
	// fromSite or fromCorner holds distances to every corner. Both are nil if neither fits.
	fromSite, fromCorner []lazy[float64]
	remembered           sync.Map
	remembers            atomic.Int32
}

// lazy is a slice that is made on first use. Goroutines that race make the same one.
type lazy[T any] struct{ made atomic.Pointer[[]T] }

func (l *lazy[T]) get(build func() []T) []T {
	if made := l.made.Load(); made != nil {
		return *made
	}
	made := build()
	l.made.Store(&made)
	return made
}

// Flat returns the network of shortest lines. A leg costs its length × max(0.1, 1 + alpha × rise).
func (l *Land) Flat(ctx context.Context, alpha float64) (Network, error) {
	sites, corners := len(l.sites), len(l.zones.corners)
	f := &flat{
		Land: l, alpha: travel.NewOpen(l.sites, alpha).Alpha,
		stubs: make([]float64, sites), clearances: make([]float64, sites),
		siteLinks: make([]lazy[link], sites), cornerLinks: make([]lazy[link], corners),
	}
	switch {
	case min(sites, corners) > mostTabled/max(1, corners):
	case sites <= 2*corners && sites <= mostTabled/corners:
		f.fromSite = make([]lazy[float64], sites)
	default:
		f.fromCorner = make([]lazy[float64], corners)
	}
	for site, door := range l.doors {
		f.stubs[site], f.clearances[site] = l.place(site).Distance(door.at), l.zones.walls.Distance(door.sight)
	}
	if f.alpha != 0 || slices.ContainsFunc(l.doors, func(d door) bool { return d.closed != "" }) {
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
	sight := f.doors[site].sight
	if f.zones.clear(f.doors[0].sight, sight) {
		return true
	}
	for i := range f.zones.corners {
		if c := &f.zones.corners[i]; !math.IsInf(distances[i], 1) && c.sight.Distance(sight) < 2*f.clearances[site] && f.zones.clear(sight, c.sight) {
			return true
		}
	}
	return slices.ContainsFunc(f.linksOfSite(site), func(l link) bool { return !math.IsInf(distances[l.corner], 1) })
}

func (f *flat) Sites() int             { return len(f.sites) }
func (*flat) Listed() bool             { return false }
func (*flat) Arcs(int) []travel.Arc    { return nil }
func (f *flat) Direct() bool           { return f.direct }
func (f *flat) Closed(site int) string { return f.doors[site].closed }

func (f *flat) WhyNot(from, to int, names []string) string {
	return whyNot(f.doors, from, to, names, "the area and the keep-out zones")
}

// LeastCostPerLength returns a cost for each unit of distance on the plane that no leg goes below.
func (f *flat) LeastCostPerLength() float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, site := range f.sites {
		low, high = min(low, site.Z), max(high, site.Z)
	}
	return max(travel.LeastSlopeFactor, 1-math.Abs(f.alpha)*(high-low))
}

func (f *flat) Leg(from, to int) (travel.Leg, bool) {
	a, b := &f.doors[from], &f.doors[to]
	if a.closed != "" || b.closed != "" {
		return travel.Leg{}, from == to
	}
	if f.place(from) == f.place(to) {
		return travel.Leg{}, true
	}
	// One order for both directions makes them agree to the last bit.
	first, second := min(from, to), max(from, to)
	length := a.at.Distance(b.at)
	if !f.straight(first, second, length) {
		if length = f.bent(first, second); math.IsInf(length, 1) {
			return travel.Leg{}, false
		}
	}
	length += f.stubs[first] + f.stubs[second]
	rise := f.sites[to].Z - f.sites[from].Z
	return travel.Leg{Cost: length * max(travel.LeastSlopeFactor, 1+f.alpha*rise), Length: length}, true
}

func (f *flat) straight(from, to int, length float64) bool {
	return length < 0.999*(f.clearances[from]+f.clearances[to]) || f.zones.clear(f.doors[from].sight, f.doors[to].sight)
}

func (f *flat) Line(from, to int) []travel.Place {
	if leg, joined := f.Leg(from, to); !joined || leg.Length == 0 {
		return nil
	}
	first, second := min(from, to), max(from, to)
	bends := []geo.Point{f.doors[second].sight}
	if !f.zones.clear(f.doors[first].sight, f.doors[second].sight) {
		way, _ := f.wayBack(first, second)
		for _, at := range way {
			bends = append(bends, f.zones.corners[at].sight)
		}
	}
	if bends = append(bends, f.doors[first].sight); from == first {
		slices.Reverse(bends)
	}
	start, rise := f.sites[from].Z, f.sites[to].Z-f.sites[from].Z
	if line := f.line(from, to, bends, func(_ geo.Point, share float64) float64 { return start + share*rise }); len(line) > 2 {
		return line
	}
	return nil
}
