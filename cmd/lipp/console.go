package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/safefile"
)

// console is where a command talks to its user: results on standard output, all else on standard error.
type console struct {
	stdout, stderr io.Writer
	embedding
	// json is set by --json, and printed once that document is out.
	json, printed bool
	// running is set once the command line has been accepted.
	running bool
	warned  sync.Map
	// inputs lists the files that have been read, which no output may replace.
	inputs []string

	// width gives the columns of standard error. It is nil unless that is a terminal.
	width func() int
	// mutex guards standard error, the length of the progress line shown on it, and the timer that redraws that.
	mutex sync.Mutex
	shown int
	timer *time.Timer
}

func newConsole(stdout, stderr *os.File) *console {
	c := &console{stdout: stdout, stderr: stderr}
	if descriptor := int(stderr.Fd()); term.IsTerminal(descriptor) {
		c.width = func() int {
			if columns, _, err := term.GetSize(descriptor); err == nil && columns > 0 {
				return columns
			}
			return 80
		}
	}
	return c
}

// jsonFlag gives a command --json.
func (c *console) jsonFlag(command *cobra.Command) {
	command.Flags().BoolVar(&c.json, "json", false, "print one JSON document and nothing else")
}

// print shows a result: the document under --json, and else what text writes.
func (c *console) print(document any, text func(io.Writer) error) error {
	if c.json {
		return c.printJSON(document)
	}
	return c.stream(text)
}

func (c *console) printJSON(document any) error {
	return c.stream(func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		err := encoder.Encode(document)
		c.printed = err == nil
		return err
	})
}

// stream sends what fill writes to standard output. Errors of writing surface here, so fill may ignore them.
func (c *console) stream(fill func(io.Writer) error) error {
	c.clearProgress()
	buffered := bufio.NewWriter(c.stdout)
	if err := fill(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

// message returns a writer of a short result, for print.
func message(text string, args ...any) func(io.Writer) error {
	return safefile.Bytes(fmt.Appendf(nil, text+"\n", args...))
}

// note writes a line to standard error. Any goroutine may call it.
func (c *console) note(text string, args ...any) { c.say("note", "", fmt.Sprintf(text, args...)) }

// say writes text to standard error: as an event of the given kind, or else for people, after prefix.
func (c *console) say(kind, prefix, text string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.events {
		c.emit(event{Event: kind, Text: text})
		return
	}
	c.eraseProgress()
	fmt.Fprintln(c.stderr, prefix+format.Lines(text))
}

// warn notes each of the warnings, but none twice: a plan repeats some of its mission's.
func (c *console) warn(warnings ...string) {
	for _, warning := range warnings {
		if _, said := c.warned.LoadOrStore(warning, true); !said {
			c.say("warning", "warning: ", warning)
		}
	}
}
