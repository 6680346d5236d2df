package main

import (
	"fmt"
	"strings"

	"github.com/lipp-planner/lipp/internal/readable"
)

// progress replaces the line of progress, on a terminal only. Any goroutine may call it.
// Printing a result, a note or an error takes the line away.
func (c *console) progress(format string, args ...any) {
	if c.width == nil {
		return
	}
	// A line that wrapped could not be written over.
	line := []rune(readable.Text(fmt.Sprintf(format, args...)))
	line = line[:min(len(line), c.width()-1)]
	c.mutex.Lock()
	defer c.mutex.Unlock()
	fmt.Fprint(c.stderr, "\r"+string(line)+strings.Repeat(" ", max(0, c.shown-len(line))))
	c.shown = len(line)
}

func (c *console) clearProgress() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.eraseProgress()
}

// eraseProgress writes spaces, which unlike escape codes work on every terminal. They also cover an echoed ^C.
func (c *console) eraseProgress() {
	if c.shown > 0 {
		fmt.Fprint(c.stderr, "\r"+strings.Repeat(" ", min(c.shown+len("^C"), c.width()-1))+"\r")
		c.shown = 0
	}
}
