package teamexact

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
)

// way is a walk without samples from one site to another.
type way struct {
	// loaded is the part of cost before the first unloading site. time is 0 when it is neither limited nor uses energy.
	cost, loaded, time float64
	unloads, beaten    bool
	site               int
	before             *way // nil for the way that stays put
}

// energy returns what the way needs of a robot that sets out with the given load.
func (w *way) energy(robot *problem.Robot, load float64) float64 {
	return w.cost*robot.Mass + w.loaded*load + w.time*robot.IdlePower
}

func (w *way) beats(other *way) bool {
	return w.cost <= other.cost && w.loaded <= other.loaded && w.time <= other.time && (w.unloads || !other.unloads)
}

// appendStops appends the sites after the way's first.
func (w *way) appendStops(route problem.Route) problem.Route {
	if w.before == nil {
		return route
	}
	return append(w.before.appendStops(route), problem.Stop{Site: w.site})
}

// waysFrom returns, for each site, every way there from source that no other beats in cost, load and time.
// The cheapest is not enough: a dearer way may be quicker, or may pass an unloading site.
// With strict, ways pass through unloading sites only. It returns nil when the work runs out.
func (r *router) waysFrom(source int, strict bool) [][]*way {
	p := r.problem
	ways := make([][]*way, p.Sites())
	queue := []*way{{site: source, unloads: p.Unloads(source)}}
	ways[source] = []*way{queue[0]}
	for ; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		if from.beaten || strict && from.before != nil && !p.Unloads(from.site) {
			continue
		}
		tried := 0
		travel.EachArc(r.Network, from.site, func(arc travel.Arc) {
			next := way{cost: from.cost + arc.Cost, loaded: from.loaded, unloads: from.unloads || p.Unloads(arc.To), site: arc.To, before: from}
			if !from.unloads {
				next.loaded = next.cost
			}
			if !math.IsInf(r.Time, 1) || r.IdlePower > 0 {
				next.time = from.time + arc.Length*r.Pace
			}
			tried += 1 + len(ways[arc.To])
			if !r.fits(next.energy(r.Robot, 0), next.cost, next.time) ||
				slices.ContainsFunc(ways[arc.To], func(rival *way) bool { return rival.beats(&next) }) {
				return
			}
			kept := next
			ways[arc.To] = append(slices.DeleteFunc(ways[arc.To], func(rival *way) bool {
				rival.beaten = kept.beats(rival) && rival.before != nil // strict rules may allow nothing but staying put
				return rival.beaten
			}), &kept)
			queue = append(queue, &kept)
		})
		if !r.work.spend(2 * tried) {
			return nil
		}
	}
	return ways
}

func (r *router) fits(energy, distance, time float64) bool {
	return problem.Within(energy, r.Energy) && problem.Within(distance, r.Distance) && problem.Within(time, r.Time)
}
