package ground

import (
	"context"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/geo"
)

// portal is a free point between a tile that a wall touches and an open tile beside it. Each free stretch of
// a side has one. With the walls' corners they lead through every way, however narrow, that the lattice misses.
type portal struct {
	at       geo.Point
	from, to tile
}

// findPortals returns the portals of all the tiles that walls touch.
func (l *lattice) findPortals(ctx context.Context) ([]portal, error) {
	found := make([][]portal, len(l.walled))
	err := parallel.For(ctx, len(l.walled), func(i int) {
		from := l.walled[i]
		for _, step := range steps {
			to := from.plus(step)
			if other, walled := l.walledIndex[to]; walled && other < i || !walled && l.pieceOf(to) == 0 {
				continue
			}
			for _, at := range l.passages(from, step) {
				if l.zones.free(at) && l.zones.walls.Distance(at) > l.zones.epsilon/4 {
					found[i] = append(found[i], portal{at, from, to})
				}
			}
		}
	})
	return slices.Concat(found...), err
}

// passages returns a point for each stretch between walls of the side or corner by which a step leaves a tile.
func (l *lattice) passages(t, step tile) (points []geo.Point) {
	rim := geo.Point{X: float64(t.X) + float64(1+step.X)/2, Y: float64(t.Y) + float64(1+step.Y)/2}
	if step.X != 0 && step.Y != 0 {
		if l.isOpen(tile{t.X + step.X, t.Y}) || l.isOpen(tile{t.X, t.Y + step.Y}) {
			return nil
		}
		return []geo.Point{l.fromTiles(rim)}
	}
	half := geo.Point{X: float64(step.Y) / 2, Y: float64(step.X) / 2}
	for _, piece := range split(geo.Segment{A: l.fromTiles(rim.Minus(half)), B: l.fromTiles(rim.Plus(half))}, l.zones.walls, l.zones.epsilon) {
		points = append(points, piece.At(0.5))
	}
	return points
}

// tileNodes is the nodes of a roadmap that lie in or on one tile that a wall touches.
type tileNodes struct{ portals, corners, sites []int32 }

// addPortals makes a node of each portal. It returns the nodes of each tile that a wall touches.
func (r *roadmap) addPortals(portals []portal, entries []entry) []tileNodes {
	tiles := make([]tileNodes, len(r.walled))
	for node := r.firstCorner; node < r.firstPortal; node++ {
		if i, walled := r.walledIndex[r.tileAt(r.points[node])]; walled && node < r.firstSite {
			tiles[i].corners = append(tiles[i].corners, node)
		} else if walled && entries[node-r.firstSite].closed == "" {
			tiles[i].sites = append(tiles[i].sites, node)
		}
	}
	for _, p := range portals {
		for _, t := range [2]tile{p.from, p.to} {
			if i, walled := r.walledIndex[t]; walled {
				tiles[i].portals = append(tiles[i].portals, int32(len(r.points)))
			}
		}
		r.points = append(r.points, p.at)
	}
	return tiles
}

// joinTile joins the nodes of a tile that see each other, and its portals to the usable tiles beside it.
func (p *arcBatch) joinTile(nodes tileNodes, portals []portal) {
	for i, node := range nodes.portals {
		for _, other := range slices.Concat(nodes.portals[:i], nodes.corners) {
			p.join(node, other)
		}
		if beside := portals[node-p.firstPortal].to; p.nodeOf(beside) >= 0 {
			p.joinBy(node, p.nodeOf(beside), p.wayToNode(beside))
		}
	}
	for _, site := range nodes.sites {
		found := len(p.pairs)
		for _, node := range nodes.portals {
			p.join(site, node)
		}
		if len(p.pairs) == found { // It may be in a pocket that has no portal.
			for _, other := range nodes.sites {
				p.join(site, other)
			}
		}
	}
}
