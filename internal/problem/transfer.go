package problem

import (
	"encoding/binary"
	"iter"
)

// Transfer is one robot's side of a hand-over: it leaves samples for Partner, or collects what Partner left.
// Naming the partner settles who gets which samples, so the times follow from the routes alone.
type Transfer struct {
	Collect bool
	Partner int
	// Owner is the robot that took the samples, or started with them aboard. It sets their mass.
	Owner   int
	Samples int
}

// Transfers is a list of Transfer, packed so that a Stop stays small, comparable and safe to copy.
// The zero value is the empty list.
type Transfers string

const transferBytes = 13

// With returns the list with one more transfer.
func (t Transfers) With(transfer Transfer) Transfers {
	var packed [transferBytes]byte
	for i, number := range [...]int{transfer.Partner, transfer.Owner, transfer.Samples} {
		binary.LittleEndian.PutUint32(packed[4*i:], uint32(number))
	}
	if transfer.Collect {
		packed[transferBytes-1] = 1
	}
	return t + Transfers(packed[:])
}

// All yields the transfers in the order in which they were added.
func (t Transfers) All() iter.Seq[Transfer] {
	return func(yield func(Transfer) bool) {
		for rest := t; rest != ""; rest = rest[transferBytes:] {
			number := func(i int) int { return int(int32(binary.LittleEndian.Uint32([]byte(rest[4*i:][:4])))) }
			if !yield(Transfer{Collect: rest[transferBytes-1] == 1, Partner: number(0), Owner: number(1), Samples: number(2)}) {
				return
			}
		}
	}
}
