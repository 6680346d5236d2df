package tree

// Levels holds a worker's memory for each depth of a dive, which later dives use again.
type Levels[L any] []*L

// At returns the memory for a depth.
func (l *Levels[L]) At(depth int) *L {
	for len(*l) <= depth {
		*l = append(*l, new(L))
	}
	return (*l)[depth]
}
