package lns

import (
	"context"
	"errors"
	"time"
)

// Effort says how long a run goes on: for Steps if that is above 0, and in any case not past a Deadline that is set.
// With neither it only makes a first plan.
type Effort struct {
	Steps    int64
	Deadline time.Time
}

// clock measures a run's progress.
type clock struct {
	// steps counts those of the run so far.
	steps  int64
	ctx    context.Context
	effort Effort
	began  time.Time
	// reserve is the time that is kept back for the last offer.
	reserve time.Duration
	// grace is how long the run may go on whatever the deadline, for the sake of a first plan.
	grace time.Duration
}

// over reports whether the run must end now, whatever steps are left.
func (c *clock) over() bool {
	err := c.ctx.Err()
	return (err != nil || c.late()) && (c.grace == 0 || time.Since(c.began) >= min(c.grace, Grace(err)))
}

// Grace returns how long the making of a first plan may go on when a search should end, given its context's error.
// A time limit gives way to that, but whoever cancels a search is not kept waiting.
func Grace(err error) time.Duration {
	if errors.Is(err, context.Canceled) {
		return 10 * time.Millisecond
	}
	return 2 * time.Second
}

// late reports whether only the reserve is left before the deadline.
func (c *clock) late() bool {
	return !c.effort.Deadline.IsZero() && time.Until(c.effort.Deadline) <= c.reserve
}

// progress returns the share of the effort that is spent.
func (c *clock) progress() float64 {
	switch {
	case c.over() || c.effort == Effort{}:
		return 1
	case c.effort.Steps > 0:
		return float64(c.steps) / float64(c.effort.Steps)
	case c.late():
		return 1
	}
	return float64(time.Since(c.began)) / float64(c.effort.Deadline.Sub(c.began)-c.reserve)
}

// expectedSteps returns about how many steps the run has.
func (w *Worker) expectedSteps() float64 {
	if w.clock.effort.Steps > 0 {
		return float64(w.clock.effort.Steps)
	}
	return max(0, w.clock.effort.Deadline.Sub(w.clock.began).Seconds()) * w.params.stepsPerSecond
}
