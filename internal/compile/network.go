package compile

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/travel"
	"github.com/lipp-planner/lipp/internal/travel/ground"
	"github.com/lipp-planner/lipp/mission"
)

// ability is all that makes one robot's network differ from another's.
type ability struct {
	alpha, clearance float64
	// slopes is zero for a robot that does not drive on the elevation map.
	slopes ground.Ability
	// resisted says that the ground's resistance counts.
	resisted bool
	// speed is that of a robot in a flow, and else 0.
	speed float64
	// up and down are the level flight that takes as long as a metre of climb and of descent; 0 where those are free.
	up, down float64
}

func abilityOf(m *mission.Mission, robot *mission.Robot) ability {
	const usualRollingResistance = 0.1
	able, mapped := ability{resisted: robot.OnGround() && m.Terrain.Resistance != nil}, m.Terrain.Elevation != nil
	if hasOutlines(m) {
		able.clearance = robot.Clearance
	}
	if !robot.OnGround() && m.Flow != nil {
		able.speed = robot.Speed
	}
	switch flight := robot.Flight; {
	case flight != nil:
		if mapped || slices.ContainsFunc(m.Sites, func(site mission.Site) bool { return site.Z != m.Sites[0].Z }) {
			able.up, able.down = robot.Speed/flight.ClimbSpeed, robot.Speed/flight.DescentSpeed
		}
	case !mapped:
		able.alpha = *cmp.Or(robot.Alpha, &m.Terrain.Alpha)
	case robot.OnGround():
		able.slopes = ground.Ability{MaxSlope: robot.MaxSlope, RollingResistance: cmp.Or(robot.RollingResistance, usualRollingResistance)}
	}
	return able
}

func hasOutlines(m *mission.Mission) bool { return len(m.Area) > 0 || len(m.KeepOut) > 0 }

// conditions returns the parts of a mission that bear on the legs of robots with this ability.
func (able ability) conditions(m *mission.Mission) ground.Conditions {
	c := ground.Conditions{Ability: able.slopes, Alpha: able.alpha}
	if able.slopes.RollingResistance > 0 {
		c.Elevation = m.Terrain.Elevation.Cells()
	}
	if able.resisted {
		c.Resistance = &ground.Resistance{Cells: m.Terrain.Resistance.Cells}
		for _, zone := range m.Terrain.Resistance.Zones {
			c.Resistance.Zones, c.Resistance.Factors = append(c.Resistance.Zones, zone.Polygon), append(c.Resistance.Factors, zone.Factor)
		}
	}
	if flow := m.Flow; able.speed > 0 {
		c.Flow = &ground.Flow{Speed: able.speed, Uniform: geo.Point{X: flow.East, Y: flow.North}, East: flow.EastCells, North: flow.NorthCells}
	}
	if able.up > 0 {
		if c.Flight = (&ground.Flight{Up: able.up, Down: able.down}); m.Terrain.Elevation != nil {
			c.Flight.Elevation = m.Terrain.Elevation.Cells()
		}
	}
	return c
}

// networks returns the graph that each robot moves on. Robots of the same ability share one.
func networks(ctx context.Context, m *mission.Mission, index map[string]int, deadline time.Time) ([]travel.Network, error) {
	b := networkBuilder{m: m, deadline: deadline, index: index, lands: map[float64]*ground.Land{}, layout: ground.Layout{
		Sites: make([]travel.Place, len(m.Sites)), Bases: make([]bool, len(m.Sites)), Area: m.Area, KeepOut: m.KeepOut, Roads: m.Roads,
	}}
	for i, site := range m.Sites {
		b.layout.Sites[i], b.layout.Bases[i] = placeOf(site), site.Unload
	}
	for _, robot := range m.Robots {
		b.layout.Bases[index[robot.Start]], b.layout.Bases[index[cmp.Or(robot.End, robot.Start)]] = true, true
	}
	built, networks := map[ability]travel.Network{}, make([]travel.Network, len(m.Robots))
	for i := range m.Robots {
		able := abilityOf(m, &m.Robots[i])
		if built[able] == nil {
			network, err := b.build(ctx, able)
			if err != nil {
				return nil, err
			}
			built[able] = network
		}
		networks[i] = built[able]
		if err := checkBases(m, i, networks[i], index); err != nil {
			return nil, err
		}
	}
	return networks, nil
}

type networkBuilder struct {
	m        *mission.Mission
	index    map[string]int
	layout   ground.Layout
	deadline time.Time
	// lands holds the free ground for each clearance.
	lands map[float64]*ground.Land
}

func (b *networkBuilder) build(ctx context.Context, able ability) (travel.Network, error) {
	m := b.m
	if able == (ability{alpha: able.alpha}) && !hasOutlines(m) && m.Terrain.Elevation == nil {
		return straightLegs(travel.NewOpen(b.layout.Sites, able.alpha), m.Edges, b.index), nil
	}
	if b.lands[able.clearance] == nil {
		land, err := ground.NewLand(ctx, b.layout, able.clearance)
		if err != nil {
			return nil, err
		}
		b.lands[able.clearance] = land
	}
	edges := bySite(m.Edges, b.index, func(_, to int, cost *float64) ground.Edge { return ground.Edge{To: to, Cost: cost} })
	conditions := able.conditions(m)
	conditions.Deadline = b.deadline
	return b.lands[able.clearance].Network(ctx, conditions, edges)
}

func straightLegs(open *travel.Open, edges []mission.Edge, index map[string]int) travel.Network {
	if edges == nil {
		return open
	}
	return travel.NewGraph(bySite(edges, index, func(from, to int, cost *float64) travel.Arc {
		leg, _ := open.Leg(from, to)
		if cost != nil {
			leg.Cost = *cost
		}
		return travel.Arc{To: to, Leg: leg}
	}))
}

// bySite converts the edges, and lists them by the site that they leave. It is nil for nil edges.
func bySite[T any](edges []mission.Edge, index map[string]int, convert func(from, to int, cost *float64) T) [][]T {
	if edges == nil {
		return nil
	}
	// Counting first lets all the lists share one allocation.
	froms, counts := make([]int, len(edges)), make([]int, len(index))
	for i, edge := range edges {
		froms[i] = index[edge.From]
		counts[froms[i]]++
	}
	lists, block := make([][]T, len(index)), make([]T, len(edges))
	for from, count := range counts {
		lists[from], block = block[:0:count], block[count:]
	}
	for i, from := range froms {
		lists[from] = append(lists[from], convert(from, index[edges[i].To], edges[i].Cost))
	}
	return lists
}

func placeOf(site mission.Site) travel.Place { return travel.Place{X: site.X, Y: site.Y, Z: site.Z} }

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
