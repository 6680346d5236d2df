package tidy

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/travel"
)

// bound gives an energy that finishing a partial route cannot go below: the greater of that of qPaths,
// which is strong under a heavy load, and one by spanning trees, which is strong under a light one.
//
// The rest of a route spans the tasks that are left and the end, so it costs at least their minimum spanning tree.
// Lagrange multipliers on the nodes' degrees (Held and Karp's penalties) bring that close to the shortest path.
type bound struct {
	*ordering
	// cost is the least from node to node, by any way. either is the lesser of its two directions.
	cost, either [][]float64
	multiplier   []float64
	// perCost is the least energy that a unit of cost takes from the empty robot.
	perCost float64
	rests   map[set]rest
	walks   *qPaths // nil until the search proves hard, and if there are too many samples

	members []int
	reach   []float64
	parent  []int
}

// rest holds what the bound needs of the tasks that are left.
type rest struct {
	// path is a cost that no path through them to the end goes below, given a first node whose multiplier is added.
	path float64
	// carrying is the least energy of carrying their samples.
	carrying float64
}

func newBound(o *ordering) *bound {
	const leastTasks = 8 // fewer are ordered sooner than multipliers are chosen
	n, lengthPerCost := len(o.nodes), float64(math.MaxFloat32)
	b := &bound{ordering: o, rests: map[set]rest{}, multiplier: make([]float64, n)}
	b.either, b.reach, b.parent = make([][]float64, n), make([]float64, n), make([]int, n)
	legs := &travel.Table{Sites: n, Cost: slices.Repeat([]float64{math.Inf(1)}, n*n), Length: make([]float64, n*n)}
	for pair := range legs.Cost {
		for _, way := range o.links[pair/n][pair%n] {
			if legs.Cost[pair] = min(legs.Cost[pair], way.Cost); way.Cost > 0 {
				lengthPerCost = min(lengthPerCost, way.Length/way.Cost)
			}
		}
	}
	b.cost = slices.Collect(slices.Chunk(legs.Closed().Cost, n))
	for i := range n {
		for j := range n {
			b.either[i] = append(b.either[i], min(b.cost[i][j], b.cost[j][i]))
		}
	}
	if b.perCost = b.Mass + lengthPerCost*b.EnergyPerLength(); b.end >= leastTasks {
		b.chooseMultipliers()
	}
	return b
}

// span returns the weight of the minimum spanning tree of the members, by Prim's method, and sets parent.
// A node's multiplier is added to each edge at it. The last member is the root.
func (b *bound) span(members []int) (weight float64) {
	b.work += len(members) * len(members)
	for _, node := range members {
		b.reach[node] = math.Inf(1)
	}
	for left := len(members) - 1; left > 0; left-- {
		added, nearest := members[left], 0
		for i, node := range members[:left] {
			if edge := b.either[added][node] + b.multiplier[added] + b.multiplier[node]; edge < b.reach[node] {
				b.reach[node], b.parent[node] = edge, added
			}
			if b.reach[node] < b.reach[members[nearest]] {
				nearest = i
			}
		}
		weight += b.reach[members[nearest]]
		members[nearest], members[left-1] = members[left-1], members[nearest]
	}
	return weight
}

// chooseMultipliers raises the bound on the whole route's cost by subgradient steps. Any multipliers are valid.
func (b *bound) chooseMultipliers() {
	const steps, decay = 100, 0.95
	members, excess := make([]int, b.end+2), make([]float64, b.end+2)
	for node := range members {
		members[node] = node
	}
	step := b.span(members) / float64(len(members)) / 4
	for range steps {
		if weight := b.span(members); math.IsInf(weight, 1) {
			return
		}
		// A path has two edges at each task, and one at its start and its end.
		for node := range excess {
			excess[node] = -2
		}
		excess[b.end], excess[b.end+1] = -1, -1
		for _, node := range members[:len(members)-1] {
			excess[node]++
			excess[b.parent[node]]++
		}
		for node, by := range excess {
			b.multiplier[node] += step * by
		}
		step *= decay
	}
}

func (b *bound) restOf(done set) rest {
	done &= set(1)<<b.end - 1
	if known, found := b.rests[done]; found {
		return known
	}
	var r rest
	b.members = b.members[:0]
	for node, one := range b.nodes[:b.end] {
		if !done.has(node) {
			b.members = append(b.members, node)
			r.path -= 2 * b.multiplier[node]
			r.carrying += one.load * b.cost[node][b.end]
		}
	}
	b.members = append(b.members, b.end)
	r.path += b.span(b.members) - b.multiplier[b.end]
	b.rests[done] = r
	b.work += workPerLabel
	return r
}

// toFinish returns an energy that going on from a state with a load cannot go below.
// It may return a weaker bound if that already reaches enough.
func (b *bound) toFinish(from state, load, enough float64) float64 {
	entry, sampling, driving := math.Inf(1), 0.0, b.cost[from.node][b.end]*b.perCost
	for node := range b.end {
		if !from.done.has(node) {
			entry = min(entry, b.cost[from.node][node]+b.multiplier[node])
			sampling += float64(b.nodes[node].Samples) * b.EnergyPerSample()
		}
	}
	if b.work += 2 * b.end; b.walks != nil {
		driving = max(driving, b.walks.toFinish(from))
	}
	if !math.IsInf(entry, 1) && sampling+driving < enough {
		r := b.restOf(from.done)
		if driving = max(driving, (entry+r.path)*b.perCost); b.team.problem.Unload == nil {
			driving = max(driving, (entry+r.path)*(b.perCost+load)+r.carrying)
		}
	}
	return (sampling + driving) * clearlyLess
}
