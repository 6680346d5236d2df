package tidy

import (
	"math"
	"slices"
)

// qPaths bounds the energy of finishing a route by the best walk that takes as many samples as are left, but may do
// a task twice and another not at all (the q-path relaxation of Christofides, Mingozzi and Toth). Such a walk
// knows its load on every leg, and pays a Lagrange multiplier for each task. It never turns straight back.
type qPaths struct {
	*ordering
	cost [][]float64
	// perCost is the energy of a unit of cost, by the samples that are left to take.
	perCost    []float64
	multiplier []float64
	// walks is indexed by the samples that are left, and then by node.
	walks  [][]walk
	onward []walk // scratch
}

// walk holds the least energy from a node to the end, the node that comes next, and the least by any other next node.
type walk struct {
	energy, otherwise float64
	next, otherNext   int
}

// newQPaths chooses the multipliers by subgradient steps towards an energy that some route has.
// It returns nil if there are too many samples.
func newQPaths(b *bound, energy float64) *qPaths {
	const steps, decay, mostPerStep = 120, 0.97, 400_000
	samples := 0
	for _, one := range b.nodes[:b.end] {
		samples, energy = samples+one.Samples, energy-float64(one.Samples)*b.EnergyPerSample()
	}
	if samples*b.end*len(b.nodes) > mostPerStep {
		return nil
	}
	q := &qPaths{ordering: b.ordering, cost: b.cost, multiplier: make([]float64, b.end), onward: make([]walk, b.end)}
	for left := range samples + 1 {
		q.walks, q.perCost = append(q.walks, make([]walk, len(b.nodes))), append(q.perCost, b.perCost)
		if b.team.problem.Unload == nil {
			q.perCost[left] += b.StartLoad() + b.tasks[0].load + float64(samples-left)*b.SampleMass
		}
	}
	best, highest, excess := slices.Clone(q.multiplier), 0.0, make([]float64, b.end)
	for step, rate := 0, 1.0; step < steps && highest < energy; step, rate = step+1, rate*decay {
		q.solve()
		bound := q.toFinish(state{node: b.end + 1})
		if math.IsInf(bound, 1) {
			break
		}
		if bound > highest {
			highest = bound
			copy(best, q.multiplier)
		}
		norm := q.countVisits(excess)
		if norm == 0 {
			break
		}
		for node, by := range excess {
			q.multiplier[node] += rate * (energy - bound) / norm * by
		}
	}
	q.multiplier = best
	q.solve()
	return q
}

func (q *qPaths) solve() {
	none := walk{math.Inf(1), math.Inf(1), q.end, q.end}
	for left, walks := range q.walks {
		// onward holds the walk from each task that could come next, with that task's multiplier.
		onward, perCost := q.onward[:q.end], q.perCost[left]
		for next := range onward {
			if onward[next] = none; q.nodes[next].Samples <= left {
				onward[next] = q.walks[left-q.nodes[next].Samples][next]
				onward[next].energy += q.multiplier[next]
				onward[next].otherwise += q.multiplier[next]
			}
		}
		for node, costs := range q.cost {
			best := none
			if left == 0 {
				best.energy = costs[q.end] * perCost
			}
			for next, after := range onward {
				leg := costs[next] * perCost
				if leg+after.energy >= best.otherwise || next == node {
					continue
				}
				energy := leg + after.energy
				if after.next == node && node != q.end {
					energy = leg + after.otherwise
				}
				if energy < best.energy {
					best = walk{energy, best.energy, next, best.next}
				} else if energy < best.otherwise {
					best.otherwise, best.otherNext = energy, next
				}
			}
			walks[node] = best
		}
	}
}

// countVisits sets how much more often than once the best whole walk does each task, and returns the sum of squares.
func (q *qPaths) countVisits(excess []float64) (norm float64) {
	for node := range excess {
		excess[node] = -1
	}
	for left, previous, node := len(q.walks)-1, -1, q.end+1; left > 0; left -= q.nodes[node].Samples {
		here := q.walks[left][node]
		if here.next == previous {
			here.next = here.otherNext
		}
		previous, node = node, here.next
		excess[node]++
	}
	for _, by := range excess {
		norm += by * by
	}
	return norm
}

// toFinish returns an energy of driving that going on from a state cannot go below.
func (q *qPaths) toFinish(from state) float64 {
	left, paid := 0, 0.0
	for node, multiplier := range q.multiplier {
		if !from.done.has(node) {
			left, paid = left+q.nodes[node].Samples, paid+multiplier
		}
	}
	return q.walks[left][from.node].energy - paid
}
