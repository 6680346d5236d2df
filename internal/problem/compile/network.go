package compile

import (
	"cmp"
	"context"

	"github.com/lipp-planner/lipp/internal/travel"
	"github.com/lipp-planner/lipp/internal/travel/ground"
	"github.com/lipp-planner/lipp/mission"
)

// ability is all that makes one robot's network differ from another's.
type ability struct {
	alpha float64
	// slopes is zero for a robot that the elevation map does not affect.
	slopes ground.Ability
}

func abilityOf(m *mission.Mission, robot *mission.Robot) ability {
	const usualRollingResistance = 0.1
	switch {
	case m.Terrain.Elevation == nil && robot.Alpha != nil:
		return ability{alpha: *robot.Alpha}
	case m.Terrain.Elevation == nil:
		return ability{alpha: m.Terrain.Alpha}
	case robot.Vehicle == "copter" || robot.Vehicle == "boat":
		return ability{}
	}
	return ability{slopes: ground.Ability{MaxSlope: robot.MaxSlope, RollingResistance: cmp.Or(robot.RollingResistance, usualRollingResistance)}}
}

// networks returns the graph that each robot moves on. Robots of the same ability share one.
func networks(ctx context.Context, m *mission.Mission, index map[string]int) ([]travel.Network, error) {
	places, bases := make([]travel.Place, len(m.Sites)), make([]bool, len(m.Sites))
	for i, site := range m.Sites {
		places[i], bases[i] = travel.Place{X: site.X, Y: site.Y, Z: site.Z}, site.Unload
	}
	for _, robot := range m.Robots {
		bases[index[robot.Start]], bases[index[cmp.Or(robot.End, robot.Start)]] = true, true
	}
	var land *ground.Land
	var err error
	if len(m.Area) > 0 || len(m.KeepOut) > 0 || m.Terrain.Elevation != nil {
		if land, err = ground.NewLand(ctx, places, bases, m.Area, m.KeepOut); err != nil {
			return nil, err
		}
	}
	built := map[ability]travel.Network{}
	networks := make([]travel.Network, len(m.Robots))
	for i := range m.Robots {
		able := abilityOf(m, &m.Robots[i])
		if built[able] == nil && land == nil {
			built[able] = straightLegs(travel.NewOpen(places, able.alpha), m.Edges, index)
		} else if built[able] == nil {
			if built[able], err = groundLegs(ctx, m, land, able, index); err != nil {
				return nil, err
			}
		}
		networks[i] = built[able]
		if err := checkBases(m, i, networks[i], index); err != nil {
			return nil, err
		}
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

func groundLegs(ctx context.Context, m *mission.Mission, land *ground.Land, able ability, index map[string]int) (ground.Network, error) {
	var edges [][]ground.Edge
	if m.Edges != nil {
		edges = make([][]ground.Edge, len(m.Sites))
	}
	for _, edge := range m.Edges {
		edges[index[edge.From]] = append(edges[index[edge.From]], ground.Edge{To: index[edge.To], Cost: edge.Cost})
	}
	if able.slopes.RollingResistance > 0 {
		return land.Terrain(ctx, m.Terrain.Elevation.Cells(), able.slopes, edges)
	}
	network, err := land.Flat(ctx, able.alpha)
	if err != nil || edges == nil {
		return network, err
	}
	return ground.Only(ctx, network, edges)
}

// checkBases refuses a robot that could not leave its start or get onto its end. An empty plan would hide the mistake.
func checkBases(m *mission.Mission, robot int, network travel.Network, index map[string]int) error {
	onGround, isGround := network.(ground.Network)
	if !isGround {
		return nil
	}
	r := &m.Robots[robot]
	for _, base := range []struct{ key, site string }{{"start", r.Start}, {"end", cmp.Or(r.End, r.Start)}} {
		if reason := onGround.Closed(index[base.site]); reason != "" {
			return missionFault(m, "site %q %s", base.site, reason).At("robots[%d].%s", robot, base.key).
				WithHint("move the %s to ground that the robot may use, and check that its coordinates are in the right system and order", base.key)
		}
	}
	return nil
}
