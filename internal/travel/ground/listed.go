package ground

import (
	"context"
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

// Only returns the network of just the edges that leave each site. Those that the ground does not allow are left out.
func Only(ctx context.Context, ground Network, edges [][]Edge) (Network, error) {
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
	return &listed{travel.NewGraph(arcs), ground, edges}, err
}

func (l *listed) Line(from, to int) []travel.Place { return l.ground.Line(from, to) }
func (l *listed) Closed(site int) string           { return l.ground.Closed(site) }

func (l *listed) WhyNot(from, to int, names []string) string {
	if !slices.ContainsFunc(l.edges[from], func(e Edge) bool { return e.To == to }) {
		return ""
	}
	return l.ground.WhyNot(from, to, names)
}
