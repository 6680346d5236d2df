// Package fault is the error type for bad input: what is wrong, where, and what to do about it.
package fault

import (
	"fmt"
	"strings"
)

// Error reports input that lipp cannot accept. Commands exit with code 2 on it.
type Error struct {
	File    string // empty when the input came from no file
	Line    int    // from 1; 0 when unknown
	Column  int    // from 1; 0 when unknown
	Place   string // a key, column or feature, such as "robots[0].mass"
	Message string
	Hint    string
}

// New returns an Error about file, which may be empty.
func New(file, format string, args ...any) *Error {
	return &Error{File: file, Message: fmt.Sprintf(format, args...)}
}

// OnLine sets the line and returns e.
func (e *Error) OnLine(line int) *Error {
	e.Line = line
	return e
}

// At sets the place and returns e.
func (e *Error) At(format string, args ...any) *Error {
	e.Place = fmt.Sprintf(format, args...)
	return e
}

// WithHint sets the hint and returns e.
func (e *Error) WithHint(format string, args ...any) *Error {
	e.Hint = fmt.Sprintf(format, args...)
	return e
}

// Error gives "file:line:column: place: message", and the hint on a line of its own.
func (e *Error) Error() string {
	var text strings.Builder
	if e.File != "" {
		text.WriteString(e.File)
		if e.Line > 0 {
			fmt.Fprintf(&text, ":%d", e.Line)
			if e.Column > 0 {
				fmt.Fprintf(&text, ":%d", e.Column)
			}
		}
		text.WriteString(": ")
	}
	if e.Place != "" {
		text.WriteString(e.Place + ": ")
	}
	text.WriteString(e.Message)
	if e.Hint != "" {
		text.WriteString("\nhint: " + e.Hint)
	}
	return text.String()
}
