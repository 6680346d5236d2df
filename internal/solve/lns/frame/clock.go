package frame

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

// Clock measures a run's progress.
type Clock struct {
	// Steps counts the steps of the run so far.
	Steps  int64
	ctx    context.Context
	effort Effort
	began  time.Time
	// reserve is the time that is kept back for the last offer.
	reserve time.Duration
	// grace is how long the run may go on whatever the deadline, for the sake of a first plan.
	grace time.Duration
}

// Over reports whether the run must end now, whatever steps are left.
func (c *Clock) Over() bool {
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
func (c *Clock) late() bool {
	return !c.effort.Deadline.IsZero() && time.Until(c.effort.Deadline) <= c.reserve
}

// Progress returns the share of the effort that is spent.
func (c *Clock) Progress() float64 {
	switch {
	case c.Over() || c.effort == Effort{}:
		return 1
	case c.effort.Steps > 0:
		return float64(c.Steps) / float64(c.effort.Steps)
	case c.late():
		return 1
	}
	return float64(time.Since(c.began)) / float64(c.effort.Deadline.Sub(c.began)-c.reserve)
}

// ExpectedSteps returns about how many steps the run has.
func (w *Worker) ExpectedSteps() float64 {
	if w.Clock.effort.Steps > 0 {
		return float64(w.Clock.effort.Steps)
	}
	return max(0, w.Clock.effort.Deadline.Sub(w.Clock.began).Seconds()) * w.params.StepsPerSecond
}
