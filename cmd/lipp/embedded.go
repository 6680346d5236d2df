package main

import (
	"context"
	"encoding/json"
	"io"

	"github.com/spf13/cobra"
)

// embedding holds the flags for a program that runs lipp, as the Python package and the QGIS plugin do.
type embedding struct {
	events, watchInput bool
	// base is the folder that a mission's paths are relative to; empty for the mission's own.
	base string
}

// addEmbeddingFlags gives every command the flags of embedding.
func addEmbeddingFlags(c *console, root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.BoolVar(&c.events, "events", false, "write warnings, notes and progress to standard error as lines of JSON")
	flags.BoolVar(&c.watchInput, "watch-stdin", false, "stop as on Ctrl-C when standard input is closed")
	flags.StringVar(&c.base, "base", "", "the `FOLDER` that the mission's paths are relative to")
	// They would crowd every command's help, and docs/commands.md lists them.
	for _, name := range []string{"events", "watch-stdin", "base"} {
		flags.Lookup(name).Hidden = true
	}
}

// untilClosed ends a context when input does. Unlike a signal, that works on every system, and when the parent dies.
func untilClosed(ctx context.Context, input io.Reader) context.Context {
	ctx, cancel := context.WithCancel(ctx)
	go func() {
		defer cancel()
		_, _ = io.Copy(io.Discard, input) // A failure ends the input too.
	}()
	return ctx
}

// event is one line of --events.
type event struct {
	Event string `json:"event"` // warning, note, progress or error
	Text  string `json:"text"`
	*searchEvent
}

// searchEvent is the state of a search that has a plan.
type searchEvent struct {
	Seconds    float64 `json:"seconds"`
	Variance   float64 `json:"variance"`
	LowerBound float64 `json:"lower_bound"`
	Gap        float64 `json:"gap"`
}

// emit writes an event. The caller holds the console's mutex.
func (c *console) emit(e event) { _ = json.NewEncoder(c.stderr).Encode(e) }
