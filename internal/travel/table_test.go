package travel_test

import (
	"math"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/travel"
)

func TestTablesTreesAndWaysAgree(t *testing.T) {
	const n = 9
	differ := func(a, b float64) bool { return a != b && !(math.Abs(a-b) < 1e-12) }
	for seed := range uint64(200) {
		network := testkit.Random(seed, n, false).Robots[0].Network
		table, from, to := travel.Cheapest(network), travel.CostsFrom(network, 2), travel.CostsTo(network, 2)
		for site := range n {
			if differ(table.Cost[2*n+site], from[site]) || differ(table.Cost[site*n+2], to[site]) {
				t.Fatalf("seed %d: the table and the trees disagree on site %d", seed, site)
			}
			if math.IsInf(from[site], 1) {
				continue
			}
			at, cost, length := 2, 0.0, 0.0
			for _, next := range table.AppendWay(nil, 2, site) {
				leg, _ := network.Leg(at, next)
				at, cost, length = next, cost+leg.Cost, length+leg.Length
			}
			if at != site || differ(cost, from[site]) || differ(length, table.Length[2*n+site]) {
				t.Fatalf("seed %d: the way to %d ends at %d for %v, want %v", seed, site, at, cost, from[site])
			}
		}
	}
}
