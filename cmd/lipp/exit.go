package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/plan"
)

const (
	exitDone       = 0
	exitFailed     = 1
	exitBadInput   = 2
	exitInfeasible = 3
)

// errShown ends a command with exit code 1 when its output has already said what failed.
var errShown = errors.New("the check failed")

// failure is what --json prints in place of a result.
type failure struct {
	Version int    `json:"version,omitempty"`
	Status  string `json:"status"`
	Reason  string `json:"reason"`
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
	Column  int    `json:"column,omitempty"`
	Place   string `json:"place,omitempty"`
	Hint    string `json:"hint,omitempty"`
}

// fail reports err and returns the exit code for it.
func (c *console) fail(err error) int {
	if errors.Is(err, errShown) {
		return exitFailed
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	code, document := exitFailed, failure{Status: "error", Reason: err.Error()}
	if bad, ok := errors.AsType[*fault.Error](err); ok {
		code = exitBadInput
		document = failure{Status: "error", Reason: bad.Message, File: bad.File, Line: bad.Line, Column: bad.Column, Place: bad.Place, Hint: bad.Hint}
	} else if impossible, ok := errors.AsType[*lipp.InfeasibleError](err); ok {
		code, document = exitInfeasible, failure{Version: plan.Version, Status: string(plan.Infeasible), Reason: impossible.Reason}
	}
	c.say("error", "lipp: ", err.Error())
	if c.json && !c.printed {
		if err := c.printJSON(document); err != nil {
			fmt.Fprintln(c.stderr, "lipp:", err)
		}
	}
	return code
}

func usageFault(command *cobra.Command, err error) error {
	if _, ok := errors.AsType[*fault.Error](err); ok {
		return err
	}
	return fault.New("", "%s", strings.TrimSpace(err.Error())).WithHint("see %s --help", command.CommandPath())
}

// inFile names the file in an error about bad input that names none.
func inFile(path string, err error) error {
	if bad, ok := errors.AsType[*fault.Error](err); ok && bad.File == "" {
		bad.File = path
	}
	return err
}

// inPlan names the plan's file in an error about its routes.
func inPlan(path string, err error) error {
	if bad, ok := errors.AsType[*fault.Error](err); ok && bad.Place == "routes" {
		return inFile(path, err)
	}
	return err
}
