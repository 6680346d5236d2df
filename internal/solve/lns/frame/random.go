package frame

import (
	"math"
	"math/bits"
)

// Random is the wyrand generator. It is a few instructions long, and so is inlined where math/rand's are not.
type Random uint64

func (r *Random) bits() uint64 {
	*r += 0xa0761d6478bd642f
	high, low := bits.Mul64(uint64(*r), uint64(*r)^0xe7037ed1a0b428db)
	return high ^ low
}

// Below returns one of 0 to n - 1.
func (r *Random) Below(n int) int { return int(r.bits() >> 32 * uint64(n) >> 32) }

// Unit returns a number from 0 up to, but without, 1.
func (r *Random) Unit() float64 { return float64(int64(r.bits()>>11)) / (1 << 53) }

// Exponential returns a number with about the exponential distribution of mean 1.
// It reads the logarithm of a uniform number off that number's bits.
func (r *Random) Exponential() float64 {
	return float64(int64(0x3ff<<52-math.Float64bits(1-r.Unit()))) * (math.Ln2 / (1 << 52))
}

// Chance is true with probability p.
func (r *Random) Chance(p float64) bool { return r.Unit() < p }

// Pick returns one of the sites.
func (r *Random) Pick(sites []int32) int32 { return sites[r.Below(len(sites))] }
