package ground

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/travel"
)

// Edge is a leg that a mission lists. Its Cost, unless nil, replaces the ground's.
type Edge struct {
	To   int
	Cost *float64
}

// listed is some of the legs of another network.
type listed struct {
	*travel.Graph
	ground Network
	edges  [][]Edge
}

// only returns the network of just the edges that leave each site. Those that the ground does not allow are left out.
func only(ctx context.Context, ground Network, edges [][]Edge) (Network, error) {
	graph, err := graphOf(ctx, ground, edges)
	return &listed{graph, ground, edges}, err
}

func graphOf(ctx context.Context, ground travel.Network, edges [][]Edge) (*travel.Graph, error) {
	arcs := make([][]travel.Arc, len(edges))
	err := parallel.For(ctx, len(edges), func(from int) {
		for _, edge := range edges[from] {
			leg, joined := ground.Leg(from, edge.To)
			if edge.Cost != nil {
				leg.Cost = *edge.Cost
			}
			if joined || from == edge.To {
				arcs[from] = append(arcs[from], travel.Arc{To: edge.To, Leg: leg})
			}
		}
	})
	return travel.NewGraph(arcs), err
}

func (l *listed) Line(from, to int) []travel.Place { return l.ground.Line(from, to) }
func (l *listed) Closed(site int) string           { return l.ground.Closed(site) }

func (l *listed) WhyNot(from, to int, names []string) string {
	if !slices.ContainsFunc(l.edges[from], func(e Edge) bool { return e.To == to }) {
		return ""
	}
	return l.ground.WhyNot(from, to, names)
}

// LeastCostPerLength returns 0, since a stated cost may be any.
func (*listed) LeastCostPerLength() float64       { return 0 }
func (l *listed) LeastLengthPerDistance() float64 { return l.ground.LeastLengthPerDistance() }

func (l *listed) Follow(from, to int, line []travel.Place) (travel.Leg, string) {
	along, refusal := l.ground.Follow(from, to, line)
	leg := travel.Leg{Cost: math.Inf(1), Length: along.Length}
	for _, edge := range l.edges[from] {
		if edge.To == to {
			leg.Cost = min(leg.Cost, *cmp.Or(edge.Cost, &along.Cost))
		}
	}
	if math.IsInf(leg.Cost, 1) {
		return travel.Leg{}, "follows no listed edge"
	}
	return leg, refusal
}

func (l *listed) Optimistic() travel.Network {
	ground := l.ground.Optimistic()
	if ground == nil {
		return nil
	}
	graph, _ := graphOf(context.Background(), ground, l.edges) // Only the end of a context is an error.
	return graph
}

func (l *listed) Coarse() bool { return l.ground.Coarse() }
