package travel

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/kdtree"
)

func hillySites(random *rand.Rand, count int) (*Open, []geo.Point) {
	places, points := make([]Place, count), make([]geo.Point, count)
	for i := range places {
		x, y := random.Float64(), random.Float64()
		places[i], points[i] = Place{x, y, math.Sin(5*x) * math.Cos(4*y) / 3}, geo.Point{X: x, Y: y}
	}
	return NewOpen(places, 1), points
}

// nearestEdges joins each site, one way, to its nearest.
func nearestEdges(open *Open, points []geo.Point, degree int) *Graph {
	tree, arcs := kdtree.New(points, nil), make([][]Arc, len(points))
	for from, p := range points {
		for _, found := range tree.Nearest(make([]kdtree.Found, 0, degree+1), p)[1:] {
			leg, _ := open.Leg(from, int(found.Index))
			arcs[from] = append(arcs[from], Arc{int(found.Index), leg})
		}
	}
	return NewGraph(arcs)
}

// walled lacks the legs that cross a wall from the south edge most of the way to the north.
type walled struct{ *Open }

func (w walled) Leg(from, to int) (Leg, bool) {
	a, b := w.Places[from], w.Places[to]
	if (a.X < 0.5) != (b.X < 0.5) && a.Y+(b.Y-a.Y)*(0.5-a.X)/(b.X-a.X) < 0.8 {
		return Leg{}, false
	}
	return w.Open.Leg(from, to)
}

func (walled) Direct() bool { return false }

// leastCosts is Dijkstra's method at its plainest.
func leastCosts(network Network, from int) []float64 {
	costs, done := make([]float64, network.Sites()), make([]bool, network.Sites())
	for i := range costs {
		costs[i] = math.Inf(1)
	}
	for costs[from] = 0; from >= 0; {
		done[from] = true
		EachArc(network, from, func(arc Arc) { costs[arc.To] = min(costs[arc.To], costs[from]+arc.Cost) })
		from = -1
		for i, cost := range costs {
			if !done[i] && !math.IsInf(cost, 1) && (from < 0 || cost < costs[from]) {
				from = i
			}
		}
	}
	return costs
}

func wantTrueWay(t *testing.T, network Network, o *Oracle, from, to int32) {
	t.Helper()
	var sum Leg
	at := from
	for _, next := range o.AppendWay(nil, from, to) {
		leg, joined := network.Leg(int(at), int(next))
		if !joined {
			t.Fatalf("the way from %d to %d uses the missing edge from %d to %d", from, to, at, next)
		}
		sum, at = sum.plus(leg), next
	}
	if at != to || math.Abs(sum.Cost-o.Cost(from, to)) > 1e-12 || math.Abs(sum.Length-o.Length(from, to)) > 1e-12 {
		t.Fatalf("the way from %d to %d ends at %d with %v, the oracle says %v and %v", from, to, at, sum, o.Cost(from, to), o.Length(from, to))
	}
}

func TestOracleGivesTrueAndGoodWays(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	small, smallPoints := hillySites(random, 70)
	large, points := hillySites(random, 1100)
	for _, test := range []struct {
		name    string
		network Network
		points  []geo.Point
		excess  float64 // the most by which the ways may be dearer than the best, in all
	}{
		{"small and open", small, smallPoints, 1e-12},
		{"small and sparse", nearestEdges(small, smallPoints, 3), smallPoints, 1e-12},
		{"level", NewOpen(large.Places, 0), points, 1e-12},
		{"hilly", large, points, 0.08},
		{"walled", walled{NewOpen(large.Places, 0)}, points, 0.05},
		{"listed", nearestEdges(large, points, 10), points, 0.03},
		{"in pieces", nearestEdges(large, points, 4), points, 0.03},
	} {
		t.Run(test.name, func(t *testing.T) {
			o := NewOracle(t.Context(), test.network, test.points, Ways{Ends: []int32{0}}).Fork()
			shorter := NewOracle(t.Context(), test.network, test.points, Ways{LengthWeight: 5})
			given, best := 0.0, 0.0
			for from := range int32(3) {
				costs := leastCosts(test.network, int(from))
				for to := int32(0); int(to) < len(costs); to += 7 {
					cost, least := o.Cost(from, to), costs[to]
					exact := o.Tabled() || from == 0 && test.network.Listed()
					if math.IsInf(cost, 1) != math.IsInf(least, 1) || o.AtLeast(from, to) > least+1e-12 || exact && cost > least+1e-12 {
						t.Fatalf("from %d to %d: cost %v and at least %v, the best is %v", from, to, cost, o.AtLeast(from, to), least)
					}
					if !math.IsInf(cost, 1) {
						wantTrueWay(t, test.network, o, from, to)
						wantTrueWay(t, test.network, shorter, from, to)
						given, best = given+cost, best+least
					}
				}
			}
			if t.Logf("dearer by %.2f%%", 100*(given/best-1)); given > best*(1+test.excess) {
				t.Errorf("the ways cost %v, the best %v", given, best)
			}
		})
	}
}

func TestSingleLegsAreTheNetworks(t *testing.T) {
	for _, sites := range []int{30, 1100} {
		open, points := hillySites(rand.New(rand.NewPCG(2, 2)), sites)
		network := nearestEdges(open, points, 6)
		o := NewOracle(t.Context(), network, points, Ways{SingleLegs: true})
		for to := 1; to < sites; to++ {
			want, joined := network.Leg(0, to)
			if !joined {
				want = noLeg()
			}
			in, _ := o.Rows(int32(to))
			if got := o.Cost(0, int32(to)); got != want.Cost || in != nil && in[0] != got {
				t.Fatalf("%d sites: the leg to %d costs %v, want %v", sites, to, got, want.Cost)
			}
		}
	}
}

func TestWaysOverFreeEdgesEnd(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 3))
		open, points := hillySites(random, 50)
		network := nearestEdges(open, points, 8)
		for from := range points {
			for i := range network.arcs[from] {
				network.arcs[from][i].Cost = max(0, random.Float64()-0.3)
			}
		}
		o := NewOracle(t.Context(), network, points, Ways{})
		for pair, cost := range o.table.Cost {
			at, to := pair/o.table.Sites, pair%o.table.Sites
			for legs := 0; at != to && !math.IsInf(cost, 1); legs++ {
				if at = o.table.step(at, to); legs > o.table.Sites {
					t.Fatalf("seed %d: the way from %d to %d goes round in circles", seed, pair/o.table.Sites, to)
				}
			}
		}
	}
}
