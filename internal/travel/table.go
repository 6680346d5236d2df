package travel

import (
	"math"
	"slices"
)

// Table holds a way between every pair of sites. It takes memory in the square of their number.
type Table struct {
	Sites int
	// Cost and Length are indexed by from × Sites + to, and are +Inf where there is no way.
	Cost, Length []float64
	next         []int32 // the first step of each way; nil when each is one leg
}

// Legs returns the table of single legs. Staying at a site costs nothing.
func Legs(network Network) *Table {
	n := network.Sites()
	table := &Table{Sites: n, Cost: make([]float64, n*n), Length: make([]float64, n*n)}
	for from := range n {
		cost, length := table.Cost[from*n:][:n], table.Length[from*n:][:n]
		for to := range n {
			cost[to], length[to] = math.Inf(1), math.Inf(1)
		}
		cost[from], length[from] = 0, 0
		EachArc(network, from, func(arc Arc) { cost[arc.To], length[arc.To] = arc.Cost, arc.Length })
	}
	return table
}

// Forbid removes a leg from a table of single legs.
func (t *Table) Forbid(from, to int) {
	if from != to {
		t.Cost[from*t.Sites+to], t.Length[from*t.Sites+to] = math.Inf(1), math.Inf(1)
	}
}

// Cheapest returns the table of cheapest ways.
func Cheapest(network Network) *Table {
	if network.Direct() {
		return Legs(network)
	}
	return Legs(network).Closed()
}

// Closed returns the cheapest ways over a table of single legs, by Floyd and Warshall's method in O(sites³).
func (t *Table) Closed() *Table {
	table := &Table{Sites: t.Sites, Cost: slices.Clone(t.Cost), Length: slices.Clone(t.Length)}
	// A way through another site must win by more than rounding, so that sites in a row are not listed as passed.
	const clearly = 1 - 1e-14
	n := table.Sites
	table.next = make([]int32, n*n)
	for i := range table.next {
		table.next[i] = int32(i % n)
	}
	for via := range n {
		onward := table.Cost[via*n:][:n]
		for from := range n {
			cost := table.Cost[from*n:][:n]
			first := cost[via]
			if from == via || math.IsInf(first, 1) {
				continue
			}
			for to, rest := range onward {
				if first+rest < cost[to]*clearly {
					cost[to] = first + rest
					table.Length[from*n+to] = table.Length[from*n+via] + table.Length[via*n+to]
					table.next[from*n+to] = table.next[from*n+via]
				}
			}
		}
	}
	return table
}

// AppendWay appends the sites after from on the way to to, which must exist, with to itself last.
func (t *Table) AppendWay(way []int, from, to int) []int {
	for from != to {
		if t.next == nil {
			return append(way, to)
		}
		from = int(t.next[from*t.Sites+to])
		way = append(way, from)
	}
	return way
}
