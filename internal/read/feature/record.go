package feature

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
)

var errShape = errors.New("the shape is damaged or cut short")

// record reads the values of a binary geometry, and notes when it runs out.
type record struct {
	rest  []byte
	order binary.ByteOrder
	short bool
}

func (r *record) take(size int) []byte {
	if len(r.rest) < size {
		r.short = true
		return make([]byte, size)
	}
	taken := r.rest[:size]
	r.rest = r.rest[size:]
	return taken
}

func (r *record) whole() uint32 { return r.order.Uint32(r.take(4)) }

// count reads a number of items that are still to come, each of which takes at least four bytes.
func (r *record) count() int {
	count := int64(r.whole())
	if 4*count > int64(len(r.rest)) {
		r.short = true
		return 0
	}
	return int(count)
}

func (r *record) float() float64 { return math.Float64frombits(r.order.Uint64(r.take(8))) }

func (r *record) point() geo.Point { return geo.Point{X: r.float(), Y: r.float()} }
