package ground

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
)

// costedLine is a line being improved, with the cost of each segment.
type costedLine struct {
	costMap
	points []geo.Point
	costs  []float64
}

// refine frees a line from the roadmap's directions. It searches a band along a short one, drops the bends that save next to nothing,
// and shifts the rest by ever smaller steps, starting at step. Every segment of the result has been driven. It takes over line.
func (c costMap) refine(line []geo.Point, step float64, effort effort) []geo.Point {
	first, last := line[0], line[len(line)-1]
	straight, run := c.cost(first, last), first.Distance(last)
	// No line costs less than an even slope, and on gentle ground the straight one costs just that.
	if straight <= c.leastFactor*c.incline(run, c.height(last)-c.height(first)).there*(1+1e-6) {
		return []geo.Point{first, last}
	}
	d := costedLine{c, line, make([]float64, len(line)-1)}
	for i := range d.costs {
		if d.costs[i] = c.cost(line[i], line[i+1]); math.IsInf(d.costs[i], 1) {
			return line // A flow allows it only the other way.
		}
	}
	// A bend must save this much to stay: it is a waypoint for the vehicle.
	length, rounds := geo.Length(line), effort.shifts
	worth := 1e-3 * math.Sqrt(length*step)
	if length < effort.banded*step {
		d.searchBand(step, 0.4*step)
		d.searchBand(step/2, 0.2*step)
		worth, step, rounds = 0.4*worth, step/2, rounds/2
	}
	for range rounds {
		d.dropBends(worth)
		d.shiftBends(step)
		step /= 2
		worth *= 2
	}
	d.dropBends(worth)
	total := 0.0
	for _, cost := range d.costs {
		total += cost
	}
	if straight <= total {
		return []geo.Point{first, last}
	}
	return slices.Clone(d.points)
}

// dropBends goes over the line until nothing changes, never dropping neighbours in one pass, so that long lines halve evenly.
func (d *costedLine) dropBends(worth float64) {
	tried := make([]bool, len(d.points))
	for dropped := true; dropped; {
		dropped = false
		for i := 1; i+1 < len(d.points); i++ {
			if tried[i] {
				continue
			}
			tried[i] = true
			if cost := d.cost(d.points[i-1], d.points[i+1]); cost <= d.costs[i-1]+d.costs[i]+worth {
				d.costs[i-1], tried[i-1], tried[i+1], dropped = cost, false, false, true
				d.points, d.costs, tried = slices.Delete(d.points, i, i+1), slices.Delete(d.costs, i, i+1), slices.Delete(tried, i, i+1)
			}
		}
	}
}

// shiftBends tries each bend a step to either side, and then a step forward or back.
func (d *costedLine) shiftBends(step float64) {
	for i := 1; i+1 < len(d.points); i++ {
		before, after := d.points[i-1], d.points[i+1]
		if before == after {
			continue
		}
		forward := after.Minus(before).Unit().Times(step)
		for _, shift := range []geo.Point{forward.Left(), forward} {
			_ = d.shift(i, shift) || d.shift(i, shift.Times(-1))
		}
	}
}

func (d *costedLine) shift(i int, by geo.Point) bool {
	moved, now := d.points[i].Plus(by), d.costs[i-1]+d.costs[i]
	in := d.cost(d.points[i-1], moved)
	if in >= now {
		return false
	}
	out := d.cost(moved, d.points[i+1])
	if in+out >= now {
		return false
	}
	d.points[i], d.costs[i-1], d.costs[i] = moved, in, out
	return true
}

// searchBand cuts the line into pieces of at most the given length, and finds the cheapest line that passes each cut
// within two steps to either side, by dynamic programming. It finds bends that no shift of a single one would.
func (d *costedLine) searchBand(piece, step float64) {
	const reach, lanes = 2, 5
	type label struct {
		at         geo.Point
		cost, last float64 // of the whole way, and of its last segment
		previous   int
	}
	cuts := slices.Clone(d.points[:1])
	for i, to := range d.points[1:] {
		parts := math.Ceil(d.points[i].Distance(to) / piece)
		for part := 1.0; part < parts; part++ {
			cuts = append(cuts, d.points[i].Towards(to, part/parts))
		}
		cuts = append(cuts, to)
	}
	labels, end := make([][lanes]label, len(cuts)), len(cuts)-1
	for i, cut := range cuts {
		aside := cuts[min(i+1, end)].Minus(cuts[max(i-1, 0)]).Unit().Left().Times(step)
		for lane := range lanes {
			here := &labels[i][lane]
			*here = label{at: cut.Plus(aside.Times(float64(lane - reach))), cost: math.Inf(1)}
			if (i == 0 || i == end) && lane != reach {
				continue
			} else if i == 0 {
				here.cost = 0
				continue
			}
			for previous := max(0, lane-1); previous <= min(lane+1, lanes-1); previous++ {
				if from := &labels[i-1][previous]; from.cost < here.cost {
					if cost := d.cost(from.at, here.at); from.cost+cost < here.cost {
						here.cost, here.last, here.previous = from.cost+cost, cost, previous
					}
				}
			}
		}
	}
	if math.IsInf(labels[end][reach].cost, 1) {
		return
	}
	d.points, d.costs = cuts, make([]float64, end)
	for i, lane := end, reach; i > 0; i-- {
		d.points[i], d.costs[i-1], lane = labels[i][lane].at, labels[i][lane].last, labels[i][lane].previous
	}
}
