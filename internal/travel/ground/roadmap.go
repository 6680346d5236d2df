package ground

import (
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/geo"
)

// roadmap is a graph of straight segments that the robot may drive, each costed on the full map.
// Its nodes are the lattice's, then the corners of the zones, the sites' entries, portals, guides and bends.
type roadmap struct {
	*lattice
	points                              []geo.Point
	firstCorner, firstSite, firstPortal int32
	// cornersBeyond says that a corner lies outside the lattice of level ground.
	cornersBeyond bool
	// The arcs from node v are arcs[firstArc[v]:firstArc[v+1]].
	firstArc []int32
	arcs     []arc
}

// arc leads to a node. Its weight is its cost less half that of its rise. That changes no cheapest way,
// and is nearly the same in both directions, so that the sites nearest to a site are not all downhill.
type arc struct {
	to     int32
	weight float32
}

// arcBatch collects the arcs that one job finds. A negative node -1-i stands for bends[i].
type arcBatch struct {
	*roadmap
	pairs []arcPair
	bends []geo.Point
}

type arcPair struct {
	a, b        int32
	there, back float32
}

// blockOffsets are half of the 16 directions in which a node is joined.
var blockOffsets = [...]tile{{1, 0}, {0, 1}, {1, 1}, {-1, 1}, {2, 1}, {1, 2}, {-1, 2}, {-2, 1}}

func newRoadmap(ctx context.Context, c costMap, entries []entry, mostBlocks float64) (*roadmap, error) {
	l, err := newLattice(ctx, c, mostBlocks)
	if err != nil {
		return nil, err
	}
	r := &roadmap{lattice: l, points: slices.Clone(l.nodes), firstCorner: int32(len(l.nodes))}
	for _, corner := range c.zones.corners {
		r.points = append(r.points, corner.nudged)
		r.cornersBeyond = r.cornersBeyond || c.level && !c.grid.Covers(corner.nudged)
	}
	r.firstSite = int32(len(r.points))
	for _, entry := range entries {
		r.points = append(r.points, entry.nudged)
	}
	r.firstPortal = int32(len(r.points))
	portals, err := l.findPortals(ctx)
	if err != nil {
		return nil, err
	}
	var jobs []func(*arcBatch)
	for row := range l.blocksHigh {
		jobs = append(jobs, func(p *arcBatch) { p.joinBlocks(row) })
	}
	for corner := range c.zones.corners {
		jobs = append(jobs, func(p *arcBatch) { p.joinCorner(corner) })
	}
	for site, e := range entries {
		if e.closed == "" {
			jobs = append(jobs, func(p *arcBatch) { p.joinSite(site, e.spot) })
		}
	}
	for tiles := range slices.Chunk(r.addPortals(portals, entries), 64) {
		jobs = append(jobs, func(p *arcBatch) {
			for _, nodes := range tiles {
				p.joinTile(nodes, portals)
			}
		})
	}
	if resistance, resisted := c.medium.(*resistanceMap); resisted {
		for _, guide := range resistance.guides(c.grid.Bounds(), l.spacing(), 1e-3*l.spacing()) {
			first := int32(len(r.points))
			r.points = append(r.points, guide...)
			jobs = append(jobs, func(p *arcBatch) { p.joinGuide(first, first+int32(len(guide))) })
		}
	}
	batches := slices.Repeat([]arcBatch{{roadmap: r}}, len(jobs))
	if err := parallel.For(ctx, len(jobs), func(job int) { jobs[job](&batches[job]) }); err != nil {
		return nil, err
	}
	r.gather(batches)
	return r, nil
}

func (p *arcBatch) point(node int32) geo.Point {
	if node < 0 {
		return p.bends[-1-node]
	}
	return p.points[node]
}

// join adds the straight arc between two nodes, if there is one.
func (p *arcBatch) join(a, b int32) bool {
	from, to := p.point(a), p.point(b)
	s, allowed := p.drive(from, to)
	if allowed {
		half := (p.height(to) - p.height(from)) * p.climb * p.leastFactor / 2
		p.pairs = append(p.pairs, arcPair{a, b, float32(max(0, s.there-half)), float32(max(0, s.back+half))})
	}
	return allowed
}

// joinBy adds arcs between two nodes along a way that is known to be open, with as few of its points as it can.
func (p *arcBatch) joinBy(a, b int32, way []geo.Point) {
	for len(way) > 0 && !p.join(a, b) {
		next := len(way) - 1
		p.bends = append(p.bends, way[next])
		bend := int32(-len(p.bends))
		for next > 0 && !p.join(a, bend) {
			next--
			p.bends[-1-bend] = way[next]
		}
		if next == 0 {
			p.join(a, bend)
		}
		if a, way = bend, way[next+1:]; len(way) == 0 {
			p.join(a, b)
		}
	}
}

