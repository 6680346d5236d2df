package main

import (
	"context"
	"encoding/json"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/mission"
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
	root.PersistentPreRun = func(command *cobra.Command, _ []string) {
		if c.watchInput {
			command.SetContext(untilClosed(command.Context(), os.Stdin))
		}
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

// readMission loads a mission with load or, under --base, with parse.
func (e *embedding) readMission(path string, load func(string) (*mission.Mission, error),
	parse func([]byte, string) (*mission.Mission, error),
) (*mission.Mission, error) {
	if e.base == "" {
		return load(path)
	}
	data, err := userfile.ReadFile(path)
	if err != nil {
		return nil, err
	}
	m, err := parse(data, e.base)
	if err == nil {
		m.Files = append([]string{path}, m.Files...)
	}
	return m, err
}
