// Package parallel spreads independent jobs over the cores.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls job(i) for each i below count, in no fixed order. It stops early, with an error, when ctx ends.
func For(ctx context.Context, count int, job func(i int)) error {
	return ForWith(ctx, count, func() func(int) { return job })
}

// ForWith is For where each worker gets its job from newWorker, and so can keep scratch space.
func ForWith(ctx context.Context, count int, newWorker func() func(i int)) error {
	var next atomic.Int64
	work := func() {
		job := newWorker()
		for i := int(next.Add(1)) - 1; i < count && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
			job(i)
		}
	}
	var others sync.WaitGroup
	for range min(count, runtime.GOMAXPROCS(0)) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
	return ctx.Err()
}
