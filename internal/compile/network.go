package compile

import (
	"context"

	"github.com/lipp-planner/lipp/internal/travel"
	"github.com/lipp-planner/lipp/mission"
)

// networks returns the graph that each robot moves on. Robots of the same ability share one.
func networks(_ context.Context, m *mission.Mission, index map[string]int) ([]travel.Network, error) {
	places := make([]travel.Place, len(m.Sites))
	for i, site := range m.Sites {
		places[i] = travel.Place{X: site.X, Y: site.Y, Z: site.Z}
	}
	built := map[float64]travel.Network{}
	networks := make([]travel.Network, len(m.Robots))
	for i, robot := range m.Robots {
		alpha := m.Terrain.Alpha
		if robot.Alpha != nil {
			alpha = *robot.Alpha
		}
		if built[alpha] == nil {
			built[alpha] = straightLegs(travel.NewOpen(places, alpha), m.Edges, index)
		}
		networks[i] = built[alpha]
	}
	return networks, nil
}

func straightLegs(open *travel.Open, edges []mission.Edge, index map[string]int) travel.Network {
	if edges == nil {
		return open
	}
	arcs := make([][]travel.Arc, open.Sites())
	for _, edge := range edges {
		from, to := index[edge.From], index[edge.To]
		leg, _ := open.Leg(from, to)
		if edge.Cost != nil {
			leg.Cost = *edge.Cost
		}
		arcs[from] = append(arcs[from], travel.Arc{To: to, Leg: leg})
	}
	return travel.NewGraph(arcs)
}
