package travel

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/heap"
)

// Frontier is the working memory of Dijkstra's search or of A*. Starting again takes O(1).
type Frontier struct {
	labels []frontierLabel
	open   heap.Min[int32]
	round  uint64
}

type frontierLabel struct {
	round    uint64
	weight   float64
	previous int32
	settled  bool
}

// Start begins a search from one of so many sites.
func (f *Frontier) Start(sites int, from int32) {
	if len(f.labels) < sites {
		f.labels = make([]frontierLabel, sites)
	}
	f.round++
	f.open = f.open[:0]
	f.Reach(from, -1, 0, 0)
}

// Improves reports whether a way of this weight is the best yet to a site that is not settled.
func (f *Frontier) Improves(site int32, weight float64) bool {
	label := &f.labels[site]
	if label.round != f.round {
		return weight <= math.MaxFloat64
	}
	return weight < label.weight && !label.settled
}

// Weight returns the weight of the best way yet to a site that has been reached.
func (f *Frontier) Weight(site int32) float64 { return f.labels[site].weight }

// Reach records a way that Improves. Sites are settled in the order of their priority.
func (f *Frontier) Reach(site, previous int32, weight, priority float64) {
	f.labels[site] = frontierLabel{round: f.round, weight: weight, previous: previous}
	f.open.Push(priority, site)
}

// Next settles one more site, if any is left.
func (f *Frontier) Next() (site int32, more bool) {
	for len(f.open) > 0 {
		_, site = f.open.Pop()
		if label := &f.labels[site]; !label.settled {
			label.settled = true
			return site, true
		}
	}
	return 0, false
}

// AppendWay appends the sites after the first on the way to a settled site.
func (f *Frontier) AppendWay(way []int32, to int32) []int32 {
	first := len(way)
	for ; f.labels[to].previous >= 0; to = f.labels[to].previous {
		way = append(way, to)
	}
	slices.Reverse(way[first:])
	return way
}
