// Package heap is a priority queue for shortest-path and best-first searches.
// Unlike container/heap it needs no methods of its user, and makes no indirect call or allocation for an item.
package heap

// Min gives items in rising order of their keys. The zero value is empty, and len gives the number of items.
type Min[T any] []Entry[T]

// Entry is an item with its key.
type Entry[T any] struct {
	Key  float64
	Item T
}

// Push adds an item.
func (h *Min[T]) Push(key float64, item T) {
	*h = append(*h, Entry[T]{})
	entries := *h
	i := len(entries) - 1
	for ; i > 0 && entries[(i-1)/2].Key > key; i = (i - 1) / 2 {
		entries[i] = entries[(i-1)/2]
	}
	entries[i] = Entry[T]{key, item}
}

// Pop removes an item with the least key. The queue must not be empty.
func (h *Min[T]) Pop() (key float64, item T) {
	entries := *h
	top, size := entries[0], len(entries)-1
	// The gap sinks to the bottom and the last entry rises from there, which leaves the processor few branches to guess.
	last, i := entries[size], 0
	for child := 1; child < size; child = 2*i + 1 {
		right := 0
		if entries[child+1].Key < entries[child].Key {
			right = 1
		}
		entries[i], i = entries[child+right], child+right
	}
	for ; i > 0 && entries[(i-1)/2].Key > last.Key; i = (i - 1) / 2 {
		entries[i] = entries[(i-1)/2]
	}
	entries[i] = last
	entries[size], *h = Entry[T]{}, entries[:size]
	return top.Key, top.Item
}
