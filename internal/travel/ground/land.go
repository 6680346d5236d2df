package ground

import (
	"context"
	"fmt"
	"math"
	"slices"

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

// Land is the sites among the area and the keep-out zones, which is the same for every robot.
type Land struct {
	sites  []travel.Place
	bases  []bool
	origin geo.Point
	zones  *zones
	doors  []door
}

// door is where a site joins the free ground: the site itself, unless that lies just outside.
type door struct {
	spot
	// closed says why the site cannot be reached, as in "lies in a keep-out zone"; empty when it can.
	closed string
}

// NewLand places sites on the ground. Bases marks those where robots start, end or unload.
func NewLand(ctx context.Context, sites []travel.Place, bases []bool, area, keepOut []geo.Polygon) (*Land, error) {
	l := &Land{sites: sites, bases: bases, doors: make([]door, len(sites))}
	bounds := geo.Bounds(nil)
	for _, site := range sites {
		bounds = bounds.With(geo.Point{X: site.X, Y: site.Y})
	}
	l.origin = bounds.Centre()
	area, keepOut = l.shifted(area), l.shifted(keepOut)
	extent, largest := bounds.Diagonal(), l.origin.Length()
	if len(area) > 0 {
		extent = geo.Extent(area).Diagonal()
	}
	if len(keepOut) > 0 {
		largest = max(largest, geo.Extent(keepOut).With(geo.Point{}).Diagonal())
	}
	var err error
	if l.zones, err = newZones(ctx, area, keepOut, max(1e-9*extent, 1e-13*largest)); err != nil {
		return nil, err
	}
	if corners := len(l.zones.corners); corners > mostCorners {
		return nil, fault.New("", "the area and the keep-out zones have %d corners to go round, and the limit is %d", corners, mostCorners).
			WithHint("simplify the outlines, as with ogr2ogr -simplify, or drop zones that lie far from the sites")
	}
	for site := range sites {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		l.doors[site] = l.findDoor(site, extent)
	}
	return l, nil
}

func (l *Land) shifted(polygons []geo.Polygon) []geo.Polygon {
	return geo.Mapped(polygons, func(p geo.Point) geo.Point { return p.Minus(l.origin) })
}

func (l *Land) findDoor(site int, extent float64) door {
	p := l.place(site)
	inZone, reach := l.zones.keepOut.Contains(p), boundaryReach
	if l.bases[site] && inZone {
		reach = driftReach
	} else if l.bases[site] {
		reach = gateReach
	}
	if entry, found := l.zones.enter(p, reach*extent); found {
		return door{spot: entry}
	}
	gap := l.zones.walls.Distance(p)
	switch {
	case inZone:
		return door{closed: "lies in a keep-out zone"}
	case gap <= reach*extent || math.IsInf(gap, 1):
		return door{closed: "is cut off from the area by a keep-out zone"}
	}
	return door{closed: fmt.Sprintf("lies outside the area, %.4g away", gap)}
}

func (l *Land) place(site int) geo.Point {
	return geo.Point{X: l.sites[site].X, Y: l.sites[site].Y}.Minus(l.origin)
}

// line returns the places of a leg that bends at the given points. The height of each comes from heightAt.
func (l *Land) line(from, to int, bends []geo.Point, heightAt func(p geo.Point, share float64) float64) []travel.Place {
	points := slices.Concat([]geo.Point{l.place(from)}, bends, []geo.Point{l.place(to)})
	total, done := geo.Length(points), 0.0
	line := []travel.Place{l.sites[from]}
	for i, p := range bends {
		done += points[i].Distance(p)
		// A door is mostly the site itself, or a few hairs from it.
		if apart := 300 * l.zones.hair; p.Distance(points[0]) > apart && p.Distance(l.place(to)) > apart && p != points[i] {
			line = append(line, travel.Place{X: p.X + l.origin.X, Y: p.Y + l.origin.Y, Z: heightAt(p, done/total)})
		}
	}
	return append(line, l.sites[to])
}

// Network is a travel.Network that can say why a leg is missing.
type Network interface {
	travel.Network
	// Closed returns why a site is off the ground that the robot may use, as in "lies in a keep-out zone", or "".
	Closed(site int) string
	// WhyNot says why there is no leg between two sites and what to do, or "" if the ground is not the reason.
	WhyNot(from, to int, names []string) string
}

// whyNot explains a leg that is missing between sites with the given doors.
func whyNot(doors []door, from, to int, names []string, obstacles string) string {
	for _, site := range []int{from, to} {
		if doors[site].closed != "" {
			return names[site] + " " + doors[site].closed
		}
	}
	return obstacles + " leave no way between them"
}
