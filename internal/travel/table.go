package travel

import (
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/linalg"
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
	table := &Table{Sites: n, Cost: slices.Repeat([]float64{math.Inf(1)}, n*n), Length: slices.Repeat([]float64{math.Inf(1)}, n*n)}
	for from := range n {
		cost, length := table.Cost[from*n:][:n], table.Length[from*n:][:n]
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
	table := Legs(network)
	if !network.Direct() {
		table.close(context.Background(), 0)
	}
	return table
}

// Closed returns the cheapest ways over a table of single legs, in O(sites³).
func (t *Table) Closed() *Table {
	closed := &Table{Sites: t.Sites, Cost: slices.Clone(t.Cost), Length: slices.Clone(t.Length)}
	closed.close(context.Background(), 0)
	return closed
}

// clearlyLess is the share of a way's cost that one through more sites must go below, so that rounding adds no stops.
const clearlyLess = 1 - 1e-13

// close turns single legs into the ways of least cost + lengthWeight × length, by Floyd and Warshall's method.
// If ctx ends first, some ways are not the best.
func (t *Table) close(ctx context.Context, lengthWeight float64) {
	n, weight := t.Sites, t.Cost
	if lengthWeight > 0 {
		weight = slices.Clone(t.Cost)
		for i, length := range t.Length {
			weight[i] += lengthWeight * length
		}
	}
	t.next = make([]int32, 0, n*n)
	for range n {
		for to := range int32(n) {
			t.next = append(t.next, to)
		}
	}
	// The middle sites must go strictly in turn: in blocks, edges that cost nothing can tie the first steps in a loop.
	for via := 0; via < n && (via%32 < 31 || ctx.Err() == nil); via++ {
		for from := range n {
			t.relax(weight, from, via)
		}
	}
}

// relax sends the ways from one site through another wherever that lowers their weight.
func (t *Table) relax(weight []float64, from, via int) {
	n := t.Sites
	row, onward := weight[from*n:][:n], weight[via*n:][:n]
	there := row[via]
	if from == via || math.IsInf(there, 1) {
		return
	}
	cost, length, next := t.Cost[from*n:][:n], t.Length[from*n:][:n], t.next[from*n:][:n]
	for to := 0; ; to++ {
		if to += linalg.FirstBelow(row[to:], there, onward[to:]); to == n {
			return
		}
		if through := there + onward[to]; through < row[to]*clearlyLess {
			cost[to], length[to] = cost[via]+t.Cost[via*n+to], length[via]+t.Length[via*n+to]
			row[to], next[to] = through, next[via]
		}
	}
}

// step returns the first site after from on the way to to.
func (t *Table) step(from, to int) int {
	if t.next == nil {
		return to
	}
	return int(t.next[from*t.Sites+to])
}

// AppendWay appends the sites after from on the way to to, which must exist, with to itself last.
func (t *Table) AppendWay(way []int, from, to int) []int {
	for from != to {
		from = t.step(from, to)
		way = append(way, from)
	}
	return way
}
