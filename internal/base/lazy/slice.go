package lazy

import "sync/atomic"

// Slice is a slice that is made on first use, without a lock. Goroutines that race each make it, so all must make the same.
type Slice[T any] struct{ made atomic.Pointer[[]T] }

// Get returns the slice, and calls build if there is none yet.
func (l *Slice[T]) Get(build func() []T) []T {
	if made := l.made.Load(); made != nil {
		return *made
	}
	made := build()
	l.made.Store(&made)
	return made
}
