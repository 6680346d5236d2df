package travel

import (
	"math"
	"slices"
)

// Frontier is the working memory of Dijkstra's search or of A*. Starting again takes O(1).
type Frontier struct {
	labels []frontierLabel
	heap   []frontierEntry
	round  uint64
}

type frontierLabel struct {
	round    uint64
	weight   float64
	previous int32
	settled  bool
}

type frontierEntry struct {
	priority float64
	site     int32
}

// Start begins a search from one of so many sites.
func (f *Frontier) Start(sites int, from int32) {
	if len(f.labels) < sites {
		f.labels = make([]frontierLabel, sites)
	}
	f.round++
	f.heap = f.heap[:0]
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
	f.heap = append(f.heap, frontierEntry{})
	i := len(f.heap) - 1
	for ; i > 0 && f.heap[(i-1)/2].priority > priority; i = (i - 1) / 2 {
		f.heap[i] = f.heap[(i-1)/2]
	}
	f.heap[i] = frontierEntry{priority, site}
}

// Next settles one more site, if any is left.
func (f *Frontier) Next() (site int32, more bool) {
	for len(f.heap) > 0 {
		site = f.pop()
		if label := &f.labels[site]; !label.settled {
			label.settled = true
			return site, true
		}
	}
	return 0, false
}

func (f *Frontier) pop() int32 {
	heap, size := f.heap, len(f.heap)-1
	top, last, i := heap[0].site, heap[size], 0
	for child := 1; child < size; child = 2*i + 1 {
		if child+1 < size && heap[child+1].priority < heap[child].priority {
			child++
		}
		if heap[child].priority >= last.priority {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i], f.heap = last, heap[:size]
	return top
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