func (p *arcBatch) joinBlocks(row int) {
	for column := range p.blocksWide {
		begin, end := p.nodesOf(column, row)
		found := len(p.pairs)
		for a := begin; a < end; a++ {
			for _, offset := range blockOffsets {
				for b, last := p.nodesOf(column+offset.X, row+offset.Y); b < last; b++ {
					p.join(a, b)
				}
			}
		}
		if begin < end {
			p.joinTouching(column, row, p.pairs[found:len(p.pairs):len(p.pairs)])
		}
	}
}

// joinTouching joins, with bends, the pieces that touch across a block's far sides and are not among joined.
func (p *arcBatch) joinTouching(column, row int, joined []arcPair) {
	x, y, last := column*p.block, row*p.block, p.block-1
	for i := range p.block {
		east, north := tile{x + last, y + i}, tile{x + i, y + last}
		for _, tiles := range [...][2]tile{
			{east, {east.X + 1, east.Y}}, {east, {east.X + 1, east.Y + 1}}, {east, {east.X + 1, max(y, east.Y-1)}},
			{north, {north.X, north.Y + 1}}, {north, {north.X + 1, north.Y + 1}}, {north, {north.X - 1, north.Y + 1}},
		} {
			a, b := p.nodeOf(tiles[0]), p.nodeOf(tiles[1])
			if a < 0 || b < 0 || slices.ContainsFunc(joined, func(r arcPair) bool { return r.a == a && r.b == b }) {
				continue
			}
			way := p.wayToNode(tiles[0])
			slices.Reverse(way)
			p.joinBy(a, b, append(way, p.wayToNode(tiles[1])...))
			joined = append(joined, arcPair{a: a, b: b})
		}
	}
}

// joinNearby joins a node to those of the blocks around it. It reports whether its own tile is usable, and so surely joined.
func (p *arcBatch) joinNearby(node int32) bool {
	const reach = 2
	t := p.tileAt(p.points[node])
	home := p.nodeOf(t)
	if home >= 0 {
		p.joinBy(node, home, p.wayToNode(t))
	}
	for row := t.Y/p.block - reach; row <= t.Y/p.block+reach; row++ {
		for column := t.X/p.block - reach; column <= t.X/p.block+reach; column++ {
			for other, end := p.nodesOf(column, row); other < end; other++ {
				if other != home {
					p.join(node, other)
				}
			}
		}
	}
	return home >= 0
}

// joinCorner adds the shortest lines round the zones, which also lead through gaps narrower than a tile.
func (p *arcBatch) joinCorner(corner int) {
	node := p.firstCorner + int32(corner)
	if !p.covers(p.points[node]) {
		return
	}
	p.joinNearby(node)
	for _, l := range p.zones.linksOfCorner(corner, geo.Point{}) {
		if int(l.corner) > corner {
			p.join(node, p.firstCorner+l.corner)
		}
	}
}

func (p *arcBatch) joinSite(site int, here spot) {
	node := p.firstSite + int32(site)
	if p.joinNearby(node) && p.zones.walls.Distance(here.nudged) > 2*p.spacing() && !p.cornersBeyond {
		return
	}
	for _, l := range p.zones.linksOfSpot(here, geo.Point{}) {
		p.join(node, p.firstCorner+l.corner)
	}
}

// joinGuide joins the free nodes from first up to end in a line, and to the lattice about once for each block.
func (p *arcBatch) joinGuide(first, end int32) {
	sinceJoined := math.Inf(1)
	for node := first; node < end; node++ {
		if !p.zones.free(p.points[node]) {
			continue
		}
		if node > first {
			p.join(node, node-1)
			sinceJoined += p.points[node].Distance(p.points[node-1])
		}
		if sinceJoined >= p.spacing()/2 {
			p.joinNearby(node)
			sinceJoined = 0
		}
	}
}

// gather numbers the bends and files the arcs under their nodes.
func (r *roadmap) gather(batches []arcBatch) {
	r.firstArc = make([]int32, len(r.points)+1)
	for _, p := range batches {
		first := int32(len(r.points))
		r.points, r.firstArc = append(r.points, p.bends...), append(r.firstArc, make([]int32, len(p.bends))...)
		for i := range p.pairs {
			for _, node := range [2]*int32{&p.pairs[i].a, &p.pairs[i].b} {
				if *node < 0 {
					*node = first - 1 - *node
				}
				r.firstArc[*node]++
			}
		}
	}
	for node := range r.points {
		r.firstArc[node+1] += r.firstArc[node]
	}
	// Each count now marks the end of its node's arcs, and falls to their start as they are filed.
	r.arcs = make([]arc, r.firstArc[len(r.points)])
	for _, p := range batches {
		for _, pair := range p.pairs {
			r.firstArc[pair.a]--
			r.arcs[r.firstArc[pair.a]] = arc{pair.b, pair.there}
			r.firstArc[pair.b]--
			r.arcs[r.firstArc[pair.b]] = arc{pair.a, pair.back}
		}
	}
}

func (r *roadmap) arcsOf(node int32) []arc { return r.arcs[r.firstArc[node]:r.firstArc[node+1]] }
