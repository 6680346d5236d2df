package main

import (
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/format"
)

// redraw is how often a search's progress is shown. A quicker search shows none.
const redraw = 200 * time.Millisecond

// searchProgress starts to show a search on a terminal or as events, and returns the Options.Progress that feeds it,
// or nil for neither. The clock runs from now until a result or an error is printed.
func (c *console) searchProgress() func(lipp.Progress) {
	if c.width == nil && !c.events {
		return nil
	}
	c.clearProgress()
	var latest atomic.Pointer[lipp.Progress]
	c.mutex.Lock()
	defer c.mutex.Unlock()
	var timer *time.Timer
	timer = time.AfterFunc(redraw, func() {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		if c.timer == timer {
			c.drawSearch(time.Since(started), latest.Load())
			timer.Reset(redraw)
		}
	})
	c.timer = timer
	return func(now lipp.Progress) { latest.Store(&now) }
}

func (c *console) drawSearch(elapsed time.Duration, now *lipp.Progress) {
	if now == nil {
		c.drawProgress(fmt.Sprintf("%5.1f s   working", elapsed.Seconds()))
		return
	}
	text := fmt.Sprintf("%5.1f s   %s", elapsed.Seconds(), now.Text)
	if c.events {
		c.emit(event{"progress", text, &searchEvent{elapsed.Seconds(), now.Variance, now.LowerBound, now.Gap}})
	} else {
		c.drawProgress(text + "   (Ctrl-C keeps this plan)")
	}
}

// progress replaces the line of progress, on a terminal or as an event. Any goroutine may call it.
// Printing a result, a note or an error takes the line away.
func (c *console) progress(format string, args ...any) {
	if c.width == nil && !c.events {
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.drawProgress(fmt.Sprintf(format, args...))
}

// clearProgress takes the line away, and stops a search's clock.
func (c *console) clearProgress() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.timer = nil
	c.eraseProgress()
}

func (c *console) drawProgress(text string) {
	if c.events {
		c.emit(event{Event: "progress", Text: text})
		return
	}
	// A line that wrapped could not be written over, and the terminal needs room to echo ^C.
	line := []rune(format.Text(text))
	line = line[:min(len(line), max(1, c.width()-len("^C")-1))]
	fmt.Fprint(c.stderr, "\r"+string(line)+strings.Repeat(" ", max(0, c.shown-len(line))))
	c.shown = max(c.shown, len(line))
}

// eraseProgress writes spaces, which unlike escape codes work on every terminal.
func (c *console) eraseProgress() {
	if c.shown > 0 {
		fmt.Fprint(c.stderr, "\r"+strings.Repeat(" ", min(c.shown+len("^C"), c.width()-1))+"\r")
		c.shown = 0
	}
}
