package ground

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lipp-planner/lipp/internal/parallel"
	"github.com/lipp-planner/lipp/internal/travel"
)

const (
	// mostTabled is the number of corners up to which the distances between them are kept: 72 MB.
	mostTabled = 3000
	// mostRemembered is the number of bent legs that are kept when there are more corners than that.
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
	// table holds the distances from each corner to all the others; nil when there are too many.
	table      []lazy[float64]
	remembered sync.Map
	remembers  atomic.Int32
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
	if corners <= mostTabled {
		f.table = make([]lazy[float64], corners)
	}
	for site, door := range l.doors {
		f.stubs[site], f.clearances[site] = l.place(site).distance(door.at), l.zones.walls.clearance(door.sight)
	}
	if f.alpha != 0 || slices.ContainsFunc(l.doors, func(d door) bool { return d.closed != "" }) {
		return f, nil
	}
	// Shortest lines obey the triangle inequality, so all that Direct needs is that the first site reaches the rest.
	if err := parallel.For(ctx, corners, func(c int) { f.linksOfCorner(int32(c)) }); err != nil {
		return nil, err
	}
	distances, _, _ := f.search(f.linksOfSite(0), -1)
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
		if c := &f.zones.corners[i]; !math.IsInf(distances[i], 1) && c.sight.distance(sight) < 2*f.clearances[site] && f.zones.clear(sight, c.sight) {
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
	length := a.at.distance(b.at)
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

// bent returns the length of the shortest line between two doors that do not see each other, or +Inf.
func (f *flat) bent(from, to int) float64 {
	if f.table == nil {
		return f.searched(from, to)
	}
	shortest, lasts := math.Inf(1), f.linksOfSite(to)
	for _, first := range f.linksOfSite(from) {
		if first.length+f.zones.corners[first.corner].at.distance(f.doors[to].at) >= shortest {
			continue
		}
		distances := f.table[first.corner].get(func() []float64 {
			distances, _, _ := f.search([]link{{corner: first.corner}}, -1)
			return distances
		})
		for _, last := range lasts {
			if length := first.length + distances[last.corner] + last.length; length < shortest {
				shortest = length
			}
		}
	}
	return shortest
}

func (f *flat) searched(from, to int) float64 {
	key := [2]int32{int32(from), int32(to)}
	if known, found := f.remembered.Load(key); found {
		length, _ := known.(float64)
		return length
	}
	length := math.Inf(1)
	if distances, _, last := f.search(f.linksOfSite(from), to); last >= 0 {
		length = distances[last] + f.zones.corners[last].at.distance(f.doors[to].at)
	}
	if f.remembers.Load() < mostRemembered {
		f.remembers.Add(1)
		f.remembered.Store(key, length)
	}
	return length
}

func (f *flat) linksOfSite(site int) []link {
	return f.siteLinks[site].get(func() []link { return f.zones.linksOfSpot(f.doors[site].spot) })
}

func (f *flat) linksOfCorner(corner int32) []link {
	return f.cornerLinks[corner].get(func() []link { return f.zones.linksOfCorner(int(corner)) })
}

// search returns the distance to each corner by way of firsts, and the corner before it or -1. Given a goal site
// rather than -1, it is A*: it stops at the last corner on the way there and returns it, or -1 for no way.
func (f *flat) search(firsts []link, goal int) (distances []float64, previous []int32, last int32) {
	corners := f.zones.corners
	distances, previous = slices.Repeat([]float64{math.Inf(1)}, len(corners)), make([]int32, len(corners))
	settled := make([]bool, len(corners))
	var open heap
	extend := func(from int32, done float64, links []link) {
		for _, l := range links {
			if distance := done + l.length; distance < distances[l.corner] && !settled[l.corner] {
				distances[l.corner], previous[l.corner] = distance, from
				if goal >= 0 {
					distance += corners[l.corner].at.distance(f.doors[goal].at)
				}
				open.push(distance, l.corner)
			}
		}
	}
	for extend(-1, 0, firsts); len(open) > 0; {
		at := open.pop().node
		if settled[at] {
			continue
		}
		if goal >= 0 && f.zones.grazes(f.doors[goal].at, &corners[at]) && f.zones.clear(f.doors[goal].sight, corners[at].sight) {
			return distances, previous, at
		}
		settled[at] = true
		extend(at, distances[at], f.linksOfCorner(at))
	}
	return distances, previous, -1
}

func (f *flat) Line(from, to int) []travel.Place {
	if leg, joined := f.Leg(from, to); !joined || leg.Length == 0 {
		return nil
	}
	first, second := min(from, to), max(from, to)
	bends := []point{f.doors[second].sight}
	if !f.zones.clear(f.doors[first].sight, f.doors[second].sight) {
		_, previous, at := f.search(f.linksOfSite(first), second)
		for ; at >= 0; at = previous[at] {
			bends = append(bends, f.zones.corners[at].sight)
		}
	}
	if bends = append(bends, f.doors[first].sight); from == first {
		slices.Reverse(bends)
	}
	start, rise := f.sites[from].Z, f.sites[to].Z-f.sites[from].Z
	if line := f.line(from, to, bends, func(_ point, share float64) float64 { return start + share*rise }); len(line) > 2 {
		return line
	}
	return nil
}
