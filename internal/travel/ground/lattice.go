package ground

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/geo"
)

// leastTiles has patches split until routes can bend inside the cells of a coarse map.
const leastTiles = 10_000

// lattice thins the ground to a few nodes without losing a way through. Tiles are patches, or equal parts of them,
// and are grouped in square blocks. Each piece of a block that hangs together has one node, near the block's middle.
type lattice struct {
	costMap
	// split is the number of tiles along a patch, and block the number along a block.
	split, block int
	// firstColumn and firstRow give the patch of the first tile.
	firstColumn, firstRow  int
	wide, high             int // in tiles
	blocksWide, blocksHigh int
	// piece numbers each tile's piece within its block from 1; 0 where a robot cannot use all of the tile.
	piece []uint16
	// towardsNode is the index in steps that leads from a tile towards its piece's node, or atNode.
	towardsNode []uint8
	// firstNode holds the number of each block's first node, and nodes their places.
	firstNode []int32
	nodes     []geo.Point
	// walled lists the open tiles that a wall touches, and walledIndex gives their places in it.
	walled      []tile
	walledIndex map[tile]int
}

// tile is a column and a row of tiles.
type tile struct{ X, Y int }

func (t tile) plus(step tile) tile { return tile{t.X + step.X, t.Y + step.Y} }

// steps lead to a tile's neighbours. Flipping the low bit of an index reverses its step.
var steps = [...]tile{{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, -1}, {-1, 1}, {1, -1}}

const (
	atNode = uint8(len(steps))
	// unclaimed is the piece of a usable tile that no flood has reached yet.
	unclaimed = math.MaxUint16
)

func newLattice(ctx context.Context, c costMap, mostBlocks float64) (*lattice, error) {
	l := &lattice{costMap: c, walledIndex: map[tile]int{}}
	l.layOut(mostBlocks)
	l.piece, l.towardsNode = make([]uint16, l.wide*l.high), make([]uint8, l.wide*l.high)
	if err := parallel.For(ctx, l.high, l.markUsable); err != nil {
		return nil, err
	}
	for _, wall := range c.zones.walls.Segments {
		l.markWall(wall)
	}
	order := l.fromMiddle()
	nodes := make([][]geo.Point, l.blocksWide*l.blocksHigh)
	err := parallel.For(ctx, l.blocksHigh, func(row int) {
		var queue []tile
		for column := range l.blocksWide {
			found := &nodes[row*l.blocksWide+column]
			for _, offset := range order {
				if t := offset.plus(tile{column * l.block, row * l.block}); l.pieceOf(t) == unclaimed {
					piece := uint16(0)
					if l.zones.free(l.middle(t)) {
						*found = append(*found, l.middle(t))
						piece = uint16(len(*found))
					}
					queue = l.flood(t, piece, queue)
				}
			}
		}
	})
	for _, found := range nodes {
		l.firstNode, l.nodes = append(l.firstNode, int32(len(l.nodes))), append(l.nodes, found...)
	}
	l.firstNode = append(l.firstNode, int32(len(l.nodes)))
	return l, err
}

// layOut covers the map, or as much of it as the area needs.
func (l *lattice) layOut(mostBlocks float64) {
	const probes = 32 // along each side, which a warp bends
	window := l.grid.Bounds()
	if l.zones.hasArea() {
		window = geo.Box{Min: window.Nearest(l.zones.bounds().Min), Max: window.Nearest(l.zones.bounds().Max)}
	}
	cells := geo.Bounds(nil)
	for i, corner := range window.Ring() {
		for probe := range probes {
			cells = cells.With(l.toGrid(corner.Towards(window.Ring()[(i+1)%4], float64(probe)/probes)))
		}
	}
	if l.grid.Warped() {
		cells = cells.Grown(1)
	}
	low, high := l.onMap(cells.Min), l.onMap(cells.Max)
	l.firstColumn, l.firstRow = int(low.X), int(low.Y)
	columns, rows := int(high.X)-l.firstColumn+1, int(high.Y)-l.firstRow+1
	patches := float64(columns * rows)
	l.split = max(1, int(math.Sqrt(leastTiles/patches)))
	l.block = int(math.Ceil(math.Sqrt(patches / mostBlocks)))
	l.wide, l.high = columns*l.split, rows*l.split
	l.blocksWide, l.blocksHigh = (l.wide+l.block-1)/l.block, (l.high+l.block-1)/l.block
}

// spacing returns the usual distance between nodes.
func (l *lattice) spacing() float64 {
	return math.Sqrt(l.grid.StepX*l.grid.StepY) * float64(l.block) / float64(l.split)
}

func (l *lattice) middle(t tile) geo.Point {
	return l.fromTiles(geo.Point{X: float64(t.X) + 0.5, Y: float64(t.Y) + 0.5})
}

// fromTiles is the reverse of toTiles. What is off the map it moves to the rim.
func (l *lattice) fromTiles(p geo.Point) geo.Point {
	split := float64(l.split)
	return l.fromGrid(l.onMap(geo.Point{X: float64(l.firstColumn) + p.X/split, Y: float64(l.firstRow) + p.Y/split}))
}

// isOpen reports whether a tile is on an open patch, and its middle on the map.
func (l *lattice) isOpen(t tile) bool {
	x, y := 2*(l.firstColumn*l.split+t.X)+1, 2*(l.firstRow*l.split+t.Y)+1 // in half tiles
	return l.has(t) && x >= l.split && x <= (2*l.columns-3)*l.split && y >= l.split && y <= (2*l.rows-3)*l.split &&
		l.open[(l.firstRow+t.Y/l.split)*l.columns+l.firstColumn+t.X/l.split]
}

