package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
)

func checkCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "check MISSION PLAN",
		Short: "Recompute a plan's figures and list all that it breaks",
		Long: `Check rescores a plan from its sites and samples alone, and lists every rule and limit that it
breaks and every figure that it gets wrong. The exit code is 1 if there is any.

A plan may be written by hand, in JSON or YAML:

  routes:
    - stops:
        - {site: base}
        - {site: a, samples: 2}
        - {site: base}`,
	}
	c.jsonFlag(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		m, given, err := c.loadPlanned(command.Context(), args...)
		if err != nil {
			return err
		}
		rescored, err := lipp.Check(command.Context(), m, given)
		if err != nil {
			return err
		}
		c.warn(rescored.Warnings...)
		err = c.print(rescored, func(w io.Writer) error { return lipp.WriteCheck(w, m, rescored) })
		if err == nil && !rescored.Valid() {
			return errShown
		}
		return err
	}
	return command
}
