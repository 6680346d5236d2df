// Package travel knows what it costs to go between sites: the legs that exist, and the cheapest ways over them.
package travel

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
)

// Place is a point with its height.
type Place struct{ X, Y, Z float64 }

// Point returns where p lies on the plane.
func (p Place) Point() geo.Point { return geo.Point{X: p.X, Y: p.Y} }

// Leg is one directed edge.
type Leg struct {
	// Cost is the energy of carrying one unit of mass along the leg (d in the paper).
	Cost float64
	// Length sets the leg's time. It is measured along the ground or, in a flow, through the water or air.
	Length float64
}

func noLeg() Leg { return Leg{math.Inf(1), math.Inf(1)} }

func (a Leg) exists() bool { return !math.IsInf(a.Cost, 1) }

func (a Leg) plus(b Leg) Leg { return Leg{a.Cost + b.Cost, a.Length + b.Length} }

// Arc is a Leg with the site that it leads to.
type Arc struct {
	To int
	Leg
}

// Network is the graph that one robot moves on. It is safe for concurrent use.
type Network interface {
	// Sites returns the number of sites.
	Sites() int
	// Leg returns the edge between two sites, if there is one.
	Leg(from, to int) (Leg, bool)
	// Listed reports whether Arcs gives the edges. If not, Leg must be asked about every pair.
	Listed() bool
	// Arcs returns the edges that leave a site of a listed network, in the order of their To.
	Arcs(from int) []Arc
	// Direct reports whether every pair is joined, and no way through other sites is cheaper or shorter.
	Direct() bool
	// Line returns the points along an edge, ends included, or nil when it is straight.
	Line(from, to int) []Place
}

// Approximate is a Network whose lines were searched for, and need not be the cheapest that the ground allows.
type Approximate interface {
	// Optimistic returns a network that has every leg which the ground could allow, at a cost and a length
	// that no line goes below. It returns nil if the legs are the cheapest after all.
	Optimistic() Network
	// Coarse reports whether the search for lines was cut short to save time.
	Coarse() bool
}

// LeastSlopeFactor keeps a steep descent from costing nothing, or less.
const LeastSlopeFactor = 0.1

// Open joins every pair of places by a straight leg. It stores no edges.
type Open struct {
	Places []Place
	// Alpha makes a leg cost length × max(0.1, 1 + Alpha × rise).
	Alpha float64
}

// NewOpen returns the Open network over places. On level ground its Alpha is 0.
func NewOpen(places []Place, alpha float64) *Open {
	if !slices.ContainsFunc(places, func(p Place) bool { return p.Z != places[0].Z }) {
		alpha = 0
	}
	return &Open{Places: places, Alpha: alpha}
}

// Sites implements Network.
func (o *Open) Sites() int { return len(o.Places) }

// Leg implements Network.
func (o *Open) Leg(from, to int) (Leg, bool) {
	a, b := &o.Places[from], &o.Places[to]
	length := a.Point().Distance(b.Point())
	return Leg{Cost: length * max(LeastSlopeFactor, 1+o.Alpha*(b.Z-a.Z)), Length: length}, true
}

// Listed implements Network.
func (*Open) Listed() bool { return false }

// Arcs implements Network.
func (*Open) Arcs(int) []Arc { return nil }

// Direct implements Network. On a slope a climb in stages is cheaper than one in a single leg.
func (o *Open) Direct() bool { return o.Alpha == 0 }

// LeastCostPerLength returns a cost for each unit of distance on the plane that no leg goes below.
func (o *Open) LeastCostPerLength() float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, place := range o.Places {
		low, high = min(low, place.Z), max(high, place.Z)
	}
	return max(LeastSlopeFactor, 1-math.Abs(o.Alpha)*(high-low))
}

// Line implements Network.
func (*Open) Line(_, _ int) []Place { return nil }

// Graph is a network of listed, straight edges.
type Graph struct{ arcs [][]Arc }

// NewGraph takes over arcs, the edges that leave each site. Of parallel edges it keeps the cheapest.
func NewGraph(arcs [][]Arc) *Graph {
	for from, out := range arcs {
		slices.SortFunc(out, func(a, b Arc) int { return cmp.Or(a.To-b.To, cmp.Compare(a.Cost, b.Cost)) })
		arcs[from] = slices.CompactFunc(out, func(a, b Arc) bool { return a.To == b.To })
	}
	return &Graph{arcs}
}

// Sites implements Network.
func (g *Graph) Sites() int { return len(g.arcs) }

// Leg implements Network.
func (g *Graph) Leg(from, to int) (Leg, bool) {
	i, found := slices.BinarySearchFunc(g.arcs[from], to, func(a Arc, to int) int { return a.To - to })
	if !found {
		return Leg{}, false
	}
	return g.arcs[from][i].Leg, true
}

// Listed implements Network.
func (*Graph) Listed() bool { return true }

// Arcs implements Network.
func (g *Graph) Arcs(from int) []Arc { return g.arcs[from] }

// Direct implements Network.
func (*Graph) Direct() bool { return false }

// Line implements Network.
func (*Graph) Line(_, _ int) []Place { return nil }

// EachArc calls visit for every edge that leaves from for another site.
func EachArc(network Network, from int, visit func(Arc)) {
	if network.Listed() {
		for _, arc := range network.Arcs(from) {
			if arc.To != from {
				visit(arc)
			}
		}
		return
	}
	for to := range network.Sites() {
		if leg, joined := network.Leg(from, to); joined && to != from {
			visit(Arc{to, leg})
		}
	}
}