// toTiles returns where p lies, in tiles.
func (l *lattice) toTiles(p geo.Point) geo.Point {
	return l.toGrid(p).Minus(geo.Point{X: float64(l.firstColumn), Y: float64(l.firstRow)}).Times(float64(l.split))
}

func (l *lattice) tileAt(p geo.Point) tile {
	at := l.toTiles(p)
	return tile{int(math.Floor(at.X)), int(math.Floor(at.Y))}
}

func (l *lattice) has(t tile) bool { return t.X >= 0 && t.X < l.wide && t.Y >= 0 && t.Y < l.high }

func (l *lattice) offset(t tile) int { return t.Y*l.wide + t.X }

func (l *lattice) pieceOf(t tile) uint16 {
	if !l.has(t) {
		return 0
	}
	return l.piece[l.offset(t)]
}

// nodeOf returns the node of a tile's piece, or -1.
func (l *lattice) nodeOf(t tile) int32 {
	piece := l.pieceOf(t)
	if piece == 0 {
		return -1
	}
	return l.firstNode[t.Y/l.block*l.blocksWide+t.X/l.block] + int32(piece) - 1
}

// nodesOf returns the range of a block's nodes, which is empty beyond the lattice.
func (l *lattice) nodesOf(column, row int) (begin, end int32) {
	if column < 0 || column >= l.blocksWide || row < 0 || row >= l.blocksHigh {
		return 0, 0
	}
	return l.firstNode[row*l.blocksWide+column], l.firstNode[row*l.blocksWide+column+1]
}

func (l *lattice) markUsable(y int) {
	for x := range l.wide {
		if l.isOpen(tile{x, y}) {
			l.piece[y*l.wide+x] = unclaimed
		}
	}
}

// markWall takes out every tile that a wall touches, so that the rest are wholly free or wholly forbidden.
func (l *lattice) markWall(wall geo.Segment) {
	on := wall.Within(l.grid.Bounds().Grown(l.grid.StepX))
	wall = wall.Part(on)
	pieces, margin := 1.0, 1e-6
	if l.grid.Warped() {
		pieces, margin = math.Ceil(wall.Length()/l.grid.StepX), 0.01*float64(l.split)
	}
	for piece := 0.0; piece < pieces && on[0] < on[1]; piece++ {
		l.markTiles(geo.Segment{A: l.toTiles(wall.At(piece / pieces)), B: l.toTiles(wall.At((piece + 1) / pieces))}, margin)
	}
}

// markTiles takes out the tiles within a margin of a segment. Both are given in tiles.
func (l *lattice) markTiles(s geo.Segment, margin float64) {
	reach := s.Box().Grown(margin)
	span := func(low, high float64, size int) (int, int) {
		return int(min(max(low, 0), float64(size))), int(math.Floor(max(min(high, float64(size-1)), -1)))
	}
	firstY, lastY := span(reach.Min.Y, reach.Max.Y, l.high)
	for y := firstY; y <= lastY; y++ {
		part := reach
		if rise := s.B.Y - s.A.Y; math.Abs(rise) > margin {
			at := func(y float64) geo.Point { return s.At(min(max((y-s.A.Y)/rise, 0), 1)) }
			part = geo.Segment{A: at(float64(y) - margin), B: at(float64(y+1) + margin)}.Box().Grown(margin)
		}
		firstX, lastX := span(part.Min.X, part.Max.X, l.wide)
		for x := firstX; x <= lastX; x++ {
			if piece := &l.piece[y*l.wide+x]; *piece != 0 {
				*piece, l.walledIndex[tile{x, y}], l.walled = 0, len(l.walled), append(l.walled, tile{x, y})
			}
		}
	}
}

// fromMiddle returns the tiles of a block, nearest to its middle first.
func (l *lattice) fromMiddle() []tile {
	order := make([]tile, l.block*l.block)
	for i := range order {
		order[i] = tile{i % l.block, i / l.block}
	}
	away := func(t tile) int { return (t.X-l.block/2)*(t.X-l.block/2) + (t.Y-l.block/2)*(t.Y-l.block/2) }
	slices.SortStableFunc(order, func(a, b tile) int { return cmp.Compare(away(a), away(b)) })
	return order
}

// flood gives piece to all that hangs together with start in its block. It returns queue for use again.
func (l *lattice) flood(start tile, piece uint16, queue []tile) []tile {
	low := tile{start.X - start.X%l.block, start.Y - start.Y%l.block}
	l.piece[l.offset(start)], l.towardsNode[l.offset(start)] = piece, atNode
	queue = append(queue[:0], start)
	for i := 0; i < len(queue); i++ {
		for direction, step := range steps {
			t := queue[i].plus(step)
			if t.X >= low.X && t.X < low.X+l.block && t.Y >= low.Y && t.Y < low.Y+l.block && l.pieceOf(t) == unclaimed {
				l.piece[l.offset(t)], l.towardsNode[l.offset(t)] = piece, uint8(direction^1)
				queue = append(queue, t)
			}
		}
	}
	return queue
}

// wayToNode returns the middles of the tiles from t to its piece's node.
func (l *lattice) wayToNode(t tile) []geo.Point {
	for way := []geo.Point(nil); ; {
		way = append(way, l.middle(t))
		direction := l.towardsNode[l.offset(t)]
		if direction == atNode {
			return way
		}
		t = t.plus(steps[direction])
	}
}
