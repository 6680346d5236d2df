package lns

import (
	"math"
	"math/bits"
)

// random is the wyrand generator. It is a few instructions long, and so is inlined where math/rand's are not.
type random uint64

func (r *random) bits() uint64 {
	*r += 0xa0761d6478bd642f
	high, low := bits.Mul64(uint64(*r), uint64(*r)^0xe7037ed1a0b428db)
	return high ^ low
}

// below returns one of 0 to n - 1.
func (r *random) below(n int) int { return int(r.bits() >> 32 * uint64(n) >> 32) }

// unit returns a number from 0 up to, but without, 1.
func (r *random) unit() float64 { return float64(int64(r.bits()>>11)) / (1 << 53) }

// exponential returns a number with about the exponential distribution of mean 1.
// It reads the logarithm of a uniform number off that number's bits.
func (r *random) exponential() float64 {
	return float64(int64(0x3ff<<52-math.Float64bits(1-r.unit()))) * (math.Ln2 / (1 << 52))
}

// chance is true with probability p.
func (r *random) chance(p float64) bool { return r.unit() < p }

// pick returns one of the sites.
func (r *random) pick(sites []int32) int32 { return sites[r.below(len(sites))] }
