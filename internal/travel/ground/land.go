package ground

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/travel"
)

// How far from the free ground a site may lie, as shares of the diagonal of the area, or without one of the sites.
const (
	// boundaryReach takes in a site on a boundary whose coordinates were rounded.
	boundaryReach = 1e-5
	// driftReach lets a robot that has strayed into a keep-out zone plan its way on.
	driftReach = 2e-3
	// gateReach lets a base lie outside the area, as a gate or a jetty does.
	gateReach = 0.25
)

// mostCorners bounds work that grows with its square.
const mostCorners = 30_000

// Layout is what lies on the plane, for every robot alike.
type Layout struct {
	Sites []travel.Place
	// Bases marks the sites where robots start, end or unload.
	Bases         []bool
	Area, KeepOut []geo.Polygon
	// Roads are lines that may be followed outside the Area.
	Roads [][]geo.Point
}

// Land is the sites on the free ground of the robots that keep one clearance.
type Land struct {
	sites []travel.Place
	// places holds the sites relative to origin.
	places []geo.Point
	bases  []bool
	origin geo.Point
	extent float64
	// zones is the free ground, and bare what it would be without a clearance.
	zones, bare *zones
	clearance   float64
	entries     []entry
	// shortest finds the shortest lines, whatever they cost.
	shortest func() *flat
}

// entry is where a site joins the free ground: the site itself, unless that lies just outside.
type entry struct {
	spot
	// closed says why the site cannot be reached, as in "lies in a keep-out zone"; empty when it can.
	closed string
}

// NewLand places sites on the ground, for robots that keep a clearance from zones and from the area's edge.
func NewLand(ctx context.Context, layout Layout, clearance float64) (*Land, error) {
	l := &Land{sites: layout.Sites, bases: layout.Bases, clearance: clearance, entries: make([]entry, len(layout.Sites))}
	l.shortest = sync.OnceValue(func() *flat { return l.newFlat(0, geo.Point{}) })
	bounds := geo.Bounds(nil)
	for _, site := range l.sites {
		bounds = bounds.With(site.Point())
	}
	if l.origin, l.extent = bounds.Centre(), bounds.Diagonal(); len(layout.Area) > 0 {
		l.extent = geo.Extent(layout.Area).Diagonal()
	}
	for _, site := range l.sites {
		l.places = append(l.places, l.local(site))
	}
	if err := l.findFreeGround(ctx, &layout); err != nil {
		return nil, err
	}
	if corners := len(l.zones.corners); corners > mostCorners {
		return nil, fault.New("", "the area, the keep-out zones and the roads have %d corners to go round, and the limit is %d", corners, mostCorners).
			WithHint("simplify the outlines, as with ogr2ogr -simplify, or drop those that lie far from the sites")
	}
	for site := range l.sites {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if l.entries[site] = l.findEntry(site); clearance > 0 && l.entries[site].closed == "" {
			l.entries[site] = l.keepClear(site)
		}
	}
	return l, nil
}

func (l *Land) findFreeGround(ctx context.Context, layout *Layout) (err error) {
	polygons := geo.Weld(l.shifted(slices.Concat(layout.Area, layout.KeepOut)), geo.Seam(l.extent))
	s := shape{area: polygons[:len(layout.Area)], keepOut: polygons[len(layout.Area):]}
	var roads [][]geo.Point
	if len(s.area) > 0 {
		roads = l.shifted([]geo.Polygon{layout.Roads})[0]
	}
	largest := max(l.origin.Length(), geo.Extent(append(slices.Clone(s.keepOut), roads)).With(geo.Point{}).Diagonal())
	s.epsilon = max(1e-9*l.extent, 1e-13*largest)
	s.roads = l.corridors(roads, newOutline(s.area))
	if l.bare, err = s.zones(ctx); err != nil || l.clearance == 0 {
		l.zones = l.bare
		return err
	}
	if s.edgeMargin, err = (shape{area: s.area, epsilon: s.epsilon}).margin(ctx, l.clearance); err != nil {
		return err
	}
	if s.zoneMargin, err = (shape{keepOut: s.keepOut, epsilon: s.epsilon}).margin(ctx, l.clearance); err != nil {
		return err
	}
	if err := l.extendRoads(ctx, &s, roads); err != nil {
		return err
	}
	l.zones, err = s.zones(ctx)
	return err
}

