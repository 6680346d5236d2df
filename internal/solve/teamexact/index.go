package teamexact

import "math/bits"

// haulIndex maps hauls to their places in a layer. It is an open hash table, which finds or adds
// a haul in one probe where the built-in map needs two.
type haulIndex struct {
	slots []slot
	used  int
}

type slot struct {
	haul  haul
	place int32
	full  bool
}

func (x *haulIndex) reset() {
	if x.slots == nil {
		x.slots = make([]slot, 16)
	}
	clear(x.slots)
	x.used = 0
}

func (x *haulIndex) slotOf(h haul) *slot {
	mask := uint64(len(x.slots) - 1)
	for i := uint64(h) * 0x9e3779b97f4a7c15 >> bits.LeadingZeros64(mask); ; i = (i + 1) & mask {
		if s := &x.slots[i]; !s.full || s.haul == h {
			return s
		}
	}
}

func (x *haulIndex) find(h haul) (int32, bool) {
	s := x.slotOf(h)
	return s.place, s.full
}

// place returns the haul's place, which is fresh if the haul is new.
func (x *haulIndex) place(h haul, fresh int32) int32 {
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
				*x.slotOf(moved.haul) = moved
			}
		}
	}
	return fresh
}
