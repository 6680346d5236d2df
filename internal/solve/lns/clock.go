package lns

import (
	"context"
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
	ctx    context.Context
	effort Effort
	began  time.Time
	steps  int64
	// reserve is the time that is kept back for the last offer.
	reserve time.Duration
	// grace is how far past the deadline the first plan may go.
	grace time.Duration
}

// over reports whether the run must end now, whatever steps are left.
func (c *clock) over() bool {
	if c.grace > 0 && time.Since(c.began) < c.grace {
		return false
	}
	return c.ctx.Err() != nil || c.late()
}

// late reports whether only the reserve is left before the deadline.
func (c *clock) late() bool {
	return !c.effort.Deadline.IsZero() && time.Until(c.effort.Deadline) <= c.reserve
}

// progress returns the share of the effort that is spent.
func (c *clock) progress() float64 {
	switch {
	case c.over():
		return 1
	case c.effort.Steps > 0:
		return float64(c.steps) / float64(c.effort.Steps)
	case c.effort.Deadline.IsZero():
		return 1
	default:
		return float64(time.Since(c.began)) / float64(c.effort.Deadline.Sub(c.began)-c.reserve)
	}
}

// expectedSteps returns about how many steps the run has.
func (c *clock) expectedSteps(stepsPerSecond float64) float64 {
	if c.effort.Steps > 0 {
		return float64(c.effort.Steps)
	}
	return max(0, c.effort.Deadline.Sub(c.began).Seconds()) * stepsPerSecond
}
