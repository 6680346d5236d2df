package teamexact

import "math/bits"

// patternIndex maps patterns to their places in a layer. It is an open hash table, which finds or adds
// a pattern in one probe where the built-in map needs two.
type patternIndex struct {
	slots []slot
	used  int
}

type slot struct {
	pattern pattern
	place   int32
	full    bool
}

func (x *patternIndex) reset() {
	if x.slots == nil {
		x.slots = make([]slot, 16)
	}
	clear(x.slots)
	x.used = 0
}

func (x *patternIndex) slotOf(h pattern) *slot {
	mask := uint64(len(x.slots) - 1)
	for i := uint64(h) * 0x9e3779b97f4a7c15 >> bits.LeadingZeros64(mask); ; i = (i + 1) & mask {
		if s := &x.slots[i]; !s.full || s.pattern == h {
			return s
		}
	}
}

func (x *patternIndex) find(h pattern) (int32, bool) {
	s := x.slotOf(h)
	return s.place, s.full
}

// place returns the pattern's place, which is fresh if the pattern is new.
func (x *patternIndex) place(h pattern, fresh int32) int32 {
	s := x.slotOf(h)
	if s.full {
		return s.place
	}
	*s = slot{h, fresh, true}
	if x.used++; 2*x.used > len(x.slots) {
		old := x.slots
		x.slots = make([]slot, 2*len(old))
		for _, moved := range old {
			if moved.full {
				*x.slotOf(moved.pattern) = moved
			}
		}
	}
	return fresh
}
