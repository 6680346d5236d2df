package reach

import (
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/heap"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
)

// label is one way from the start to a site, with what it has used.
type label struct {
	previous                     *label
	stop                         problem.Stop
	done                         int // how many of the wanted stops lie behind
	energy, distance, time, load float64
}

// Connect returns the route of least energy that makes the wanted stops in order and keeps all of the robot's limits,
// or nil if there is none. The last wanted stop is the robot's end. Under strict rules it must be the only one.
//
// The cheapest ways do not settle this: one may take too long, or under strict rules pick up too many samples.
// So every way to a site is kept that no other beats in all that is limited.
func Connect(ctx context.Context, p *problem.Problem, robot *problem.Robot, wanted []problem.Stop) (problem.Route, error) {
	c := connection{problem: p.Alone(*robot), robot: robot, wanted: wanted, toEnd: Of(p, robot).ToEnd, kept: map[[2]int][]*label{}}
	c.arrive(label{stop: problem.Stop{Site: robot.Start}, load: robot.StartLoad()})
	for len(c.open) > 0 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		_, from := c.open.Pop()
		if from.done == len(wanted) {
			return from.route(), nil
		}
		if !slices.Contains(c.kept[from.place()], from) {
			continue
		}
		c.eachArc(from, func(arc travel.Arc) {
			c.arrive(label{
				previous: from, stop: problem.Stop{Site: arc.To}, done: from.done, load: from.load,
				energy:   from.energy + arc.Cost*(robot.Mass+from.load) + arc.Length*robot.EnergyPerLength(),
				distance: from.distance + arc.Cost,
				time:     from.time + arc.Length*robot.Pace,
			})
		})
	}
	return nil, nil
}

type connection struct {
	problem *problem.Problem
	robot   *problem.Robot
	wanted  []problem.Stop
	toEnd   []float64
	kept    map[[2]int][]*label
	open    heap.Min[*label] // by energy
}

func (c *connection) eachArc(from *label, visit func(travel.Arc)) {
	network, next := c.robot.Network, c.wanted[from.done].Site
	if !network.Direct() {
		travel.EachArc(network, from.stop.Site, visit)
	} else if leg, joined := network.Leg(from.stop.Site, next); joined {
		visit(travel.Arc{To: next, Leg: leg})
	}
}

func (c *connection) arrive(l label) {
	r := c.robot
	for ; l.done < len(c.wanted) && c.wanted[l.done].Site == l.stop.Site; l.done++ {
		l.stop.Samples += c.wanted[l.done].Samples
	}
	l.stop.Samples = max(l.stop.Samples, c.problem.LeastSamplesOf(0, l.stop.Site))
	samples := float64(l.stop.Samples)
	l.load += samples * r.SampleMass
	l.energy += samples * r.EnergyPerSample()
	l.time += samples * r.SampleTime
	toEnd := c.toEnd[l.stop.Site]
	if l.energy+toEnd*(r.Mass+l.load) > Loosened(r.Energy) || l.distance+toEnd > Loosened(r.Distance) {
		return
	}
	if !problem.Within(l.energy, r.Energy) || !problem.Within(l.distance, r.Distance) ||
		!problem.Within(l.time, r.Time) || !problem.Within(l.load, r.Payload) {
		return
	}
	rivals := c.kept[l.place()]
	for _, rival := range rivals {
		if c.covers(rival, &l) {
			return
		}
	}
	kept := new(label)
	*kept = l
	c.kept[l.place()] = append(slices.DeleteFunc(rivals, func(rival *label) bool { return c.covers(kept, rival) }), kept)
	c.open.Push(kept.energy, kept)
}

// covers reports whether whatever can follow b can follow a, for no more energy.
// It holds for a way and itself with a loop added, so no route visits a site twice between stops.
func (c *connection) covers(a, b *label) bool {
	return a.energy <= b.energy && a.load <= b.load &&
		(a.distance <= b.distance || math.IsInf(c.robot.Distance, 1)) &&
		(a.time <= b.time || math.IsInf(c.robot.Time, 1))
}

func (l *label) place() [2]int { return [2]int{l.done, l.stop.Site} }

func (l *label) route() problem.Route {
	var route problem.Route
	for ; l != nil; l = l.previous {
		route = append(route, l.stop)
	}
	slices.Reverse(route)
	return route
}