func (l *Land) shifted(polygons []geo.Polygon) []geo.Polygon {
	return geo.Mapped(polygons, func(p geo.Point) geo.Point { return p.Minus(l.origin) })
}

// findEntry joins a site to the ground that is free without a clearance.
func (l *Land) findEntry(site int) entry {
	p := l.places[site]
	inZone, reach := l.bare.keepOut.Contains(p), boundaryReach
	if l.bases[site] && inZone {
		reach = driftReach
	} else if l.bases[site] {
		reach = gateReach
	}
	if at, found := l.bare.enter(p, reach*l.extent, nil); found {
		return entry{spot: at}
	}
	gap := l.bare.walls.Distance(p)
	switch {
	case inZone:
		return entry{closed: "lies in a keep-out zone"}
	case gap <= reach*l.extent || math.IsInf(gap, 1):
		return entry{closed: "is cut off from the area by a keep-out zone"}
	}
	return entry{closed: fmt.Sprintf("lies outside the area, %.4g away", gap)}
}

// keepClear joins a site that has an entry to the ground that keeps the clearance.
func (l *Land) keepClear(site int) entry {
	const rounding, sharpCorner = 1e-3, 4 // both in clearances
	p, gap := l.places[site], l.bare.walls.Distance(l.places[site])
	reach := 0.0
	if l.bases[site] {
		reach = gateReach*l.extent + sharpCorner*l.clearance
	} else if gap >= (1-rounding)*l.clearance {
		reach = 2 * (geo.ArcExcess + rounding) * l.clearance
	}
	inside := l.entries[site]
	if at, found := l.zones.enter(p, reach, func(to geo.Point) bool { return inside.at != p || l.bare.clear(inside.nudged, to) }); found {
		return entry{spot: at}
	}
	if l.bases[site] {
		return entry{closed: fmt.Sprintf("has no ground nearby that is the clearance of %.4g from the area's edge and the zones", l.clearance)}
	}
	return entry{closed: fmt.Sprintf("lies %.3g from the area's edge or a zone, and the clearance is %.4g", gap, l.clearance)}
}

func (l *Land) local(p travel.Place) geo.Point { return p.Point().Minus(l.origin) }

// line returns the places of a leg that bends at the given points.
// Their heights come from heightAt, or if that is nil change evenly between those of the sites.
func (l *Land) line(from, to int, bends []geo.Point, heightAt func(geo.Point) float64) []travel.Place {
	points := slices.Concat([]geo.Point{l.places[from]}, bends, []geo.Point{l.places[to]})
	total, done := geo.Length(points), 0.0
	line := []travel.Place{l.sites[from]}
	for i, p := range bends {
		done += points[i].Distance(p)
		if p.Distance(points[0]) <= l.samePlace() || p.Distance(l.places[to]) <= l.samePlace() || p == points[i] {
			continue
		}
		height := l.sites[from].Z + done/total*(l.sites[to].Z-l.sites[from].Z)
		if heightAt != nil {
			height = heightAt(p)
		}
		line = append(line, travel.Place{X: p.X + l.origin.X, Y: p.Y + l.origin.Y, Z: height})
	}
	return append(line, l.sites[to])
}

// samePlace is how far an entry may be from a site that is on the free ground.
func (l *Land) samePlace() float64 { return 300 * l.zones.epsilon }

// slopeFactor is what alpha makes of a leg between two sites.
func (l *Land) slopeFactor(alpha float64, from, to int) float64 {
	if alpha == 0 {
		return 1
	}
	return max(travel.LeastSlopeFactor, 1+alpha*(l.sites[to].Z-l.sites[from].Z))
}

func (l *Land) obstacles() string {
	if l.clearance > 0 {
		return "the area, the keep-out zones and the clearance"
	}
	return "the area and the keep-out zones"
}

// whyNot explains a leg that is missing between sites with the given entries.
func whyNot(entries []entry, from, to int, names []string, obstacles string) string {
	for _, site := range []int{from, to} {
		if entries[site].closed != "" {
			return names[site] + " " + entries[site].closed
		}
	}
	return obstacles + " leave no way between them"
}
