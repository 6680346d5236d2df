package travel

import (
	"context"

	"github.com/lipp-planner/lipp/internal/geo"
)

// The most sites for which an Oracle works out every way, or every single leg, in advance.
const (
	mostForWayTable = 640
	mostForLegTable = 1024
)

// Ways says which way between two sites an Oracle gives.
type Ways struct {
	// SingleLegs allows no site in between, as under strict rules.
	SingleLegs bool
	// LengthWeight makes the best way the one with the least cost + LengthWeight × length.
	LengthWeight float64
	// Ends lists sites, such as the robots' starts and ends, to and from which listed edges give the best way however far.
	Ends []int32
}

// Oracle gives a good way between any two sites, in memory that is linear in a large network's size.
// On a small network the way is the best one. On a large one it is found when first asked for.
// With listed edges it is then the best between near sites, and leads through a hub between far ones.
// Without, it is the single leg, broken at sites along it where that is cheaper. The answer for a pair never changes.
// An Oracle serves one goroutine: Fork makes one for another.
type Oracle struct {
	table Table // empty on a large network
	// cost is that of the table, kept here so that Cost can be inlined, and inward is cost transposed.
	cost, inward []float64
	ways         Ways

	network Network
	level   []Place // the places of a level, open network
	finder  *finder
}

// NewOracle prepares a network whose sites lie at points. If ctx ends first, some ways are not the best.
func NewOracle(ctx context.Context, network Network, points []geo.Point, ways Ways) *Oracle {
	n := network.Sites()
	ways.SingleLegs = ways.SingleLegs || network.Direct()
	o := &Oracle{network: network, ways: ways}
	open, isOpen := network.(*Open)
	switch {
	case n > mostForWayTable && isOpen && open.Alpha == 0:
		o.level = open.Places
	case n <= mostForWayTable || ways.SingleLegs && network.Listed() && (n <= mostForLegTable || countArcs(network) > n*n/4):
		o.table = *Legs(network)
		if !ways.SingleLegs {
			o.table.close(ctx, ways.LengthWeight)
		}
		o.cost, o.inward = o.table.Cost, transposed(o.table.Cost, n)
	default:
		o.finder = newFinder(ctx, network, points, ways)
	}
	return o
}

// transposed returns a square matrix turned over, which is the matrix itself if it is symmetric.
func transposed(matrix []float64, n int) []float64 {
	symmetric := true
	for i := 0; i < n && symmetric; i++ {
		for j := range i {
			symmetric = symmetric && matrix[i*n+j] == matrix[j*n+i]
		}
	}
	if symmetric {
		return matrix
	}
	turned := make([]float64, n*n)
	for i := range n {
		for j, value := range matrix[i*n:][:n] {
			turned[j*n+i] = value
		}
	}
	return turned
}

func countArcs(network Network) (arcs int) {
	for from := range network.Sites() {
		arcs += len(network.Arcs(from))
	}
	return arcs
}

// Fork returns an Oracle with the same answers, for another goroutine.
func (o *Oracle) Fork() *Oracle {
	if o.finder == nil {
		return o
	}
	fork := *o
	fork.finder = &finder{searchIndex: o.finder.searchIndex}
	return &fork
}

// Tabled reports whether every answer is a look-up in a table.
func (o *Oracle) Tabled() bool { return o.cost != nil }

// Slow reports whether the first answer for a pair may take microseconds.
func (o *Oracle) Slow() bool { return o.finder != nil && (!o.ways.SingleLegs || !o.network.Listed()) }

// Rows returns the costs of the ways into a site and out of it, by the other site, if the Oracle is Tabled.
func (o *Oracle) Rows(site int32) (in, out []float64) {
	if o.cost == nil {
		return nil, nil
	}
	first := int(site) * o.table.Sites
	return o.inward[first:][:o.table.Sites], o.cost[first:][:o.table.Sites]
}

// Cost returns the cost of the way between two sites: 0 from a site to itself, and +Inf without a way.
func (o *Oracle) Cost(from, to int32) float64 {
	if o.cost == nil {
		return o.find(from, to)
	}
	return o.cost[int(from)*o.table.Sites+int(to)]
}

func (o *Oracle) find(from, to int32) float64 {
	if o.level != nil {
		return o.level[from].Point().Distance(o.level[to].Point())
	}
	return o.finder.way(from, to).Cost
}

// Length returns the ground length of the way between two sites.
func (o *Oracle) Length(from, to int32) float64 {
	switch {
	case o.table.Length != nil:
		return o.table.Length[int(from)*o.table.Sites+int(to)]
	case o.level != nil:
		return o.find(from, to)
	default:
		return o.finder.way(from, to).Length
	}
}

// AtLeast returns, in O(1), a cost that no walk between two sites goes below. It may be 0.
func (o *Oracle) AtLeast(from, to int32) float64 {
	switch {
	case o.finder != nil:
		return o.finder.leastRate * o.finder.distance(from, to)
	case o.network.Direct() || !o.ways.SingleLegs && o.ways.LengthWeight == 0:
		return o.Cost(from, to)
	default:
		return 0
	}
}

// AppendWay appends the sites after from on the way to to, which must exist, with to itself last.
func (o *Oracle) AppendWay(way []int32, from, to int32) []int32 {
	switch {
	case from == to:
		return way
	case o.ways.SingleLegs:
		return append(way, to)
	case o.finder != nil:
		o.finder.search(from, to, &way)
		return way
	}
	for from != to {
		from = int32(o.table.step(int(from), int(to)))
		way = append(way, from)
	}
	return way
}
