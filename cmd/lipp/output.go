package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/safefile"
)

// output is a file that a command writes, whole or not at all, and never over one of its inputs.
type output struct {
	// path is empty when no file was asked for.
	path   string
	inputs []string
}

// flag gives a command -o. A `WORD` in usage names the value.
func (o *output) flag(command *cobra.Command, usage string) {
	command.Flags().StringVarP(&o.path, "output", "o", "", usage)
}

// protect names the inputs, and reports now, before a long run, if the file cannot be written.
func (o *output) protect(inputs ...string) error {
	o.inputs = append(o.inputs, inputs...)
	switch o.path {
	case "":
		return nil
	case "-":
		return fault.New("", "- does not stand for standard output here").WithHint("leave the flag out to print, or name a file")
	}
	return safefile.Check(o.path, o.inputs)
}

// save writes the file, if one was asked for.
func (o *output) save(fill func(io.Writer) error) error {
	if o.path == "" {
		return nil
	}
	return safefile.Stream(o.path, o.inputs, fill)
}

// saveOrPrint writes the file, or standard output if none was asked for.
func (o *output) saveOrPrint(c *console, fill func(io.Writer) error) error {
	if o.path == "" {
		return c.stream(fill)
	}
	return o.save(fill)
}
