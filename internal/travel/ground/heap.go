package ground

// heap gives nodes in rising order of their keys. A node may be in it more than once.
type heap []heapEntry

type heapEntry struct {
	key  float64
	node int32
}

func (h *heap) push(key float64, node int32) {
	*h = append(*h, heapEntry{})
	entries := *h
	i := len(entries) - 1
	for ; i > 0 && entries[(i-1)/2].key > key; i = (i - 1) / 2 {
		entries[i] = entries[(i-1)/2]
	}
	entries[i] = heapEntry{key, node}
}

// pop sinks the gap to the bottom and lets the last entry rise from there, which leaves the processor few branches to guess.
func (h *heap) pop() heapEntry {
	entries := *h
	top, size := entries[0], len(entries)-1
	last, i := entries[size], 0
	for child := 1; child < size; child = 2*i + 1 {
		right := 0
		if entries[child+1].key < entries[child].key {
			right = 1
		}
		entries[i], i = entries[child+right], child+right
	}
	for ; i > 0 && entries[(i-1)/2].key > last.key; i = (i - 1) / 2 {
		entries[i] = entries[(i-1)/2]
	}
	entries[i], *h = last, entries[:size]
	return top
}
